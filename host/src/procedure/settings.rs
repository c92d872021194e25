//! What to search for, and how.

use crate::{Error, Result};
use std::fmt;
use std::ops::RangeInclusive;

/// -30 dB to 60 dB. At the low end one hole already takes tens of millions of readings.
const GAMMA: RangeInclusive<f64> = 1e-3..=1e6;

/// A way to search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Procedure {
    /// Sample every channel equally, then take the quietest
    Uniform,
    /// Drop about half of the occupied channels in each of a few cycles, then take the quietest
    Adaptive,
    /// Stay on a channel while it looks free, else forget it and move on
    Quickest,
    /// Keep every channel's score, and always look where a hole is likeliest
    #[default]
    Sequential,
}

impl Procedure {
    /// Every procedure, in the order of this enum.
    pub const ALL: &[Self] = &[Self::Uniform, Self::Adaptive, Self::Quickest, Self::Sequential];

    /// Whether it spends a budget fixed beforehand, as against stopping by itself.
    pub fn is_budgeted(self) -> bool {
        matches!(self, Self::Uniform | Self::Adaptive)
    }
}

impl fmt::Display for Procedure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Uniform => "uniform",
            Self::Adaptive => "adaptive",
            Self::Quickest => "quickest",
            Self::Sequential => "sequential",
        })
    }
}

/// The settings of a search. Start from [`Settings::new`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The way to search.
    pub procedure: Procedure,
    /// Holes to find (T), or `None` for all that there are.
    pub holes_wanted: Option<usize>,
    /// The weakest signal on an occupied channel, as a multiple of the noise power.
    pub gamma: f64,
    /// The most that the chance of naming an occupied channel may be (delta). For `quickest` and
    /// `sequential` it also covers naming too few on a band that has enough. It binds `uniform`
    /// and `adaptive` only if they are [`absolute`](Self::absolute).
    pub error: f64,
    /// Samples per channel (M). `uniform` and `adaptive` spend it, and without it they only
    /// explore. For `quickest` and `sequential` it is a limit.
    pub budget: Option<f64>,
    /// For `adaptive`: the samples that each exploration cycle takes of each survivor (M_1 to M_K).
    pub exploration: Vec<u64>,
    /// Run one cycle at a time and record who survived it. The answer is the same.
    pub stepped: bool,
    /// `uniform` and `adaptive` name a selected channel only once it has passed the
    /// [`ScoreTest`](super::ScoreTest). The samples that this takes come on top of the budget.
    pub absolute: bool,
    /// Go on measuring accepted channels while others in their tuning are tested.
    pub hold: bool,
    /// For `uniform` and `adaptive`: the power that each channel has when it is occupied. They
    /// then select by the MAP rule, not by energy alone.
    pub known_powers: Option<Vec<f64>>,
}

impl Settings {
    /// The weakest signal that counts as occupying a channel, unless another is given: 6 dB.
    pub const DEFAULT_GAMMA: f64 = 3.981_071_705_534_972;

    pub(crate) const LEAST_ERROR: f64 = 1e-30;

    /// The error that applies unless another is given.
    pub const DEFAULT_ERROR: f64 = 1e-4;

    /// The most exploration cycles: with selection and the test they must fit the sensor's queue.
    pub const MOST_CYCLES: usize = holescan_rtl::registers::detector::QUEUE_CYCLES - 4;

    pub(crate) const MOST_SAMPLES_PER_CHANNEL: u64 = 1_000_000_000;

    /// A queued search with no budget. `adaptive` gets two exploration cycles of one sample.
    pub fn new(procedure: Procedure, holes_wanted: Option<usize>, gamma: f64) -> Self {
        Self {
            procedure,
            holes_wanted,
            gamma,
            error: Self::DEFAULT_ERROR,
            budget: None,
            exploration: vec![1; 2],
            stepped: false,
            absolute: false,
            hold: false,
            known_powers: None,
        }
    }

    /// Refuses settings that are out of range, or that do not suit a band of so many channels.
    pub fn check(&self, channels: usize) -> Result<()> {
        let refuse = |message: String| Err(Error::Setting(message));
        let most = Self::MOST_SAMPLES_PER_CHANNEL;
        if channels == 0 {
            return refuse("the band has no channel: give it at least one".into());
        }
        if self.holes_wanted == Some(0) {
            return refuse("no hole is wanted: ask for at least one".into());
        }
        if !GAMMA.contains(&self.gamma) {
            let (low, high) = GAMMA.into_inner();
            return refuse(format!(
                "the weakest signal must be {low} to {high} times the noise (-30 to 60 dB), not {}",
                self.gamma
            ));
        }
        if !(Self::LEAST_ERROR..1.0).contains(&self.error) {
            return refuse(format!(
                "the error must be at least {:e} and below 1, not {}",
                Self::LEAST_ERROR,
                self.error
            ));
        }
        if let Some(budget) = self.budget {
            let in_range = if self.procedure.is_budgeted() { budget >= 1.0 } else { budget > 0.0 };
            if !in_range || budget > most as f64 {
                return refuse(format!(
                    "the budget must be 1 to {most} samples per channel, not {budget}"
                ));
            }
        }
        if self.cycles().len() > Self::MOST_CYCLES {
            return refuse(format!("use at most {} exploration cycles", Self::MOST_CYCLES));
        }
        if self.cycles().iter().any(|samples| !(1..=most).contains(samples)) {
            return refuse(format!("an exploration cycle must take 1 to {most} samples"));
        }
        let selects = self.procedure.is_budgeted() && self.budget.is_some() && !self.absolute;
        if selects && self.holes_wanted.is_none() {
            return refuse(format!(
                "without the absolute test, {} would name every channel: say how many holes",
                self.procedure
            ));
        }
        match &self.known_powers {
            Some(_) if !selects => refuse(
                "known powers suit only uniform and adaptive, with a budget and no absolute test"
                    .into(),
            ),
            Some(powers) if powers.len() != channels || !powers.iter().all(|&p| p > 0.0) => {
                refuse(format!("give one known power above 0 for each of the {channels} channels"))
            }
            _ => Ok(()),
        }
    }

    /// The exploration cycles that the procedure runs: none, unless it is `adaptive`.
    pub(crate) fn cycles(&self) -> &[u64] {
        if self.procedure == Procedure::Adaptive { &self.exploration } else { &[] }
    }

    /// The whole budget in samples.
    pub(crate) fn total_budget(&self, channels: usize) -> Option<u64> {
        // 2.85 x 1000 must be 2850, on whichever side of it rounding falls.
        self.budget.map(|budget| (budget * channels as f64 * (1.0 + 4.0 * f64::EPSILON)) as u64)
    }
}
