"""The AXI4-Lite core under cocotbext-axi, with back-pressure on all five channels."""

import random
from typing import Any

import bench
import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiLiteBus, AxiLiteMaster, AxiResp


async def start(dut: Any, period_ns: float) -> tuple[AxiLiteMaster, Clock]:
    """Gives the master and the sample clock."""
    dut.s_axi_aresetn.value = 0
    bus = AxiLiteBus.from_prefix(dut, "s_axi")
    master = AxiLiteMaster(bus, dut.s_axi_aclk, dut.s_axi_aresetn, reset_active_level=False)
    writing, reading = master.write_if, master.read_if
    channels = [writing.aw_channel, writing.w_channel, writing.b_channel]
    for channel in [*channels, reading.ar_channel, reading.r_channel]:
        channel.set_pause_generator(bench.stalls())
    sample_clock = bench.start_sensor(dut)
    bench.start_clock(dut.s_axi_aclk, period_ns)
    await ClockCycles(dut.s_axi_aclk, 4)
    dut.s_axi_aresetn.value = 1
    return master, sample_clock


@cocotb.test(timeout_time=1, timeout_unit="ms")
@cocotb.parametrize(period_ns=[4, 10.2, 37])
async def any_bytes_are_written_and_read(dut: Any, period_ns: float) -> None:
    master, _ = await start(dut, period_ns)
    await bench.check_any_bytes(master, longest=9)
    unmapped = await master.read(bench.UNMAPPED, 4)
    assert (unmapped.data, unmapped.resp) == (bytes(4), AxiResp.OKAY)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def reads_and_writes_overlap(dut: Any) -> None:
    master, _ = await start(dut, 8)
    words = random.randbytes(32)
    writing = cocotb.start_soon(master.write(bench.QUEUE, words))
    assert (await master.read(bench.ID, 4)).data == bench.MAGIC
    assert not writing.done(), "a stream of writes starved a read"
    assert (await writing).resp == AxiResp.OKAY
    assert (await master.read(bench.QUEUE, 32)).data == words


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def a_stopped_sample_clock_reads_as_all_ones(dut: Any) -> None:
    master, sample_clock = await start(dut, 8)
    sample_clock.stop()
    assert await master.read_dword(bench.ID) == 0xFFFF_FFFF
    sample_clock.start()
    await ClockCycles(dut.clock, 20)
    assert (await master.read(bench.ID, 4)).data == bench.MAGIC


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def a_scan_gives_the_models_answer(dut: Any) -> None:
    master, _ = await start(dut, 16.2)
    await bench.check_a_whole_scan(bench.over_memory(master))
