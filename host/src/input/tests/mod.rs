//! Whole recordings, from bytes to samples.

mod containers;
mod faults;
mod misread;

use super::*;
use holescan_testbench::Sample;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::time::Duration;

/// Interleaved Gaussian I and Q.
fn noise(samples: usize, rms: f32) -> Vec<f32> {
    let rng = Xoshiro256PlusPlus::seed_from_u64(1);
    rng.sample_iter(StandardNormal).take(2 * samples).map(|value: f32| value * rms).collect()
}

fn cf32(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn raw(format: &str) -> Options {
    Options { format: format.parse().ok(), sample_rate_hz: Some(1e6), ..Options::default() }
}

fn piped(bytes: &[u8], options: &Options) -> Result<Recording> {
    Recording::from_reader(io::Cursor::new(bytes.to_vec()), "the pipe", options)
}

/// Saves `files` and opens the first.
fn saved(files: &[(&str, &[u8])], options: &Options) -> Result<Recording> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    Recording::open(folder.path().join(files[0].0), options)
}

fn drain(recording: &mut Recording) -> Vec<Sample> {
    let (mut all, mut block) = (Vec::new(), [Sample::default(); 1000]);
    while let count @ 1.. = recording.source.read(&mut block).unwrap() {
        all.extend(&block[..count]);
    }
    all
}

fn refusal(result: Result<Recording>) -> String {
    result.err().expect("it is refused").to_string()
}

fn rms(samples: &[Sample]) -> f64 {
    (samples.iter().map(|sample| f64::from(sample.i).powi(2)).sum::<f64>() / samples.len() as f64)
        .sqrt()
}

#[test]
fn every_format_gives_the_same_samples() {
    let codes: Vec<i8> = noise(3000, 20.0).iter().map(|value| value.round() as i8).collect();
    let sample = |&[i, q]: &[i8; 2]| Sample { i: i16::from(i) << 8, q: i16::from(q) << 8 };
    let expected: Vec<_> = codes.as_chunks().0.iter().map(sample).collect();
    type Store = fn(i8) -> Vec<u8>;
    let formats: [(_, Store); 9] = [
        ("u8", |code| vec![code as u8 ^ 0x80]),
        ("s8", |code| vec![code as u8]),
        ("u16", |code| vec![0, code as u8 ^ 0x80]),
        ("s16", |code| vec![0, code as u8]),
        ("s24", |code| vec![0, 0, code as u8]),
        ("u32", |code| vec![0, 0, 0, code as u8 ^ 0x80]),
        ("s32", |code| vec![0, 0, 0, code as u8]),
        ("f32", |code| (f32::from(code) / 128.0).to_le_bytes().into()),
        ("f64", |code| (f64::from(code) / 128.0).to_le_bytes().into()),
    ];
    for (name, store) in formats {
        let read = |format: String, bytes: Vec<u8>| {
            let options = Options { sample_bits: Some(16), gain_db: Some(0.0), ..raw(&format) };
            drain(&mut piped(&bytes, &options).unwrap())
        };
        let reversed = |&code| store(code).into_iter().rev();
        assert!(
            read(format!("c{name}"), codes.iter().flat_map(|&code| store(code)).collect())
                == expected,
            "{name}"
        );
        assert!(
            read(format!("c{name}_be"), codes.iter().flat_map(reversed).collect()) == expected,
            "{name}"
        );
        let real = read(
            format!("r{name}"),
            codes.iter().step_by(2).flat_map(|&code| store(code)).collect(),
        );
        assert!(
            real.into_iter().eq(expected.iter().map(|&sample| Sample { q: 0, ..sample })),
            "{name}"
        );
    }
}

#[test]
fn an_rtl_sdr_pipe_is_centred_and_its_clipping_counted() {
    let mut bytes: Vec<u8> =
        noise(5000, 3.0).iter().map(|value| (value + 127.4).round() as u8).collect();
    bytes[..4].copy_from_slice(&[0, 127, 128, 255]);
    let mut recording = piped(&bytes, &Options { swap_iq: true, ..raw("") }).unwrap();
    assert_eq!((recording.metadata.sample_bits, recording.metadata.gain), (12, 1.0));
    assert!(recording.metadata.assumptions[0].contains("cu8"));
    recording.source.restart().unwrap();
    assert_eq!(drain(&mut recording)[..2], [Sample { i: -8, q: -2040 }, Sample { i: 2040, q: 8 }]);
    assert_eq!(recording.monitor.counts().clipped, 2);
}

#[test]
fn a_pipe_that_is_plainly_not_cu8_is_a_question() {
    let values = noise(2000, 20.0);
    let cs8: Vec<u8> = values.iter().map(|&value| value as i8 as u8).collect();
    let cs16: Vec<u8> =
        values.iter().flat_map(|&value| ((value * 50.0) as i16).to_le_bytes()).collect();
    for (bytes, kind) in
        [(cs8, "cs8"), (cs16, "cs16"), (cf32(&values), "cf32"), (b"1.0, 2.5\n".repeat(99), "text")]
    {
        let message = refusal(piped(&bytes, &raw("")));
        assert!(message.contains(kind) && message.contains("--format"), "{message}");
    }
    assert!(refusal(saved(&[("a.bin", &[1, 2, 3, 4])], &raw(""))).contains("--format"));
    assert!(refusal(saved(&[("a.cu8", &[1, 2, 3, 4])], &Options::default())).contains("--rate"));
}

#[test]
fn floats_of_any_size_reach_the_same_level_with_room_to_spare() {
    for level in [1e-9, 1e-3, 0.5, 3000.0] {
        let mut values = noise(300_000, level);
        values[7] = 1e30;
        values[599_000] = 500.0 * level;
        let mut recording = piped(&cf32(&values), &raw("cf32")).unwrap();
        let codes = rms(&drain(&mut recording)[10..290_000]);
        assert!((12.0..50.0).contains(&codes), "{level}: {codes}");
        let reported = codes / 32_768.0 / recording.metadata.gain;
        approx::assert_relative_eq!(reported, f64::from(level), max_relative = 0.01);
        assert_eq!(recording.monitor.counts().overdriven, 1, "only the glitch clips");
    }
}

#[test]
fn a_loud_start_leaves_room_for_a_quiet_sequel() {
    let values = [noise(300_000, 0.1), noise(10_000, 0.001)].concat();
    let samples = drain(&mut piped(&cf32(&values), &raw("cf32")).unwrap());
    assert!(rms(&samples[300_000..]) > 2.0);
}

#[test]
fn noise_far_below_a_carrier_stays_above_the_rounding() {
    for amplitude in [1e-4, 0.02, 0.1, 100.0] {
        let mut values = noise(40_000, amplitude / 2000.0);
        for (n, [i, q]) in values.as_chunks_mut().0.iter_mut().enumerate() {
            let (sin, cos) = (0.3 * n as f64).sin_cos();
            (*i, *q) = (*i + amplitude * cos as f32, *q + amplitude * sin as f32);
        }
        let full_scale =
            32_768.0 * piped(&cf32(&values), &raw("cf32")).unwrap().metadata.gain as f32;
        assert!((4000.0..8200.0).contains(&(amplitude * full_scale)), "{amplitude}: {full_scale}");
    }
}

#[test]
fn weak_integers_are_turned_up_and_strong_ones_left_alone() {
    let gain = |rms| {
        let bytes: Vec<u8> = noise(40_000, rms)
            .iter()
            .flat_map(|&value| (value.round() as i16).to_le_bytes())
            .collect();
        piped(&bytes, &raw("cs16")).unwrap().metadata.gain
    };
    assert_eq!((gain(1.5), gain(3000.0)), (16.0, 1.0));
}

#[test]
fn a_window_is_the_same_from_a_file_a_pipe_and_a_rewind() {
    let mut values = noise(400_000, 0.01);
    values[..100_000].fill(0.0);
    let bytes = cf32(&values);
    let (start, duration) = (Duration::from_millis(10), Some(Duration::from_millis(350)));
    let options = Options { start, duration, center_hz: Some(5e6), ..Options::default() };
    let mut file = saved(&[("a_98M_1000k.cf32", &bytes)], &options).unwrap();
    assert_eq!((file.metadata.center_hz, file.metadata.samples), (Some(5e6), Some(350_000)));
    assert_eq!(file.metadata.assumptions[0], "format cf32, rate 1 MHz from the file name");
    let samples = drain(&mut file);
    assert_eq!(samples.len(), 310_000);
    assert_eq!(
        samples[0].i,
        (f64::from(values[100_000]) * 32_768.0 * file.metadata.gain).round() as i16
    );
    let counts = file.monitor.counts();
    file.source.restart().unwrap();
    assert!(drain(&mut file) == samples);
    assert_eq!(file.monitor.counts(), counts);
    assert!(
        drain(&mut piped(&bytes, &Options { start, duration, ..raw("cf32") }).unwrap()) == samples
    );
    let late = Options { start: Duration::MAX, ..raw("cf32") };
    assert!(refusal(saved(&[("a", &bytes)], &late)).contains("ends before --start"));
}
