//! The simulated sensor on each engine, against the model.

use holescan_rtl::Params;
use holescan_rtl::registers::detector::*;
use holescan_rtl::registers::identity::{INPUT, SAMPLE_RATE_HZ};
use holescan_testbench::sim::{Engine, RtlSensor, Simulator, Waveform};
use holescan_testbench::{Bus, MemorySource, Model, Sample, Source, Straps};
use rand::prelude::*;

const STRAPS: Straps = Straps { sample_rate_hz: 48_000, real: true };

fn params() -> Params {
    Params::new(64, 12).unwrap()
}

fn recording(length: usize) -> Box<dyn Source> {
    let mut rng = StdRng::seed_from_u64(1);
    let sample = |_| Sample { i: rng.random_range(-2048..2048), q: 0 };
    Box::new(MemorySource::new((0..length).map(sample).collect()))
}

/// What a sensor says after two frames, at the end of its input, and after a restart.
fn story(mut sensor: impl Bus) -> Vec<u32> {
    for (register, word) in [
        (MAP, map::USED.mask() | map::LAST.put(0x80)),
        (CHANNELS, 1),
        (SCALE, scale::WEIGHT.put(1)),
        (BUDGET, 1000),
    ] {
        sensor.write(register.address, word).unwrap();
    }
    let mut words = Vec::new();
    for (frames, restart) in [(2, 0), (100, 0), (1, 1)] {
        let start = command::START.mask() | command::REVIVE.mask() | command::CYCLES.put(1);
        sensor.write(CYCLE_MODE.address, frames).unwrap();
        sensor.write(COMMAND.address, start | command::RESTART.put(restart)).unwrap();
        assert!((0..2000).any(|_| !status::BUSY.is_set(sensor.read(STATUS.address).unwrap())));
        let results = [STATUS, FRAME, ENERGY_LOW, SAMPLE_RATE_HZ, INPUT];
        words.extend(results.map(|register| sensor.read(register.address).unwrap()));
    }
    words
}

fn equals_the_model(engine: Engine, params: Params) {
    // The last frame is whole, or one sample short.
    for length in [7 * 64, 7 * 64 - 1] {
        let rtl = RtlSensor::new(params, recording(length), STRAPS, Simulator::new(engine));
        assert_eq!(story(rtl.unwrap()), story(Model::new(params, recording(length), STRAPS)));
    }
}

fn records_a_waveform(engine: Engine) {
    let (waveform, mut simulator) = (Waveform::default(), Simulator::new(engine));
    simulator.waveform = Some(waveform.clone());
    let mut sensor = RtlSensor::new(params(), recording(0), STRAPS, simulator).unwrap();
    sensor.write(BUDGET.address, 0xdead_beef).unwrap();
    assert!(!waveform.is_full());
    let text = String::from_utf8(waveform.into_bytes()).unwrap();
    let (declarations, changes) = text.split_once("$enddefinitions").unwrap();
    assert!(declarations.contains("$scope module channelizer"));
    assert!(
        changes.contains("\n#65000\n") && changes.contains(&format!("b{:b} ", 0xdead_beef_u32))
    );
}

#[test]
fn rust_hdl_equals_the_model() {
    equals_the_model(Engine::RustHdl, params().with_clocks_per_sample(2).unwrap());
}

#[test]
fn rust_hdl_records_a_waveform() {
    records_a_waveform(Engine::RustHdl);
}

#[test]
#[ignore = "needs verilator"]
fn verilator_equals_the_model() {
    equals_the_model(Engine::Verilator, params());
}

#[test]
#[ignore = "needs verilator"]
fn verilator_records_a_waveform() {
    records_a_waveform(Engine::Verilator);
}
