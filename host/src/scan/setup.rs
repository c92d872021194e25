//! What to scan, and with which sensor.

use super::roster::Roster;
use super::zoom::{self, Split};
use crate::channels::{self, Channel, Plan};
use crate::device::{Cover, Info, Layout, Sensor, tee};
use crate::input::Recording;
use crate::link::Direct;
use crate::source::{Origin, Tape};
use crate::tuner::{SimulatedTuner, Tuner};
use crate::units::{format_frequency, format_range};
use crate::{Error, Result};
use holescan_rtl::Params;
use holescan_testbench::sim::{RtlSensor, Simulator};
use holescan_testbench::{Source, Straps};
use std::ops::Range;
use std::sync::atomic::AtomicBool;

/// The share of the sample rate that a receiver's filter is trusted to pass.
const USABLE: f64 = 0.9;

/// The narrowest signal that is sought in a wide channel, unless another is given: a wireless
/// microphone, or a broadcast FM station.
pub(super) const DEFAULT_SIGNAL_WIDTH_HZ: f64 = 200e3;

/// The FFT gives a narrow signal this share of the bins that it would give a channel of that width.
const SIGNAL_BINS_SHARE: f64 = 0.25;

/// And a flank this share: two and a half bins, of which one lies clear of the guard.
const FLANK_BINS_SHARE: f64 = 2.5 / 8.0;

/// How samples that the host has are sensed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Backend {
    /// Simulate the RTL with this. Otherwise the model is used.
    pub rtl: Option<Simulator>,
    /// Check every cycle against the model.
    pub verify: bool,
    /// The FFT size, if it is not to follow from the channel width. If it is too coarse for the
    /// channels, the sensor zooms in on them.
    pub points: Option<usize>,
    /// The narrowest signal that the FFT must resolve, if that is not 200 kHz. See
    /// [`Options::signal_width_hz`](super::Options::signal_width_hz).
    pub signal_width_hz: Option<f64>,
}

impl Backend {
    pub(super) fn params(&self, plan: &Plan, rate_hz: f64, sample_bits: u32) -> Result<Params> {
        let signal_hz = self.signal_width_hz.unwrap_or(DEFAULT_SIGNAL_WIDTH_HZ) / SIGNAL_BINS_SHARE;
        // Channels that were left out count too, so that the others' verdicts do not depend on them.
        let flank_hz = plan.flank_hz.map_or(f64::MAX, |hz| hz / FLANK_BINS_SHARE);
        let narrowest = Channel::new(0.0..plan.narrowest_hz.min(signal_hz).min(flank_hz));
        let points = self.points.unwrap_or_else(|| Layout::points_for(&[narrowest], rate_hz));
        let zooms = self.points.is_some() && zoom::is_too_coarse(plan, rate_hz, points);
        Ok(Params::new(points, sample_bits)?.with_zoom(zooms))
    }

    /// The sensor for whose bins a synthetic band must have sharp edges, if it is to be sensed by
    /// one of these `params`.
    pub(super) fn sharp(&self, plan: &Plan, rate_hz: f64, params: Params) -> Result<Params> {
        let points = self.points.filter(|_| !params.has_zoom());
        Self { points, ..self.clone() }.params(plan, rate_hz, params.sample_bits())
    }

    /// A sensor on `source`, and the tape through which the host has the same samples.
    pub(super) fn sensor(
        &self,
        params: Params,
        source: Box<dyn Source>,
        rate_hz: f64,
        real: bool,
    ) -> Result<(Sensor, Option<Tape>)> {
        let tape = Tape::new(source);
        let source: Box<dyn Source> = Box::new(tape.clone());
        let open = |source| match &self.rtl {
            Some(simulator) => {
                let straps = Straps { sample_rate_hz: rate_hz as u32, real };
                let rtl = RtlSensor::new(params, source, straps, simulator.clone());
                let rtl = rtl.map_err(Error::io("cannot simulate the RTL"))?;
                Ok(Sensor::open(Box::new(Direct(rtl)))?.with_rate(rate_hz))
            }
            None => Sensor::model(params, source, rate_hz, real),
        };
        if !self.verify {
            return Ok((open(source)?, Some(tape)));
        }
        let [first, second] = tee(source);
        Ok((open(first)?.with_reference(second)?, Some(tape)))
    }

    pub(super) fn name(&self) -> String {
        if self.rtl.is_some() { "rtl" } else { "model" }.to_owned()
    }
}

/// A sensor, its samples, and a channel plan that fits them.
pub struct Setup {
    pub(super) sensor: Sensor,
    pub(super) layouts: Vec<Layout>,
    pub(super) roster: Roster,
    /// As the plan has it.
    pub(super) flank_hz: Option<f64>,
    pub(super) tuner: Option<Box<dyn Tuner>>,
    /// The simulated tuner, if the band is heard through it.
    pub(super) simulated: Option<SimulatedTuner>,
    pub(super) origin: Origin,
}

impl Setup {
    /// A recording, sensed on this computer.
    pub fn recording(
        recording: Recording,
        channels: &channels::Options,
        backend: &Backend,
    ) -> Result<Self> {
        let Recording { metadata, monitor, source } = recording;
        let (rate_hz, real) = (metadata.sample_rate_hz, metadata.format.is_real());
        let plan = plan(channels, metadata.center_hz, rate_hz, real)?;
        let params = backend.params(&plan, rate_hz, metadata.sample_bits)?;
        let (sensor, tape) = backend.sensor(params, source, rate_hz, real)?;
        Self::new(
            sensor,
            plan,
            Origin { device: backend.name(), tape, ..Origin::of(metadata, monitor) },
        )
    }

    /// A board, real or virtual, with samples of its own. The report calls it `name`.
    pub fn board(
        sensor: Sensor,
        name: &str,
        center_hz: Option<f64>,
        channels: &channels::Options,
    ) -> Result<Self> {
        let origin = Origin { center_hz, is_recording: sensor.info().paced, ..Origin::default() };
        Self::remote(sensor, name, channels, origin)
    }

    /// A recording on a board. A virtual board plays its own, of which this must be a copy; a
    /// live one has it injected. With `verify` it also feeds a model that checks every cycle.
    pub fn replay(
        sensor: Sensor,
        name: &str,
        copy: Recording,
        channels: &channels::Options,
        verify: bool,
    ) -> Result<Self> {
        let Recording { metadata, monitor, source } = copy;
        let sensor = sensor.with_rate(metadata.sample_rate_hz);
        let (real, tape) = (metadata.format.is_real(), Tape::new(source));
        let source = Box::new(tape.clone());
        let sensor = match (sensor.info().paced, verify) {
            (true, false) => sensor.playing(source)?,
            (true, true) => sensor.with_reference(source)?,
            (false, false) => sensor.with_injection(source, real)?,
            (false, true) => {
                let [first, second] = tee(source);
                sensor.with_injection(first, real)?.with_reference(second)?
            }
        };
        Self::remote(
            sensor,
            name,
            channels,
            Origin { tape: Some(tape), ..Origin::of(metadata, monitor) },
        )
    }

    /// Makes the scan end early, with what it has, once `stop` is set.
    pub fn with_stop_flag(self, stop: &'static AtomicBool) -> Self {
        Self { sensor: self.sensor.with_stop_flag(stop), ..self }
    }

    fn remote(
        sensor: Sensor,
        name: &str,
        channels: &channels::Options,
        origin: Origin,
    ) -> Result<Self> {
        let info = sensor.info();
        let plan = plan(channels, origin.center_hz, known_rate_hz(info, name)?, info.real)?;
        Self::new(sensor, plan, Origin { device: name.to_owned(), is_remote: true, ..origin })
    }

    /// A receiver that stays where it is.
    pub(super) fn new(sensor: Sensor, plan: Plan, mut origin: Origin) -> Result<Self> {
        let &Info { sample_rate_hz, real, .. } = sensor.info();
        if !fits(&plan, sample_rate_hz, real) {
            let cure = match origin.recording {
                Some(_) => "a recording cannot be retuned, so narrow --range or check --rate",
                None => "narrow --range, or sweep it with --tune-command",
            };
            let (span, rate) = (format_range(&plan.span_hz()), format_frequency(sample_rate_hz));
            return Err(Error::Setting(format!(
                "{span} is wider than a sample rate of {rate} covers: {cure}"
            )));
        }
        let layout = layout(&sensor, &origin, origin.center_hz.unwrap_or(0.0), &plan.channels);
        let trials = origin.assumptions.len();
        origin.assumptions.extend(sensor.trials().map(|trials| {
            format!(
                "the board scans as it did just before, when it equalled the model in {} frames of its pattern and {} of its converter's",
                trials.pattern_frames, trials.captured_frames
            )
        }));
        // A recording is read again for each tuning, and in fewer frames: so only where it must be.
        let may_zoom = match &origin.recording {
            Some((metadata, _)) => metadata.rewinds && layout.is_err(),
            None => !origin.is_recording || layout.is_err(),
        };
        if may_zoom && zoom::is_called_for(&plan, sensor.info()) {
            let zoomed = zoom::zoom(sensor, None, &plan, &mut origin)?;
            return Self::split(zoomed, plan, origin);
        }
        let layout = layout?;
        origin.assumptions.splice(trials..trials, plan.assumptions);
        origin.idle_exclusions_hz = plan.idle_exclusions_hz;
        let (roster, flank_hz) = (Roster::on_one_tuning(plan.channels), plan.flank_hz);
        let layouts = vec![layout];
        Ok(Self { sensor, layouts, roster, flank_hz, tuner: None, simulated: None, origin })
    }

    /// A receiver whose plan has been shared among tunings.
    pub(super) fn split(split: Split, plan: Plan, mut origin: Origin) -> Result<Self> {
        let Split { sensor, tuner, tunings, places } = split;
        let layouts = tunings.iter().map(|it| layout(&sensor, &origin, it.center_hz, &it.sections));
        let layouts = layouts.collect::<Result<Vec<_>>>()?;
        let roster = Roster::new(plan.channels, places, layouts.len());
        // A receiver that stays where it is, but was not told where, has no frequency to give.
        let is_placed = tuner.is_some() || origin.center_hz.is_some();
        origin.center_hz = (layouts.len() == 1 && is_placed).then(|| layouts[0].center_hz);
        origin.assumptions.extend(plan.assumptions);
        origin.idle_exclusions_hz = plan.idle_exclusions_hz;
        let flank_hz = plan.flank_hz;
        Ok(Self { sensor, layouts, roster, flank_hz, tuner, simulated: None, origin })
    }
}

/// The layout of a tuning that holds these sections.
pub(super) fn layout(
    sensor: &Sensor,
    origin: &Origin,
    center_hz: f64,
    sections: &[Channel],
) -> Result<Layout> {
    let cover = if origin.tape.is_some() { Cover::Inside } else { Cover::Whole };
    Layout::covering(sensor.info(), center_hz, sections, cover)
}

pub(super) fn known_rate_hz(info: &Info, name: &str) -> Result<f64> {
    let unknown = || Error::Setting(format!("{name} does not know its sample rate: give --rate"));
    Some(info.sample_rate_hz).filter(|&rate_hz| rate_hz > 0.0).ok_or_else(unknown)
}

/// Whether one tuning can see all of a plan, give or take the rounding of its edges.
pub(super) fn fits(plan: &Plan, rate_hz: f64, real: bool) -> bool {
    let span_hz = plan.span_hz();
    span_hz.end - span_hz.start <= rate_hz * if real { 0.5 } else { 1.0 } + 0.01
}

/// The plan for a receiver that stays where it is. With no range given, I/Q input gets an odd
/// number of channels, so that the frequency it was tuned to is the middle of one.
pub(super) fn plan(
    options: &channels::Options,
    center_hz: Option<f64>,
    rate_hz: f64,
    real: bool,
) -> Result<Plan> {
    let center_hz = center_hz.unwrap_or(0.0);
    let around = |span_hz: f64| -> Range<f64> {
        center_hz - if real { 0.0 } else { span_hz / 2.0 }..center_hz + span_hz / 2.0
    };
    let plan = Plan::new(around(USABLE * rate_hz), options)?;
    if real || options.range_hz.is_some() || options.is_listed() {
        return Ok(plan);
    }
    let width_hz = options.width_hz.unwrap_or(plan.channels[0].width_hz());
    let pairs = ((USABLE * rate_hz / width_hz - 1.0) / 2.0 + 1e-6).floor();
    let mut options = options.clone();
    options.width_hz = Some(width_hz);
    let centred = Plan::new(around((2.0 * pairs + 1.0) * width_hz), &options)?;
    Ok(Plan { assumptions: plan.assumptions, ..centred })
}
