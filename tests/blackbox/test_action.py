"""The critical action, and the rest of what logind is asked."""

import pytest
from jeepney import HeaderFields, message_bus, new_signal

from harness import MAINS, State, WarningLevel, battery, mains, section
from harness.chips import MODELS, add_gauge
from harness.logind import MANAGER
from harness.saved import saved_percentage
from onsemi import MODE, OPERATE, VOLTAGE

every_chip = pytest.mark.parametrize("model", MODELS)
SKIP_INHIBITORS = 16


def start(world, daemon, model="lc709204f", charge=3, line=mains(), keys=None, **policy):
    world.cell.charge = charge
    chip, chip_keys = add_gauge(world, model)
    daemon.start(battery(model, **chip_keys, **keys or {}) + line + section("policy", **policy))
    return chip


def drain_until_pending(world, daemon):
    world.cell.set(charger=False, load="500mA")
    world.wait_for(lambda: daemon.manager.ActionPending, within="30min", step="5s")


@every_chip
def test_an_empty_battery_powers_off_after_the_delay(world, daemon, logind, model):
    start(world, daemon, model, charge=6)
    drain_until_pending(world, daemon)
    assert 1 <= daemon.display.Percentage <= 2
    assert daemon.display.WarningLevel == WarningLevel.ACTION
    assert logind.modes() == ["block", "delay"]

    world.holds(lambda: logind.actions == [], during="14s", step="1s")
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="7s", step="100ms")
    assert logind.modes() == ["delay"]
    assert saved_percentage(daemon) == daemon.gauge.Details["GaugeCharge"]
    world.advance("5min")
    assert logind.actions == ["PowerOff"]


def test_nothing_happens_within_the_startup_grace(world, daemon, logind):
    since = world.time
    start(world, daemon, charge=1, startup_grace="3 min", action_delay="5 s")
    world.wait_for(lambda: logind.actions, within="4min", step="1s")
    assert 185 <= world.time - since <= 190


@every_chip
@pytest.mark.parametrize("line", [mains(), ""], ids=["mains line", "no line"])
def test_booting_at_one_percent_on_a_charger_is_no_boot_loop(world, daemon, logind, model, line):
    world.cell.charger_current = "200mA"
    chip = start(world, daemon, model, charge=1, line=line)
    daemon.stop()
    chip.charge = 1
    world.cell.charger = True
    daemon.start()
    world.holds(lambda: not daemon.manager.ActionPending, during="15min")
    assert logind.actions == [] and daemon.battery.State == State.CHARGING


@every_chip
def test_a_weak_charger_does_not_prevent_it(world, bus, daemon, logind, model):
    start(world, daemon, model, charge=6)
    world.cell.set(load="800mA", charger=True, charger_current="500mA")
    world.advance("1s")
    signals = bus.record()
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="30min", step="10s")
    assert world.cell.charge > 0.5
    assert not daemon.upower.OnBattery and signals.changes(daemon.upower) == []


@pytest.mark.parametrize("model, line", [("lc709204f", mains()), ("lc709203f", ""), ("gg25l", ""),
                                         ("ffg1040", "")])
def test_charging_calls_it_off_and_it_is_armed_again(world, daemon, logind, model, line):
    start(world, daemon, model, line=line, action_delay="60 s")
    drain_until_pending(world, daemon)
    world.cell.set(charger=True, charger_current="1.5A")
    world.wait_for(lambda: not daemon.manager.ActionPending, within="30s")
    world.advance("3min")
    assert (logind.actions, logind.modes()) == ([], ["delay"])

    drain_until_pending(world, daemon)
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="61s")


@pytest.mark.parametrize("line, within", [(mains(), "21s"), ("", "4min")], ids=["line", "no line"])
def test_a_load_that_eases_is_not_taken_for_a_charger_for_long(world, daemon, logind, line, within):
    start(world, daemon, charge=11, line=line, critical=15, action=10)
    drain_until_pending(world, daemon)
    world.cell.load = "20mA"
    world.wait_for(lambda: logind.actions == ["PowerOff"], within=within, step="1s")


def test_a_step_of_the_voltage_shows_a_weak_charger_within_the_countdown(world, daemon, logind):
    start(world, daemon, "lc709203f", charge=6, line="")
    drain_until_pending(world, daemon)
    world.advance("5s")
    world.cell.set(charger=True, charger_current="700mA")
    world.advance("15min")
    assert logind.actions == [] and daemon.battery.State == State.CHARGING


def test_a_cancelled_action_returns_a_point_lower(world, daemon, logind):
    start(world, daemon, charge=11, critical=15, action=10)
    assert daemon.manager.call("CancelAction") is False
    drain_until_pending(world, daemon)
    cancelled_at = daemon.display.Percentage
    assert daemon.manager.call("CancelAction") is True

    world.holds(lambda: not daemon.manager.ActionPending, during="2min")
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="2min", step="2s")
    assert daemon.display.Percentage == pytest.approx(cancelled_at - 1.2, abs=0.25)


def test_only_logind_can_announce_a_resume(world, bus, daemon, logind):
    start(world, daemon)
    drain_until_pending(world, daemon)
    client = bus.connect()
    for name in client.send_and_get_reply(message_bus.ListNames()).body[0]:
        signal = new_signal(MANAGER, "PrepareForSleep", "b", (False,))
        signal.header.fields[HeaderFields.destination] = name
        if name.startswith(":"):
            client.send(signal)
    client.send_and_get_reply(message_bus.GetId())
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="21s", grace=1)


def test_it_runs_again_after_hibernation(world, daemon, logind):
    start(world, daemon, critical_action="hibernate")
    drain_until_pending(world, daemon)
    world.wait_for(lambda: logind.actions == ["Hibernate"])
    world.cell.set(load=0, charge=1.5)
    logind.sleep("1h")
    world.holds(lambda: logind.actions == ["Hibernate"], during="70s")
    world.wait_for(lambda: logind.actions == ["Hibernate"] * 2, within="20s")


def test_a_hibernation_that_logind_accepts_but_that_fails_gives_way(world, daemon, logind):
    start(world, daemon, charge=1, critical_action="hibernate")
    world.wait_for(lambda: logind.actions == ["Hibernate"], within="2min")
    logind.sleep(0)
    world.wait_for(lambda: logind.actions == ["Hibernate", "PowerOff"], within="2min")

    world.cell.charger = True
    world.advance("5min")
    drain_until_pending(world, daemon)
    world.wait_for(lambda: logind.actions[2:] == ["Hibernate"])


def test_the_empty_voltage_is_enough_but_one_dip_is_not(world, daemon, logind):
    chip = start(world, daemon, "lc709203f", charge=50, keys={"poll_interval": "1 s"})
    world.advance("2min")
    chip.pin(VOLTAGE, 2950)
    world.advance("2s")
    chip.unpin()
    world.holds(lambda: not daemon.manager.ActionPending, during="30s", step="1s")

    chip.pin(VOLTAGE, 2950)
    world.wait_for(lambda: daemon.display.WarningLevel == WarningLevel.ACTION, within="6s")
    world.wait_for(lambda: logind.actions == ["PowerOff"])


@every_chip
@pytest.mark.parametrize("fault", [("refuse", {}), ("constant", {"byte": 0}),
                                   ("constant", {"byte": 0xFF})], ids=str)
def test_bus_errors_never_cause_it(world, daemon, logind, model, fault):
    chip = start(world, daemon, model, charge=8, startup_grace=0, action_delay=0)
    chip.fault(fault[0], only="reads", **fault[1])
    world.advance("30min")
    assert daemon.battery.State == State.UNKNOWN and daemon.battery.Percentage > 4
    assert logind.actions == []


def test_one_empty_battery_of_two_is_not_enough(world, daemon, logind):
    world.add("bus", "i2c-2")
    world.add("cell", "spare", charge=50)
    world.add("lc709204f", "other", bus="i2c-2", cell="spare")
    start(world, daemon, charge=0, line=battery("lc709204f", "BAT1", bus=2))
    world.advance("10min")
    assert daemon.battery.WarningLevel == WarningLevel.ACTION and logind.actions == []


@pytest.mark.parametrize("removable, actions", [("no", []), ("yes", ["PowerOff"])])
def test_a_silent_battery_is_gone_only_if_removable(world, daemon, logind, removable, actions):
    world.add("bus", "i2c-2")
    world.add("cell", "spare", charge=50)
    other = world.add("lc709204f", "other", bus="i2c-2", cell="spare")
    chip = start(world, daemon, charge=0,
                 line=battery("lc709204f", "BAT1", bus=2, removable=removable))
    chip.pin(VOLTAGE, 2950)
    other.fault("refuse")
    world.advance("10min")
    assert logind.actions == actions


def test_a_countdown_does_not_outlast_a_sleep_that_nobody_announced(world, daemon, logind):
    start(world, daemon, line="")
    drain_until_pending(world, daemon)
    world.cell.set(load=0, charger=True)
    world.sleep("1h")
    world.advance("5min")
    assert logind.actions == [] and daemon.display.WarningLevel == WarningLevel.NONE


@every_chip
@pytest.mark.parametrize("period", ["7ms", "11s"])
def test_flapping_mains_does_not_prevent_it(world, daemon, logind, model, period):
    start(world, daemon, model, charge=6)
    world.cell.load = "1A"
    world[MAINS].chatter = period
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="6min", step="10s")

    world[MAINS].chatter = 0
    world.cell.set(load=0, charger=True)
    world.wait_for(lambda: daemon.battery.State == State.CHARGING, within="2min")


@pytest.mark.parametrize("wanted, unavailable, expected", [
    ("suspend", [], "Suspend"), ("hybrid-sleep", [], "HybridSleep"),
    ("hybrid-sleep", ["HybridSleep"], "Hibernate"), ("hibernate", ["Hibernate"], "PowerOff"),
    ("suspend", ["Suspend", "HybridSleep", "Hibernate"], "PowerOff")])
def test_it_falls_back_on_an_available_action(world, daemon, logind, wanted, unavailable, expected):
    logind.can.update(dict.fromkeys(unavailable, "na"))
    start(world, daemon, charge=1, critical_action=wanted)
    world.wait_for(lambda: daemon.upower.call("GetCriticalAction") == expected)
    world.wait_for(lambda: logind.actions == [expected], within="2min")


def test_a_refused_action_is_asked_for_again_over_any_inhibitor(world, daemon, logind):
    logind.failing.add("Hibernate")
    start(world, daemon, charge=1, critical_action="hibernate")
    world.wait_for(lambda: logind.actions == ["Hibernate"], within="2min")
    assert ("HibernateWithFlags", (SKIP_INHIBITORS,)) in logind.calls


def test_a_refused_action_gives_way_to_the_next_and_the_last_is_retried(world, daemon, logind):
    methods = ["Hibernate", "HibernateWithFlags", "PowerOff", "PowerOffWithFlags"]
    logind.failing.update(methods)
    start(world, daemon, charge=1, critical_action="hibernate")
    world.wait_for(lambda: "logind refused PowerOff" in daemon.log, within="2min")
    world.advance("1s")
    assert [call.member for call in logind.calls
            if not call.member.startswith(("Can", "Inhibit"))] == methods

    logind.failing.remove("PowerOff")
    world.wait_for(lambda: logind.actions == ["PowerOff"], within="2min")


def test_none_only_warns(world, daemon, logind):
    start(world, daemon, charge=1, critical_action="none")
    world.advance("10min")
    assert daemon.upower.call("GetCriticalAction") == "Ignore"
    assert daemon.display.WarningLevel == WarningLevel.ACTION
    assert logind.actions == [] and daemon.log.count("critical_action is none") == 1


def test_with_no_logind_it_says_so_once_and_uses_one_that_comes_later(world, daemon, request):
    start(world, daemon, charge=1, critical_action="hibernate")
    world.advance("30min")
    assert daemon.log.count("logind is not available") == 1
    assert daemon.upower.call("GetCriticalAction") == "PowerOff"
    assert daemon.gauge.Status == "running" and daemon.log.count("asking logind") == 1

    logind = request.getfixturevalue("logind")
    world.wait_for(lambda: logind.actions == ["Hibernate"], within="3min")


def test_state_is_saved_before_sleep_and_the_chip_is_left_alone_until_resume(world, daemon, logind):
    chip = start(world, daemon, charge=50)
    world.cell.load = "100mA"
    world.advance("3min")
    saves = daemon.gauge.Counters["saves"]

    logind.prepare_for_sleep(True)
    assert logind.modes() == [] and daemon.gauge.Counters["saves"] == saves + 1
    world.clear()
    daemon.battery.call("Refresh")
    world.advance("50s")
    assert chip.transfers == 0 and chip.peek(MODE) == OPERATE

    world.wait_for(lambda: chip.transfers > 0, within="15s")  # the sleep never came
