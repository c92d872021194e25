//! The self-test on the model, whole and broken.

use super::*;
use crate::link::{Direct, Link, Op};
use holescan_rtl::Params;
use holescan_rtl::registers::frontend::{CAPTURE, INJECT, SOURCE, Wiring, source};
use holescan_testbench::board::Miswired;
use holescan_testbench::signal::{Signal, Synthesizer};
use holescan_testbench::{MemorySource, Model, Source, Straps};

fn params() -> Params {
    Params::new(128, 12).unwrap()
}

fn signal() -> Synthesizer {
    Synthesizer::new(&params(), 0.0, 1e6, [Signal::new(1e5..3e5, 20.0)], 1)
}

fn miswired(source: impl Source + 'static, faults: &[&str]) -> Model {
    let faults: Vec<_> = faults.iter().map(|text| text.parse().unwrap()).collect();
    Model::new(params(), Box::new(Miswired::new(source, &faults, 12).unwrap()), Straps::default())
}

fn model(faults: &[&str]) -> Model {
    miswired(signal(), faults)
}

fn test(link: impl Link + 'static, wiring: Wiring) -> Result<Report> {
    let mut sensor = Sensor::open(Box::new(link))?.with_wiring(wiring)?;
    run(&mut sensor, Options { pattern_frames: 20, converter_bits: None })
}

fn advice(faults: &[&str]) -> String {
    test(Direct(model(faults)), Wiring::default()).unwrap().advice.join(" ")
}

#[test]
fn a_sound_sensor_passes_in_every_frame_asked_for() {
    let report = test(Direct(model(&[])), Wiring::default()).unwrap();
    assert_eq!(
        (report.pattern_frames, report.injected_frames, report.captured_frames),
        (20, 2, 29)
    );
    assert_eq!((report.examined_samples, &report.findings[..]), (4096, &[][..]));
}

#[test]
fn the_flags_that_are_advised_cure_the_fault() {
    let faults = ["reversed", "offset-binary"];
    assert!(advice(&faults).starts_with("Give --adc-reversed --adc-coding offset-binary to"));
    let mut wiring = Wiring::default();
    (wiring.reversed, wiring.offset_binary) = (true, true);
    assert_eq!(test(Direct(model(&faults)), wiring).unwrap().findings, []);
    let needless = test(Direct(model(&[])), wiring).unwrap().advice.join(" ");
    assert!(needless.contains("twos-complement") && needless.contains("Leave out --adc-reversed"));
}

#[test]
fn stuck_lines_get_the_advice_that_fits_their_place() {
    assert!(advice(&["stuck-high:q5"]).contains("break or a short"));
    assert!(advice(&["stuck-low:i0", "stuck-low:i1"]).contains("--adc-bits"));
    assert!(advice(&["stuck-low:i10", "stuck-low:i11"]).contains("mid-scale"));
    assert!(advice(&["stuck-low:i3", "reversed"]).contains("Give --adc-reversed"));
}

#[test]
fn a_recording_of_eight_bits_is_judged_on_those() {
    let found = |faults: &[&str]| {
        let mut samples = vec![Sample::default(); 8192];
        assert_eq!(signal().read(&mut samples).unwrap(), samples.len());
        samples.iter_mut().for_each(|s| (s.i, s.q) = (s.i & !15 | 8, s.q & !15 | 8));
        let report = test(Direct(miswired(MemorySource::new(samples), faults)), Wiring::default());
        report.unwrap().findings.iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    assert_eq!(found(&[]), [""; 0]);
    assert_eq!(found(&["stuck-high:q6"]), ["Q line 6 is stuck high"]);
    assert_eq!(found(&["reversed"])[1], "the Q lines are reversed: line 0 is the most significant");
}

/// A model whose link spoils one kind of access.
struct Spoilt(Direct<Model>, Spoil);

type Spoil = fn(&mut Op);

impl Link for Spoilt {
    fn transact(&mut self, ops: &[Op]) -> Result<Vec<u32>> {
        let mut ops = ops.to_vec();
        ops.iter_mut().for_each(self.1);
        self.0.transact(&ops)
    }
}

#[test]
fn each_trial_notices_a_difference_of_its_own() {
    let cases: [(&str, Spoil); 3] = [
        ("on its pattern", |op| match op {
            Op::Write { address, words } if *address == SOURCE.address => {
                words[0] &= !source::PATTERN.mask()
            }
            _ => {}
        }),
        ("on injected samples", |op| match op {
            Op::Write { address, words } if *address == INJECT.address => words[7] ^= 1 << 11,
            _ => {}
        }),
        ("on its converter's samples", |op| match op {
            Op::Read { address, .. } if *address == CAPTURE.address => *address += 1,
            _ => {}
        }),
    ];
    for (trial, spoil) in cases {
        let error = test(Spoilt(Direct(model(&[])), spoil), Wiring::default()).unwrap_err();
        assert!(matches!(&error, Error::Mismatch(cause) if cause.starts_with(trial)), "{error}");
    }
}
