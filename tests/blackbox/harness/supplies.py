"""The kernel's power supplies: files in the world's /sys, and udev's events about them."""

import shutil
import socket

PARENTS = "/devices/platform"


class Supplies:
    """Start a program with `env`, and umockdev's library shows it these devices and events."""

    def __init__(self, world):
        self._world, self._root = world, world.directory / "root"
        self.env = {"LD_PRELOAD": "libumockdev-preload.so.0", "UMOCKDEV_DIR": str(self._root),
                    "ASAN_OPTIONS": "verify_asan_link_order=0"}  # the simulator gets it too
        self._events = 0
        (self._root / "sys/bus").mkdir(parents=True, exist_ok=True)

    def _folder(self, path):
        return self._root / f"sys{path}"

    def _write(self, path, attributes):
        for name, value in attributes.items():
            (self._folder(path) / name).write_text("" if value is None else f"{value}\n")

    def _add(self, path, subsystem, properties, attributes):
        folder, listing = self._folder(path), self._folder(f"/class/{subsystem}")
        folder.mkdir(parents=True)
        listing.mkdir(parents=True, exist_ok=True)
        up = "../" * path.count("/")
        (folder / "subsystem").symlink_to(f"{up}class/{subsystem}")
        (folder / "device").symlink_to("../..")
        (listing / folder.name).symlink_to(f"../..{path}")
        (folder / "uevent").write_text("".join(f"{each}\n" for each in properties))
        self._write(path, attributes)
        self._announce("add", path, subsystem)

    def _announce(self, action, path, subsystem="power_supply"):
        self._events += 1
        event = (f"{action}@{path}\0ACTION={action}\0DEVPATH={path}\0SUBSYSTEM={subsystem}\0"
                 f"SEQNUM={self._events}\0").encode()
        for listener in self._root.glob("event*"):
            with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sender:
                if sender.connect_ex(str(listener)) == 0:
                    sender.send(event)
        self._world.settle()

    def _path(self, name):
        return f"{PARENTS}/{name}-parent/power_supply/{name}"

    def add(self, name, /, **attributes):
        """None makes an attribute that is there but gives nothing."""
        self._add(f"{PARENTS}/{name}-parent", "i2c", [], {})
        self._add(self._path(name), "power_supply", [], attributes)

    def add_input(self, supply, role, /, **attributes):
        """An input device beside a peripheral's battery. `role` is as in ID_INPUT_MOUSE."""
        self._add(f"{PARENTS}/{supply}-parent/input/input{self._events}", "input",
                  ["ID_INPUT=1", f"ID_INPUT_{role}=1"], attributes)

    def set(self, name, /, **attributes):
        """Changes attributes silently."""
        self._write(self._path(name), attributes)

    def change(self, name, /, **attributes):
        self.set(name, **attributes)
        self._announce("change", self._path(name))

    def remove(self, name):
        self._folder(f"/class/power_supply/{name}").unlink()
        self._folder(f"/class/i2c/{name}-parent").unlink()
        shutil.rmtree(self._folder(f"{PARENTS}/{name}-parent"))
        self._announce("remove", self._path(name))
