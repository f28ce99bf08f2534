"""gaugerctl watch: its lines, its waybar module and its hooks."""

import json
import re
import signal
import xml.etree.ElementTree as markup

import pytest

from harness import GAUGERCTL, INTERRUPT, battery, mains, section

AWKWARD = '<b>&"\\ $(touch pwned) `id` ü'
CONFIG = battery("lc709204f", interrupt=INTERRUPT, model=AWKWARD) + mains()


@pytest.fixture
def chip(world):
    world.cell.charge = 50
    return world.add("lc709204f")


class Watch:
    def __init__(self, world, *arguments):
        self._world, self._seen = world, 0
        self.process = world.spawn(GAUGERCTL, "watch", *arguments)
        world.wait_for(lambda: self.process.stdout, within=0)

    @property
    def objects(self):
        return [json.loads(line) for line in self.process.stdout.split("\n")[:-1]]

    @property
    def events(self):
        return [each["event"] for each in self.objects if each["event"] != "reading"]

    def next(self, **facts):
        """Waits, in real time, for a later line with these facts."""
        def find():
            for index, each in list(enumerate(self.objects))[self._seen:]:
                if facts.items() <= each.items():
                    self._seen = index + 1
                    return each
        return self._world.wait_for(find, within=0)


def hook(folder, body):
    (folder / "my hook").write_text(f"#!/bin/sh\n{body}\n")
    (folder / "my hook").chmod(0o755)
    return folder / "my hook"


def set_charge(world, daemon, charge):
    world.cell.charge = charge
    world.wait_for(lambda: abs(daemon.battery.Percentage - charge) < 1, within="10min")


def toggle_mains(world, daemon):
    world.cell.charger = online = not world.cell.charger
    world.wait_for(lambda: daemon.mains.Online == online)


@pytest.mark.parametrize("upower", ["yes", "no"])
def test_a_line_per_change_and_silence_between(world, daemon, chip, upower):
    daemon.start(CONFIG + section("daemon", upower=upower))
    world.advance("10min")
    watch = Watch(world).process
    assert re.search(r"^\d\d:\d\d:\d\d BAT0 5\d\.\d %, discharging; 3\.\d{3} V$", watch.stdout,
                     re.M)

    lines = watch.stdout
    world.advance("10min")
    world.cell.charger = True
    world.wait_for(lambda: "[mains-on]" in watch.stdout)
    assert watch.stdout[len(lines):].splitlines()[0].endswith(" AC [mains-on] mains online")


def test_each_event_reaches_the_stream_and_the_hook(world, daemon, chip, logind, tmp_path):
    daemon.start(CONFIG)
    log = tmp_path / "events"
    watch = Watch(world, "--json", "--exec", hook(
        tmp_path, f'echo "$GAUGERD_EVENT $GAUGERD_NAME $GAUGERD_ALARM" >>{log}; echo noise'))

    set_charge(world, daemon, 15)
    assert watch.next(event="low", name="BAT0")["percentage"] == pytest.approx(15, abs=1)
    watch.next(event="alarm", alarm="charge-low")
    set_charge(world, daemon, 4)
    watch.next(event="critical", warning="critical", on_battery=True)
    set_charge(world, daemon, 1)
    world.wait_for(lambda: daemon.manager.ActionPending, within="10min")
    watch.next(event="action")
    toggle_mains(world, daemon)
    set_charge(world, daemon, 50)
    watch.next(event="mains-on", name="AC", online=True)
    toggle_mains(world, daemon)
    watch.next(event="mains-off")
    chip.present = False
    daemon.wait_for_status("silent", within="1h")
    assert "check the wiring" in watch.next(event="chip-lost")["status_detail"]
    chip.present = True
    daemon.wait_for_status("running", within="1h")
    watch.next(event="chip-back", status="running")
    daemon.reload(mains())
    watch.next(event="removed", name="BAT0")

    for once in ("low", "critical", "action", "action-ended", "mains-on", "chip-lost", "chip-back"):
        assert watch.events.count(once) == 1
    assert "alarm-cleared" in watch.events
    expected = [f"{each['event']} {each.get('name', '')} {each.get('alarm', '')}"
                for each in watch.objects if each["event"] != "reading"]
    world.wait_for(lambda: log.read_text().splitlines() == expected, within=0)


def test_a_hook_gets_text_as_text(world, daemon, chip, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    world.cell.charge = 10
    daemon.start(CONFIG)
    Watch(world, "--exec", hook(tmp_path, 'env >new; mv new "$GAUGERD_EVENT"'))
    world.wait_for((tmp_path / "low").exists, within=0)

    facts = dict(re.findall(r"^GAUGERD_(\w+)=(.*)", (tmp_path / "low").read_text(), re.M))
    assert facts["MODEL"] == AWKWARD and not (tmp_path / "pwned").exists()
    assert float(facts["VOLTAGE"]) == pytest.approx(daemon.battery.Voltage)
    assert facts["ON_BATTERY"] == "yes" and "TEMPERATURE" not in facts


def test_a_hook_that_hangs_or_fails_stops_nothing(world, daemon, chip, tmp_path):
    daemon.start(CONFIG)
    watch = Watch(world, "--json", "--exec", hook(
        tmp_path, """[ $GAUGERD_EVENT = mains-on ] || exit 3
                      exec env -i setpriv --pdeathsig KILL sleep 1000"""))
    toggle_mains(world, daemon)
    watch.next(event="mains-on")
    toggle_mains(world, daemon)
    world.wait_for(lambda: "exited with status 3" in watch.process.stderr, within=0, grace=60)
    assert watch.events == ["mains-on", "mains-off"]


def test_no_change_is_lost_while_it_is_busy(world, daemon, chip):
    daemon.start(CONFIG)
    watch = Watch(world, "--json")
    watch.process.popen.send_signal(signal.SIGSTOP)
    for _ in range(4):
        toggle_mains(world, daemon)
    watch.process.popen.send_signal(signal.SIGCONT)
    world.wait_for(lambda: watch.events == ["mains-on", "mains-off"] * 2, within=0)


def test_it_waits_for_the_daemon_and_outlives_it(world, daemon, chip):
    world.cell.charge = 15
    watch = Watch(world, "--json")
    daemon.start(CONFIG)
    watch.next(event="low")
    for end in (daemon.stop, daemon.kill):
        end()
        watch.next(event="daemon-lost")
        daemon.start()
        watch.next(event="daemon-back")

    daemon.stop()
    watch.next(event="daemon-lost")
    world.cell.charger = True
    daemon.start()
    watch.next(event="mains-on")
    assert watch.events.count("daemon-back") == 4
    assert set(watch.events) <= {"daemon-lost", "daemon-back", "low", "alarm", "mains-on"}
    assert watch.events.count("low") == 1


def test_the_waybar_module(world, daemon, chip):
    daemon.start(CONFIG)
    watch = Watch(world, "--waybar")
    module = watch.next(text="50%", percentage=50, alt="discharging")
    assert f"BAT0 ({AWKWARD}): 50" in markup.fromstring(f"<m>{module['tooltip']}</m>").text

    set_charge(world, daemon, 15)
    watch.next(text="15%", **{"class": ["discharging", "low", "alarm"]})
    chip.present = False
    daemon.wait_for_status("silent", within="1h")
    assert "percentage" not in watch.next(text="?", alt="unknown")
    daemon.stop()
    watch.next(text="?", tooltip="gaugerd is not running")
    assert all(one != other for one, other in zip(watch.objects, watch.objects[1:]))


def test_it_ends_with_the_bus(world, bus, daemon, chip):
    """This is its only orderly end, so the sanitizers look for its leaks here."""
    daemon.start(CONFIG)
    watch = Watch(world, "--waybar", "--exec", "true")
    set_charge(world, daemon, 15)
    watch.next(text="15%")
    daemon.stop()
    watch.next(text="?")
    bus.stop()
    result = watch.process.wait()
    assert result.returncode == 69 and "system bus" in result.stderr
