"""Adds logs to the report of a test that fails."""

import pytest


def hook_that_shows(**logs):
    """A pytest_runtest_makereport. Each key names a fixture, and its function gives the log."""
    @pytest.hookimpl(hookwrapper=True)
    def hook(item):
        report = (yield).get_result()
        fixtures = getattr(item, "funcargs", None) or {}
        for name, read in logs.items():
            if report.failed and name in fixtures:
                lines = read(fixtures[name]).splitlines()
                report.sections.append((f"{name}'s log", "\n".join(lines[-100:])))
    return hook
