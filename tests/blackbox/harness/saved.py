"""The daemon's state folder, read as gaugerd-state(5) describes it."""

import zlib


def contents(daemon, pattern="*"):
    return {path: path.read_bytes() for path in sorted(daemon.state_dir.glob(pattern))}


def generations(daemon):
    """The fields of each state file, oldest first, with its "path". Each has to be whole."""
    found = []
    for path, data in contents(daemon, "*.state").items():
        body, _, crc = data.rpartition(b"crc32 ")
        assert body.startswith(b"gaugerd state 1\n") and int(crc, 16) == zlib.crc32(body), data
        fields = (line.partition(" ") for line in body.decode().splitlines())
        found.append({"path": path, **{key: text if key in ("gaugerd", "chip", "words") else
                                       int(text) for key, _, text in fields}})
    return sorted(found, key=lambda fields: fields["generation"])


def saved_percentage(daemon):
    return generations(daemon)[-1]["charge_ppm"] / 10000


def saves(daemon):
    return daemon.gauge.Counters["saves"]
