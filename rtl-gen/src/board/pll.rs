//! The sensor's clock, from the board's oscillator.

use super::error::{BuildError, Result};
use crate::Family;
use rust_hdl::prelude::*;
use std::fmt;

/// The least that either family's data sheet allows at the phase detector.
const RATED_COMPARISON_MHZ: f64 = 10.0;
/// The least that ecppll allows there.
const LOWEST_COMPARISON_MHZ: f64 = 3.125;

/// An ECP5's PLL compares more slowly than it is rated to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SlowPll {
    /// The rate at its phase detector.
    pub compared_hz: f64,
    /// The nearest clock that it can make within its rating, if there is one.
    pub nearest_rated_hz: Option<f64>,
}

impl fmt::Display for SlowPll {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "for this clock the PLL's phase detector runs at {:.2} MHz, under its rated \
             {RATED_COMPARISON_MHZ} MHz, so it may jitter or fail to lock: ",
            self.compared_hz / 1e6
        )?;
        match self.nearest_rated_hz {
            Some(hz) => write!(f, "the nearest clock within the rating is {hz} Hz"),
            None => write!(f, "use the oscillator's own frequency, or a faster oscillator"),
        }
    }
}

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
        let all = possible(family, from);
        let Some(&dividers) = all.iter().find(|dividers| dividers.apply(from) == wanted) else {
            let cure = match nearest_rated_hz(&all, from, wanted) {
                Some(hz) => format!("the nearest it can is {hz} Hz"),
                None => "use the oscillator's own frequency".to_owned(),
            };
            return Err(BuildError::Description(format!(
                "the PLL cannot make a clock of {clock_hz} Hz from {oscillator_hz} Hz: {cure}"
            )));
        };
        if family != Family::Ice40 {
            return Ok(Self::Ecp5(dividers));
        }
        let compared_mhz = dividers.compared_hz(from) / 1e6;
        let filter = [17.0, 26.0, 44.0, 66.0, 101.0].partition_point(|&f| f <= compared_mhz);
        Ok(Self::Ice40 { dividers, filter: filter + 1, pad })
    }

    pub(super) fn slowness(&self, oscillator_hz: u32) -> Option<SlowPll> {
        let (Self::Ecp5(dividers), from) = (self, f64::from(oscillator_hz)) else { return None };
        (!dividers.is_rated(from)).then(|| SlowPll {
            compared_hz: dividers.compared_hz(from),
            nearest_rated_hz: nearest_rated_hz(
                &possible(Family::Ecp5, from),
                from,
                dividers.apply(from),
            ),
        })
    }
}

impl Dividers {
    fn apply(&self, hz: f64) -> f64 {
        hz * f64::from(self.feedback) / f64::from(self.input * self.output)
    }

    fn compared_hz(&self, from_hz: f64) -> f64 {
        from_hz / f64::from(self.input)
    }

    fn is_rated(&self, from_hz: f64) -> bool {
        self.compared_hz(from_hz) >= RATED_COMPARISON_MHZ * 1e6
    }
}

/// The clock nearest to `wanted_hz` that is a whole number of hertz, and within the PLL's rating.
fn nearest_rated_hz(settings: &[Dividers], from_hz: f64, wanted_hz: f64) -> Option<f64> {
    let rated = settings.iter().filter(|dividers| dividers.is_rated(from_hz));
    let whole = rated.map(|dividers| dividers.apply(from_hz)).filter(|hz| hz.fract() == 0.0);
    whole.min_by(|a, b| (a - wanted_hz).abs().total_cmp(&(b - wanted_hz).abs()))
}

/// Every setting within the limits, the best first: the fastest comparison gives the least jitter.
fn possible(family: Family, from_hz: f64) -> Vec<Dividers> {
    let within = |hz: f64, low_mhz: f64, high_mhz: f64| (low_mhz..=high_mhz).contains(&(hz / 1e6));
    let (mut found, mut second_output) = (Vec::new(), Vec::new());
    for (input, factor) in (1..=16).flat_map(|input| (1..=128).map(move |factor| (input, factor))) {
        let compared = from_hz / f64::from(input);
        let multiplied = compared * f64::from(factor);
        let dividers = |output| Dividers { input, feedback: factor, output };
        let gives = |dividers: &Dividers, low, high| within(dividers.apply(from_hz), low, high);
        if family == Family::Ice40 {
            if within(compared, RATED_COMPARISON_MHZ, 133.0) && within(multiplied, 533.0, 1066.0) {
                let all = (1..=6).map(|power| dividers(1 << power));
                found.extend(all.filter(|dividers| gives(dividers, 16.0, 275.0)));
            }
            continue;
        }
        let is_usable = within(compared, LOWEST_COMPARISON_MHZ, 400.0);
        if is_usable && factor <= 80 && within(multiplied, 10.0, 400.0) {
            // The output is fed back, so its divider only sets the VCO, whose range is 400-800 MHz.
            let output = (600e6 / multiplied).round() as u32;
            found.push(Dividers { input, feedback: factor * output, output });
        }
        if within(compared, RATED_COMPARISON_MHZ, 400.0) && within(multiplied, 400.0, 800.0) {
            // One output is fed back, and a second divides the VCO by any number.
            let all = (1..=128).map(dividers).filter(|dividers| gives(dividers, 10.0, 400.0));
            second_output.extend(all);
        }
    }
    // Of equal comparisons, the VCO nearest to the middle of its range.
    let off_centre = |dividers: &Dividers| {
        (dividers.compared_hz(from_hz) * f64::from(dividers.feedback) - 600e6).abs() as u64
    };
    second_output.sort_by_key(|dividers| (dividers.input, off_centre(dividers)));
    let rated = found.partition_point(|dividers| dividers.is_rated(from_hz));
    found.splice(rated..rated, second_output);
    found
}

/// The vendor's PLL. It has no Rust model beyond a wire.
#[derive(LogicBlock)]
pub(super) struct Pll {
    /// The board's oscillator.
    pub(super) oscillator: Signal<In, Clock>,
    pub(super) clock: Signal<Out, Clock>,
    /// `clock` is at its frequency.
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
                let is_fed_back = feedback % output == 0;
                let first = if is_fed_back { output } else { feedback };
                let (factor, phase) = (feedback / first, (first - 1) / 2);
                let (wire, second, outputs) = match is_fed_back {
                    true => ("", String::new(), ".CLKFB(clock), .CLKOP(clock)"),
                    false => (
                        "wire fed_back;\n",
                        format!(r#".CLKOS_ENABLE("ENABLED"), .CLKOS_DIV({output}), "#),
                        ".CLKFB(fed_back), .CLKOP(fed_back), .CLKOS(clock)",
                    ),
                };
                format!(
                    r#"{wire}(* ICP_CURRENT = "12", LPF_RESISTOR = "8", MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
EHXPLLL #(.CLKI_DIV({input}), .CLKFB_DIV({factor}), .CLKOP_DIV({first}), .CLKOP_CPHASE({phase}),
    {second}.CLKOP_ENABLE("ENABLED"), .FEEDBK_PATH("CLKOP"))
pll (.CLKI(oscillator), {outputs}, .LOCK(locked), .RST(1'b0), .STDBY(1'b0),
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
    fn a_second_output_keeps_the_comparison_within_its_rating() {
        for (mhz, feedback, output) in [(40, 24, 15), (60, 24, 10), (65, 26, 10)] {
            let clocking = Clocking::new(Family::Ecp5, 25_000_000, mhz * 1_000_000, false).unwrap();
            assert_eq!(clocking, Clocking::Ecp5(Dividers { input: 1, feedback, output }));
            assert_eq!(clocking.slowness(25_000_000), None);
            let Verilog::Wrapper(Wrapper { code, .. }) = Pll::new(clocking).hdl() else { panic!() };
            let dividers = format!(".CLKFB_DIV(1), .CLKOP_DIV({feedback})");
            for part in [&dividers, &format!(".CLKOS_DIV({output})"), ".CLKOS(clock)"] {
                assert!(code.contains(part), "no {part} in {code}");
            }
        }
    }

    #[test]
    fn a_clock_that_needs_a_slow_comparison_names_one_that_does_not() {
        let slowness =
            |from, to| Clocking::new(Family::Ecp5, from, to, false).unwrap().slowness(from);
        let nearest_rated_hz = Some(165_625_000.0);
        assert_eq!(
            slowness(25_000_000, 165_000_000),
            Some(SlowPll { compared_hz: 5e6, nearest_rated_hz })
        );
        assert_eq!(slowness(8_000_000, 48_000_000).unwrap().nearest_rated_hz, None);
    }

    #[test]
    fn an_impossible_clock_names_the_nearest() {
        let error = Clocking::new(Family::Ecp5, 25_000_000, 50_100_000, false).unwrap_err();
        assert!(error.to_string().ends_with("the nearest it can is 50000000 Hz"), "{error}");
    }
}
