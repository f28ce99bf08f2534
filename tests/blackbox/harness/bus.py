"""A private dbus-daemon that stands in for the system bus, and a client's view of it."""

import collections
import contextlib
import copy
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from jeepney import DBusAddress, HeaderFields, MessageType, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection

from .programs import PATIENCE, spawn

PROPERTIES = "org.freedesktop.DBus.Properties"

CONFIGURATION = """<busconfig>
  <listen>unix:path={folder}/bus</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow user="*"/>
    <allow own="*"/>
    <allow send_destination="*"/>
    <allow receive_sender="*"/>
  </policy>
  <limit name="max_replies_per_connection">100000</limit>
</busconfig>
"""

Signal = collections.namedtuple("Signal", "path interface member body")


class DBusError(Exception):
    def __init__(self, name, message):
        super().__init__(f"{name}: {message}")
        self.name, self.message = name, message


class NotThere(DBusError):
    """There is no such service or object, at least not yet."""

    NAMES = ("ServiceUnknown", "NameHasNoOwner", "UnknownObject")


def plain(properties):
    """An a{sv} without its signatures, nested ones too."""
    return {name: plain(value) if signature == "a{sv}" else value
            for name, (signature, value) in properties.items()}


def _send(connection, message):
    serial = next(connection.outgoing_serial)
    connection.send(message, serial=serial)
    return serial


def _serial(message):
    return message.header.fields.get(HeaderFields.reply_serial)


def _flush(connection):
    """Has the bus pass on all that anyone has sent it. Returns what that brought."""
    messages = []
    # The bus may read one request before a message that was sent earlier, but not two.
    for _ in range(2):
        serial = _send(connection, message_bus.GetId())
        while _serial(message := connection.receive(timeout=PATIENCE)) != serial:
            messages.append(message)
    return messages


class Object:
    """One interface of one object. Its properties are attributes, read afresh each time."""

    def __init__(self, bus, name, path, interface):
        self._bus, self.name, self.path, self.interface = bus, name, path, interface

    def __repr__(self):
        return self.path

    def __getattr__(self, name):
        if not name[0].isupper():
            raise AttributeError(name)
        return plain({name: self.on(PROPERTIES).call("Get", "ss", self.interface, name)})[name]

    def on(self, interface):
        return Object(self._bus, self.name, self.path, interface)

    def all(self):
        return plain(self.on(PROPERTIES).call("GetAll", "s", self.interface))

    @property
    def exists(self):
        try:
            return bool(self.all())
        except NotThere:
            return False

    def call(self, method, signature=None, *arguments):
        """Returns None, the one value or a tuple of several, or raises DBusError."""
        address = DBusAddress(self.path, self.name, self.interface)
        reply = self._bus.exchange(new_method_call(address, method, signature, arguments))
        if reply.header.message_type == MessageType.error:
            name = reply.header.fields[HeaderFields.error_name]
            kind = NotThere if name.endswith(NotThere.NAMES) else DBusError
            raise kind(name, reply.body[0] if reply.body else "")
        return reply.body[0] if len(reply.body) == 1 else reply.body or None


class Recorder:
    """Every signal on the bus, but the bus's own, since it was made or cleared."""

    def __init__(self, bus, rules):
        self._bus, self._signals = bus, []
        self._connection = bus.connect()
        for rule in [f",{rule}" for rule in rules] or [""]:
            self._connection.send_and_get_reply(message_bus.AddMatch(f"type='signal'{rule}"))

    def _collect(self):
        for message in _flush(self._connection):
            fields = message.header.fields
            if fields[HeaderFields.sender] != message_bus.bus_name:
                self._signals.append(Signal(
                    fields[HeaderFields.path], fields[HeaderFields.interface],
                    fields[HeaderFields.member], message.body))

    def signals(self, member=None, source=None):
        """Signals by that name, from that Object."""
        self._bus.settle()
        self._collect()
        return [signal for signal in self._signals
                if member in (None, signal.member) and (not source or signal.path == source.path)]

    def changes(self, source):
        """A dictionary for each PropertiesChanged of an Object."""
        return [plain(signal.body[1]) for signal in self.signals("PropertiesChanged", source)]

    def values(self, source, name):
        """Each value that was announced for one property."""
        return [change[name] for change in self.changes(source) if name in change]

    def clear(self):
        """Returns what it drops."""
        signals, self._signals = self.signals(), []
        return signals


class Bus:
    def __init__(self, world):
        self._world = world
        self._connections = []
        # A socket's path has to be short, which pytest's folders are not.
        self.folder = Path(tempfile.mkdtemp(prefix="gaugerd-bus-"))
        (self.folder / "bus.conf").write_text(CONFIGURATION.format(folder=self.folder))
        self.address = f"unix:path={self.folder}/bus"
        self.start()

    def start(self):
        self._process = spawn(["dbus-daemon", "--nofork", "--nosyslog", "--print-address",
                               f"--config-file={self.folder}/bus.conf"],
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        with self._process.stdout as announcement:
            assert announcement.readline(), "dbus-daemon did not start"
        self._connection = self.connect()

    def stop(self):
        """Takes the bus away. start() brings a new one, at the same address."""
        self._process.terminate()
        self._process.wait()
        while self._connections:
            self._connections.pop().close()

    def reconfigure(self, elements):
        """Starts afresh, with more in its configuration."""
        path = self.folder / "bus.conf"
        path.write_text(path.read_text().replace("</busconfig>", elements + "</busconfig>"))
        self.stop()
        self.start()

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)

    def connect(self, **options):
        """A jeepney connection of its own, which is closed with the bus."""
        self._connections.append(open_dbus_connection(self.address, auth_timeout=PATIENCE,
                                                      **options))
        return self._connections[-1]

    def own(self, name, **options):
        """A connection that has taken this name."""
        connection = self.connect(**options)
        connection.send_and_get_reply(message_bus.RequestName(name))
        return connection

    def as_user(self, uid):
        """This bus as another user sees it. Needs root."""
        self.folder.chmod(0o755)
        theirs = copy.copy(self)
        os.seteuid(uid)
        try:
            theirs._connection = self.connect()
        finally:
            os.seteuid(0)
        return theirs

    def object(self, name, path, interface):
        return Object(self, name, path, interface)

    def owner(self, name):
        """The unique name that owns it, or None."""
        reply = self.exchange(message_bus.GetNameOwner(name))
        return None if reply.header.message_type == MessageType.error else reply.body[0]

    def record(self, *rules):
        """With match rules, such as "member='Alarm'", only the signals that fit one."""
        return Recorder(self, rules)

    def settle(self):
        """Returns once the world's clients have handled whatever was sent to them before."""
        _flush(self._connection)
        self._world.settle()

    def exchange(self, message):
        """Sends a call and returns its reply. Virtual time passes only if the reply needs it."""
        serial = _send(self._connection, message)
        with contextlib.suppress(TimeoutError):
            while True:
                if _serial(reply := self._connection.receive(timeout=0.005)) == serial:
                    return reply

        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            messages = _flush(self._connection)
            self._world.settle()
            for reply in messages + _flush(self._connection):
                if _serial(reply) == serial:
                    return reply
            if not self._world.unblock():
                self._world.creep(0.02)
        raise AssertionError(f"no reply to {message}")
