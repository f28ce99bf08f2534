"""gaugerctl provision. The simulator fails any test that breaks a protocol's order or waits."""

import signal

import pytest

from harness import GAUGERCTL, battery
from onsemi import MODE, OPERATE, SLEEP, THERMISTORS

USER_ID = ("provision", "lc709204f", 1, "--user-id", "0x12345678")
WRITE_USER_ID = (*USER_ID, "--temperature", "22", "--yes")

# Tables 14 to 22 of onsemi's AND9985, less the address byte.
TRANSFER = ["02 80 81 ce 00 8a bc" + " 00" * 124 + " 8d", "03 aa 55 98", "04 a0 00 a0",
            "05 aa 55 e5"]
PROTOCOL = ["15 00 00 71", "00 aa 55 25", "01 aa 55 4e", *TRANSFER, "06 80 81 00 82 f5", *TRANSFER,
            "07", "08 aa 55 74"]

ID0, ID1 = 0x0123456789ABCDEF, 0xFEDCBA9876543210
BURN = ("provision", "ffg3105", 1, "--id0", hex(ID0), "--id1", hex(ID1), "--keyword", "0xC0FFEE11")
STATUS, ID_LOCKED = 0x02, 1 << 6


@pytest.fixture
def gauge(world):
    return world.add("lc709204f", nvm_writable=True, user_id=7)


@pytest.fixture
def monitor(world):
    return world.add("ffg3105", fixture=True, keyword=0xC0FFEE11, supply="5.75V")


def gauges_again(gauge):
    return not gauge.write_mode and gauge.peek(MODE) in (OPERATE, SLEEP)


def run_until(world, process, condition):
    """Lets one of the process's waits end at a time."""
    def reached():
        blocked = [client.state for client in world.clients] == ["blocked"]
        assert process.running, process.stderr
        if blocked and condition():
            return True
        if blocked:
            world.unblock()
        return False
    world.wait_for(reached, within=0, grace=60)


def test_the_user_id_is_written_with_the_notes_bytes(world, gauge):
    assert "0x12345678, verified" in world.output(GAUGERCTL, *WRITE_USER_ID)
    sent = [transfer.written.hex(" ") for transfer in gauge.log]
    start = sent.index(PROTOCOL[0])
    assert sent[start:start + len(PROTOCOL)] == PROTOCOL
    assert (gauge.user_id, gauge.nvm_writes) == (0x12345678, 1)
    assert gauges_again(gauge)


@pytest.mark.parametrize("user_id", [0, 0x55AA55A9, 0xFFFFFFFF])
def test_each_half_of_the_id_wraps_by_itself(world, gauge, user_id):
    world.output(GAUGERCTL, *WRITE_USER_ID, "--user-id", hex(user_id))
    assert gauge.user_id == user_id


def test_without_yes_there_is_only_a_plan(world, gauge, monitor):
    assert "write user ID 0x12345678" in world.output(GAUGERCTL, *WRITE_USER_ID[:-1])
    plan = world.output(GAUGERCTL, *BURN)
    assert "ID0 = 0x0123456789ABCDEF and ID1 = 0xFEDCBA9876543210" in plan
    assert "add --yes" in plan and "C0FFEE11" not in plan
    assert gauge.writes == monitor.writes == 0


def test_an_equal_user_id_is_not_written(world, gauge):
    assert "already holds" in world.output(GAUGERCTL, *WRITE_USER_ID, "--user-id", "0x7")
    assert gauge.writes == 0


@pytest.mark.parametrize("given, measured, cause", [
    (None, None, "give the room's temperature"),
    ("9.9", None, "outside the 10 to 55"),
    ("55.1", None, "outside the 10 to 55"),
    ("22", 60, "from the chip's thermistor is outside"),
])
def test_the_temperature_is_checked(world, gauge, given, measured, cause):
    if measured:
        world.cell.temperature = measured
        gauge.poke(MODE, OPERATE)
        gauge.poke(THERMISTORS, 1)
        world.advance("1min")
    result = world.run(GAUGERCTL, *USER_ID, "--yes", *(["--temperature", given] if given else []))
    assert result.returncode != 0 and cause in result.stderr
    assert gauge.writes == 0


def test_a_thermistor_makes_the_rooms_temperature_needless(world, gauge):
    gauge.poke(MODE, OPERATE)
    gauge.poke(THERMISTORS, 2)
    world.output(GAUGERCTL, *USER_ID, "--yes")
    assert gauge.nvm_writes == 1


def test_the_supply_is_measured_afresh_on_a_chip_that_slept(world, gauge):
    world.cell.set(charge=2, load="5A")
    world.advance(1)
    result = world.run(GAUGERCTL, *WRITE_USER_ID)
    assert result.returncode == 1 and "outside the 3.0 to 5.0 V" in result.stderr
    assert gauge.nvm_writes == 0


def test_an_adapter_that_cannot_send_the_data_is_refused_first(world, gauge):
    world.i2c.kind = "smbus"
    assert "130-byte message" in world.run(GAUGERCTL, *WRITE_USER_ID).stderr
    assert gauge.writes == 0


@pytest.mark.parametrize("model, cause", [("lc709203f", "LC709203F"), ("smart-battery", "not an")])
def test_another_chip_is_left_alone(world, model, cause):
    chip = world.add(model)
    result = world.run(GAUGERCTL, *WRITE_USER_ID)
    assert result.returncode == 1 and cause in result.stderr
    assert chip.writes == 0


@pytest.mark.parametrize("failures, writes, status", [(2, 3, 0), (50, 3, 1)])
def test_a_failed_verification_is_retried_a_few_times(world, gauge, failures, writes, status):
    gauge.nvm_failures = failures
    result = world.run(GAUGERCTL, *WRITE_USER_ID)
    assert (result.returncode, gauge.nvm_writes) == (status, writes)
    assert ("did not take the ID" in result.stderr) == bool(status)
    assert gauges_again(gauge)


@pytest.mark.parametrize("step", range(1, len(PROTOCOL) + 1))
def test_each_write_may_be_refused(world, gauge, step):
    gauge.fault("refuse", only="writes", nth=step)
    world.output(GAUGERCTL, *WRITE_USER_ID)
    assert gauge.faults == 1 and gauge.user_id == 0x12345678 and gauge.nvm_writes <= 2
    assert gauges_again(gauge)


def test_write_mode_is_left_after_a_lasting_error(world, gauge):
    gauge.fault("refuse", register=0x02)
    result = world.run(GAUGERCTL, *WRITE_USER_ID)
    assert result.returncode == 1 and "user ID reads 0x00000007" in result.stderr
    assert gauges_again(gauge)


def test_a_chip_that_cannot_be_reset_is_reported(world, gauge):
    process = world.spawn(GAUGERCTL, *WRITE_USER_ID)
    run_until(world, process, lambda: gauge.write_mode)
    gauge.fault("refuse")
    result = process.wait()
    assert result.returncode == 1 and "disconnect the battery" in result.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT])
@pytest.mark.parametrize("written", [0, 1])
def test_an_interruption_still_leaves_write_mode(world, gauge, number, written):
    process = world.spawn(GAUGERCTL, *WRITE_USER_ID)
    run_until(world, process, lambda: gauge.write_mode and gauge.nvm_writes == written)
    process.popen.send_signal(number)
    assert process.wait().returncode == (0 if written else 1)
    assert gauge.nvm_writes == written
    assert gauges_again(gauge)


def test_chips_that_the_daemon_holds_are_refused(world, daemon, gauge):
    world.add("ffg3105")
    daemon.start(battery("lc709204f", pack_monitor="direct"))
    for arguments in (WRITE_USER_ID, (*BURN, "--yes")):
        result = daemon.ctl(*arguments)
        assert result.returncode == 75 and "systemctl stop gaugerd" in result.stderr


def start_burn(world, monitor, *arguments):
    process = world.spawn(GAUGERCTL, *(arguments or BURN), "--yes")
    run_until(world, process, lambda: "lower the supply" in process.stdout)
    assert monitor.burns > 0
    return process


def test_the_ids_are_burnt_and_verified_at_the_normal_voltage(world, monitor):
    process = start_burn(world, monitor)
    world.advance("20s")
    assert process.running and not monitor.peek(STATUS) & ID_LOCKED
    monitor.supply = "3.8V"
    result = process.wait()
    assert result.returncode == 0 and result.stdout.count("verified after a reset") == 2
    assert (monitor.id0, monitor.id1, monitor.burns) == (ID0, ID1, 1)
    assert monitor.peek(STATUS) & ID_LOCKED
    assert "already holds" in world.output(GAUGERCTL, *BURN, "--yes")


def test_the_second_id_can_follow_the_first(world, monitor):
    monitor.id0 = 5
    process = start_burn(world, monitor, *BURN[:3], *BURN[5:])
    monitor.supply = "3.8V"
    assert process.wait().returncode == 0
    assert (monitor.id0, monitor.id1) == (5, ID1)


def test_a_burn_that_fails_its_check_is_reported(world, monitor):
    process = start_burn(world, monitor)
    monitor.set(supply="3.8V", id1_check=False)
    result = process.wait()
    assert result.returncode == 1 and "fails its redundancy check" in result.stderr


@pytest.mark.parametrize("interrupt", [True, False])
def test_the_ids_are_locked_even_if_the_supply_stays_high(world, monitor, interrupt):
    process = start_burn(world, monitor)
    if interrupt:
        process.popen.send_signal(signal.SIGINT)
    else:
        world.advance("3min")
    result = process.wait()
    assert result.returncode == 1 and "not verified" in result.stderr
    assert monitor.peek(STATUS) & ID_LOCKED


def test_an_interruption_before_the_burn_prevents_it(world, monitor):
    process = world.spawn(GAUGERCTL, *BURN, "--yes")
    run_until(world, process, lambda: not monitor.peek(STATUS) & ID_LOCKED)
    process.popen.send_signal(signal.SIGINT)
    assert "nothing was burnt" in process.wait().stderr
    assert monitor.burns == 0 and monitor.peek(STATUS) & ID_LOCKED


def test_what_a_killed_run_left_is_not_taken_for_burnt(world, monitor):
    process = world.spawn(GAUGERCTL, *BURN, "--yes")
    run_until(world, process, lambda: monitor.peek(0x27) != 0)
    process.popen.kill()
    process.wait()
    assert "left the IDs unlocked" in world.run(GAUGERCTL, *BURN).stderr
    start_burn(world, monitor)


def test_a_pack_in_use_keeps_its_user_words(world):
    pack = world.add("ffg3105")
    pack.poke(0x10, 0x1234)
    assert "burning needs 5.5 to 6.0 V" in world.run(GAUGERCTL, *BURN, "--yes").stderr
    assert pack.peek(0x10) == 0x1234


@pytest.mark.parametrize("spoil, cause", [
    (lambda chip: chip.set(supply="5.49V"), "measures 5.490 V"),
    (lambda chip: chip.set(supply="6.01V"), "measures 6.010 V"),
    (lambda chip: chip.set(keyword=1), "the keyword is wrong"),
    (lambda chip: chip.set(id1=9), "ID1 is already burnt with another value"),
    (lambda chip: chip.fault("drop", only="writes", register=0x22), "ID0 reads back as"),
    (lambda chip: chip.pin(0x00, 0x806E), "wrong order"),
], ids=["low", "high", "keyword", "burnt", "read-back", "swapped"])
def test_nothing_is_burnt_unless_all_is_well(world, monitor, spoil, cause):
    spoil(monitor)
    result = world.run(GAUGERCTL, *BURN, "--yes")
    assert result.returncode == 1 and cause in result.stderr
    assert monitor.burns == 0 and monitor.peek(STATUS) & ID_LOCKED
