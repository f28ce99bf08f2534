"""Unmodified i2c-tools and libgpiod tools inside the simulator, and the adapters that they see."""

import re
import subprocess

import pytest

from harness import INTERRUPT, MAINS
from harness.probe import probe

GPIOD_V2 = " v2" in subprocess.run(["gpioget", "--version"], capture_output=True, text=True).stdout


def on_line(tool, offset, *options):
    return [tool, *options, *(["--chip"] if GPIOD_V2 else []), "gpiochip0", offset]


def gpioget(world, offset, *options):
    return int(world.output(*on_line("gpioget", offset, *options, *["--numeric"] * GPIOD_V2)))


def gpioinfo(world):
    """(offset, name, user) of each line, with None for no name and for no user."""
    name = r'(?:unnamed|"(.*?)")'
    user = r'input(?: consumer="?([^"]+)"?)?$' if GPIOD_V2 else r'(?:unused|"(.*?)") +input '
    rows = [re.match(rf"\s*line +(\d+):\s+{name}\s+{user}", line)
            for line in world.output("gpioinfo").splitlines()[1:]]
    return [(int(row[1]), row[2], row[3]) for row in rows]


def gpiomon(world, offset, count, *options):
    monitor = world.spawn(*on_line("gpiomon", offset, f"--num-events={count}", *options))
    world.wait_for(lambda: world[f"gpiochip0:{offset}"].requested, within=0)
    return monitor


def edges(monitor):
    return re.findall("rising|falling", monitor.wait().stdout.lower())


def test_i2ctransfer_reads_the_datasheets_example(world):
    world.add("lc709203f").pin(0x09, 3778)
    assert world.output("i2ctransfer", "-y", 1, "w1@0x0b", 0x09, "r3") == "0xc2 0x0e 0x86"


@pytest.mark.parametrize("kind", ["i2c", "smbus"])
def test_smbus_words_carry_the_application_notes_crcs(world, kind):
    world.i2c.kind = kind
    chip = world.add("lc709204f")
    chip.charge = 98
    assert world.output("i2cget", "-y", 1, 0x0B, 0x0D, "wp") == "0x0062"
    world.output("i2cset", "-y", 1, 0x0B, 0x15, 1, "wp")
    assert [(each.written.hex(), each.read) for each in chip.log] == [
        ("0d", b"\x62\x00\xec"), ("15010064", None)]


def test_a_bad_pec_fails_the_read(world):
    world.add("lc709204f").fault("bad-crc")
    assert world.run("i2cget", "-y", 1, 0x0B, 0x09, "wp").stderr == "Error: Read failed\n"


def test_byte_and_block_calls(world):
    chip = world.add("registers")
    for offset, value in enumerate(b"abc"):
        chip.poke(0x10 + offset, value)
    assert world.output("i2cget", "-y", 1, 0x38, 0x11, "b") == "0x62"
    assert world.output("i2cget", "-y", 1, 0x38) == "0x63"
    assert world.output("i2cget", "-y", 1, 0x38, 0x10, "i", 3) == "0x61 0x62 0x63"
    world.clear()
    for mode in "is":
        world.output("i2cset", "-y", 1, 0x38, 0x20, 7, 8, mode)
    assert [each.written.hex() for each in chip.log] == ["200708", "20020708"]
    assert len(world.take_forbidden()) == 2


def test_i2cdetect_finds_chips_and_a_bound_driver(world):
    world.add("lc709204f")
    world.add("multiplexer")
    world.i2c.bound = 0x38
    cells = re.findall(r" (?!--)(\S\S)(?= )", world.output("i2cdetect", "-y", 1).split("\n", 1)[1])
    assert cells == ["0b", "UU", "70"]


def test_force_overrides_a_bound_driver(world):
    world.add("multiplexer", mask=4)
    world.i2c.bound = 0x70
    assert "busy" in world.run("i2cget", "-y", 1, 0x70).stderr
    assert world.output("i2cget", "-f", "-y", 1, 0x70) == "0x04"


def test_a_bus_is_found_by_name_after_it_is_renumbered(world):
    bus = world.add("bus", "i2c-3", name="bcm2835 (i2c@7e804000)")
    world.add("multiplexer", bus=bus, mask=1)
    bus.number = 12
    assert re.findall(r"^i2c-\d+", world.output("i2cdetect", "-l"), re.M) == ["i2c-1", "i2c-12"]
    assert world.output("i2cget", "-y", "bcm2835 (i2c@7e804000)", 0x70) == "0x01"


@pytest.mark.parametrize("settings, messages, complaint", [
    ({"present": False}, ["r1@0x70"], "No such file"),
    ({"denied": True}, ["r1@0x70"], "Permission denied"),
    ({}, ["r1@0x71"], "Remote I/O error"),
    ({"nack": "ENXIO"}, ["r1@0x71"], "No such device or address"),
    ({}, ["r1@0x70", "r1"], "not supported"),
    ({}, ["w1@0x70", 0, "r1", "r1"], "not supported"),
    ({"kind": "smbus"}, ["r1@0x70"], "does not have I2C transfers"),
])
def test_what_an_adapter_refuses(world, settings, messages, complaint):
    world.add("multiplexer")
    world.i2c.set(**settings)
    assert complaint in world.run("i2ctransfer", "-y", 1, *messages).stderr


def test_an_smbus_adapter_without_blocks_or_pec(world):
    chip = world.add("smart-battery")
    world.i2c.set(kind="smbus", i2c_block=False, pec=False)
    functions = world.output("i2cdetect", "-F", 1)
    assert re.search(r"SMBus PEC +no", functions) and re.search(r"I2C Block Read +no", functions)
    assert world.output("i2cget", "-y", 1, 0x0B, 0x1A, "wp") == "0x0031"
    assert chip.log[-1].read == b"\x31\x00"


def test_read_and_write_and_a_bus_that_vanishes(world):
    chip = world.add("multiplexer")
    process = probe(world, "read_write")
    world.wait_for(lambda: process.stdout, within=0)
    assert chip.mask == 5
    world.i2c.present = False
    world.i2c.present = True
    assert process.wait().stdout.split() == ["05", "ENODEV", "05"]


def test_a_lock_on_an_address_holds_between_processes(world):
    holder = probe(world, "lock", 0x0B)
    world.wait_for(lambda: holder.stdout, within=0)
    others = [probe(world, "lock", address) for address in (0x0B, 0x38)]
    world.wait_for(lambda: all(other.stdout for other in others), within=0)
    assert [each.stdout for each in (holder, *others)] == ["locked\n", "EAGAIN\n", "locked\n"]


def test_gpioinfo_shows_names_and_users(world):
    world.gpiochip.set(label="pinctrl-rp1", lines=28, number=4)
    world["gpiochip0:3"].busy = True
    assert world.output("gpiodetect") == "gpiochip4 [pinctrl-rp1] (28 lines)"
    lines = gpioinfo(world)
    assert [offset for offset, _, _ in lines] == list(range(28))
    assert (lines[3], lines[17]) == ((3, None, "other"), (17, "GAUGE_ALERT", None))


def test_gpiomon_sees_a_shared_alarm_line(world):
    world.add("lc709203f")
    other = world.add("cell", "cell1")
    world.add("lc709203f", bus=world.add("bus", "i2c-2"), cell=other, interrupt=INTERRUPT)
    monitor = gpiomon(world, 17, 2)
    world.cell.charge = other.charge = 5
    world.cell.charge = 50
    assert world[INTERRUPT].level == "low"
    other.charge = 50
    assert edges(monitor) == ["falling", "rising"]


def test_edges_are_logical(world):
    monitor = gpiomon(world, 27, 1, "--active-low")
    world.cell.charger = True
    assert edges(monitor) == ["falling"]


def test_a_chattering_line_and_a_stuck_one(world):
    world[INTERRUPT].set(chatter="1ms")
    monitor = gpiomon(world, 17, 4)
    world.advance("4ms")
    assert edges(monitor) == ["rising", "falling"] * 2
    world[INTERRUPT].set(chatter=0, force="low")
    assert gpioget(world, 17) == 0


def test_an_open_drain_mains_line_needs_a_bias(world):
    world[MAINS].set(active="low", pull=None)
    assert (gpioget(world, 27), gpioget(world, 27, "--bias=pull-up")) == (0, 1)
    world.cell.charger = True
    assert gpioget(world, 27, "--bias=pull-up") == 0


def test_a_line_has_one_holder_at_a_time(world):
    monitor = gpiomon(world, 17, 1)
    assert "busy" in world.run(*on_line("gpioget", 17)).stderr
    monitor.stop()
    assert gpioget(world, 17) == 1


def test_a_line_with_no_interrupt_can_still_be_read(world):
    world[INTERRUPT].irq = False
    assert "No such device" in world.run(*on_line("gpiomon", 17)).stderr
    assert gpioget(world, 17) == 1


@pytest.mark.parametrize("version, no_interrupt", [("v1", "ENODEV"), ("v2", "ENXIO")])
def test_both_kernel_interfaces(world, version, no_interrupt):
    """Whichever libgpiod is installed, it uses only one of them."""
    world["gpiochip0:5"].irq = False
    process = probe(world, "gpio", version)
    world.wait_for(lambda: process.stdout.count("\n") == 2, within=0)
    for plugged in (True, False, True):
        world.cell.charger = plugged
    world.wait_for(world.unblock, within=0)
    world.wait_for(lambda: "edges" in process.stdout, within=0)
    world.gpiochip.present = False
    assert process.wait().stdout.splitlines() == [
        no_interrupt, "value 0", "value 1", "edges 1 2 1", "ENODEV"]
