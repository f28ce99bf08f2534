"""The files in dbus/ and systemd/, held against the daemon, a real bus and systemd's own tools."""

import os
import pwd
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness import BUILD, GAUGERCTL, GAUGERD, SOURCE, DBusError, battery, mains
from harness.daemon import GAUGER, UPOWER

SYSTEM = Path("/usr/share/dbus-1")
UNIT = BUILD / "systemd/gaugerd.service"
OUR_POLICY = SOURCE / f"dbus/{GAUGER}.conf"
UPOWERS_POLICY = SYSTEM / f"system.d/{UPOWER}.conf"
DENIED = "org.freedesktop.DBus.Error.AccessDenied"

# Even offline, systemd-analyze leaves a stamp in /run/systemd, and Debian 13's version stops
# if it cannot make that folder. No option moves it. Under this prefix, making it seems to succeed
# and it seems empty, for any user on any machine, and the machine's own stays untouched.
EMPTY_RUN_FOLDER = ["strace", "-f", "--quiet=all", "-o", os.devnull,
                    "-P", "/run/systemd", "-P", "/run/systemd/systemd-units-load",
                    "-e", "inject=?mkdir,mkdirat:retval=0", "-e", "inject=openat:error=ENOENT"]

needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as two users")


def members(interface):
    """{(kind, name): all that a client can depend on}"""
    def describe(member):
        default = "out" if member.tag == "signal" else "in"
        return (member.get("type"), member.get("access"),
                [(arg.get("type"), arg.get("direction", default)) for arg in member.iter("arg")],
                [note.get("value") for note in member.iter("annotation")
                 if note.get("name").endswith(".EmitsChangedSignal")])
    return {(member.tag, member.get("name")): describe(member) for member in interface
            if member.tag in ("method", "signal", "property")}


def declared(name, folder=SOURCE / "dbus"):
    return members(ElementTree.parse(folder / f"{name}.xml").find(f"interface[@name='{name}']"))


def exported(bus, path="/"):
    """Yields each interface of each object, but those that D-Bus itself defines."""
    node = ElementTree.fromstring(
        bus.object(GAUGER, path, "org.freedesktop.DBus.Introspectable").call("Introspect"))
    for interface in node.findall("interface"):
        if not interface.get("name").startswith("org.freedesktop.DBus."):
            yield interface
    for child in node.findall("node"):
        yield from exported(bus, f"{path.rstrip('/')}/{child.get('name')}")


def start(world, daemon):
    chip = world.add("lc709204f")
    daemon.start(battery("lc709204f") + mains())
    return chip


def test_the_xml_is_what_the_daemon_exports(world, bus, daemon):
    start(world, daemon)
    interfaces = list(exported(bus))
    assert {each.get("name") for each in interfaces} == {
        path.stem for path in SOURCE.glob("dbus/*.xml")}
    for interface in interfaces:
        assert members(interface) == declared(interface.get("name"))


@pytest.mark.parametrize("name", [UPOWER, f"{UPOWER}.Device"])
def test_the_xml_has_every_member_of_upowers_own(name):
    theirs, ours = declared(name, SYSTEM / "interfaces"), declared(name)
    assert theirs and {key: ours.get(key) for key in theirs} == theirs


def enforce(bus, *files):
    """Restarts the private bus with the rules of a stock system bus, and those of the files."""
    rules = [ElementTree.tostring(policy, encoding="unicode")
             for policy in ElementTree.parse(SYSTEM / "system.conf").findall("policy")]
    rules += [f"<include>{file}</include>" for file in files]
    bus.stop()
    (bus.folder / "bus.conf").write_text(
        f"<busconfig><listen>{bus.address}</listen>{''.join(rules)}</busconfig>")
    bus.start()


@pytest.fixture(params=[[OUR_POLICY], [UPOWERS_POLICY, OUR_POLICY]], ids=["alone", "with-upower"])
def policy(request, bus):
    enforce(bus, *request.param)


def as_nobody(bus, target):
    return bus.as_user(pwd.getpwnam("nobody").pw_uid).object(target.name, target.path,
                                                             target.interface)


def own_methods(daemon):
    """Yields (object, arguments of call()) for every method in gaugerd's own XML."""
    for target in (daemon.manager, daemon.gauge):
        for (kind, name), (_, _, arguments, _) in declared(target.interface).items():
            if kind == "method":
                yield target, (name, "s", "now") if ("s", "in") in arguments else (name,)


def refusal(target, *call):
    with pytest.raises(DBusError) as caught:
        target.call(*call)
    assert caught.value.name == DENIED
    return caught.value.message


@needs_root
def test_anyone_may_read(world, bus, policy, daemon):
    start(world, daemon)
    for target in (daemon.upower, daemon.display, daemon.battery, daemon.mains, daemon.manager,
                   daemon.gauge):
        theirs = as_nobody(bus, target)
        assert theirs.all() == target.all() != {}
        assert target.interface in theirs.on("org.freedesktop.DBus.Introspectable").call(
            "Introspect")

    assert daemon.battery.path in as_nobody(bus, daemon.upower).call("EnumerateDevices")
    device = as_nobody(bus, daemon.battery)
    assert device.Percentage == pytest.approx(80, abs=1)
    assert len(device.call("GetStatistics", "s", "discharging")) == 101
    device.call("Refresh")
    objects = as_nobody(bus, daemon.manager).on("org.freedesktop.DBus.ObjectManager")
    assert daemon.gauge.path in objects.call("GetManagedObjects")


@needs_root
def test_the_bus_lets_only_root_change_anything(world, bus, policy, daemon):
    chip = start(world, daemon)
    for target, call in own_methods(daemon):
        assert "Rejected send message" in refusal(as_nobody(bus, target), *call)
        by_upowers_name = bus.object(UPOWER, target.path, target.interface)
        assert "Rejected send message" in refusal(as_nobody(bus, by_upowers_name), *call)
    assert chip.reseeds == 0

    for target, call in own_methods(daemon):
        target.call(*call)
    assert chip.reseeds > 0


@needs_root
def test_the_daemon_refuses_users_even_where_the_bus_does_not(world, bus, daemon):
    chip = start(world, daemon)
    for target, call in own_methods(daemon):
        assert "Rejected send message" not in refusal(as_nobody(bus, target), *call)
    assert chip.reseeds == 0


@needs_root
@pytest.mark.parametrize("name", [GAUGER, UPOWER])
def test_only_root_may_own_a_name(bus, name):
    enforce(bus, OUR_POLICY)
    driver = bus.object("org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus")
    assert "not allowed to own" in refusal(as_nobody(bus, driver), "RequestName", "su", name, 0)
    driver.call("RequestName", "su", name, 0)
    assert bus.owner(name)


def analyze(*arguments):
    result = subprocess.run([*EMPTY_RUN_FOLDER, "systemd-analyze", *arguments],
                            capture_output=True, text=True, env={**os.environ, "LC_ALL": "C"})
    if "unrecognized option '--offline" in result.stderr:
        pytest.skip("rating a unit file needs systemd 250")
    assert result.returncode == 0, result.stderr
    return result.stdout + result.stderr


def test_the_unit_is_rated_1_6_or_less():
    report = analyze("security", "--offline=true", UNIT)
    assert float(re.search(r"exposure level for gaugerd.service: ([\d.]+)", report)[1]) <= 1.6


def test_systemd_understands_every_line_of_the_unit(tmp_path):
    text = UNIT.read_text()
    for program in (GAUGERD, GAUGERCTL):  # they are not installed
        text = re.sub(rf"=/\S+/{program.name}(?=\s)", f'="{program}"', text)
    (tmp_path / UNIT.name).write_text(text)
    assert UNIT.name not in analyze("verify", "--man=no", tmp_path / UNIT.name)


def test_activation_goes_through_an_alias_that_only_enabling_makes():
    aliases = re.search(r"^Alias=(.*)", UNIT.read_text(), re.M)[1].split()
    for file in (SOURCE / f"dbus/{GAUGER}.service", SYSTEM / f"system-services/{UPOWER}.service"):
        assert re.search(r"^SystemdService=(.*)", file.read_text(), re.M)[1] in aliases
