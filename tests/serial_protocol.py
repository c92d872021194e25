"""The serial protocol as docs/protocol.md gives it. It shares no code with holescan."""

import os
import select
import tty
import zlib
from collections.abc import Iterator

FLAG, ESCAPE, FILL = b"\x7e", b"\x7d", b"\x7f"
RUN, OPEN, DONE = 0x01, 0x41, 0x81
READ, WRITE, AWAIT = 0, 1, 2


def encode(header: int, number: int, body: bytes = b"") -> bytes:
    plain = bytes([header, number]) + body
    plain += zlib.crc32(plain).to_bytes(4, "little")
    escaped = (ESCAPE + bytes([b ^ 0x20]) if 0x7C <= b <= 0x7F else bytes([b]) for b in plain)
    return FLAG + b"".join(escaped) + FLAG


def decode(line: bytes) -> tuple[int, int, bytes]:
    """The header, number and body of one packet, which must be intact."""
    first, *rest = line.replace(FILL, b"").strip(FLAG).split(ESCAPE)
    plain = first + b"".join(bytes([part[0] ^ 0x20]) + part[1:] for part in rest)
    if zlib.crc32(plain[:-4]) != int.from_bytes(plain[-4:], "little"):
        raise ValueError(f"damaged packet {line.hex()}")
    return plain[0], plain[1], plain[2:-4]


def operation(kind: int, address: int, count: int = 1) -> bytes:
    return (kind << 22 | (count - 1) << 17 | address).to_bytes(3, "little")


def operations(body: bytes) -> Iterator[tuple[int, int, int, bytes]]:
    """The kind, word address, count and operand of each operation in a request."""
    while body:
        number = int.from_bytes(body[:3], "little")
        kind, count = number >> 22, (number >> 17) % 32 + 1
        end = 3 + {READ: 0, WRITE: 4 * count, AWAIT: 4}[kind]
        yield kind, number % 2**17, count, body[3:end]
        body = body[end:]


class Line:
    """Splits what comes from a file descriptor into packets."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self._held = b""

    def next_packet(self, patience_s: float) -> bytes | None:
        """A packet with its flags, or None after that much silence."""
        while FLAG not in self._held.lstrip(FLAG + FILL):
            if not select.select([self.descriptor], [], [], patience_s)[0]:
                return None
            self._held += os.read(self.descriptor, 4096)
        packet, _, self._held = self._held.lstrip(FLAG + FILL).partition(FLAG)
        return FLAG + packet + FLAG


class Client:
    """The least that a host can be, on a line that has no faults."""

    def __init__(self, path: str) -> None:
        self._line = Line(os.open(path, os.O_RDWR | os.O_NOCTTY))
        tty.setraw(self._line.descriptor)
        self._number = 0
        self._ask(OPEN, b"")

    def read(self, address: int) -> int:
        return int.from_bytes(self._ask(RUN, operation(READ, address)), "little")

    def write(self, address: int, word: int) -> None:
        self._ask(RUN, operation(WRITE, address) + word.to_bytes(4, "little"))

    def _ask(self, header: int, body: bytes) -> bytes:
        self._number = (self._number + 1) % 256
        os.write(self._line.descriptor, encode(header, self._number, body))
        reply = self._line.next_packet(10)
        if reply is None or decode(reply)[:2] != (DONE, self._number):
            raise OSError(f"request {self._number} got {reply!r}")
        return decode(reply)[2]
