//! When a transmitter is on. Times are shares of the recording.

use super::dice::Dice;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keying {
    Steady,
    /// One or more slots of every frame.
    Tdma,
    /// Bursts and pauses of any length.
    Sporadic,
    OneBurst,
    StartsLate,
    StopsEarly,
}

/// From before the start to after the end, so that neither has a ramp.
pub(super) const ALWAYS: Range<f64> = -1.0..2.0;

impl Keying {
    pub(super) fn draw(dice: &mut Dice) -> Self {
        use Keying::*;
        dice.weighted(&[
            (Steady, 12),
            (Tdma, 2),
            (Sporadic, 2),
            (OneBurst, 1),
            (StartsLate, 1),
            (StopsEarly, 1),
        ])
    }

    pub(super) fn bursts(self, dice: &mut Dice) -> Vec<Range<f64>> {
        let (start, end) = match self {
            Self::Steady => (ALWAYS.start, ALWAYS.end),
            Self::StartsLate => (dice.within(0.2..0.9), ALWAYS.end),
            Self::StopsEarly => (ALWAYS.start, dice.within(0.1..0.8)),
            Self::OneBurst => {
                let start = dice.within(0.04..0.9);
                (start, start + dice.spread(0.005..0.1))
            }
            Self::Tdma => {
                let frame = dice.spread(0.04..0.4);
                let length = frame * dice.pick(&[0.125, 0.25, 0.5, 0.85]);
                return regular(dice, frame, length);
            }
            Self::Sporadic => {
                let (mut bursts, mut time) = (Vec::new(), dice.within(0.0..0.3));
                while time < 1.0 {
                    let end = time + dice.spread(0.01..0.15);
                    bursts.push(time..end);
                    time = end + dice.spread(0.02..0.4);
                }
                return bursts;
            }
        };
        Vec::from([Range { start, end }])
    }
}

/// A burst of `length` in every `period`.
pub(super) fn regular(dice: &mut Dice, period: f64, length: f64) -> Vec<Range<f64>> {
    let first = dice.within(0.0..period) - period;
    let starts = (0..).map(|index| first + f64::from(index) * period);
    starts.take_while(|&start| start < 1.0).map(|start| start..start + length).collect()
}

/// The amplitude at each of `count` samples. A burst rises and falls over `ramp` of them.
pub(super) fn envelope(bursts: &[Range<f64>], count: usize, ramp: f64) -> Vec<f32> {
    let mut envelope = vec![0.0; count];
    for burst in bursts {
        let (start, end) = (burst.start * count as f64, burst.end * count as f64);
        let on = envelope.iter_mut().enumerate().take(end as usize).skip(start.ceil() as usize);
        for (at, amplitude) in on {
            let risen = ((at as f64 - start).min(end - at as f64) / ramp).min(1.0);
            *amplitude = (risen * risen * (3.0 - 2.0 * risen)) as f32;
        }
    }
    envelope
}
