//! The state of a scan, and its search.

use super::floor::{self, FLOOR_DBFS, Fine, Floors, Survey};
use super::record::{Objection, Record};
use super::ruler::Ruler;
use super::setup::Origin;
use super::sweep::{BlindSweep, true_floors};
use super::{Floor, Listener, Notice, Options, Setup};
use crate::device::{Block, DeviceBand, Info};
use crate::median::median;
use crate::procedure::{
    self, Band, ChannelState, Cycle, Ending, Run, RunReport, ScoreTest, Settings, Stop,
};
use crate::report::FloorSource;
use crate::units::{decibels, format_seconds};
use crate::{Error, Result};
use std::ops::Range;

/// Samples per channel for `uniform` and `adaptive` where no recording sets the budget.
const LIVE_BUDGET: f64 = 5.0;

/// The most searches for holes to replace those that fail afterwards.
const MOST_ROUNDS: usize = 64;

/// The floor, with the choice made.
enum Basis {
    Blind,
    /// The power of a bin.
    Flat(f64),
    /// For each tuning.
    Stated(Vec<Floors>),
}

/// A channel: its tuning, and its number within that.
pub(super) type Place = (usize, usize);

pub(super) struct Scanner<'a> {
    pub(super) band: DeviceBand,
    pub(super) info: Info,
    pub(super) origin: Origin,
    pub(super) ruler: Ruler,
    pub(super) options: &'a Options,
    pub(super) listener: Listener<'a>,
    pub(super) settings: Settings,
    pub(super) floor_source: FloorSource,
    basis: Basis,
    pub(super) blind_sweep: BlindSweep,
    /// For each tuning, once it has been visited.
    pub(super) records: Vec<Option<Record>>,
    pub(super) has_tuner: bool,
    /// The holes to report, best first.
    pub(super) named: Vec<Place>,
    pub(super) samples: u64,
    /// The air time, in frames, at which each cycle of the report ended.
    pub(super) cycle_ends: Vec<u64>,
    /// Set once the input has ended, or the scan has been stopped.
    pub(super) ended: Option<Stop>,
    pub(super) ending: Ending,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(setup: Setup, options: &'a Options, listener: Listener<'a>) -> Result<Self> {
        let Setup { sensor, layouts, tuner, origin } = setup;
        let info = *sensor.info();
        let ruler = Ruler::new(&info, origin.gain());
        let mut settings = options.search.clone();
        settings.absolute = true;
        settings.hold = origin.is_recording || options.watch || options.dwell.is_some();
        if settings.procedure.is_budgeted() && (!settings.hold || options.watch || tuner.is_some())
        {
            settings.budget.get_or_insert(LIVE_BUDGET);
        }
        let widths: Vec<f64> = layouts
            .iter()
            .flat_map(|layout| layout.channels())
            .map(|cell| cell.channel.width_hz())
            .collect();
        settings.check(widths.len())?;
        let (floor_source, basis) = match (&options.floor, origin.noise) {
            (Floor::Given(dbfs), _) if !FLOOR_DBFS.contains(dbfs) => {
                return Err(Error::Setting(format!(
                    "--noise-floor must be in {FLOOR_DBFS:?} dBFS, not {dbfs}"
                )));
            }
            (&Floor::Given(dbfs), _) => {
                (FloorSource::Given, Basis::Flat(ruler.power(dbfs, median(widths))))
            }
            (Floor::Calibrated(calibration), _) => (
                FloorSource::Calibration,
                Basis::Stated(calibration.floors(&info, origin.gain_db, &layouts, &ruler)?),
            ),
            (Floor::Automatic, Some(noise)) => {
                (FloorSource::Known, Basis::Flat(ruler.power(decibels(noise), info.sample_rate_hz)))
            }
            (floor, _) => match (floor, &origin.simulated) {
                (Floor::Automatic, Some(tuner)) => {
                    (FloorSource::Known, Basis::Stated(true_floors(tuner, &layouts, &ruler)))
                }
                _ => (FloorSource::Blind, Basis::Blind),
            },
        };
        let scanner = Self {
            records: vec![None; layouts.len()],
            has_tuner: tuner.is_some(),
            band: DeviceBand::new(sensor, layouts, tuner, settings.gamma),
            info,
            origin,
            ruler,
            options,
            listener,
            settings,
            floor_source,
            basis,
            blind_sweep: BlindSweep::default(),
            named: Vec::new(),
            samples: 0,
            cycle_ends: Vec::new(),
            ended: None,
            ending: Ending::default(),
        };
        match scanner.origin.frames(&info.params) {
            Some(frames) if frames < scanner.fewest_frames() => {
                Err(scanner.too_short(scanner.fewest_frames()))
            }
            _ => Ok(scanner),
        }
    }

    pub(super) fn test(&self) -> ScoreTest {
        ScoreTest::new(&self.settings, self.band.tunings().last().map_or(0, |all| all.end))
    }

    /// The frames in which a hole can be expected to pass the test.
    fn test_frames(&self) -> u64 {
        (self.test().typical_readings() / self.band.readings_per_sample()).ceil() as u64
    }

    fn fewest_frames(&self) -> u64 {
        match self.basis {
            Basis::Blind => Survey::SHORTEST_RECORDING.max(2 * self.test_frames()),
            _ => self.test_frames(),
        }
    }

    fn too_short(&self, frames: u64) -> Error {
        let name =
            self.origin.recording.as_ref().map_or("the input", |(metadata, _)| &metadata.name);
        let frames = frames + holescan_rtl::TAPS as u64 - 1;
        Error::Input(format!(
            "{name} is too short: these settings need at least {} samples ({}), so record for longer or raise --channel-width",
            frames * self.info.params.points() as u64,
            format_seconds(self.ruler.seconds(frames)),
        ))
    }

    /// Searches, and watches what it finds, until the holes wanted have stood up or cannot be had.
    pub(super) fn find(&mut self) -> Result<()> {
        for _ in 0..MOST_ROUNDS {
            self.search()?;
            self.dwell()?;
            self.judge()?;
            self.named = self.candidates(0);
            self.named.truncate(self.settings.holes_wanted.unwrap_or(usize::MAX));
            let may_go_on = self.ending == Ending::Found && !self.settings.procedure.is_budgeted();
            if self.has_enough() || !may_go_on || self.ended.is_some() || self.origin.is_recording {
                break;
            }
        }
        self.measure_the_rest()?;
        if self.ended == Some(Stop::InputEnded) && self.band.elapsed() < self.fewest_frames() {
            return Err(self.too_short(self.fewest_frames()));
        }
        Ok(())
    }

    /// Runs the procedure.
    pub(super) fn search(&mut self) -> Result<()> {
        // With no budget `uniform` runs no cycle, and the watch needs the floor all the same.
        if let [None] = self.records[..] {
            self.prepare(0)?;
        }
        let settings = self.settings.clone();
        self.ending = procedure::search(self, &settings)?.ending;
        self.cycle_ends.extend(self.band.take_cycle_ends());
        Ok(())
    }

    pub(super) fn has_enough(&self) -> bool {
        Some(self.named.len()) == self.settings.holes_wanted
    }

    /// The tunings that have been visited.
    pub(super) fn visited(&self) -> Vec<usize> {
        (0..self.records.len()).filter(|&tuning| self.records[tuning].is_some()).collect()
    }

    /// A visited channel's record, and its cell there.
    pub(super) fn cell(&self, (tuning, channel): Place) -> (&Record, usize) {
        let record = self.records[tuning].as_ref().expect("the tuning has been visited");
        (record, self.band.view(tuning).layout.channel_cells[channel])
    }

    /// Adds what a tuning has gathered to its record.
    pub(super) fn collect(&mut self, tuning: usize) -> Result<()> {
        let block = self.band.collect(tuning)?;
        self.add(tuning, &block);
        self.band.states(tuning).map(drop)
    }

    fn add(&mut self, tuning: usize, block: &Block) {
        self.records[tuning].iter_mut().for_each(|record| record.add(block));
    }

    /// Drops each accepted channel that the energies speak against.
    pub(super) fn judge(&mut self) -> Result<()> {
        let is_frugal = self.origin.is_remote
            && !(self.options.all_levels || self.settings.hold || self.has_tuner)
            && self.floor_source != FloorSource::Blind
            && self.ending == Ending::Found;
        for tuning in self.visited() {
            let accepted = self.band.view(tuning).accepted().to_vec();
            if is_frugal {
                let block = self.band.collect_only(&accepted)?;
                self.add(tuning, &block);
            } else {
                self.collect(tuning)?;
            }
            for channel in accepted {
                let (record, at) = self.cell((tuning, channel));
                if let Some(objection) = record.objection(at) {
                    // What has gone deaf since it was last revived may be a dropout, and may recover.
                    let is_lasting =
                        objection != Objection::Busy && record.frames_seen(at) == record.frames;
                    self.band.drop_channel(tuning, channel, is_lasting)?;
                }
            }
        }
        Ok(())
    }

    /// The accepted channels that have been watched for at least so many frames, best first.
    pub(super) fn candidates(&self, frames: u64) -> Vec<Place> {
        let accepted = self.visited().into_iter().flat_map(|tuning| {
            self.band.view(tuning).accepted().iter().map(move |&channel| (tuning, channel))
        });
        let mut ranked: Vec<(f64, Place)> = accepted
            .map(|place| (self.cell(place), place))
            .filter(|((record, at), _)| record.frames_seen(*at) >= frames)
            .map(|((record, at), place)| (record.rank(at), place))
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, place)| place).collect()
    }

    /// Notes a stop after which nothing more can be measured.
    pub(super) fn note(&mut self, stop: Stop) {
        if matches!(stop, Stop::InputEnded | Stop::Aborted) {
            self.ended = Some(stop);
        }
    }

    /// Settles a tuning's floor on its first visit.
    fn prepare(&mut self, tuning: usize) -> Result<()> {
        let is_blind = matches!(self.basis, Basis::Blind);
        if is_blind && self.tunings().len() > 1 {
            return self.prepare_blind_sweep(tuning);
        }
        if self.tunings().len() > 1 {
            let share = tuning as f64 / self.tunings().len() as f64;
            (self.listener)(Notice::Progress(share))?;
        }

        let layout = &self.band.view(tuning).layout;
        let floors = match &self.basis {
            Basis::Blind => return self.prepare_blind(),
            &Basis::Flat(power) => Floors::stated(vec![Ok(power); layout.cells.len()]),
            Basis::Stated(floors) => floors[tuning].clone(),
        };
        self.enter(tuning, floors, &[])
    }

    /// Settles the floor of the only tuning from a survey.
    fn prepare_blind(&mut self) -> Result<()> {
        let plan = self.band.view(0).layout.clone();
        let fine = Fine::new(&plan, plan.finer(&self.info));
        self.band.set_layout(0, fine.layout.clone());
        let blocks = self.survey(0)?;
        self.band.set_layout(0, plan);
        if blocks.is_empty() {
            return Ok(());
        }
        let (gamma, readings) = (self.settings.gamma, self.readings_per_sample());
        let floors =
            floor::estimate(&fine.layout, self.info.real, &blocks, &self.test(), gamma, readings);
        let blocks: Vec<Block> = blocks.iter().map(|block| fine.whole_block(block)).collect();
        self.enter(0, fine.whole_floors(floors), &blocks)
    }

    /// Brings a tuning into the search, less the channels that its survey showed to be busy.
    pub(super) fn enter(&mut self, tuning: usize, floors: Floors, blocks: &[Block]) -> Result<()> {
        let (layout, test, gamma) =
            (&self.band.view(tuning).layout, self.test(), self.settings.gamma);
        let fewest_bins = layout.channels().map(|cell| cell.bins.len()).min().unwrap_or(1);
        let floors = floors.resolved(self.band.least_floor(fewest_bins));
        let mut record = Record::new(layout, floors, test, gamma, self.has_tuner);
        blocks.iter().for_each(|block| record.add(block));
        let cells = layout.channel_cells.clone();
        let floors: Vec<_> = cells.iter().map(|&at| record.floors.cells[at].ok()).collect();
        self.band.set_floors(tuning, &floors);
        for channel in (0..cells.len()).filter(|&channel| record.has_burst(cells[channel])) {
            self.band.drop_channel(tuning, channel, false)?;
        }
        self.records[tuning] = Some(record);
        Ok(())
    }

    /// The blocks of a tuning's survey; none if the scan is stopped first.
    pub(super) fn survey(&mut self, tuning: usize) -> Result<Vec<Block>> {
        let Survey { blocks: count, frames_per_block } = match self.origin.is_recording {
            true => Survey::of_recording(self.origin.frames(&self.info.params)),
            false => Survey::LIVE,
        };
        let mut blocks = Vec::new();
        for _ in 0..count {
            match self.band.measure(tuning, frames_per_block)? {
                Stop::Finished => blocks.push(self.band.collect(tuning)?),
                Stop::InputEnded if !self.band.sensor().is_stopped() => {
                    return Err(self.too_short(count + self.fewest_frames()));
                }
                _ => return Ok(Vec::new()),
            }
            self.samples += u64::from(frames_per_block) * self.band.tunings()[tuning].len() as u64;
        }
        self.cycle_ends.push(self.band.elapsed());
        Ok(blocks)
    }
}

/// The band as the procedure sees it: a tuning gets its floor when it is first looked at.
impl Band for Scanner<'_> {
    fn tunings(&self) -> &[Range<usize>] {
        self.band.tunings()
    }

    fn readings_per_sample(&self) -> f64 {
        self.band.readings_per_sample()
    }

    fn retune_cost(&self) -> f64 {
        self.band.retune_cost()
    }

    fn run(&mut self, tuning: usize, run: &Run<'_>) -> Result<RunReport> {
        if self.records[tuning].is_none() {
            self.prepare(tuning)?;
        }
        // Watched channels are given up only for a burst. A threshold of zero is a procedure's own rule.
        let record = self.records[tuning].as_ref().filter(|_| self.settings.hold);
        let give_up_at = record.map_or(0.0, |record| record.burst() + self.test().accept_at());
        let tolerant = |cycle: &Cycle| Cycle {
            drop_at: cycle.drop_at.map(|at| if at > 0.0 { at.max(give_up_at) } else { at }),
            ..*cycle
        };
        let mut cycles: Vec<Cycle> = run.cycles.iter().map(tolerant).collect();
        // A budget that outlasts the recording must leave the absolute test its frames.
        if let Some(frames) = self.origin.frames(&self.info.params) {
            let mut left = frames.saturating_sub(self.band.elapsed() + 2 * self.test_frames());
            for cycle in
                cycles.iter_mut().filter(|cycle| !cycle.each_frame && cycle.drop_at.is_none())
            {
                cycle.frames = cycle.frames.min(left);
                left -= cycle.frames;
            }
        }
        let mut observe =
            |block: &Block| self.records[tuning].iter_mut().for_each(|record| record.add(block));
        let observer = self.origin.is_recording.then_some(&mut observe as _);
        let report = self.band.run_observed(tuning, &Run { cycles: &cycles, ..*run }, observer)?;
        self.samples += report.samples;
        self.note(report.stop);
        Ok(report)
    }

    fn states(&mut self, tuning: usize) -> Result<&[ChannelState]> {
        self.band.states(tuning)
    }

    fn accepted(&self) -> Vec<usize> {
        self.band.accepted()
    }
}
