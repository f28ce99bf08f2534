"""./bootstrap demo [CHIP]: gaugerd on a simulated chip, as a client on a private bus sees it."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "blackbox"))

from harness import INTERRUPT, Bus, Daemon, State, WarningLevel, World, battery, mains  # noqa: E402
from harness.chips import MODELS, add_gauge  # noqa: E402

SPEED = 800
STEP_S = 10


class Client:
    """Prints what the signals say. It never asks the daemon, after its first look."""

    def __init__(self, world, bus, daemon):
        self.world, self.daemon, self.started = world, daemon, world.time
        self.signals, self.shown, self.printed = bus.record(), daemon.battery.all(), None

    def say(self, text):
        minutes = int(self.world.time - self.started) // 60
        print(f"{minutes // 60}:{minutes % 60:02}  {text}", flush=True)

    def listen(self):
        for change in self.signals.changes(self.daemon.battery):
            self.shown.update(change)
        alarms = self.signals.signals("Alarm")
        self.signals.clear()

        shown = self.shown
        gist = shown["Percentage"] // 5, shown["State"], shown["WarningLevel"]
        if gist != self.printed:
            self.printed = gist
            self.say(describe(shown))
        for name, active in (signal.body for signal in alarms):
            interrupts = self.daemon.gauge.Counters["interrupts"]
            self.say(f"-> Alarm {name} " + ("on" if active else "off")
                     + (", through the interrupt line" if active and interrupts else ""))

    def watch(self, until):
        while not until(self.shown):
            if self.world.time - self.started > 6 * 3600:
                sys.exit(f"the battery is stuck at: {describe(self.shown)}\n{self.daemon.log}")
            began = time.monotonic()
            self.world.advance(STEP_S)
            self.listen()
            time.sleep(max(0, began + STEP_S / SPEED - time.monotonic()))


def describe(shown):
    state = State(shown["State"]).name.lower().replace("_", " ")
    bar = ("#" * round(shown["Percentage"] / 5)).ljust(20, ".")
    seconds = shown["TimeToEmpty"] or shown["TimeToFull"]
    notes = [f"{round(seconds / 60)} min"] if seconds else []
    if shown["WarningLevel"] >= WarningLevel.LOW:
        notes.append(WarningLevel(shown["WarningLevel"]).name)
    return (f"[{bar}] {shown['Percentage']:5.1f} %  {shown['Voltage']:.2f} V  "
            f"{shown['EnergyRate']:4.1f} W  {state:<12} {'  '.join(notes)}").rstrip()


def show(model, world, bus, daemon):
    _, keys = add_gauge(world, model)
    config = battery(model, interrupt=INTERRUPT, poll_interval="7 min", **keys) + "\n" + mains()
    print(f"gaugerd is driving a simulated {model.upper()}, at {SPEED} times real time, with:\n")
    print("".join(f"    {line}".rstrip() + "\n" for line in config.splitlines()), flush=True)
    daemon.start(config)
    client = Client(world, bus, daemon)
    client.listen()

    client.say("* a load of 1.2 A is switched on")
    world.cell.load = "1.2A"
    client.watch(until=lambda shown: shown["Percentage"] <= 15)

    client.say("* the charger is plugged in")
    world.cell.set(charger=True, charger_current="2.7A")
    client.watch(until=lambda shown: shown["State"] == State.FULLY_CHARGED)

    print(f"\n$ upower -i {daemon.battery.path}", flush=True)
    subprocess.run(["upower", "-i", daemon.battery.path], check=True)


def main(model="lc709204f", *rest):
    model = model.lower().replace("stc3115", "gg25l")
    if model not in MODELS or rest:
        sys.exit(f"Usage: ./bootstrap demo [CHIP], where CHIP is one of {', '.join(MODELS)}")

    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="gaugerd-demo-")))
        world = stack.enter_context(contextlib.closing(World(folder / "world")))
        bus = stack.enter_context(contextlib.closing(Bus(world)))
        os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = bus.address
        daemon = stack.enter_context(contextlib.closing(Daemon(world, bus, folder)))

        # The simulated hours end about now, so that upower finds the last reading recent.
        world.date = int(time.time()) - 3 * 3600
        show(model, world, bus, daemon)


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        main(*sys.argv[1:])
