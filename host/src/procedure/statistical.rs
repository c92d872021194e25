//! A band that draws energies from the paper's model and applies the sensor's rules to them.

use super::ledger::lowest;
use super::{Band, ChannelState, Cycle, Run, RunReport, Stop, Verdict};
use crate::Result;
use rand::{Rng, SeedableRng};
use rand_distr::{Exp1, Gamma};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::ops::Range;

const FRESH: ChannelState = ChannelState { verdict: Verdict::Surviving, excess: 0.0 };

/// From this many frames with no decision between them, it is quicker to draw their sum.
const SUM_FROM: u64 = 4;

/// A stand-in for the sensor. A sample is one reading, whose energy is exponential with mean 1
/// plus the channel's signal power.
#[derive(Clone, Debug)]
pub struct StatisticalBand {
    powers: Vec<f64>,
    states: Vec<ChannelState>,
    tunings: Vec<Range<usize>>,
    retune_cost: f64,
    rng: Xoshiro256PlusPlus,
}

impl StatisticalBand {
    /// A band with these signal powers, as multiples of the noise power (0 is a hole), seen
    /// `width` channels at a time. A width of 0 counts as 1.
    pub fn new(powers: &[f64], width: usize, seed: u64) -> Self {
        let (channels, width) = (powers.len(), width.max(1));
        let tuning = |first: usize| first..first.saturating_add(width).min(channels);
        Self {
            powers: powers.to_vec(),
            states: vec![FRESH; channels],
            tunings: (0..channels).step_by(width).map(tuning).collect(),
            retune_cost: 0.0,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// The same band, with a change of tuning taking as long as so many looks.
    pub fn with_retune_cost(self, looks: f64) -> Self {
        Self { retune_cost: looks, ..self }
    }
}

impl Band for StatisticalBand {
    fn tunings(&self) -> &[Range<usize>] {
        &self.tunings
    }

    fn readings_per_sample(&self) -> f64 {
        1.0
    }

    fn retune_cost(&self) -> f64 {
        self.retune_cost
    }

    fn run(&mut self, tuning: usize, run: &Run<'_>) -> Result<RunReport> {
        let channels = self.tunings[tuning].clone();
        let states = &mut self.states[channels.clone()];
        for state in states.iter_mut() {
            if run.revive && state.verdict == Verdict::Dropped {
                *state = FRESH;
            }
        }
        let report = RunReport::new(Stop::Finished, 0, 0, states);
        let powers = &self.powers[channels];
        let mut sequencer =
            Sequencer { run, powers, states, rng: &mut self.rng, report, lost: false };
        let stop = run.cycles.iter().find_map(|cycle| sequencer.cycle(cycle));
        Ok(RunReport { stop: stop.unwrap_or(Stop::Finished), ..sequencer.report })
    }

    fn states(&mut self, tuning: usize) -> Result<&[ChannelState]> {
        Ok(&self.states[self.tunings[tuning].clone()])
    }

    fn accepted(&self) -> Vec<usize> {
        let channels = 0..self.states.len();
        channels.filter(|&channel| self.states[channel].verdict == Verdict::Accepted).collect()
    }
}

/// One run on one tuning.
struct Sequencer<'a> {
    run: &'a Run<'a>,
    powers: &'a [f64],
    states: &'a mut [ChannelState],
    rng: &'a mut Xoshiro256PlusPlus,
    report: RunReport,
    lost: bool,
}

impl Sequencer<'_> {
    /// Runs a cycle, and says why the run must stop if it must.
    fn cycle(&mut self, cycle: &Cycle) -> Option<Stop> {
        if cycle.clear {
            let survivors = self.states.iter_mut().filter(|s| s.verdict == Verdict::Surviving);
            survivors.for_each(|state| state.excess = 0.0);
        }
        let mut frames_left = cycle.frames;
        loop {
            let RunReport { samples, surviving, accepted, .. } = self.report;
            if cycle.stop_when_found && accepted >= self.run.holes_wanted {
                return Some(Stop::Found);
            }
            if cycle.stop_when_lost && self.lost {
                return Some(Stop::Lost);
            }
            if frames_left == 0 {
                break;
            }
            let measured = (surviving + if cycle.hold { accepted } else { 0 }) as u64;
            if measured == 0 {
                return Some(Stop::NoSurvivor);
            }
            let undisturbed = !cycle.each_frame && !cycle.hold;
            let batch = if undisturbed && cycle.frames >= SUM_FROM { frames_left } else { 1 };
            let reserve = if cycle.select { self.run.holes_wanted as u64 } else { 0 };
            let affordable = |budget: u64| (budget - samples).saturating_sub(reserve) / measured;
            let frames = self.run.budget.map_or(batch, |budget| batch.min(affordable(budget)));
            if frames == 0 {
                if cycle.select {
                    break;
                }
                return Some(Stop::Budget);
            }
            frames_left -= frames;
            self.measure(cycle, frames, cycle.each_frame || frames_left == 0);
            self.report.samples += frames * measured;
            self.report.looks += frames;
        }
        if cycle.select {
            self.select();
        }
        None
    }

    fn measure(&mut self, cycle: &Cycle, frames: u64, compare: bool) {
        let readings = frames as f64;
        let sum = (frames > 1).then(|| Gamma::new(readings, 1.0).expect("the shape is positive"));
        let drop_at = cycle.drop_at.filter(|_| compare).unwrap_or(f64::INFINITY);
        let accept_at = cycle.accept_at.unwrap_or(f64::NEG_INFINITY);
        for (state, power) in self.states.iter_mut().zip(self.powers) {
            let held = cycle.hold && state.verdict == Verdict::Accepted;
            if state.verdict != Verdict::Surviving && !held {
                continue;
            }
            let noise: f64 = match &sum {
                Some(sum) => self.rng.sample(sum),
                None => self.rng.sample(Exp1),
            };
            state.excess += noise * (1.0 + power) - readings * cycle.allowance;
            if state.excess >= drop_at {
                state.verdict = Verdict::Dropped;
                self.lost |= held;
                *if held { &mut self.report.accepted } else { &mut self.report.surviving } -= 1;
            } else if compare && !held && state.excess <= accept_at {
                state.verdict = Verdict::Accepted;
                self.report.surviving -= 1;
                self.report.accepted += 1;
            }
            if cycle.hold && state.verdict == Verdict::Accepted {
                state.excess = state.excess.max(accept_at);
            }
        }
    }

    fn select(&mut self) {
        let mut ranked = Vec::with_capacity(self.report.surviving);
        for (channel, state) in self.states.iter_mut().enumerate() {
            if state.verdict == Verdict::Surviving {
                ranked.push((state.excess, channel));
                state.verdict = Verdict::Dropped;
            }
        }
        let kept = lowest(ranked, self.run.holes_wanted);
        self.report.surviving = kept.len();
        for channel in kept {
            self.states[channel].verdict = Verdict::Surviving;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// So loud that no draw brings it near a threshold.
    const LOUD: f64 = 1e15;

    fn run(band: &mut StatisticalBand, cycles: &[Cycle], budget: Option<u64>) -> RunReport {
        band.run(0, &Run { cycles, holes_wanted: 1, budget, revive: false }).unwrap()
    }

    fn deciding(frames: u64) -> Cycle {
        let levels = Cycle { drop_at: Some(1e3), accept_at: Some(-150.0), ..Cycle::default() };
        Cycle { frames, allowance: 100.0, each_frame: true, ..levels }
    }

    #[test]
    fn a_frame_is_taken_only_if_it_can_be_paid_for() {
        let plain = Cycle { frames: 9, ..Cycle::default() };
        let report = run(&mut StatisticalBand::new(&[0.0; 4], 4, 1), &[plain, plain], Some(11));
        assert_eq!((report.stop, report.looks, report.samples), (Stop::Budget, 2, 8));

        let cycles = [Cycle { select: true, ..plain }, Cycle { frames: 3, ..plain }];
        let mut band = StatisticalBand::new(&[LOUD, LOUD, 0.0, LOUD], 4, 1);
        let report = run(&mut band, &cycles, Some(11));
        assert_eq!((report.stop, report.samples, report.surviving), (Stop::Finished, 11, 1));
        assert_eq!(band.states[2].verdict, Verdict::Surviving);
    }

    #[test]
    fn a_run_stops_when_nothing_is_left_to_measure() {
        let mut band = StatisticalBand::new(&[LOUD, 0.0], 2, 1);
        let report = run(&mut band, &[deciding(9)], None);
        assert_eq!((report.stop, report.looks, report.samples), (Stop::NoSurvivor, 2, 3));
        assert_eq!(band.accepted(), [1]);

        let revived = band.run(0, &Run { revive: true, ..Run::default() }).unwrap();
        assert_eq!((revived.surviving, revived.accepted, band.states[0]), (1, 1, FRESH));
    }

    #[test]
    fn a_held_hole_banks_no_credit_and_can_be_lost() {
        let mut band = StatisticalBand::new(&[0.0], 1, 1);
        let holding = Cycle { hold: true, stop_when_lost: true, ..deciding(9) };
        assert_eq!(run(&mut band, &[holding], None).looks, 9);
        assert_eq!(band.states[0].excess, -150.0);

        band.powers[0] = LOUD;
        let report = run(&mut band, &[holding], None);
        assert_eq!((report.stop, report.looks, report.accepted), (Stop::Lost, 1, 0));
    }
}
