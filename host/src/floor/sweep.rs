//! The floor along a sweep.
//!
//! In a congested band most tunings hold no hole, so what a tuning takes for its floor may be its
//! weakest signal. But one receiver has one response, which is what most of the tunings' floors have
//! in common. Its gain is fixed, and its noise changes slowly with frequency. So each tuning gives
//! its lowest level against that response, and these are read in the same way as the cells of one
//! tuning: as a row of levels with a floor under them.

use super::agreement::{self, Sighting};
use super::gap::sweep_has_gap;
use super::levels::described;
use super::noise_floor::{NoiseFloor, Standing};
use super::path::Paths;
use super::prices::TRUSTED;
use super::quiet::{Mean, lowest_level};
use super::reading::{LEVEL_DB, Level, Prices, Slope, Step};
use crate::median::{median, quantile};
use crate::sort::Sort;
use crate::units::{decibels, power_ratio};
use std::borrow::Cow;
use std::collections::HashMap;

/// The response is taken from at most this many tunings, spread over the sweep.
const RESPONSE_TUNINGS: usize = 64;

/// How far a tuning's own level is to be trusted.
const DEVIATION_DB: f32 = 0.3;

/// The floor rises or falls by at most this, as a tuner's gain does within one of its bands. So it
/// cannot climb the skirt of a signal.
pub(super) const SLOPE_DB_PER_HZ: f64 = 0.125e-6;

/// The most that it moves by between two tunings, however far apart.
const MOST_STEP_DB: f32 = 8.0;

/// The price of each dB of that.
const SLOPE: f32 = 0.6;

/// What it costs to call a tuning's level a signal: it is the quietest of many channels. One
/// that is a dip among the others holds a whole hole, however few tunings the dip spans.
const TUNING_EVIDENCE: f32 = 0.5;
const DIP_EVIDENCE: f32 = 4.0;

/// A tuning's level is the sweep's floor if it is within this of it.
const AT_FLOOR_DB: f32 = 2.5;

/// The prices of a step at which the floor may rise or fall by so much.
pub(super) fn sloping(reach_db: f32) -> Prices {
    let (slope, reach) = (Slope::at(SLOPE), (reach_db / LEVEL_DB).round() as i32);
    Prices { rise: slope, fall: slope, reach, ..Prices::ENDLESS }
}

/// The floor at each tuning that has been surveyed.
#[derive(Clone, Debug, Default)]
pub(crate) struct SweepFloor {
    /// The receiver's floor at a level of 1.
    response: Option<NoiseFloor>,
    tunings: HashMap<usize, Levels>,
    lacks_gap: bool,
    /// The logarithm of the odds that it is noise, by how well the tunings agree on it.
    pub(crate) log_odds: f64,
}

/// The floor in the middle of one tuning.
#[derive(Clone, Copy, Debug)]
struct Levels {
    likely: f64,
    lowest: f64,
    /// The tuning's quietest cells are on it.
    is_seen: bool,
}

impl SweepFloor {
    /// From each tuning's number, its centre in Hz, and the floor that it shows by itself.
    pub(crate) fn new(mut tunings: Vec<(usize, f64, &NoiseFloor)>) -> Self {
        tunings.retain(|(_, _, floor)| floor.is_estimated());
        tunings.order_by_value(|it| it.1);
        let floors = tunings.iter().step_by(tunings.len() / RESPONSE_TUNINGS + 1);
        let Some(response) = response(&Vec::from_iter(floors.map(|tuning| tuning.2))) else {
            return Self::default();
        };
        let level = |(_, _, floor): &(_, _, &NoiseFloor)| {
            // One low cell may be a notch.
            let lowest = lowest_level(against(floor, &response).collect(), 1);
            let power = lowest.map_or(floor.level, |mean| mean.power);
            Some(Level::new(decibels(power) as f32, DEVIATION_DB))
        };
        let levels = described(tunings.iter().map(level).collect());
        let step = |(at, level): (usize, &Option<Level>)| {
            let apart_hz = tunings[at].1 - tunings[at.saturating_sub(1)].1;
            let reach_db = ((SLOPE_DB_PER_HZ * apart_hz) as f32).clamp(LEVEL_DB, MOST_STEP_DB);
            let evidence =
                |it: Level| if it.evidence > 0.0 { DIP_EVIDENCE } else { TUNING_EVIDENCE };
            let level = level.map(|it| Level { evidence: evidence(it), ..it });
            Step { levels: [level, None], prices: sloping(reach_db) }
        };
        let steps = Vec::from_iter(levels.iter().enumerate().map(step));
        let paths = Paths::new(&steps, 0.0);
        let outlooks = paths.outlooks(paths.cost).unwrap_or_default();

        let (mut found, mut sightings) = (HashMap::new(), Vec::new());
        let read = levels.iter().flatten().zip(outlooks);
        for (&(tuning, center_hz, floor), (level, outlook)) in tunings.iter().zip(read) {
            let is_near = |db: f32| level.db - db <= AT_FLOOR_DB;
            let [likely, lowest] = [outlook.best_db, outlook.lowest_db]
                .map(|db| power_ratio(if is_near(db) { level.db } else { db }.into()));
            let is_seen = is_near(outlook.best_db);
            found.insert(tuning, Levels { likely, lowest, is_seen });
            sightings.push(Sighting {
                center_hz,
                floor_db: decibels(likely),
                is_seen,
                heights_db: against(floor, &response)
                    .map(|it| decibels(it.power / likely))
                    .collect(),
                is_modulated: floor.standing.contains(&Standing::NotNoise),
            });
        }
        let heights_db = sightings.iter().flat_map(|sighting| &sighting.heights_db);
        let lacks_gap = !sweep_has_gap(&Vec::from_iter(heights_db.copied()));
        let log_odds = agreement::log_odds(&sightings);
        Self { response: Some(response), tunings: found, lacks_gap, log_odds }
    }

    /// How many tunings are at the floor.
    pub(crate) fn quiet_tunings(&self) -> usize {
        self.tunings.values().filter(|levels| levels.is_seen).count()
    }

    /// Whether what is at the floor stands apart from the rest. If not, nothing is named.
    pub(crate) fn has_gap(&self) -> bool {
        !self.lacks_gap
    }

    /// A tuning's floor, given the one that it shows by itself.
    pub(crate) fn correct<'a>(&self, tuning: usize, own: &'a NoiseFloor) -> Cow<'a, NoiseFloor> {
        let Some((response, levels)) = self.response.as_ref().zip(self.tunings.get(&tuning)) else {
            return Cow::Borrowed(own);
        };
        let at_level =
            |shape: &[f64], level: f64| shape.iter().map(|share| share * level).collect();
        let mut floor = NoiseFloor {
            likely: at_level(&response.likely, levels.likely),
            lowest: at_level(&response.lowest, levels.lowest),
            response: at_level(&response.response, levels.likely),
            standing: response.standing.clone(),
            level: levels.likely,
            cells: Vec::new(),
            gain: own.gain.clone(),
        };
        floor.demote(Standing::NotNoise, |bin| own.standing[bin] == Standing::NotNoise);
        floor.demote(Standing::Ambiguous, |_| self.lacks_gap);
        Cow::Owned(floor)
    }
}

/// What some floors have in common, at a level of 1. None if there are none.
fn response(floors: &[&NoiseFloor]) -> Option<NoiseFloor> {
    /// A quarter of the tunings may show a lower floor than is used, as one that is misread would.
    const LOW_SHARE: f64 = 0.25;
    let bins = 0..floors.first()?.likely.len();
    let shares = |bin: usize| floors.iter().map(move |floor| floor.likely[bin] / floor.level);
    let standing = |bin: usize| {
        // A floor that is no noise is a matter for its own tuning.
        let of_receiver = |it| if it == Standing::NotNoise { Standing::Heard } else { it };
        let mut standings = Vec::from_iter(floors.iter().map(|it| of_receiver(it.standing[bin])));
        *standings.select_nth_unstable(floors.len() / 2).1
    };
    let mut response =
        NoiseFloor::stated(bins.clone().map(|bin| (median(shares(bin)), standing(bin))));
    response.lowest = bins.map(|bin| quantile(shares(bin), LOW_SHARE)).collect();
    response.response.iter_mut().for_each(|share| *share = share.min(1.0));
    Some(response)
}

/// The quiet level of each of a tuning's cells that is well heard, with the response taken out.
fn against<'a>(floor: &'a NoiseFloor, response: &'a NoiseFloor) -> impl Iterator<Item = Mean> {
    let is_heard = |bin: usize| {
        let offset = bin as f64 / floor.likely.len() as f64 - 0.5;
        offset.abs() <= TRUSTED && response.standing[bin] < Standing::RollOff
    };
    let heard = floor.cells.iter().filter(move |&&(bin, _)| is_heard(bin));
    heard.map(|&(bin, mean)| Mean { power: mean.power / response.likely[bin], ..mean })
}
