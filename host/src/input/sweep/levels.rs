//! What every kind of sweep file comes down to.

use super::clock::Stamp;
use super::fault::Cause;

/// The most levels in one sweep: 6 GHz in steps of 1.5 kHz.
pub(super) const MOST_LEVELS: usize = 1 << 22;

/// No instrument gives a level further than this from 0 dB.
const MOST_DB: f64 = 400.0;

/// No analyser reaches this frequency, so a number beyond it is in the wrong unit.
pub(super) const MOST_HZ: f64 = 1e12;

/// One level, and the frequencies that it stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Level {
    pub(crate) center_hz: f64,
    pub(crate) width_hz: f32,
    /// In the file's own unit. NaN if the file says that it was not measured.
    pub(crate) db: f32,
}

/// One pass over the band.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sweep {
    /// In no particular order. They may overlap, and leave gaps.
    pub(crate) levels: Vec<Level>,
    /// The most frames that each level can be the mean of, if the file says.
    pub(crate) frames: Option<f64>,
    /// The time since the file's first sweep, if the file says.
    pub(crate) time_s: Option<f64>,
    /// The line on which it begins.
    pub(crate) line: u64,
    pub(super) stamp: Option<Stamp>,
    /// Where each hop's levels begin, if the file shows the tuner's hops whole.
    pub(super) hop_starts: Vec<usize>,
}

impl Sweep {
    /// The frequencies of the first and the last level of each hop.
    pub(crate) fn hops(&self) -> impl Iterator<Item = [f64; 2]> {
        let ends = self.hop_starts.iter().skip(1).copied().chain([self.levels.len()]);
        let hops = self.hop_starts.iter().zip(ends);
        hops.map(|(&start, end)| [start, end - 1].map(|at| self.levels[at].center_hz))
    }
}

/// What a file says of itself, and what had to be taken for granted.
#[derive(Clone, Debug)]
pub(crate) struct Description {
    /// The program that writes such files.
    pub(crate) format: &'static str,
    /// That of the levels: always some kind of decibel.
    pub(crate) unit: &'static str,
    pub(crate) assumptions: Vec<String>,
    /// The last line, if it was cut short and so left out.
    pub(crate) cut_line: Option<u64>,
}

impl Description {
    pub(super) fn new(format: &'static str, unit: &'static str) -> Self {
        Self { format, unit, assumptions: Vec::new(), cut_line: None }
    }

    pub(super) fn assume(&mut self, assumption: &str) {
        if !self.assumptions.iter().any(|said| said == assumption) {
            self.assumptions.push(assumption.to_owned());
        }
    }
}

/// A number as a level. An infinity is a writer's division by zero, and so no measurement.
#[inline]
pub(super) fn level_db(number: f64) -> Result<f32, Cause> {
    match number.abs() {
        ..=MOST_DB => Ok(number as f32),
        size if size.is_finite() => Err(Cause::LevelOutOfRange(number)),
        _ => Ok(f32::NAN),
    }
}

/// Gives each of a row of levels the width of the steps about it. Several steps are taken on each
/// side, so that neither a gap nor a frequency's rounding passes for the step.
pub(super) fn set_widths(levels: &mut [Level]) {
    const STEPS: usize = 4;
    /// Steps are the same one, rounded, if they are within this factor.
    const ALIKE: f64 = 1.5;
    let width_hz = |side: &[Level]| {
        let steps = side.windows(2).map(|pair| (pair[1].center_hz - pair[0].center_hz).abs());
        let (least, most, sum) = steps.fold((f64::MAX, 0.0_f64, 0.0), |all, step| {
            (all.0.min(step), all.1.max(step), all.2 + step)
        });
        match side.len() - 1 {
            0 | 1 => 0.0,
            count if most <= ALIKE * least => sum / count as f64,
            _ => least,
        }
    };
    for at in 0..levels.len() {
        let [below, above] =
            [at.saturating_sub(STEPS)..at + 1, at..levels.len().min(at + STEPS + 1)];
        levels[at].width_hz = width_hz(&levels[below]).max(width_hz(&levels[above])) as f32;
    }
}
