//! The filters that give a receiver its passband. Positions run from -1 to 1 across the span.

use super::dice::{Dice, power};
use super::plan::{Input, Plan};
use std::f64::consts::{FRAC_PI_2, PI};

/// The power that passes at each position.
pub(super) type Curve = Box<dyn Fn(f64) -> f64>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Filter {
    Flat,
    Dome,
    /// The droop of a cascaded integrator-comb decimator that nothing corrects.
    Cic,
    /// A dongle's: flat, then some dB down at the very edges.
    RollOff,
    /// Butterworth skirts.
    Analogue,
    /// Sheer skirts.
    Fir,
}

pub(super) fn draw(dice: &mut Dice, plan: &Plan) -> Curve {
    use Filter::*;
    let filter = match plan.input {
        Input::Iq => {
            dice.weighted(&[(Flat, 1), (Dome, 1), (Cic, 1), (RollOff, 2), (Analogue, 2), (Fir, 3)])
        }
        Input::Audio => dice.pick(&[Analogue, Fir]),
        Input::RealIf => dice.weighted(&[(Flat, 1), (Analogue, 2), (Fir, 2)]),
    };
    match dice.note("filter", filter) {
        Flat => Box::new(|_| 1.0),
        Dome => {
            let (edge_db, middle) = (dice.within(2.0..7.0), dice.within(-0.1..0.1));
            Box::new(move |at| power(-edge_db * (at - middle).powi(2)))
        }
        Cic => {
            // 1 is the last stage of decimation; with less, a half-band filter follows it.
            let (stages, reach) = (dice.whole(3..6) as i32, dice.within(0.5..1.0) * FRAC_PI_2);
            Box::new(move |at| sinc(at * reach).powi(2 * stages))
        }
        RollOff => {
            let (edge_db, sharpness) = (dice.within(3.0..14.0), dice.within(5.0..16.0));
            Box::new(move |at| power(-edge_db * at.abs().powf(sharpness)))
        }
        Analogue | Fir if plan.input == Input::Audio => {
            // A voice receiver passes from about 300 Hz to about 3 kHz.
            let position = |hz: f64| plan.position(plan.bins(hz));
            let low = position(dice.within(120.0..400.0)) + 1.0;
            let high = position(dice.within(2400.0..3400.0)) + 1.0;
            let (cut, top) = (butterworth(dice.whole(2..7)), skirt(dice, filter));
            Box::new(move |at| cut(low / (at + 1.0)) * top((at + 1.0) / high))
        }
        Analogue | Fir => {
            let is_narrow = filter == Fir && dice.has("stop band", "narrow", 0.3);
            let half = dice.within(if is_narrow { 0.85..0.94 } else { 0.42..0.85 });
            let is_off_centre = plan.is_real() || dice.has("filter", "off centre", 0.25);
            let most = if is_off_centre { (0.95 - half).min(0.25) } else { 0.0 };
            let (middle, skirt) = (dice.sign() * most * dice.within(0.3..1.0), skirt(dice, filter));
            Box::new(move |at| skirt((at - middle).abs() / half))
        }
    }
}

/// A low-pass filter whose corner is at 1.
fn skirt(dice: &mut Dice, filter: Filter) -> Curve {
    if filter == Filter::Analogue {
        return butterworth(dice.whole(3..11));
    }
    let transition = dice.spread(0.03..0.2);
    // From a short filter with hardly a window to a long one with a good window.
    let has_lobes = dice.has("stop band", "sidelobes", 0.35);
    let lobe = dice.decibels(if has_lobes { -40.0..-18.0 } else { -90.0..-70.0 });
    Box::new(move |at| match (at - 1.0) / transition + 0.5 {
        ..0.0 => 1.0,
        past @ ..1.0 => (past * FRAC_PI_2).cos().powi(4),
        past => lobe * (2.0 * PI * past).sin().powi(2) / past,
    })
}

fn butterworth(order: usize) -> Curve {
    Box::new(move |at| 1.0 / (1.0 + at.powi(2 * order as i32)))
}

fn sinc(angle: f64) -> f64 {
    if angle == 0.0 { 1.0 } else { angle.sin() / angle }
}

/// Ripple and tilt, which need not be the same on both sides of the middle.
pub(super) fn unevenness(dice: &mut Dice) -> Curve {
    let is_rippled = dice.has("passband", "ripple of 1 to 3 dB", 0.35);
    let ripple_db = dice.within(if is_rippled { 1.0..3.0 } else { 0.0..1.0 });
    let is_tilted = dice.has("passband", "tilt of 2 to 6 dB", 0.3);
    let tilt_db = dice.sign() * dice.within(if is_tilted { 2.0..6.0 } else { 0.0..2.0 });
    // A filter's own ripple and a mismatched cable's, as cycles across the span and a phase.
    let waves = [1.0..4.0, 2.0..8.0].map(|cycles| (dice.within(cycles), dice.within(0.0..2.0)));
    let share = dice.within(0.0..1.0);
    Box::new(move |at| {
        let [slow, fast] = waves.map(|(cycles, phase)| (PI * (cycles * at + phase)).cos());
        power((ripple_db * (share * slow + (1.0 - share) * fast) + tilt_db * at) / 2.0)
    })
}

/// The noise that is added after the filter, against the antenna's in the passband.
pub(super) fn converter_noise(dice: &mut Dice) -> Curve {
    let depths = [
        (("10 to 15 dB", 10.0, 15.0), 1),
        (("15 to 30 dB", 15.0, 30.0), 2),
        (("30 to 60 dB", 30.0, 60.0), 1),
    ];
    let (name, least_db, most_db) = dice.weighted(&depths);
    dice.note("converter noise down", name);
    let depth_db = dice.within(least_db..most_db);
    // A later filter makes it fall toward the edges, and a sigma-delta converter makes it rise.
    let is_sloping = dice.has("stop band", "sloping", 0.25);
    let edge_db = if is_sloping { dice.within(-15.0..(depth_db - 10.0).min(8.0)) } else { 0.0 };
    Box::new(move |at| power(edge_db * at * at - depth_db))
}
