"""Replays measured discharge logs through gaugerd, and scores its warnings, times and power-off."""

import argparse
import concurrent.futures
import os
import re
import sys
from pathlib import Path

import discharge_log
from discharge import Discharge
from discharge_log import LogError
from discharge_replay import CHIPS, replay_battery
from discharge_score import print_summary, print_table, score

SUFFIXES = (".csv", ".tsv")
LOWEST_CUTOFF_VOLTS, HIGHEST_CUTOFF_VOLTS = 0.5, 4  # as gaugerd.conf(5) gives them


def parse_options():
    parser = argparse.ArgumentParser(prog="./bootstrap bench discharges", description=__doc__,
                                     epilog="tests/README describes the logs and the figures.")
    parser.add_argument("folder", type=Path, metavar="FOLDER",
                        help="a battery's logs, a subfolder for each battery, or a single log")
    parser.add_argument("--chip", choices=list(CHIPS), help="simulate only this chip")
    parser.add_argument("--with-cutoff", action="store_true",
                        help="set cutoff_voltage to the highest cut-off in each battery's logs")
    parser.add_argument("--only", action="append", metavar="TEXT",
                        help="pick the batteries whose names contain TEXT; may be repeated")
    return parser.parse_args()


def entries(folder):
    """The visible entries of a folder, with 2 before 10."""
    def order(path):
        parts = re.split("([0-9]+)", path.name)
        return [int(part) if at % 2 else part for at, part in enumerate(parts)]

    return sorted((path for path in folder.iterdir() if not path.name.startswith(".")), key=order)


def find_logs(top):
    """Returns the paths of the logs, by the name of their battery."""
    if top.is_file():
        return {top.resolve().parent.name: [top]}

    folders = {top.resolve().name + "/": top}
    folders |= {path.name: path for path in entries(top) if path.is_dir()}
    found = {name: [path for path in entries(folder) if path.suffix.lower() in SUFFIXES]
             for name, folder in folders.items()}
    return {name: paths for name, paths in found.items() if paths}


def pick_logs(options):
    try:
        found = find_logs(options.folder)
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}; name a readable folder of discharge logs")
    if not found:
        sys.exit(f"{options.folder}: there is no .csv file here or one folder down; "
                 "save each discharge as CSV")

    picked = {name: paths for name, paths in found.items()
              if any(text in name for text in options.only or [""])}
    if not picked:
        sys.exit(f"bench: --only matches no battery; choose among {', '.join(found)}")
    return picked


def cutoff_of(discharges):
    """The cutoff_voltage for a battery, which has one configuration for all its logs."""
    highest = max(discharges, key=lambda each: each.cutoff_volts)
    if not LOWEST_CUTOFF_VOLTS <= highest.cutoff_volts <= HIGHEST_CUTOFF_VOLTS:
        raise highest.log.error(
            highest.log.fact_lines.get("cutoff_volts", highest.log.rows[-1].line),
            f"the cut-off is {highest.cutoff_volts:g} V, but cutoff_voltage takes "
            f"{LOWEST_CUTOFF_VOLTS} to {HIGHEST_CUTOFF_VOLTS} V; set cutoff_volts in that range, "
            "or leave out --with-cutoff")
    return highest.cutoff_volts


def check_battery(discharges, with_cutoff):
    first = discharges[0]
    for each in discharges:
        if each.rated_ah != first.rated_ah:
            raise each.log.error(each.log.fact_lines["rated_ah"],
                                 f"rated_ah differs from the {first.rated_ah:g} in "
                                 f"{first.log.path.name}; give each battery its own subfolder")
    if with_cutoff:
        cutoff_of(discharges)


def load_batteries(options):
    """Returns the discharges by battery, or exits with the first error of every faulty log."""
    batteries, errors = {}, []
    for name, paths in pick_logs(options).items():
        for path in paths:
            try:
                discharge = Discharge(discharge_log.read(path))
            except LogError as error:
                errors.append(str(error))
                continue
            batteries.setdefault(name, []).append(discharge)
            for note in discharge.log.notes:
                print(note, file=sys.stderr)

    for discharges in batteries.values():
        try:
            check_battery(discharges, options.with_cutoff)
        except LogError as error:
            errors.append(str(error))
    if errors:
        sys.exit("\n".join(errors))
    return batteries


def score_battery(model, name, discharges, cutoff_volts):
    replays = replay_battery(model, discharges, cutoff_volts)
    return [score(f"{name.rstrip('/')}/{discharge.log.path.stem}", discharge is discharges[0],
                  discharge, replay) for discharge, replay in zip(discharges, replays)]


def score_chip(pool, model, batteries, with_cutoff):
    """Prints the chip's figures, and returns whether it has any."""
    jobs, left_out = [], 0
    for name, discharges in batteries.items():
        usable = [each for each in discharges if each.amps or not CHIPS[model].needs_current]
        left_out += len(discharges) - len(usable)
        if usable:
            jobs.append(pool.submit(score_battery, model, name, usable,
                                    cutoff_of(discharges) if with_cutoff else None))

    scores = [each for job in jobs for each in job.result()]
    if scores:
        print_table(model, scores)
        print()
        print_summary(scores)
    if left_out:
        print(f"The {model} needs an amps column, so it leaves out {left_out} of the logs.")
    print(flush=True)
    return bool(scores)


def main():
    options = parse_options()
    batteries = load_batteries(options)
    for name in ("WATCHDOG_USEC", "WATCHDOG_PID", "JOURNAL_STREAM"):
        os.environ.pop(name, None)
    os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "unix:path=/dev/null"

    with concurrent.futures.ProcessPoolExecutor() as pool:
        scored = [score_chip(pool, model, batteries, options.with_cutoff)
                  for model in ([options.chip] if options.chip else CHIPS)]
    if not any(scored):
        sys.exit("bench: no log has a current; add an amps column, or use --chip lc709203f")


if __name__ == "__main__":
    main()
