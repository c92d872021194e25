//! How much each of a file's levels is worth as evidence.
//!
//! The floor cannot be drawn without knowing how far noise scatters, and the scatter is best read
//! from what lies at the floor. So a rough figure gives a first floor, and that a better figure.
//!
//! Doubt cuts both ways. Proof must count on few readings. The floor must count on many, or it is
//! drawn through wide averages, and so too high.

use super::measure::Measured;
use crate::floor::{Geometry, TraceFloor};
use crate::spectrum::scatter::{
    readings_across, readings_alone, readings_by_neighbours, readings_of_lowest, readings_over_time,
};

/// A window makes neighbouring bins share their noise. With Blackman-Harris's, the widest that
/// rtl_power has, a sum of bins varies this many times as much as one of independent bins.
const MOST_SHARING: f64 = 2.8;

/// Noise has one reading at the least, and this with a margin.
const LEAST_READINGS: f64 = 0.5;

/// Levels that seem to have fewer readings than this may instead be a row of signals, one in each.
const FEW_READINGS: f64 = 2.0;

/// The scatter bears out what a file says if it shows this share of the readings. Over `AMPLE`
/// readings a receiver's ripple is the greater part of it, and no peak detector gets so far.
const AGREEMENT: f64 = 0.5;
const AMPLE: f64 = 100.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Averaging {
    /// The independent readings in each level, when many are summed.
    pub(super) readings: f64,
    /// Those in one level by itself.
    alone: f64,
    /// Those to draw the floor with.
    for_floor: f64,
    /// The share of the sweeps that are news. An analyser that averages or holds repeats itself.
    pub(super) fresh_share: f64,
    /// The file says that its levels are means of power, and of how many frames, and the scatter agrees.
    pub(super) is_confirmed: bool,
}

/// The floor and the averaging, each of which rests on the other. It leaves the spectrum with the
/// readings that proof may count on. None if nothing was measured.
pub(super) fn floor_and_averaging(
    measured: &mut Measured,
    geometry: &Geometry<'_>,
) -> Option<(TraceFloor, Averaging)> {
    let rough = rough_readings(measured);
    measured.spectrum.readings_per_bin = rough;
    let mut floor = TraceFloor::new(&measured.spectrum, geometry)?;
    let averaging = Averaging::new(measured, &floor, rough);
    // Where the scatter bears out the frames that a file states, the first floor is the right one.
    if averaging.for_floor != rough {
        drop(floor);
        measured.spectrum.readings_per_bin = averaging.for_floor;
        floor = TraceFloor::new(&measured.spectrum, geometry)?;
    }
    (measured.spectrum.readings_per_bin, measured.spectrum.least_readings) =
        (averaging.readings, averaging.alone);
    Some((floor, averaging))
}

/// The readings in each level, before it is known which levels are noise.
fn rough_readings(measured: &Measured) -> f64 {
    let first = &measured.first;
    if let Some(frames) = measured.frames {
        // Where rtl_power decimates, it counts each frame many times.
        return frames.min(readings_over_time(first).unwrap_or(frames).max(1.0));
    }
    let readings = readings_by_neighbours(first).unwrap_or(0.0).max(LEAST_READINGS);
    let of_lowest = (readings < FEW_READINGS).then(|| readings_of_lowest(&first[0], readings));
    readings.max(of_lowest.flatten().unwrap_or(0.0))
}

impl Averaging {
    /// From the scatter of the levels that lie at a floor, which was drawn with `rough` readings.
    fn new(measured: &Measured, floor: &TraceFloor, rough: f64) -> Self {
        let spectrum = &measured.spectrum;
        let over_floor = |bin: usize, power: f64| match floor.is_noise[bin] {
            true => (power / floor.floor.likely[bin]) as f32,
            false => f32::NAN,
        };
        let row = |powers: &Vec<f32>| {
            Vec::from_iter(powers.iter().enumerate().map(|(bin, &it)| over_floor(bin, it.into())))
        };
        let rows = Vec::from_iter(measured.first.iter().map(row));
        let (shown, stated) =
            (readings_across(&rows), measured.frames.map(|frames| frames / MOST_SHARING));
        let readings = shown.unwrap_or(rough / MOST_SHARING).min(stated.unwrap_or(f64::INFINITY));
        let alone =
            readings_alone(&rows).unwrap_or(rough).min(measured.frames.unwrap_or(f64::INFINITY));
        let for_floor = alone.max(readings).max(rough / MOST_SHARING);

        let mean =
            |bin: usize| over_floor(bin, spectrum.mean_power(&(bin..bin + 1)).unwrap_or(f64::NAN));
        let in_all = readings_across(&[Vec::from_iter((0..spectrum.points).map(mean))]);
        let sweeps = spectrum.frames() as f64;
        // With too few levels at the floor to tell, only a program that says what it averaged is trusted.
        let fresh = in_all.map_or(stated.map_or(1.0, |_| sweeps), |in_all| in_all / readings);
        let is_confirmed = shown
            .zip(stated)
            .is_some_and(|(shown, stated)| shown >= (AGREEMENT * stated).min(AMPLE));
        Self {
            readings,
            alone,
            for_floor,
            fresh_share: fresh.clamp(1.0, sweeps) / sweeps,
            is_confirmed,
        }
    }
}
