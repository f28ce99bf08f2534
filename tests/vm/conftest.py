"""One guest for the whole run. Each test finds the package installed, and nothing running."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from board import Board
from guest import Guest
from harness import World

HERE = Path(__file__).parent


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


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    """A failure shows the end of the guest's journal, or of its console if it is off."""
    report = (yield).get_result()
    guest = (getattr(item, "funcargs", None) or {}).get("guest")
    if report.failed and guest:
        report.sections.append(("guest's log", guest.attempt("journalctl -n 40")[1]
                                if guest.is_on() else guest.console.read_text()[-5000:]))
