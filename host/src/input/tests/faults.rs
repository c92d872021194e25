//! Recordings with nothing in them, or with holes in time.

use super::*;
use std::sync::atomic::{AtomicBool, Ordering};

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
    let true_samples =
        [0, 16_349, 16_350, 29_945, 29_946].map(|n| recording.monitor.true_sample(n));
    assert_eq!(true_samples, [0, 16_349, 16_420, 30_015, 70_016]);
}

#[test]
fn a_blank_start_counts_towards_true_time() {
    let values = [vec![0.0; 100_000], noise(1000, 0.01)].concat();
    let mut recording = piped(&cf32(&values), &raw("cf32")).unwrap();
    assert_eq!(drain(&mut recording).len(), 1000);
    assert_eq!(recording.monitor.true_sample(0), 50_000);
}

/// Whole codes of noise, whose RMS at each sample is `rms`.
fn codes(samples: usize, rms: impl Fn(usize) -> f32) -> Vec<f32> {
    let values = noise(samples, 1.0).into_iter().enumerate();
    values.map(|(index, value)| (value * rms(index / 2)).round()).collect()
}

#[test]
fn silence_under_one_code_is_kept_in_every_format() {
    for quiet_rms in [0.0, 0.15, 0.2, 0.27] {
        let codes = codes(200_000, |n| if n % 24_000 < 10_000 { 9.0 } else { quiet_rms });
        for (format, bytes) in [
            ("cu8", codes.iter().map(|code| (code + 127.0) as u8).collect()),
            ("cs16", codes.iter().flat_map(|&code| (16 * code as i16).to_le_bytes()).collect()),
            ("cf32", cf32(&Vec::from_iter(codes.iter().map(|code| code / 127.0)))),
        ] {
            let mut recording = piped(&bytes, &raw(format)).unwrap();
            assert_eq!(drain(&mut recording).len(), 200_000, "{format} at {quiet_rms}");
        }
    }
}

#[test]
fn silence_that_starts_late_is_learnt_and_a_stuck_value_still_cut() {
    let mut codes = codes(500_000, |n| if n < 300_000 { 9.0 } else { 0.2 });
    codes[800_000..802_000].fill(40.0);
    let bytes: Vec<_> = codes.iter().map(|&code| code as i8 as u8).collect();
    let mut recording = saved(&[("a", &bytes)], &raw("cs8")).unwrap();
    for _ in 0..2 {
        assert_eq!(drain(&mut recording).len(), 499_000);
        recording.source.restart().unwrap();
    }
}

#[test]
fn dropouts_in_weak_but_healthy_noise_are_cut() {
    for rms in [0.6, 1.0, 4.0] {
        let codes = codes(400_000, |n| if n % 1001 < 900 { rms } else { 0.0 });
        let bytes: Vec<_> = codes.iter().map(|&code| code as i8 as u8).collect();
        let kept = drain(&mut piped(&bytes, &raw("cs8")).unwrap()).len();
        assert!((359_000..=359_701).contains(&kept), "{rms}: {kept}");
    }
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
