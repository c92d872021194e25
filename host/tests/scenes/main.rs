//! A few random scenes. `scripts/bench.sh scenes` scans a thousand.

mod blind;

#[test]
fn blind_scans_of_random_scenes_are_right_and_find_most_holes() {
    let score = blind::score(0..40, |_, _, _| Ok(())).unwrap();
    assert!(score.meets_targets(), "{score}");
}
