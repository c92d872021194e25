//! Measures the rate at which a server sends. One that ignores the rate it is told puts every
//! frequency in the wrong place, and does not say so.
//!
//! A block can arrive late but never early. So at the right rate the least lateness stays the same,
//! whatever the network does, and at another it drifts.

/// How far the rate may be off. The closest two in common use, 2 and 2.048 MS/s, are 2.4% apart.
const TOLERANCE: f64 = 0.015;

/// Fewer blocks than this cannot show a drift apart from one late block.
const FEWEST_BLOCKS: usize = 4;

/// A wrong rate is believed once it has been steady for the first of these times. An unsteady
/// stream is given the second to settle.
const STEADY_S: f64 = 1.5;
const PATIENCE_S: f64 = 10.0;

/// What the arrivals so far show.
#[derive(Debug, PartialEq)]
pub(super) enum Pace {
    Unsure,
    AsAsked,
    /// The rate, as a multiple of the one asked for.
    Other(f64),
}

/// Judges the times at which blocks arrived that should be `block_s` apart.
pub(super) fn judge(arrivals_s: &[f64], block_s: f64) -> Pace {
    let count = arrivals_s.len();
    if count < FEWEST_BLOCKS {
        return Pace::Unsure;
    }
    // The later half is free of a slow start, or of blocks that were lost in it.
    let later = &arrivals_s[(count / 2).min(count - FEWEST_BLOCKS)..];
    if keeps_to(arrivals_s, block_s) || keeps_to(later, block_s) {
        return Pace::AsAsked;
    }
    let apart = count / 2;
    let spacing = |(early, late): (&f64, &f64)| (late - early) / apart as f64;
    let mut spacings_s: Vec<_> = arrivals_s.iter().zip(&arrivals_s[apart..]).map(spacing).collect();
    spacings_s.sort_by(f64::total_cmp);
    let usual_s = spacings_s[spacings_s.len() / 2];
    let is_steady = keeps_to(arrivals_s, usual_s) && (usual_s / block_s - 1.0).abs() > TOLERANCE;
    let waited_s = arrivals_s[count - 1] - arrivals_s[0];
    // A server that sends as fast as it can is not read for long.
    let heard_s = waited_s.max(count as f64 * block_s);
    if heard_s > PATIENCE_S || waited_s > STEADY_S && is_steady {
        Pace::Other(block_s / usual_s)
    } else {
        Pace::Unsure
    }
}

/// Whether the least lateness is the same in each third of the arrivals.
fn keeps_to(arrivals_s: &[f64], block_s: f64) -> bool {
    let count = arrivals_s.len();
    let least_s = [0, 1, 2].map(|third| {
        let blocks = third * count / 3..(third + 1) * count / 3;
        blocks.map(|index| arrivals_s[index] - index as f64 * block_s).fold(f64::MAX, f64::min)
    });
    let allowed_s = TOLERANCE * block_s * (2 * count / 3) as f64;
    least_s.iter().all(|a_s| least_s.iter().all(|b_s| a_s - b_s <= allowed_s))
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    const BLOCK_S: f64 = 0.055;

    /// The verdict on a server of this relative rate, whose blocks are up to `jitter_s` late.
    fn verdict(rate: f64, jitter_s: f64, seed: u64) -> Pace {
        let (mut rng, mut arrivals_s) = (Xoshiro256PlusPlus::seed_from_u64(seed), Vec::new());
        loop {
            let due_s = arrivals_s.len() as f64 * BLOCK_S / rate;
            let late_s = jitter_s * rng.random::<f64>().powi(2);
            arrivals_s.push((due_s + late_s).max(arrivals_s.last().copied().unwrap_or(0.0)));
            match judge(&arrivals_s, BLOCK_S) {
                Pace::Unsure => {}
                pace => return pace,
            }
        }
    }

    #[test]
    fn jitter_neither_hides_a_wrong_rate_nor_makes_one() {
        for seed in 0..200 {
            assert_eq!(verdict(1.0001, 0.1, seed), Pace::AsAsked, "{seed}");
            for (rate, jitter_s) in [(2.048 / 2.4, 0.015), (1.25, 0.015), (1.024, 0.0005)] {
                let pace = verdict(rate, jitter_s, seed);
                assert!(matches!(pace, Pace::Other(it) if (it - rate).abs() < 0.01), "{pace:?}");
            }
        }
    }
}
