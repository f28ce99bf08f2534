"""Runs gaugerd --check, which needs neither a bus nor a chip."""

import subprocess

from harness import GAUGERD


def check(path):
    return subprocess.run([GAUGERD, "--check", "--config", path],
                          capture_output=True, encoding="utf-8", timeout=60)


def check_content(folder, content):
    path = folder / "gaugerd.conf"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return check(path)


def accepted(folder, content):
    """The effective settings."""
    result = check_content(folder, content)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def refused(folder, content):
    """The errors, each from its line number on."""
    result = check_content(folder, content)
    assert (result.returncode, result.stdout) == (78, "")
    prefix = f"{folder / 'gaugerd.conf'}:"
    assert all(line.startswith(prefix) for line in result.stderr.splitlines())
    return [line.removeprefix(prefix) for line in result.stderr.splitlines()]
