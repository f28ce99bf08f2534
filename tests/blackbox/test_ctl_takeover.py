"""gaugerctl names the way from each state of gaugerd's service and of upowerd."""

import contextlib
import json
import os
import socket
import subprocess
import threading

import pytest
from jeepney import MessageType, new_method_return

from harness import GAUGERCTL, battery
from harness.daemon import GAUGER, UPOWER

SYSTEMD = "org.freedesktop.systemd1"
HANDOVER = ["stop upower", "enable gaugerd", "restart gaugerd"]


@pytest.fixture
def unit(bus):
    """The properties that a stand-in for systemd gives for any unit."""
    properties = {"LoadState": "loaded", "ActiveState": "inactive", "UnitFileState": "disabled",
                  "MainPID": 0}
    connection = bus.own(SYSTEMD)

    def serve():
        with contextlib.suppress(OSError):
            while True:
                call = connection.receive()
                if call.header.message_type == MessageType.method_call:
                    connection.send(new_method_return(call, "a{sv}", ({
                        name: ("u" if name == "MainPID" else "s", value)
                        for name, value in properties.items()},)))

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    yield properties
    connection.sock.shutdown(socket.SHUT_RDWR)
    thread.join()


def remedy(text):
    return [line.split("systemctl ")[1] for line in text.splitlines() if "sudo systemctl " in line]


@pytest.mark.parametrize("upowerd, state, cause, commands", [
    (False, {}, "is not running. To start it", ["enable --now gaugerd"]),
    (True, {}, "upowerd holds the name", HANDOVER),
    (True, {"ActiveState": "active", "UnitFileState": "enabled", "MainPID": "upowerd"},
     "systemd takes upowerd for it", HANDOVER),
    (False, {"ActiveState": "failed"}, "gaugerd --check", ["restart gaugerd"]),
    (False, {"ActiveState": "activating", "SubState": "auto-restart"}, "has failed",
     ["restart gaugerd"]),
    (False, {"ActiveState": "activating"}, "still starting", []),
    (False, {"LoadState": "masked"}, "is masked", ["unmask gaugerd", *HANDOVER]),
    (True, {"LoadState": "not-found"}, "knows no gaugerd.service", ["daemon-reload", *HANDOVER]),
], ids=["stopped", "upowerd", "merged", "failed", "restarting", "starting", "masked", "missing"])
def test_why_the_daemon_is_not_running(daemon, bus, unit, upowerd, state, cause, commands):
    unit.update(state, MainPID=os.getpid() if "MainPID" in state else 0)
    if upowerd:
        bus.own(UPOWER)
    result = daemon.ctl("status")
    assert result.returncode == 69 and cause in result.stderr
    assert remedy(result.stderr) == commands


def test_while_upowerd_holds_the_name(world, daemon, bus):
    upowerd = bus.own(UPOWER)
    world.add("lc709204f")
    daemon.start(battery("lc709204f"))
    text = world.output(GAUGERCTL, "status")
    assert " %, " in text and "still holds the name" in text
    assert remedy(text) == HANDOVER
    report = json.loads(world.output(GAUGERCTL, "status", "--json"))
    assert report["upower_name"] == "queued" and len(report["advice"]["remedy"]) == 3
    watch = world.spawn(GAUGERCTL, "watch")
    world.wait_for(lambda: " %, " in watch.stdout, within=0)

    upowerd.close()
    world.wait_for(lambda: daemon.manager.UPowerName == "owned")
    assert not remedy(world.output(GAUGERCTL, "status"))


def test_a_service_that_would_not_come_back_after_a_boot(world, daemon, unit):
    daemon.start("")
    unit.update(ActiveState="active")
    assert remedy(world.output(GAUGERCTL, "status")) == ["enable gaugerd"]
    unit.update(UnitFileState="enabled")
    assert not remedy(world.output(GAUGERCTL, "status"))


def test_asking_starts_no_service(world, daemon, bus):
    names = (UPOWER, SYSTEMD, GAUGER)
    for name in names:
        (bus.folder / f"{name}.service").write_text(
            f"[D-BUS Service]\nName={name}\nExec=/bin/sh -c 'touch {bus.folder}/started; exit 1'\n")
    bus.reconfigure(f"<servicedir>{bus.folder}</servicedir>")

    for command in ("status", "history", "forget", "cancel", "reload"):
        assert daemon.ctl(command).returncode == 69
    watch = world.spawn(GAUGERCTL, "watch")
    world.wait_for(lambda: "not running" in watch.stdout, within=0)
    daemon.start("[daemon]\nupower = no\n")
    world.output(GAUGERCTL, "status")
    assert not (bus.folder / "started").exists()

    subprocess.run(["busctl", "call", UPOWER, "/", "org.freedesktop.DBus.Peer", "Ping"],
                   capture_output=True)
    assert (bus.folder / "started").exists()
