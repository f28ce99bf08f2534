"""The simulated host: its boot ID, its brown-outs and its reboots."""

import sys

import pytest

from harness import ControlError, World

BOOT_ID_FILE = "/proc/sys/kernel/random/boot_id"
SOME_ID = "01234567-89ab-4cde-8f01-23456789abcd"

ASK_LIBSYSTEMD = """
import ctypes, uuid
boot_id = ctypes.create_string_buffer(16)
assert ctypes.CDLL("libsystemd.so.0").sd_id128_get_boot(boot_id) == 0
print(uuid.UUID(bytes=boot_id.raw))
"""
# libsystemd 252 calls open(), and later releases openat(). Either may be the fortified form.
OPEN_WITH = """
import ctypes, os, sys
function, path = sys.argv[1:]
directory = [-100] if "openat" in function else []  # AT_FDCWD
print(os.read(ctypes.CDLL(None)[function](*directory, path.encode(), os.O_RDONLY), 99).decode())
"""


@pytest.fixture
def other_world(tmp_path):
    world = World(tmp_path / "other")
    yield world
    world.close()


def test_every_world_starts_with_the_same_boot_id(world, other_world):
    assert world.output("cat", BOOT_ID_FILE) == world.boot_id == other_world.boot_id


def test_libsystemd_gets_the_boot_id_that_is_set(world):
    world.boot_id = SOME_ID.upper()
    assert world.output(sys.executable, "-c", ASK_LIBSYSTEMD) == SOME_ID


@pytest.mark.parametrize("function", ["open64", "__open64_2", "openat64", "__openat64_2"])
def test_each_way_to_open_the_boot_id_finds_it(world, function):
    assert world.output(sys.executable, "-c", OPEN_WITH, function, BOOT_ID_FILE) == world.boot_id


@pytest.mark.parametrize("text", ["", SOME_ID[:-1], SOME_ID.replace("-", "0"),
                                  SOME_ID.replace("a", "g"),
                                  "00000000-0000-0000-0000-000000000000"])
def test_a_boot_id_that_libsystemd_would_reject_is_refused(world, text):
    before = world.boot_id
    with pytest.raises(ControlError, match="UUID"):
        world.boot_id = text
    assert world.boot_id == before
