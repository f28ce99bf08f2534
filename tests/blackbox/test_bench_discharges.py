"""The scorer of discharge logs in tests/bench, on logs that are made up here."""

import os
import re
import subprocess
import sys

import pytest

from harness import BUILD, SOURCE

FACTS, HEADINGS = "# rated_ah=2.0 cutoff_volts=3.20", "seconds,volts,amps,celsius,percent"
TOP = f"{FACTS}\n{HEADINGS}\n"


def rows(times=range(0, 3601, 10)):
    """An hour at 1C, in which the voltage and a truthful gauge fall in straight lines."""
    return [[str(time), f"{4.1 - time / 4000:.3f}", "-2.0", "25", f"{100 - time / 36:.1f}"]
            for time in times]


def as_text(table, top=TOP):
    return top + "".join(",".join(row) + "\n" for row in table)


def bench(folder, logs, *options):
    for name, content in logs.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return subprocess.run(
        [sys.executable, "-B", SOURCE / "tests/bench/discharges.py", folder, *options],
        env={**os.environ, "GAUGERD_BUILD_DIR": BUILD, "PYTHONPATH": SOURCE / "tests/blackbox"},
        capture_output=True, text=True, timeout=120)


def figures(result):
    """Each row's name, with its margin, warning, stranded charge, time error and charge error."""
    assert result.returncode == 0, result.stderr
    return [(name, [float(word) for word in numbers.split()])
            for name, numbers in re.findall(r"^(\S+/\S+)((?: +[\d.]+){5})$", result.stdout, re.M)]


def test_a_truthful_gauge_scores_well_on_both_chips(tmp_path):
    logs = {"cell/10.csv": as_text(rows()), "cell/2.csv": as_text(rows()), "other/1.csv": "bad"}
    result = bench(tmp_path, logs, "--only", "cell", "--with-cutoff")
    table = figures(result)
    assert [name for name, _ in table] == ["cell/2", "cell/10"] * 2

    for _, (margin_s, warning_s, stranded, time_error, charge_error) in table:
        assert stranded == pytest.approx(margin_s / 36, abs=0.06)
        assert warning_s >= 120 and time_error < 15 and charge_error < 5
    for chip_rows, text in zip((table[:2], table[2:]), result.stdout.split("gg25l")):
        margins = [numbers[0] for _, numbers in chip_rows]
        assert f"Worst margin:  {min(margins):.0f} s" in text and "Warned:        2 of 2" in text
        assert f"In time:       {sum(each >= 60 for each in margins)} of 2" in text


def test_the_way_that_a_log_was_saved_does_not_change_its_figures(tmp_path):
    plain = as_text(rows())
    padded = plain.replace(FACTS, f'"{FACTS}",,,,\n,,,,\n').replace("\n", "\r\n")
    logs = {
        "plain/1.csv": plain,
        "excel/1.CSV": padded.encode("utf-8-sig"),
        "german/1.csv": plain.replace(",", ";").replace(".", ",").encode("utf-16"),
        "reordered/1.tsv": as_text(
            ([row[4], row[1], str(int(row[0]) + 1700000000), row[2][1:], "x"] for row in rows()),
            f"{FACTS}\nSOC,Voltage (V),Time (s),Current (A),remark\n").replace(",", "\t"),
        "power-cut/1.csv": plain.replace("-2.0,25,50.0", ",,50.0") + "3610,3\0\0\0",
    }
    result = bench(tmp_path, logs, "--chip", "gg25l")
    table = figures(result)
    assert len(table) == len(logs) and all(numbers == table[0][1] for _, numbers in table)
    assert "'remark' is ignored" in result.stderr and "cut short" in result.stderr


def test_a_bare_log_of_voltages_at_uneven_times_gets_the_stand_in_gauge(tmp_path):
    # Each voltage is that of the stand-in's curve, less the 0.2 V by which it sags at 1C.
    volts = {0: 3.99, 360: 3.88, 720: 3.80, 1440: 3.67, 1800: 3.62, 2160: 3.59, 2880: 3.54,
             3240: 3.48, 3420: 3.40, 3510: 3.28, 3564: 3.10, 3600: 2.80}
    log = as_text(([str(time), str(value)] for time, value in volts.items()),
                  "# rated_ah=2\nseconds,volts\n")
    result = bench(tmp_path / "mine", {"run.csv": log})
    [(name, (_, warning_s, _, _, charge_error))] = figures(result)
    assert name == "mine/run" and warning_s >= 120 and charge_error < 5
    assert "The gg25l needs an amps column" in result.stdout


def test_each_faulty_log_is_reported_with_its_line_and_a_remedy(tmp_path):
    good = as_text(rows())
    faults = {
        "no-capacity": (good.replace(FACTS, ""), 1, "rated_ah=2.5"),
        "mah": (good.replace("=2.0", "=2000"), 1, "in Ah, not mAh"),
        "no-headings": (good.replace(HEADINGS, ""), 3, HEADINGS),
        "unit": (good.replace("4.097", "4.097 V"), 4, "no unit"),
        "millivolts": (good.replace("4.100", "4100"), 3, "one cell in V"),
        "milliamps": (good.replace("-2.0", "-2000"), 3, "not mA"),
        "decimal-commas": (good.replace("4.097", "4,097"), 4, "with a point"),
        "no-voltage": (good.replace("4.097", ""), 4, "remove the row"),
        "backwards": (good.replace("\n20,", "\n5,"), 5, "sort the rows"),
        "recharged": (good + "3700,4.2,1,25,100\n", 364, "from full to the cut-off"),
        "cutoff": (good.replace("=3.20", "=4.1"), 1, "leave out --with-cutoff"),
        "empty": ("", 1, "a whole discharge"),
    }
    result = bench(tmp_path, {f"{name}/1.csv": log for name, (log, _, _) in faults.items()},
                   "--with-cutoff")
    assert (result.returncode, result.stdout) == (1, "")
    errors = dict(line.split(": ", 1) for line in result.stderr.splitlines())
    assert len(errors) == len(faults)
    for name, (_, line, remedy) in faults.items():
        assert remedy in errors[f"{tmp_path / name}/1.csv:{line}"].partition("; ")[2]


def test_a_folder_with_nothing_to_score_is_an_error(tmp_path):
    for folder, logs, options, remedy in [
            ("missing", {}, [], "name a readable folder"),
            ("sheets", {"1.xlsx": ""}, [], "as CSV"),
            ("logs", {"cell/1.csv": TOP}, ["--only", "pack"], "choose among cell")]:
        result = bench(tmp_path / folder, logs, *options)
        assert result.returncode == 1 and remedy in result.stderr
