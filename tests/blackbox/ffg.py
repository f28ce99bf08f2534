"""What the tests of the FFG1040 and the FFG3105 share."""

import re
import struct
import zlib

import pytest

from harness import INTERRUPT, battery
from harness.chips import PROFILES

both_layouts = pytest.mark.parametrize("layout", ["big", "little"])

MODE, INTERRUPTS, MASKS, CLEARS, PART_ID = 0x00, 0x0A, 0x0B, 0x0C, 0x0F
INPUTS, FED_TEMPERATURE, VOLTAGE, USOC, CAPACITY, CYCLES = 0x5D, 0x5E, 0x61, 0x68, 0x6A, 0x6B
SAVED = range(0x65, 0x72)

CONTROL, MONITOR_STATUS, SPARE, USER = 0x01, 0x02, 0x0A, range(0x10, 0x1C)
ID_A, ID_B, LOT = 0x1122334455667788, 0x00000000FFFF00B2, 0x0A0B0C0D0E0F1011


def profile(layout):
    return PROFILES / f"invented-{layout}.conf"


def edited_profile(folder, layout, *without, add=""):
    """A copy that lacks these keys and [sections]."""
    text = profile(layout).read_text()
    for name in without:
        pattern = rf"^{re.escape(name)}\n[^[\n].*?(?=^\[|\Z)" if name[0] == "[" else \
            rf"^{name} =[^\n]*\n"
        text, count = re.subn(pattern, "", text, count=1, flags=re.M | re.S)
        assert count, name
    path = folder / "edited.profile"
    path.write_text(text + add)
    return path


def ffg1040(layout=None, **keys):
    """A battery section, with the layout's profile if one is given."""
    return battery("ffg1040", **{"vendor_profile": layout and profile(layout), **keys})


def user_words(monitor):
    return [monitor.peek(register) for register in USER]


def copy_is_valid(monitor):
    """By the rule in gaugerd-chips(7)."""
    message = struct.pack(">Q12H", monitor.id0, *user_words(monitor))
    return monitor.peek(SPARE) == zlib.crc32(message) & 0xFFFF


def learned(daemon):
    """Health and cycles, as they are published. UPower has -1 for no cycles."""
    return round(daemon.battery.Capacity), max(daemon.battery.ChargeCycles, 0)


class Board:
    """An FFG1040 and two packs, of which the old one is in."""

    def __init__(self, world, daemon, layout="big", link="relay", **gauge_keys):
        self.world, self.daemon, self.layout, self.link = world, daemon, layout, link
        world.cell.set(health=80, cycles=400, charge=70)
        world.add("pack", "young", health=96, cycles=25, charge=45)
        self.gauge = world.add("ffg1040", layout=layout, **gauge_keys)
        place = {} if link == "direct" else {"behind": self.gauge}
        self.old = world.add("ffg3105", pack="cell0-pack", id0=ID_A, id1=LOT, **place)
        self.young = world.add("ffg3105", pack="young", id0=ID_B, id1=LOT, **place)

    def start(self, **keys):
        self.daemon.start(ffg1040(self.layout, pack_monitor=self.link,
                                  **{"interrupt": INTERRUPT, "removable": "yes", **keys}))
        return self

    def learn(self):
        self.gauge.event = "learn"
        self.world.advance("30s")
        self.daemon.gauge.call("Save")
        self.world.wait_for(lambda: self.daemon.battery.ChargeCycles == self.world.cell.cycles,
                            within="5min")

    def swap(self, pack):
        self.world.cell.pack = pack
        serial = f"{ID_B if pack == 'young' else ID_A:016X}"
        self.world.wait_for(lambda: self.daemon.battery.Serial == serial, within="15min")

    def teach_both(self):
        self.learn()
        self.swap("young")
        assert learned(self.daemon) == (100, 0)
        self.learn()
