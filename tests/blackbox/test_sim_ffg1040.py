"""The FFG1040 model against its datasheet, and each layout against its vendor profile."""

import configparser
import re

import pytest
from pytest import approx

from harness import SOURCE
from harness.tools import Refused, Wire, assert_forbidden

INTERRUPTS, MASKS, CLEARS, HOST_TEMPERATURE = 0x0A, 0x0B, 0x0C, 0x5E
CURRENT, VOLTAGE, TEMPERATURE, RSOC, USOC, CAPACITY, CYCLES = (0x60, 0x61, 0x62, 0x67, 0x68, 0x6A,
                                                               0x6B)
SAVED = range(0x65, 0x72)
(OVER_TEMPERATURE, PACK_ERROR, UNDER_VOLTAGE, HIGH_SOC, UNDER_TEMPERATURE, HEARTBEAT, LIMIT_CHECK,
 ZERO_SOC, LOW_SOC, LOW_SOC_CLEAR, ACTIVE, READY, WATCHDOG, RELAY, ALMOST_FULL,
 PACK_VOLTAGE) = (1 << bit for bit in range(16))


class Gauge(Wire):
    """Drives the chip by the names in its profile, such as "start.running"."""

    def __init__(self, world, layout):
        super().__init__(world, 0x38, layout)
        self.profile = configparser.ConfigParser()
        self.profile.read(SOURCE / f"tests/blackbox/profiles/invented-{layout}.conf", "utf-8")

    def add(self, **options):
        self.chip = self.world.add("ffg1040", **{"layout": self.order, "heartbeat": 0, **options})
        return self.chip

    def transfer(self, written=b"", length=0):
        """A start takes many transfers, and a process for each is slow under the sanitizers."""
        try:
            return self.world.transfer(self.address, bytes(written) or None, length or None)
        except OSError as error:
            raise Refused(error) from error

    def has(self, name):
        return self.profile.has_option(*name.split("."))

    def bits(self, name, number=0):
        """The register, mask and value of a pattern, or of a place with this number in it."""
        mask = value = 0
        for part in self.profile.get(*name.split(".")).split(", "):
            register, high, low, given = re.fullmatch(r"(\w+)(?:\[(\d+):?(\d+)?])?(?: = (\w+))?",
                                                      part).groups()
            high, low = int(high or 15), int(low or high or 0)
            mask |= (2 << high) - (1 << low)
            value |= (int(given, 0) if given else number) << low
        return int(register, 0), mask, value

    def holds(self, name):
        register, mask, value = self.bits(name)
        return self.chip.peek(register) & mask == value

    def field(self, name):
        register, mask, _ = self.bits(name)
        return (self.chip.peek(register) & mask) // (mask & -mask)

    def ask(self, *names):
        for register, mask, value in map(self.bits, names):
            self[register] = self.chip.peek(register) & ~mask | value

    def take_interrupts(self):
        pending = self.chip.peek(INTERRUPTS)
        self[CLEARS] = pending
        return pending

    def wake(self):
        with pytest.raises(Refused):
            self.transfer(length=2)
        self.world.advance("50ms")

    def configure(self, words=()):
        self.wake()
        for first, values in self.profile["words"].items():
            for register, value in enumerate(values.split(), int(first, 0)):
                self.chip.poke(register, value)
        for register, value in {0x59: 90, 0x5A: 550, 0x73: 2000, 0x74: 100, **dict(words)}.items():
            self[register] = value

    def start(self):
        self.ask("start.start")
        self.world.advance("250ms")

    def relay(self, register, word=None, address=0x37):
        """Returns the word that was read, True after a write, or None after a failure."""
        parts = [("address", address), ("register", register), ("setup", 0)]
        parts += [("read", 0)] if word is None else [
            ("write", 0), ("write_first", word >> 8), ("write_second", word & 0xFF)]
        parts += [("go", 0)] if self.has("relay.go") else []
        words = {}
        for name, number in parts:
            target, _, value = self.bits(f"relay.{name}", number)
            words[target] = words.get(target, 0) | value
        self.take_interrupts()
        for target in sorted(words, reverse=True):
            self[target] = words[target]
        for _ in range(2):
            assert not self.holds("relay.done")
            self.read(self.bits("relay.done")[0], 2)
        assert self.holds("relay.done") and self.chip.peek(INTERRUPTS) & RELAY
        if not self.holds("relay.ok"):
            return None
        return word is not None or self.field("relay.read_first") << 8 | self.field(
            "relay.read_second")


@pytest.fixture(params=["big", "little"])
def gauge(world, request):
    return Gauge(world, request.param)


@pytest.fixture
def big(world):
    """For what the layout has no part in."""
    return Gauge(world, "big")


@pytest.mark.parametrize("layout, bursts, expected", [("big", "repeat", "0FA0 0FA0"),
                                                      ("little", "increment", "A00F FA00")])
def test_byte_order_and_bursts(world, layout, bursts, expected):
    world.add("ffg1040", firmware=True, layout=layout, bursts=bursts)
    assert Wire(world, 0x38, layout).read(VOLTAGE, 4) == bytes.fromhex(expected)


def test_only_a_bare_read_wakes_it(world, big):
    chip = big.add()
    with pytest.raises(Refused):
        big.read(INTERRUPTS, 2)
    assert chip.state == "shutdown"
    big.wake()
    assert big[INTERRUPTS] == READY


def test_the_pin_is_low_while_an_unmasked_interrupt_is_pending(world, big):
    chip = big.add(firmware=True)
    line = world["gpiochip0:17"]
    chip.set(raise_=WATCHDOG | HEARTBEAT)
    big[CLEARS] = WATCHDOG
    assert (big[INTERRUPTS], line.level) == (HEARTBEAT, "low")
    big[MASKS] = HEARTBEAT
    assert (big[INTERRUPTS], line.level) == (HEARTBEAT, "high")


def test_cold_start_and_power_modes(world, gauge):
    world.cell.set(charge=60, load="500mA")
    chip = gauge.add()
    gauge.configure()
    assert gauge.holds("start.part_id") and gauge.holds("config.temperature_die")
    gauge.ask("start.start")
    assert not gauge.holds("start.running")
    world.advance("250ms")
    assert gauge.holds("start.running") and gauge.take_interrupts() == READY | ACTIVE
    assert [gauge[r] for r in (CURRENT, VOLTAGE, USOC, CAPACITY)] == [0xFE0C, 3820, 60, 2000]

    gauge.ask("start.stop")
    world.advance("10min")
    assert not gauge.holds("start.running") and gauge[USOC] == 60
    gauge.ask("power.reset" if gauge.has("power.reset") else "power.shutdown")
    assert chip.state == "shutdown"
    gauge.wake()
    assert (gauge[0x73], gauge[USOC]) == (0, 0)


def test_it_needs_every_vendor_word(gauge):
    gauge.add()
    gauge.configure({0xF5: 0})
    gauge.start()
    assert gauge[INTERRUPTS] == READY | LIMIT_CHECK and gauge[0xF1] != 0
    assert gauge.holds("power.hibernating") and gauge.holds("status.limit_check")
    gauge.ask("power.active")
    assert gauge.chip.state == "idle"


def test_a_wrong_sense_word_gives_a_wrong_current(world, big):
    world.cell.load = "500mA"
    big.add(sense_resistor="10mOhm")
    big.configure()
    big.start()
    assert big[CURRENT] == 0x10000 - 1000


def test_a_cycle_raises_each_alarm_and_teaches_the_capacity(world, gauge):
    world.cell.set(health=80, charge=85)
    gauge.add()
    gauge.configure({0x57: 3300, 0x58: 3400, 0x5C: 10})
    gauge.start()
    gauge.take_interrupts()
    world.cell.load = "1A"
    world.wait_for(lambda: gauge.holds("status.low_soc"), within="2h", step="20s")
    assert gauge.take_interrupts() == LOW_SOC and gauge.holds("status.discharging")
    world.advance("20min")
    assert gauge.take_interrupts() & ~ACTIVE == UNDER_VOLTAGE | ZERO_SOC
    assert gauge.holds("status.low_voltage") and gauge.holds("status.zero_soc")

    world.cell.set(load=0, charger=True, termination="80mA")
    world.advance("3h")
    assert gauge.take_interrupts() & ~ACTIVE == LOW_SOC_CLEAR | HIGH_SOC | ALMOST_FULL
    assert gauge.holds("status.high_soc") and gauge.field("status.state") == 1
    assert (gauge[USOC], gauge[CAPACITY]) == (100, approx(1600, abs=20))
    world.cell.set(load="1A", charger=False)
    world.advance("30min")
    assert (gauge[CYCLES], gauge.field("status.state"), gauge[INTERRUPTS]) == (1, 3, ACTIVE)


def test_usoc_is_scaled_and_may_wait_for_the_charger_input(world, gauge):
    gauge.add(usoc_rises="input")
    gauge.configure({0x55: 10})
    gauge.start()
    world.cell.charger = True
    world.advance("6min")
    assert (gauge[RSOC], gauge[USOC]) == (85, 89)
    assert not gauge.holds("status.charger_present") and not gauge.holds("status.battery_present")
    gauge.ask("inputs.charger_present", "inputs.battery_present")
    world.advance("9min")
    assert gauge[RSOC] < 95 and gauge[USOC] == 100
    assert gauge.holds("status.charger_present") and gauge.holds("status.battery_present")


@pytest.mark.parametrize("source, tenths, alarm", [("die", 300, 0),
                                                   ("thermistor", 600, OVER_TEMPERATURE),
                                                   ("host", 0x10000 - 50, UNDER_TEMPERATURE)])
def test_temperature_sources(world, gauge, source, tenths, alarm):
    world.cell.set(ambient=30, temperature=60)
    gauge.add()
    gauge.configure({HOST_TEMPERATURE: 0x10000 - 50})
    gauge.ask(f"config.temperature_{source}")
    gauge.start()
    assert (gauge[TEMPERATURE], gauge[INTERRUPTS]) == (tenths, READY | ACTIVE | alarm)


@pytest.mark.parametrize("charge, captive, restored", [(78, False, [80, 1400, 321]),
                                                       (30, False, [30, 2000, 0]),
                                                       (30, True, [30, 1400, 321])])
def test_restore(world, gauge, charge, captive, restored):
    world.cell.set(health=70, cycles=321)
    chip = gauge.add(firmware=True)
    saved = {register: chip.peek(register) for register in SAVED}
    chip.reset()
    world.cell.charge = charge
    gauge.configure(saved)
    if captive:
        gauge.ask("config.captive_restore")
    gauge.start()
    assert [chip.peek(register) for register in (USOC, CAPACITY, CYCLES)] == restored
    assert chip.reseeds == (charge == 30)


@pytest.mark.parametrize("cause, interrupt", [({"ambient": 90}, LIMIT_CHECK), ({}, WATCHDOG)])
def test_readings_go_stale(world, big, cause, interrupt):
    world.cell.load = "1A"
    chip = big.add(firmware=True)
    if cause:
        world.cell.set(**cause)
    else:
        chip.event = "watchdog"
    world.advance("30min")
    assert big[USOC] == 80 and big[INTERRUPTS] & interrupt


def test_heartbeat(world, big):
    big.add(firmware=True, heartbeat="30s")
    world.advance("20s")
    assert big[INTERRUPTS] == 0
    world.advance("10s")
    assert big[INTERRUPTS] == HEARTBEAT


def test_only_writes_from_0x40_keep_it_alive(world, gauge):
    chip = gauge.add(firmware=True, inactivity="60s")
    assert gauge.holds("config.inactivity_timer")
    world.advance("50s")
    gauge[HOST_TEMPERATURE] = 250
    world.advance("50s")
    gauge[CLEARS] = gauge[INTERRUPTS]
    world.advance("11s")
    assert chip.state == "shutdown"


def test_it_holds_the_bus_with_the_battery_out(world, big):
    chip = big.add(firmware=True)
    world.add("gg25l")
    world.cell.pack = None
    with pytest.raises(Refused, match="timed out"):
        Wire(world, 0x70, "little").read(24, 1)
    assert world["gpiochip0:17"].level == "low"
    world.cell.pack = "cell0-pack"
    assert chip.state == "shutdown"


def test_firmware_starts_it_on_the_cell_that_it_has_just_been_given(world, big):
    chip = big.add(supply="system")
    world.cell.pack = None
    chip.set(cell=world.add("cell", "cell1", charge=30), event="firmware")
    assert (chip.state, big[USOC]) == ("gauging", 30)


def test_relay(world, gauge):
    monitor = world.add("ffg3105", behind=gauge.add(firmware=True))
    assert gauge.relay(0x00) == 0x6E80
    assert gauge.relay(0x10, 0x1234) and monitor.peek(0x10) == 0x1234
    assert gauge.relay(0x00, address=0x36) is None and gauge[INTERRUPTS] & PACK_ERROR


@pytest.fixture
def monitor(world, gauge):
    """A monitor that the gauge has just begun to poll."""
    world.cell.charge = 50
    monitor = world.add("ffg3105", behind=gauge.add())
    gauge.configure()
    gauge.ask("autonomous.slow_interval", "autonomous.fast_interval",
              "autonomous.temperature_limit")
    gauge.start()
    gauge.take_interrupts()
    gauge.ask("autonomous.start")
    assert gauge.holds("autonomous.polling")
    return monitor


def test_polling_has_two_rates(world, gauge, monitor):
    for charge, rate in (50, "slow"), (85, "fast"):
        world.cell.set(charge=charge, temperature=40)
        world.advance("20s")
        before = monitor.measurements
        world.advance("1min")
        assert monitor.measurements - before == 1200 / gauge.field(f"autonomous.{rate}_interval")
    scales = gauge.profile["autonomous"]
    assert gauge.field("autonomous.voltage") / int(scales["counts_per_volt"]) == approx(4.04, 1e-3)
    assert gauge.field("autonomous.temperature") / int(scales["counts_per_degree"]) == 40


@pytest.mark.parametrize("cause", ["stop", "heat", "voltage", "bus", "timeout", "write"])
def test_each_way_that_polling_stops(world, gauge, monitor, cause):
    action, interrupt = {
        "stop": (lambda: gauge.ask("autonomous.stop"), 0),
        "heat": (lambda: world.cell.set(temperature=61),
                 OVER_TEMPERATURE if gauge.order == "big" else PACK_VOLTAGE),
        "voltage": (lambda: gauge.chip.poke(0x4C, 3800), PACK_VOLTAGE),
        "bus": (lambda: monitor.fault("refuse"), PACK_ERROR),
        "timeout": (lambda: monitor.set(measure_time="101ms"), PACK_ERROR),
        "write": (lambda: gauge.write(0xFA, 0, 0), PACK_ERROR),
    }[cause]
    action()
    world.advance("20s")
    assert not gauge.holds("autonomous.polling") and gauge[INTERRUPTS] == interrupt
    if cause == "write":
        assert_forbidden(world, "during autonomous polling")


def test_a_dump_lasts(world, big, tmp_path):
    (tmp_path / "dump").write_text("chip ffg1040\n0x67 0x002A\n0x68 0x002B\n0x6B 0x0007\n")
    world.load(tmp_path / "dump", frozen=False)
    world.advance("1min")
    assert [big[register] for register in (RSOC, USOC, CYCLES)] == [42, 43, 7]
    assert big[VOLTAGE] == approx(world.cell.voltage * 1000, abs=1)


@pytest.mark.parametrize("written, text", [
    ([0x5C, 0, 5], "while gauging"),
    ([0x67, 0, 5], "while gauging"),
    ([0x2C, 0, 5], "while gauging"),
    ([INTERRUPTS, 0, 0], "read-only"),
    ([0x61, 0, 0], "read-only"),
    ([0xF7, 0, 0], "reserved"),
    ([0x5D, 0, 2], "reserved bits"),
    ([0x00, 0, 0x90], "no mode"),
    ([0xF9, 0, 0x03], "set-up bits"),
    ([MASKS, 0], "half a word"),
])
def test_forbidden(world, written, text):
    world.add("ffg1040", firmware=True)
    Wire(world, 0x38, "big").transfer(written)
    assert_forbidden(world, text)
