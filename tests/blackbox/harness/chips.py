"""For tests that hold on every chip: each model, with the keys that make it read the cell well."""

from pathlib import Path

MODELS = ["lc709203f", "lc709204f", "gg25l", "ffg1040"]
PROFILES = Path(__file__).parent.parent / "profiles"

KEYS = {
    "gg25l": {"sense_resistor": "10 mOhm", "internal_resistance": "100 mOhm"},
    "ffg1040": {"vendor_profile": PROFILES / "invented-big.conf"},
}

# The options that make a model start as the board's firmware would have left it.
STARTED = {"gg25l": {"firmware": "st"}, "ffg1040": {"firmware": True}}


def add_started_gauge(world, model, **options):
    return world.add(model, **STARTED.get(model, {}), **options)


def add_gauge(world, model, **options):
    """Returns the chip, and the keys for its battery() section."""
    return world.add(model, **options), KEYS.get(model, {})
