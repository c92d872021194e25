//! An AXI4-Lite slave.

#![allow(missing_docs, reason = "`LogicInterface` derives undocumented public methods")]

use super::lanes::LanePort;
use crate::bus::{ADDRESS_BITS, BusInitiator};
use rust_hdl::prelude::*;

/// A slave's pins but the clock, named as in the AXI specification. Addresses count bytes.
#[derive(Clone, Debug, Default, LogicInterface)]
pub struct AxiLitePins {
    pub aresetn: Signal<In, Bit>,
    pub awaddr: Signal<In, Bits<{ ADDRESS_BITS + 2 }>>,
    pub awvalid: Signal<In, Bit>,
    pub awready: Signal<Out, Bit>,
    pub wdata: Signal<In, Bits<32>>,
    pub wstrb: Signal<In, Bits<4>>,
    pub wvalid: Signal<In, Bit>,
    pub wready: Signal<Out, Bit>,
    pub bresp: Signal<Out, Bits<2>>,
    pub bvalid: Signal<Out, Bit>,
    pub bready: Signal<In, Bit>,
    pub araddr: Signal<In, Bits<{ ADDRESS_BITS + 2 }>>,
    pub arvalid: Signal<In, Bit>,
    pub arready: Signal<Out, Bit>,
    pub rdata: Signal<Out, Bits<32>>,
    pub rresp: Signal<Out, Bits<2>>,
    pub rvalid: Signal<Out, Bit>,
    pub rready: Signal<In, Bit>,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Transfer {
    Choosing,
    Accessing,
    Accepting,
    Responding,
}

/// Serves one transfer at a time, reads and writes in turn. The response is always OKAY, and no
/// output depends on an input within a clock.
#[derive(Default, LogicBlock)]
pub struct AxiLiteSlave {
    /// The master's clock.
    pub clock: Signal<In, Clock>,
    /// From the master.
    pub axi: AxiLitePins,
    /// To the sensor, on the master's clock.
    pub bus: BusInitiator,
    port: LanePort,
    transfer: DFF<Transfer>,
    writing: DFF<Bit>,
    write_offered: Signal<Local, Bit>,
}

impl Logic for AxiLiteSlave {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, transfer, writing);
        clock!(self, clock, port);
        BusInitiator::link(&mut self.bus, &mut self.port.bus);

        // A master holds its request until it is accepted, which is after the access.
        self.port.reset.next = !self.axi.aresetn.val();
        self.port.start.next =
            self.axi.aresetn.val() && (self.transfer.q.val() == Transfer::Accessing);
        self.port.write.next = self.writing.q.val();
        self.port.write_data.next = self.axi.wdata.val();
        self.port.lanes.next = self.axi.wstrb.val();
        if self.writing.q.val() {
            self.port.address.next = self.axi.awaddr.val().get_bits::<ADDRESS_BITS>(2);
        } else {
            self.port.address.next = self.axi.araddr.val().get_bits::<ADDRESS_BITS>(2);
        }

        self.write_offered.next = self.axi.awvalid.val() && self.axi.wvalid.val();
        match self.transfer.q.val() {
            Transfer::Choosing => {
                if self.write_offered.val() || self.axi.arvalid.val() {
                    self.writing.d.next = self.write_offered.val()
                        && !(self.axi.arvalid.val() && self.writing.q.val());
                    self.transfer.d.next = Transfer::Accessing;
                }
            }
            Transfer::Accessing => {
                if self.port.done.val() {
                    self.transfer.d.next = Transfer::Accepting;
                }
            }
            Transfer::Accepting => self.transfer.d.next = Transfer::Responding,
            _ => {
                if (self.writing.q.val() && self.axi.bready.val())
                    || (!self.writing.q.val() && self.axi.rready.val())
                {
                    self.transfer.d.next = Transfer::Choosing;
                }
            }
        }
        if !self.axi.aresetn.val() {
            self.transfer.d.next = Transfer::Choosing;
        }

        self.axi.awready.next =
            (self.transfer.q.val() == Transfer::Accepting) && self.writing.q.val();
        self.axi.wready.next = self.axi.awready.val();
        self.axi.bvalid.next =
            (self.transfer.q.val() == Transfer::Responding) && self.writing.q.val();
        self.axi.bresp.next = 0.into();
        self.axi.arready.next =
            (self.transfer.q.val() == Transfer::Accepting) && !self.writing.q.val();
        self.axi.rvalid.next =
            (self.transfer.q.val() == Transfer::Responding) && !self.writing.q.val();
        self.axi.rdata.next = self.port.read_data.val();
        self.axi.rresp.next = 0.into();
    }
}
