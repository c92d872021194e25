//! Finds mistakes in a converter's wiring from the raw codes of an unknown signal.
//!
//! A stuck line never changes. For the rest, each way in which the lines might be ordered and
//! coded is tried. A wrong reading adds jumps that nothing predicts, so the right one is the one
//! that leaves the least error after linear prediction, for noise and tones alike.

use crate::sort::Sort;
use holescan_rtl::registers::frontend::Wiring;
use holescan_testbench::Sample;
use holescan_testbench::frontend::condition;
use serde::Serialize;
use std::fmt;
use std::ops::Range;

/// The narrowest converter that can be diagnosed.
pub(super) const FEWEST_LINES: u32 = 4;

/// Past samples from which the next is predicted.
const PREDICTOR_ORDER: usize = 8;
/// Samples on which the readings are compared.
const COMPARED_SAMPLES: usize = 4096;
/// One reading beats another if it divides the error by this much.
const MARGIN: f64 = 1.5;

/// One of the converter's two channels, before any swap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Lane {
    /// The first.
    I,
    /// The second.
    Q,
}

/// What is wrong with one channel's lines. Lines are the bits of a raw sample, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "fault", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Fault {
    /// No line ever changes.
    Silent,
    /// A line never changes.
    Stuck {
        /// The line.
        line: u32,
        /// Its level.
        high: bool,
    },
    /// The bit order is the opposite of the setting.
    Order {
        /// Line 0 carries the most significant bit.
        reversed: bool,
    },
    /// The coding is the opposite of the setting.
    Coding {
        /// The codes are offset binary.
        offset_binary: bool,
    },
    /// Lines have changed places.
    Crossed {
        /// Each two that have.
        lines: Vec<[u32; 2]>,
    },
    /// No reading is clearly better than the others.
    Unclear,
}

/// A fault, and the channel that has it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The channel.
    pub lane: Lane,
    /// The fault.
    #[serde(flatten)]
    pub fault: Fault,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lane = self.lane;
        match &self.fault {
            Fault::Silent => write!(f, "no {lane:?} line ever changes"),
            Fault::Stuck { line, high } => {
                write!(f, "{lane:?} line {line} is stuck {}", if *high { "high" } else { "low" })
            }
            Fault::Order { reversed } => {
                let end = if *reversed { "most" } else { "least" };
                write!(f, "the {lane:?} lines are reversed: line 0 is the {end} significant")
            }
            Fault::Coding { offset_binary } => {
                let coding = if *offset_binary { "offset binary" } else { "two's complement" };
                write!(f, "the {lane:?} lines are wrongly coded: they carry {coding}")
            }
            Fault::Crossed { lines } => {
                let pairs: Vec<_> = lines.iter().map(|[a, b]| format!("{a} and {b}")).collect();
                write!(f, "{lane:?} lines {} are crossed", pairs.join(", "))
            }
            Fault::Unclear => write!(f, "the {lane:?} lines look like full-scale noise"),
        }
    }
}

/// One way to read a channel's lines.
#[derive(Clone)]
struct Reading {
    wiring: Wiring,
    crossed: Vec<[u32; 2]>,
}

/// A bit for each line that changes.
fn changing(codes: &[u16]) -> u16 {
    codes.iter().fold(0, |changed, code| changed | code ^ codes[0])
}

/// The lines of `bits` that remain if two or more at one end rest in every channel.
pub(super) fn in_use(channels: &[Vec<u16>], bits: u32) -> Range<u32> {
    let changed = channels.iter().fold(0, |all, codes| all | changing(codes)) << (16 - bits);
    let narrow = |resting: u32| (2..=bits - FEWEST_LINES).contains(&resting);
    match (changed.trailing_zeros() - (16 - bits), changed.leading_zeros()) {
        (low, _) if narrow(low) => low..bits,
        (_, high) if narrow(high) => 0..bits - high,
        _ => 0..bits,
    }
}

/// What is wrong with `lines` of one channel, whose `codes` are read with `wiring`.
pub(super) fn diagnose(codes: &[u16], lines: Range<u32>, wiring: Wiring) -> Vec<Fault> {
    let changed = changing(codes);
    let stuck: Vec<_> = (lines.clone().filter(|line| changed >> line & 1 == 0))
        .map(|line| Fault::Stuck { line, high: codes[0] >> line & 1 == 1 })
        .collect();
    // A stuck line makes some wrong readings look quiet, so nothing more can be said.
    match stuck.len() {
        0 => misreadings(&codes[..codes.len().min(COMPARED_SAMPLES)], lines, wiring),
        count if count == lines.len() => vec![Fault::Silent],
        _ => stuck,
    }
}

fn misreadings(codes: &[u16], lines: Range<u32>, setting: Wiring) -> Vec<Fault> {
    let pairs: Vec<_> = (lines.start..lines.end - 1).step_by(2).map(|a| [a, a + 1]).collect();
    let singles = lines.clone().flat_map(|b| (lines.start..b).map(move |a| vec![[a, b]]));
    let crossings = [vec![], pairs].into_iter().chain(singles);
    let rank = |crossed: Vec<[u32; 2]>| {
        let mut ranked = [(false, false), (false, true), (true, false), (true, true)].map(|flip| {
            let mut wiring = Wiring::default();
            wiring.reversed = setting.reversed ^ flip.0;
            wiring.offset_binary = setting.offset_binary ^ flip.1;
            let reading = Reading { wiring, crossed: crossed.clone() };
            (prediction_error(&reading.values(codes, &lines)), reading)
        });
        ranked.order_by_value(|it| it.0);
        let [(error, best), (runner_up, _), ..] = ranked;
        (error, runner_up, best)
    };
    let mut ranked: Vec<_> = crossings.map(rank).collect();
    // Crossings are blamed only if they explain clearly more than order and coding do.
    ranked[0].0 /= MARGIN;
    let best = ranked.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    let Some((error, runner_up, Reading { wiring, crossed })) = best else { return Vec::new() };
    let error = if crossed.is_empty() { error * MARGIN } else { error };
    if runner_up < error * MARGIN {
        return vec![Fault::Unclear];
    }
    let Wiring { reversed, offset_binary, .. } = wiring;
    let faults = [
        (reversed != setting.reversed).then_some(Fault::Order { reversed }),
        (offset_binary != setting.offset_binary).then_some(Fault::Coding { offset_binary }),
        (!crossed.is_empty()).then_some(Fault::Crossed { lines: crossed }),
    ];
    faults.into_iter().flatten().collect()
}

impl Reading {
    fn values(&self, codes: &[u16], lines: &Range<u32>) -> Vec<f64> {
        let uncross = |code: u16, &[a, b]: &[u32; 2]| {
            let differ = (code >> a ^ code >> b) & 1;
            code ^ differ << a ^ differ << b
        };
        let value = |&code| {
            let i = (self.crossed.iter().fold(code, uncross) >> lines.start) as i16;
            condition(Sample { i, q: 0 }, self.wiring, lines.end - lines.start).i.into()
        };
        codes.iter().map(value).collect()
    }
}

/// The squared error left by the best linear predictor, by the Levinson-Durbin recursion.
fn prediction_error(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let centred: Vec<_> = values.iter().map(|value| value - mean).collect();
    let lagged = |lag| centred.iter().zip(centred.iter().skip(lag)).map(|(a, b)| a * b).sum();
    let correlation: Vec<f64> = (0..=PREDICTOR_ORDER).map(lagged).collect();
    let (mut error, mut taps) = (correlation[0].max(1.0), Vec::<f64>::new());
    for order in 1..=PREDICTOR_ORDER {
        let predicted: f64 =
            taps.iter().zip(correlation[..order].iter().rev()).map(|(t, c)| t * c).sum();
        let reflection = (correlation[order] - predicted) / error;
        let updated =
            taps.iter().zip(taps.iter().rev()).map(|(tap, mirror)| tap - reflection * mirror);
        taps = updated.chain([reflection]).collect();
        error *= 1.0 - reflection * reflection;
    }
    error
}

#[cfg(test)]
mod tests {
    use super::*;
    use holescan_testbench::board::Miswired;
    use holescan_testbench::{MemorySource, Source};
    use rand::prelude::*;
    use rand_distr::StandardNormal;

    /// Noise of deviation `noise` and a tone of amplitude `tone`, through `faults`.
    fn found(noise: f64, tone: f64, faults: &[&str]) -> Vec<Fault> {
        let mut rng = StdRng::seed_from_u64(1);
        let sample = |n: i32| {
            let value =
                noise * rng.sample::<f64, _>(StandardNormal) + tone * (0.713 * f64::from(n)).sin();
            Sample { i: value.round().clamp(-2048.0, 2047.0) as i16, q: 0 }
        };
        let source = MemorySource::new((0..1024).map(sample).collect());
        let faults: Vec<_> = faults.iter().map(|text| text.parse().unwrap()).collect();
        let mut samples = [Sample::default(); 1024];
        Miswired::new(source, &faults, 12).unwrap().read(&mut samples).unwrap();
        diagnose(&samples.map(|sample| sample.i as u16 & 0xfff), 0..12, Wiring::default())
    }

    const SIGNALS: [(f64, f64); 5] =
        [(2.0, 0.0), (260.0, 0.0), (600.0, 0.0), (3.0, 300.0), (3.0, 2040.0)];

    #[test]
    fn order_and_coding_are_found_on_weak_and_strong_signals() {
        let (order, coding) =
            (Fault::Order { reversed: true }, Fault::Coding { offset_binary: true });
        for (noise, tone) in SIGNALS {
            let found = |faults| found(noise, tone, faults);
            assert_eq!(found(&[]), [], "{noise} {tone}");
            assert_eq!(found(&["reversed"]), std::slice::from_ref(&order), "{noise} {tone}");
            assert_eq!(found(&["offset-binary"]), std::slice::from_ref(&coding), "{noise} {tone}");
            assert_eq!(found(&["reversed", "offset-binary"]), [order.clone(), coding.clone()]);
        }
    }

    #[test]
    fn every_stuck_line_is_named() {
        for (line, high) in (0..12).flat_map(|line| [(line, false), (line, true)]) {
            let fault = format!("stuck-{}:i{line}", if high { "high" } else { "low" });
            assert_eq!(found(260.0, 0.0, &[&fault]), [Fault::Stuck { line, high }]);
        }
        assert_eq!(found(0.0, 0.0, &[]), [Fault::Silent]);
    }

    #[test]
    fn crossed_lines_are_named() {
        let crossed = |lines: &[[u32; 2]]| [Fault::Crossed { lines: lines.to_vec() }];
        assert_eq!(found(3.0, 1500.0, &["crossed:i8:i9"]), crossed(&[[8, 9]]));
        let pairs = [0, 2, 4, 6, 8, 10].map(|line| [line, line + 1]);
        let faults = pairs.map(|[a, b]| format!("crossed:i{a}:i{b}"));
        assert_eq!(found(3.0, 1500.0, &faults.each_ref().map(String::as_str)), crossed(&pairs));
    }

    #[test]
    fn random_codes_get_no_advice() {
        let codes: Vec<u16> =
            StdRng::seed_from_u64(2).random_iter::<u16>().take(1024).map(|c| c >> 4).collect();
        assert_eq!(diagnose(&codes, 0..12, Wiring::default()), [Fault::Unclear]);
    }
}
