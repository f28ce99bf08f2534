"""Runs inside a world, for the simulator's own tests of the calls that no stock tool makes."""

import contextlib
import ctypes
import errno
import fcntl
import os
import select
import struct
import sys
import time

I2C_SLAVE = 0x0703
CLOCKS = {"monotonic": time.CLOCK_MONOTONIC, "boottime": time.CLOCK_BOOTTIME,
          "realtime": time.CLOCK_REALTIME}


def probe(world, name, *arguments):
    """Starts one of the functions below as a process."""
    return world.spawn(sys.executable, "-IuS", __file__, name, *arguments)


@contextlib.contextmanager
def printing_errors():
    try:
        yield
    except OSError as error:
        print(errno.errorcode[error.errno])


def open_address(address):
    fd = os.open("/dev/i2c-1", os.O_RDWR)
    fcntl.ioctl(fd, I2C_SLAVE, address)
    return fd


def read_write():
    fd = open_address(0x70)
    os.write(fd, b"\x05")
    print(os.read(fd, 1).hex())
    time.sleep(1)
    with printing_errors():
        os.read(fd, 1)
    print(os.read(open_address(0x70), 1).hex())


def lock(address):
    region = struct.pack("hhqqi4x", fcntl.F_WRLCK, os.SEEK_SET, int(address), 1, 0)
    with printing_errors():
        fcntl.fcntl(open_address(int(address)), fcntl.F_OFD_SETLK, region)
        print("locked")
    time.sleep(1)


def gpio_ioctl(fd, number, data):
    data = bytearray(data)
    fcntl.ioctl(fd, 0xC000B400 | len(data) << 16 | number, data)
    return data


def gpio(version):
    """Requests both edges of an input."""
    chip, v2 = os.open("/dev/gpiochip0", os.O_RDWR), version == "v2"

    def request(offset):
        if v2:
            data = gpio_ioctl(chip, 0x07, struct.pack("I284xQ264xI28x", offset, 0x34, 1))
        else:
            data = gpio_ioctl(chip, 0x04, struct.pack("III36x", offset, 1, 3))
        return struct.unpack("i", data[-4:])[0]

    def value(fd):
        return gpio_ioctl(fd, *((0x0E, struct.pack("QQ", 0, 1)) if v2 else (0x08, bytes(64))))[0]

    with printing_errors():
        request(5)
    line = request(27)
    print("value", value(line))
    time.sleep(1)
    print("value", value(line))
    events = struct.iter_unpack("QI36x" if v2 else "QI4x", os.read(line, 4096))
    print("edges", *(kind for _, kind in events))
    with printing_errors():
        os.read(line, 4096)


def loop(clock, period, work="0"):
    """Prints how far the three clocks have moved, each time that a timerfd fires.

    Between two waits it works for so many real seconds, and reads the multiplexer.
    """
    libc, poller = ctypes.CDLL(None), select.epoll()
    timer = libc.timerfd_create(CLOCKS[clock], 0)
    libc.timerfd_settime(timer, 0, struct.pack("4l", int(period), 0, int(period), 0), None)
    poller.register(timer, select.EPOLLIN)
    device = open_address(0x70)
    starts = {each: time.clock_gettime(each) for each in CLOCKS.values()}
    while poller.poll():
        expiries = struct.unpack("Q", os.read(timer, 8))[0]
        select.select([], [], [], float(work))
        with contextlib.suppress(OSError):
            os.read(device, 1)
        print(expiries, *(round(time.clock_gettime(each) - starts[each]) for each in starts))


def nanosleep(seconds, nanoseconds):
    duration = struct.pack("ll", int(seconds), int(nanoseconds))
    print(ctypes.CDLL(None).nanosleep(duration, None))


def call(peer):
    """Calls a method from an sd-event loop, with sd-bus's time-out of 25 s."""
    sd, event, bus = ctypes.CDLL("libsystemd.so.0"), ctypes.c_void_p(), ctypes.c_void_p()

    @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)
    def done(reply):
        print("failed" if sd.sd_bus_message_get_errno(ctypes.c_void_p(reply)) else "answered")
        return sd.sd_event_exit(event, 0)

    sd.sd_event_new(ctypes.byref(event))
    sd.sd_bus_open_system(ctypes.byref(bus))
    sd.sd_bus_attach_event(bus, event, 0)
    sd.sd_bus_call_method_async(bus, None, peer.encode(), b"/", b"a.b", b"Ponder", done, None, None)
    sd.sd_event_loop(event)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
