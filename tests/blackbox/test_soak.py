"""Days of a random life, with all that can go wrong, chosen by --seed.

In the first half the daemon is also killed and powered off. In the second it only hibernates, so
that one process lives long enough to show growth.
"""

import contextlib

from pytest import approx

from harness import INTERRUPT, DBusError, State, seconds
from harness.saved import generations
from rigs import ONE_FOR_EACH_DRIVER, PACK_IDS, WIRINGS, Rig

ACTION = 6
# How far a gauge may be from the cell, after a reset under load for one.
GAUGE_ERROR = 6
CALM = "4min"  # the longest back-off, a cold start and a poll
GROWTH_KB = 16

OUTAGES = [("refuse", {}), ("timeout", {}), ("constant", {"byte": 0}), ("constant", {"byte": 255})]
NOISES = [("refuse", {}), ("timeout", {}), ("flip", {"only": "reads"})]


class Life(Rig):
    def __init__(self, world, daemon, logind, wiring, chance):
        super().__init__(world, daemon, wiring)
        self.logind, self.chance, self.cell = logind, chance, world.cell
        self.policy = {"low": 20, "critical": 10, "action": ACTION}
        self.label, self.least_health = None, world.cell.health
        self.cycles, self.discharged = {}, {}  # the most that was seen of each pack
        self.actions = self.mishaps = 0
        daemon.start(self.config(self.policy))
        self.teach()

    def config(self, policy):
        return super().config(policy, model=self.label, empty_voltage="3.3 V")

    @property
    def mortal(self):
        return "critical_action" not in self.policy

    # What can go wrong. Each is over when it returns.

    def spoil(self, faults, longest_s, **settings):
        chip, (kind, keys) = self.chance.choice(self.chips), self.chance.choice(faults)
        chip.fault(kind, **keys, **settings)
        self.world.advance(self.chance.uniform(1, longest_s))
        chip.heal()

    def outage(self):
        self.spoil(OUTAGES, 300)

    def noise(self):
        self.spoil(NOISES, 120, one_in=12, seed=self.chance.randrange(1, 1000))

    def lose_bus(self):
        self.world.i2c.present = False
        self.world.advance(self.chance.uniform(1, 300))
        self.world.i2c.present = True

    def bad_line(self):
        self.world[INTERRUPT].set(**self.chance.choice([{"force": "low"}, {"chatter": "330ms"}]))
        self.world.advance(self.chance.uniform(1, 120))
        self.world[INTERRUPT].set(force=None, chatter=0)

    def reset_chip(self):
        """At rest, since a gauge that starts anew takes its charge from the voltage."""
        self.cell.set(load=0, burst=0, charger=False)
        self.gauge.reset()
        self.world.advance("1s")
        self.run_firmware()
        self.world.advance(CALM)

    def jump_clock(self):
        self.world.date = self.chance.choice([86400, 1_700_000_000, 1_800_000_000, 2_000_000_000])

    def reload(self):
        self.policy["low"] = self.chance.choice([15, 20, 25])
        self.label = self.chance.choice([self.label, "Spare", None])
        self.daemon.reload(self.config(self.policy))

    def sleep(self):
        self.cell.set(load="5mA", burst=0)
        self.chance.choice([self.logind.sleep, self.world.sleep])(self.chance.uniform(5, 3600))

    def kill(self):
        if self.mortal:
            self.daemon.kill()
            self.world.advance(self.chance.uniform(0, 10))
            self.daemon.start(until=None)

    def swap_packs(self):
        """With no ID to tell, the user says that the battery is another."""
        self.cell.set(load=0, burst=0, charger=False)
        self.world.advance(CALM)
        charge = self.cell.charge
        self.swap()
        self.cell.charge = min(max(charge + self.chance.uniform(-20, 20), 25), 95)
        self.world.advance("1s")
        self.run_firmware()
        self.world.advance(CALM)
        if not self.monitors:
            self.cycles.clear()
            self.discharged.clear()
            with contextlib.suppress(*[DBusError] * self.needs_firmware):
                self.daemon.gauge.call("Forget")

    def suffer(self, mishaps):
        mishap = self.chance.choice(mishaps)
        print(f"{self.world.time:9.0f} s, {self.cell.charge:5.1f} %: {mishap.__name__}")
        mishap()
        self.mishaps += 1

    # What has to hold.

    def check_calm(self):
        assert len(self.logind.actions) == self.actions, "a false action"
        shown, pack = self.daemon.battery.all(), self.cell.pack
        assert self.daemon.gauge.Status == "running" and shown["State"] != State.UNKNOWN
        gauge_charge = self.daemon.gauge.Details["GaugeCharge"]
        assert gauge_charge == approx(min(self.gauge.charge, 100), abs=2.5)

        # The percentage leaves out what the gauge is known to show of a cell that is empty.
        stranded = self.daemon.gauge.Details["StrandedCharge"]
        assert stranded <= 100 - self.least_health + GAUGE_ERROR
        assert gauge_charge - stranded - 2.5 <= shown["Percentage"] <= gauge_charge + 2.5

        assert shown["ChargeCycles"] >= self.cycles.get(pack, -1)
        assert shown["ChargeCycles"] <= self.cell.cycles + 1
        self.cycles[pack] = shown["ChargeCycles"]
        if self.monitors:
            assert shown["Serial"] == f"{PACK_IDS[pack]:016X}"
            assert shown["Capacity"] == approx(self.cell.health, abs=1)

        saved = [each for each in generations(self.daemon)
                 if shown["Serial"].lower() in each["path"].name][-1]
        assert saved["charge_ppm"] / 10000 == approx(gauge_charge, abs=1)
        assert saved["discharged_ppm"] >= self.discharged.get(pack, 0)
        self.discharged[pack] = saved["discharged_ppm"]

    def use(self, **cell):
        """A spell of use, with a few mishaps on each other's heels."""
        self.cell.set(**cell)
        self.world.advance(self.chance.uniform(60, 600))
        for _ in range(self.chance.randint(1, 3)):
            self.suffer([self.outage, self.outage, self.noise, self.lose_bus, self.bad_line,
                         self.reset_chip, self.jump_clock, self.reload, self.sleep, self.kill,
                         self.swap_packs])
        self.world.advance(CALM)
        self.check_calm()

    def run_flat(self):
        """The action comes in time, through whatever leaves the gauge readable, and not early."""
        self.cell.set(charger=False, load="300mA", burst=self.chance.choice([0, "300mA"]))
        while len(self.logind.actions) == self.actions:
            assert self.cell.charge > 0.5, "a missed action"
            if self.chance.random() < 0.15:
                self.suffer([self.noise, self.bad_line, self.jump_clock, self.reload, self.kill])
            self.world.advance("1min")
        assert self.cell.charge < ACTION + GAUGE_ERROR, "a false action"
        self.actions += 1

        self.cell.set(load=0, burst=0)
        if self.mortal:
            self.daemon.stop()
            self.cell.charger = True
            self.world.advance("20s")
            self.daemon.start()
        else:
            self.logind.sleep("10min")
            self.cell.charger = True
        self.world.advance("15min")  # out of danger, for some mishaps pull the plug

    def live(self, duration):
        """Whole cycles, for at least that long."""
        end = self.world.time + duration
        while self.world.time < end:
            while self.cell.charge > 35:
                self.use(charger=False, load=self.chance.choice([0, "300mA", "500mA"]),
                         burst=self.chance.choice([0, "300mA"]))
            self.run_flat()
            for _ in range(self.chance.randint(3, 8)):
                self.use(charger=True, load="100mA", burst=0)
            self.cell.set(charger=True, load="100mA", burst=0)
            self.world.advance(self.chance.uniform(seconds("40min"), seconds("3h")))

    def footprint(self):
        self.world.advance(CALM)
        return self.daemon.descriptors, self.daemon.memory_kb


def pytest_generate_tests(metafunc):
    long = metafunc.config.getoption("days")
    metafunc.parametrize("wiring", WIRINGS if long else ONE_FOR_EACH_DRIVER)


def test_a_random_life(world, daemon, logind, request, monkeypatch, chance, wiring):
    # This cache of freed memory takes weeks to fill, and would look like a leak until then.
    monkeypatch.setenv("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0")
    half = max(request.config.getoption("days") * seconds("1d") / 2, 1)
    life = Life(world, daemon, logind, wiring, chance)
    life.live(half)

    life.policy["critical_action"] = "hibernate"
    for mishap in (life.reload, life.reload, life.sleep):  # their first use takes memory for good
        mishap()
    descriptors, memory_kb = life.footprint()
    life.live(half)
    after = life.footprint()
    assert after[0] == descriptors and after[1] <= memory_kb + GROWTH_KB

    assert set(logind.actions) == {"PowerOff", "Hibernate"}
    print(f"soaked {wiring}: {world.time / 86400:.1f} days, {life.mishaps} mishaps, "
          f"{life.actions} actions, {after[1] - memory_kb:+} kB")
