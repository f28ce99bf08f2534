"""Plays a battery's discharges to the real gaugerd, through a simulated chip's registers."""

import collections
import contextlib
import tempfile
from pathlib import Path

from harness import Bus, Daemon, Logind, World, battery

SAMPLE_EVERY_S = 30
SENSE_OHMS = 0.002  # The GG25L's range is then 20 A.

# What DisplayDevice showed at one of the discharge's times.
Sample = collections.namedtuple("Sample", "index percent seconds_left warning_level")

# `last` is the index at which gaugerd asked for a power-off, or else the discharge's last.
Replay = collections.namedtuple("Replay", "samples last")


def lc709203f_registers(discharge, index):
    """The cell voltage, ITE and RSOC."""
    percent = discharge.percents[index]
    return {0x09: round(discharge.volts[index] * 1000), 0x0F: round(percent * 10),
            0x0D: round(percent)}


def gg25l_registers(discharge, index):
    """The temperature, and a pair of bytes each for the charge, the current and the voltage."""
    percent = min(max(100 * (1 - discharge.used_ah[index] / discharge.rated_ah), 0), 100)

    # A pulse of regenerative braking is shown as no current, since it is not a charger.
    sense_volts = min(max(discharge.amps[index] * SENSE_OHMS, -0.04), 0)
    registers = {10: round(discharge.celsius[index]) & 0xFF}
    for first, word in ((2, round(percent * 512)), (6, round(sense_volts / 5.88e-6) & 0x3FFF),
                        (8, round(discharge.volts[index] / 2.2e-3))):
        registers[first + 1], registers[first] = divmod(word, 256)
    return registers


Chip = collections.namedtuple("Chip", "registers needs_current options keys")
CHIPS = {
    "lc709203f": Chip(lc709203f_registers, False, {}, {}),
    "gg25l": Chip(gg25l_registers, True, {"sense_resistor": SENSE_OHMS},
                  {"sense_resistor": f"{SENSE_OHMS * 1000:g} mOhm"}),
}


class Board:
    """A simulated board with one gauge. The daemon's saved state lasts as long as the board."""

    def __init__(self, stack, model, rated_ah, cutoff_volts):
        def opened(part):
            return stack.enter_context(contextlib.closing(part))

        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.world = opened(World(folder / "world"))
        bus = opened(Bus(self.world))
        self.environment = {"DBUS_SYSTEM_BUS_ADDRESS": bus.address}
        self.logind = opened(Logind(self.world, bus))
        self.daemon = opened(Daemon(self.world, bus, folder))

        self.world.cell.capacity = rated_ah
        self.chip = self.world.add(model, **CHIPS[model].options)
        self.registers = CHIPS[model].registers
        self.pinned = {}
        self.daemon.configure(battery(
            model, design_capacity=f"{rated_ah * 1000:.0f} mAh", **CHIPS[model].keys,
            cutoff_voltage=cutoff_volts and f"{cutoff_volts * 1000:.0f} mV"))

    def boot_with_a_full_battery(self):
        self.chip.unpin()
        self.pinned.clear()
        self.logind.actions.clear()
        self.world.cell.set(charge=100, load=0)
        self.daemon.start(env=self.environment)
        self.world.advance(30)
        self.world.cell.load = "1mA"

    def show(self, discharge, index):
        for register, value in self.registers(discharge, index).items() - self.pinned.items():
            self.chip.pin(register, value)
            self.pinned[register] = value

    def replay(self, discharge):
        self.boot_with_a_full_battery()
        self.show(discharge, 0)
        if discharge.percents[0] < 99:  # The daemon must not see the step from full as a discharge.
            self.daemon.restart(env=self.environment)

        times, samples = discharge.times, []
        for index, time in enumerate(times):
            if index > 0:
                self.world.advance(round(time - times[index - 1], 3))
                self.show(discharge, index)
            if not samples or time >= times[samples[-1].index] + SAMPLE_EVERY_S:
                shown = self.daemon.display.all()
                samples.append(Sample(index, shown["Percentage"], shown["TimeToEmpty"],
                                      shown["WarningLevel"]))
            if self.logind.actions:
                break
        self.daemon.stop()
        return Replay(samples, index)


def replay_battery(model, discharges, cutoff_volts):
    """Returns a Replay for each discharge. A cutoff_volts of None leaves it unknown to gaugerd."""
    with contextlib.ExitStack() as stack:
        board = Board(stack, model, discharges[0].rated_ah, cutoff_volts)
        return [board.replay(discharge) for discharge in discharges]
