//! A source and its sensor as one instrument, which tunes, measures and runs cycles.
//!
//! Where the host has the samples, its analyser sees the same frames as the sensor. On a live
//! source they keep in step. On a recording the analyser reads all of it first, and the sensor then
//! runs from the start for as long as its test takes.

use super::error::ScanError;
use super::meter::{Measured, Meter};
use super::roster::Roster;
use super::setup::{DEFAULT_SIGNAL_WIDTH_HZ, Setup};
use super::units::Units;
use crate::device::{DeviceBand, Info, Layout, Observer, Retune};
use crate::procedure::{Band, Run, RunReport, Stop};
use crate::source::Origin;
use crate::spectrum::Spectrum;
use crate::tuner::SimulatedTuner;
use crate::{Error, Result};
use holescan_rtl::TAPS;
use holescan_testbench::channelizer::FRAMES;

/// The most samples between two looks at the stop flag and the progress, and by which the sensor
/// and the analyser may be apart: 16 MB.
const STRETCH_SAMPLES: usize = 1 << 22;

/// A board's survey is read in this many blocks, each of which costs a round trip.
const SURVEY_BLOCKS: u64 = 8;

/// In a block no longer than this, no sum of noise can saturate.
const MOST_BLOCK_FRAMES: u64 = 1024;

/// A board's energies are read this often in cycles whose comparators would not notice a burst.
/// The filter spreads the shortest over about two frames.
const BURST_FRAMES: u64 = 2;

/// A signal under this share of a bin would be diluted by over 12 dB.
const LEAST_SIGNAL_BINS: f64 = 1.0 / 16.0;

pub(super) struct Receiver {
    pub(super) band: DeviceBand,
    pub(super) info: Info,
    pub(super) origin: Origin,
    pub(super) roster: Roster,
    pub(super) units: Units,
    pub(super) has_tuner: bool,
    /// The simulated tuner, if the band is heard through it.
    pub(super) simulated: Option<SimulatedTuner>,
    /// Set once the input has ended, or the scan has been stopped.
    pub(super) ended: Option<Stop>,
    /// The analyser reads the whole recording before the sensor begins.
    pub(super) analyses_first: bool,
    pub(super) meter: Meter,
    /// A tuning that is left keeps all its blocks.
    keeps_detail: bool,
    last_visited: Option<usize>,
}

impl Receiver {
    /// `gamma` is the weakest signal. If it `watches`, what it measures is judged as it comes.
    pub(super) fn open(
        setup: Setup,
        gamma: f64,
        signal_width_hz: Option<f64>,
        watches: bool,
    ) -> std::result::Result<Self, ScanError> {
        let Setup { mut sensor, layouts, roster, flank_hz, tuner, simulated, origin } = setup;
        let (info, has_tuner) = (*sensor.info(), tuner.is_some());
        let least_hz = LEAST_SIGNAL_BINS * info.sample_rate_hz / info.params.points() as f64;
        let width_hz = signal_width_hz.unwrap_or(DEFAULT_SIGNAL_WIDTH_HZ.max(least_hz));
        if !(least_hz..).contains(&width_hz) {
            return Err(ScanError::SignalTooNarrow { width_hz, least_hz: least_hz.ceil() });
        }
        let recorded = origin.tape.as_ref().zip(origin.recording.as_ref()).filter(|_| !watches);
        recorded.inspect(|(tape, (metadata, _))| tape.analyse_first(metadata.rewinds));
        let takes_turns = watches && layouts.len() > 1;
        if takes_turns && origin.is_recording && origin.is_remote && sensor.plays_its_own() {
            return Err(ScanError::WatchWouldRewind { tunings: layouts.len() });
        }
        if let Some(zoom) = &mut sensor.zoom {
            zoom.retune = match (recorded.is_some(), origin.is_recording && !takes_turns) {
                (true, _) => Retune::Rereads,
                (false, true) => Retune::Rewinds,
                (false, false) => Retune::RunsOn,
            };
        }
        sensor.reads_moments = info.params.has_moments() && origin.tape.is_none();
        let gain = origin.gain() * sensor.zoom.as_ref().map_or(1.0, |zoom| zoom.tone_gain());
        // The down-converter has no spike at its DC, so what is there is a signal.
        let avoids_dc = has_tuner && sensor.zoom.is_none();
        let tape = origin.tape.clone();
        Ok(Self {
            analyses_first: recorded.is_some(),
            meter: Meter::new(info, tape, layouts.len(), width_hz, flank_hz, avoids_dc),
            band: DeviceBand::new(sensor, layouts, tuner, gamma),
            units: Units::new(&info, gain),
            info,
            origin,
            roster,
            has_tuner,
            simulated,
            ended: None,
            keeps_detail: watches,
            last_visited: None,
        })
    }

    pub(super) fn tunings(&self) -> usize {
        self.band.tunings().len()
    }

    pub(super) fn layout(&self, tuning: usize) -> &Layout {
        &self.band.view(tuning).layout
    }

    /// Whether the host sees every bin of every frame.
    pub(super) fn has_samples(&self) -> bool {
        self.meter.analyser.is_some()
    }

    /// A tuning that has been visited.
    pub(super) fn measured(&self, tuning: usize) -> &Measured {
        self.meter.measured(tuning)
    }

    /// Gives up the spectrum of each tuning that has been visited.
    pub(super) fn take_spectra(&mut self) -> Vec<(usize, Spectrum)> {
        let tunings = self.meter.tunings.iter_mut().enumerate();
        tunings.filter_map(|(tuning, measured)| Some((tuning, measured.take()?.spectrum))).collect()
    }

    /// The air time so far, in frames.
    pub(super) fn now(&self) -> u64 {
        self.meter.analyser.as_ref().map_or(self.band.elapsed(), |analyser| analyser.now())
    }

    /// The frames that have been measured on a tuning, up to its last reading.
    pub(super) fn frames(&self, tuning: usize) -> u64 {
        self.meter.tunings[tuning].as_ref().map_or(0, |measured| measured.spectrum.frames())
    }

    /// The most frames that the input can give, if that is known.
    pub(super) fn length(&self) -> Option<u64> {
        self.origin.frames(&self.info.params, self.log2_decimation())
    }

    /// The time from the first sample to the last one of so many frames, dropouts included.
    pub(super) fn time_s(&self, frames: u64) -> f64 {
        let samples = (frames + TAPS as u64 - 1) * self.band.sensor().frame_samples() as u64;
        self.origin.true_samples(samples) as f64 / self.source_rate_hz()
    }

    /// The rate of the samples before any down-converter.
    pub(super) fn source_rate_hz(&self) -> f64 {
        self.band.zoom().map_or(&self.info, |zoom| &zoom.wide).sample_rate_hz
    }

    fn log2_decimation(&self) -> u32 {
        self.band.zoom().map_or(0, |zoom| zoom.log2_decimation)
    }

    /// Whether each tuning hears a recording from its start.
    pub(super) fn replays(&self) -> bool {
        self.band.zoom().is_some_and(|zoom| zoom.retune != Retune::RunsOn)
    }

    /// Whether the scan has been told to stop.
    pub(super) fn was_stopped(&self) -> bool {
        self.ended == Some(Stop::Aborted) || self.band.sensor().is_stopped()
    }

    /// The frames in [`STRETCH_SAMPLES`], or at least one of the analyser's batches.
    pub(super) fn stretch_frames(&self) -> u64 {
        (STRETCH_SAMPLES / self.band.sensor().frame_samples()).max(FRAMES) as u64
    }

    /// Goes to a tuning. False if the scan has been stopped.
    pub(super) fn visit(&mut self, tuning: usize) -> Result<bool> {
        if self.band.tuned() == Some(tuning) {
            return Ok(true);
        }
        if self.ended == Some(Stop::Aborted) && self.analyses_first {
            return Ok(false);
        }
        self.finish_visit()?;
        if let Some(previous) = self.last_visited.replace(tuning).filter(|_| !self.keeps_detail) {
            self.meter.tunings[previous].iter_mut().for_each(|left| left.spectrum.compact());
        }
        if !self.band.tune_unless_stopped(tuning)? {
            self.ended = Some(Stop::Aborted);
            return Ok(false);
        }
        if self.replays() {
            self.ended.take_if(|stop| *stop == Stop::InputEnded);
        }
        if let Some((zoom, analyser)) = self.band.zoom().zip(self.meter.analyser.as_mut()) {
            analyser.zoom(zoom.setting(tuning), zoom.power_scale(tuning));
            if self.analyses_first {
                analyser.rewind();
            }
        } else if let Some(tape) = self.origin.tape.as_ref().filter(|_| !self.origin.is_recording) {
            tape.start_afresh().map_err(|error| Error::Device(error.to_string()))?;
        }
        self.meter.arrive(tuning, &self.band.view(tuning).layout);
        Ok(true)
    }

    /// Lets the receiver set off for the tuning that is likely to be visited next, while what has
    /// been measured is worked on.
    pub(super) fn set_off_for(&mut self, tuning: usize) -> Result<()> {
        if self.ended.is_some() {
            return Ok(());
        }
        self.finish_visit()?;
        self.band.set_off_for(tuning)
    }

    /// Takes in all that has been measured on the tuning that the receiver is on.
    fn finish_visit(&mut self) -> Result<()> {
        let Some(tuning) = self.band.tuned() else { return Ok(()) };
        if !self.analyses_first {
            self.catch_up(tuning)?;
        }
        self.read(tuning)
    }

    /// Measures a tuning as finely as can be, for up to so many frames, and tests nothing.
    /// `progress` hears the frames done.
    pub(super) fn survey(
        &mut self,
        tuning: usize,
        frames: u64,
        progress: &mut dyn FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        if !self.visit(tuning)? {
            return Ok(());
        }
        let plan = self.layout(tuning).clone();
        let step = match self.has_samples() {
            true => self.stretch_frames(),
            false => frames.div_ceil(SURVEY_BLOCKS).min(MOST_BLOCK_FRAMES),
        };
        if !self.has_samples() {
            self.band.set_layout(tuning, plan.finer(&self.info));
        }
        let mut done = 0;
        while done < frames && self.ended.is_none() {
            let wanted = step.min(frames - done);
            if !self.has_samples() {
                self.pass(tuning, wanted)?;
            } else {
                if !self.analyses_first {
                    self.catch_up(tuning)?;
                }
                let is_short = self.meter.analyse(tuning, wanted)? < wanted;
                let is_stopped = self.band.sensor().is_stopped();
                self.note(if is_stopped {
                    Stop::Aborted
                } else if is_short {
                    Stop::InputEnded
                } else {
                    Stop::Finished
                });
            }
            done += wanted;
            progress(done)?;
        }
        if !self.has_samples() {
            self.band.set_layout(tuning, plan);
        }
        self.meter.flush(tuning);
        if self.analyses_first && self.ended == Some(Stop::Aborted) {
            // What was read is still to be tested, and that takes only a moment.
            self.band.ignore_stop();
        }
        Ok(())
    }

    /// Runs cycles on the sensor.
    pub(super) fn run(&mut self, tuning: usize, run: &Run<'_>) -> Result<RunReport> {
        let (has_samples, stretch) = (self.has_samples(), self.stretch_frames());
        if self.analyses_first || !self.band.is_worth_a_visit(tuning, run) || !self.visit(tuning)? {
            return self.band.run(tuning, run);
        }
        let mut after = |band: &mut DeviceBand| self.meter.follow(band, tuning);
        let (frames, untested_frames) = match (has_samples, self.origin.is_recording) {
            (true, _) => (stretch, stretch),
            (false, true) => (u64::MAX, BURST_FRAMES),
            // A live board would miss the frames between the pieces.
            (false, false) => (u64::MAX, u64::MAX),
        };
        let report = self.band.run_observed(
            tuning,
            run,
            Some(Observer { frames, untested_frames, after: &mut after }),
        )?;
        if has_samples {
            self.meter.follow(&mut self.band, tuning)?;
        }
        self.note(report.stop);
        Ok(report)
    }

    /// Lets so many frames go by on a tuning, measured but not tested.
    pub(super) fn pass(&mut self, tuning: usize, frames: u64) -> Result<()> {
        if self.visit(tuning)? {
            let stop = self.band.measure(tuning, frames.min(self.stretch_frames()) as u32)?;
            self.meter.follow(&mut self.band, tuning)?;
            self.note(stop);
        }
        Ok(())
    }

    /// Takes the sensor through the frames that the analyser has seen and it has not.
    pub(super) fn catch_up(&mut self, tuning: usize) -> Result<()> {
        self.advance_sensor(tuning, self.now().saturating_sub(self.band.elapsed()))
    }

    /// Takes the sensor alone through so many frames.
    pub(super) fn advance_sensor(&mut self, tuning: usize, mut frames: u64) -> Result<()> {
        while frames > 0 {
            let step = frames.min(self.stretch_frames());
            let stop = self.band.measure(tuning, step as u32)?;
            self.band.collect(tuning)?;
            frames = if stop == Stop::Finished { frames - step } else { 0 };
        }
        Ok(())
    }

    /// Takes the sensor back to the start of a recording that has been analysed.
    pub(super) fn rewind(&mut self) {
        self.origin.tape.iter().for_each(|tape| tape.rewind());
        self.band.restart();
    }

    /// Brings a tuning's spectrum, and the host's copy of its verdicts, up to date.
    pub(super) fn read(&mut self, tuning: usize) -> Result<()> {
        if self.band.tuned() == Some(tuning) && !self.analyses_first {
            self.meter.follow(&mut self.band, tuning)?;
            self.meter.flush(tuning);
        }
        self.band.states(tuning).map(drop)
    }

    /// As [`Self::read`] on a board with one tuning, but only of the channels that it has accepted.
    pub(super) fn read_accepted(&mut self) -> Result<()> {
        let accepted = self.band.view(0).accepted().to_vec();
        let block = self.band.collect_only(&accepted)?;
        self.meter.add(&self.band, 0, &block);
        Ok(())
    }

    /// Notes a stop after which nothing more can be measured.
    fn note(&mut self, stop: Stop) {
        if matches!(stop, Stop::InputEnded | Stop::Aborted) {
            self.ended = Some(stop);
        }
    }
}
