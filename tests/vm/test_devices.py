"""The daemon in its sandbox, on the kernel's own i2c-dev and GPIO character device."""

import pytest

from board import BRIDGE, battery, mains
from guest import eventually
from harness import State, WarningLevel
from harness.chips import PROFILES

MOUSE = 5
PROFILE = "/etc/vendor.profile"

# The simulated chip's model and settings, and the keys of its section.
GAUGES = {
    "lc709203f": ("lc709203f", {}, {}),
    "lc709203f-xe": ("lc709203f", {"package": "xe"}, {}),
    "lc709204f": ("lc709204f", {}, {}),
    "gg25l": ("gg25l", {"sense_resistor": "10mOhm"}, {"sense_resistor": "10 mOhm"}),
    "ffg1040-running": ("ffg1040", {"firmware": True}, {}),
    "ffg1040-cold": ("ffg1040", {"layout": "big"}, {"vendor_profile": PROFILE}),
}


@pytest.fixture
def profile(guest, board):
    guest.write(PROFILE, (PROFILES / "invented-big.conf").read_text())


def assert_sandboxed(guest):
    pid = guest.unit("MainPID")
    status = dict(line.split(":\t", 1) for line in guest.run(f"cat /proc/{pid}/status").split("\n"))
    assert (status["Name"], int(status["CapBnd"], 16), status["NoNewPrivs"], status["Seccomp"]) == (
        "gaugerd", 0, "1", "2")
    descriptors = guest.run(f"ls -l /proc/{pid}/fd")
    assert "/dev/i2c-" in descriptors and "gpio-" in descriptors


@pytest.mark.parametrize("gauge", GAUGES)
def test_a_reading(guest, world, board, profile, gauge):
    model, settings, keys = GAUGES[gauge]
    world.cell.set(charge=63)
    chip = board.add(model, **settings)
    board.start(battery(model, **keys))
    assert_sandboxed(guest)

    reading = board.device()
    assert reading["Percentage"] == pytest.approx(chip.charge, abs=1.5)
    assert reading["Percentage"] == pytest.approx(63, abs=8)
    assert reading["Voltage"] == pytest.approx(world.cell.voltage, abs=0.01)
    assert board.log("-q -p warning") == ""


@pytest.mark.parametrize("way", ["direct", "relay"])
def test_a_reading_from_the_ffg3105(guest, world, board, profile, way):
    world.cell.set(temperature=31)
    gauge = board.add("ffg1040", layout="big")
    world.add("ffg3105", id0=0x1122334455667788, **({"behind": gauge} if way == "relay" else {}))
    board.start(battery("ffg1040", vendor_profile=PROFILE, pack_monitor=way, temperature="pack"))
    assert_sandboxed(guest)
    reading = eventually(board.device, lambda reading: reading["Temperature"])
    assert reading["Temperature"] == pytest.approx(31, abs=1)
    assert "1122334455667788" in reading["Serial"]


def test_an_interrupt_comes_long_before_the_next_poll(world, board):
    board.add("lc709204f")
    board.start(battery("lc709204f", poll_interval="1 h"))
    before = board.gauge()
    assert before["Alarms"] == []

    world.cell.set(charge=15)
    eventually(lambda: board.device()["WarningLevel"] == WarningLevel.LOW)
    after = board.gauge()
    assert "charge-low" in after["Alarms"]
    assert after["Counters"]["interrupts"] > before["Counters"]["interrupts"]


def test_a_mains_line_gives_both_edges(world, board):
    world.cell.set(load="500mA")
    board.add("lc709204f")
    board.start(battery("lc709204f", poll_interval="1 h") + mains())
    for online, state in ((True, State.CHARGING), (False, State.DISCHARGING)):
        world.cell.set(charger=online)
        eventually(lambda: board.device("line_power_AC")["Online"] == online)
        eventually(lambda: board.device()["State"] == state)
        assert board.upower()["OnBattery"] != online


def test_a_chip_that_appears_after_the_start(guest, board):
    chip = board.add("lc709204f", present=False)
    board.start(battery("lc709204f"), until="absent")
    assert board.answering() == "gaugerd" and board.device() == {}
    daemon = guest.unit("MainPID")

    chip.present = True
    board.wait_for_status("running")
    assert board.device()["Percentage"] == pytest.approx(80, abs=1)
    assert guest.unit("MainPID") == daemon


def test_a_bus_and_lines_that_appear_late_and_vanish(guest, world, board):
    """The kernel does not finish removing an adapter until the daemon has closed its node."""
    board.add("lc709204f")
    guest.run("systemctl stop gauge-bridge; rmmod i2c_dev || true")
    board.start(battery("lc709204f", poll_interval="2 s") + mains(), until="absent")
    daemon = guest.unit("MainPID")

    for online in (True, False):
        guest.run("systemctl start gauge-bridge")
        board.wait_for_status("running")
        world.cell.set(charger=online)
        eventually(lambda: board.device("line_power_AC").get("Online") == online)
        eventually(lambda: guest.run("gpioinfo | grep -c gaugerd || true") == "2")

        guest.run("systemctl stop gauge-bridge")
        assert guest.unit("Result", "gauge-bridge") == "success"
        board.wait_for_status("absent")
    assert guest.unit("MainPID") == daemon


def test_a_second_daemon_is_refused_the_chip(guest, board):
    chip = board.add("lc709204f")
    board.start(battery("lc709204f", interrupt=None, poll_interval="1 h"))
    second = ("mkdir -p /tmp/second; dbus-run-session sh -c 'DBUS_SYSTEM_BUS_ADDRESS="
              "$DBUS_SESSION_BUS_ADDRESS timeout 5 gaugerd --state-dir /tmp/second'")
    transfers = chip.transfers
    assert "another gaugerd or gaugerctl holds the chip" in guest.attempt(second)[1]
    assert chip.transfers == transfers

    guest.run("systemctl stop gaugerd")
    transfers = chip.transfers
    assert "holds the chip" not in guest.attempt(second)[1]
    assert chip.transfers > transfers


def test_a_kernel_driver_at_the_address_is_respected(guest, board):
    chip = board.add("lc709204f")
    adapter = guest.run(f"dirname $(grep -lx {BRIDGE} /sys/bus/i2c/devices/i2c-*/name)")
    guest.run(f"echo dummy 0x0b >{adapter}/new_device")
    try:
        board.start(battery("lc709204f"), until=None)
        eventually(lambda: "a kernel driver is bound" in board.gauge()["StatusDetail"])
        assert chip.transfers == 0
    finally:
        guest.run(f"echo 0x0b >{adapter}/delete_device")
    board.wait_for_status("running")


def test_the_kernels_own_supplies_come_and_go(guest, board):
    board.add("lc709204f")
    board.start(battery("lc709204f", poll_interval="1 h"))
    assert board.upower()["OnBattery"]

    guest.run("insmod /root/test-supplies.ko")
    try:
        mouse = eventually(lambda: board.device("battery_test_mouse"),
                           lambda device: device.get("Type") == MOUSE)
        assert (mouse["Model"], mouse["Percentage"]) == ("Test mouse", 42)
        assert board.device("DisplayDevice")["Percentage"] == pytest.approx(80, abs=1)

        guest.run("echo 1 >/sys/module/test_supplies/parameters/online")
        eventually(lambda: not board.upower()["OnBattery"])
    finally:
        guest.run("rmmod test_supplies")
    eventually(lambda: board.device("line_power_test_charger") == {})
    eventually(lambda: board.device("battery_test_mouse") == {})
    eventually(lambda: board.upower()["OnBattery"])


def test_probe_finds_the_chip(guest, board):
    board.add("lc709204f")
    assert "chip = lc709204f" in guest.run(f"modprobe i2c-dev; gaugerctl probe {BRIDGE}")
