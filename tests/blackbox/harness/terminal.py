"""Runs a command with a terminal for its output."""

import contextlib
import fcntl
import os
import pty
import re
import struct
import termios
import threading

COLOUR = re.compile(r"\x1b\[\d+m")
UTF8 = {"LC_ALL": "C.UTF-8"}


def on_terminal(world, *command, columns=80, env=None):
    """Returns all that a command which has to succeed shows, with its colours."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    shown = bytearray()

    def read():
        with contextlib.suppress(OSError):  # EIO is the end
            while data := os.read(ours, 4096):
                shown.extend(data)

    process = world.spawn(*command, stdout=theirs, stderr=theirs,
                          env={**UTF8, "TERM": "xterm", "NO_COLOR": "", **(env or {})})
    os.close(theirs)
    reader = threading.Thread(target=read)
    reader.start()
    status = process.wait().returncode
    reader.join()
    os.close(ours)
    assert status == 0, shown
    return shown.decode().replace("\r\n", "\n")


def widest(text):
    return max(map(len, COLOUR.sub("", text).splitlines()))
