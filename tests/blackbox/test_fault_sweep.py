"""Any one transfer may fail, in any way, and the chip may be reset at any of them.

A scenario first runs clean, to count its transfers, and then once for each that is spoilt.
--points and --ways say how many, and --seed which.
"""

import random
import re

import pytest
from pytest import approx

from ffg import CAPACITY, CYCLES, SAVED, copy_is_valid, user_words
from harness import INTERRUPT, State, WarningLevel
from onsemi import RUN_TIME
from rigs import PACK_IDS, WIRINGS, Rig

# One refusal is hidden by the transport's own retry. An outage outlasts every retry, so that the
# operation is given up half done. 0x14 is the GG25L's ID.
WAYS = {
    "refusal": ("refuse", {"count": 2}),
    "outage": ("refuse", {"count": 8}),
    "timeout": ("timeout", {}),
    "bad-crc": ("bad-crc", {}),
    "flip": ("flip", {}),
    "zeros": ("constant", {"byte": 0x00, "count": 3}),
    "ones": ("constant", {"byte": 0xFF, "count": 3}),
    "id": ("constant", {"byte": 0x14, "count": 3}),
    "drop": ("drop", {}),
    "reset": ("reset", {}),
}
DAMAGE = ("bad-crc", "flip")
MONITOR = 1  # as a victim; the gauge is 0

# A relayed read is set off by a write that cannot be checked first. A fault can misdirect it, make
# it a write, or start autonomous polling instead. Its result is read twice.
MISDIRECTED = ("without its set-up bits|outside the map|read-only or reserved|the IDs are locked|"
               "during autonomous polling")

# Nothing stands between three false readings and the action.
POLICY = {"low": 70, "startup_grace": 0, "action_delay": 0}
HIGH, LOW = 85, 62  # too far apart for a saved charge to pass for the other
LOAD = "30mA"
EXPECTED_ALARMS = {"chip-reset", "battery-swapped", "charge-low"}
TOLERANCES = {"Percentage": 1.5, "Voltage": 0.03, "Temperature": 0.3, "Capacity": 0}


def cold_start(sweep):
    sweep.daemon.stop()
    sweep.gauge.reset()
    sweep.world.advance("2s")
    sweep.run_firmware()
    sweep.arm()
    sweep.daemon.launch()


def attach(sweep):
    sweep.daemon.stop()
    sweep.arm()
    sweep.daemon.launch()


def poll(sweep):
    """With a new charge, and then the slow registers."""
    sweep.set_charge(HIGH - 1)
    sweep.arm()
    sweep.daemon.battery.call("Refresh")
    sweep.world.advance("10s")
    sweep.logind.sleep("1s")


def interrupt(sweep):
    sweep.arm()
    sweep.set_charge(LOW)
    if sweep.is_ffg:
        sweep.gauge.set(raise_=1 << 14)


def restore(sweep):
    sweep.gauge.reset()
    sweep.arm()
    sweep.world.advance("1s")
    sweep.run_firmware()
    sweep.daemon.battery.call("Refresh")


def swap(sweep):
    sweep.swap()
    sweep.arm()
    sweep.note_truth()
    sweep.daemon.battery.call("Refresh")


class Sweep(Rig):
    def __init__(self, world, bus, daemon, logind, wiring, scenario):
        super().__init__(world, daemon, wiring)
        self.logind = logind
        world.cell.set(charge=HIGH, load=LOAD)
        daemon.start(self.config(POLICY))
        if self.model == "lc709204f":
            self.gauge.poke(RUN_TIME, 1000)
            daemon.gauge.call("Save")
        self.teach()
        # So that a restore shows: the voltage says 5 points more than this GG25L has learned.
        self.bias = -5 if self.model == "gg25l" and scenario not in (poll, interrupt) else 0
        self.fault = self.expected_setup = None
        self.truths, self.tolerances = [], TOLERANCES
        self.prepare()
        self.recorder = bus.record("member='Alarm'", f"path='{daemon.manager.path}'",
                                   f"path_namespace='{daemon.upower.path}'")
        self.shown = daemon.battery.all()

    def note_truth(self):
        cell = self.world.cell
        self.truths.append({
            "Serial": f"{PACK_IDS[cell.pack]:016X}" if self.monitors else "",
            "Percentage": cell.charge + self.bias, "Voltage": cell.voltage,
            "Temperature": cell.temperature,
            "Capacity": round(cell.health) if self.model in ("ffg1040", "lc709204f") else 0})

    def set_charge(self, percent):
        self.world.cell.set(charge=percent - self.bias, cycles=round(self.world.cell.cycles))
        if self.bias:
            self.gauge.charge = percent
        self.note_truth()

    def prepare(self):
        """Puts the battery back where each run begins."""
        self.set_charge(HIGH)
        if self.is_ffg:
            self.gauge.event = "learn"  # or a thousand runs would add up to a cycle
        self.world.advance("5s")  # for a GG25L to measure the voltage that goes with it
        self.daemon.battery.call("Refresh")
        self.world.advance("15s")

    def arm(self):
        """A scenario calls this where its transfers begin."""
        self.world.clear()
        self.victims = self.chips
        if self.fault:
            victim, way, nth = self.fault
            kind, settings = WAYS[way]
            self.victims[victim].fault(kind, nth=nth, seed=nth, **settings)
            if victim == MONITOR and way in DAMAGE and self.keys["pack_monitor"] == "autonomous":
                self.tolerances = {**TOLERANCES, "Temperature": 3}  # as gaugerd-chips(7) admits

    def survey(self, scenario, only_writes):
        """Runs it clean. Returns (victim, nth) for each of its transfers."""
        self.play(scenario, None)
        counts = [sum(transfer.read is None or not only_writes for transfer in chip.log)
                  for chip in self.victims]
        self.judge(scenario)
        return [(victim, i + 1) for victim, count in enumerate(counts) for i in range(count)]

    def run(self, scenario, fault):
        """Returns whether the fault struck."""
        self.play(scenario, fault)
        struck = any(chip.faults for chip in self.victims)
        self.judge(scenario)
        return struck

    def play(self, scenario, fault):
        print(scenario.__name__, fault)
        self.fault, self.memory_before = fault, self.memory()
        scenario(self)
        self.world.advance("20s")

    def judge(self, scenario):
        way = self.fault and self.fault[1]
        for chip in self.victims:
            chip.heal()

        was_reset = scenario in (cold_start, restore, swap) or way == "reset"
        if was_reset:
            self.run_firmware()
        self.world.advance("3min")
        if self.is_relayed and "pack-monitor" in self.daemon.gauge.Alarms:
            self.world.advance("2min")  # polling that is started again is on trial for one poll
        self.check_recovery()
        assert self.memory() >= self.memory_before - 15
        assert was_reset or self.gauge.reseeds == 0
        for line in self.world.take_forbidden():
            assert way and self.is_relayed and re.search(MISDIRECTED, line), line

        self.prepare()
        self.check_signals()

    def memory(self):
        """The minutes in an LC709204F's log, which is fetched every ten or so."""
        return self.gauge.peek(RUN_TIME) if self.model == "lc709204f" else 0

    def untrue(self, shown, truths):
        """The values that this pack has had in none of the truths."""
        own = [truth for truth in truths if truth["Serial"] == shown["Serial"]]
        return {name: shown[name] for name, tolerance in self.tolerances.items()
                if not any(abs(shown[name] - truth[name]) <= tolerance for truth in own)}

    def check_recovery(self):
        now, gauge = self.daemon.battery.all(), self.daemon.gauge
        alarms = gauge.Alarms
        truth = self.truths[-1]

        assert (gauge.Status, now["State"]) == ("running", State.DISCHARGING)
        assert self.untrue(now, [truth]) == {}, truth
        assert set(alarms) <= EXPECTED_ALARMS
        assert self.gauge.charge == approx(truth["Percentage"], abs=TOLERANCES["Percentage"])
        assert ("charge-low" in alarms) == (truth["Percentage"] < POLICY["low"])
        assert self.world[INTERRUPT].level == "high"
        self.expected_setup = self.expected_setup or self.setup
        assert self.setup == self.expected_setup

        if self.is_ffg:
            assert now["ChargeCycles"] == int(self.world.cell.cycles)
        for name, monitor in self.monitors.items():
            self.check_copies(self.world[name], monitor)

    def check_copies(self, pack, monitor):
        """Each copy of what was learned, in a pack or on the disk, is that pack's."""
        copies = [user_words(monitor)] if copy_is_valid(monitor) else []
        for file in self.daemon.state_dir.glob(f"pack-{monitor.id0:016x}.*.state"):
            words = re.search(r"^words (.*)", file.read_text(), re.M)[1]
            copies.append([int(word, 16) for word in words.split()])
        assert len(copies) >= 2
        for words in copies:
            assert words[CAPACITY - SAVED[0]] == approx(pack.full_capacity * 1000, abs=1)
            assert words[CYCLES - SAVED[0]] == int(pack.cycles)

    def check_signals(self):
        """Each state that a client was shown was true at some time of the run."""
        truths, alarms = self.truths, EXPECTED_ALARMS
        if self.monitors:  # one that fails says so, and what it tells becomes unknown
            truths = truths + [{**truth, "Temperature": 0, **more} for truth in truths
                               for more in ({}, {"Serial": ""}, {"Serial": "", "Capacity": 0})]
            alarms = alarms | {"pack-monitor"}
        for signal in self.recorder.clear():
            if signal.member == "Alarm":
                assert signal.body[0] in alarms
            if signal.member != "PropertiesChanged":
                continue
            change = {name: value for name, (_, value) in signal.body[1].items()}
            assert change.get("WarningLevel", 0) <= WarningLevel.LOW
            assert change.get("State") in (None, State.DISCHARGING, State.UNKNOWN)
            assert not change.get("ActionPending")
            if signal.path == self.daemon.battery.path:
                self.shown.update(change)
                assert self.untrue(self.shown, truths) == {}, (change, self.truths)
        assert self.logind.actions == []
        del self.truths[:-1]


def some(chance, count, choices):
    return chance.sample(choices, min(count, len(choices)))


def pytest_generate_tests(metafunc):
    option, cases = metafunc.config.getoption, []
    chance = random.Random(option("seed"))
    for name, wiring in WIRINGS.items():
        swaps = [swap] if "pack_monitor" in wiring.keys else []
        cases += [pytest.param(name, scenario, way, id=f"{name}-{scenario.__name__}-{way}")
                  for scenario in [cold_start, attach, poll, interrupt, restore, *swaps]
                  for way in some(chance, option("ways"), list(WAYS))]
    metafunc.parametrize("wiring, scenario, way", cases)


def test_any_transfer_may_fail(world, bus, daemon, logind, request, chance, wiring, scenario, way):
    sweep = Sweep(world, bus, daemon, logind, wiring, scenario)
    points = sweep.survey(scenario, only_writes=way == "drop")
    assert points or way == "drop"

    points = some(chance, request.config.getoption("points"), points)
    hits = sum(sweep.run(scenario, (victim, way, nth)) for victim, nth in points)
    print(f"swept {wiring} {scenario.__name__} {way}: {len(points)} runs, {hits} with a hit")
    assert hits >= len(points) // 2  # a later run may need fewer transfers than the clean one
