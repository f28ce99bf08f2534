"""A row of the results, and how it is judged and printed."""

import dataclasses
import operator
import re

WIDTHS = "{:<50}{:>9}{:>9}{:>7}  {:<20}{}"
HEADING = WIDTHS.format("", "gaugerd", "upowerd", "ratio", "target", "").rstrip()
COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}


def _figure(value):
    if value is None:
        return "-"
    return f"{value:.0f}" if value >= 100 or value == int(value) else f"{value:#.3g}"[:5]


@dataclasses.dataclass
class Row:
    """`target` is conditions on gaugerd's figure or on the ratio, as in "<= 15, ratio < 1"."""

    name: str
    ours: float
    theirs: float = None
    target: str = ""
    note: str = ""

    @property
    def ratio(self):
        return self.ours / self.theirs if self.theirs and self.ours is not None else None

    @property
    def met(self):
        conditions = re.findall(r"(?:([\d.]+) < )?(ratio )?([<=]+) ([\d.]+)", self.target)
        for least, relative, sign, limit in conditions:
            value = self.ratio if relative else self.ours
            if value <= float(least or "-inf") or not COMPARISONS[sign](value, float(limit)):
                return False
        return True

    def __str__(self):
        verdict = "" if not self.target else "met" if self.met else "MISSED"
        ratio = "-" if self.ratio is None else f"{self.ratio:.2f}"
        return WIDTHS.format("  " + self.name, _figure(self.ours), _figure(self.theirs), ratio,
                             self.target, f"{verdict:<8}{self.note}").rstrip()
