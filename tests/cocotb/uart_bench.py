"""The UART core under cocotbext-uart."""

from typing import Any

import bench
import cocotb
import program
import serial_protocol as protocol
from cocotb.triggers import Timer
from cocotbext.uart import UartSink, UartSource

BAUD = 25_000_000


async def start(dut: Any) -> bench.Exchange:
    source, sink = UartSource(dut.uart_rx, BAUD), UartSink(dut.uart_tx, BAUD)
    bench.start_sensor(dut)
    # Keeps the line's edges off the clock's.
    await Timer(103, "ns")

    async def exchange(request: bytes) -> bytes:
        await source.write(request)
        reply = b""
        while reply.count(protocol.FLAG) < 2:
            reply += bytes(await sink.read())
        return reply

    return exchange


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def the_manuals_example_holds(dut: Any) -> None:
    exchange = await start(dut)
    manual = (program.ROOT / "docs" / "protocol.md").read_text().splitlines()
    requests, replies = (
        [bytes.fromhex(line[1:].partition("#")[0]) for line in manual if line.startswith(arrow)]
        for arrow in ("> 7e", "< 7e")
    )
    assert len(requests) > 2
    assert [await exchange(request) for request in requests] == replies


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def a_scan_gives_the_models_answer(dut: Any) -> None:
    await bench.check_a_whole_scan(await start(dut))
