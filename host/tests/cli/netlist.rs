//! A bitstream for each family, and a whole scan on its netlist from the converter's pins to the UART's.
//!
//! These take minutes each, so `scripts/test-long.sh` runs them and `scripts/test.sh` does not.

use crate::desk::Desk;
use holescan::channels::Channel;
use holescan::device::{DeviceBand, Layout, Sensor};
use holescan::link::{Link, Op, Serial};
use holescan::procedure::{Band, ChannelState, Outcome, Procedure, Settings, search};
use holescan_rtl::board::{BuildError, Chip, Flow, Overrides, Target};
use holescan_rtl::registers::Register;
use holescan_rtl::registers::detector::{
    CHANNELS as CHANNELS_IN_MAP, COMMAND, CYCLE_MODE, ENERGY_HIGH, ENERGY_LOW, MAP, PEAK, SCALE,
    SQUARES, STATUS, command, map, scale, status,
};
use holescan_rtl::registers::frontend::{CAPTURE, CAPTURED, SOURCE, source};
use holescan_rtl::registers::zoom::ZOOM_FREQUENCY;
use holescan_testbench::board::{Converter, NetlistBoard, Part};
use holescan_testbench::channelizer::Channelizer;
use holescan_testbench::frontend::{condition, from_word};
use holescan_testbench::signal::{Signal, Synthesizer};
use holescan_testbench::sim::Cable;
use holescan_testbench::zoom::Setting;
use holescan_testbench::{MemorySource, Model, Sample, Source, Straps};
use std::cell::RefCell;
use std::rc::Rc;

/// The fastest that both boards' USB bridges go, which shortens the simulation.
const BAUD: u32 = 3_000_000;
const CHANNELS: usize = 12;
const HOLES: [usize; 2] = [3, 8];
const ROW_SUMS: [Register; 4] = [ENERGY_LOW, ENERGY_HIGH, SQUARES, PEAK];

/// A link that the test can still use after giving it to the driver.
#[derive(Clone)]
struct Shared(Rc<RefCell<dyn Link>>);

impl Link for Shared {
    fn transact(&mut self, ops: &[Op]) -> holescan::Result<Vec<u32>> {
        self.0.borrow_mut().transact(ops)
    }
}

impl Shared {
    fn read(&mut self, address: u32, count: usize) -> Vec<u32> {
        self.transact(&[Op::Read { address, count }]).unwrap()
    }
}

#[derive(Debug, PartialEq)]
struct Results {
    outcome: Outcome,
    states: Vec<ChannelState>,
    energies: [Vec<u32>; 4],
}

/// A band of [`CHANNELS`], all busy but the [`HOLES`].
struct Air {
    channels: Vec<Channel>,
    samples: Vec<Sample>,
    floor: f64,
}

impl Air {
    fn new(target: &Target) -> Self {
        let (params, rate_hz) = (target.params(), f64::from(target.sample_rate_hz()));
        let edge = |at: usize| (at as f64 - CHANNELS as f64 / 2.0) * rate_hz / 20.0;
        let busy = (0..CHANNELS).filter(|at| !HOLES.contains(at));
        let signals = busy.map(|at| Signal::new(edge(at)..edge(at + 1), 10.0));
        let mut signal = Synthesizer::new(&params, 0.0, rate_hz, signals, 1);
        let (mut samples, mut filled) = (vec![Sample::default(); 200 * params.points()], 0);
        while filled < samples.len() {
            filled += signal.read(&mut samples[filled..]).unwrap();
        }
        let channels = (0..CHANNELS).map(|at| Channel::new(edge(at)..edge(at + 1))).collect();
        let floor = signal.noise_power_lsb2() * Channelizer::new(&params).noise_gain();
        Self { channels, samples, floor }
    }

    /// `layout` is made by the first sensor, and kept for the second.
    fn scan(&self, mut link: Shared, layout: &mut Option<Layout>) -> Results {
        let sensor = Sensor::open(Box::new(link.clone())).unwrap();
        let layout =
            layout.get_or_insert_with(|| Layout::new(sensor.info(), 0.0, &self.channels).unwrap());
        let mut band = DeviceBand::new(sensor, vec![layout.clone()], None, 1.0);
        band.set_floors(0, &[Some(self.floor); CHANNELS]);
        let settings = Settings::new(Procedure::Sequential, Some(HOLES.len()), 1.0);
        let outcome = search(&mut band, &settings).unwrap();
        let energies = ROW_SUMS.map(|array| link.read(array.address, 2 * CHANNELS));
        Results { outcome, states: band.states(0).unwrap().to_vec(), energies }
    }
}

/// What two frames of the pattern leave in the registers, on each of several tunings. Higher
/// decimations would take too long on a netlist.
fn zoomed_pattern(link: &mut Shared, points: usize) -> Vec<Vec<u32>> {
    let write = |register: Register, words| Op::Write { address: register.address, words };
    let read = |register: Register, count| Op::Read { address: register.address, count };
    let (rows, closes) = (points / 64, |word: usize| map::LAST.put(u32::from(word % 8 == 7) << 7));
    let setup = [
        write(SOURCE, vec![source::PATTERN.mask(), 0]),
        write(MAP, (0..points / 8).map(|word| map::USED.mask() | closes(word)).collect()),
        write(SCALE, vec![scale::WEIGHT.put(1); rows]),
        write(CHANNELS_IN_MAP, vec![rows as u32, 0, u32::MAX]),
        write(CYCLE_MODE, vec![2]),
    ];
    link.transact(&setup).unwrap();
    let options = [
        command::START,
        command::RESTART,
        command::ZOOM,
        command::FORGET,
        command::REVIVE,
        command::CLEAR_ENERGY,
    ];
    let start = options.iter().fold(command::CYCLES.put(1), |word, field| word | field.mask());
    let tune = |(frequency, log2_decimation, gain)| {
        let mode = Setting { frequency, log2_decimation, gain }.mode();
        link.transact(&[write(ZOOM_FREQUENCY, vec![frequency, mode]), write(COMMAND, vec![start])])
            .unwrap();
        while status::BUSY.is_set(link.read(STATUS.address, 1)[0]) {}
        link.transact(&ROW_SUMS.map(|array| read(array, rows))).unwrap()
    };
    [(0x9e37_79b9, 0, 0), (0x1234_5677, 1, 3), (0xc000_0001, 4, 2)].map(tune).into()
}

/// What the netlist in `flow`'s folder finds, and what the model finds in the same samples.
fn scan_both(target: &Target, flow: &Flow, part: Part) -> [Results; 2] {
    let air = Air::new(target);
    let converter = Converter::new(part, air.samples.clone().into_iter().cycle(), 4.0);
    let board = NetlistBoard::new(target, flow, converter).unwrap();
    let link = Serial::open(Cable::new(board), "the netlist", BAUD).unwrap();
    let (mut link, mut layout) = (Shared(Rc::new(RefCell::new(link))), None);
    let on_netlist = air.scan(link.clone(), &mut layout);

    // The converter never stops, so the capture RAM must tell where in its signal the scan began.
    while link.read(CAPTURED.address, 1)[0] < target.capture_samples() as u32 {}
    let sample = |&word| condition(from_word(word, 12), target.wiring(), 12);
    let first: Vec<_> = link.read(CAPTURE.address, 8).iter().map(sample).collect();
    let mut samples = air.samples.repeat(2);
    let start = samples.windows(8).position(|run| run == first).expect("the capture is garbled");
    let source = Box::new(MemorySource::new(samples.split_off(start)));
    let model = holescan::link::Direct(Model::new(target.params(), source, Straps::default()));
    let model = Shared(Rc::new(RefCell::new(model)));
    let on_model = air.scan(model.clone(), &mut layout);
    if target.params().has_zoom() {
        let [got, expected] =
            [link, model].map(|mut it| zoomed_pattern(&mut it, target.params().points()));
        assert!(got == expected && got[0] != got[1] && got.iter().all(|words| words[0] != 0));
    }
    [on_netlist, on_model]
}

fn target(board: &str, adc: &str) -> Target {
    let mut overrides = Overrides::default();
    overrides.baud = Some(BAUD);
    Target::new(board, Some(adc), overrides).unwrap()
}

fn builds_and_scans(board: &str, adc: &str, part: Part, lowest_rate_hz: f64) {
    let desk = Desk::new();
    let report = desk.json(&format!("build --board {board} --adc {adc} --baud {BAUD} --out ."), 0);
    let number = |key: &str| report[key].as_f64().unwrap();
    assert!(
        number("fmax_mhz") >= number("clock_mhz") && number("sample_rate_hz") >= lowest_rate_hz
    );
    assert!(["luts", "brams", "multipliers"].iter().all(|key| number(key) > 0.0));
    assert!(desk.path(report["bitstream"].as_str().unwrap()).metadata().unwrap().len() > 100_000);

    let target = target(board, adc);
    let flow = Flow::new(target.chip().clone(), &desk.path(target.name())).unwrap();
    let [on_netlist, on_model] = scan_both(&target, &flow, part);
    assert_eq!(on_netlist, on_model);
    let mut holes = on_netlist.outcome.holes;
    holes.sort_unstable();
    assert_eq!(holes, HOLES);
}

#[test]
#[ignore = "needs yosys, nextpnr and verilator"]
fn ecp5_meets_timing_and_its_netlist_equals_the_model() {
    builds_and_scans("ulx3s-25f", "an9238", Part::Ad9238, 62.5e6);
}

#[test]
#[ignore = "needs yosys, nextpnr and verilator"]
fn ice40_meets_timing_and_its_netlist_equals_the_model() {
    builds_and_scans("icebreaker", "pmod-ad1", Part::Ad7476a, 500e3);
}

/// If this fails, yosys may have been mended, and the workaround can go.
#[test]
#[ignore = "needs yosys, nextpnr and verilator"]
fn ice40_without_the_workaround_loses_products_and_differs_from_the_model() {
    let (target, folder) = (target("icebreaker", "pmod-ad1"), tempfile::tempdir().unwrap());
    let flow = Flow::new(target.chip().clone(), folder.path()).unwrap();
    let netlist = flow.synthesize(&target.verilog().replace("(* keep *)", ""), "top").unwrap();
    assert!(matches!(netlist.check_multipliers(), Err(BuildError::Multipliers { .. })));
    let [on_netlist, on_model] = scan_both(&target, &flow, Part::Ad7476a);
    assert_ne!(on_netlist.energies, on_model.energies);
}

#[test]
#[ignore = "needs yosys and nextpnr"]
fn the_vendor_neutral_core_fits_the_small_ulx3s_with_its_memories_in_block_ram() {
    let desk = Desk::new();
    assert_eq!(desk.run("generate --link uart --points 1024 --out .").status, 0);
    let flow =
        Flow::new(Chip::new("LFE5U-25F", "CABGA381", None).unwrap(), &desk.path("")).unwrap();
    let netlist = flow.synthesize(&desk.text("holescan_uart.v"), "holescan_uart").unwrap();
    netlist.check_multipliers().unwrap();
    let cells = |name| netlist.cells(name);
    assert!(cells("MULT18X18D") <= 28 && (24..=56).contains(&cells("DP16KD")), "{netlist:?}");
    // Half of the chip, which a large memory made of logic would overstep.
    let luts = cells("LUT4") + 2 * cells("CCU2C") + 6 * cells("TRELLIS_DPR16X4");
    assert!(luts.max(cells("TRELLIS_FF")) <= 24_288 / 2, "{netlist:?}");
}
