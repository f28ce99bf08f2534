"""What the tests of the FFG1040 and the FFG3105 share."""

import re
import struct
import zlib
from pathlib import Path

import pytest

from harness import battery

PROFILES = Path(__file__).parent / "profiles"
LAYOUTS = ("big", "little")
both_layouts = pytest.mark.parametrize("layout", LAYOUTS)

MODE, INTERRUPTS, MASKS, CLEARS, PART_ID = 0x00, 0x0A, 0x0B, 0x0C, 0x0F
INPUTS, FED_TEMPERATURE, VOLTAGE, USOC, CAPACITY, CYCLES = 0x5D, 0x5E, 0x61, 0x68, 0x6A, 0x6B
SAVED = range(0x65, 0x72)

CONTROL, SPARE, USER = 0x01, 0x0A, range(0x10, 0x1C)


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
