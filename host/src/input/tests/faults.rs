//! Recordings with nothing in them, or with holes in time.

use super::*;
use std::sync::atomic::Ordering;

#[test]
fn blank_stretches_are_cut_out_and_placed() {
    let mut values = noise(100_000, 0.01);
    let mut spoil = |samples: std::ops::Range<usize>, value| {
        values[2 * samples.start..2 * samples.end].fill(value)
    };
    spoil(1000..1063, 0.0);
    // Across the end of a block, with too little on either side to be blank by itself.
    spoil(16_350..16_420, 0.0);
    spoil(30_016..70_016, f32::NAN);
    spoil(80_000..80_001, f32::INFINITY);
    spoil(90_000..100_000, 1e-20);
    let mut recording = piped(&cf32(&values), &raw("cf32")).unwrap();
    assert_eq!(drain(&mut recording).len(), 100_000 - 50_070);
    let counts = recording.monitor.counts();
    assert_eq!(counts.gaps, [16_350..16_420, 30_016..70_016, 90_000..100_000]);
    assert_eq!((counts.samples, counts.blank, counts.non_finite), (100_000, 50_070, 40_001));
    assert!(counts.warnings(1e6).concat().contains("50.1 ms of the input is blank"));
}

#[test]
fn samples_riddled_with_nans_do_not_pass_for_quiet_ones() {
    let mut values = noise(6400, 0.01);
    values[6400..].iter_mut().step_by(4).for_each(|value| *value = f32::NAN);
    assert_eq!(drain(&mut piped(&cf32(&values), &raw("cf32")).unwrap()).len(), 3200);
}

#[test]
fn input_with_no_signal_is_refused_even_if_it_never_ends() {
    assert!(refusal(saved(&[("a.cs8", &[])], &raw(""))).contains("is empty"));
    assert!(refusal(piped(&[1], &raw("cs8"))).contains("no samples"));
    assert!(refusal(piped(&[128; 9000], &raw("cu8"))).contains("no signal"));
    assert!(refusal(piped(&cf32(&[f32::NAN; 9000]), &raw("cf32"))).contains("NaN"));
    assert!(
        refusal(Recording::from_reader(io::repeat(0), "zeros", &raw("cs8"))).contains("no signal")
    );
    assert!(refusal(Recording::open("absent.cs8", &raw("cs8"))).contains("cannot read absent.cs8"));
    assert!(refusal(Recording::open(".", &raw("cs8"))).contains("directory"));
}

#[test]
fn a_trailing_part_of_a_sample_is_reported() {
    let mut recording = piped(&cf32(&noise(100, 0.1))[..795], &raw("cf32")).unwrap();
    assert_eq!(drain(&mut recording).len(), 99);
    assert!(recording.monitor.counts().partial_sample);
}

#[test]
fn the_stop_flag_ends_a_stalled_pipe() {
    static STOP: AtomicBool = AtomicBool::new(false);
    let (stalled, _writer) = io::pipe().unwrap();
    let reader = io::Cursor::new(cf32(&noise(300_000, 0.1))).chain(stalled);
    let options = Options { stop: Some(&STOP), ..raw("cf32") };
    let mut recording = Recording::from_reader(reader, "the pipe", &options).unwrap();
    std::thread::spawn(|| {
        std::thread::sleep(Duration::from_millis(100));
        STOP.store(true, Ordering::Relaxed);
    });
    assert!(drain(&mut recording).len() >= 1 << 18);
}
