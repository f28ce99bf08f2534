"""The figures of a replayed discharge, and their table. tests/README defines them."""

import collections
import statistics

from harness import WarningLevel

IN_TIME_S = 60
WARNED_S = 120

# The two errors are None if the machine was off before the true charge fell to 90 %.
Score = collections.namedtuple(
    "Score", "name is_first margin_s warning_s stranded time_error charge_error")


def average(kind, values):
    known = [value for value in values if value is not None]
    return kind(known) if known else None


def score(name, is_first, discharge, replay):
    times, off_at = discharge.times, discharge.times[replay.last]
    warned_at = next((times[sample.index] for sample in replay.samples
                      if sample.warning_level >= WarningLevel.LOW), off_at)
    judged = [sample for sample in replay.samples
              if 10 <= discharge.true_percent(sample.index) <= 90
              and discharge.true_seconds_left(sample.index) > 0]
    time_errors = (abs(100 * sample.seconds_left / discharge.true_seconds_left(sample.index) - 100)
                   for sample in judged)
    charge_errors = (abs(sample.percent - discharge.true_percent(sample.index))
                     for sample in judged)
    return Score(name, is_first, times[-1] - off_at, off_at - warned_at,
                 discharge.true_percent(replay.last), average(statistics.median, time_errors),
                 average(statistics.fmean, charge_errors))


def figure(value):
    return "-" if value is None else f"{value:.1f}"


def print_table(model, scores):
    width = max(len(each) for each in [model, *(each.name for each in scores)])
    print(f"{model:{width}}  margin s  warning s  stranded %  time error %  charge error")
    for each in scores:
        print(f"{each.name:{width}}{each.margin_s:10.0f}{each.warning_s:11.0f}"
              f"{each.stranded:12.1f}{figure(each.time_error):>14}{figure(each.charge_error):>14}")


def print_summary(scores):
    worst = min(scores, key=lambda each: each.margin_s)
    later = [each for each in scores if not each.is_first]
    judged = later or scores
    scope = "after each battery's first discharge" if later else "in first discharges"
    time_error = average(statistics.median, (each.time_error for each in judged))
    charge_error = average(statistics.median, (each.charge_error for each in judged))

    print(f"In time:       {sum(each.margin_s >= IN_TIME_S for each in scores)} of {len(scores)}")
    print(f"Worst margin:  {worst.margin_s:.0f} s, in {worst.name}")
    print(f"Warned:        {sum(each.warning_s >= WARNED_S for each in scores)} of {len(scores)}")
    print(f"Stranded:      {statistics.median(each.stranded for each in scores):.1f} %")
    print(f"Time error:    {figure(time_error)} %, {scope}")
    print(f"Charge error:  {figure(charge_error)} points, {scope}")
