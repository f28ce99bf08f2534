"""A Debian machine in QEMU, with no network, driven through a root shell on a virtio port."""

import json
import shlex
import socket
import subprocess
import time
from pathlib import Path

from harness.programs import spawn

PATIENCE = 600  # seconds; software emulation on a busy host is slow
# With fixed addresses, the emulator need not translate each library anew for each process.
KERNEL_OPTIONS = ("root=/dev/vda rw console=ttyS0 panic=-1 loglevel=4 norandmaps mitigations=off "
                  "systemd.show_status=error systemd.wants=test-shell.service "
                  "systemd.mask=serial-getty@ttyS0.service systemd.mask=getty.target "
                  f"systemd.mask=timers.target systemd.default_timeout_start_sec={PATIENCE}")


class Guest:
    def __init__(self, image, folder):
        self.image = image
        self.disk = folder / "disk.img"
        self.console = folder / "console.log"
        self.qemu = self.shell = None
        # What the guest sends on /dev/virtio-ports/bridge comes out of self.bridge.
        self.bridge, self._bridge_port = socket.socketpair()
        subprocess.run(["cp", "--sparse=always", image / "disk.img", self.disk], check=True)
        self.add_unit("test-shell.service")

    def add_file(self, source, destination):
        """Only while the machine is off."""
        subprocess.run(["debugfs", "-w", "-R", f'write "{source}" {destination}', self.disk],
                       check=True, capture_output=True)

    def add_unit(self, name):
        self.add_file(Path(__file__).with_name(name), f"/etc/systemd/system/{name}")

    def boot(self):
        self.shell, far_end = socket.socketpair()
        self.shell.settimeout(PATIENCE)
        ports = {"shell": far_end.fileno(), "bridge": self._bridge_port.fileno()}
        command = [
            "qemu-system-x86_64", "-accel", "tcg", "-m", "512", "-nodefaults", "-nic", "none",
            "-display", "none", "-no-reboot", "-serial", f"file:{self.console}",
            "-kernel", self.image / "vmlinuz", "-initrd", self.image / "initrd.img",
            "-append", KERNEL_OPTIONS,
            "-drive", f"file={self.disk},format=raw,if=virtio,cache=unsafe",
            "-device", "virtio-serial"]
        for name, fd in ports.items():
            command += ["-chardev", f"socket,id={name},fd={fd}",
                        "-device", f"virtserialport,chardev={name},name={name}"]
        with far_end:
            self.qemu = spawn(command, pass_fds=ports.values())
        self.attempt("systemctl is-system-running --wait")

    def is_on(self):
        return self.qemu is not None and self.qemu.poll() is None

    def cut_power(self):
        self.qemu.kill()
        self.qemu.wait()

    def close(self):
        if self.qemu:
            self.cut_power()
        self.disk.unlink()

    def attempt(self, script):
        """Returns the exit status, and standard output and error together."""
        self.shell.sendall(f"out=$(set -e; {{ eval {shlex.quote(script)}; }} 2>&1 </dev/null); "
                           "printf '%d %s\\0' $? \"$out\"\n".encode())
        reply = b""
        while not reply.endswith(b"\0"):
            part = self.shell.recv(65536)
            assert part, f"the guest went off during: {script}"
            reply += part
        status, _, output = reply[:-1].decode(errors="replace").partition(" ")
        return int(status), output

    def run(self, script):
        status, output = self.attempt(script)
        assert status == 0, f"{script}\n{output}"
        return output

    def log(self):
        """The end of the journal, or the console if the machine is off."""
        if self.is_on():
            return self.attempt("journalctl -n 40")[1]
        return self.console.read_text(errors="replace")

    def write(self, path, text):
        self.run(f"mkdir -p $(dirname {path}); printf %s {shlex.quote(text)} >{path}")

    def unit(self, name, unit="gaugerd"):
        return self.run(f"systemctl show --value --property={name} {unit}")

    def call(self, *arguments):
        """What a D-Bus method returns, as a list; None on an error."""
        status, output = self.attempt(shlex.join(["busctl", "--json=short", "call", *arguments]))
        return None if status else json.loads(output or "{}").get("data", [])

    def properties(self, name, path, interface):
        """Empty if there is no such object."""
        reply = self.call(name, path, "org.freedesktop.DBus.Properties", "GetAll", "s", interface)
        return {key: value["data"] for key, value in reply[0].items()} if reply else {}

    def owner(self, name):
        """The program that owns a bus name, if any. Asking starts nothing."""
        reply = self.call("org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus",
                          "GetConnectionUnixProcessID", "s", name)
        return reply and self.attempt(f"cat /proc/{reply[0]}/comm")[1]


def eventually(probe, accept=bool, seconds=PATIENCE / 4):
    """Returns the first result of probe() that is accepted."""
    deadline = time.monotonic() + seconds
    while not accept(value := probe()):
        assert time.monotonic() < deadline, f"still {value!r} after {seconds} s"
        time.sleep(0.3)
    return value
