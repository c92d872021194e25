//! For how long a power has been at each level.

/// Bits of an `f32` that are dropped to get a level: all but the exponent and one more, which makes
/// steps of about 1.5 dB.
const DROPPED_BITS: u32 = 22;

/// From a power of 1/16 up to the 2^40 at which a bin saturates.
const LEAST_POWER: f32 = 0.0625;
const LEVELS: usize = 2 * 44;

/// Frames spent at each level of power.
#[derive(Clone, Debug)]
pub(super) struct Histogram([u64; LEVELS]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; LEVELS])
    }
}

impl Histogram {
    pub(super) fn add(&mut self, power: f32, frames: u64) {
        self.0[level(power)] += frames;
    }

    /// The share of the time spent above a power. None if no time was counted.
    pub(super) fn share_above(&self, power: f32) -> Option<f64> {
        let (total, at) = (self.0.iter().sum::<u64>(), level(power));
        let within =
            f64::from(power.to_bits() % (1 << DROPPED_BITS)) / f64::from(1 << DROPPED_BITS);
        let above =
            self.0[at + 1..].iter().sum::<u64>() as f64 + self.0[at] as f64 * (1.0 - within);
        (total > 0).then(|| above / total as f64)
    }
}

fn level(power: f32) -> usize {
    let steps = power.to_bits().saturating_sub(LEAST_POWER.to_bits()) >> DROPPED_BITS;
    (steps as usize).min(LEVELS - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_share_counts_frames_above_the_power() {
        let mut histogram = Histogram::default();
        assert_eq!(histogram.share_above(1.0), None);
        for (power, frames) in [(0.0, 50), (100.0, 46), (1e4, 3), (1e30, 1)] {
            histogram.add(power, frames);
        }
        assert_eq!([20.0, 200.0].map(|at| histogram.share_above(at)), [Some(0.5), Some(0.04)]);
    }
}
