"""gaugerd --check on files as people save them, and on what is not a configuration file."""

import os

import pytest

from config_check import accepted, check, refused

CLEAN = """\
[policy]
low = 25 %

[battery BAT0]
chip = gg25l
bus = 1
design_capacity = 2500000 µAh
charge_voltage = 4.35 V
sense_resistor = 10 mΩ
alarm_temperature_low = -10 °C
model = "Pack 2"
"""

SAVED = {
    f"{encoding}{' with a mark' if mark else ''}": (mark + CLEAN).encode(encoding)
    for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
    for mark in ("", "\ufeff")
} | {
    "DOS": ("# Größe\n" + CLEAN + "\x1a").encode("cp437"),
    "Macintosh": ("# Größe\n" + CLEAN).replace("\n", "\r").encode("mac-roman"),
    "Windows": CLEAN.replace("Ω", "Ohm").replace('"Pack 2"', "“Pack 2” # größer")
    .replace(" = ", "\xa0=\xa0").replace("-10", "–10").encode("cp1252"),
    "Japanese comment": ("# 電池の容量\n" + CLEAN.replace("µ", "u").replace("Ω", "Ohm").replace("°", ""))
    .encode("shift-jis"),
}

TYPED = {
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "indented": CLEAN.replace("\n", "\n\t  "),
    "comments": CLEAN.replace("\n", " # low = 1; \"x\"\n").replace("] #", "]; "),
    "colons": CLEAN.replace(" =", ":"),
    "no spaces": CLEAN.replace(" = ", "="),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "capitals": CLEAN.replace("chip = gg25l", "CHIP = GG25L").replace("[battery", "[ Battery"),
    "quotes": CLEAN.replace("gg25l", "'gg25l'").replace("4.35 V", "“4.35 V”"),
    "decimal comma": CLEAN.replace("4.35", "4,35"),
    "full width": CLEAN.replace("25 %", "２５\u3000％").replace("gg25l", "ＧＧ２５Ｌ"),
    "minus sign": CLEAN.replace("-10", "−10"),
    "joined files": CLEAN.replace("[battery", "\ufeff[battery"),
    "long padding": CLEAN.replace(" = ", " " * 300 + "=" + " " * 300),
    "a key in a long comment's tail": "".join(
        "#" * length + "upower = no\n" for length in range(120, 260)) + CLEAN,
    "all at once": "\ufeff# " + "x" * 300 + "\r\n" + CLEAN.replace("\n", " # note\r\n    "),
}


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    printed = accepted(tmp_path_factory.mktemp("clean"), CLEAN)
    for line in ("low = 25 %", "design_capacity = 2500 mAh", "charge_voltage = 4.35 V",
                 "sense_resistor = 10 mOhm", "alarm_temperature_low = -10 °C", "model = Pack 2"):
        assert line in printed.splitlines()
    return printed


@pytest.mark.parametrize("form", SAVED | TYPED)
def test_every_form_gives_the_settings_of_the_clean_file(tmp_path, settings, form):
    assert accepted(tmp_path, (SAVED | TYPED)[form]) == settings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
def test_text_keeps_every_character(tmp_path, encoding):
    text = CLEAN.replace("Pack 2", "Müller – 電池（株） à 🔋")
    assert "\nmodel = Müller – 電池（株） à 🔋\n" in accepted(tmp_path, text.encode(encoding))


def test_half_a_surrogate_pair_is_an_error_on_its_line(tmp_path):
    text = CLEAN.replace("Pack 2", "\ud83d").encode("utf-16", "surrogatepass")
    [error] = refused(tmp_path, text)
    assert error.startswith("11: model: ")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_errors_name_the_lines_that_an_editor_shows(tmp_path, ending):
    text = "#" * 5000 + "\n" + CLEAN.replace("low = 25", "lwo = 25").replace("4.35 V", "43.5 V")
    assert refused(tmp_path, text.replace("\n", ending)) == [
        '3: unknown key "lwo"; did you mean low?',
        '9: charge_voltage: "43.5 V" is out of range; use 3.5 V to 4.5 V',
    ]


def test_a_long_value_arrives_whole(tmp_path):
    ids = ", ".join(f"{0xABCD << 48 | n:016X}" for n in range(32))
    assert f"\npack_ids = {ids}\n" in accepted(
        tmp_path, f"{CLEAN}pack_monitor = direct\npack_ids = {ids}")


@pytest.mark.parametrize("make, cause", [
    (lambda path: None, "there is no such file"),
    (os.mkdir, "this is a directory"),
    (os.mkfifo, "this is a pipe"),
    (lambda path: path.symlink_to(path), "the file cannot be read"),
    (lambda path: path.write_bytes(b"\x7fELF\2\1\1" + bytes(57)), "the file is binary or damaged"),
    (lambda path: path.write_bytes(bytes(4096)), "the file is binary or damaged"),
    (lambda path: path.write_bytes(CLEAN.encode("utf-16")[:-1]), "the file is binary or damaged"),
    (lambda path: path.write_bytes(b"#" * (2**20 + 1)), "the file is larger than the limit"),
])
def test_what_is_not_a_configuration_file_is_one_error(tmp_path, make, cause):
    path = tmp_path / "gaugerd.conf"
    make(path)
    result = check(path)
    assert (result.returncode, result.stdout) == (78, "")
    [error] = result.stderr.splitlines()
    assert f"{path}: {cause}" in error


def test_a_file_at_the_size_limit_is_read(tmp_path, settings):
    assert accepted(tmp_path, CLEAN.encode().rjust(2**20)) == settings


@pytest.mark.parametrize("section", [
    "[battery b{0}]\nchip = gg25l\nbus = {0}\ndesign_capacity = 2 Ah\n",
    "[mains m{0}]\ngpio = gpiochip0:{0}\n\n\n",
])
def test_reading_stops_at_the_65th_section_of_a_kind(tmp_path, section):
    sections = [section.format(n) for n in range(1000)]
    assert "63]" in accepted(tmp_path, "".join(sections[:64]))
    [error] = refused(tmp_path, "".join(sections))
    assert error.startswith("257: there are too many") and error.endswith("the limit is 64")


def test_the_wrong_file_gives_a_bounded_number_of_errors(tmp_path):
    errors = refused(tmp_path, "word\n" * 200000)
    assert len(errors) == 1001
    assert "more than 1000 errors" in errors[-1]


def test_a_relative_profile_is_beside_the_configuration(tmp_path):
    (tmp_path / "gauge.profile").write_text("")
    printed = accepted(tmp_path, "[battery b]\nchip = ffg1040\nbus = 1\ndesign_capacity = 2 Ah\n"
                       "vendor_profile = gauge.profile\n")
    assert f"\nvendor_profile = {tmp_path.resolve()}/gauge.profile\n" in printed
