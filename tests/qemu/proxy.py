"""A PCI device for QEMU's `x-pci-proxy-dev`, whose BAR0 is a sensor's registers.

The protocol is QEMU's own and experimental. This is written for version 7.2 on x86-64.
"""

import socket
import struct

from serial_protocol import Client

HEADER = struct.Struct("<i4xQ")
CONFIG = struct.Struct("<IIi")
ACCESS = struct.Struct("<QQI?3x")
SYNC_MEMORY, RETURN, CONFIG_WRITE, CONFIG_READ, BAR_WRITE, BAR_READ, SET_INTERRUPT = range(7)

BAR_BYTES = 512 * 1024
XILINX, SERIES_7, SIGNAL_PROCESSING = 0x10EE, 0x7011, 0x11_80_00_00
COMMAND, BAR0 = 0x04, 0x10


def serve(connection: socket.socket, sensor: Client) -> None:
    """Answers QEMU until it closes the connection."""
    config, writable = bytearray(256), bytearray(256)
    struct.pack_into("<HH4xI", config, 0, XILINX, SERIES_7, SIGNAL_PROCESSING)
    struct.pack_into("<H", writable, COMMAND, 0x0006)
    struct.pack_into("<I", writable, BAR0, 2**32 - BAR_BYTES)
    while header := connection.recv(HEADER.size, socket.MSG_WAITALL):
        command, length = HEADER.unpack(header)
        payload = connection.recv(length, socket.MSG_WAITALL) if length else b""
        result = 0
        if command in (SYNC_MEMORY, SET_INTERRUPT):
            continue
        if command == CONFIG_READ:
            offset, _, size = CONFIG.unpack(payload)
            result = int.from_bytes(config[offset : offset + size], "little")
        elif command == CONFIG_WRITE:
            offset, value, size = CONFIG.unpack(payload)
            for at, byte in enumerate(value.to_bytes(4, "little")[:size], offset):
                config[at] = config[at] & ~writable[at] | byte & writable[at]
        elif command in (BAR_READ, BAR_WRITE):
            address, value, size, _ = ACCESS.unpack(payload)
            if size != 4 or address % 4:
                raise ValueError(f"an access of {size} bytes at {address:#x} is not one register")
            if command == BAR_READ:
                result = sensor.read(address % BAR_BYTES // 4)
            else:
                sensor.write(address % BAR_BYTES // 4, value)
        connection.sendall(HEADER.pack(RETURN, 8) + struct.pack("<Q", result))
