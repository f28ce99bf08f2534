"""gaugerctl's command line, and that its help, manual and completion agree."""

import functools
import re
import subprocess

import pytest

from harness import GAUGERCTL, SOURCE, battery
from harness.terminal import on_terminal, widest

COMPLETION = SOURCE / "src/ctl/completion/gaugerctl"
MANUAL = (SOURCE / "man/gaugerctl.1").read_text().replace("\\-", "-")


def run(*arguments, **options):
    return subprocess.run([GAUGERCTL, *arguments], text=True, stderr=subprocess.PIPE,
                          **{"stdout": subprocess.PIPE, **options})


@functools.cache
def helped():
    """Each command's options, with whether they take a value, as --help has them."""
    listing = run("--help").stdout.split("Commands:")[1].split("Options:")[0]
    return {command: {name: bool(value) for name, value
                      in re.findall(r"^  (--[\w-]+)( \S)?", run(command, "--help").stdout, re.M)}
            for command in re.findall(r"^  (\w+)", listing, re.M)}


def complete(*words):
    script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _gaugerctl; '
              'echo "${COMPREPLY[*]}"')
    return subprocess.check_output(["bash", "-c", script, "-", COMPLETION, GAUGERCTL, *words],
                                   text=True).split()


def test_every_command_is_there():
    assert " ".join(helped()) == ("status watch history probe dump recalibrate calibrate "
                                  "forget cancel "
                                  "reload thermistor provision")


def test_the_manual_has_the_same_commands_and_options():
    commands = MANUAL.split(".SH COMMANDS")[1].split("\n.SH ")[0].split("\n.SS ")[1:]
    documented = {text.split()[0]: {"--help": False} | {
        name: macro == "BI" for macro, name in re.findall(r"\.TP\n\.(BI?) (--[\w-]+)", text)}
        for text in commands}
    assert documented == helped()


def test_the_completion_has_the_same_commands_and_options():
    assert sorted(complete("")) == sorted(helped())
    for command, options in helped().items():
        assert sorted(complete(command, "--")) == sorted(options)
        for option, takes_value in options.items():
            assert ("--help" not in complete(command, option, "--")) == takes_value


@pytest.mark.parametrize("words", [("history", "--type"), ("recalibrate", "--from"),
                                   ("provision",)])
def test_completed_words_are_the_accepted_ones(words):
    refusal = run(*words, "x", *(["1"] if words == ("provision",) else [])).stderr
    assert complete(*words, "") == re.split(", | or ", refusal.split("; give ")[1].strip())


def test_completion_of_values(world, daemon):
    world.add("lc709204f")
    daemon.start(battery("lc709204f", "main"))
    assert complete("history", "--type", "rate", "m") == ["main"]
    assert complete("history", "--type", "=", "v") == ["voltage"]
    assert complete("history", "main", "") == []


@pytest.mark.parametrize("arguments, cause", [
    ("stats", "the command cannot be 'stats'; give status, watch"),
    ("status --jsno", "unknown or ambiguous option '--jsno'; see gaugerctl status --help"),
    ("status -xy", "option '-x'"),
    ("status --json=1", "no value in '--json=1'"),
    ("status --json --prometheus", "only one of"),
    ("watch --json --waybar", "only one of"),
    ("watch --exec", "a value is missing after '--exec'"),
    ("watch --exec /etc/passwd", "not a program"),
    ("watch --exec no-such-hook", "not a program"),
    ("cancel now", "unexpected argument 'now'"),
    ("history --last 5", "ambiguous"),
    ("history --last 0d", "out of range"),
    ("probe 1 --address 0x0B", "--address needs --chip"),
    ("probe 1 --chip lc709204f --address 0x16", "use the 7-bit form, 0x0B"),
    ("probe 1 --chip ffg3105 --address 0x6E", "use the 7-bit form, 0x37"),
    ("probe 1 --capacity 7Wh", "wrong unit"),
    ("dump BAT0 --bus 1", "give either"),
    ("provision lc709204f", "an argument is missing"),
    ("provision lc709204f 1", "needs --user-id"),
    ("provision lc709204f 1 --user-id 12345678", "write 0x and up to 8 hex digits"),
    ("provision lc709204f 1 --user-id 0x100000000", "not a 32-bit number"),
    ("provision ffg3105 1 --id0 0x1", "needs --keyword"),
    ("provision ffg3105 1 --keyword 0x1 --id1 0x0", "blank chip"),
    ("provision ffg3105 1 --keyword 0x1 --id1 0x10000000000000000", "not a 64-bit number"),
    ("thermistor --from 40 --to 10", "colder"),
])
def test_a_wrong_command_line_is_explained(world, arguments, cause):
    result = world.run(GAUGERCTL, *arguments.split())
    assert (result.returncode, result.stdout) == (64, "")
    assert cause in result.stderr


def test_version_and_other_ways_to_help():
    assert re.fullmatch(r"gaugerctl \d+\.\d+\.\d+\n", run("--version").stdout)
    assert run("help", "dump").stdout == run("dump", "-h").stdout != run("help").stdout


@pytest.mark.parametrize("columns", [40, 80])
def test_help_fits_the_terminal(world, columns):
    for arguments in ([], ["provision"], ["watch"]):
        shown = on_terminal(world, GAUGERCTL, *arguments, "--help", columns=columns)
        assert columns - 10 < widest(shown) <= columns


def test_output_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        result = run("--help", stdout=full)
    assert result.returncode == 1
    assert "No space left" in result.stderr


def test_without_a_bus():
    result = run()
    assert result.returncode == 69
    assert "cannot reach the system bus" in result.stderr
