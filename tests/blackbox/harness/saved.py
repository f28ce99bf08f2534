"""The daemon's state folder, read as gaugerd-state(5) describes it."""

import re
import zlib

TEXT_FIELDS = ("gaugerd", "chip", "words", "boot", "map")


def contents(daemon, pattern="*"):
    return {path: path.read_bytes() for path in sorted(daemon.state_dir.glob(pattern))}


def restore(files):
    """Writes back what contents() gave."""
    for path, data in files.items():
        path.write_bytes(data)


def wipe(daemon):
    for path in daemon.state_dir.iterdir():
        path.unlink()


def stamps(daemon):
    """Changes with any write in the folder, even of the same bytes."""
    return {path: (status.st_ino, status.st_size, status.st_mtime_ns)
            for path in (daemon.state_dir, *daemon.state_dir.iterdir())
            for status in [path.stat()]}


def generations(daemon):
    """The fields of each state file, oldest first, with its "path". Each has to be whole."""
    found = []
    for path, data in contents(daemon, "*.state").items():
        body, _, crc = data.rpartition(b"crc32 ")
        assert re.match(b"gaugerd state [12]\n", body) and int(crc, 16) == zlib.crc32(body), data
        fields = (line.partition(" ") for line in body.decode().splitlines())
        found.append({"path": path, **{key: text if key in TEXT_FIELDS else
                                       int(text) for key, _, text in fields}})
    return sorted(found, key=lambda fields: fields["generation"])


def saved_percentage(daemon):
    return generations(daemon)[-1]["charge_ppm"] / 10000


def saves(daemon):
    return daemon.gauge.Counters["saves"]
