//! What to scan, and with which sensor.

use crate::channels::{self, Plan};
use crate::device::{Info, Layout, Sensor, tee};
use crate::input::{Metadata, Monitor, Recording};
use crate::link::Direct;
use crate::tuner::{SimulatedTuner, Tuner};
use crate::units::{format_frequency, format_range};
use crate::{Error, Result};
use holescan_rtl::{Params, TAPS};
use holescan_testbench::signal::CongestedBand;
use holescan_testbench::sim::{RtlSensor, Simulator};
use holescan_testbench::{Source, Straps};
use std::ops::Range;

use std::sync::atomic::AtomicBool;

/// The share of the sample rate that a receiver's filter is trusted to pass.
const USABLE: f64 = 0.9;

/// How samples that the host has are sensed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Backend {
    /// Simulate the RTL with this. Otherwise the model is used.
    pub rtl: Option<Simulator>,
    /// Check every cycle against the model.
    pub verify: bool,
    /// The FFT size, if it is not to follow from the channel width.
    pub points: Option<usize>,
}

impl Backend {
    pub(super) fn params(&self, plan: &Plan, rate_hz: f64, sample_bits: u32) -> Result<Params> {
        let points = self.points.unwrap_or_else(|| Layout::points_for(&plan.channels, rate_hz));
        Ok(Params::new(points, sample_bits)?)
    }

    pub(super) fn sensor(
        &self,
        params: Params,
        source: Box<dyn Source>,
        rate_hz: f64,
        real: bool,
    ) -> Result<Sensor> {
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
            return open(source);
        }
        let [first, second] = tee(source);
        open(first)?.with_reference(second)
    }

    pub(super) fn name(&self) -> String {
        if self.rtl.is_some() { "rtl" } else { "model" }.to_owned()
    }
}

/// What is known of where the samples come from.
#[derive(Clone, Default)]
pub(super) struct Origin {
    pub(super) device: String,
    pub(super) center_hz: Option<f64>,
    pub(super) assumptions: Vec<String>,
    /// The samples are a recording's, so a hole is watched to their end.
    pub(super) is_recording: bool,
    pub(super) recording: Option<(Metadata, Monitor)>,
    /// The band, if it is the built-in one.
    pub(super) truth: Option<CongestedBand>,
    /// The true noise power across the sample rate, as a share of a full-scale tone's.
    pub(super) noise: Option<f64>,
    /// The simulated receiver, if the band is heard through it.
    pub(super) simulated: Option<SimulatedTuner>,
    /// The receiver's gain, if it was set from here.
    pub(super) gain_db: Option<f64>,
    pub(super) warnings: Vec<String>,
    /// Reading every channel is slow.
    pub(super) is_remote: bool,
}

impl Origin {
    /// The most frames that the recording can give.
    pub(super) fn frames(&self, params: &Params) -> Option<u64> {
        let samples = self.recording.as_ref()?.0.samples?;
        Some((samples / params.points() as u64 + 1).saturating_sub(TAPS as u64))
    }

    pub(super) fn gain(&self) -> f64 {
        self.recording.as_ref().map_or(1.0, |(metadata, _)| metadata.gain)
    }
}

/// A sensor, its samples, and a channel plan that fits them.
pub struct Setup {
    pub(super) sensor: Sensor,
    pub(super) layouts: Vec<Layout>,
    pub(super) tuner: Option<Box<dyn Tuner>>,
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
        let origin = Origin { device: backend.name(), ..Origin::of(metadata, monitor) };
        Self::new(backend.sensor(params, source, rate_hz, real)?, plan, origin)
    }

    /// The built-in congested band of a seed, whose truth is known. By default, 88 to 108 MHz in
    /// channels of 200 kHz. A plan wider than the rate is [swept](Self::built_in_sweep).
    pub fn built_in(
        seed: u64,
        center_hz: Option<f64>,
        rate_hz: Option<f64>,
        channels: &channels::Options,
        backend: &Backend,
    ) -> Result<Self> {
        let mut channels = channels.clone();
        let width_hz = *channels.width_hz.get_or_insert(CongestedBand::CHANNEL_WIDTH_HZ);
        let center_hz = center_hz
            .or(channels.range_hz.as_ref().map(|range| range.start.midpoint(range.end)))
            .unwrap_or(CongestedBand::CENTER_HZ);
        let rate_hz = built_in_rate_hz(rate_hz)?;
        // As many of the band's own channels as fill the same share of the rate as by default.
        let reach_hz = (CongestedBand::RANGE_HZ.end - CongestedBand::CENTER_HZ) * rate_hz
            / CongestedBand::RATE_HZ;
        let plan = Plan::new(
            ((center_hz - reach_hz) / width_hz - 1e-9).ceil() * width_hz..center_hz + reach_hz,
            &channels,
        )?;
        if !fits(&plan, rate_hz, false) {
            let settle = SimulatedTuner::SETTLING_TIME;
            return Self::built_in_sweep(seed, Some(rate_hz), settle, None, &channels, backend);
        }
        let params = backend.params(&plan, rate_hz, 12)?;
        let band = CongestedBand::new(seed);
        let source = band.source(&params, center_hz, rate_hz);
        let origin = Origin {
            device: backend.name(),
            center_hz: Some(center_hz),
            truth: Some(band),
            noise: Some(
                source.noise_power_lsb2() / f64::from(1 << (params.sample_bits() - 1)).powi(2),
            ),
            ..Origin::default()
        };
        Self::new(backend.sensor(params, Box::new(source), rate_hz, false)?, plan, origin)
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
        let real = metadata.format.is_real();
        let sensor = match (sensor.info().paced, verify) {
            (true, false) => sensor.playing(source)?,
            (true, true) => sensor.with_reference(source)?,
            (false, false) => sensor.with_injection(source, real)?,
            (false, true) => {
                let [first, second] = tee(source);
                sensor.with_injection(first, real)?.with_reference(second)?
            }
        };
        Self::remote(sensor, name, channels, Origin::of(metadata, monitor))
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
        let layout = Layout::new(sensor.info(), origin.center_hz.unwrap_or(0.0), &plan.channels)?;
        origin.assumptions.extend(plan.assumptions);
        origin.warnings.extend(plan.warnings);
        origin.assumptions.extend(sensor.trials().map(|trials| {
            format!(
                "the board scans as it did just before, when it equalled the model in {} frames of its pattern and {} of its converter's",
                trials.pattern_frames, trials.captured_frames
            )
        }));
        Ok(Self { sensor, layouts: vec![layout], tuner: None, origin })
    }
}

impl Origin {
    fn of(metadata: Metadata, monitor: Monitor) -> Self {
        Self {
            center_hz: metadata.center_hz,
            assumptions: metadata.assumptions.clone(),
            is_recording: true,
            recording: Some((metadata, monitor)),
            ..Self::default()
        }
    }
}

pub(super) fn known_rate_hz(info: &Info, name: &str) -> Result<f64> {
    let unknown = || Error::Setting(format!("{name} does not know its sample rate: give --rate"));
    Some(info.sample_rate_hz).filter(|&rate_hz| rate_hz > 0.0).ok_or_else(unknown)
}

pub(super) fn built_in_rate_hz(rate_hz: Option<f64>) -> Result<f64> {
    match rate_hz.unwrap_or(CongestedBand::RATE_HZ) {
        rate_hz @ ..=4e9 => Ok(rate_hz),
        _ => Err(Error::Setting("the built-in band takes a --rate of at most 4G".into())),
    }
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
    if real || options.range_hz.is_some() || options.list.is_some() {
        return Ok(plan);
    }
    let width_hz = options.width_hz.unwrap_or(plan.channels[0].width_hz());
    let pairs = ((USABLE * rate_hz / width_hz - 1.0) / 2.0 + 1e-6).floor();
    let mut options = options.clone();
    options.width_hz = Some(width_hz);
    let centred = Plan::new(around((2.0 * pairs + 1.0) * width_hz), &options)?;
    Ok(Plan { assumptions: plan.assumptions, ..centred })
}
