//! The registers in the FPGA's I/O cells. Their timing does not depend on placement.

use crate::Family;
use rust_hdl::prelude::*;

/// One vendor cell for each of `count` lines, with `@` standing for the line's number.
fn cells(count: usize, cell: &str, outputs: &[&str]) -> Verilog {
    let mut code: Vec<_> = (0..count).map(|k| cell.replace('@', &k.to_string())).collect();
    if count < 16 {
        code.extend(outputs.iter().map(|output| format!("assign {output}[15:{count}] = 0;")));
    }
    Verilog::Wrapper(Wrapper { code: code.join("\n"), cores: String::new() })
}

fn mask(count: usize) -> Bits<16> {
    ((1 << count) - 1).into()
}

/// Reads lines on the rising edge, or on both edges, which only an ECP5 does here.
#[derive(LogicBlock)]
pub(super) struct InputPads {
    pub(super) clock: Signal<In, Clock>,
    /// The pins, one in each low bit.
    pub(super) pins: Signal<In, Bits<16>>,
    /// The lines at the last rising edge; with both edges, at the one before.
    pub(super) rising: Signal<Out, Bits<16>>,
    /// With both edges: the lines at the falling edge that followed `rising`'s.
    pub(super) falling: Signal<Out, Bits<16>>,
    _caught: [Bits<16>; 2],
    _count: usize,
    _both_edges: bool,
    _family: Family,
}

impl InputPads {
    pub(super) fn new(count: usize, both_edges: bool, family: Family) -> Self {
        Self {
            clock: Default::default(),
            pins: Default::default(),
            rising: Default::default(),
            falling: Default::default(),
            _caught: Default::default(),
            _count: count,
            _both_edges: both_edges,
            _family: family,
        }
    }
}

impl Logic for InputPads {
    fn update(&mut self) {
        let lines = self.pins.val() & mask(self._count);
        if self.clock.neg_edge() {
            self._caught[1] = lines;
        } else if self.clock.pos_edge() && self._both_edges {
            [self.rising.next, self.falling.next] = self._caught;
            self._caught[0] = lines;
        } else if self.clock.pos_edge() {
            self.rising.next = lines;
        }
    }

    fn connect(&mut self) {
        self.rising.connect();
        self.falling.connect();
    }

    fn hdl(&self) -> Verilog {
        let cell = match (self._family, self._both_edges) {
            (Family::Ice40, _) => {
                "SB_IO #(.PIN_TYPE(6'b000000)) pad@ (.PACKAGE_PIN(pins[@]), .INPUT_CLK(clock), \
                 .CLOCK_ENABLE(1'b1), .D_IN_0(rising[@]));\nassign falling[@] = 0;"
            }
            (_, false) => {
                "IFS1P3DX pad@ (.D(pins[@]), .SCLK(clock), .SP(1'b1), .CD(1'b0), .Q(rising[@]));\n\
                 assign falling[@] = 0;"
            }
            (_, true) => {
                "IDDRX1F pad@ (.D(pins[@]), .SCLK(clock), .RST(1'b0), .Q0(rising[@]), .Q1(falling[@]));"
            }
        };
        cells(self._count, cell, &["rising", "falling"])
    }
}

/// Drives one level on some lines, a clock later. With `pulsed`, which only an ECP5 does here,
/// they fall again in the middle of each clock, so a steady 1 makes a copy of the clock.
#[derive(LogicBlock)]
pub(super) struct OutputPads {
    pub(super) clock: Signal<In, Clock>,
    /// The level to drive.
    pub(super) level: Signal<In, Bit>,
    /// The pins, one in each low bit.
    pub(super) pins: Signal<Out, Bits<16>>,
    _count: usize,
    _pulsed: bool,
    _family: Family,
}

impl OutputPads {
    pub(super) fn new(count: usize, pulsed: bool, family: Family) -> Self {
        Self {
            clock: Default::default(),
            level: Default::default(),
            pins: Default::default(),
            _count: count,
            _pulsed: pulsed,
            _family: family,
        }
    }
}

impl Logic for OutputPads {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            self.pins.next = mask(if self.level.val() { self._count } else { 0 });
        } else if self.clock.neg_edge() && self._pulsed {
            self.pins.next = 0.into();
        }
    }

    fn connect(&mut self) {
        self.pins.connect();
    }

    fn hdl(&self) -> Verilog {
        let cell = match (self._family, self._pulsed) {
            (Family::Ice40, _) => {
                "SB_IO #(.PIN_TYPE(6'b010101)) pad@ (.PACKAGE_PIN(pins[@]), .OUTPUT_CLK(clock), \
                 .CLOCK_ENABLE(1'b1), .D_OUT_0(level));"
            }
            // Two registers with the same inputs would be merged, and a pad cannot share one.
            (_, false) => {
                "(* keep = 1 *) OFS1P3DX pad@ (.D(level), .SCLK(clock), .SP(1'b1), .CD(1'b0), .Q(pins[@]));"
            }
            (_, true) => {
                "(* keep = 1 *) ODDRX1F pad@ (.D0(level), .D1(1'b0), .SCLK(clock), .RST(1'b0), .Q(pins[@]));"
            }
        };
        cells(self._count, cell, &["pins"])
    }
}
