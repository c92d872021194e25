//! The sensor's clock, from the board's oscillator.

use super::error::{BuildError, Result};
use crate::Family;
use rust_hdl::prelude::*;

/// A PLL's settings: it divides by `input`, multiplies by `feedback` and divides by `output`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dividers {
    input: u32,
    feedback: u32,
    output: u32,
}

/// How the sensor's clock is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clocking {
    Direct,
    Ecp5(Dividers),
    Ice40 { dividers: Dividers, filter: usize, pad: bool },
}

impl Clocking {
    /// Makes exactly `clock_hz`, since the sample rate follows from it. `pad` says that the
    /// oscillator is on an iCE40 PLL's own pin.
    pub(super) fn new(
        family: Family,
        oscillator_hz: u32,
        clock_hz: u32,
        pad: bool,
    ) -> Result<Self> {
        if clock_hz == oscillator_hz {
            return Ok(Self::Direct);
        }
        let (from, wanted) = (f64::from(oscillator_hz), f64::from(clock_hz));
        let error_hz = |dividers: &Dividers| (dividers.apply(from) - wanted).abs();
        let whole = |dividers: &Dividers| dividers.apply(from).fract() == 0.0;
        let settings = possible(family, from).into_iter().filter(whole);
        let cure = match settings.min_by(|a, b| error_hz(a).total_cmp(&error_hz(b))) {
            Some(dividers) if error_hz(&dividers) == 0.0 && family == Family::Ice40 => {
                let compared_mhz = from / f64::from(dividers.input) / 1e6;
                let filter =
                    [17.0, 26.0, 44.0, 66.0, 101.0].partition_point(|&f| f <= compared_mhz);
                return Ok(Self::Ice40 { dividers, filter: filter + 1, pad });
            }
            Some(dividers) if error_hz(&dividers) == 0.0 => return Ok(Self::Ecp5(dividers)),
            Some(nearest) => format!("the nearest it can is {} Hz", nearest.apply(from)),
            None => "use the oscillator's own frequency".to_owned(),
        };
        Err(BuildError::Description(format!(
            "the PLL cannot make a clock of {clock_hz} Hz from {oscillator_hz} Hz: {cure}"
        )))
    }
}

impl Dividers {
    fn apply(&self, hz: f64) -> f64 {
        hz * f64::from(self.feedback) / f64::from(self.input * self.output)
    }
}

/// Every setting within the limits, the best first: the fastest comparison gives the least jitter.
fn possible(family: Family, from_hz: f64) -> Vec<Dividers> {
    let within = |hz: f64, low_mhz: f64, high_mhz: f64| (low_mhz..=high_mhz).contains(&(hz / 1e6));
    let mut found = Vec::new();
    for (input, factor) in (1..=16).flat_map(|input| (1..=128).map(move |factor| (input, factor))) {
        let compared = from_hz / f64::from(input);
        let multiplied = compared * f64::from(factor);
        if family == Family::Ice40 {
            if within(compared, 10.0, 133.0) && within(multiplied, 533.0, 1066.0) {
                let all =
                    (1..=6).map(|power| Dividers { input, feedback: factor, output: 1 << power });
                found.extend(all.filter(|dividers| within(dividers.apply(from_hz), 16.0, 275.0)));
            }
        } else if factor <= 80 && within(compared, 3.125, 400.0) && within(multiplied, 10.0, 400.0)
        {
            // The output is fed back, so its divider only sets the VCO, whose range is 400-800 MHz.
            let output = (600e6 / multiplied).round() as u32;
            found.push(Dividers { input, feedback: factor * output, output });
        }
    }
    found
}

/// The vendor's PLL. It has no Rust model beyond a wire.
#[derive(LogicBlock)]
pub(super) struct Pll {
    pub(super) oscillator: Signal<In, Clock>,
    pub(super) clock: Signal<Out, Clock>,
    pub(super) locked: Signal<Out, Bit>,
    _clocking: Clocking,
}

impl Pll {
    pub(super) fn new(clocking: Clocking) -> Self {
        Self {
            oscillator: Default::default(),
            clock: Default::default(),
            locked: Default::default(),
            _clocking: clocking,
        }
    }
}

impl Logic for Pll {
    fn update(&mut self) {
        self.clock.next = self.oscillator.val();
        self.locked.next = true;
    }

    fn connect(&mut self) {
        self.clock.connect();
        self.locked.connect();
    }

    fn hdl(&self) -> Verilog {
        let code = match self._clocking {
            Clocking::Direct => "assign clock = oscillator;\nassign locked = 1;".to_owned(),
            Clocking::Ecp5(Dividers { input, feedback, output }) => {
                let (factor, phase) = (feedback / output, (output - 1) / 2);
                format!(
                    r#"(* ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
EHXPLLL #(.CLKI_DIV({input}), .CLKFB_DIV({factor}), .CLKOP_DIV({output}), .CLKOP_CPHASE({phase}),
    .CLKOP_ENABLE("ENABLED"), .FEEDBK_PATH("CLKOP"))
pll (.CLKI(oscillator), .CLKFB(clock), .CLKOP(clock), .LOCK(locked), .RST(1'b0), .STDBY(1'b0),
    .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1), .PHASESTEP(1'b1), .PHASELOADREG(1'b1),
    .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0));"#
                )
            }
            Clocking::Ice40 { dividers, filter, pad } => {
                let (cell, port) =
                    if pad { ("PAD", "PACKAGEPIN") } else { ("CORE", "REFERENCECLK") };
                let (r, f, q) =
                    (dividers.input - 1, dividers.feedback - 1, dividers.output.ilog2());
                format!(
                    r#"SB_PLL40_{cell} #(.FEEDBACK_PATH("SIMPLE"), .DIVR(4'd{r}), .DIVF(7'd{f}), .DIVQ(3'd{q}), .FILTER_RANGE(3'd{filter}))
pll (.{port}(oscillator), .PLLOUTGLOBAL(clock), .LOCK(locked), .RESETB(1'b1), .BYPASS(1'b0));"#
                )
            }
        };
        Verilog::Wrapper(Wrapper { code, cores: String::new() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_equal_those_of_ecppll_and_icepll() {
        let ecp5 = Clocking::new(Family::Ecp5, 25_000_000, 62_500_000, false).unwrap();
        assert_eq!(ecp5, Clocking::Ecp5(Dividers { input: 2, feedback: 50, output: 10 }));
        let dividers = Dividers { input: 1, feedback: 64, output: 32 };
        let ice40 = Clocking::new(Family::Ice40, 12_000_000, 24_000_000, true).unwrap();
        assert_eq!(ice40, Clocking::Ice40 { dividers, filter: 1, pad: true });
    }

    #[test]
    fn an_impossible_clock_names_the_nearest() {
        let error = Clocking::new(Family::Ecp5, 25_000_000, 50_100_000, false).unwrap_err();
        assert!(error.to_string().ends_with("the nearest it can is 50000000 Hz"), "{error}");
    }
}
