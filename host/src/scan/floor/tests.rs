//! The floor under made-up spectra. The true floor is 0 dB unless a test says otherwise.

use super::passband::Point;
use super::shape::{Shape, shape};
use rand::prelude::*;

/// 100 points with the scatter of a survey, from the level at each offset from the middle.
fn estimate(real: bool, mut db: impl FnMut(usize, f64) -> f64) -> Shape {
    let mut rng = StdRng::seed_from_u64(1);
    let points: Vec<Point> = (0..100)
        .map(|at| {
            let place = (at as f64 + 0.5) / 100.0;
            Point { place, db: db(at, place - 0.5) + rng.random_range(-0.4..0.4) }
        })
        .collect();
    shape(&points, real, 2.0)
}

fn roll_off(offset: f64, from: f64, edge_db: f64) -> f64 {
    -edge_db * ((offset.abs() - from) / (0.5 - from)).max(0.0)
}

#[test]
fn it_survives_90_percent_occupancy_ripple_and_roll_off() {
    let truth = |offset: f64| 0.7 * (offset * 20.0).sin() + roll_off(offset, 0.4, 4.0);
    for seed in 0..200 {
        let mut rng = StdRng::seed_from_u64(seed);
        let holes = rand::seq::index::sample(&mut rng, 100, 10).into_vec();
        let signal_db: Vec<f64> = (0..100)
            .map(|at| if holes.contains(&at) { 0.0 } else { rng.random_range(7.0..35.0) })
            .collect();
        let shape = estimate(false, |at, offset| truth(offset) + signal_db[at]);
        for at in 10..90 {
            let error_db = shape.floor_db[at].unwrap() - truth(at as f64 / 100.0 - 0.495);
            assert!(error_db.abs() < 2.0, "seed {seed}, point {at}: {error_db} dB");
        }
    }
}

#[test]
fn it_follows_a_wide_roll_off_and_is_not_dragged_down_by_it() {
    let shape = estimate(false, |_, offset| roll_off(offset, 0.3, 9.0));
    assert!(shape.base_db.abs() < 0.5, "{}", shape.base_db);
    assert_eq!((shape.floor_db[0], shape.floor_db[99]), (None, None));
    assert!((shape.floor_db[10].unwrap() + 4.3).abs() < 1.0);
}

#[test]
fn a_signal_in_the_roll_off_does_not_hide_it() {
    let shape =
        estimate(false, |at, offset| roll_off(offset, 0.4, 5.0) + if at < 10 { 7.0 } else { 0.0 });
    assert!(shape.floor_db[2].unwrap() < -3.0);
}

#[test]
fn a_stop_band_has_no_floor_and_lends_none() {
    let signals = |at: usize| if at.is_multiple_of(7) { 25.0 } else { 0.0 };
    let iq = estimate(false, |at, offset| if offset.abs() < 0.25 { signals(at) } else { -40.0 });
    let audio = estimate(true, |at, _| if at < 30 { signals(at) } else { -22.0 - at as f64 / 7.0 });
    for (shape, passed) in [(iq, 25..75), (audio, 0..30)] {
        assert!(shape.base_db.abs() < 0.5);
        assert!(
            (0..100).all(|at| shape.floor_db[at].is_some() == passed.contains(&at)),
            "{shape:?}"
        );
    }
}

#[test]
fn one_wide_signal_is_not_taken_for_a_passband() {
    let shape = estimate(false, |_, offset| if offset.abs() < 0.25 { 20.0 } else { 0.0 });
    assert!(shape.floor_db.iter().all(|db| db.unwrap().abs() < 1.0));
    assert_eq!(shape.doubt, None);
}

#[test]
fn a_hump_that_could_be_either_yields_no_hole() {
    let dome = estimate(false, |_, offset| {
        (35.0 - 80.0 * offset * offset + roll_off(offset, 0.42, 25.0)).max(0.0)
    });
    let block = estimate(false, |_, offset| if offset.abs() < 0.25 { 40.0 } else { 0.0 });
    for shape in [dome, block] {
        assert!(shape.doubt.is_some() && shape.floor_db[1].is_none());
        assert!(shape.floor_db[50].unwrap() < 1.0);
    }
}

#[test]
fn a_full_band_over_a_level_floor_yields_no_hole() {
    for (weakest_db, spread_db) in [(7.0, 0.0), (30.0, 0.0), (10.0, 4.0)] {
        let signal_db = |at: usize| weakest_db + spread_db * (at % 6) as f64;
        let shape =
            estimate(false, |at, offset| if offset.abs() < 0.45 { signal_db(at) } else { 0.0 });
        assert!(shape.doubt.is_some() && shape.floor_db.iter().flatten().all(|&db| db < 1.0));
    }
}

#[test]
fn a_level_band_between_steep_edges_is_empty_with_a_warning() {
    let shape = estimate(false, |_, offset| roll_off(offset, 0.43, 40.0));
    assert!(shape.doubt.is_some() && shape.floor_db[1].is_none() && shape.base_db.abs() < 0.5);
}

#[test]
fn any_few_points_give_some_floor() {
    let mut rng = StdRng::seed_from_u64(2);
    for count in (1..40).flat_map(|count| [count; 50]) {
        let point = |at| Point {
            place: (f64::from(at) + 0.5) / f64::from(count),
            db: 15.0 * f64::from(rng.random_range(0..4)),
        };
        let points: Vec<Point> = (0..count).map(point).collect();
        let shape = shape(&points, rng.random(), 2.0);
        assert!(
            shape.base_db.is_finite() && shape.floor_db.iter().flatten().all(|db| db.is_finite())
        );
    }
}
