//! The driver on the model.

use super::*;
use crate::Error;
use crate::channels::Channel;
use crate::link::{Direct, Link, Op};
use crate::procedure::{Band, Outcome, Procedure, Settings, search};
use holescan_rtl::Params;
use holescan_rtl::registers::detector::ENERGY_LOW;
use holescan_testbench::channelizer::Channelizer;
use holescan_testbench::signal::{Signal, Synthesizer, tone};
use holescan_testbench::{MemorySource, Model, Straps};

const RATE_HZ: f64 = 256e3;
const HOLES: [usize; 3] = [2, 11, 20];

fn params() -> Params {
    Params::new(256, 12).unwrap()
}

/// 24 channels of 8.5 bins, so that their edges fall all over the bins.
fn channels() -> Vec<Channel> {
    (-12..12).map(|at| Channel::new(f64::from(at) * 8.5e3..f64::from(at + 1) * 8.5e3)).collect()
}

fn signal(snr_db: f64) -> Synthesizer {
    let busy = channels().into_iter().enumerate().filter(|(at, _)| !HOLES.contains(at));
    let signals = busy.map(|(_, channel)| Signal::new(channel.low_hz..channel.high_hz, snr_db));
    Synthesizer::new(&params(), 0.0, RATE_HZ, signals, 1)
}

fn floor(snr_db: f64) -> f64 {
    signal(snr_db).noise_power_lsb2() * Channelizer::new(&params()).noise_gain()
}

fn band(sensor: Sensor, floor: f64) -> DeviceBand {
    let layout = Layout::new(sensor.info(), 0.0, &channels()).unwrap();
    let mut band = DeviceBand::new(sensor, vec![layout], None, 4.0);
    band.set_floors(0, &[Some(floor); 24]);
    band
}

fn model(snr_db: f64) -> Sensor {
    Sensor::model(params(), Box::new(signal(snr_db)), RATE_HZ, false).unwrap()
}

/// Each channel's mean power in a bin.
fn levels(band: &mut DeviceBand, frames: u32) -> Vec<f64> {
    band.measure(0, frames).unwrap();
    let (block, layout) = (band.collect(0).unwrap(), &band.view(0).layout);
    let readings = |row: usize| (layout.cells[row].bins.len() as u64 * block.frames) as f64;
    layout.channel_cells.iter().map(|&row| block.energies[row].unwrap() / readings(row)).collect()
}

#[test]
fn every_procedure_finds_the_same_holes_queued_stepped_or_checked() {
    for &procedure in Procedure::ALL {
        let find = |sensor, stepped| {
            let mut settings = Settings::new(procedure, Some(3), 4.0);
            settings.budget = procedure.is_budgeted().then_some(5.0);
            (settings.absolute, settings.stepped) = (true, stepped);
            let outcome = search(&mut band(sensor, floor(6.0)), &settings).unwrap();
            Outcome { survivors: Vec::new(), ..outcome }
        };
        let queued = find(model(6.0), false);
        assert_eq!(queued.holes, HOLES, "{procedure}");
        assert_eq!(find(model(6.0), true), queued, "{procedure}");
        let checked = model(6.0).with_reference(Box::new(signal(6.0))).unwrap();
        assert_eq!(find(checked, false), queued, "{procedure}");
    }
}

#[test]
fn a_hole_between_neighbours_40_db_up_reads_within_1_db_of_the_floor() {
    let levels = levels(&mut band(model(40.0), 1.0), 300);
    for hole in HOLES {
        let over_db = |at: usize| 10.0 * (levels[at] / floor(40.0)).log10();
        assert!(over_db(hole).abs() < 1.0, "{} dB", over_db(hole));
        assert!(over_db(hole - 1).min(over_db(hole + 1)) > 39.0);
    }
}

#[test]
fn a_tone_lands_in_the_channel_that_is_labelled_with_its_frequency() {
    for (at, channel) in channels().iter().enumerate() {
        for share in [0.2, 0.5, 0.8] {
            let hz = channel.low_hz + share * channel.width_hz();
            let source = MemorySource::new(tone(12, hz / RATE_HZ, -10.0).take(2048).collect());
            let sensor = Sensor::model(params(), Box::new(source), RATE_HZ, false).unwrap();
            let levels = levels(&mut band(sensor, 1.0), 2);
            let loud = |&other: &usize| levels[other] > levels[at] * 1e-5;
            assert_eq!(Vec::from_iter((0..24).filter(loud)), [at], "{hz} Hz");
        }
    }
}

#[test]
fn cells_cover_every_bin_once_and_keep_a_bin_clear_of_each_edge() {
    let layout = Layout::new(model(6.0).info(), 0.0, &channels()[3..20]).unwrap();
    assert!(layout.cells.iter().flat_map(|cell| cell.bins.clone()).eq(0..256));
    for Cell { bins, channel, .. } in layout.tested_cells() {
        let hz = |bin: usize| (bin as f64 - 128.0) * 1e3;
        assert!((1e3..2e3).contains(&(hz(bins.start) - channel.low_hz)));
        assert!((1e3..2e3).contains(&(channel.high_hz - hz(bins.end - 1))));
    }
}

#[test]
fn impossible_layouts_name_the_cure() {
    let narrow = |at: i32| Channel::new(f64::from(at) * 3e3..f64::from(at + 1) * 3e3);
    for (channels, cure) in [
        (vec![Channel::new(120e3..130e3)], "check --range"),
        (vec![Channel::new(10.2e3..11.9e3)], "at least 4000 Hz"),
        ((-40..40).map(narrow).collect(), "holds 64 channels"),
    ] {
        let error = Layout::new(model(6.0).info(), 0.0, &channels).unwrap_err().to_string();
        assert!(error.contains(cure), "{error}");
    }
}

/// A link that flips a bit of one register, from its `healthy_reads`-th read on.
struct Altered<L> {
    link: L,
    address: u32,
    healthy_reads: usize,
}

impl<L: Link> Link for Altered<L> {
    fn transact(&mut self, ops: &[Op]) -> crate::Result<Vec<u32>> {
        let mut words = self.link.transact(ops)?;
        let addresses = ops.iter().flat_map(|op| match *op {
            Op::Read { address, count } => address..address + count as u32,
            _ => 0..0,
        });
        for (word, _) in words.iter_mut().zip(addresses).filter(|(_, at)| *at == self.address) {
            *word ^= u32::from(self.healthy_reads == 0);
            self.healthy_reads = self.healthy_reads.saturating_sub(1);
        }
        Ok(words)
    }
}

#[test]
fn a_check_names_the_first_cycle_and_channel_that_differ() {
    let row = band(model(6.0), 1.0).view(0).layout.channel_cells[7];
    let link = Direct(Model::new(params(), Box::new(signal(6.0)), Straps::default()));
    let altered = Altered { link, address: ENERGY_LOW.at(row), healthy_reads: 2 };
    let sensor = Sensor::open(Box::new(altered)).unwrap().with_rate(RATE_HZ);
    let mut band = band(sensor.with_reference(Box::new(signal(6.0))).unwrap(), 1.0);
    let error = (0..5).find_map(|_| band.measure(0, 1).err()).unwrap();
    assert!(matches!(error, Error::Mismatch(_)));
    assert!(error.to_string().contains("cycle 3, channel 7 (-42.5 to -34"), "{error}");
}

#[test]
fn measuring_leaves_the_verdicts_alone() {
    let mut band = band(model(6.0), floor(6.0));
    let settings = Settings::new(Procedure::Sequential, None, 4.0);
    search(&mut band, &settings).unwrap();
    let states = band.states(0).unwrap().to_vec();
    band.measure(0, 3).unwrap();
    assert_eq!(search(&mut band, &settings).unwrap().holes, HOLES);
    assert_eq!(band.states(0).unwrap(), states);
}
