//! Checks a sensor against the model when the host does not have the converter's samples.
//!
//! Each trial is one cycle that starts with a restart, so it counts frames from number 0. Every
//! row of the sensor is in use, and the thresholds lie where both comparators have work to do.

use super::scale::{CycleWords, Scale};
use super::schedule::{Finish, Schedule};
use super::sensor::Reference;
use super::verify::Trials;
use super::{Info, Layout, Sensor};
use crate::channels::Channel;
use crate::procedure::Cycle;
use crate::{Error, Result};
use holescan_rtl::TAPS;
use holescan_rtl::registers::detector::{ENERGY_HIGH, ENERGY_LOW, SCALE, TURNAROUND_BINS};
use holescan_rtl::registers::frontend::{Wiring, source};
use holescan_testbench::frontend::Pattern;
use holescan_testbench::zoom::Setting;
use holescan_testbench::{MemorySource, Sample, Source};

/// With its strip, a channel this wide takes two of the rows that eight bins have.
const CHANNEL_BINS: usize = 8;

/// Frames of the pattern in a quick check. They take under a millisecond at 62.5 MS/s.
const PATTERN_FRAMES: u32 = 32;

/// Frames that are injected, or read back from the capture RAM. The link is slow.
const LINK_FRAMES: usize = 2;

/// Where in the pattern the injected samples are taken from: far from the generator's own.
const INJECTED_FROM: u64 = 1 << 30;

/// The golden ratio's share of the sample rate: it visits every phase evenly.
const TRIAL_FREQUENCY: u32 = 0x9e37_79b9;

/// The rows of a trial.
struct Bench {
    layout: Layout,
    /// Each row's mean power in a bin.
    floors: Vec<f64>,
}

impl Sensor {
    /// Compares the sensor with the model on its pattern, and on samples from its converter.
    ///
    /// # Errors
    /// [`Error::Mismatch`] if they differ.
    pub fn tried_against_model(mut self) -> Result<Self> {
        let pattern_frames = self.try_pattern(PATTERN_FRAMES)?;
        self.trials = Some(Trials { pattern_frames, captured_frames: self.try_capture(0)?.0 });
        Ok(self)
    }

    /// What [`Self::tried_against_model`] compared.
    pub(crate) fn trials(&self) -> Option<Trials> {
        self.trials
    }

    /// Returns the frames compared.
    pub(crate) fn try_pattern(&mut self, frames: u32) -> Result<u32> {
        let (wiring, params) = (self.wiring, self.info.params);
        self.choose_source(source::PATTERN.mask(), Wiring::default())?;
        let pattern = |_: &mut Self, _| Ok(Box::new(Pattern::starting_at(&params, 0)) as _);
        let what = if self.setting.is_some() { "its pattern, zoomed in" } else { "its pattern" };
        let result = self.trial(what, frames, pattern);
        result.and_then(|frames| self.choose_source(0, wiring).map(|()| frames))
    }

    /// Compares the pattern, through the down-converter, with the model.
    pub(crate) fn try_zoom(&mut self, log2_decimation: u32) -> Result<u32> {
        // The pattern is at full scale, and at this gain its peaks just clip.
        let gain = log2_decimation / 2 + 1;
        self.set_zoom(Some(Setting { frequency: TRIAL_FREQUENCY, log2_decimation, gain }));
        let result = self.try_pattern(LINK_FRAMES as u32);
        self.set_zoom(None);
        result
    }

    /// Returns the frames compared. The samples go through every wiring option on their way.
    pub(crate) fn try_injection(&mut self) -> Result<u32> {
        let (wiring, params) = (self.wiring, self.info.params);
        let count = (LINK_FRAMES + TAPS) * params.points();
        let samples = Pattern::starting_at(&params, INJECTED_FROM).take(count).collect();
        let samples = MemorySource::new(samples);
        let mut twisted = Wiring::default();
        (twisted.reversed, twisted.offset_binary) = (true, true);
        (twisted.invert_i, twisted.swap) = (true, true);
        self.inject(Box::new(samples.clone()), twisted)?;
        let result =
            self.trial("injected samples", LINK_FRAMES as u32, |_, _| Ok(Box::new(samples)));
        result.and_then(|frames| self.choose_source(0, wiring).map(|()| frames))
    }

    /// Returns the frames compared, and the raw samples, of which it tries to get `wanted` or more.
    pub(crate) fn try_capture(&mut self, wanted: usize) -> Result<(u32, Vec<Sample>)> {
        let points = self.info.params.points();
        let blocks = (LINK_FRAMES + TAPS - 1).max(wanted.div_ceil(points));
        let frames = blocks.min(self.capture_size()? / points).saturating_sub(TAPS - 1) as u32;
        if frames == 0 {
            Bench::new(self.info)?.run(self, 1)?;
            self.elapsed = 0;
            return Ok((0, self.captured(wanted)?));
        }
        let mut samples = Vec::new();
        let frames = self.trial("its converter's samples", frames, |sensor, counted| {
            samples = sensor.captured((counted as usize + TAPS - 1) * points)?;
            Ok(Box::new(MemorySource::new(samples.clone())))
        })?;
        Ok((frames, samples))
    }

    /// Runs up to `frames` here, and then on the model. `replay` gives the same raw samples
    /// again, once it is known how many frames were counted.
    fn trial(
        &mut self,
        what: &str,
        frames: u32,
        replay: impl FnOnce(&mut Self, u32) -> Result<Box<dyn Source>>,
    ) -> Result<u32> {
        let mut bench = Bench::new(self.info)?;
        bench.run(self, 1)?;
        let [low, high] = self.read_arrays([ENERGY_LOW, ENERGY_HIGH], bench.floors.len())?;
        for (row, floor) in bench.floors.iter_mut().enumerate() {
            let energy = super::view::energy(low[row], high[row]);
            *floor = (energy / bench.layout.cells[row].bins.len() as f64).max(1.0);
        }
        let finish = bench.run(self, frames)?;
        let counted = finish.frames.iter().sum();

        let Info { params, sample_rate_hz, real, .. } = self.info;
        let model = Self::model(params, replay(self, counted)?, sample_rate_hz, false)?;
        let mut wiring = self.wiring;
        wiring.real = real;
        let mut reference = Reference::new(model.with_wiring(wiring)?);
        reference.model.set_zoom(self.setting);
        reference.cells.clone_from(&bench.layout.cells);
        let cycles = bench.load(&mut reference.model, frames);
        let checked = reference.check(self, Schedule::afresh(&cycles), &finish);
        self.elapsed = 0;
        checked.map(|()| counted).map_err(|error| match error {
            Error::Mismatch(cause) => Error::Mismatch(format!("on {what}, {cause}")),
            other => other,
        })
    }
}

impl Bench {
    fn new(mut info: Info) -> Result<Self> {
        // The pattern is complex and never waits, whatever the converter is like.
        (info.real, info.paced) = (false, false);
        let points = info.params.points();
        info.sample_rate_hz = info.sample_rate_hz.max(points as f64);
        let hz = |bin: usize| (bin as f64 / points as f64 - 0.5) * info.sample_rate_hz;
        let edges = (TURNAROUND_BINS..points).step_by(CHANNEL_BINS);
        let channels = edges.map(|bin| Channel::new(hz(bin)..hz(bin + CHANNEL_BINS)));
        let layout = Layout::new(&info, 0.0, &channels.collect::<Vec<_>>())?;
        Ok(Self { floors: vec![1.0; layout.cells.len()], layout })
    }

    /// Gives a sensor the rows, and returns the cycle. Some channels pass each threshold, and
    /// those that are accepted keep the cycle going.
    fn load(&self, sensor: &mut Sensor, frames: u32) -> [CycleWords; 1] {
        let scale = Scale::new(1.0);
        let rows = self.layout.cells.iter().zip(&self.floors);
        let words = rows.map(|(cell, &floor)| scale.channel_word(cell.bins.len(), floor));
        sensor.load(&self.layout);
        sensor.write(SCALE.address, words.collect());
        [scale.cycle_words(&Cycle {
            frames: frames.into(),
            allowance: 1.25,
            drop_at: Some(6.0),
            accept_at: Some(-2.0),
            each_frame: true,
            hold: true,
            ..Cycle::default()
        })]
    }

    fn run(&self, sensor: &mut Sensor, frames: u32) -> Result<Finish> {
        let cycles = self.load(sensor, frames);
        sensor.run(Schedule::afresh(&cycles))
    }
}
