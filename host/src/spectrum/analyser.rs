//! Fills a spectrum from samples, through the sensor's own channelizer.

use super::clicks::Declicker;
use super::excerpt::Excerpt;
use super::peaks::Peaks;
use super::store::{Block, Spectrum};
use super::zoomed::Zoomed;
use crate::source::Tape;
use fearless_simd::dispatch;
use holescan_rtl::{Params, TAPS};
use holescan_testbench::channelizer::{FRAMES, Powers, Spectrogram};
use holescan_testbench::zoom::Setting;
use holescan_testbench::{Sample, vectors};
use std::io;
use std::ops::Range;

/// The kurtosis is taken from this many frames, which fix a single bin's to about 6%.
const KURTOSIS_FRAMES: u64 = 1024;

/// It is taken only from batches whose frames' lifts are within this share of their mean, or this
/// many deviations. Lightning or a change of gain would make every bin seem modulated.
const STEADY_LIFT: f32 = 0.25;
const STEADY_DEVIATIONS: f32 = 6.0;

/// Frames in the windows by which time busy is counted. In fewer, noise alone would often count.
const TIMED_FRAMES: u64 = 4;

/// A power under one count is rounding. This is added where a power divides, since it may be zero.
const LEAST_POWER: f32 = 0.25;

/// The host's view of the frames that the sensor sees, bin by bin and frame by frame.
pub(crate) struct Analyser {
    params: Params,
    tape: Tape,
    zoomed: Option<Zoomed>,
    spectrogram: Spectrogram,
    declicker: Declicker,
    /// Starts with the first sample of the next frame.
    samples: Vec<Sample>,
    filled: usize,
    /// An excerpt must be unbroken. So after a gap or a retune another is begun, until it is the longer.
    since_gap: Option<Excerpt>,
    /// For each bin: its power in each frame of the batch, the sum of those, and its recent mean.
    powers: Vec<Powers>,
    sums: Vec<f32>,
    recent: Vec<f32>,
    /// For each frame of the batch, each probe's energy.
    probed: Vec<f32>,
    peaks: Peaks,
    /// Each bin's energy in the block that is being filled, and that block's frames.
    energies: Vec<f64>,
    open_frames: u64,
    /// Each bin's energy in a call of [`Self::tap`]. Empty if there has been none.
    tapped: Vec<f32>,
    /// The scan's air time, in frames.
    now: u64,
}

impl Analyser {
    pub(crate) fn new(params: &Params, tape: Tape) -> Self {
        let points = params.points();
        Self {
            params: *params,
            tape,
            zoomed: None,
            spectrogram: Spectrogram::new(params),
            declicker: Declicker::new(points),
            samples: vec![Sample::default(); (FRAMES + TAPS - 1) * points],
            filled: 0,
            since_gap: None,
            powers: vec![[0.0; FRAMES]; points],
            sums: vec![0.0; points],
            recent: Vec::new(),
            probed: Vec::new(),
            peaks: Peaks::new(0),
            energies: vec![0.0; points],
            open_frames: 0,
            tapped: Vec::new(),
            now: 0,
        }
    }

    /// The frames that it has analysed, on all tunings.
    pub(crate) fn now(&self) -> u64 {
        self.now
    }

    /// Forgets the samples in hand, and gets ready to fill `spectrum`.
    pub(crate) fn begin(&mut self, spectrum: &Spectrum) {
        (self.filled, self.recent, self.since_gap) = (0, Vec::new(), Some(Excerpt::default()));
        self.peaks = Peaks::new(spectrum.probes.len());
        self.probed = vec![0.0; FRAMES * spectrum.probes.len()];
    }

    /// Takes the samples through a down-converter from here on, and multiplies their powers.
    pub(crate) fn zoom(&mut self, setting: Setting, power_scale: f64) {
        self.zoomed = Some(Zoomed::new(&self.params, setting, power_scale as f32));
    }

    /// Counts the air time from zero again, as a recording begins anew.
    pub(crate) fn rewind(&mut self) {
        self.now = 0;
    }

    /// Analyses so many frames, and returns how many there were. The last of them may be in the
    /// spectrum only after [`Self::flush`].
    pub(crate) fn analyse(&mut self, spectrum: &mut Spectrum, frames: u64) -> io::Result<u64> {
        let mut left = frames;
        while left > 0 {
            let count = self.read(spectrum, left.min(FRAMES as u64) as usize)?;
            if count == 0 {
                break;
            }
            self.spectrogram.powers(&self.samples, count, &mut self.powers);
            dispatch!(vectors::level(), _ => self.add_batch(spectrum, count));
            let used = count * spectrum.points;
            self.samples.copy_within(used..self.filled, 0);
            (self.filled, left) = (self.filled - used, left - count as u64);
        }
        Ok(frames - left)
    }

    /// As [`Self::analyse`], and gives each bin's energy in those frames too. The spectrum is the
    /// same however the frames are divided among calls, if each but the last has whole batches.
    pub(crate) fn tap(
        &mut self,
        spectrum: &mut Spectrum,
        frames: u64,
    ) -> io::Result<(u64, &[f32])> {
        self.tapped.clear();
        self.tapped.resize(spectrum.points, 0.0);
        Ok((self.analyse(spectrum, frames)?, &self.tapped))
    }

    /// Ends the block that is being filled.
    pub(crate) fn flush(&mut self, spectrum: &mut Spectrum) {
        let frames = std::mem::take(&mut self.open_frames);
        if frames > 0 {
            let mean = |energy: &mut f64| (std::mem::take(energy) / frames as f64) as f32;
            let (powers, peaks) = (self.energies.iter_mut().map(mean).collect(), self.peaks.take());
            let start = spectrum.frames();
            spectrum.push(Block {
                start,
                frames,
                ended_at: self.now,
                powers,
                peaks,
                ..Block::default()
            });
        }
    }

    /// Reads the samples of up to so many frames, and returns the frames that they make.
    fn read(&mut self, spectrum: &mut Spectrum, frames: usize) -> io::Result<usize> {
        let wanted = (frames + TAPS - 1) * spectrum.points;
        while self.filled < wanted {
            let room = &mut self.samples[self.filled..wanted];
            let count = match &mut self.zoomed {
                Some(zoomed) => zoomed.read(&self.tape, room)?,
                None => self.tape.read_for_analyser(room)?,
            };
            if count == 0 {
                // The frames before a gap are given first.
                let decimation = self.zoomed.as_ref().map_or(0, |it| it.setting.log2_decimation);
                let next_end = ((self.now + TAPS as u64) * spectrum.points as u64) << decimation;
                if self.filled >= TAPS * spectrum.points
                    || !self.tape.take_analyser_across_gap(next_end)
                {
                    break;
                }
                (self.filled, self.since_gap) = (0, Some(Excerpt::default()));
                continue;
            }
            let excerpt = self.since_gap.as_mut().unwrap_or(&mut spectrum.excerpt);
            excerpt.extend(&self.params, &room[..count]);
            let is_longer =
                |it: &mut Excerpt| it.samples().len() > spectrum.excerpt.samples().len();
            if let Some(longer) = self.since_gap.take_if(is_longer) {
                spectrum.excerpt = longer;
            }
            self.filled += count;
        }
        Ok((self.filled / spectrum.points).saturating_sub(TAPS - 1))
    }

    #[inline(always)]
    fn add_batch(&mut self, spectrum: &mut Spectrum, frames: usize) {
        if frames < FRAMES {
            self.powers.iter_mut().for_each(|bin| bin[frames..].fill(0.0));
        }
        let mut lifts = self.lifts(frames);
        let (samples, real) = (&self.samples[..self.filled], spectrum.real);
        let clicks =
            self.declicker.remove(&mut self.powers, &lifts[..frames], &self.recent, samples, real);
        if clicks > 0 {
            spectrum.clicks += clicks;
            lifts = self.lifts(frames);
        }
        if let Some(Zoomed { power_scale, .. }) = self.zoomed {
            let powers = self.powers.iter_mut().flatten().chain(&mut self.sums);
            powers.for_each(|power| *power *= power_scale);
        }
        if frames == FRAMES && spectrum.kurtosis_frames < KURTOSIS_FRAMES {
            self.add_kurtosis(spectrum, &lifts);
        }
        self.probe(&spectrum.probes);
        let mut first = 0;
        while first < frames {
            let room = spectrum.block_frames().saturating_sub(self.open_frames).max(1);
            let end = frames.min(first + room.min(FRAMES as u64) as usize);
            self.add_frames(spectrum, first..end, end - first == frames);
            if self.open_frames >= spectrum.block_frames() {
                self.flush(spectrum);
            }
            first = end;
        }
    }

    /// Sums each bin, and gives each frame's lift: the mean over the bins of their power as a
    /// multiple of their recent mean. Quiet bins count as much as loud ones.
    #[inline(always)]
    fn lifts(&mut self, frames: usize) -> Powers {
        self.sums.iter_mut().zip(&self.powers).for_each(|(sum, bin)| *sum = total(bin));
        let share = if self.recent.is_empty() { 1.0 } else { frames as f32 / FRAMES as f32 };
        self.recent.resize(self.sums.len(), 0.0);
        for (recent, sum) in self.recent.iter_mut().zip(&self.sums) {
            *recent = *recent * (1.0 - share) + (sum / frames as f32 + LEAST_POWER) * share;
        }
        let mut lifts = [0.0; FRAMES];
        for (bin, recent) in self.powers.iter().zip(&self.recent) {
            let weight = recent.recip();
            lifts.iter_mut().zip(bin).for_each(|(lift, power)| *lift += power * weight);
        }
        lifts.map(|lift| lift / self.powers.len() as f32)
    }

    /// Adds Nita and Gary's estimate from one batch, unless the whole band rose or fell in it.
    fn add_kurtosis(&self, spectrum: &mut Spectrum, lifts: &Powers) {
        const COUNT: f32 = FRAMES as f32;
        let most = (STEADY_DEVIATIONS / (self.powers.len() as f32).sqrt()).max(STEADY_LIFT);
        let mean = total(lifts) / COUNT;
        if lifts.iter().any(|lift| (lift - mean).abs() > most * mean) {
            return;
        }
        spectrum.kurtosis.resize(self.powers.len(), 0.0);
        spectrum.kurtosis_frames += FRAMES as u64;
        let share = COUNT / spectrum.kurtosis_frames as f32;
        for (mean, bin) in spectrum.kurtosis.iter_mut().zip(&self.powers) {
            let powers = bin.map(|power| power + LEAST_POWER);
            let scale = total(&powers).recip();
            let squares = total(&powers.map(|power| (power * scale).powi(2)));
            *mean += ((COUNT + 1.0) / (COUNT - 1.0) * (COUNT * squares - 1.0) - *mean) * share;
        }
    }

    #[inline(always)]
    fn probe(&mut self, probes: &[Range<usize>]) {
        for (at, bins) in probes.iter().enumerate() {
            let mut energies = [0.0; FRAMES];
            for bin in &self.powers[bins.clone()] {
                energies.iter_mut().zip(bin).for_each(|(energy, power)| *energy += power);
            }
            let column = self.probed[at..].iter_mut().step_by(probes.len());
            column.zip(energies).for_each(|(slot, energy)| *slot = energy);
        }
    }

    /// Adds some frames of the batch, or all of them, to the open block.
    #[inline(always)]
    fn add_frames(&mut self, spectrum: &mut Spectrum, frames: Range<usize>, is_whole: bool) {
        if !is_whole {
            let sums = self.powers.iter().map(|bin| bin[frames.clone()].iter().sum());
            self.sums.iter_mut().zip(sums).for_each(|(slot, sum)| *slot = sum);
        }
        let scale = (frames.len() as f32).recip();
        for ((energy, most), &sum) in
            self.energies.iter_mut().zip(&mut spectrum.maximum).zip(&self.sums)
        {
            *energy += f64::from(sum);
            *most = most.max(sum * scale);
        }
        self.tapped.iter_mut().zip(&self.sums).for_each(|(energy, sum)| *energy += sum);
        let probes = spectrum.probes.len();
        for frame in frames.clone() {
            self.peaks.add(&mut self.probed[frame * probes..][..probes], |frames, energies| {
                if frames == TIMED_FRAMES {
                    spectrum.add_window(frames, energies);
                }
            });
        }
        self.open_frames += frames.len() as u64;
        self.now += frames.len() as u64;
    }
}

/// The sum, in an order that vectorises.
#[inline(always)]
fn total(lanes: &Powers) -> f32 {
    let quarter = |at: usize| (lanes[at] + lanes[at + 4]) + (lanes[at + 8] + lanes[at + 12]);
    let [a, b, c, d] = std::array::from_fn(quarter);
    (a + c) + (b + d)
}
