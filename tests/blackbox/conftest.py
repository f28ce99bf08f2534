"""The fixtures. harness/__init__.py shows how to use them."""

import os
import random

import pytest

from harness import Bus, Daemon, Logind, World
from harness.report import hook_that_shows

pytest_runtest_makereport = hook_that_shows(daemon=lambda daemon: daemon.log,
                                            world=lambda world: world.stderr)


def pytest_addoption(parser):
    parser.addoption("--seed", type=int, default=1, help="of the fault sweep and the soak")
    parser.addoption("--points", type=int, default=2, help="transfers spoilt in each scenario")
    parser.addoption("--ways", type=int, default=1, help="in which each of those is spoilt")
    parser.addoption("--days", type=float, default=0,
                     help="of the soak, on every wiring (two cycles, on one for each driver)")


@pytest.fixture
def chance(request):
    """Random numbers that depend on --seed and the test alone."""
    return random.Random(f"{request.config.getoption('seed')} {request.node.name}")


@pytest.fixture(autouse=True)
def environment(monkeypatch):
    """No test can reach the host's system bus or service manager."""
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/dev/null")
    monkeypatch.setenv("PATH", os.environ["PATH"] + ":/usr/sbin:/sbin")  # for i2c-tools
    for name in ("NOTIFY_SOCKET", "WATCHDOG_USEC", "WATCHDOG_PID", "JOURNAL_STREAM"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def world(tmp_path):
    world = World(tmp_path / "world")
    yield world
    world.close()


@pytest.fixture
def bus(world, environment, monkeypatch):
    bus = Bus(world)
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", bus.address)
    yield bus
    bus.close()


@pytest.fixture
def daemon(world, bus, tmp_path):
    daemon = Daemon(world, bus, tmp_path)
    yield daemon
    daemon.close()


@pytest.fixture
def logind(world, bus):
    logind = Logind(world, bus)
    yield logind
    logind.close()
