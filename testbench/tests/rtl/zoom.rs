//! The down-converter against its model: by itself, and in the sensor through several retunes.

use crate::bench::{Bench, circuit_test};
use holescan_rtl::Params;
use holescan_rtl::frontend::Frontend;
use holescan_rtl::registers::detector::*;
use holescan_rtl::registers::frontend::{CAPTURE, CAPTURED};
use holescan_rtl::registers::identity::GEOMETRY;
use holescan_rtl::registers::zoom::*;
use holescan_rtl::zoom::Zoom;
use holescan_testbench::frontend::{from_word, to_word};
use holescan_testbench::sim::{Engine, RtlSensor, Simulator};
use holescan_testbench::zoom::{DownConverter, Setting};
use holescan_testbench::{Bus, MemorySource, Model, Sample, Straps};
use rand::prelude::*;
use rust_hdl::prelude::*;

/// Twice the polls of `STATUS` in which the longest recording passes.
const MOST_POLLS: usize = 160_000;

/// Noise at full scale, then runs at the two ends of the scale, which make the filters overshoot.
fn harsh(bits: u32, count: usize, rng: &mut StdRng) -> Vec<Sample> {
    let top = i16::MAX >> (16 - bits);
    let mut part = |at: usize, run: usize| match at % 200 < 100 {
        true => rng.random_range(!top..=top),
        false => [top, !top][at / run % 2],
    };
    (0..count).map(|at| Sample { i: part(at, 7), q: part(at, 11) }).collect()
}

fn write(bench: &mut Bench<Zoom>, address: u32, word: u32) {
    bench.address.next = u64::from(address).into();
    (bench.write_data.next, bench.write.next) = (word.to_bits(), true);
    bench.tick();
    bench.write.next = false;
    bench.tick();
}

/// Each setting's restart comes while the last one's samples are still in the pipeline.
fn equals_the_model((bits, settings): (u32, &[Option<Setting>])) -> Bench<Zoom> {
    let (params, mut rng) = (Params::new(64, bits).unwrap(), StdRng::seed_from_u64(1));
    let mut bench = Bench::new(Zoom::new(&params), |b| &mut b.clock);
    for &zoom in settings {
        let setting = zoom.unwrap_or_default();
        write(&mut bench, ZOOM_FREQUENCY.address, setting.frequency);
        write(&mut bench, ZOOM_MODE.address, setting.mode());
        bench.write_data.next = command::ZOOM.put(zoom.is_some().into()).to_bits();
        for clock in 0..Frontend::RESTART_CLOCKS / 8 {
            (bench.restart.next, bench.in_valid.next, bench.fed.next) = (clock == 0, false, false);
            bench.tick();
            assert!(!bench.out_valid.val());
        }
        let samples = harsh(bits, setting.inputs_for(60) as usize, &mut rng);
        let mut expected = if zoom.is_some() { Vec::new() } else { samples.clone() };
        if zoom.is_some() {
            DownConverter::new(&params, setting).convert(&samples, &mut expected);
        }
        let latency = zoom.map_or(1, |_| bench.latency(setting.log2_decimation));
        let (mut rest, mut due_at, mut got) = (samples.iter(), Vec::new(), Vec::new());
        for clock in 0.. {
            // More samples follow, to be cut off.
            let gives = clock < 100 || rng.random_ratio(3, 4);
            if gives {
                let word = to_word(rest.next().copied().unwrap_or(Sample { i: 99, q: -9 }), bits);
                (bench.in_i.next, bench.in_q.next) =
                    ((word as u16).to_bits(), ((word >> 16) as u16).to_bits());
                due_at.extend(bench.due.val().then_some(clock + latency - 1));
            }
            (bench.in_valid.next, bench.fed.next) = (gives, gives);
            bench.tick();
            assert_eq!(bench.out_valid.val(), due_at.get(got.len()) == Some(&clock), "{zoom:?}");
            let word = bench.out_q.val().to_u32() << 16 | bench.out_i.val().to_u32();
            got.extend(bench.out_valid.val().then(|| from_word(word, bits)));
            if got.len() == expected.len() {
                break;
            }
        }
        assert_eq!(got, expected, "{zoom:?}");
    }
    bench
}

fn at(frequency: u32, log2_decimation: u32, gain: u32) -> Option<Setting> {
    Some(Setting { frequency, log2_decimation, gain })
}

circuit_test!(every_output_is_the_models_and_comes_when_it_is_due, {
    let twelve = [at(0x9e37_79b9, 0, 1), at(0x0123_4567, 2, 2), None];
    let sixteen = [at(0xf000_0001, 1, 0)];
    Vec::from([(12, &twelve[..]), (16, &sixteen[..])].map(equals_the_model))
});

/// What a sensor says on each tuning: after two frames, and at the end of its input if `ends`.
fn story(mut sensor: impl Bus, tunings: &[(Option<Setting>, bool)]) -> Vec<Vec<u32>> {
    (0..8).for_each(|word| sensor.write(MAP.at(word), 0x80ff).unwrap());
    (0..8).for_each(|row| sensor.write(SCALE.at(row), scale::WEIGHT.put(1)).unwrap());
    sensor.write(CHANNELS.address, 8).unwrap();
    sensor.write(BUDGET.address, u32::MAX).unwrap();
    let mut story = Vec::new();
    for &(zoom, ends) in tunings {
        let setting = zoom.unwrap_or_default();
        sensor.write(ZOOM_FREQUENCY.address, setting.frequency).unwrap();
        sensor.write(ZOOM_MODE.address, setting.mode()).unwrap();
        let restart = command::RESTART.mask() | command::ZOOM.put(zoom.is_some().into());
        for (frames, options) in [(2, restart), (if ends { 1 << 20 } else { 1 }, 0)] {
            let start = command::START.mask() | command::REVIVE.mask() | command::CYCLES.put(1);
            sensor.write(CYCLE_MODE.address, frames).unwrap();
            sensor.write(COMMAND.address, start | options).unwrap();
            // A setting that is written in mid-stream must wait for the next restart.
            sensor.write(ZOOM_FREQUENCY.address, !setting.frequency).unwrap();
            sensor.write(ZOOM_MODE.address, !setting.mode()).unwrap();
            let is_idle = |_| !status::BUSY.is_set(sensor.read(STATUS.address).unwrap());
            let ended = (0..MOST_POLLS).any(is_idle);
            let state = [FRAME, CAPTURED, ZOOM_STATUS].map(|it| sensor.read(it.address).unwrap());
            assert!(ended, "{zoom:?} hangs in a run of {frames} frames, at {state:?}");
            // A run ends as soon as its input does, with the last sample still in the filters.
            (0..32).for_each(|_| _ = sensor.read(STATUS.address).unwrap());
            let words = [GEOMETRY, STATUS, FRAME, ZOOM_FREQUENCY, ZOOM_MODE, ZOOM_STATUS];
            let mut addresses = Vec::from(words.map(|register| register.address));
            addresses
                .extend((0..8).flat_map(|row| [ENERGY_LOW, SQUARES, PEAK].map(|it| it.at(row))));
            addresses.extend((0..319).step_by(9).map(|sample| CAPTURE.at(sample)));
            addresses.extend(zoom.map(|_| CAPTURED.address));
            story.push(addresses.into_iter().map(|it| sensor.read(it).unwrap()).collect());
        }
    }
    story
}

fn sensor_equals_the_model(params: Params, samples: usize, tunings: &[(Option<Setting>, bool)]) {
    let samples = harsh(params.sample_bits(), samples, &mut StdRng::seed_from_u64(2));
    let (source, straps) = (|| Box::new(MemorySource::new(samples.clone())), Straps::default());
    let rtl = RtlSensor::new(params, source(), straps, Simulator::new(Engine::Verilator));
    let expected = story(Model::new(params, source(), straps), tunings);
    let overloads = expected.iter().filter(|words| zoom_status::OVERLOAD.is_set(words[5])).count();
    assert!((1..expected.len()).contains(&overloads));
    for (run, (got, expected)) in story(rtl.unwrap(), tunings).iter().zip(&expected).enumerate() {
        assert_eq!(got, expected, "{:?}", tunings[run / 2]);
    }
}

#[test]
#[ignore = "needs verilator"]
fn the_sensor_equals_the_model_at_every_decimation_and_to_the_end_of_a_recording() {
    let (params, mut rng) =
        (Params::new(64, 12).unwrap().with_zoom(true).with_moments(true), StdRng::seed_from_u64(3));
    let each = (0..=MOST_LOG2_DECIMATION).map(|n| (at(rng.random(), n, (n + 1) % 8), n == 10));
    let tunings = Vec::from_iter(each.chain([(None, false), (at(1 << 30, 3, 7), false)]));
    sensor_equals_the_model(params, 560_000, &tunings);

    // A recording that ends with the sample which releases a frame, and one just too short.
    let tunings = [(at(1 << 28, 7, 7), true), (at(1 << 28, 7, 0), true)];
    let length = tunings[0].0.unwrap().inputs_for(8 * 64 - 1) as usize;
    for length in [length, length - 2 * 64] {
        sensor_equals_the_model(params, length, &tunings);
    }
}
