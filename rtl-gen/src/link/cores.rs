//! The sensor behind each link, ready to be part of a larger design. See `docs/core.md`.

#![allow(missing_docs, reason = "`LogicInterface` derives undocumented public methods")]

use super::{
    AxiLitePins, AxiLiteSlave, BusCrossing, PcieCompleter, RxStream, TxStream, UartBridge,
    UartTiming,
};
use crate::bus::{BusInitiator, BusTarget};
use crate::{Params, Sensor};
use rust_hdl::prelude::*;

/// Where samples come in.
#[derive(Clone, Debug, Default, LogicInterface)]
pub struct SamplePins {
    /// `i` and `q` hold a sample.
    pub valid: Signal<In, Bit>,
    /// The in-phase part, in the low bits.
    pub i: Signal<In, Bits<16>>,
    /// The quadrature part, in the low bits.
    pub q: Signal<In, Bits<16>>,
    /// The converter clipped this sample.
    pub over_range: Signal<In, Bit>,
    /// A constant for the host to read; 0 if unknown.
    pub rate_hz: Signal<In, Bits<32>>,
    /// A constant: there is no Q.
    pub is_real: Signal<In, Bit>,
    /// A constant: the source waits for `ready`. Low for a live converter.
    pub paced: Signal<In, Bit>,
    /// A paced source may give a sample in this clock.
    pub ready: Signal<Out, Bit>,
    /// A paced source has run out.
    pub ended: Signal<In, Bit>,
    /// A pulse: a paced source is to start again.
    pub rewind: Signal<Out, Bit>,
    /// The host's choice of the clock edge on which to capture a parallel converter.
    pub capture_edge: Signal<Out, Bit>,
}

/// What the sensor is doing, for lights or an interrupt.
#[derive(Clone, Debug, Default, LogicInterface)]
pub struct StatusPins {
    /// A run is in progress.
    pub busy: Signal<Out, Bit>,
    /// A hole is accepted.
    pub found: Signal<Out, Bit>,
    /// Something saturated.
    pub overload: Signal<Out, Bit>,
}

/// The sensor on the bare register bus.
#[derive(LogicBlock)]
pub struct BusCore {
    /// The sample clock.
    pub clock: Signal<In, Clock>,
    /// Samples.
    pub sample: SamplePins,
    /// Status.
    pub status: StatusPins,
    /// Registers.
    pub bus: BusTarget,
    sensor: Sensor,
}

impl BusCore {
    /// A core with a capture RAM of `capture_samples`; see [`Sensor::new`].
    pub fn new(params: &Params, capture_samples: usize) -> Self {
        Self {
            clock: Default::default(),
            sample: Default::default(),
            status: Default::default(),
            bus: Default::default(),
            sensor: Sensor::new(params, capture_samples),
        }
    }
}

impl Logic for BusCore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sensor);
        BusTarget::link(&mut self.bus, &mut self.sensor.bus);
        self.sensor.sample_valid.next = self.sample.valid.val();
        self.sensor.sample_i.next = self.sample.i.val();
        self.sensor.sample_q.next = self.sample.q.val();
        self.sensor.over_range.next = self.sample.over_range.val();
        self.sensor.sample_rate_hz.next = self.sample.rate_hz.val();
        self.sensor.real_input.next = self.sample.is_real.val();
        self.sensor.paced.next = self.sample.paced.val();
        self.sensor.input_ended.next = self.sample.ended.val();
        self.sample.ready.next = self.sensor.sample_ready.val();
        self.sample.rewind.next = self.sensor.rewind.val();
        self.sample.capture_edge.next = self.sensor.capture_edge.val();
        self.status.busy.next = self.sensor.busy.val();
        self.status.found.next = self.sensor.found.val();
        self.status.overload.next = self.sensor.overload.val();
    }
}

/// The sensor behind a UART.
#[derive(LogicBlock)]
pub struct UartCore {
    /// The sample clock.
    pub clock: Signal<In, Clock>,
    /// Samples.
    pub sample: SamplePins,
    /// Status.
    pub status: StatusPins,
    /// From the host.
    pub uart_rx: Signal<In, Bit>,
    /// To the host.
    pub uart_tx: Signal<Out, Bit>,
    /// A request is being served.
    pub uart_active: Signal<Out, Bit>,
    bridge: UartBridge,
    core: BusCore,
}

impl UartCore {
    /// Puts a UART in front of `core`.
    pub fn new(core: BusCore, timing: UartTiming) -> Self {
        Self {
            clock: Default::default(),
            sample: Default::default(),
            status: Default::default(),
            uart_rx: Default::default(),
            uart_tx: Default::default(),
            uart_active: Default::default(),
            bridge: UartBridge::new(timing),
            core,
        }
    }
}

impl Logic for UartCore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, bridge, core);
        SamplePins::link(&mut self.sample, &mut self.core.sample);
        StatusPins::link(&mut self.status, &mut self.core.status);
        BusInitiator::join(&mut self.bridge.bus, &mut self.core.bus);
        self.bridge.rx.next = self.uart_rx.val();
        self.uart_tx.next = self.bridge.tx.val();
        self.uart_active.next = self.bridge.active.val();
    }
}

/// The sensor behind an AXI4-Lite slave, which has its own clock.
#[derive(LogicBlock)]
pub struct AxiLiteCore {
    /// The sample clock.
    pub clock: Signal<In, Clock>,
    /// Samples.
    pub sample: SamplePins,
    /// Status, on the sample clock.
    pub status: StatusPins,
    /// The clock of `s_axi`.
    pub s_axi_aclk: Signal<In, Clock>,
    /// Registers.
    pub s_axi: AxiLitePins,
    slave: AxiLiteSlave,
    crossing: BusCrossing,
    core: BusCore,
}

impl AxiLiteCore {
    /// Puts an AXI4-Lite slave in front of `core`.
    pub fn new(core: BusCore) -> Self {
        Self {
            clock: Default::default(),
            sample: Default::default(),
            status: Default::default(),
            s_axi_aclk: Default::default(),
            s_axi: Default::default(),
            slave: Default::default(),
            crossing: Default::default(),
            core,
        }
    }
}

impl Logic for AxiLiteCore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, crossing, core);
        clock!(self, s_axi_aclk, slave);
        self.crossing.link_clock.next = self.s_axi_aclk.val();
        SamplePins::link(&mut self.sample, &mut self.core.sample);
        StatusPins::link(&mut self.status, &mut self.core.status);
        AxiLitePins::link(&mut self.s_axi, &mut self.slave.axi);
        BusInitiator::join(&mut self.slave.bus, &mut self.crossing.link);
        BusInitiator::join(&mut self.crossing.bus, &mut self.core.bus);
    }
}

/// The sensor behind BAR0 of a PCIe hard block. The link's pins are named as on a 7-series block.
#[derive(LogicBlock)]
pub struct PcieCore {
    /// The sample clock.
    pub clock: Signal<In, Clock>,
    /// Samples.
    pub sample: SamplePins,
    /// Status, on the sample clock.
    pub status: StatusPins,
    /// The hard block's user clock.
    pub user_clk: Signal<In, Clock>,
    /// The hard block's user reset, active high. It leaves the sensor as it is.
    pub user_reset: Signal<In, Bit>,
    /// The bus number that the host assigned.
    pub cfg_bus_number: Signal<In, Bits<8>>,
    /// The device number that the host assigned.
    pub cfg_device_number: Signal<In, Bits<5>>,
    /// The function number.
    pub cfg_function_number: Signal<In, Bits<3>>,
    /// Requests.
    pub m_axis_rx: RxStream,
    /// Completions.
    pub s_axis_tx: TxStream,
    completer: PcieCompleter,
    crossing: BusCrossing,
    core: BusCore,
}

impl PcieCore {
    /// Puts a BAR0 completer in front of `core`.
    pub fn new(core: BusCore) -> Self {
        Self {
            clock: Default::default(),
            sample: Default::default(),
            status: Default::default(),
            user_clk: Default::default(),
            user_reset: Default::default(),
            cfg_bus_number: Default::default(),
            cfg_device_number: Default::default(),
            cfg_function_number: Default::default(),
            m_axis_rx: Default::default(),
            s_axis_tx: Default::default(),
            completer: Default::default(),
            crossing: Default::default(),
            core,
        }
    }
}

impl Logic for PcieCore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, crossing, core);
        clock!(self, user_clk, completer);
        self.crossing.link_clock.next = self.user_clk.val();
        self.completer.reset.next = self.user_reset.val();
        self.completer.completer_id.next = (bit_cast::<16, 8>(self.cfg_bus_number.val()) << 8)
            | (bit_cast::<16, 5>(self.cfg_device_number.val()) << 3)
            | bit_cast::<16, 3>(self.cfg_function_number.val());
        SamplePins::link(&mut self.sample, &mut self.core.sample);
        StatusPins::link(&mut self.status, &mut self.core.status);
        RxStream::link(&mut self.m_axis_rx, &mut self.completer.rx);
        TxStream::link(&mut self.s_axis_tx, &mut self.completer.tx);
        BusInitiator::join(&mut self.completer.bus, &mut self.crossing.link);
        BusInitiator::join(&mut self.crossing.bus, &mut self.core.bus);
    }
}
