//! Fills a spectrum from samples, through the sensor's own channelizer.

use super::accumulator::Accumulator;
use super::framer::Framer;
use super::relay::relay;
use super::store::Spectrum;
use crate::source::Tape;
use holescan_rtl::{Params, TAPS};
use holescan_testbench::Sample;
use holescan_testbench::channelizer::{FRAMES, Powers, Spectrogram};
use holescan_testbench::zoom::Setting;
use std::io;
use std::num::NonZero;
use std::sync::LazyLock;

/// A job has this many samples, or one batch of frames if that is more. With its powers it about
/// fills a core's second cache; with fewer, more time goes in passing state between the cores.
const JOB_SAMPLES: usize = 1 << 17;

/// A worker is started for every so many samples. They take several times as long as starting it.
const SAMPLES_PER_WORKER: u64 = 1 << 18;

/// Reading is about a quarter of the work, and only one worker can read at a time.
const MOST_WORKERS: usize = 4;

/// The host's view of the frames that the sensor sees, bin by bin and frame by frame.
pub(crate) struct Analyser {
    params: Params,
    framer: Framer,
    /// As many as have been needed at once.
    workers: Vec<Worker>,
    accumulator: Accumulator,
}

impl Analyser {
    pub(crate) fn new(params: &Params, tape: Tape) -> Self {
        let (framer, accumulator) = (Framer::new(params, tape), Accumulator::new(params.points()));
        Self { params: *params, framer, workers: Vec::new(), accumulator }
    }

    /// The frames that it has analysed, on all tunings.
    pub(crate) fn now(&self) -> u64 {
        self.accumulator.now
    }

    /// Forgets the samples in hand, and gets ready to fill `spectrum`.
    pub(crate) fn begin(&mut self, spectrum: &Spectrum) {
        self.framer.start_afresh();
        self.accumulator.begin(spectrum);
    }

    /// Takes the samples through a down-converter from here on, and multiplies their powers.
    pub(crate) fn zoom(&mut self, setting: Setting, power_scale: f64) {
        self.framer.zoom(setting);
        self.accumulator.power_scale = Some(power_scale as f32);
    }

    /// Counts the air time from zero again, as a recording begins anew.
    pub(crate) fn rewind(&mut self) {
        self.accumulator.now = 0;
    }

    /// Analyses so many frames, and returns how many there were. The last of them may be in the
    /// spectrum only after [`Self::flush`].
    pub(crate) fn analyse(&mut self, spectrum: &mut Spectrum, frames: u64) -> io::Result<u64> {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
        let samples = frames.saturating_mul(self.params.points() as u64);
        let worthwhile = (samples / SAMPLES_PER_WORKER).min(frames / FRAMES as u64);
        let workers = worthwhile.clamp(1, MOST_WORKERS.min(*CORES) as u64);
        self.analyse_with(workers as usize, spectrum, frames)
    }

    /// As [`Self::analyse`], and gives each bin's energy in those frames too. The spectrum is the
    /// same however the frames are divided among calls, if each but the last has whole batches.
    pub(crate) fn tap(
        &mut self,
        spectrum: &mut Spectrum,
        frames: u64,
    ) -> io::Result<(u64, &[f32])> {
        self.accumulator.tapped.clear();
        self.accumulator.tapped.resize(spectrum.points, 0.0);
        Ok((self.analyse(spectrum, frames)?, &self.accumulator.tapped))
    }

    /// Ends the block that is being filled.
    pub(crate) fn flush(&mut self, spectrum: &mut Spectrum) {
        self.accumulator.flush(spectrum);
    }

    /// The spectrum is the same with any number of workers.
    fn analyse_with(
        &mut self,
        workers: usize,
        spectrum: &mut Spectrum,
        frames: u64,
    ) -> io::Result<u64> {
        let Self { params, framer, accumulator, .. } = self;
        self.workers.resize_with(workers.max(self.workers.len()), || Worker::new(params));
        // One worker may be adding to the excerpt while another has the rest of the spectrum.
        let mut excerpt = std::mem::take(&mut spectrum.excerpt);
        let (start, mut taken, mut last_read) = (accumulator.now, 0, None);
        let mut take = |worker: &mut Worker| {
            if taken == frames || matches!(last_read, Some(Ok(0) | Err(_))) {
                return false;
            }
            let read = framer.read(worker.room(frames - taken), start + taken, &mut excerpt);
            worker.frames = *read.as_ref().unwrap_or(&0);
            (taken, last_read) = (taken + worker.frames as u64, Some(read));
            worker.frames > 0
        };
        let mut hand_in = |worker: &mut Worker| {
            for (samples, frames, powers) in worker.batches().1 {
                accumulator.add(spectrum, samples, frames, powers);
            }
        };
        relay(&mut self.workers[..workers], &mut take, Worker::transform, &mut hand_in);
        spectrum.excerpt = excerpt;
        last_read.transpose().map(|_| taken)
    }
}

/// What one core needs to turn a job's samples into powers.
struct Worker {
    points: usize,
    spectrogram: Spectrogram,
    samples: Vec<Sample>,
    /// The frames that the samples make.
    frames: usize,
    /// For each batch of those, each bin's powers.
    powers: Vec<Powers>,
}

impl Worker {
    fn new(params: &Params) -> Self {
        let (spectrogram, samples, powers) = (Spectrogram::new(params), Vec::new(), Vec::new());
        Self { points: params.points(), spectrogram, samples, frames: 0, powers }
    }

    /// Room for the samples of so many frames, or of a whole job if that has fewer.
    fn room(&mut self, frames: u64) -> &mut [Sample] {
        let frames = frames.min((JOB_SAMPLES / self.points).max(FRAMES) as u64) as usize;
        let batches = frames.div_ceil(FRAMES);
        if self.powers.len() < batches * self.points {
            self.powers.resize(batches * self.points, [0.0; FRAMES]);
            self.samples.resize((batches * FRAMES + TAPS - 1) * self.points, Sample::default());
        }
        &mut self.samples[..(frames + TAPS - 1) * self.points]
    }

    fn transform(&mut self) {
        let (spectrogram, batches) = self.batches();
        batches.for_each(|(samples, frames, powers)| spectrogram.powers(samples, frames, powers));
    }

    /// The spectrogram, and each batch's samples, number of frames and powers.
    fn batches(
        &mut self,
    ) -> (&mut Spectrogram, impl Iterator<Item = (&[Sample], usize, &mut [Powers])>) {
        let (points, frames, samples) = (self.points, self.frames, &self.samples);
        let batches = (0..frames).step_by(FRAMES).zip(self.powers.chunks_exact_mut(points));
        let batches = batches.map(move |(first, powers)| {
            (&samples[first * points..], FRAMES.min(frames - first), powers)
        });
        (&mut self.spectrogram, batches)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Gap;
    use holescan_testbench::Source;
    use rand::prelude::*;
    use std::time::Duration;

    /// Noise with clicks, in stretches of these lengths with a gap after each, and then an error.
    struct Broken(StdRng, Vec<usize>);

    impl Source for Broken {
        fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
            let Self(rng, stretches) = self;
            let left = stretches.first_mut().ok_or(io::Error::other("unplugged"))?;
            let count = samples.len().min(*left).min(5000);
            for sample in &mut samples[..count] {
                let click = if rng.random_ratio(1, 50_000) { 1500 } else { 0 };
                let mut noise = || (0..4).map(|_| rng.random_range(-8..=8)).sum::<i16>();
                *sample = Sample { i: click + noise(), q: noise() };
            }
            *left -= count;
            if count == 0 {
                stretches.remove(0);
                return Err(Gap(Duration::from_millis(1)).into());
            }
            Ok(count)
        }

        fn restart(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn any_number_of_workers_gives_what_one_gives_batch_by_batch() {
        const POINTS: usize = 256;
        let stretches = [70_001, 300, 3 * JOB_SAMPLES + 999, 2 * JOB_SAMPLES];
        let frames = stretches.map(|samples| (samples / POINTS).saturating_sub(TAPS - 1) as u64);
        let analysed = |workers: usize, step: u64| {
            let tape = Tape::new(Box::new(Broken(StdRng::seed_from_u64(1), stretches.into())));
            let mut analyser = Analyser::new(&Params::new(POINTS, 12).unwrap(), tape);
            let mut spectrum = Spectrum::new(POINTS, false, vec![3..9, 5..200], 2);
            analyser.begin(&spectrum);
            for mut left in frames {
                while left > 0 {
                    left -= analyser.analyse_with(workers, &mut spectrum, left.min(step)).unwrap();
                }
            }
            let error = analyser.analyse_with(workers, &mut spectrum, step).unwrap_err();
            analyser.flush(&mut spectrum);
            assert_eq!(error.to_string(), "unplugged");
            assert_eq!([analyser.now(), spectrum.frames()], [frames.iter().sum::<u64>(); 2]);
            assert!(spectrum.clicks > 3 && spectrum.excerpt.samples().len() > stretches[0]);
            format!("{spectrum:?}")
        };
        let expected = analysed(1, FRAMES as u64);
        assert!(
            [1, 2, MOST_WORKERS].iter().all(|&workers| analysed(workers, u64::MAX) == expected)
        );
    }
}
