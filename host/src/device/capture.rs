//! Fills a board's capture RAM from the tuning that it is on, or from a part of that.

use super::zoom::gain_for;
use super::{DeviceBand, Info};
use crate::Result;
use crate::procedure::Stop;
use holescan_rtl::registers::frontend::Wiring;
use holescan_rtl::registers::zoom::{MOST_LOG2_DECIMATION, zoom_mode};
use holescan_rtl::zoom::tables;
use holescan_testbench::Sample;
use holescan_testbench::frontend::condition;
use holescan_testbench::zoom::Setting;

/// A part of a tuning, for the down-converter to zoom in on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    /// From the tuning's DC to its middle, as a share of the tuning's sample rate.
    pub(crate) offset: f64,
    /// How much further the rate is divided, up to [`DeviceBand::zoom_left`].
    pub(crate) log2_decimation: u32,
    /// The amplitude to leave room for, in the tuning's LSBs at its nominal gain.
    pub(crate) amplitude: f64,
}

impl DeviceBand {
    /// The samples in one capture: a power of two, or 0 if the sensor has no capture RAM.
    pub(crate) fn capture_size(&mut self) -> Result<usize> {
        self.sensor.capture_size()
    }

    /// How many more times the down-converter can halve the tunings' rate.
    pub(crate) fn zoom_left(&self) -> u32 {
        let used = self.zoom().map_or(0, |zoom| zoom.log2_decimation);
        if self.sensor.info.params.has_zoom() { MOST_LOG2_DECIMATION - used } else { 0 }
    }

    /// A power of two of samples, up to `size`, from the tuning that it is on, whose energies must
    /// have been collected. They count for no air time, and a recording goes on from where it was.
    /// None if the scan has been stopped.
    pub(crate) fn capture(
        &mut self,
        tuning: usize,
        part: Option<Part>,
        size: usize,
    ) -> Result<Option<Vec<Sample>>> {
        let (own, elapsed, frame) = (self.sensor.setting, self.sensor.elapsed, self.sensor.frame);
        let Info { params, real, paced, .. } = self.sensor.info;
        let setting = part.map(|part| self.setting_for(part)).or(own);
        self.sensor.set_zoom(setting);
        // A live converter fills all of the memory, which cannot be read until then.
        let filled = if paced { size } else { self.sensor.capture_size()? };
        let stop = self.rerun(tuning, filled.div_ceil(params.points()) as u32)?;
        let samples = (stop != Stop::Aborted).then(|| self.sensor.captured(size)).transpose()?;
        self.sensor.set_zoom(own);
        if paced {
            self.rerun(tuning, frame)?;
        } else {
            self.restart();
        }
        self.sensor.elapsed = elapsed;

        // Only the down-converter's samples have been through the wiring options.
        let mut wiring = self.sensor.wiring;
        wiring.real = real;
        let wiring = if setting.is_none() { wiring } else { Wiring::default() };
        Ok(samples.map(|samples| {
            let whole = samples.len().checked_ilog2().map_or(0, |bits| 1 << bits);
            samples[..whole].iter().map(|&it| condition(it, wiring, params.sample_bits())).collect()
        }))
    }

    fn setting_for(&self, part: Part) -> Setting {
        let own = self.sensor.setting.unwrap_or_default();
        let nominal = self.zoom().map_or(1.0, |zoom| tables::gain(zoom.nominal_gain()));
        let offset = Setting::frequency_at(part.offset / f64::from(1 << own.log2_decimation));
        Setting {
            frequency: own.frequency.wrapping_add(offset),
            log2_decimation: own.log2_decimation + part.log2_decimation,
            gain: gain_for(
                &self.sensor.info.params,
                part.amplitude / nominal,
                zoom_mode::GAIN.max(),
            ),
        }
    }

    /// Restarts the sensor, and lets so many frames go by that no tuning counts.
    fn rerun(&mut self, tuning: usize, frames: u32) -> Result<Stop> {
        self.views[tuning].save(&mut self.sensor, &self.scale)?;
        self.views[tuning].lend_first_row(&mut self.sensor);
        Ok(self.sensor.measure_afresh(frames)?.stop)
    }
}
