"""The part of logind that gaugerd uses, on the private bus. It records, and never acts."""

import collections
import contextlib
import os
import select
import socket
import threading

from jeepney import DBusAddress, HeaderFields, MessageType, new_error, new_method_return, new_signal

MANAGER = DBusAddress("/org/freedesktop/login1", "org.freedesktop.login1",
                      "org.freedesktop.login1.Manager")
ACTIONS = ("PowerOff", "Hibernate", "HybridSleep", "Suspend")

Call = collections.namedtuple("Call", "member arguments")
Inhibitor = collections.namedtuple("Inhibitor", "what who why mode")


class Logind:
    """A test may change `can` (by action) and add the names of methods to `failing`.

    `calls` holds every Call. `actions` holds the names of the actions that it agreed to.
    """

    def __init__(self, world, bus):
        self.can = dict.fromkeys(ACTIONS, "yes")
        self.failing = set()
        self.calls, self.actions = [], []
        self._world, self._bus = world, bus
        self._inhibitors = {}
        self._sending = threading.Lock()
        self._connection = bus.own(MANAGER.bus_name, enable_fds=True)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def _send(self, message):
        with self._sending:
            self._connection.send(message)

    def _serve(self):
        with contextlib.suppress(OSError, ValueError):  # the connection has been closed
            while True:
                message = self._connection.receive()
                if message.header.message_type == MessageType.method_call:
                    self._answer(message)

    def _answer(self, call):
        member = call.header.fields[HeaderFields.member]
        action = member.removesuffix("WithFlags")
        self.calls.append(Call(member, call.body))

        if member in self.failing:
            self._refuse(call, "AccessDenied")
        elif member == "Inhibit":
            self._inhibit(call)
        elif member.startswith("Can") and member[3:] in self.can:
            self._send(new_method_return(call, "s", (self.can[member[3:]],)))
        elif self.can.get(action) == "yes":
            self.actions.append(action)
            self._send(new_method_return(call))
        else:
            self._refuse(call, "NotSupported" if action in self.can else "UnknownMethod")

    def _refuse(self, call, name):
        self._send(new_error(call, f"org.freedesktop.DBus.Error.{name}", "s", (name,)))

    def _inhibit(self, call):
        ours, theirs = os.pipe()
        self._inhibitors[ours] = Inhibitor(*call.body)
        self._send(new_method_return(call, "h", (theirs,)))
        os.close(theirs)

    @property
    def inhibitors(self):
        """Those whose descriptors are still open."""
        return [inhibitor for fd, inhibitor in list(self._inhibitors.items())
                if not select.select([fd], [], [], 0)[0]]

    def modes(self):
        """The modes in which sleep is inhibited, such as ["delay"]."""
        return sorted(each.mode for each in self.inhibitors if "sleep" in each.what.split(":"))

    def prepare_for_sleep(self, starting):
        """Sends the signal, and lets the daemon handle it."""
        self._send(new_signal(MANAGER, "PrepareForSleep", "b", (starting,)))
        self._bus.settle()

    def sleep(self, duration):
        """A whole host sleep. Fails if a delay inhibitor is held for more than logind's 5 s."""
        self.prepare_for_sleep(True)
        self._world.wait_for(lambda: "delay" not in self.modes(), within="5s")
        self._world.sleep(duration)
        self.prepare_for_sleep(False)

    def close(self):
        """Leaves the bus. Inhibitors are forgotten."""
        with contextlib.suppress(OSError):
            self._connection.sock.shutdown(socket.SHUT_RDWR)
        self._thread.join()
        while self._inhibitors:
            os.close(self._inhibitors.popitem()[0])
