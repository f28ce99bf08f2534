"""Holds gaugerd.conf(5), the shipped file and the examples against the program."""

import configparser
import re
import subprocess
from dataclasses import dataclass

import pytest

from config_check import accepted, refused
from harness import BUILD, SOURCE

SHIPPED = SOURCE / "conf/gaugerd.conf"
MANUAL = (SOURCE / "man/gaugerd.conf.5").read_text()
for escape, character in ((r"\(de", "°"), (r"\-", "-"), (r"\&", "")):
    MANUAL = MANUAL.replace(escape, character)

BATTERY = {"bus": "1", "design_capacity": "2000 mAh", "pack_monitor": "direct"}

# A section in which the keys under each heading of the manual have a meaning.
SECTIONS = {
    "Wiring": ("battery b", BATTERY | {"chip": "lc709204f"}),
    "The cell": ("battery b", BATTERY | {"chip": "ffg1040"}),
    "Temperature and alarms": ("battery b", BATTERY | {"chip": "ffg1040"}),
    "LC709203F and LC709204F": ("battery b", BATTERY | {"chip": "lc709204f"}),
    "GG25L": ("battery b", BATTERY | {"chip": "gg25l"}),
    "FFG1040": ("battery b", BATTERY | {"chip": "ffg1040"}),
    "FFG3105": ("battery b", BATTERY | {"chip": "lc709203f"}),
    "MAINS SECTIONS": ("mains m", {"gpio": "PG"}),
    "POLICY SECTION": ("policy", {}),
    "DAEMON SECTION": ("daemon", {}),
}


@dataclass
class Key:
    heading: str
    name: str
    default: str
    text: str

    def file(self, value=None):
        header, keys = SECTIONS[self.heading]
        keys = keys | {self.name: value}
        return f"[{header}]\n" + "".join(f"{k} = {v}\n" for k, v in keys.items() if v is not None)


KEYS = [
    Key(heading, *found)
    for heading, body in re.findall(r"^\.S[HS] ([^\n]*)(.*?)(?=^\.S[HS] |\Z)", MANUAL, re.M | re.S)
    for found in re.findall(r'^\.BR (\w+) " \((.*?)\)"\n(.*?)(?=^\.TP|\Z)', body, re.M | re.S)
]


def for_keys(condition):
    keys = [key for key in KEYS if condition(key)]
    assert keys
    return pytest.mark.parametrize("key", keys, ids=lambda key: key.name)


def test_the_manual_has_exactly_the_keys_of_the_program(tmp_path):
    printed = set()
    for heading in SECTIONS:
        settings = configparser.ConfigParser(interpolation=None)
        settings.read_string(accepted(tmp_path, Key(heading, "", "", "").file()))
        printed |= {(header, name) for header in settings for name in settings[header]}
    assert printed == {(SECTIONS[key.heading][0], key.name) for key in KEYS}


@for_keys(lambda key: key.default not in ("required", "derived"))
def test_the_documented_default_is_the_default(tmp_path, key):
    default = "" if key.default == "empty" else key.default
    assert accepted(tmp_path, key.file(default)) == accepted(tmp_path, key.file())


@for_keys(lambda key: key.default == "required")
def test_a_required_key_is_required(tmp_path, key):
    [error] = refused(tmp_path, key.file())
    assert f"lacks {key.name};" in error


@for_keys(lambda key: "\nFrom " in "\n" + key.text)
def test_the_documented_range_is_the_range(tmp_path, key):
    limits = re.search(r"^From (.*)\.$", key.text, re.M)[1]
    [error] = refused(tmp_path, key.file("-99999"))
    assert error.endswith(" " + limits)


@for_keys(lambda key: key.text.startswith("One of"))
def test_the_documented_choices_are_the_choices(tmp_path, key):
    sentence = key.text[:key.text.index(" .\n")]
    documented = set(re.findall(r"^\.BR? (\S+)", sentence, re.M)) - {"stc3115"}
    [error] = refused(tmp_path, key.file("?"))
    assert set(re.split(", | or ", error.split("; use ")[1])) == documented


def test_the_examples_in_the_manual_are_true(tmp_path):
    first, error, second = re.findall(r"^\.EX\n(.*?)^\.EE", MANUAL, re.M | re.S)
    assert "\nchip = lc709204f\n" in accepted(tmp_path, first)
    assert '\nmodel = "Pack #2"\n' in accepted(tmp_path, second)
    [printed] = refused(tmp_path, first.replace("design_", ""))
    assert error == f"/etc/gaugerd.conf:{printed}\n"


@pytest.mark.parametrize("chip", ["lc709203f", "lc709204f", "gg25l", "ffg1040", "ffg3105"])
def test_each_chip_has_a_valid_example(tmp_path, chip):
    printed = accepted(tmp_path, (SOURCE / f"conf/examples/{chip}.conf").read_bytes())
    assert ("pack_monitor = direct" if chip == "ffg3105" else f"chip = {chip}") in printed
    assert accepted(tmp_path, printed) == printed


def test_the_shipped_file_sets_nothing(tmp_path):
    assert accepted(tmp_path, SHIPPED.read_bytes()) == accepted(tmp_path, "")


def test_the_shipped_comments_show_the_defaults(tmp_path):
    uncommented = re.sub(r"^#(?=\S)", "", SHIPPED.read_text(), flags=re.M)
    assert accepted(tmp_path, uncommented) == accepted(
        tmp_path, "[battery BAT0]\nchip = lc709204f\nbus = 1\ndesign_capacity = 2000 mAh\n"
        "[mains AC]\ngpio = gpiochip0:6\n")


def test_an_edited_file_survives_install_and_uninstall(tmp_path):
    def make(target):
        subprocess.run(["make", "-C", BUILD, target, f"DESTDIR={tmp_path}", "sysconfdir=/etc"],
                       check=True, capture_output=True)

    installed = tmp_path / "etc/gaugerd.conf"
    make("install-data-local")
    assert installed.read_bytes() == SHIPPED.read_bytes()
    make("uninstall-local")
    assert not installed.exists()

    installed.write_text("# mine\n")
    make("install-data-local")
    make("uninstall-local")
    assert installed.read_text() == "# mine\n"
