"""The PCIe core behind cocotbext-pcie's root complex, with back-pressure on both streams."""

import logging
import struct
from typing import Any

import bench
import cocotb
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource
from cocotbext.pcie.core import Device, Endpoint, RootComplex
from cocotbext.pcie.core.tlp import CplStatus, Tlp, TlpAttr, TlpTc, TlpType

BAR_BYTES = 512 * 1024
MEMORY = [TlpType.MEM_READ, TlpType.MEM_READ_64, TlpType.MEM_WRITE, TlpType.MEM_WRITE_64]


def swap_words(data: bytes) -> bytes:
    """Between a TLP's byte order and a 7-series stream's, which has each word as a number."""
    count = len(data) // 4
    return struct.pack(f"<{count}I", *struct.unpack(f">{count}I", data))


class Card:
    """Stands in for the hard block: it keeps configuration space, and passes the rest on.

    Beside BAR0 it has a memory BAR and an I/O BAR that the core does not serve.
    """

    def __init__(self, dut: Any, wide: bool) -> None:
        self.dut = dut
        self.endpoint = Endpoint()
        self.endpoint.configure_bar(0, BAR_BYTES, ext=wide, prefetch=wide)
        self.endpoint.configure_bar(2, 4096)
        self.endpoint.configure_bar(3, 256, io=True)
        for kind in [*MEMORY, TlpType.IO_READ, TlpType.IO_WRITE]:
            self.endpoint.register_rx_tlp_handler(kind, self._pass_request)
        self.root = RootComplex()
        # It warns of every empty slot that it probes.
        self.root.log.setLevel(logging.ERROR)
        self.root.make_port().connect(Device(self.endpoint))
        clocking = dut.user_clk, dut.user_reset
        self.rx = AxiStreamSource(AxiStreamBus.from_prefix(dut, "m_axis_rx"), *clocking)
        self.tx = AxiStreamSink(AxiStreamBus.from_prefix(dut, "s_axis_tx"), *clocking)
        self.rx.set_pause_generator(bench.stalls())
        self.tx.set_pause_generator(bench.stalls())
        self.kinds_seen: set[TlpType] = set()

    async def start(self) -> Any:
        """Resets the core, enumerates the bus, and gives the host's view of the device."""
        dut = self.dut
        dut.user_reset.value = 1
        bench.start_sensor(dut)
        bench.start_clock(dut.user_clk, 16.2)
        await ClockCycles(dut.user_clk, 4)
        dut.user_reset.value = 0
        cocotb.start_soon(self._pass_completions())
        await self.root.enumerate()
        pcie_id = self.endpoint.pcie_id
        dut.cfg_bus_number.value = pcie_id.bus
        dut.cfg_device_number.value = pcie_id.device
        dut.cfg_function_number.value = pcie_id.function
        device = self.root.find_device(pcie_id)
        await device.enable_device()
        return device

    async def ask(self, kind: TlpType, address: int, length: int) -> Tlp:
        """Sends one request that wants one completion."""
        request = Tlp()
        request.fmt_type, request.requester_id = kind, self.root.pcie_id
        request.tc, request.attr = TlpTc.TC5, TlpAttr.RO | TlpAttr.NS
        if kind == TlpType.IO_WRITE:
            request.set_addr_be_data(address, bytes(length))
        else:
            request.set_addr_be(address, length)
        (completion,) = await self.root.perform_nonposted_operation(request)
        assert (completion.tc, completion.attr) == (request.tc, request.attr)
        return completion

    async def _pass_request(self, tlp: Tlp) -> None:
        self.kinds_seen.add(tlp.fmt_type)
        bar, _ = self.endpoint.match_bar(tlp.address, io=tlp.fmt_type not in MEMORY)
        await self.rx.wait()
        self.dut.m_axis_rx_bar0_hit.value = int(bar == 0)
        await self.rx.send(swap_words(tlp.pack()))

    async def _pass_completions(self) -> None:
        while True:
            completion = Tlp.unpack(swap_words(bytes(await self.tx.recv())))
            assert completion.completer_id == self.endpoint.pcie_id
            assert len(completion.data) == 4 * completion.length <= 128
            await self.endpoint.send(completion)


@cocotb.test(timeout_time=2, timeout_unit="ms")
@cocotb.parametrize(wide=[False, True])
async def any_bytes_are_written_and_read(dut: Any, wide: bool) -> None:
    card = Card(dut, wide)
    device = await card.start()
    await bench.check_any_bytes(device.bar_window[0], longest=160)
    assert card.kinds_seen == set(MEMORY[wide::2])


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def nothing_is_moved_at_length_zero(dut: Any) -> None:
    card = Card(dut, wide=False)
    device = await card.start()
    await device.bar_window[0].write(bench.QUEUE, b"kept")
    await device.bar_window[0].write(bench.QUEUE, b"")
    completion = await card.ask(TlpType.MEM_READ, device.bar_addr[0] + bench.QUEUE, 0)
    assert (completion.status, completion.length, completion.byte_count) == (CplStatus.SC, 1, 1)
    assert await device.bar_window[0].read(bench.QUEUE, 4) == b"kept"


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def other_requests_are_unsupported(dut: Any) -> None:
    card = Card(dut, wide=False)
    device = await card.start()
    await device.bar_window[0].write(bench.QUEUE, b"kept")
    await device.bar_window[2].write(bench.QUEUE, b"lost")
    for kind, bar in [(TlpType.MEM_READ, 2), (TlpType.IO_READ, 3), (TlpType.IO_WRITE, 3)]:
        completion = await card.ask(kind, device.bar_addr[bar], 4)
        assert (completion.fmt_type, completion.status) == (TlpType.CPL, CplStatus.UR)
        assert kind in card.kinds_seen
    assert await device.bar_window[0].read(bench.QUEUE, 4) == b"kept"


@cocotb.test(timeout_time=10, timeout_unit="ms")
async def a_scan_gives_the_models_answer(dut: Any) -> None:
    device = await Card(dut, wide=True).start()
    await bench.check_a_whole_scan(bench.over_memory(device.bar_window[0]))
