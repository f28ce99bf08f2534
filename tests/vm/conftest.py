"""One guest for the whole run. Each test finds the package installed, and nothing running."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from board import Board
from guest import Guest
from harness import World
from harness.report import hook_that_shows

HERE = Path(__file__).parent

pytest_runtest_makereport = hook_that_shows(guest=Guest.log, world=lambda world: world.stderr)


@pytest.fixture(scope="session")
def package():
    return Path(os.environ["VM_PACKAGE"])


@pytest.fixture(scope="session")
def modules(tmp_path_factory):
    folder = shutil.copytree(HERE / "module", tmp_path_factory.mktemp("kbuild") / "module")
    subprocess.run(["make", "-s", "-C", f"/usr/src/linux-headers-{os.environ['VM_KERNEL']}",
                    f"M={folder}", "modules"], check=True, env={"PATH": os.defpath})
    return list(folder.glob("*.ko"))


@pytest.fixture(scope="session")
def guest(package, modules, tmp_path_factory):
    guest = Guest(Path(os.environ["VM_IMAGE"]), tmp_path_factory.mktemp("guest"))
    guest.add_file(package, "/root/gaugerd.deb")
    for module in modules:
        guest.add_file(module, f"/root/{module.name}")
    guest.add_unit("gauge-bridge.service")
    yield guest
    guest.close()


@pytest.fixture
def world(tmp_path):
    world = World(tmp_path / "world", "--real-clock", "--speed", "1")
    yield world
    world.close()


@pytest.fixture
def board(guest, world):
    board = Board(guest, world)
    yield board
    board.close()
