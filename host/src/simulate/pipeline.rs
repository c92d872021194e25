//! A trial as a signal in time, through the bit-accurate model and the driver that `scan` uses.

use crate::channels::Channel;
use crate::device::{DeviceBand, Layout, Sensor};
use crate::theory::Scenario;
use crate::units::decibels;
use crate::{Error, Result};
use holescan_rtl::Params;
use holescan_testbench::channelizer::Channelizer;
use holescan_testbench::signal::{Signal, Synthesizer};

/// The sample rate makes a bin 1 Hz wide.
pub(super) const BINS_PER_CHANNEL: usize = 8;
const SAMPLE_BITS: u32 = 12;

/// What the trials of an experiment share.
pub(super) struct Pipeline {
    params: Params,
    channels: Vec<Channel>,
    noise_gain: f64,
}

impl Pipeline {
    pub(super) fn new(scenario: &Scenario) -> Result<Self> {
        // One channel's width is kept spare, so that the band does not wrap round.
        let most = Params::MAX_POINTS / BINS_PER_CHANNEL - 1;
        if scenario.channels > most || scenario.width < scenario.channels {
            return Err(Error::Setting(format!(
                "the pipeline sees the whole band at once: give it at most {most} channels and no \
                 narrower width"
            )));
        }
        let span = scenario.channels * BINS_PER_CHANNEL;
        let points = (span + BINS_PER_CHANNEL).next_power_of_two().max(Params::MIN_POINTS);
        let params = Params::new(points, SAMPLE_BITS)?;
        // With its edges on bin centres, a channel's bins come as near its neighbours as they can.
        let edge_hz = |index: usize| (index * BINS_PER_CHANNEL) as f64 - (span / 2) as f64;
        let channel = |index| Channel::new(edge_hz(index)..edge_hz(index + 1));
        let channels = (0..scenario.channels).map(channel).collect();
        Ok(Self { params, channels, noise_gain: Channelizer::new(&params).noise_gain() })
    }

    /// A sensor that hears Gaussian signals of these powers, and is told the true noise floor.
    pub(super) fn band(&self, powers: &[f64], gamma: f64, seed: u64) -> Result<DeviceBand> {
        let occupied = self.channels.iter().zip(powers).filter(|&(_, &power)| power > 0.0);
        let signals = occupied
            .map(|(channel, power)| Signal::new(channel.low_hz..channel.high_hz, decibels(*power)));
        let rate_hz = self.params.points() as f64;
        let source = Synthesizer::new(&self.params, 0.0, rate_hz, signals, seed);
        let floor = source.noise_power_lsb2() * self.noise_gain;

        let sensor = Sensor::model(self.params, Box::new(source), rate_hz, false)?;
        let layout = Layout::new(sensor.info(), 0.0, &self.channels)?;
        let mut band = DeviceBand::new(sensor, vec![layout], None, gamma);
        band.set_floors(0, &vec![Some(floor); powers.len()]);
        Ok(band)
    }
}
