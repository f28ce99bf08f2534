"""Unmodified i2c-tools and libgpiod's tools inside the simulator."""

import re
import subprocess

import pytest

from harness import INTERRUPT, MAINS, SIMULATOR


def test_the_short_way(world):
    result = subprocess.run([SIMULATOR, "--chip", "lc709204f", "--", "i2cget", "-y", "1", "0x0b",
                             "0x09", "wp"], capture_output=True, text=True)
    assert (result.returncode, int(result.stdout, 0), result.stderr) == (0, 4000, "")
