"""A client of the protocol in src/sim/wire.h, for transfers that need no process of their own."""

import os
import socket
import struct

OPEN_BUS, TRANSFER = 1, 5
I2C_M_RD = 1


def request(link, operation, handle, argument, payload=b""):
    """Returns the result and the reply's payload."""
    link.send(struct.pack("3I", operation, handle, argument) + payload)
    reply = link.recv(32768)
    result = struct.unpack_from("i", reply)[0]
    if result < 0:
        raise OSError(-result, os.strerror(-result))
    return result, reply[8:]


def connect(directory):
    link = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    link.connect(str(directory / "wire"))
    return link


def transfer(directory, bus, address, write, read):
    headers = []
    if write is not None:
        headers.append(struct.pack("3H", address, 0, len(write)))
    if read is not None:
        headers.append(struct.pack("3H", address, I2C_M_RD, read))
    # Staying connected would hold the clock.
    with connect(directory) as link:
        handle, _ = request(link, OPEN_BUS, 0, bus)
        payload = b"".join(headers) + bytes(write or b"")
        return request(link, TRANSFER, handle, len(headers), payload)[1]
