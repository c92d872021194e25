//! Samples in another format than the one named, and honest ones that look odd.

use super::*;
use proptest::prelude::*;

const SAMPLES: usize = 12_000;

/// `values`, whose full scale is 1, stored as `format` and clipped to it.
fn stored(values: &[f32], format: &str) -> Vec<u8> {
    let store = |&value: &f32| {
        let value = f64::from(value);
        let mut bytes: Vec<u8> = match &format.trim_end_matches("_be")[1..] {
            "u8" => vec![(value * 128.0 + 127.5).round() as u8],
            "s8" => ((value * 128.0).round() as i8).to_le_bytes().into(),
            "u16" => ((value * 32_768.0 + 32_768.0).round() as u16).to_le_bytes().into(),
            "s16" => ((value * 32_768.0).round() as i16).to_le_bytes().into(),
            "s32" => ((value * 2_147_483_000.0) as i32).to_le_bytes().into(),
            "f32" => (value as f32).to_le_bytes().into(),
            _ => (value * 0.999).to_le_bytes().into(),
        };
        if format.ends_with("_be") {
            bytes.reverse();
        }
        bytes
    };
    values.iter().flat_map(store).collect()
}

/// A tone of `amplitude` that turns by `radians` a sample, in noise.
fn tone(amplitude: f32, radians: f32, noise_rms: f32) -> Vec<f32> {
    let value = |(index, noise): (usize, f32)| {
        let (sin, cos) = (radians * (index / 2) as f32).sin_cos();
        noise + amplitude * [cos, sin][index % 2]
    };
    noise(SAMPLES, noise_rms).into_iter().enumerate().map(value).collect()
}

fn likelier(bytes: &[u8], named: &str) -> Option<String> {
    likelier_format(named.parse().unwrap(), bytes).map(|format| format.to_string())
}

const FORMATS: [&str; 9] =
    ["cu8", "cs8", "cs16", "cs16_be", "cu16", "cs32", "cf32", "cf32_be", "cf64"];

#[test]
fn every_wrong_name_gives_the_right_one() {
    for values in [noise(SAMPLES, 0.02), noise(SAMPLES, 0.2), tone(0.3, 0.37, 0.02)] {
        for truth in FORMATS {
            let bytes = stored(&values, truth);
            for named in FORMATS {
                let expected = (named != truth).then(|| truth.to_owned());
                assert_eq!(likelier(&bytes, named), expected, "{truth} as {named}");
            }
        }
    }
}

#[test]
fn eight_bits_in_a_wider_format_are_known_even_under_one_code() {
    for rms in [0.001, 0.003, 0.05] {
        let codes = noise(SAMPLES, rms).into_iter().map(|value| (value * 128.0).floor() / 128.0);
        let values = Vec::from_iter(codes);
        for (truth, named) in [
            ("cs8", "cu8"),
            ("cs16", "cu8"),
            ("cs16", "cu16"),
            ("cf32", "cu8"),
            ("cf32", "cf32_be"),
        ] {
            let bytes = stored(&values, truth);
            assert_eq!(likelier(&bytes, truth), None, "{truth} at {rms}");
            assert!(likelier(&bytes, named).is_some(), "{truth} as {named} at {rms}");
        }
        if rms > 0.01 {
            assert_eq!(likelier(&stored(&values, "cs16"), "cs8").as_deref(), Some("cs16"));
        }
    }
}

#[test]
fn the_refusal_names_the_format_whoever_got_it_wrong() {
    let bytes = stored(&noise(SAMPLES, 0.05), "cs8");
    let meta = br#"{"global": {"core:datatype": "cf32_le"}}"#;
    for result in [
        piped(&bytes, &raw("")),
        piped(&bytes, &raw("cs16")),
        piped(&bytes, &raw("cf64")),
        saved(&[("a.cu8", &bytes)], &raw("")),
        saved(&[("a.sigmf-data", &bytes), ("a.sigmf-meta", meta)], &raw("")),
    ] {
        assert!(refusal(result).contains("give --format cs8,"));
    }
    let wide = stored(&noise(SAMPLES, 0.1), "cs16");
    assert!(refusal(piped(&wide, &raw("sc16q11"))).contains("give --format cs16,"));
    let audio = stored(&noise(SAMPLES, 0.01), "rs16_be");
    assert!(refusal(piped(&audio, &raw("rs16"))).contains("give --format rs16_be,"));
}

#[test]
fn clipping_is_counted_at_the_converters_own_limit() {
    let clipped = |values: &[f32], format: &str| {
        let mut recording = piped(&stored(values, &format[..4]), &raw(format)).unwrap();
        drain(&mut recording);
        recording.monitor.counts().clipped
    };
    let codes = |values: Vec<f32>| values.into_iter().map(|it| it.round().clamp(-2048.0, 2047.0));
    let hot: Vec<_> = codes(noise(SAMPLES, 900.0)).collect();
    let truth = hot.as_chunks::<2>().0.iter().filter(|it| it.iter().any(|v| v.abs() >= 2047.0));
    let truth = truth.count() as u64;
    for (format, scale) in [
        ("cs16", 1.0 / 32_768.0),
        ("cs16", 1.0 / 2048.0),
        ("cs16q11", 1.0 / 32_768.0),
        ("cf32", 1.0),
        ("cf32", 1.0 / 2048.0),
        ("cf32", 1.3e-5),
    ] {
        let scaled = |codes: &[f32]| Vec::from_iter(codes.iter().map(|code| code * scale));
        let found = clipped(&scaled(&hot), format);
        assert!(found.abs_diff(truth) < truth / 50, "{format} x {scale}: {found} of {truth}");
        for clean in [noise(SAMPLES, 300.0), noise(SAMPLES, 0.7), tone(1024.0, 0.37, 0.0)] {
            assert_eq!(clipped(&scaled(&Vec::from_iter(codes(clean))), format), 0, "{format}");
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn honest_samples_are_never_refused(
        format in prop::sample::select([&FORMATS[..], &["ru8", "rs16", "rf32"]].concat()),
        noise_db in -70.0..20.0_f32,
        amplitude in prop::sample::select(&[0.0, 0.0, 0.01, 0.5, 0.9, 0.99, 1.2, 5.0_f32][..]),
        radians in prop_oneof![Just(0.0), Just(std::f32::consts::TAU / 5.0), 0.0..3.0_f32],
        offset in prop_oneof![Just(0.0), -0.2..0.2_f32],
        damage in 0..8,
    ) {
        let values = tone(amplitude, radians, 10_f32.powf(noise_db / 20.0));
        let values: Vec<_> = values.iter().enumerate().map(|(index, &value)| offset + match damage {
            0 => 0.9 * value.tanh(),
            1 => value.clamp(-0.8, 0.8),
            2 => (value.clamp(-1.0, 1.0) * 127.0).round() / 127.5,
            3 if index % 5000 < 4000 => value / 300.0,
            4 if index % 2 == 1 => 0.0,
            5 => values[index & !1],
            _ => value,
        }).collect();
        prop_assert_eq!(likelier(&stored(&values, format), format), None);
    }

    #[test]
    fn any_bytes_can_be_judged(
        format in prop::sample::select(&FORMATS[..]),
        bytes in prop::collection::vec(prop::sample::select(&[0, 1, 0x7f, 0x80, 0xf0, 0xff][..]), 4000),
    ) {
        prop_assert_ne!(likelier(&bytes, format), Some(format.to_owned()));
    }
}
