"""The warning about a charge_voltage that the chip cannot gauge, and the Notices that carry it."""

import json
import re

import pytest

from config_check import accepted, check_content
from ffg import profile
from harness import battery

TABLE = "3300 3541 3618 3658 3695 3721 3747 3761 3778 3802 3863 3899 3929 3991 4076 4176"
HIGH_TABLE = "3300 3571 3651 3675 3710 3743 3761 3770 3790 3825 3914 3953 3990 4100 4240 4370"
WITH_CURVES = ["lc709203f", "lc709204f", "gg25l"]


def warning_of(folder, chip, volts, **keys):
    """The one warning of a file that loads, which must point at the line of charge_voltage."""
    result = check_content(folder, battery(chip, charge_voltage=f"{volts} V", **keys))
    assert result.returncode == 0 and f"\ncharge_voltage = {volts} V\n" in result.stdout
    assert "warning" not in result.stdout
    [line] = result.stderr.splitlines()
    place, warning = line.split(": warning: ")
    assert place == f"{folder / 'gaugerd.conf'}:5" and warning.endswith(".")
    return warning


@pytest.mark.parametrize("chip", WITH_CURVES + ["ffg1040"])
@pytest.mark.parametrize("nominal, meant", [(3.7, 4.2), (3.8, 4.35), (3.85, 4.4)])
def test_a_nominal_voltage_is_named_with_the_likely_charge_voltage(tmp_path, chip, nominal, meant):
    warning = warning_of(tmp_path, chip, nominal)
    assert "nominal voltage" in warning and f"usually {meant} V" in warning
    assert (f"the {chip} has no" in warning) == (chip in WITH_CURVES)


@pytest.mark.parametrize("chip, keys", [
    *((chip, {}) for chip in WITH_CURVES), ("lc709204f", {"cell": "type-01"}),
    ("lc709203f", {"profile": 1}), ("gg25l", {"ocv_table": TABLE})])
def test_no_setting_makes_a_built_in_curve_suit_lifepo4(tmp_path, chip, keys):
    warning = warning_of(tmp_path, chip, 3.6, **keys)
    assert f"The {chip} has no" in warning and "LiFePO4" in warning and "nominal" in warning


@pytest.mark.parametrize("chip, volts, keys, effect, remedy", [
    ("lc709203f", 4.1, {}, "under 100 %", "set cell"),
    ("lc709204f", 4.3, {}, "under 100 %", "set cell"),
    ("lc709204f", 4.45, {}, "before the battery is full", "up to 4.4 V"),
    ("lc709204f", 4.35, {"cell": "type-01"}, "before the battery is full", "cell and profile"),
    ("lc709204f", 4.35, {"profile": 1}, "before the battery is full", "cell and profile"),
    ("gg25l", 4.1, {}, "under 100 %", "ocv_table"),
    ("gg25l", 4.4, {}, "before the battery is full", "ocv_table"),
    ("gg25l", 4.2, {"variant": "4.35 V"}, "under 100 %", "variant"),
    ("gg25l", 4.35, {"variant": "4.2 V", "ocv_table": TABLE}, "before the battery", "variant")])
def test_a_voltage_beside_the_curve_names_the_effect(tmp_path, chip, volts, keys, effect, remedy):
    warning = warning_of(tmp_path, chip, volts, **keys)
    assert effect in warning and remedy in warning


@pytest.mark.parametrize("chip, volts, keys", [
    *((chip, volts, {}) for chip in WITH_CURVES for volts in (4.18, 4.2, 4.23, 4.35)),
    ("lc709204f", 4.4, {}), ("lc709204f", 4.1, {"cell": "type-01"}),
    ("lc709203f", 4.35, {"profile": 0}), ("gg25l", 4.1, {"ocv_table": TABLE}),
    ("gg25l", 4.4, {"ocv_table": HIGH_TABLE}), ("ffg1040", 3.6, {}), ("ffg1040", 4.45, {}),
    ("ffg1040", 3.6, {"vendor_profile": profile("big")})])
def test_a_voltage_that_the_chip_can_gauge_has_no_warning(tmp_path, chip, volts, keys):
    printed = accepted(tmp_path, battery(chip, charge_voltage=f"{volts} V", **keys))
    assert f"\ncharge_voltage = {volts} V\n" in printed


def test_the_warning_is_logged_at_each_load_and_shown_until_it_is_mended(world, bus, daemon):
    world.add("lc709204f")
    daemon.start(battery("lc709204f", charge_voltage="3.7 V"))
    [notice] = daemon.gauge.Notices
    world.advance("30min")
    assert "nominal voltage" in notice and daemon.log.count(f"BAT0: {notice}\n") == 1
    assert re.match(rf"BAT0 .*\n  Notice   {re.escape(notice)}\n", daemon.ctl("status").stdout)
    assert json.loads(daemon.ctl("status", "--json").stdout)["batteries"][0]["notices"] == [notice]

    signals = bus.record()
    daemon.reload()
    assert daemon.log.count(notice) == 2 and signals.values(daemon.gauge, "Notices") == []

    daemon.reload(battery("lc709204f", charge_voltage="3.6 V"))
    [other] = daemon.gauge.Notices
    assert "LiFePO4" in other and daemon.log.count(other) == 1

    daemon.reload(battery("lc709204f"))
    assert signals.values(daemon.gauge, "Notices") == [[other], []]
    assert "Notice" not in daemon.ctl("status").stdout
    assert json.loads(daemon.ctl("status", "--json").stdout)["batteries"][0]["notices"] == []
