"""Debian's unmodified Xfce panel and GNOME Power Statistics, looking at gaugerd."""

import re
import time

import pytest

from harness import BUILD, State, battery, mains, seconds
from session import Session

SCREENSHOTS = BUILD / "screenshots"

# The story that every scene tells a part of: 2 Ah from 95 % at 600 mA, then a 1 A charger.
DISCHARGE, LOAD = "2h", 0.6
CHARGE = {"discharging": "0s", "charging": "30min", "full": "3h"}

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
POWER_MANAGER = """<channel name="xfce4-power-manager" version="1.0">
  <property name="xfce4-power-manager" type="empty">
    <property name="show-panel-label" type="int" value="3"/>
  </property>
</channel>
"""
STATISTICS = """[org/gnome/power-manager]
info-last-device='/org/freedesktop/UPower/devices/battery_BAT0'
info-page-number={page}
info-history-type='charge'
info-history-graph-smooth=false
"""


@pytest.fixture(params=CHARGE)
def scene(request, world, daemon, logind):
    """Plays the story up to the scene, so that it ends now: the applets keep the real time."""
    world.date = int(time.time() - seconds(DISCHARGE) - seconds(CHARGE[request.param]))
    world.cell.set(charge=95)
    world.add("lc709204f")
    daemon.start(battery("lc709204f", vendor="Simulated", model="2 Ah cell") + mains())
    world.cell.set(load=LOAD)
    world.advance(DISCHARGE)
    if request.param != "discharging":
        world.cell.set(load=0, charger=True)
        world.advance(CHARGE[request.param])
    return request.param


@pytest.fixture
def session(bus, tmp_path):
    session = Session(tmp_path / "home")
    yield session
    session.close()


def shown(world, session, pattern):
    return world.wait_for(lambda: re.search(pattern, session.text()), within=0, grace=20)


def test_xfce(world, daemon, scene, session):
    channels = ".config/xfce4/xfconf/xfce-perchannel-xml"
    session.write(f"{channels}/xfce4-panel.xml", PANEL)
    session.write(f"{channels}/xfce4-power-manager.xml", POWER_MANAGER)
    session.start("xfce4-power-manager", "--no-daemon")
    session.start("xfce4-panel", "--disable-wm-check")
    time.sleep(6)
    session.run("xdotool", "mousemove", 30, 24, "click", 1)
    time.sleep(3)
    session.screenshot(SCREENSHOTS / f"xfce-{scene}.png")
    print(session.text(), session.log, daemon.battery.all())


@pytest.mark.parametrize("page", [0, 1, 2])
def test_gnome(world, daemon, scene, session, page):
    session.write(".config/glib-2.0/settings/keyfile", STATISTICS.format(page=page))
    session.start("gnome-power-statistics")
    time.sleep(4)
    print(session.screenshot(SCREENSHOTS / f"gnome-{page}-{scene}.png").most_common(12))
    print(session.text(), session.log)
