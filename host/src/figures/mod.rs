//! The five experiments of Tajer, Castro and Wang's paper, with `sequential` added.
//!
//! Figures for `uniform` and `adaptive` are exact. Those for `quickest` and `sequential` are
//! simulated.

mod draw;
mod experiments;
mod figure;

pub use figure::Figure;

use crate::Result;

/// One of the paper's experiments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Subject {
    /// Error against the size of the band, at a fixed budget
    Reliability,
    /// Samples against the size of the band, at a fixed error
    Agility,
    /// The sparsities and signal powers at which each procedure succeeds
    Detectability,
    /// Samples against sparsity, beside quickest search
    Quickest,
    /// The channels left after each cycle
    Survivors,
}

impl Subject {
    /// Every experiment, in the paper's order.
    pub const ALL: &[Self] =
        &[Self::Reliability, Self::Agility, Self::Detectability, Self::Quickest, Self::Survivors];

    /// A name for its files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Reliability => "reliability",
            Self::Agility => "agility",
            Self::Detectability => "detectability",
            Self::Quickest => "quickest",
            Self::Survivors => "survivors",
        }
    }

    /// Runs the experiment, with so many trials behind each simulated point of a curve, and a
    /// tenth as many behind each cell of a map.
    pub fn work_out(self, trials: u64, seed: u64) -> Result<Figure> {
        let lab = experiments::Lab { trials, seed };
        match self {
            Self::Reliability => lab.reliability(),
            Self::Agility => lab.agility(),
            Self::Detectability => lab.detectability(),
            Self::Quickest => lab.quickest(),
            Self::Survivors => lab.survivors(),
        }
    }
}
