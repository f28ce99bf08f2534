"""Runs the real binaries against a simulated world, on a private bus.

conftest.py turns these classes into the fixtures `world`, `bus`, `daemon` and `logind`:

    def test_discharge(world, daemon):
        world.cell.set(charge=50, load="1A")
        chip = world.add("lc709204f")
        daemon.start(battery("lc709204f"))
        world.wait_for(lambda: daemon.battery.Percentage < 40, within="15min")
        assert daemon.battery.State == State.DISCHARGING
        assert chip.resets == 0

Virtual time stands still unless the test moves it. Times are seconds, or text such as "5min".
"""

from .bus import Bus, DBusError
from .daemon import INTERRUPT, MAINS, Daemon, State, WarningLevel, battery, mains, section
from .logind import Logind
from .programs import BUILD, GAUGERCTL, GAUGERD, SIMULATOR, SOURCE
from .world import ControlError, World, seconds

__all__ = [
    "BUILD", "Bus", "ControlError", "DBusError", "Daemon", "GAUGERCTL", "GAUGERD", "INTERRUPT",
    "Logind", "MAINS", "SIMULATOR", "SOURCE", "State", "WarningLevel", "World", "battery", "mains",
    "seconds", "section",
]
