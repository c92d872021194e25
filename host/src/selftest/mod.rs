//! Checks a board against the model, and diagnoses its converter's wiring.

mod advice;
mod lines;

pub use lines::{Fault, Finding, Lane};

use crate::device::Sensor;
use crate::units::decibels;
use crate::{Error, Result};
use holescan_testbench::Sample;
use holescan_testbench::frontend::condition;
use lines::FEWEST_LINES;
use serde::Serialize;

/// Raw samples that the diagnosis asks for, and the fewest that it will work with.
const WANTED_SAMPLES: usize = 4096;
const FEWEST_SAMPLES: usize = 256;

/// The down-converter is tried with its three long filters and one short one, which is quick even in
/// a simulator.
const LOG2_DECIMATION: u32 = 4;

/// The most frames of the pattern that one test compares.
pub const MAX_PATTERN_FRAMES: u32 = 100_000;

/// What to test.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Frames of the on-chip pattern to compare, up to [`MAX_PATTERN_FRAMES`].
    pub pattern_frames: u32,
    /// The converter's bits, if it has fewer than the sensor's samples.
    pub converter_bits: Option<u32>,
}

impl Default for Options {
    fn default() -> Self {
        Self { pattern_frames: 256, converter_bits: None }
    }
}

/// What was found on a sensor that agrees with the model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Frames of the on-chip pattern that were compared.
    pub pattern_frames: u32,
    /// Those that were compared through the down-converter; 0 if there is none.
    pub zoomed_frames: u32,
    /// Frames of injected samples that were compared.
    pub injected_frames: u32,
    /// Frames of the converter's samples that were compared.
    pub captured_frames: u32,
    /// Raw samples in which faults were looked for; 0 if the sensor has no capture RAM.
    pub examined_samples: usize,
    /// Their power, against a full-scale complex tone. `None` if there is none.
    pub level_dbfs: Option<f64>,
    /// Those among them at an end of the scale.
    pub clipped_samples: usize,
    /// The converter raised its over-range line during the test.
    pub over_range: bool,
    /// The faults in the wiring.
    pub findings: Vec<Finding>,
    /// What to do about them.
    pub advice: Vec<String>,
}

/// Tests a sensor, reading its converter with the wiring that it has been given.
///
/// # Errors
/// [`Error::Mismatch`] if it disagrees with the model. A fault in the wiring is no error.
pub fn run(sensor: &mut Sensor, options: Options) -> Result<Report> {
    let (bits, wiring) = (sensor.info().params.sample_bits(), sensor.wiring());
    if options.converter_bits.is_some_and(|lines| !(FEWEST_LINES..=bits).contains(&lines)) {
        return Err(Error::Setting(format!(
            "--adc-bits must be {FEWEST_LINES} to {bits} on this sensor"
        )));
    }
    if !(1..=MAX_PATTERN_FRAMES).contains(&options.pattern_frames) {
        return Err(Error::Setting(format!("--frames must be 1 to {MAX_PATTERN_FRAMES}")));
    }
    let pattern_frames = sensor.try_pattern(options.pattern_frames)?;
    let has_zoom = sensor.info().params.has_zoom();
    let zoomed_frames = if has_zoom { sensor.try_zoom(LOG2_DECIMATION)? } else { 0 };
    let injected_frames = sensor.try_injection()?;
    let (captured_frames, mut raw) = sensor.try_capture(WANTED_SAMPLES)?;
    if raw.len() < FEWEST_SAMPLES {
        raw.clear();
    }

    let lanes = match (sensor.info().real, wiring.swap) {
        _ if raw.is_empty() => &[][..],
        (true, false) => &[Lane::I],
        (true, true) => &[Lane::Q],
        (false, _) => &[Lane::I, Lane::Q],
    };
    let pick = |lane, sample: &Sample| if lane == Lane::I { sample.i } else { sample.q } as u16;
    let codes: Vec<Vec<_>> =
        lanes.iter().map(|&lane| raw.iter().map(|s| pick(lane, s)).collect()).collect();
    let used = match options.converter_bits {
        // A narrow converter fills the top of the sample, unless the reversal is to put it there.
        Some(lines) if wiring.reversed => 0..lines,
        Some(lines) => bits - lines..bits,
        // A paced sensor plays a recording, which may have fewer bits and has no wires to break.
        None if sensor.info().paced => lines::in_use(&codes, bits),
        None => 0..bits,
    };
    let mut findings = Vec::new();
    for (&lane, codes) in lanes.iter().zip(&codes) {
        let faults = lines::diagnose(codes, used.clone(), wiring);
        findings.extend(faults.into_iter().map(|fault| Finding { lane, fault }));
    }

    let mut heard = wiring;
    heard.real = sensor.info().real;
    let samples = || raw.iter().map(|&raw| condition(raw, heard, bits));
    let full_scale = f64::from(1_u32 << (bits - 1));
    let power = |s: Sample| (f64::from(s.i).powi(2) + f64::from(s.q).powi(2)) / full_scale.powi(2);
    let level_dbfs = decibels(samples().map(power).sum::<f64>() / raw.len() as f64);
    let extreme = |value: i16| (f64::from(value) + 0.5).abs() > full_scale - 1.0;
    Ok(Report {
        pattern_frames,
        zoomed_frames,
        injected_frames,
        captured_frames,
        examined_samples: raw.len(),
        level_dbfs: level_dbfs.is_finite().then_some(level_dbfs),
        clipped_samples: samples().filter(|sample| extreme(sample.i) || extreme(sample.q)).count(),
        over_range: sensor.was_over_range()?,
        advice: advice::advise(&findings, lanes, used),
        findings,
    })
}

#[cfg(test)]
mod tests;
