"""The guards against an incomplete installation: configure's, and the check of the package."""

import subprocess

import pytest

from harness import SOURCE

PROGRAMS = ["usr/sbin/gaugerd", "usr/bin/gaugerctl", "usr/bin/gaugerd-sim"]
UNIT = "usr/lib/systemd/system/gaugerd.service"
FILES = [
    *PROGRAMS, UNIT, "etc/gaugerd.conf",
    "usr/lib/arm-linux-gnueabihf/gaugerd/libgaugerd-sim.so",
    "usr/share/bash-completion/completions/gaugerctl",
    "usr/share/dbus-1/system.d/org.gaugerd.Gauger1.conf",
    "usr/share/dbus-1/system-services/org.gaugerd.Gauger1.service",
    "usr/share/dbus-1/interfaces/org.gaugerd.Gauger1.xml",
    "usr/share/dbus-1/interfaces/org.gaugerd.Gauger1.Battery.xml",
    *(f"usr/share/doc/gaugerd/examples/{file.name}" for pattern in ("*.conf", "*.profile")
      for file in sorted((SOURCE / "conf").rglob(pattern))),
    *(f"usr/share/man/man{page.name[-1]}/{page.name}.gz"
      for page in sorted(SOURCE.glob("man/*.[1-8]"))),
]
CONTROL = {"DEBIAN/conffiles": "/etc/gaugerd.conf\n",
           "DEBIAN/postinst": "deb-systemd-invoke try-restart 'gaugerd.service'\n"}


@pytest.fixture
def package(tmp_path):
    """A complete package, unpacked."""
    for name in [*FILES, *CONTROL]:
        file = tmp_path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(CONTROL.get(name, "something"))
        file.chmod(0o755 if name in PROGRAMS else 0o644)
    return tmp_path


def complaints(package):
    result = subprocess.run([SOURCE / "debian/check-contents", package], capture_output=True,
                            text=True)
    assert result.returncode == (1 if result.stderr else 0)
    return result.stderr.splitlines()


def test_a_complete_package_passes_with_its_unit_in_either_folder(package):
    assert complaints(package) == []
    (package / "lib").mkdir()
    (package / "usr/lib/systemd").rename(package / "lib/systemd")
    assert complaints(package) == []


@pytest.mark.parametrize("name", [*FILES, *CONTROL])
def test_an_empty_or_missing_file_is_named(package, name):
    file = package / name
    file.write_text("")
    (line,) = complaints(package)
    assert line.endswith(name.replace("arm-linux-gnueabihf", "*"))
    file.unlink()
    assert complaints(package) == [line]


def test_all_faults_are_named_at_once(package):
    (package / "usr/sbin/gaugerd").chmod(0o644)
    (package / UNIT).unlink()
    assert complaints(package) == [
        "check-contents: the package lacks a program: /usr/sbin/gaugerd",
        f"check-contents: the package lacks the systemd unit: /{UNIT}"]


@pytest.mark.parametrize("folder", ["systemdsystemunitdir", "dbuspolicydir"])
@pytest.mark.parametrize("option", ["--with-{}=", "--with-{}", "--without-{}", "--with-{}=lib"])
def test_configure_refuses_an_unusable_folder(tmp_path, folder, option):
    for name in ("configure", "build-aux", "src"):  # the source folder may be configured itself
        (tmp_path / name).symlink_to(SOURCE / name)
    result = subprocess.run(["./configure", option.format(folder)], cwd=tmp_path,
                            capture_output=True, text=True)
    assert result.returncode == 1
    assert f"--with-{folder} needs an absolute folder" in result.stderr
