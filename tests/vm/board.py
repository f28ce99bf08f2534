"""The guest as a board: gaugerd's package installed, and a simulated world wired to it."""

import harness
from guest import eventually
from harness.daemon import GAUGER, UPOWER

# The module calls both of its devices this. Their numbers depend on what else the guest has.
BRIDGE = "gauge-bridge"
INTERRUPT_LINE, MAINS_LINE = 0, 1

# The commands that the README gives. The first fails, harmlessly, where there is no upower.
TAKE_OVER = "systemctl stop upower || true; systemctl enable gaugerd; systemctl restart gaugerd"
GIVE_BACK = "systemctl disable --now gaugerd"

INSTALL = """
test -e /usr/libexec/upowerd || dpkg -i /root/upower_*.deb
test -e /usr/sbin/gaugerd || dpkg -i /root/gaugerd.deb
systemctl start gauge-bridge
"""
TIDY = """
systemctl stop gaugerd upower
kill $(pidof gaugerd upowerd)
cd /etc/systemd/system
rm -rfv upower.service dbus-org.gaugerd.* gaugerd.service.d *.wants/{gaugerd,upower}.service |
    grep . && systemctl daemon-reload
rm -rf /var/lib/gaugerd
systemctl reset-failed
"""


def battery(chip, **keys):
    return harness.battery(chip, **{"bus": BRIDGE, "interrupt": f"{BRIDGE}:{INTERRUPT_LINE}",
                                    **keys})


def mains():
    return harness.mains(gpio=f"{BRIDGE}:{MAINS_LINE}")


class Board:
    def __init__(self, guest, world):
        self._guest, self._world = guest, world
        if not guest.is_on():
            guest.boot()
        guest.run(INSTALL)
        world[f"gpiochip0:{MAINS_LINE}"].set(mains=world.cell)
        world.spawn(harness.BUILD / "tests/vm/bridge", stdin=guest.bridge)

    def close(self):
        if self._guest.is_on():
            self._guest.attempt("set +e" + TIDY)

    def add(self, model, **settings):
        return self._world.add(model, interrupt=f"gpiochip0:{INTERRUPT_LINE}", **settings)

    def configure(self, config):
        self._guest.write("/etc/gaugerd.conf", config)

    def start(self, config, until="running", how="systemctl start gaugerd"):
        self.configure(config)
        self._guest.run(how)
        if until:
            self.wait_for_status(until)

    def wait_for_status(self, status):
        return eventually(self.gauge, lambda gauge: gauge.get("Status") == status
                          and (status != "running" or gauge["Device"] != "/"))

    def gauge(self):
        return self._guest.properties(GAUGER, "/org/gaugerd/Gauger1/battery/BAT0",
                                      f"{GAUGER}.Battery")

    def upower(self):
        return self._guest.properties(UPOWER, "/org/freedesktop/UPower", UPOWER)

    def device(self, leaf="battery_BAT0"):
        return self._guest.properties(UPOWER, f"/org/freedesktop/UPower/devices/{leaf}",
                                      f"{UPOWER}.Device")

    def history(self):
        return self._guest.call(UPOWER, "/org/freedesktop/UPower/devices/battery_BAT0",
                                f"{UPOWER}.Device", "GetHistory", "suu", "charge", "0", "1000")[0]

    def answering(self):
        """The program that serves a desktop's call, which may be what starts it."""
        self.upower()
        return self._guest.owner(UPOWER)

    def log(self, options="-o cat"):
        """The journal of the service's current run."""
        return self._guest.run(f"journalctl --sync; journalctl {options} _SYSTEMD_INVOCATION_ID="
                               + self._guest.unit("InvocationID"))
