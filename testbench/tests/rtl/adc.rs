//! Each converter interface against the converter's pins.

use holescan_rtl::board::{Adc, Overrides, Target};
use holescan_testbench::Sample;
use holescan_testbench::board::{Controls, Converter, ECP5_CELLS, Lines, Part};
use holescan_testbench::frontend::{condition, from_word};
use holescan_testbench::sim::{Design, Verilated};
use rand::prelude::*;
use rust_hdl::prelude::*;

const SAMPLES: usize = 40;

/// An interface in either simulator.
trait Interface {
    /// Gives one edge. Returns what is then driven, and the word and flag of any sample.
    fn edge(&mut self, clk: bool, inputs: Inputs) -> (Controls, Option<(u32, bool)>);
}

struct Inputs {
    lines: Lines,
    enable: bool,
    falling_edge: bool,
}

impl Interface for Adc {
    fn edge(&mut self, clk: bool, inputs: Inputs) -> (Controls, Option<(u32, bool)>) {
        self.i_pins.next = inputs.lines.i.to_bits();
        self.q_pins.next = inputs.lines.q.to_bits();
        self.over_range_pins.next = inputs.lines.over_range.to_bits();
        (self.enable.next, self.falling_edge.next) = (inputs.enable, inputs.falling_edge);
        assert!(simulate(self, 50));
        self.clock.next = Clock { clk };
        assert!(simulate(self, 50));
        let [clock, select, command] =
            [&self.clock_pins, &self.select_pins, &self.command_pins].map(|pins| pins.val().any());
        let sample = (self.q.val().to_u32() << 16 | self.i.val().to_u32(), self.over_range.val());
        (Controls::new(clock, select, command), self.valid.val().then_some(sample))
    }
}

const PORTS: &str = "clock enable falling_edge i_pins q_pins over_range_pins \
                     clock_pins select_pins command_pins valid i q over_range";

impl Interface for Verilated {
    fn edge(&mut self, clk: bool, inputs: Inputs) -> (Controls, Option<(u32, bool)>) {
        let Inputs { lines, enable, falling_edge } = inputs;
        let levels = [enable.into(), falling_edge.into(), lines.i, lines.q, lines.over_range];
        for (name, level) in PORTS.split(' ').skip(1).zip(levels).chain([("clock", clk.into())]) {
            self.set(self.port(name), level.into());
            self.eval();
        }
        let get = |name| self.get(self.port(name)) as u32;
        let on = |name| get(name) != 0;
        let sample = (get("q") << 16 | get("i"), on("over_range"));
        let controls = Controls::new(on("clock_pins"), on("select_pins"), on("command_pins"));
        (controls, on("valid").then_some(sample))
    }
}

type Build = fn(Adc) -> Box<dyn Interface>;

fn native(adc: Adc) -> Box<dyn Interface> {
    Box::new(adc)
}

fn verilated(mut adc: Adc) -> Box<dyn Interface> {
    adc.connect_all();
    let sources = vec![ECP5_CELLS.to_owned(), generate_verilog(&adc)];
    let ports: Vec<_> = PORTS.split(' ').collect();
    Box::new(Verilated::new(&Design::new(sources, "top", &ports)).unwrap())
}

/// Whether the interface delivers an unbroken run of the converter's samples and flags, at the
/// target's rate. It may never break a rule of the converter's.
fn delivers(build: Build, part: Part, round_trip_ns: f64, falling_edge: bool) -> bool {
    let (board, adc) = match part {
        Part::Ad9238 => ("ulx3s-25f", "an9238"),
        Part::Ad7476a => ("icebreaker", "pmod-ad1"),
        _ => ("ulx3s-25f", "onboard"),
    };
    let target = Target::new(board, Some(adc), Overrides::default()).unwrap();
    let mut rng = StdRng::seed_from_u64(1);
    let mut value = || rng.random_range(-2300..2300);
    let signal: Vec<_> = (0..2 * SAMPLES).map(|_| Sample { i: value(), q: value() }).collect();
    let mut converter = Converter::new(part, signal.clone().into_iter(), round_trip_ns);
    let mut interface = build(target.adc());
    let mut wiring = target.wiring();
    wiring.real = adc == "onboard";

    let spacing = target.params().clocks_per_sample() as usize;
    let mut received = Vec::new();
    for half in 0..2 * (SAMPLES * spacing + 5) {
        let now_ns = half as f64 * 0.5e9 / f64::from(target.timing().clock_hz());
        let inputs = Inputs { lines: converter.lines(now_ns), enable: half >= 10, falling_edge };
        let (controls, sample) = interface.edge(half % 2 == 1, inputs);
        converter.drive(now_ns, controls);
        if let (1, Some((word, flag))) = (half % 2, sample) {
            received.push((condition(from_word(word, 12), wiring, 12), flag));
        }
    }
    assert_eq!(converter.faults(), [""; 0]);
    assert!((SAMPLES - 1..=SAMPLES).contains(&received.len()), "{} samples", received.len());

    let clip = |value: i16| value.clamp(-2048, 2047);
    let expect = |&Sample { i, q }: &Sample| {
        let sample = Sample { i: clip(i), q: if wiring.real { 0 } else { clip(q) } };
        (sample, part == Part::Ad9238 && sample != Sample { i, q })
    };
    let expected: Vec<_> = signal.iter().map(expect).collect();
    let settled = &received[SAMPLES / 3..];
    expected.windows(settled.len()).any(|run| run == settled)
}

/// The data change 2 to 6 ns after the converter's clock, and the sensor's period is 16 ns.
fn the_right_edge_reads_an_ad9238(build: Build) {
    let cases = [(1.0, [true, true]), (4.0, [true, false]), (12.0, [false, true])];
    for (round_trip_ns, works) in cases {
        let found = [false, true].map(|edge| delivers(build, Part::Ad9238, round_trip_ns, edge));
        assert_eq!(found, works, "{round_trip_ns} ns");
    }
}

fn reads_a_max11125(build: Build) {
    for round_trip_ns in [1.0, 45.0] {
        assert!(delivers(build, Part::Max11125 { channel: 0 }, round_trip_ns, false));
    }
    assert!(!delivers(build, Part::Max11125 { channel: 1 }, 1.0, false));
}

#[test]
fn parallel_native() {
    the_right_edge_reads_an_ad9238(native);
}

#[test]
#[ignore = "needs verilator"]
fn parallel_verilog() {
    the_right_edge_reads_an_ad9238(verilated);
}

#[test]
fn max11125_native() {
    reads_a_max11125(native);
}

#[test]
#[ignore = "needs verilator"]
fn max11125_verilog() {
    reads_a_max11125(verilated);
}

/// Its Verilog uses iCE40 cells, and is tested in the iCEBreaker's netlist.
#[test]
fn pmod_ad1_native() {
    for (round_trip_ns, works) in [(1.0, true), (40.0, true), (50.0, false)] {
        assert_eq!(delivers(native, Part::Ad7476a, round_trip_ns, false), works);
    }
}
