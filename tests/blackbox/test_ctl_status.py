"""gaugerctl status, in its three forms."""

import json
import re
import subprocess

import pytest

from harness import GAUGERCTL, battery, mains, section
from harness.terminal import COLOUR, UTF8, on_terminal, widest

AWKWARD = 'a"b\\c <i>&$(x) Ünï 電池 🔋'


@pytest.fixture
def chip(world, daemon):
    world.cell.set(charge=64, load="500mA")
    chip = world.add("gg25l")
    daemon.start(battery("gg25l", sense_resistor="10 mOhm", model=AWKWARD,
                         alarm_voltage_high="3.5 V") + mains())
    world.advance("5min")
    return chip


def status(world, *arguments, **options):
    return world.output(GAUGERCTL, "status", *arguments, **options)


def metrics(text):
    """Parses Prometheus's text format strictly, into {(name, label value...): number}."""
    label = r'[a-z_]+="((?:[^"\\\n]|\\["\\n])*)"'
    samples, families = {}, []
    for line in text.splitlines():
        if line.startswith("# TYPE "):
            families.append(line.split()[2])
        elif not line.startswith("# HELP "):
            match = re.fullmatch(rf"([a-z_]+)(\{{{label}(?:,{label})*\}})? (\S+)", line)
            key = (match[1], *(re.sub(r"\\(.)", r"\1", value)
                               for value in re.findall(label, match[2] or "")))
            assert match[1] == families[-1] and key not in samples
            samples[key] = float(match[5])
    assert len(families) == len(set(families))
    return samples


def test_json_has_what_the_daemon_publishes(world, daemon, chip):
    report = json.loads(status(world, "--json"))
    one, = report["batteries"]
    device = daemon.battery.all()
    for key, name in {"percentage": "Percentage", "voltage": "Voltage", "energy": "Energy",
                      "energy_full": "EnergyFull", "power": "EnergyRate",
                      "temperature": "Temperature", "time_to_empty": "TimeToEmpty"}.items():
        assert one[key] == pytest.approx(device[name], abs=0.02, rel=0.01) and one[key] > 0
    assert one["current"] == pytest.approx(-0.5, abs=0.02) and one["current_is_measured"] is True
    assert [one[key] for key in ("name", "chip", "status", "state", "alarms", "model")] == [
        "BAT0", "gg25l", "running", "discharging", ["voltage-high"], AWKWARD]
    assert one["time_to_full"] is None and one["vendor"] is None
    assert one["details"].keys() == daemon.gauge.Details.keys() and one["counters"]["polls"] > 0
    assert {"name": "AC", "online": False} in report["mains"]
    assert (report["on_battery"], report["upower_name"], report["advice"]) == (True, "owned", None)


def test_metrics_are_in_base_units_and_escaped(world, daemon, chip):
    found = metrics(status(world, "--prometheus"))
    assert found["gaugerd_up",] == found["gaugerd_battery_up", "BAT0"] == 1
    assert found["gaugerd_battery_charge_ratio", "BAT0"] == pytest.approx(
        daemon.battery.Percentage / 100, abs=0.002)
    assert found["gaugerd_battery_info", "BAT0", "gg25l", "", AWKWARD, ""] == 1
    assert found["gaugerd_battery_alarm", "BAT0", "voltage-high"] == 1
    assert found["gaugerd_mains_online", "AC"] == 0
    assert ("gaugerd_battery_time_to_full_seconds", "BAT0") not in found


def test_text_at_a_glance(world, daemon, chip):
    text = status(world, env=UTF8)
    assert re.match(r"BAT0 +█{13}░{7} 6\d\.\d %, discharging, 2 h \d\d min left\n", text)
    assert re.search(r"Reading +3\.\d{3} V, -\d{3} mA, 1\.\d\d W, 2\d\.\d °C\n", text)
    for part in ("Alarms   voltage-high", AWKWARD, "gg25l at 0x70 on", "mains offline",
                 *daemon.gauge.Details):
        assert part in text


def test_colour_only_on_a_terminal(world, chip):
    assert COLOUR.search(on_terminal(world, GAUGERCTL))
    assert "\x1b" not in status(world, env={"TERM": "xterm"})
    for env in ({"NO_COLOR": "1"}, {"TERM": "dumb"}):
        assert "\x1b" not in on_terminal(world, GAUGERCTL, env=env)


@pytest.mark.parametrize("command", ["status", "history"])
def test_a_narrow_terminal(world, chip, command):
    assert widest(on_terminal(world, GAUGERCTL, command, columns=36)) <= 36


def test_another_locale(world, chip, tmp_path):
    """German, in Latin-1: it has a decimal comma, and no UTF-8."""
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de"], check=True)
    german = {"LOCPATH": str(tmp_path), "LC_ALL": "de"}
    assert world.output("locale", "decimal_point", env=german) == ","

    for command in ("status", "status --json", "history", "history --csv", "dump", "probe --help"):
        assert world.output(GAUGERCTL, *command.split(), env=german).isascii()
    assert re.search(r"3\.\d{3} V.* \d\d\.\d C\n", status(world, env=german))
    assert json.loads(status(world, "--json", env=german))["batteries"][0]["model"] == AWKWARD
    found = metrics(status(world, "--prometheus", env=german))
    assert found["gaugerd_battery_info", "BAT0", "gg25l", "", AWKWARD, ""] == 1


def test_old_readings_are_not_shown_as_current(world, daemon, chip):
    chip.present = False
    daemon.wait_for_status("silent", within="1h")
    text = status(world)
    assert re.match(r"BAT0 +silent\n  Cause    no answer .* check the wiring", text)
    assert "  Last     6" in text and "Reading" not in text
    found = metrics(status(world, "--prometheus"))
    assert found["gaugerd_battery_up", "BAT0"] == 0
    assert ("gaugerd_battery_charge_ratio", "BAT0") not in found


def test_several_batteries_and_one_that_was_never_read(world, daemon):
    world.add("lc709203f")
    daemon.start(battery("lc709203f", "BAT2") + battery("gg25l", "BAT10", bus=7), until=None)
    world.wait_for(lambda: daemon.gauge_named("BAT10").Status == "absent" and
                   daemon.battery_named("BAT2").exists)
    first, second = json.loads(status(world, "--json"))["batteries"]
    assert (first["name"], first["temperature"], first["current"]) == ("BAT2", None, None)
    assert [second[key] for key in ("status", "percentage", "voltage", "state")] == [
        "absent", None, None, "unknown"]
    assert "modprobe i2c-dev" in second["status_detail"]
    assert re.search(r"^Total .*\d\.\d %", status(world), re.M)
    assert "BAT2" not in status(world, "bat10")
    result = daemon.ctl("status", "BAT1")
    assert result.returncode == 64 and "BAT2" in result.stderr


def test_with_no_battery_and_upower_off(world, daemon):
    daemon.start(section("daemon", upower="no"))
    assert "gaugerctl probe finds one" in status(world) and "upower = no" in status(world)
    assert json.loads(status(world, "--json"))["batteries"] == []


def test_with_no_daemon_the_metrics_say_so(daemon):
    result = daemon.ctl("status", "--prometheus")
    assert (result.returncode, metrics(result.stdout)) == (69, {("gaugerd_up",): 0})


def test_status_claims_nothing_of_a_start_that_is_under_way(world, daemon):
    world.add("gg25l")
    daemon.launch(battery("gg25l"))
    text = daemon.ctl("status").stdout
    assert "starting" in text and "upower = no" not in text and "ChargeFrom" not in text

    daemon.restart(section("daemon", upower="no"), until=None)
    assert "upower = no" in daemon.ctl("status").stdout
