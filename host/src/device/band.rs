//! A sensor, and perhaps a tuner, as a band that procedures can search.

use super::scale::{READINGS_PER_BIN, Scale};
use super::schedule::{Finish, Schedule};
use super::view::View;
use super::{Block, Layout, Sensor, Zoom};
use crate::Result;
use crate::median::median;
use crate::procedure::Stop;
use crate::tuner::Tuner;
use holescan_rtl::TAPS;
use holescan_rtl::registers::detector::{command, mode};
use std::ops::Range;
use std::time::{Duration, Instant};

/// The channels of one or more [`Layout`]s, numbered on from one layout to the next.
///
/// No channel takes part until [`Self::set_floors`] has been called for its tuning.
pub struct DeviceBand {
    pub(super) sensor: Sensor,
    pub(super) tuner: Option<Box<dyn Tuner>>,
    pub(super) scale: Scale,
    pub(super) views: Vec<View>,
    pub(super) tunings: Vec<Range<usize>>,
    pub(super) readings_per_sample: f64,
    pub(super) tuned: Option<usize>,
    /// The next run must empty the channelizer first.
    stale: bool,
    flags: u32,
    clipped: bool,
    pub(super) cycle_ends: Vec<u64>,
}

impl DeviceBand {
    /// A band with a tuning for each layout; more than one need a tuner. `gamma` is the weakest
    /// signal that will be tested for, and sets the precision of the sensor's levels.
    pub fn new(
        sensor: Sensor,
        layouts: Vec<Layout>,
        tuner: Option<Box<dyn Tuner>>,
        gamma: f64,
    ) -> Self {
        let bins = median(
            layouts.iter().flat_map(Layout::tested_cells).map(|cell| cell.bins.len() as f64),
        );
        let mut end = 0;
        let tunings = layouts.iter().map(|layout| {
            end += layout.channel_cells.len();
            end - layout.channel_cells.len()..end
        });
        Self {
            sensor,
            tuner,
            scale: Scale::new(gamma),
            tunings: tunings.collect(),
            readings_per_sample: bins.max(1.0) * READINGS_PER_BIN,
            views: layouts.into_iter().map(View::new).collect(),
            tuned: None,
            stale: true,
            flags: 0,
            clipped: false,
            cycle_ends: Vec::new(),
        }
    }

    /// Begins a search of a tuning. For each of its channels, `floors` has the mean power of a bin
    /// of noise, or `None` to keep the channel out.
    pub fn set_floors(&mut self, tuning: usize, floors: &[Option<f64>]) {
        self.views[tuning].begin(&self.scale, floors);
    }

    /// Gives a tuning's channels other floors, and leaves their verdicts as they are.
    pub(crate) fn change_floors(&mut self, tuning: usize, floors: &[Option<f64>]) {
        self.views[tuning].rescale(&self.scale, floors);
    }

    /// The tuning that the receiver is on.
    pub(crate) fn tuned(&self) -> Option<usize> {
        self.tuned
    }

    /// Makes the next run empty the channelizer first, and restart its source.
    pub(crate) fn restart(&mut self) {
        self.stale = true;
    }

    /// Lets runs go on although the scan has been stopped.
    pub(crate) fn ignore_stop(&mut self) {
        self.sensor.ignore_stop();
    }

    /// The lowest floor, as the power of a bin, that the sensor can scale a cell of so many bins to,
    /// and tell from its own rounding, on a tuning that has been visited.
    pub(crate) fn least_floor(&self, tuning: usize, bins: usize) -> f64 {
        let of_zoom = self.zoom().map_or(0.0, |zoom| zoom.least_floor(tuning));
        (self.scale.least_floor(bins) * self.views[tuning].power_scale).max(of_zoom)
    }

    /// The down-converter, if it is in use.
    pub(crate) fn zoom(&self) -> Option<&Zoom> {
        self.sensor.zoom.as_deref()
    }

    pub(crate) fn sensor(&self) -> &Sensor {
        &self.sensor
    }

    pub(crate) fn view(&self, tuning: usize) -> &View {
        &self.views[tuning]
    }

    /// Frames of air time so far.
    pub(crate) fn elapsed(&self) -> u64 {
        self.sensor.elapsed()
    }

    /// Every flag that `STATUS` has raised.
    pub(crate) fn flags(&self) -> u32 {
        self.flags
    }

    /// Whether the converter has clipped.
    pub(crate) fn clipped(&self) -> bool {
        self.clipped
    }

    /// The air time, in frames, at which each cycle has ended since the last call.
    pub(crate) fn take_cycle_ends(&mut self) -> Vec<u64> {
        std::mem::take(&mut self.cycle_ends)
    }

    /// Gives a tuning other cells, before its floors are set. No frame is lost in the change.
    pub(crate) fn set_layout(&mut self, tuning: usize, layout: Layout) {
        if self.tuned == Some(tuning) {
            self.sensor.load(&layout);
        }
        self.views[tuning].set_layout(layout);
    }

    /// Adds frames to a tuning's energies, and leaves its verdicts as they are.
    pub(crate) fn measure(&mut self, tuning: usize, frames: u32) -> Result<Stop> {
        if !self.tune_unless_stopped(tuning)? {
            return Ok(Stop::Aborted);
        }
        let view = &mut self.views[tuning];
        view.save(&mut self.sensor, &self.scale)?;
        let options = view.energy_option() | command::FORGET.mask() | command::REVIVE.mask();
        view.lend_first_row(&mut self.sensor);
        let cycles = &[[mode::FRAMES.put(frames), 0, 0, 0]];
        let finish =
            self.execute(tuning, Schedule { cycles, wanted: 0, budget: u32::MAX, options })?;
        match self.crosses_gap(finish.stop) {
            true => self.measure(tuning, frames - finish.looks() as u32),
            false => Ok(finish.stop),
        }
    }

    /// Whether a run stopped only at a gap in its samples. The next then begins beyond the gap, with
    /// an empty channelizer.
    pub(super) fn crosses_gap(&mut self, stop: Stop) -> bool {
        let tape = self.sensor.gaps_in.as_ref().filter(|_| stop == Stop::InputEnded);
        let crosses = tape.is_some_and(|tape| tape.take_sensor_across_gap());
        self.stale |= crosses;
        crosses
    }

    /// The energies that a tuning has gathered since they were last collected.
    pub(crate) fn collect(&mut self, tuning: usize) -> Result<Block> {
        self.views[tuning].collect(&mut self.sensor)
    }

    /// As [`Self::collect`] on a band of one tuning, but for some of its channels alone.
    pub(crate) fn collect_only(&mut self, channels: &[usize]) -> Result<Block> {
        self.views[0].collect_only(&mut self.sensor, channels)
    }

    /// Drops a channel, counted from its tuning's first.
    pub(crate) fn drop_channel(&mut self, tuning: usize, channel: usize) -> Result<()> {
        self.views[tuning].fetch(&mut self.sensor, &self.scale)?;
        self.views[tuning].drop_channel(channel, self.sensor.elapsed());
        Ok(())
    }

    /// Lets a tuning's dropped channels survive again, without tuning to it.
    pub(crate) fn revive(&mut self, tuning: usize) -> Result<()> {
        self.views[tuning].fetch(&mut self.sensor, &self.scale)?;
        self.views[tuning].revive();
        Ok(())
    }

    /// False if the scan has been stopped. Ctrl-C kills a tune command too, which is no failure.
    pub(crate) fn tune_unless_stopped(&mut self, tuning: usize) -> Result<bool> {
        let tuned = if self.sensor.is_stopped() { Ok(()) } else { self.tune(tuning) };
        if self.sensor.is_stopped() { Ok(false) } else { tuned.map(|()| true) }
    }

    /// Lets the tuner set off for a tuning. If it does, the band is on none until it next tunes.
    pub(crate) fn set_off_for(&mut self, tuning: usize) -> Result<()> {
        let center_hz = self.views[tuning].layout.center_hz;
        let has_left =
            self.tuner.as_mut().map_or(Ok(false), |tuner| tuner.begin_tune(center_hz))?;
        if has_left { self.leave() } else { Ok(()) }
    }

    fn leave(&mut self) -> Result<()> {
        let previous = self.tuned.take();
        previous
            .map_or(Ok(()), |previous| self.views[previous].leave(&mut self.sensor, &self.scale))
    }

    fn tune(&mut self, tuning: usize) -> Result<()> {
        if self.tuned == Some(tuning) {
            return Ok(());
        }
        self.leave()?;
        let view = &mut self.views[tuning];
        if let Some(tuner) = &mut self.tuner {
            let start = Instant::now();
            tuner.tune(view.layout.center_hz)?;
            view.settling += start.elapsed().max(tuner.retune_time());
        }
        self.sensor.zoom_to(tuning, view.layout.center_hz)?;
        if let Some(zoom) = &self.sensor.zoom {
            view.power_scale = zoom.power_scale(tuning);
            // The filters take this long to fill, and no frame counts it.
            let samples =
                zoom.setting(tuning).inputs_for((TAPS * zoom.wide.params.points()) as u64);
            let filling = Duration::try_from_secs_f64(samples as f64 / zoom.wide.sample_rate_hz);
            view.settling += filling.ok().filter(|_| self.tuner.is_some()).unwrap_or_default();
        }
        view.visits += 1;
        self.sensor.load(&view.layout);
        (self.tuned, self.stale) = (Some(tuning), true);
        Ok(())
    }

    pub(super) fn execute(&mut self, tuning: usize, mut schedule: Schedule<'_>) -> Result<Finish> {
        schedule.options |= command::RESTART.put(std::mem::take(&mut self.stale).into());
        let finish = self.sensor.run(schedule)?;
        self.views[tuning].count_frames(finish.looks());
        self.clipped |= self.sensor.clipped_in(finish.looks());
        self.flags |= finish.status;
        if let Some(zoom) = &mut self.sensor.zoom {
            zoom.note_clips(tuning, self.sensor.zoom_clips, self.sensor.frame.into());
        }
        Ok(finish)
    }
}
