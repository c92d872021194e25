"""What the three benches share: a paced recording, and a whole scan by the real program."""

import os
import random
import subprocess
import sys
import tty
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import cocotb
import program
import serial_protocol as protocol
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, RisingEdge

# Byte offsets, from docs/registers.md. QUEUE is plain memory, just below a 128-byte boundary.
ID, QUEUE, UNMAPPED = 0x0, 0x4F0, 0x1000
MAGIC = b"ELOH"

# Keeps the host waiting. A thread would not do: the simulator holds Python's lock while it runs.
SEND_FILL = f"""
import os, time
while os.getppid() == {os.getpid()}:
    os.write(1, {protocol.FILL!r})
    time.sleep(0.03)
"""

Exchange = Callable[[bytes], Awaitable[bytes]]


def start_clock(pin: Any, period_ns: float) -> Clock:
    clock = Clock(pin, period_ns, "ns")
    clock.start(start_high=False)
    return clock


def start_sensor(dut: Any) -> Clock:
    """Starts the sample clock, at 100 MHz, and plays the recording as docs/core.md says."""
    dut.sample_paced.value = 1
    dut.sample_rate_hz.value = program.RATE_HZ
    for name in ("valid", "i", "q", "over_range", "is_real", "ended"):
        getattr(dut, f"sample_{name}").value = 0
    recording = program.samples()
    recording += [(0, 0)] * (program.POINTS - len(recording) % program.POINTS)
    left = recording[::-1]

    async def rewind() -> None:
        while True:
            await RisingEdge(dut.sample_rewind)
            left[:] = recording[::-1]
            dut.sample_ended.value = 0

    async def feed() -> None:
        while True:
            await RisingEdge(dut.sample_ready)
            await FallingEdge(dut.clock)
            while dut.sample_ready.value and left:
                i, q = left.pop()
                dut.sample_i.value, dut.sample_q.value = i % 2**16, q % 2**16
                dut.sample_valid.value = 1
                await FallingEdge(dut.clock)
            dut.sample_valid.value = 0
            dut.sample_ended.value = int(not left)

    cocotb.start_soon(rewind())
    cocotb.start_soon(feed())
    return start_clock(dut.clock, 10)


def stalls() -> Iterator[bool]:
    while True:
        yield random.random() < 0.4


async def check_any_bytes(memory: Any, longest: int) -> None:
    """Writes and reads runs of bytes at every alignment."""
    expected = bytearray(random.randbytes(16 + longest))
    await memory.write(QUEUE, expected)
    for offset in range(16):
        data = random.randbytes(random.choice([1, 2, 3, random.randint(4, longest)]))
        await memory.write(QUEUE + offset, data)
        expected[offset : offset + len(data)] = data
        start, length = random.randrange(16), random.choice([1, 2, random.randint(3, longest)])
        assert bytes(await memory.read(QUEUE + start, length)) == expected[start : start + length]
    assert bytes(await memory.read(QUEUE, len(expected))) == expected


def over_memory(memory: Any) -> Exchange:
    """Answers the program's serial requests with reads and writes of a bus model's `memory`."""

    async def exchange(request: bytes) -> bytes:
        _, number, body = protocol.decode(request)
        words = b""
        for kind, address, count, operand in protocol.operations(body):
            if kind == protocol.READ:
                words += bytes(await memory.read(4 * address, 4 * count))
            elif kind == protocol.WRITE:
                await memory.write(4 * address, operand)
            else:
                mask = int.from_bytes(operand, "little")
                while await memory.read_dword(4 * address) & mask:
                    pass
        return protocol.encode(protocol.DONE, number, words)

    return exchange


@contextmanager
def running(command: list[str], stdout: int) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=stdout, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


async def check_a_whole_scan(exchange: Exchange) -> None:
    """Runs `holescan scan` on a pseudo-terminal, and passes each request through `exchange`."""
    expected = program.models_answer(program.write_recording(Path.cwd()))
    master, slave = os.openpty()
    tty.setraw(slave)
    command = [str(program.HOLESCAN), "scan", "--device", os.ttyname(slave), *program.SEARCH]
    line, request, reply = protocol.Line(master), b"", b""
    with running([sys.executable, "-S", "-c", SEND_FILL], master):
        os.read(slave, 1)
        with running(command, subprocess.PIPE) as scan:
            while scan.poll() is None:
                if packet := line.next_packet(0.05):
                    # On a busy machine the host may time out and ask again.
                    if packet != request:
                        request, reply = packet, await exchange(packet)
                    os.write(master, reply)
            report, _ = scan.communicate()
    assert scan.returncode == 0
    assert program.answer(report) == expected
