//! The band and the receiver that a forecast or a simulation is about.

use super::binomial::Binomial;
use crate::{Error, Result};

const MOST_CHANNELS: usize = 1_000_000;
const MOST_RETUNE_LOOKS: f64 = 1e12;

/// How many of a band's channels are free. Their places are random.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Holes {
    /// Each channel is free with this chance (epsilon), whatever the others are.
    Probability(f64),
    /// Exactly so many are free.
    Count(usize),
}

impl Holes {
    /// The expected share of holes among so many channels.
    pub fn share(self, channels: usize) -> f64 {
        match self {
            Self::Probability(chance) => chance,
            Self::Count(count) => count as f64 / channels as f64,
        }
    }

    /// The number of holes among so many channels.
    pub(super) fn among(self, channels: usize) -> Binomial {
        match self {
            Self::Probability(chance) => Binomial::new(channels, chance, 1.0 - chance),
            Self::Count(count) => Binomial::new(count, 1.0, 0.0),
        }
    }
}

/// A band, and the receiver that searches it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scenario {
    /// Channels in the band (n).
    pub channels: usize,
    /// The free ones.
    pub holes: Holes,
    /// Adjacent channels that the receiver sees at once (W).
    pub width: usize,
    /// The time that a change of tuning takes, in looks.
    pub retune_cost: f64,
}

impl Scenario {
    /// The paper's receiver: one channel at a time, and retunes are free.
    pub fn new(channels: usize, holes: Holes) -> Self {
        Self { channels, holes, width: 1, retune_cost: 0.0 }
    }

    /// The chance that the band has fewer holes than are wanted, so that any search must fail.
    pub fn shortage_probability(&self, holes_wanted: usize) -> f64 {
        self.holes.among(self.channels).below(holes_wanted)
    }

    /// The time that so many looks and retunes take, in looks.
    pub fn air_time_looks(&self, looks: f64, retunes: f64) -> f64 {
        looks + retunes * self.retune_cost
    }

    /// Refuses a scenario that is out of range.
    pub fn check(&self) -> Result<()> {
        let Self { channels, holes, width, retune_cost } = *self;
        let message = match holes {
            _ if !(1..=MOST_CHANNELS).contains(&channels) => {
                format!("the band must have 1 to {MOST_CHANNELS} channels, not {channels}")
            }
            Holes::Probability(chance) if !(0.0..=1.0).contains(&chance) => {
                format!("the hole probability must be 0 to 1, not {chance}")
            }
            Holes::Count(count) if count > channels => {
                format!("{channels} channels cannot hold {count} holes: lower the hole count")
            }
            _ if width == 0 => "the receiver's width must be at least 1 channel".into(),
            _ if !(0.0..=MOST_RETUNE_LOOKS).contains(&retune_cost) => {
                format!("a retune must cost 0 to {MOST_RETUNE_LOOKS:e} looks, not {retune_cost}")
            }
            _ => return Ok(()),
        };
        Err(Error::Setting(message))
    }
}
