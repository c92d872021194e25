//! How well scans did on some scenes.

use super::{Scene, Truth};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// What a blind scan is held to: the share of scenes that may be wrong,
const MOST_WRONG: f64 = 0.02;
/// and the share of a scene's free channels that must be found, on average. About one scene in seven
/// is a bare passband or one wide signal, which look alike, so that a scan is right to name nothing.
const LEAST_FOUND: f64 = 0.7;

/// How a scan did on one scene.
#[derive(Clone, Debug)]
pub struct Mark {
    seed: u64,
    traits: BTreeSet<String>,
    /// It named a channel that is busy or deaf.
    pub is_wrong: bool,
    /// The share of the free channels that it named, if there are any.
    pub found: Option<f64>,
}

impl Mark {
    /// Marks a scan that named the channels with these numbers.
    pub fn new(scene: &Scene, named: &[usize]) -> Self {
        let free = scene.channels(Truth::Free);
        let found = free.iter().filter(|channel| named.contains(channel)).count();
        Self {
            seed: scene.seed,
            traits: scene.traits.clone(),
            is_wrong: named.iter().any(|&at| matches!(scene.truth[at], Truth::Busy | Truth::Deaf)),
            found: (!free.is_empty()).then(|| found as f64 / free.len() as f64),
        }
    }
}

/// The marks of many scenes. It displays as a row for each trait, then the wrong seeds.
#[derive(Clone, Debug)]
pub struct Score(pub Vec<Mark>);

impl Score {
    /// The seeds of the scenes in which a busy or deaf channel was named.
    pub fn wrong_seeds(&self) -> Vec<u64> {
        self.0.iter().filter(|mark| mark.is_wrong).map(|mark| mark.seed).collect()
    }

    /// The mean share found, over the scenes that have a free channel.
    pub fn found(&self) -> Option<f64> {
        let shares = Vec::from_iter(self.0.iter().filter_map(|mark| mark.found));
        (!shares.is_empty()).then(|| shares.iter().sum::<f64>() / shares.len() as f64)
    }

    /// Whether at most 2% are wrong, and at least 70% of the free channels were found.
    pub fn meets_targets(&self) -> bool {
        self.wrong_seeds().len() as f64 <= MOST_WRONG * self.0.len() as f64
            && self.found().is_none_or(|found| found >= LEAST_FOUND)
    }

    fn write_row(&self, f: &mut fmt::Formatter<'_>, name: &str) -> fmt::Result {
        let found = self.found().map_or("-".into(), |found| format!("{:.1}%", 100.0 * found));
        writeln!(f, "{name:36} {:6} {:6} {found:>7}", self.0.len(), self.wrong_seeds().len())
    }
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows: BTreeMap<&str, Vec<Mark>> = BTreeMap::new();
        for mark in &self.0 {
            mark.traits.iter().for_each(|name| rows.entry(name).or_default().push(mark.clone()));
        }
        writeln!(f, "{:36} {:>6} {:>6} {:>7}", "Trait", "Scenes", "Wrong", "Found")?;
        rows.into_iter().try_for_each(|(name, marks)| Self(marks).write_row(f, name))?;
        self.write_row(f, "all")?;
        write!(f, "wrong seeds: {:?}", self.wrong_seeds())
    }
}
