//! Moves a sensor's down-converter from one tuning to another.

use super::view::energy;
use super::zoom::{Anchor, Overview, Retune, Tuning, Zoom, gain_for};
use super::{Layout, Sensor};
use crate::source::Tape;
use crate::{Error, Result};
use holescan_rtl::registers::detector::{ENERGY_HIGH, ENERGY_LOW, SCALE, scale};
use holescan_rtl::zoom::tables;
use holescan_testbench::Sample;
use holescan_testbench::zoom::{DownConverter, Setting};
use std::sync::Arc;

/// Frames in an overview. They fix a cell's level to a quarter of a decibel.
const OVERVIEW_FRAMES: u32 = 64;

/// Samples of a recording that are read at a time.
const CHUNK_SAMPLES: usize = 1 << 16;

impl Sensor {
    /// The same sensor behind its down-converter: slower, and with I/Q samples. `tape` has the
    /// converter's samples, if the host does.
    pub(crate) fn zoomed(
        mut self,
        log2_decimation: u32,
        anchor: Anchor,
        tape: Option<Tape>,
    ) -> Result<Self> {
        if self.trials.is_some() {
            self.try_zoom(log2_decimation)?;
        }
        self.zoom = Some(Box::new(Zoom::new(self.info, log2_decimation, anchor, tape)));
        self.info = self.info.zoomed(log2_decimation);
        Ok(self)
    }

    /// Sets the down-converter for a tuning, whose gain is chosen on the first visit. The rows are
    /// overwritten, and the next run must restart the sensor.
    pub(super) fn zoom_to(&mut self, tuning: usize, center_hz: f64) -> Result<()> {
        let Some(mut zoom) = self.zoom.take() else { return Ok(()) };
        let result = self.retune(&mut zoom, tuning, center_hz);
        self.zoom = Some(zoom);
        result
    }

    fn retune(&mut self, zoom: &mut Zoom, tuning: usize, center_hz: f64) -> Result<()> {
        if !zoom.tunings.contains_key(&tuning) {
            let overview = match (zoom.anchor, zoom.tunings.values().next()) {
                (Anchor::At(_), Some(earlier)) => earlier.overview.clone(),
                (Anchor::At(hz), None) => self.overview(zoom, hz)?,
                (Anchor::Below(hz), _) => self.overview(zoom, center_hz - hz)?,
            };
            let share = (center_hz - overview.center_hz) / zoom.wide.sample_rate_hz;
            let (frequency, log2_decimation) = (Setting::frequency_at(share), zoom.log2_decimation);
            let mut setting = Setting { frequency, log2_decimation, gain: 0 };
            let amplitude = match zoom.tape.as_ref().filter(|_| zoom.retune == Retune::Rereads) {
                Some(tape) => self.peak(tape, setting).map_err(Error::unreadable)?,
                None => zoom.amplitude_in(&overview, center_hz),
            };
            setting.gain = gain_for(&self.info.params, amplitude, zoom.nominal_gain());
            zoom.tunings.insert(tuning, Tuning { setting, overview, has_clipped: false });
        }
        if zoom.retune == Retune::Rereads {
            self.elapsed = 0;
        }
        self.set_zoom(Some(zoom.setting(tuning)));
        cue(zoom)
    }

    /// Looks at the whole band. That counts for no air time: it is a fraction of one zoomed frame.
    fn overview(&mut self, zoom: &Zoom, center_hz: f64) -> Result<Arc<Overview>> {
        let (layout, elapsed) = (Layout::even(&zoom.wide, center_hz), self.elapsed);
        cue(zoom)?;
        self.set_zoom(None);
        self.load(&layout);
        self.write(SCALE.address, vec![scale::WEIGHT.put(1); layout.cells.len()]);
        let finish = self.measure_afresh(OVERVIEW_FRAMES)?;
        let [low, high] = self.read_arrays([ENERGY_LOW, ENERGY_HIGH], layout.cells.len())?;
        let cells = layout.cells.into_iter().enumerate();
        let sums = cells.map(|(row, cell)| (cell.bins, energy(low[row], high[row]))).collect();
        self.elapsed = elapsed;
        Ok(Arc::new(Overview { center_hz, frames: finish.looks(), sums }))
    }

    /// The largest amplitude that a tuning has anywhere in a recording, in the converter's LSBs.
    fn peak(&self, tape: &Tape, setting: Setting) -> std::io::Result<f64> {
        tape.start_afresh()?;
        let mut converter = DownConverter::new(&self.info.params, setting);
        let (mut raw, mut outputs, mut peak) = (vec![Sample::default(); CHUNK_SAMPLES], vec![], 0);
        while let count @ 1.. = tape.read_for_analyser(&mut raw)? {
            converter.convert(&raw[..count], &mut outputs);
            let sizes = outputs.drain(..).map(|it| it.i.unsigned_abs().max(it.q.unsigned_abs()));
            peak = sizes.fold(peak, u16::max);
            if self.is_stopped() {
                break;
            }
        }
        Ok((f64::from(peak) + 0.5) / tables::gain(setting.gain))
    }
}

/// Brings both readers of the tape to the sample at which a retune takes effect.
fn cue(zoom: &Zoom) -> Result<()> {
    match (&zoom.tape, zoom.retune, zoom.anchor) {
        (None, ..) => {}
        (Some(tape), Retune::RunsOn, Anchor::At(_)) => tape.skip_to_unread(),
        (Some(tape), ..) => tape.start_afresh().map_err(Error::unreadable)?,
    }
    Ok(())
}
