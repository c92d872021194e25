//! What every procedure promises, on the statistical band.

use super::*;
use std::ops::Range;

const GAMMA: f64 = 4.0;
const HOLES: [usize; 4] = [5, 22, 23, 61];

fn powers(holes: &[usize]) -> Vec<f64> {
    (0..64).map(|channel| if holes.contains(&channel) { 0.0 } else { GAMMA }).collect()
}

fn settings(procedure: Procedure, wanted: Option<usize>) -> Settings {
    let budget = procedure.is_budgeted().then_some(16.0);
    Settings { budget, absolute: true, ..Settings::new(procedure, wanted, GAMMA) }
}

fn sorted(mut channels: Vec<usize>) -> Vec<usize> {
    channels.sort_unstable();
    channels
}

/// Counts the calls made on a band, and ends its input after some runs.
struct Spy {
    band: StatisticalBand,
    visits: Vec<usize>,
    reads: usize,
    runs_allowed: usize,
}

impl Spy {
    fn on(band: StatisticalBand) -> Self {
        Self { band, visits: Vec::new(), reads: 0, runs_allowed: usize::MAX }
    }
}

impl Band for Spy {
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
        self.visits.push(tuning);
        if self.visits.len() > self.runs_allowed {
            let idle = self.band.run(tuning, &Run::default())?;
            return Ok(RunReport { stop: Stop::InputEnded, ..idle });
        }
        self.band.run(tuning, run)
    }

    fn states(&mut self, tuning: usize) -> Result<&[ChannelState]> {
        self.reads += 1;
        self.band.states(tuning)
    }

    fn accepted(&self) -> Vec<usize> {
        self.band.accepted()
    }
}

/// Calls `check` for each procedure, at several widths, with and without holding.
fn for_each_case(wanted: Option<usize>, mut check: impl FnMut(Settings, usize)) {
    for &procedure in Procedure::ALL {
        for (width, hold) in [(1, false), (10, false), (10, true), (64, false), (64, true)] {
            check(Settings { hold, ..settings(procedure, wanted) }, width);
        }
    }
}

#[test]
fn finds_the_holes_wanted() {
    for_each_case(Some(2), |settings, width| {
        let mut band = Spy::on(StatisticalBand::new(&powers(&HOLES), width, 1));
        let outcome = search(&mut band, &settings).unwrap();
        assert_eq!((outcome.ending, outcome.holes.len()), (Ending::Found, 2), "{settings:?}");
        assert!(outcome.holes.iter().all(|hole| HOLES.contains(hole)), "{settings:?}");
        let changes = band.visits.windows(2).filter(|pair| pair[0] != pair[1]).count();
        assert_eq!(outcome.retunes, changes as u64);
    });
}

#[test]
fn names_no_more_holes_than_there_are() {
    for (wanted, holes) in
        [(None, &HOLES[..]), (Some(9), &HOLES), (Some(99), &HOLES), (Some(1), &[])]
    {
        for_each_case(wanted, |settings, width| {
            let settings = Settings { exploration: vec![4], ..settings };
            let outcome = search(&mut StatisticalBand::new(&powers(holes), width, 2), &settings);
            let outcome = outcome.unwrap();
            assert_eq!(outcome.ending, Ending::Exhausted, "{settings:?}");
            assert_eq!(sorted(outcome.holes), holes, "{settings:?}");
        });
    }
}

#[test]
fn stepping_changes_no_answer() {
    for (seed, budget, absolute) in
        [(1, 16.0, true), (2, 3.0, true), (3, 1.2, false), (4, 5.0, false)]
    {
        for_each_case(Some(2), |settings, width| {
            let queued = Settings { budget: Some(budget), absolute, ..settings };
            let stepped = Settings { stepped: true, ..queued.clone() };
            let band = StatisticalBand::new(&powers(&HOLES), width, seed);
            let outcome = search(&mut band.clone(), &stepped).unwrap();
            let last = outcome.survivors.last().unwrap();
            assert!(outcome.holes.iter().all(|hole| last.contains(hole)), "{stepped:?}");
            let outcome = Outcome { survivors: Vec::new(), ..outcome };
            assert_eq!(outcome, search(&mut band.clone(), &queued).unwrap(), "{queued:?}");
        });
    }
}

#[test]
fn a_queued_search_of_one_tuning_is_one_run() {
    for procedure in [Procedure::Uniform, Procedure::Adaptive, Procedure::Sequential] {
        let mut band = Spy::on(StatisticalBand::new(&powers(&HOLES), 64, 1));
        assert_eq!(search(&mut band, &settings(procedure, Some(2))).unwrap().holes.len(), 2);
        assert_eq!((band.visits.len(), band.reads), (1, 0), "{procedure}");
    }
}

#[test]
fn adaptive_shares_the_rest_of_the_budget_and_takes_at_least_one_sample() {
    for (width, budget) in [(64, 7.0), (8, 7.0), (64, 1.0), (8, 1.0), (64, 2.5)] {
        for stepped in [true, false] {
            let mut settings = Settings::new(Procedure::Adaptive, Some(2), GAMMA);
            (settings.budget, settings.exploration) = (Some(budget), vec![2, 1]);
            let band = StatisticalBand::new(&powers(&HOLES), width, 5);
            let record = search(&mut band.clone(), &Settings { stepped: true, ..settings.clone() });
            let [first, second, selected] = &record.unwrap().survivors[..] else { panic!() };
            let (explored, left) = (2 * 64 + first.len() as u64, second.len() as u64);
            let share = (((budget * 64.0) as u64).saturating_sub(explored) / left).max(1);
            let outcome = search(&mut band.clone(), &Settings { stepped, ..settings }).unwrap();
            assert_eq!((outcome.samples, selected.len()), (explored + share * left, 2));
        }
    }
}

#[test]
fn without_a_budget_adaptive_only_explores() {
    let settings = Settings::new(Procedure::Adaptive, Some(2), GAMMA);
    let mut band = StatisticalBand::new(&powers(&HOLES), 64, 1);
    let outcome = search(&mut band, &settings).unwrap();
    assert_eq!((outcome.ending, outcome.looks, outcome.holes.len()), (Ending::Explored, 2, 0));
    let survivors = band.states(0).unwrap().iter().filter(|s| s.verdict == Verdict::Surviving);
    assert!((10..30).contains(&survivors.inspect(|state| assert_eq!(state.excess, 0.0)).count()));
}

#[test]
fn tunings_with_no_survivor_are_skipped() {
    let powers: Vec<_> = (0..64).map(|channel| if channel / 8 == 3 { 0.0 } else { 1e9 }).collect();
    let mut band = Spy::on(StatisticalBand::new(&powers, 8, 1));
    search(&mut band, &settings(Procedure::Adaptive, Some(2))).unwrap();
    assert_eq!(band.visits, [0, 1, 2, 3, 4, 5, 6, 7, 3, 3]);
}

#[test]
fn sequential_retunes_less_when_retunes_cost_more() {
    let totals = |cost: f64| {
        (0..200).fold((0.0, 0.0), |(looks, retunes), seed| {
            let mut band = StatisticalBand::new(&powers(&HOLES), 4, seed).with_retune_cost(cost);
            let settings = Settings::new(Procedure::Sequential, Some(1), 1.0);
            let outcome = search(&mut band, &settings).unwrap();
            (looks + outcome.looks as f64, retunes + outcome.retunes as f64)
        })
    };
    let eager = totals(0.0);
    // At the lower cost a run is still one frame, so the gain is all from staying put.
    for cost in [15.0, 200.0] {
        let air_time = |(looks, retunes): (f64, f64)| looks + cost * retunes;
        assert!(air_time(totals(cost)) < 0.9 * air_time(eager), "{cost}");
    }
}

#[test]
fn a_channel_at_break_even_is_left_undecided_at_the_frame_limit() {
    // So faint a signal makes for a long, slow walk, which often outlasts the limit.
    let settings = Settings { error: 1e-30, ..Settings::new(Procedure::Sequential, Some(1), 0.5) };
    let test = ScoreTest::new(&settings, 2);
    for width in [1, 2] {
        let powers = [test.allowance() - 1.0, 1e9];
        let outcome = search(&mut StatisticalBand::new(&powers, width, 1), &settings).unwrap();
        assert_eq!(
            (outcome.ending, outcome.samples),
            (Ending::Undecided, test.frame_limit(1.0) + 1)
        );
    }
}

#[test]
fn a_budget_limits_the_procedures_that_stop_by_themselves() {
    for procedure in [Procedure::Quickest, Procedure::Sequential] {
        for width in [1, 64] {
            let settings = Settings { budget: Some(1.5), ..settings(procedure, None) };
            let outcome = search(&mut StatisticalBand::new(&powers(&HOLES), width, 1), &settings);
            let outcome = outcome.unwrap();
            assert!(outcome.ending == Ending::Budget && outcome.samples <= 96, "{outcome:?}");
        }
    }
}

#[test]
fn nothing_is_run_after_the_input_ends() {
    for runs_allowed in [0, 1, 3] {
        for_each_case(Some(9), |settings, width| {
            let band = StatisticalBand::new(&powers(&HOLES), width, 1);
            let mut band = Spy { runs_allowed, ..Spy::on(band) };
            let outcome = search(&mut band, &Settings { stepped: true, ..settings }).unwrap();
            assert_eq!((outcome.ending, band.visits.len()), (Ending::InputEnded, runs_allowed + 1));
        });
    }
}

#[test]
fn holes_accepted_earlier_count_as_found() {
    let mut band = StatisticalBand::new(&powers(&HOLES), 1, 1);
    let first = search(&mut band, &settings(Procedure::Sequential, Some(1))).unwrap();
    let second = search(&mut band, &settings(Procedure::Sequential, Some(2))).unwrap();
    assert!(second.holes.contains(&first.holes[0]) && band.accepted().len() == 2);
}

#[test]
fn bad_settings_are_refused_by_name() {
    let good = settings(Procedure::Adaptive, Some(2));
    let cases = [
        (Settings { holes_wanted: Some(0), ..good.clone() }, "at least one"),
        (Settings { gamma: f64::NAN, ..good.clone() }, "weakest signal"),
        (Settings { error: 1.0, ..good.clone() }, "error"),
        (Settings { budget: Some(0.5), ..good.clone() }, "budget"),
        (Settings { budget: Some(f64::NAN), ..good.clone() }, "budget"),
        (Settings { exploration: vec![1; 29], ..good.clone() }, "at most 28"),
        (Settings { exploration: vec![0], ..good.clone() }, "cycle must take"),
        (Settings { holes_wanted: None, absolute: false, ..good.clone() }, "how many"),
        (Settings { known_powers: Some(vec![1.0; 64]), ..good.clone() }, "no absolute test"),
        (Settings { known_powers: Some(vec![1.0]), absolute: false, ..good }, "each of the 64"),
    ];
    for (settings, cause) in cases {
        let message = settings.check(64).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
