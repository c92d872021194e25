//! The procedures' statistical promises, and the forecast against the code that it forecasts.

use super::*;
use crate::procedure::Procedure;
use crate::theory::forecast;

fn benchmark(procedure: Procedure, width: usize, trials: u64) -> Experiment {
    let scenario = Scenario { width, ..Scenario::new(1000, Holes::Count(10)) };
    Experiment::new(scenario, Settings::new(procedure, Some(2), 3.981), trials)
}

fn small(procedure: Procedure, holes: Holes, gamma: f64, trials: u64) -> Experiment {
    Experiment::new(Scenario::new(30, holes), Settings::new(procedure, Some(2), gamma), trials)
}

/// Within twice the 95% interval, and `slack` of the value beyond that.
fn assert_agrees(estimate: Estimate, expected: f64, slack: f64) {
    let reach = estimate.high - estimate.low + slack * expected;
    assert!((estimate.value - expected).abs() <= reach, "{estimate:?} is not {expected}");
}

#[test]
fn the_forecast_is_what_the_procedures_do() {
    let cases: [(_, f64, &[u64], _); 6] = [
        (Holes::Count(4), 6.0, &[], 1),
        (Holes::Probability(0.2), 4.0, &[], 7),
        (Holes::Count(4), 4.0, &[1, 1], 30),
        (Holes::Probability(0.2), 5.5, &[2, 1, 3], 1),
        (Holes::Count(6), 4.7, &[1, 2, 2], 7),
        (Holes::Count(6), 1.5, &[1, 1, 1], 30),
    ];
    for (holes, budget, exploration, width) in cases {
        let procedure =
            if exploration.is_empty() { Procedure::Uniform } else { Procedure::Adaptive };
        let mut experiment = small(procedure, holes, 2.0, 20_000);
        experiment.scenario.width = width;
        experiment.settings.budget = Some(budget);
        experiment.settings.exploration = exploration.to_vec();
        let expected = forecast(&experiment.scenario, &experiment.settings).unwrap();
        let summary = experiment.run().unwrap();
        assert_agrees(summary.error_rate, expected.error_probability, 0.0);
        assert_agrees(summary.samples, expected.mean_samples, 1e-9);
        assert_agrees(summary.looks, expected.mean_looks, if width == 7 { 0.01 } else { 1e-4 });
        assert!((summary.retunes.value - expected.mean_retunes).abs() <= 1.0);
    }
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let experiment = small(Procedure::Sequential, Holes::Probability(0.2), 2.0, 9001);
    let on_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| experiment.run().unwrap())
    };
    let summary = on_threads(1);
    assert_eq!((summary.trials, &summary), (9001, &on_threads(5)));
    assert_ne!(summary, Experiment { seed: 2, ..experiment.clone() }.run().unwrap());
}

#[test]
fn sequential_meets_its_targets_on_the_benchmark_band() {
    for (width, most_looks, trials) in [(1, 430.0, 10_000), (16, 100.0, 6000), (64, 50.0, 3000)] {
        let summary = benchmark(Procedure::Sequential, width, trials).run().unwrap();
        assert!(
            summary.looks.value <= most_looks && summary.error_rate.value < 4e-4,
            "{summary:?}"
        );
    }
}

#[test]
fn on_a_band_with_no_hole_every_procedure_keeps_its_error() {
    for &procedure in Procedure::ALL {
        for (gamma, width) in [(0.5, 1), (4.0, 30)] {
            let mut experiment = small(procedure, Holes::Count(0), gamma, 1500);
            experiment.scenario.width = width;
            experiment.settings.budget = procedure.is_budgeted().then_some(4.0);
            (experiment.settings.error, experiment.settings.absolute) = (0.2, true);
            let summary = experiment.run().unwrap();
            let rate = summary.named_occupied_rate;
            assert!(rate.high <= 0.2, "{procedure}: {rate:?}");
            // Those that test every channel come near the bound, so it is not met by waste.
            assert!(procedure.is_budgeted() || rate.low > 0.05, "{procedure}: {rate:?}");
            assert!(summary.too_few_rate.value > 0.9 && summary.error_rate.value == 1.0);
        }
    }
}

#[test]
fn a_band_with_just_enough_holes_yields_them() {
    for procedure in [Procedure::Quickest, Procedure::Sequential] {
        let mut experiment = small(procedure, Holes::Count(2), 1.0, 4000);
        experiment.settings.error = 0.1;
        let summary = experiment.run().unwrap();
        assert!(summary.too_few_rate.high <= 0.01, "{procedure}: {summary:?}");
    }
}

#[test]
fn louder_signals_help_and_knowing_them_helps_more() {
    let mut experiment = small(Procedure::Uniform, Holes::Count(5), 0.3, 6000);
    experiment.settings.budget = Some(8.0);
    let equal = experiment.run().unwrap().error_rate;
    experiment.extra_power_db = -5.0..=20.0;
    let unequal = experiment.run().unwrap().error_rate;
    experiment.known_powers = true;
    let known = experiment.run().unwrap().error_rate;
    assert!(
        known.high < unequal.low && unequal.high < equal.low,
        "{known:?} {unequal:?} {equal:?}"
    );
}

#[test]
fn a_stopped_experiment_reports_the_trials_done() {
    let experiment = benchmark(Procedure::Sequential, 1, MOST_TRIALS);
    let summary = experiment.run_watched(|_| ControlFlow::Break(())).unwrap();
    assert!((1..100_000).contains(&summary.trials));
}

/// 15 channels fill a 128-point sensor.
fn through_the_pipeline(procedure: Procedure, holes: usize, gamma: f64, trials: u64) -> Experiment {
    let scenario = Scenario { width: 15, ..Scenario::new(15, Holes::Count(holes)) };
    let settings = Settings::new(procedure, Some(2), gamma);
    Experiment { pipeline: true, ..Experiment::new(scenario, settings, trials) }
}

#[test]
fn the_pipeline_keeps_the_stated_error() {
    // With no hole to end it, a search gives every occupied channel its whole chance.
    // Correlation tells most on faint signals, whose scores creep up to the threshold.
    for (error, gamma, loud_share, trials) in [
        (0.1, 0.25, 0.0, 600),
        (0.01, 0.25, 0.0, 4000),
        (0.1, 1.0, 0.2, 600),
        (0.01, 1.0, 0.2, 2500),
    ] {
        let mut experiment = through_the_pipeline(Procedure::Sequential, 0, gamma, trials);
        experiment.settings.error = error;
        (experiment.extra_power_db, experiment.extra_power_share) = (30.0..=30.0, loud_share);
        let rate = experiment.run().unwrap().named_occupied_rate;
        assert!(rate.value <= error && rate.value > 0.0, "gamma {gamma}, error {error}: {rate:?}");
    }
}

#[test]
fn every_procedure_finds_holes_through_the_pipeline_between_loud_neighbours() {
    for &procedure in Procedure::ALL {
        let mut experiment = through_the_pipeline(procedure, 3, 2.0, 300);
        experiment.settings.budget = procedure.is_budgeted().then_some(6.0);
        (experiment.settings.error, experiment.settings.absolute) = (0.01, true);
        (experiment.extra_power_db, experiment.extra_power_share) = (30.0..=30.0, 0.5);
        let summary = experiment.run().unwrap();
        assert!(summary.error_rate.value <= 0.01, "{procedure}: {summary:?}");
    }
}
