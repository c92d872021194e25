//! The floor under one cell.

use super::noise_floor::Standing;

/// A cell within this of the floor is taken for noise, and its difference for ripple.
pub(super) const RIPPLE_DB: f32 = 3.0;

/// The floor under a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Under {
    pub(super) likely_db: f32,
    pub(super) lowest_db: f32,
    /// The receiver's response: the floor without its ripple, and no higher than in the middle.
    pub(super) response_db: f32,
    pub(super) standing: Standing,
    /// How far the cell's quiet level is over the best reading's floor. NaN if it was not measured.
    pub(super) height_db: f32,
}

impl Under {
    pub(super) fn is_noise(&self) -> bool {
        self.height_db <= RIPPLE_DB && self.standing <= Standing::NotNoise
    }
}
