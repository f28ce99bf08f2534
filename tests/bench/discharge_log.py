"""Reads a discharge log, as a logger or a spreadsheet saved it. tests/README has the format."""

import codecs
import collections
import csv
import dataclasses
import math
import re
from pathlib import Path

# The headings of each column, in lower case and with only their letters.
HEADINGS = {
    "seconds": {"seconds", "s", "times", "timeseconds", "elapseds"},
    "volts": {"volts", "v", "voltage", "voltagev"},
    "amps": {"amps", "a", "currenta"},
    "celsius": {"celsius", "tempc", "temperaturec"},
    "percent": {"percent", "percentage", "soc"},
}
REQUIRED = ("seconds", "volts")

# The lowest and highest value that makes sense, and the remedy for any other.
LIMITS = {
    "rated_ah": (0.025, 100, "give the capacity in Ah, not mAh"),
    "cutoff_volts": (1.5, 4.2, "give the voltage of one cell in V, not mV"),
    "volts": (1.5, 5, "give the voltage of one cell in V, and remove any rows after the cut-off"),
    "celsius": (-60, 125, "give degrees Celsius"),
    "percent": (-5, 110, "give the gauge's charge in percent"),
}
NO_VALUE = {"", "-", "na", "n/a", "#n/a", "nan", "none", "null"}

# A value that was not logged is None.
Row = collections.namedtuple("Row", ["line", *HEADINGS])


class LogError(Exception):
    """Its text has the form "FILE:LINE: what is wrong; the remedy"."""

    def __init__(self, path, line, problem):
        super().__init__(f"{path}:{line}: {problem}" if line else f"{path}: {problem}")


@dataclasses.dataclass
class Log:
    """`facts` and `fact_lines` are keyed by name. `notes` tell the user what was left out."""

    path: Path
    rows: list = dataclasses.field(default_factory=list)
    facts: dict = dataclasses.field(default_factory=dict)
    fact_lines: dict = dataclasses.field(default_factory=dict)
    notes: list = dataclasses.field(default_factory=list)

    def error(self, line, problem):
        return LogError(self.path, line, problem)

    def note(self, line, text):
        self.notes.append(f"{self.path}:{line}: note: {text}")


def read_text(path):
    try:
        data = path.read_bytes()
    except OSError as error:
        raise LogError(path, 0, f"{error.strerror}; make the file readable, or move it away")
    if data.startswith(b"PK\3\4"):
        raise LogError(path, 0, "this is a spreadsheet's own format; save it as CSV")

    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    return text.replace("\0", "")  # A power cut can leave zeros at the end of a file.


def parse_number(log, line, name, text):
    try:
        value = float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise log.error(line, f"{name} is {text[:40]!r}, which is not a number; "
                        "write a plain number with no unit")

    lowest, highest, remedy = LIMITS.get(name, (-math.inf, math.inf, ""))
    if not lowest <= value <= highest:
        raise log.error(line, f"{name} is {text}, outside {lowest} to {highest}; {remedy}")
    return value


def read_facts(log, line, comment):
    """A spreadsheet may have split the comment into cells, quoted it or padded it."""
    for name, text in re.findall(r'\b(rated_ah|cutoff_volts) *= *((?:,(?=\d)|[^\s,;"])*)',
                                 comment, re.IGNORECASE):
        name = name.lower()
        value = parse_number(log, line, name, text)
        if log.facts.setdefault(name, value) != value:
            raise log.error(line, f"{name} has another value on line {log.fact_lines[name]}; "
                            "keep one of the two")
        log.fact_lines[name] = line


def split(log, line, text, separator):
    try:
        return [cell.strip() for cell in next(csv.reader([text], delimiter=separator,
                                                         skipinitialspace=True))]
    except csv.Error as error:
        raise log.error(line, f"this line is not CSV ({error}); save the log as CSV")


def read_headings(log, line, cells):
    """Returns the position of each column that is there."""
    positions = {}
    for position, cell in enumerate(cells):
        letters = re.sub("[^a-z]", "", cell.lower())
        name = next((name for name in HEADINGS if letters in HEADINGS[name]), None)
        if name in positions:
            raise log.error(line, f"two columns hold {name}; remove one")
        if name:
            positions[name] = position
        elif cell:
            log.note(line, f"the column {cell!r} is ignored, since it is none of "
                     f"{', '.join(HEADINGS)}")

    for name in REQUIRED:
        if name not in positions:
            raise log.error(line, f"no column is named {name}; head the columns with a line "
                            f"such as {','.join(HEADINGS)}")
    return positions


def read_row(log, line, cells, positions):
    values = dict.fromkeys(HEADINGS)
    for name, position in positions.items():
        text = cells[position] if position < len(cells) else ""
        if text.lower() not in NO_VALUE:
            values[name] = parse_number(log, line, name, text)
        elif name in REQUIRED:
            raise log.error(line, f"{name} has no value; fill it in, or remove the row")
    return Row(line, **values)


def add_row(log, row):
    """Of several rows with the same time, the last one counts."""
    if log.rows and row.seconds < log.rows[-1].seconds:
        raise log.error(row.line, f"the time goes back from {log.rows[-1].seconds:.12g} to "
                        f"{row.seconds:.12g} s; sort the rows, and give each discharge a file")
    if log.rows and row.seconds - log.rows[-1].seconds < 0.001:
        log.rows.pop()
    log.rows.append(row)


def read(path):
    """Returns a Log, or raises LogError."""
    log, positions = Log(path), None
    lines = re.split("\r\n|\r|\n", read_text(path))

    for line, text in enumerate(lines, start=1):
        if not text.strip(' \t,;"'):
            continue
        if text.lstrip(' \t"').startswith("#"):
            read_facts(log, line, text)
            continue
        if positions is None:
            separator = max(",;\t", key=text.count)
            headings = split(log, line, text, separator)
            positions = read_headings(log, line, headings)
            continue

        cells = split(log, line, text, separator)
        if any(cells[len(headings):]):
            raise log.error(line, f"this row has more cells than the {len(headings)} headings; "
                            "name every column, and write decimals with a point")
        if line == len(lines) and len(cells) <= max(positions.values()):
            log.note(line, "the last row is left out, since it was cut short")
        else:
            add_row(log, read_row(log, line, cells, positions))

    if len(log.rows) < 2:
        raise log.error(1, "the log has fewer than two rows; give a whole discharge, "
                        "or move the file away")
    if "rated_ah" not in log.facts:
        raise log.error(1, "the battery's capacity is missing; add a first line such as "
                        '"# rated_ah=2.5"')
    return log
