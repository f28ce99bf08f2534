"""gaugerctl thermistor."""

import math
import re

import pytest

from config_check import accepted
from harness import GAUGERCTL, battery

# Table 6 of onsemi's AND9985, in degrees Celsius and kOhm.
TABLE_6 = {-20: 71, -10: 44, 0: 28, 10: 18, 20: 12, 30: 8.3, 40: 5.8, 50: 4.1, 60: 3.0, 70: 2.2}


def table(row, rows=TABLE_6):
    return "".join(row(celsius, kohm) + "\n" for celsius, kohm in rows.items())


PLAIN = table("{} {}k".format)


def worst_error(b, coldest, hottest):
    """By the note's equation 4."""
    return max(abs(1 / (1 / 298.2 + math.log(kohm / 10) / b) - 273.2 - celsius)
               for celsius, kohm in TABLE_6.items() if coldest <= celsius <= hottest)


def fit(world, text, *arguments):
    return world.output(GAUGERCTL, "thermistor", *arguments, stdin_text=text)


def b_of(output):
    return int(re.search(r"^thermistor_b = (\d+) K$", output, re.M)[1])


def test_table_6_agrees_with_the_note(world):
    """The note plots three round values, and picks 3400 K."""
    assert round(b_of(fit(world, PLAIN)), -2) == 3400


@pytest.mark.parametrize("coldest, hottest", [(-20, 70), (-20, 10), (30, 70), (0, 45)])
def test_no_other_constant_is_better(world, coldest, hottest):
    output = fit(world, PLAIN, "--from", coldest, "--to", f"{hottest * 1.8 + 32:g} °F")
    best = min(range(3000, 4000), key=lambda b: worst_error(b, coldest, hottest))
    assert b_of(output) == best
    assert f"at most {worst_error(best, coldest, hottest):.2f}" in output


def test_an_ideal_thermistor_gives_its_own_constant(world):
    ideal = {t: 10 * math.exp(3950 * (1 / (t + 273.2) - 1 / 298.2)) for t in range(-40, 126)}
    assert b_of(fit(world, table("{} {:.6f} kOhm".format, ideal))) == 3950


@pytest.mark.parametrize("text", [
    "Temperature\tResistance\tTemperature\tResistance\n" + "".join(
        f"{t}°C\t{TABLE_6[t]} kΩ\t{t + 50}°C\t{TABLE_6[t + 50]} kΩ\n" for t in range(-20, 30, 10)),
    "T,R\n" + table(lambda t, r: f"{t},{r * 1000:.0f}"),
    table("{},{}".format),
    table(lambda t, r: f"{t};{r:.3f}".replace(".", ",")),
    table(lambda t, r: f"| {t} °C | {r * 1000:,.0f} Ω |".replace("-", "−")),
    table(lambda t, r: f"{t + 273.15} K, {r}K  # row", dict(reversed(TABLE_6.items()))),
], ids=["two-up", "csv", "csv-kohm", "decimal-comma", "typeset", "kelvin-reversed"])
def test_a_table_as_a_datasheet_has_it(world, text):
    assert fit(world, text) == fit(world, PLAIN)


def test_a_file_from_a_spreadsheet_gives_valid_settings(world, tmp_path):
    (tmp_path / "table").write_text(PLAIN, encoding="utf-16", newline="\r\n")
    config = battery("lc709204f") + fit(world, "", tmp_path / "table")
    assert "thermistor_b = 3378 K" in accepted(tmp_path, config)


@pytest.mark.parametrize("text, cause", [
    ("", "needs two rows"),
    ("0 28k\n20\n", ":2: this is not a temperature and a resistance"),
    ("0 28k\n20 12 V\n", ":2: resistance: \"12V\" has the wrong unit"),
    ("0 28k\n25 10 _1\n", ":2: resistance: \"10_1\" is not a number"),
    ("0 28k\n20 0\n", "not above zero"),
    ("0 28k\n20 29k\n", ":2: 29000 Ohm at 20"),
    ("0 28k\n0 27k\n", "one for each"),
    (table(lambda t, r: f"{t} {r * 10:g}k"), "support only 10 kOhm"),
    ("0 28k\n" * 2000, "over 1024 rows"),
    ("-20 71k\n-10 44k\n", "fewer than two rows in the range"),
], ids=range(10))
def test_a_bad_table_is_explained(world, text, cause):
    result = world.run(GAUGERCTL, "thermistor", "--from", "-15", stdin_text=text)
    assert (result.returncode, result.stdout) == (65, "")
    assert cause in result.stderr
