"""Interrupt and mains lines, and finding buses and lines by name."""

import pytest

from harness import INTERRUPT, MAINS, battery, mains
from harness.chips import MODELS, add_gauge

SLOW = {"interrupt": INTERRUPT, "poll_interval": "10 min", "alarm_voltage_low": "3.8 V"}


def expect_an_interrupt(world, gauge, cell=None):
    (cell or world.cell).load = "3A"
    world.wait_for(lambda: "voltage-low" in gauge.Alarms, within="10s")


@pytest.mark.parametrize("line", ["GAUGE_ALERT", "pinctrl-rp1:17"])
def test_names_outlive_renumbering(world, daemon, line):
    world.i2c.name = "bcm2835 (i2c@7e804000)"
    world.gpiochip.label = "pinctrl-rp1"
    world.add("lc709204f")
    daemon.start(battery("lc709204f", **{**SLOW, "interrupt": line}, bus="bcm2835 (i2c@7e804000)")
                 + mains(gpio="MAINS"))

    daemon.stop()
    world.i2c.number, world.gpiochip.number = 13, 4
    world.add("bus", "decoy-bus", number=1)
    world.add("gpiochip", "decoy-chip", number=0)
    daemon.start()
    assert daemon.gauge.Bus == "/dev/i2c-13" and not daemon.mains.Online

    world.i2c.number, world.gpiochip.number = 7, 5
    daemon.battery.call("Refresh")
    world.wait_for(lambda: daemon.gauge.Bus == "/dev/i2c-7" and daemon.mains.exists)
    daemon.wait_for_status("running")
    expect_an_interrupt(world, daemon.gauge)


def test_a_name_that_two_lines_have_is_not_guessed_at(world, daemon):
    world.add("gpiochip", "gpiochip1")
    world["gpiochip1:3"].name = "MAINS"
    daemon.start(mains(gpio="MAINS"))
    assert "several chips match" in daemon.log and not daemon.mains.exists


def test_a_line_that_is_low_at_start_is_served_and_released(world, daemon):
    world.add("lc709204f")
    daemon.start(battery("lc709204f", **SLOW))
    daemon.stop()
    world.cell.load = "3A"
    world.wait_for(lambda: world[INTERRUPT].level == "low")

    daemon.start()
    assert daemon.gauge.Alarms == ["voltage-low"] and world[INTERRUPT].level == "high"


def test_two_chips_share_a_line_and_its_bias(world, daemon):
    world.add("lc709204f")
    world.add("bus", "i2c-2")
    second = world.add("cell", "second")
    world.add("lc709203f", bus="i2c-2", cell="second", interrupt=INTERRUPT)
    daemon.start(battery("lc709204f", **SLOW) + battery("lc709203f", "BAT1", bus=2, **SLOW))

    expect_an_interrupt(world, daemon.gauge_named("BAT1"), second)
    assert daemon.gauge.Alarms == []
    expect_an_interrupt(world, daemon.gauge)
    assert "GPIO line" not in daemon.log and "stuck" not in daemon.log

    world[INTERRUPT].pull = "none"
    assert world[INTERRUPT].level == "low"
    biased = {**SLOW, "interrupt_bias": "pull-up"}
    daemon.reload(battery("lc709204f", **biased) + battery("lc709203f", "BAT1", bus=2, **biased))
    world.wait_for(lambda: world[INTERRUPT].level == "high", within="2s")


# The boot ID sets the phase of the daemon's timers against the chatter. With this one, the line is
# low each time that the daemon would look whether a poll has released it.
UNLUCKY_BOOT_ID = "442b5014-c696-4d11-8f71-d4518c0d29b2"
# A chattering line is heard 32 times at once, each with one follow-up at most, and then every 5 s.
CHATTER_POLLS = range(120, 2 * 32 + 120)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("trouble, boot_id, complaint, polls", [
    pytest.param({"force": "low"}, None, "is stuck low", range(9, 18), id="stuck"),
    pytest.param({"chatter": "70ms"}, None, "chatters", CHATTER_POLLS, id="chattering"),
    pytest.param({"chatter": "70ms"}, UNLUCKY_BOOT_ID, "chatters", CHATTER_POLLS, id="in-phase")])
def test_a_bad_interrupt_line_costs_little_and_polling_takes_over(
        world, bus, daemon, logind, model, trouble, boot_id, complaint, polls):
    if boot_id:
        world.boot_id = boot_id
    chip, keys = add_gauge(world, model)
    daemon.start(battery(model, interrupt=INTERRUPT, **keys) + mains())
    world.advance("1min")
    signals, log, before = bus.record(), daemon.log, daemon.gauge.Counters
    wakeups = world.wakeups
    world[INTERRUPT].set(**trouble)
    world.advance("10min")

    assert world.wakeups - wakeups < 2 * polls.stop
    spent = {name: count - before[name] for name, count in daemon.gauge.Counters.items()}
    assert spent["polls"] in polls and spent["transfers"] < 7 * polls.stop + 200
    assert spent["saves"] <= 1 and len(signals.changes(daemon.display)) <= 12
    news = daemon.log.removeprefix(log)
    assert complaint in news and news.count("\n") == 1

    world.cell.charge = 1
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="90s", step="5s")


def test_a_line_that_chatters_and_then_stays_low_is_found_stuck(world, daemon):
    world.add("lc709204f")
    daemon.start(battery("lc709204f", **SLOW))
    world[INTERRUPT].chatter = "70ms"
    world.advance("1min")
    assert "stuck" not in daemon.log
    world[INTERRUPT].set(chatter=0, force="low")
    world.wait_for(lambda: "is stuck low" in daemon.log, within="40s")


@pytest.mark.parametrize("line", [INTERRUPT, MAINS])
def test_a_chattering_line_costs_little_and_works_again_afterwards(world, daemon, line):
    chip = world.add("lc709204f")
    daemon.start(battery("lc709204f", **SLOW) + mains())
    wakeups = world.wakeups
    world[line].chatter = "7ms"
    world.advance("5min")
    assert world.wakeups - wakeups < 500 and chip.transfers < 2000
    assert daemon.log.count("chatters") == 1

    world[line].chatter = 0
    world.advance("1min")
    expect_an_interrupt(world, daemon.gauge)
    assert not daemon.mains.Online


def test_a_busy_line_does_not_stop_the_battery_and_is_taken_when_free(world, daemon):
    world.add("lc709204f")
    world[INTERRUPT].busy = True
    daemon.start(battery("lc709204f", **SLOW))
    world.advance("5min")
    assert daemon.log.count("the line is in use") == 1

    world[INTERRUPT].busy = False
    world.wait_for(lambda: world[INTERRUPT].requested, within="61s")
    expect_an_interrupt(world, daemon.gauge)


@pytest.mark.parametrize("lack", [{"irq": False}, {"one_edge": True}], ids=str)
def test_a_mains_line_with_no_fit_interrupt_is_polled(world, daemon, lack):
    world[MAINS].set(**lack)
    daemon.start(mains())
    world.cell.charger = True
    world.wait_for(lambda: daemon.mains.Online, within="11s")


@pytest.mark.parametrize("announced", [True, False])
def test_mains_is_read_again_after_a_sleep(world, daemon, logind, announced):
    """The simulator loses no edge, so this line has none, and its next poll is 10 s away."""
    world[MAINS].irq = False
    world.add("lc709204f")
    daemon.start(battery("lc709204f", poll_interval="2 s") + mains())
    world.cell.charger = True
    (logind if announced else world).sleep("3s")
    world.advance("1s")
    assert daemon.mains.Online


def test_an_interrupt_line_is_read_again_after_a_sleep(world, daemon, logind):
    """As above. The reading that follows a resume would find the alarm, but count no interrupt."""
    world[INTERRUPT].irq = False
    world.add("lc709204f")
    daemon.start(battery("lc709204f", **SLOW))
    world.cell.charge = 3
    logind.sleep("3s")
    world.advance("3s")
    assert daemon.gauge.Counters["interrupts"] == 1 and world[INTERRUPT].level == "high"


def test_bias_is_applied(world, daemon):
    world[MAINS].set(pull="none", active="low")
    daemon.start(mains(active="low"))
    assert daemon.mains.Online, "the open drain floats low"
    daemon.reload(mains(active="low", bias="pull-up"))
    world.wait_for(lambda: not daemon.mains.Online)


def test_a_bouncing_plug_is_one_change(world, bus, daemon):
    daemon.start(mains())
    signals = bus.record()
    for plugged in (True, False, True, False, True):
        world.cell.charger = plugged
        world.advance("5ms")
    world.advance("1s")
    assert signals.values(daemon.mains, "Online") == [True]
