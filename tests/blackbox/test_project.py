"""The demo, the manual's examples and the shape of the source."""

import re
import subprocess
import sys

import pytest

from config_check import accepted
from harness import GAUGERD, SOURCE, battery
from harness.chips import MODELS

LAYERS = ["base", "hw", "config", "chips", "battery", "store", "bus", "daemon", "ctl", "sim"]


def page(name):
    return (SOURCE / "man" / name).read_text().replace("\\-", "-")


@pytest.mark.parametrize("model", MODELS)
def test_the_demo_shows_a_discharge_an_interrupt_and_a_recharge(model):
    program = f"import demo; demo.SPEED = 1e9; demo.STEP_S = 60; demo.main({model!r})"
    output = subprocess.run([sys.executable, "-B", "-c", program], cwd=SOURCE / "tests", text=True,
                            stdout=subprocess.PIPE, check=True).stdout
    assert re.search(r"discharging +\d+ min.*LOW.*Alarm charge-low on, through the interrupt line"
                     r".* charging +\d+ min.*state: +fully-charged", output, re.DOTALL), output


def test_includes_run_one_way():
    for file in (SOURCE / "src").rglob("*.[ch]"):
        folder = file.relative_to(SOURCE / "src").parts[0]
        allowed = ["base", "sim"] if folder == "sim" else LAYERS[:LAYERS.index(folder) + 1]
        assert set(re.findall(r'#include "(\w+)/', file.read_text())) <= set(allowed), file


def test_the_manual_has_the_daemons_options():
    usage = subprocess.run([GAUGERD, "--help"], capture_output=True, text=True).stdout
    options = page("gaugerd.8").split(".SH OPTIONS")[1].split(".SH")[0]
    assert set(re.findall(r"--[a-z-]+", options)) == set(re.findall(r"--[a-z-]+", usage))


def test_the_manual_has_the_interface_and_its_examples_work(world, daemon):
    world.add("lc709204f")
    daemon.start(battery("lc709204f"))
    text = page("gaugerd-dbus.5")

    for each in (daemon.manager, daemon.gauge):
        xml = each.on("org.freedesktop.DBus.Introspectable").call("Introspect")
        own = xml.split(f'<interface name="{each.interface}">')[1].split("</interface>")[0]
        for member in re.findall(r'<(?:method|property|signal) name="(\w+)"', own):
            assert re.search(rf"^\.B .*\b{member}[( ]", text, re.MULTILINE), member
    alarms = re.findall(r'= "([a-z-]+)"', (SOURCE / "src/chips/reading.c").read_text())
    assert alarms and all(name in text for name in [*alarms, *daemon.gauge.Counters])

    examples = re.findall(r"\.EX\n(?:sudo )?(.*?)\n\.EE", text.replace("\\e\n", ""), re.DOTALL)
    answers = [subprocess.run(example.split(), capture_output=True, text=True, check=True).stdout
               for example in examples]
    assert answers[:2] == ["d 80\n", 's "running"\ns ""\n'] and answers[2].startswith("a(udu) 1 ")


def test_the_readmes_section_is_valid(tmp_path):
    section = re.search(r"^ +\[battery.*?\n\n", (SOURCE / "README").read_text(), re.M | re.S)[0]
    assert "chip = lc709204f" in accepted(tmp_path, section)
