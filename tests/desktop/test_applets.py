"""Debian's unmodified Xfce panel and GNOME Power Statistics, looking at gaugerd."""

import collections
import re
import time

import pytest

from harness import BUILD, battery, mains, seconds
from session import Session

SCREENSHOTS = BUILD / "screenshots"
PATIENCE = 120

Scene = collections.namedtuple("Scene", "name cell duration percent minutes_left icon state")

# One story for both applets: a 2 Ah cell that starts at 95 %, a load, and then a 1 A charger.
# The minutes are the simulated cell's true ones.
STORY = [
    Scene("discharging", dict(charger=False, load="600mA"), "2h", 35, 70,
          "battery-level-30-symbolic", "Discharging"),
    Scene("charging", dict(charger=True, load=0), "30min", 60, 65,
          "battery-level-50-charging-symbolic", "Charging"),
    Scene("full", {}, "3h", 100, 0, "battery-level-100-charged-symbolic", "Charged"),
]

PANEL = """<channel name="xfce4-panel" version="1.0">
  <property name="configver" type="int" value="2"/>
  <property name="panels" type="array">
    <value type="int" value="1"/>
    <property name="panel-1" type="empty">
      <property name="position" type="string" value="p=6;x=0;y=0"/>
      <property name="size" type="uint" value="48"/>
      <property name="icon-size" type="uint" value="32"/>
      <property name="plugin-ids" type="array"><value type="int" value="1"/></property>
    </property>
  </property>
  <property name="plugins" type="empty">
    <property name="plugin-1" type="string" value="power-manager-plugin"/>
  </property>
</channel>
"""
# Xvfb has no DPMS, and xfce4-power-manager 4.18 then aborts when it goes on battery, under upowerd
# too. It survives if it starts on mains and in presentation mode, which leaves DPMS alone.
POWER_MANAGER = """<channel name="xfce4-power-manager" version="1.0">
  <property name="xfce4-power-manager" type="empty">
    <property name="show-panel-label" type="int" value="3"/>
    <property name="presentation-mode" type="bool" value="true"/>
  </property>
</channel>
"""
STATISTICS = """[org/gnome/power-manager]
info-history-type='charge'
info-history-graph-smooth=false
info-history-graph-points=false
"""
DETAILS = r"^State\n(.*)\n(?:.*\n)*Time to full\n(.*)\nTime to empty\n(.*)\nPercentage\n(.*)%"
BLUE, RED, WHITE = (0, 0, 255), (255, 0, 0), (255, 255, 255)
DEVICE_LIST_WIDTH = 170


@pytest.fixture
def session(bus, logind, tmp_path):
    session = Session(tmp_path / "home")
    yield session
    session.close()


def begin(world, daemon):
    world.cell.set(charge=95)
    world.add("lc709204f")
    world.cell.set(charger=True)
    daemon.start(battery("lc709204f", vendor="Simulated", model="2 Ah cell") + mains())


def play(world, scene):
    world.cell.set(**scene.cell)
    world.advance(scene.duration)


def about(minutes):
    return pytest.approx(minutes, rel=0.25)


def soon(world, condition):
    return world.wait_for(condition, within=0, grace=PATIENCE)


def shown(world, session, pattern):
    return soon(world, lambda: re.search(pattern, session.text(), re.M))


def last_icon(trace):
    return re.findall(r"battery-level[\w-]+", trace.read_text())[-1]


def test_xfce_follows_the_story(world, daemon, session):
    begin(world, daemon)
    channels = ".config/xfce4/xfconf/xfce-perchannel-xml"
    session.write(f"{channels}/xfce4-panel.xml", PANEL)
    session.write(f"{channels}/xfce4-power-manager.xml", POWER_MANAGER)
    manager = session.start("xfce4-power-manager", "--no-daemon")
    opened = session.home / "opened"  # nothing else tells which icon a panel has drawn
    session.start("strace", "-f", "--seccomp-bpf", "-z", "-e", "openat", "-o", opened,
                  "xfce4-panel", "--disable-wm-check")
    shown(world, session, r"^9\d%")
    soon(world, lambda: "true" in session.run(
        "dbus-send", "--print-reply", "--dest=org.freedesktop.DBus", "/",
        "org.freedesktop.DBus.NameHasOwner", "string:org.freedesktop.PowerManagement"))

    for scene in STORY:
        play(world, scene)
        soon(world, lambda: last_icon(opened) == scene.icon)
        assert daemon.display.Percentage == pytest.approx(scene.percent, abs=1)
        if scene.name == "full":  # Xfce may drop the label then
            soon(world, lambda: re.findall(r"\d+%.*", session.text()) in ([], ["100% - 0:00"]))
        else:
            label = shown(world, session, rf"^{int(daemon.display.Percentage)}% - (\d+):(\d+)$")
            assert 60 * int(label[1]) + int(label[2]) == about(scene.minutes_left)

        session.click("toggle button")
        picture = SCREENSHOTS / f"xfce-{scene.name}.png"
        soon(world, lambda: len(session.screenshot(picture).pixels(WHITE)) > 15000)  # the menu
        session.click("toggle button")
        assert manager.poll() is None


def minutes_in(text):
    number, unit = text.split()
    return float(number) * {"second": 1 / 60, "minute": 1, "hour": 60}[unit.rstrip("s")]


def curve(screenshot, colour):
    """The leftmost and the rightmost pixel of a line in the graph, if there is one."""
    pixels = [pixel for pixel in screenshot.pixels(colour) if pixel[0] > DEVICE_LIST_WIDTH]
    return pixels and (min(pixels), max(pixels))


@pytest.mark.parametrize("scene", STORY, ids=lambda scene: scene.name)
def test_gnome_power_statistics(world, daemon, session, scene):
    """It plots against the real time, so the story is set to reach this scene just now."""
    story = STORY[:STORY.index(scene) + 1]
    world.date = int(time.time() - sum(seconds(each.duration) for each in story))
    begin(world, daemon)
    for each in story:
        play(world, each)

    session.write(".config/glib-2.0/settings/keyfile", STATISTICS)
    session.start("gnome-power-statistics", "--device", daemon.battery.path)
    state, to_full, to_empty, percent = shown(world, session, DETAILS).groups()
    session.screenshot(SCREENSHOTS / f"gnome-details-{scene.name}.png")
    assert (state, float(percent)) == (scene.state, pytest.approx(scene.percent, abs=1))
    assert minutes_in(to_full if state == "Charging" else to_empty) == about(scene.minutes_left)

    session.click("History")
    picture = SCREENSHOTS / f"gnome-history-{scene.name}.png"
    (start_x, start_y), (turn_x, turn_y) = soon(
        world, lambda: curve(session.screenshot(picture), BLUE))
    assert turn_x > start_x + 50 and turn_y > start_y + 100

    # The discharge, from 95 % to 35 %, gives the scale for the charge that follows it.
    charge = curve(session.screenshot(picture), RED)
    if scene.name == "discharging":
        assert not charge
    else:
        assert charge[0] == pytest.approx((turn_x, turn_y), abs=6)
        assert 35 + 60 * (turn_y - charge[1][1]) / (turn_y - start_y) == pytest.approx(
            scene.percent, abs=4)
