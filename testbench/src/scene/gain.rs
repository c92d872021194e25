//! How a receiver's gain moves while it records.

use super::dice::{Dice, power};
use std::f64::consts::TAU;

#[derive(Clone, Copy, Debug)]
enum Gain {
    Steady,
    Step,
    /// An automatic gain control that hunts.
    Steps,
    Drift,
    Wander,
    /// An automatic gain control that has just been switched on.
    Settling,
}

/// The gain is held for so many samples, over which the fastest drift is under 0.1 dB.
pub(super) const HELD_SAMPLES: usize = 32;

/// The power gain in each stretch of [`HELD_SAMPLES`]. The least is 1.
pub(super) fn draw(dice: &mut Dice, samples: usize) -> Vec<f64> {
    use Gain::*;
    let gain = dice.weighted(&[
        (Steady, 14),
        (Step, 2),
        (Steps, 2),
        (Drift, 1),
        (Wander, 1),
        (Settling, 1),
    ]);
    let range_db = dice.sign() * dice.within(2.0..8.0);
    let share_of_range: Box<dyn Fn(f64) -> f64> = match dice.note("gain", gain) {
        Steady => Box::new(|_| 0.0),
        Step | Steps => {
            let count = if matches!(gain, Step) { 1 } else { dice.whole(2..6) };
            let times = Vec::from_iter((0..count).map(|_| dice.within(0.03..0.97)));
            let levels = [0.0, 1.0, dice.within(0.0..0.6), 1.0, 0.0, dice.within(0.4..1.0)];
            Box::new(move |time| levels[times.iter().filter(|&&step| step <= time).count()])
        }
        Drift => Box::new(|time| 0.6 * time),
        Wander => {
            let (cycles, phase) = (dice.within(0.7..3.0), dice.within(0.0..1.0));
            Box::new(move |time| 0.25 * (TAU * (cycles * time + phase)).sin())
        }
        Settling => {
            let lasting = dice.within(0.03..0.2);
            Box::new(move |time| (-time / lasting).exp())
        }
    };
    let count = samples.div_ceil(HELD_SAMPLES);
    let gains = (0..count).map(|at| power(range_db * share_of_range(at as f64 / count as f64)));
    let least = gains.clone().fold(f64::INFINITY, f64::min);
    gains.map(|gain| gain / least).collect()
}
