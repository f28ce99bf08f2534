"""What the GG25L's tests share. Register numbers are the datasheet's."""

import pytest
from pytest import approx

from harness import battery
from harness.chips import KEYS

MODE, CTRL, SOC, COUNTER, CURRENT, VOLTAGE, OCV, CC_CNF, VM_CNF = 0, 1, 2, 4, 6, 8, 13, 15, 17
ALARM_SOC, ALARM_VOLTAGE, CURRENT_THRES, ID, RAM, OCVTAB = 19, 20, 21, 24, 32, 48
MIXED_MODE, VOLTAGE_MODE, GG_RUN = 0x18, 0x19, 0x10

TABLE = "3230 3471 3561 3608 3645 3679 3713 3733 3758 3793 3835 3877 3914 3984 4070 4199"
VOLTAGE_ONLY = {"sense_resistor": None}
both_modes = pytest.mark.parametrize("keys", [{}, VOLTAGE_ONLY], ids=["mixed", "voltage"])


def gg25l(**keys):
    """A battery that matches the world's first cell and the model's resistor."""
    return battery("gg25l", **{**KEYS["gg25l"], **keys})


def pair(chip, register):
    return chip.peek(register) | chip.peek(register + 1) << 8


def block(chip, first):
    return bytes(chip.peek(first + i) for i in range(16))


def writes(chip):
    """Each write of data, as (register, bytes)."""
    return [(each.written[0], each.written[1:]) for each in chip.log
            if each.written and len(each.written) > 1]


def poll(world, daemon):
    """Has the daemon read the chip now, or as soon as it will."""
    daemon.battery.call("Refresh")
    world.advance("2.5s")


def start_with_a_bias(world, daemon, keys={}, **options):
    """The gauge has learned a charge 5 points under what its voltage says. Returns that too."""
    chip = world.add("gg25l", **options)
    daemon.start(gg25l(**keys))
    chip.charge -= 5
    poll(world, daemon)
    daemon.gauge.call("Save")
    return chip, chip.charge


def restarted_from(world, daemon):
    """Waits for the daemon to start a chip that has stopped, and gives its ChargeFrom."""
    polls = daemon.gauge.Counters["polls"]
    daemon.battery.call("Refresh")
    world.wait_for(lambda: daemon.gauge.Counters["polls"] > polls, step="1s")
    world.advance("1s")  # for a jump to be confirmed
    return daemon.gauge.Details["ChargeFrom"]


def near(percent):
    return approx(percent, abs=0.3)
