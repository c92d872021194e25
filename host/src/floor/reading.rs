//! What a reading of the data is made of: measured levels, the parts of a response, and prices.

/// The floor's levels are this far apart.
pub(super) const LEVEL_DB: f32 = 0.25;

/// A level may stray this far from the floor for nothing, and this many deviations besides.
const FREE_DB: f32 = 0.3;
const FREE_DEVIATIONS: f32 = 1.5;

/// Floors that lie within this of the best one are the same reading of the data, loosely drawn.
const SAME_READING_DB: f32 = 2.5;

/// A level that was measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Level {
    pub(super) db: f32,
    /// The same, averaged with its neighbours on the same slope.
    pub(super) smooth_db: f32,
    /// Its standard deviation.
    pub(super) deviation_db: f32,
    /// What it costs, on top of the usual, to call it a signal: it has the look of a hole.
    pub(super) evidence: f32,
    /// It ends in a sheer fall on both sides, as a digital signal does.
    pub(super) is_plateau: bool,
    /// On one side it ends in a sheer fall into a hole, as no floor does.
    pub(super) borders_hole: bool,
    /// It stands out, but is too narrow to be more than a spur or a carrier.
    pub(super) is_spur: bool,
}

impl Level {
    pub(super) fn new(db: f32, deviation_db: f32) -> Self {
        Self {
            db,
            smooth_db: db,
            deviation_db,
            evidence: 0.0,
            is_plateau: false,
            borders_hole: false,
            is_spur: false,
        }
    }

    pub(super) fn lowered(self, db: f32) -> Self {
        Self { db: self.db - db, smooth_db: self.smooth_db - db, ..self }
    }

    pub(super) fn tolerance_db(&self) -> f32 {
        FREE_DB + FREE_DEVIATIONS * self.deviation_db
    }
}

/// The price of each dB of a change in the passband. The first `easy_levels` have a lower one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slope {
    pub(super) price: f32,
    pub(super) easy_price: f32,
    pub(super) easy_levels: i32,
}

impl Slope {
    pub(super) const fn at(price: f32) -> Self {
        Self { price, easy_price: 0.0, easy_levels: 0 }
    }

    pub(super) fn cost(&self, levels: i32) -> f32 {
        let easy = levels.min(self.easy_levels);
        LEVEL_DB * (self.easy_price * easy as f32 + self.price * (levels - easy) as f32)
    }
}

/// What the floor pays to move on to a step, and to change its part there. Infinity forbids.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prices {
    /// A rise in the passband, and a fall.
    pub(super) rise: Slope,
    pub(super) fall: Slope,
    /// How many times the usual width the step has, by which the price of a signal on it grows.
    pub(super) width: f32,
    /// The most levels that the passband may rise or fall by.
    pub(super) reach: i32,
    /// For each dB of a skirt, and for a step at which a skirt is level.
    pub(super) skirt: f32,
    pub(super) level_skirt: f32,
    /// For each dB of a stop band's slope.
    pub(super) stop: f32,
    /// For a signal in a stop band.
    pub(super) stopped_signal: f32,
    /// To end the first skirt, and to begin the last.
    pub(super) passband_start: f32,
    pub(super) passband_end: f32,
    /// For a skirt to end in a cliff or a stop band, or to start from one.
    pub(super) stop_band: f32,
    /// For the first place where the floor is seen to be this one.
    pub(super) first_touch: f32,
}

impl Prices {
    /// A passband with no ends.
    pub(super) const ENDLESS: Self = Self {
        rise: Slope::at(f32::INFINITY),
        fall: Slope::at(f32::INFINITY),
        width: 1.0,
        reach: 1,
        skirt: f32::INFINITY,
        level_skirt: f32::INFINITY,
        stop: f32::INFINITY,
        stopped_signal: 0.0,
        passband_start: f32::INFINITY,
        passband_end: f32::INFINITY,
        stop_band: f32::INFINITY,
        first_touch: 0.0,
    };
}

/// One place along the row. If the spectrum is folded it has a level from each side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) levels: [Option<Level>; 2],
    pub(super) prices: Prices,
}

/// The parts of a receiver's response, in the order in which a path goes through them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    FirstStopBand,
    FirstCliff,
    FirstSkirt,
    /// The passband, before the floor has touched any level. It must somewhere, or it could lie at
    /// any depth: that the quietest part of the passband is noise is the one thing assumed.
    Unseen,
    Passband,
    LastSkirt,
    /// A skirt may steepen into a cliff, which goes on to the stop band. A cliff with a second fall
    /// beyond it is therefore no filter's, but the edge of a signal.
    LastCliff,
    LastStopBand,
}

use Part::*;

pub(super) const PARTS: [Part; 8] =
    [FirstStopBand, FirstCliff, FirstSkirt, Unseen, Passband, LastSkirt, LastCliff, LastStopBand];

impl Part {
    pub(super) fn is_stop_band(self) -> bool {
        matches!(self, FirstStopBand | LastStopBand)
    }

    pub(super) fn is_passband(self) -> bool {
        matches!(self, Unseen | Passband)
    }
}

/// What the plausible readings say of one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlook {
    /// The floor and the part, in the cheapest reading.
    pub(super) best_db: f32,
    pub(super) part: Part,
    pub(super) lowest_db: f32,
    /// If some reading has it on a skirt, the highest that the passband above it may be. If none
    /// has, minus infinity.
    pub(super) over_skirt_db: f32,
    /// The same for a stop band.
    pub(super) over_stop_band_db: f32,
}

impl Outlook {
    /// The lowest plausible floor if that is another reading of the data, and otherwise the best.
    pub(super) fn lowest_distinct_db(&self) -> f32 {
        if self.lowest_db < self.best_db - SAME_READING_DB { self.lowest_db } else { self.best_db }
    }
}
