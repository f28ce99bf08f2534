"""Whole discharges of a cell with real physics, judged by the simulated cell alone."""

import collections

from harness import WarningLevel, battery
from harness.chips import add_started_gauge

# The shortest configuration of each gauge: its model, the model's options, and the keys.
GAUGES = {
    "lc709203f": ("lc709203f", {}, {}),
    "lc709204f": ("lc709204f", {}, {}),
    "gg25l": ("gg25l", {}, {"sense_resistor": "10 mOhm"}),
    "gg25l-voltage": ("gg25l", {"sense_resistor": 0}, {}),
    "ffg1040": ("ffg1040", {}, {}),
}

Look = collections.namedtuple("Look", "time charge percentage time_to_empty warning")


class Run:
    """`looks` are from the start to the action, and the other times are the world's."""

    def __init__(self, looks, died_at, dead_charge):
        self.looks, self.died_at, self.dead_charge = looks, died_at, dead_charge
        last = looks[-1]
        warned = [look.time for look in looks if look.warning >= WarningLevel.LOW]
        self.margin_s = died_at - last.time
        self.warning_s = last.time - warned[0] if warned else 0
        self.stranded = self.usable(last)

    def usable(self, look):
        """The share of a full battery's run that was left."""
        return 100 * (look.charge - self.dead_charge) / (100 - self.dead_charge)

    def middle(self):
        return [look for look in self.looks if 10 <= self.usable(look) <= 90]

    @property
    def charge_error(self):
        return max(abs(look.percentage - self.usable(look)) for look in self.middle())

    @property
    def time_error(self):
        """The median, in percent."""
        errors = sorted(abs(100 * look.time_to_empty / (self.died_at - look.time) - 100)
                        for look in self.middle())
        return errors[len(errors) // 2]


class Board:
    """A board that loses power at `brownout`, and starts its daemon on a full battery at rest."""

    def __init__(self, world, daemon, logind, gauge, keys=None, more="", **cell):
        self.world, self.daemon, self.logind, self.cell = world, daemon, logind, world.cell
        model, options, gauge_keys = GAUGES[gauge]
        self.cell.set(**{"physics": "real", "brownout": 3.0, "charge": 100, **cell})
        self.chip = add_started_gauge(world, model, **options)
        self.config = battery(model, **gauge_keys, **keys or {}) + more
        daemon.start(self.config)

    def look(self):
        shown = self.daemon.display.all()
        return Look(self.world.time, self.cell.charge, shown["Percentage"], shown["TimeToEmpty"],
                    shown["WarningLevel"])

    def run_until_off(self, **load):
        """Returns the looks until the action. If the board dies first, the last is its death."""
        self.logind.actions.clear()
        self.cell.set(charger=False, **load)
        looks = [self.look()]
        while not self.logind.actions:
            near = looks[-1].percentage < 25 or self.cell.voltage < 3.5
            self.world.advance("5s" if looks[-1].warning == WarningLevel.ACTION else
                               "15s" if near else "1min")
            if self.cell.browned_out:
                self.daemon.end()
                return looks + [looks[-1]._replace(time=self.world.time, charge=self.cell.charge)]
            looks.append(self.look())
        self.daemon.stop()
        return looks

    def run_flat(self, **load):
        """After the action the load goes on, to show how long the board would have lasted."""
        looks = self.run_until_off(**load)
        while not self.cell.browned_out:
            self.world.advance("5s")
        return Run(looks, self.world.time, self.cell.charge)

    def recharge(self):
        """Charges the battery with the host off, and boots on it after a rest."""
        self.cell.set(load=0, burst=0, power=0, burst_power=0, charger=True)
        self.world.advance("5h")
        self.cell.charger = False
        self.world.advance("30min")
        self.world.reboot()
        self.daemon.start(self.config)
