//! A sensor's registers, used in as few round trips as will do.

use super::inject::{Feed, Injector};
use super::schedule::{Finish, Schedule};
use super::verify::{Results, Trials, compare, compared};
use super::zoom::Zoom;
use super::{Cell, Info, Layout};
use crate::link::{Direct, Link, Op};
use crate::source::Tape;
use crate::{Error, Result};
use holescan_rtl::registers::Register;
use holescan_rtl::registers::detector::*;
use holescan_rtl::registers::frontend::{
    BUILT_WIRING, EXTREMES, EXTREMES_LIMIT, INJECT_STATUS, SOURCE, WIRING, Wiring, extremes,
    inject_status,
};
use holescan_rtl::registers::identity::{self, MAGIC, MAP_VERSION, geometry, input};
use holescan_rtl::registers::zoom::{ZOOM_FREQUENCY, ZOOM_MODE, ZOOM_STATUS, zoom_status};
use holescan_rtl::{PRIMING_BLOCKS, Params};
use holescan_testbench::zoom::Setting;
use holescan_testbench::{Model, Source, Straps};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How long one transaction waits for a run. It bounds the delay of Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(200);

/// Long enough for a sensor to finish with an injected frame, so that the next is sent only if a
/// cycle needs it.
const INJECTION_PATIENCE: Duration = Duration::from_millis(2);

/// A live sensor that finishes no frame for this long has no sample clock.
const LIVE_STALL: Duration = Duration::from_secs(5);

/// A simulator may be very slow, and its recording may be a pipe.
const PACED_STALL: Duration = Duration::from_secs(300);

/// Holes that are read before their number is known, to spare a round trip.
const HOLES_READ_AHEAD: usize = 8;

/// A sensor at the other end of a link. Writes wait for the next read, and travel with it.
pub struct Sensor {
    link: Box<dyn Link>,
    pub(super) info: Info,
    pub(super) wiring: Wiring,
    pub(super) injector: Option<Injector>,
    pub(super) trials: Option<Trials>,
    /// Its down-converter, if that is in use. `info` then tells of what lies behind it.
    pub(crate) zoom: Option<Box<Zoom>>,
    /// How each restart sets the down-converter. Without this it is bypassed.
    pub(super) setting: Option<Setting>,
    /// Each row's moments are read with its energy.
    pub(crate) reads_moments: bool,
    pending: Vec<Op>,
    /// What the start of each of the queue's four rows is known to hold.
    queued: [Vec<u32>; 4],
    /// Frames that have left the channelizer since the sensor was first restarted.
    pub(super) elapsed: u64,
    /// `FRAME`, as last read.
    pub(super) frame: u32,
    /// Samples of the last run that were at the ends of the scale, up to [`EXTREMES_LIMIT`].
    extremes: u32,
    /// Those that the down-converter has clipped since the last restart, up to the same.
    pub(super) zoom_clips: u32,
    stop: Option<&'static AtomicBool>,
    reference: Option<Box<Reference>>,
    /// Its samples, if they may have gaps.
    pub(super) gaps_in: Option<Tape>,
}

impl Sensor {
    /// Checks what is at the end of the link, and ends any run and undoes any setting that an
    /// earlier host left behind.
    pub fn open(mut link: Box<dyn Link>) -> Result<Self> {
        let first = identity::ID.address;
        let count = (identity::INPUT.address - first) as usize + 1;
        let words = link.transact(&[Op::Read { address: first, count }])?;
        let word = |register: Register| words[(register.address - first) as usize];
        if word(identity::ID) != MAGIC {
            return Err(Error::Device(format!(
                "the device's ID is {:#010x}, not a holescan sensor's: load a bitstream from `holescan build`",
                word(identity::ID)
            )));
        }
        let version = word(identity::VERSION);
        if version != MAP_VERSION {
            return Err(Error::Device(format!(
                "the sensor has register map {version}, but this program knows {MAP_VERSION}: update holescan or rebuild the bitstream"
            )));
        }
        let sizes = word(identity::GEOMETRY);
        let points = 1_usize.checked_shl(geometry::LOG2_POINTS.get(sizes)).unwrap_or(0);
        let info = Info {
            params: Params::new(points, geometry::SAMPLE_BITS.get(sizes))?
                .with_zoom(geometry::ZOOM.is_set(sizes))
                .with_moments(geometry::MOMENTS.is_set(sizes)),
            sample_rate_hz: word(identity::SAMPLE_RATE_HZ).into(),
            real: input::REAL.is_set(word(identity::INPUT)),
            paced: input::PACED.is_set(word(identity::INPUT)),
        };
        let mut sensor = Self {
            link,
            info,
            wiring: Wiring::default(),
            injector: None,
            trials: None,
            zoom: None,
            setting: None,
            reads_moments: false,
            pending: Vec::new(),
            queued: Default::default(),
            elapsed: 0,
            frame: 0,
            extremes: 0,
            zoom_clips: 0,
            stop: None,
            reference: None,
            gaps_in: None,
        };
        sensor.write(COMMAND.address, vec![command::ABORT.mask()]);
        sensor.wait(&[])?;
        (sensor.elapsed, sensor.frame) = (0, 0);
        let wiring = sensor.built_wiring()?;
        sensor.with_wiring(wiring)
    }

    /// The bit-accurate model, fed from `source`.
    pub fn model(
        params: Params,
        source: Box<dyn Source>,
        rate_hz: f64,
        real: bool,
    ) -> Result<Self> {
        let straps = Straps { sample_rate_hz: rate_hz as u32, real };
        let model = Model::new(params, source, straps);
        Ok(Self::open(Box::new(Direct(model)))?.with_rate(rate_hz))
    }

    /// What it says of itself.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// Overrides the sample rate, which the sensor knows only to the hertz, or not at all.
    pub fn with_rate(mut self, rate_hz: f64) -> Self {
        self.info.sample_rate_hz = rate_hz;
        self
    }

    /// Aborts the run in progress, and every later one, once `stop` is set.
    pub fn with_stop_flag(self, stop: &'static AtomicBool) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Says that its samples come through `tape`, and may have gaps.
    pub(crate) fn with_gaps_in(self, tape: Option<Tape>) -> Self {
        Self { gaps_in: tape, ..self }
    }

    /// The wiring that suits the converter which the sensor was built for.
    pub fn built_wiring(&mut self) -> Result<Wiring> {
        self.read_word(BUILT_WIRING).map(Wiring::from_word)
    }

    /// Takes samples from the converter, and reads its lines as `wiring` says.
    pub fn with_wiring(mut self, wiring: Wiring) -> Result<Self> {
        self.choose_source(0, wiring)?;
        Ok(self)
    }

    /// Sets `SOURCE` and `WIRING`. The next run must restart the sensor.
    pub(super) fn choose_source(&mut self, source: u32, wiring: Wiring) -> Result<()> {
        const { assert!(WIRING.address == SOURCE.at(1)) };
        self.write(SOURCE.address, vec![source, wiring.word()]);
        let word = self.read_word(identity::INPUT)?;
        (self.info.real, self.info.paced) = (input::REAL.is_set(word), input::PACED.is_set(word));
        (self.wiring, self.injector) = (wiring, None);
        Ok(())
    }

    /// Sets the down-converter, or bypasses it, from the next restart on.
    pub(super) fn set_zoom(&mut self, setting: Option<Setting>) {
        const { assert!(ZOOM_MODE.address == ZOOM_FREQUENCY.at(1)) };
        if let Some(setting) = setting {
            self.write(ZOOM_FREQUENCY.address, vec![setting.frequency, setting.mode()]);
        }
        self.setting = setting;
        self.reference.iter_mut().for_each(|reference| reference.model.setting = setting);
    }

    /// The converter's samples from one frame to the next.
    pub(crate) fn frame_samples(&self) -> usize {
        self.info.params.points() << self.zoom.as_ref().map_or(0, |zoom| zoom.log2_decimation)
    }

    /// Whether it plays a recording that each restart rewinds, whatever the host's copy does.
    pub(crate) fn plays_its_own(&self) -> bool {
        self.info.paced && self.injector.is_none()
    }

    /// Checks every cycle against the model, fed from `source`. That must give the samples that
    /// the sensor gets, and the sensor must be paced.
    pub(crate) fn with_reference(self, source: Box<dyn Source>) -> Result<Self> {
        let Info { params, sample_rate_hz, real, .. } = self.info;
        let straps = Straps { sample_rate_hz: sample_rate_hz as u32, real };
        let link = Direct(Model::portable(params, source, straps));
        let model =
            Self::open(Box::new(link))?.with_rate(sample_rate_hz).with_wiring(self.wiring)?;
        Ok(Self { reference: Some(Box::new(Reference::new(model))), ..self })
    }

    /// Checks only that the sensor's first frames are those of `source`.
    pub(crate) fn playing(self, source: Box<dyn Source>) -> Result<Self> {
        let mut sensor = self.with_reference(source)?;
        sensor.reference.iter_mut().for_each(|reference| reference.is_brief = true);
        Ok(sensor)
    }

    /// Whether every cycle so far has been checked against the model.
    pub(crate) fn is_checked(&self) -> bool {
        self.reference.is_some()
    }

    /// Whether more than a stray sample clipped in the last run, which took so many frames.
    pub(super) fn clipped_in(&self, frames: u64) -> bool {
        let stray = (frames * self.frame_samples() as u64 / 10_000).max(2);
        u64::from(self.extremes) > stray || self.extremes == EXTREMES_LIMIT
    }

    /// Frames of air time so far.
    pub(super) fn elapsed(&self) -> u64 {
        self.elapsed
    }

    /// The air time, in frames, of the stamp in a `VERDICT` word written since the last restart.
    pub(super) fn time_of(&self, word: u32) -> u64 {
        let age = self.frame.wrapping_sub(verdict::FRAME.get(word)) & verdict::FRAME.max();
        self.elapsed.saturating_sub(age.into())
    }

    pub(crate) fn write(&mut self, address: u32, words: Vec<u32>) {
        if let Some(reference) = &mut self.reference {
            reference.model.write(address, words.clone());
        }
        self.pending.push(Op::Write { address, words });
    }

    /// Sends the waiting writes, then `ops`.
    pub(crate) fn transact(&mut self, ops: &[Op]) -> Result<Vec<u32>> {
        let mut all = std::mem::take(&mut self.pending);
        all.extend_from_slice(ops);
        self.link.transact(&all)
    }

    pub(super) fn read_word(&mut self, register: Register) -> Result<u32> {
        Ok(self.transact(&[Op::Read { address: register.address, count: 1 }])?[0])
    }

    /// Reads the first `count` words of each of some arrays.
    pub(super) fn read_arrays<const N: usize>(
        &mut self,
        registers: [Register; N],
        count: usize,
    ) -> Result<[Vec<u32>; N]> {
        let mut arrays = self.read_each(&registers, count)?;
        Ok(std::array::from_fn(|index| std::mem::take(&mut arrays[index])))
    }

    /// The same, of any number of arrays.
    pub(super) fn read_each(
        &mut self,
        registers: &[Register],
        count: usize,
    ) -> Result<Vec<Vec<u32>>> {
        let reads = registers.iter().map(|it| Op::Read { address: it.address, count });
        let words = self.transact(&Vec::from_iter(reads))?;
        Ok((0..registers.len()).map(|index| words[index * count..][..count].to_vec()).collect())
    }

    pub(super) fn load(&mut self, layout: &Layout) {
        self.write(MAP.address, layout.map_words());
        self.write(CHANNELS.address, vec![layout.cells.len() as u32]);
        if let Some(reference) = &mut self.reference {
            reference.cells.clone_from(&layout.cells);
        }
    }

    /// Restarts, and gathers new energies for so many frames. Some row must have a weight.
    pub(super) fn measure_afresh(&mut self, frames: u32) -> Result<Finish> {
        self.run(Schedule::afresh(&[[mode::FRAMES.put(frames), 0, 0, 0]]))
    }

    /// Runs a schedule to its end.
    pub(super) fn run(&mut self, schedule: Schedule<'_>) -> Result<Finish> {
        // The model must see this run's writes once, and it makes its own.
        let mut reference = self.reference.take();
        let finish = self.run_unchecked(schedule)?;
        // Where an abort fell is a matter of timing, which the model cannot follow.
        if let Some(mut reference) = reference.take_if(|_| finish.stop != Stop::Aborted) {
            match reference.check(self, schedule, &finish) {
                Err(Error::Mismatch(_)) if reference.is_brief => {
                    return Err(Error::Input("the virtual board is playing other samples: give `emulate` the same file and input options".into()));
                }
                checked => checked?,
            }
            self.reference = Some(reference).filter(|it| !it.is_brief || finish.looks() == 0);
        }
        Ok(finish)
    }

    fn run_unchecked(&mut self, schedule: Schedule<'_>) -> Result<Finish> {
        let Schedule { cycles, wanted, budget, options } = schedule;
        let rows = [CYCLE_MODE, CYCLE_ALLOWANCE, CYCLE_DROP, CYCLE_ACCEPT];
        for (row, register) in rows.into_iter().enumerate() {
            let words: Vec<u32> = cycles.iter().map(|cycle| cycle[row]).collect();
            if !self.queued[row].starts_with(&words) {
                self.queued[row].clone_from(&words);
                self.write(register.address, words);
            }
        }
        let zooms = command::ZOOM.put(self.setting.is_some().into());
        let start =
            options | zooms | command::START.mask() | command::CYCLES.put(cycles.len() as u32);
        const { assert!(BUDGET.address == WANTED.at(1) && COMMAND.address == WANTED.at(2)) };
        self.write(WANTED.address, vec![wanted as u32, budget, start]);
        if command::RESTART.is_set(options) {
            self.frame = 0;
            self.injector.as_mut().map_or(Ok(()), |it| it.restart(self.setting))?;
        }

        let read = |register: Register, count| Op::Read { address: register.address, count };
        let ahead = if wanted > 0 { HOLES_READ_AHEAD } else { 0 };
        let reads = [
            read(BUDGET, 1),
            read(EXTREMES, 1),
            read(ZOOM_STATUS, self.setting.iter().len()),
            read(CYCLE_FRAMES, cycles.len()),
            read(HOLES, ahead),
        ];
        let (word, counts, rest) = self.wait(&reads)?;
        let (zoomed, rest_of_run) = rest[2..].split_at(self.setting.iter().len());
        self.zoom_clips = zoomed.first().map_or(0, |&word| zoom_status::CLIPPED.get(word));
        let (frames, holes) = rest_of_run.split_at(cycles.len());
        let (mut holes, accepted) = (holes.to_vec(), tally::ACCEPTED.get(counts) as usize);
        if accepted > ahead {
            [holes] = self.read_arrays([HOLES], accepted)?;
        }
        self.extremes = extremes::OVER_RANGE.get(rest[1]).max(extremes::CLIPPED.get(rest[1]));
        let finish = || {
            Some(Finish {
                stop: Stop::from_status(word)?,
                status: word,
                samples: budget.checked_sub(rest[0])?,
                surviving: tally::SURVIVING.get(counts) as usize,
                holes: holes[..accepted].iter().map(|&row| row as usize).collect(),
                frames: frames.get(..status::CYCLES.get(word) as usize)?.to_vec(),
            })
        };
        finish().ok_or_else(nonsense)
    }

    /// Waits until no run is in progress. Gives `STATUS`, `TALLY`, and what `reads` read after them.
    fn wait(&mut self, reads: &[Op]) -> Result<(u32, u32, Vec<u32>)> {
        const { assert!(TALLY.address == STATUS.at(1) && FRAME.address == STATUS.at(2)) };
        let (address, mask) = (STATUS.address, status::BUSY.mask());
        // STATUS comes first, so if it says that the run is over, so does everything after it.
        let patience = if self.injector.is_some() { INJECTION_PATIENCE } else { PATIENCE };
        let poll = [Op::AwaitClear { address, mask, patience }, Op::Read { address, count: 3 }];
        let ops = [&poll, reads].concat();
        // Zoomed far in on a slow converter, the first frame alone takes seconds.
        let rate_hz = self.zoom.as_ref().map_or(&self.info, |zoom| &zoom.wide).sample_rate_hz;
        let filling = self.setting.and_then(|setting| {
            let samples = (PRIMING_BLOCKS + 2) * self.info.params.points();
            Duration::try_from_secs_f64(setting.inputs_for(samples as u64) as f64 / rate_hz).ok()
        });
        let stall = if self.info.paced { PACED_STALL } else { LIVE_STALL };
        let stall = stall.saturating_add(filling.unwrap_or_default());
        let (mut last_progress, mut input_ended) = (Instant::now(), false);
        loop {
            let mut words = self.transact(&ops)?;
            let frames = words[2].wrapping_sub(self.frame) & verdict::FRAME.max();
            (self.frame, self.elapsed) = (words[2], self.elapsed + u64::from(frames));
            if !status::BUSY.is_set(words[0]) {
                if input_ended {
                    words[0] =
                        words[0] & !status::STOP.mask() | status::STOP.put(Stop::InputEnded as u32);
                }
                return Ok((words[0], words[1], words[3..].to_vec()));
            }
            if frames > 0 {
                last_progress = Instant::now();
            } else if last_progress.elapsed() > stall {
                return Err(Error::Device(format!(
                    "the sensor has had no samples for {} s: check its converter and sample clock",
                    stall.as_secs()
                )));
            }
            match self.injector.as_mut().map(|injector| injector.feed(words[2])).transpose()? {
                Some(Feed::Samples(ops)) => self.send_samples(ops)?,
                Some(Feed::Ended) => input_ended = true,
                Some(Feed::Wait) | None => {}
            }
            if input_ended || self.is_stopped() {
                self.write(COMMAND.address, vec![command::ABORT.mask()]);
            }
        }
    }

    /// Sends samples, and checks that the sensor kept up with them.
    fn send_samples(&mut self, mut ops: Vec<Op>) -> Result<()> {
        ops.push(Op::Read { address: INJECT_STATUS.address, count: 1 });
        if inject_status::LOST.is_set(self.transact(&ops)?[0]) {
            let cause = "the link injects faster than the sensor's sample rate: use a slower link";
            return Err(Error::Device(cause.into()));
        }
        Ok(())
    }

    pub(super) fn ignore_stop(&mut self) {
        self.stop = None;
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }
}

/// The model, kept in step with a sensor.
pub(super) struct Reference {
    pub(super) model: Sensor,
    /// What the rows stand for.
    pub(super) cells: Vec<Cell>,
    /// Only the first frames are compared, to learn that the sensor has the samples it should.
    pub(super) is_brief: bool,
    cycles: usize,
}

impl Reference {
    pub(super) fn new(model: Sensor) -> Self {
        Self { model, cells: Vec::new(), is_brief: false, cycles: 0 }
    }

    /// Runs on the model what `device` has just run, and compares every result.
    pub(super) fn check(
        &mut self,
        device: &mut Sensor,
        schedule: Schedule<'_>,
        finish: &Finish,
    ) -> Result<()> {
        let expected = self.model.run(schedule)?;
        self.cycles += schedule.cycles.len();
        let registers = compared(&device.info.params);
        let got = Results { finish, rows: device.read_each(registers, self.cells.len())? };
        let rows = self.model.read_each(registers, self.cells.len())?;
        compare(&self.cells, self.cycles, &got, &Results { finish: &expected, rows })
    }
}

/// The error for registers that no working sensor could hold.
pub(super) fn nonsense() -> Error {
    Error::Device("the sensor's results make no sense: run `holescan selftest` on it".into())
}
