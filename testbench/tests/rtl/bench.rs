//! Runs a circuit in rust-hdl's simulator, and replays the run on its emitted Verilog.

use holescan_rtl::ports::{self, Port};
use holescan_testbench::board::ECP5_CELLS;
use rust_hdl::prelude::*;
use std::fmt::Write as _;
use std::ops::{Deref, DerefMut};
use std::process::Command;

/// Icarus takes about 2 ms a clock for a whole sensor as emitted. A longer run than this is
/// replayed [`with_clock_nets`], unless `HOLESCAN_VERBATIM` is set.
const MOST_VERBATIM_CLOCKS: usize = 3000;

/// Declares two tests from one body, which returns its [`Bench`] or a `Vec` of them:
/// `name::native` runs the body, and `name::verilog` also checks that Icarus Verilog gives the
/// same outputs on every clock.
macro_rules! circuit_test {
    ($name:ident, $body:expr) => {
        mod $name {
            use super::*;

            #[test]
            fn native() {
                drop($body);
            }

            #[test]
            #[ignore = "needs iverilog"]
            fn verilog() {
                $crate::bench::RECORDING.set(true);
                $crate::bench::Replay::replay(&$body);
            }
        }
    };
}
pub(crate) use circuit_test;

thread_local! {
    pub(crate) static RECORDING: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// A circuit with one clock, named `clock`. Dereferences to the circuit.
pub(crate) struct Bench<B> {
    circuit: Box<B>,
    clock: fn(&mut B) -> &mut Signal<In, Clock>,
    /// For each clock, the bits of every port just before the rising edge.
    vectors: String,
}

impl<B: Block> Bench<B> {
    pub(crate) fn new(circuit: B, clock: fn(&mut B) -> &mut Signal<In, Clock>) -> Self {
        let mut circuit = Box::new(circuit);
        circuit.connect_all();
        Self { circuit, clock, vectors: String::new() }
    }

    /// Applies the inputs, gives one rising edge, and lets the outputs settle.
    pub(crate) fn tick(&mut self) {
        self.settle_with_clock(false);
        if RECORDING.get() {
            let ports = ports::of(&*self.circuit);
            self.vectors.extend(ports.into_iter().map(|port| binary(port.value)));
            self.vectors.push('\n');
        }
        self.settle_with_clock(true);
    }

    fn settle_with_clock(&mut self, clk: bool) {
        (self.clock)(&mut self.circuit).next = Clock { clk };
        assert!(simulate(&mut *self.circuit, 200), "the circuit oscillates");
    }

    fn testbench(&self, clocks: usize) -> String {
        let ports = ports::of(&*self.circuit);
        let width: usize = ports.iter().map(|port| port.bits).sum();
        let (mut wires, mut checks, mut links) = (String::new(), String::new(), Vec::new());
        let mut high = width;
        for Port { name, input, bits, .. } in &ports {
            let slice = format!("vector[{}:{}]", high - 1, high - bits);
            high -= bits;
            if *input {
                links.push(format!(".{name}({})", if name == "clock" { name } else { &slice }));
            } else {
                links.push(format!(".{name}({name})"));
                writeln!(wires, "wire [{}:0] {name};", bits - 1).unwrap();
                writeln!(checks, "if ({name} !== {slice}) $fatal(1, \"clock %0d: {name} is %h, not %h\", n, {name}, {slice});").unwrap();
            }
        }
        let links = links.join(", ");
        format!(
            "module replay;
             reg clock = 0; integer n; reg [{width} - 1:0] vector; reg [{width} - 1:0] vectors [0:{clocks} - 1];
             {wires} top circuit({links});
             initial begin
               $readmemb(\"vectors.txt\", vectors);
               for (n = 0; n < {clocks}; n = n + 1) begin
                 clock = 0; vector = vectors[n]; #1 {checks} clock = 1; #1;
               end
               $display(\"replayed\");
             end
             endmodule"
        )
    }
}

pub(crate) trait Replay {
    fn replay(&self);
}

impl<B: Block> Replay for Bench<B> {
    fn replay(&self) {
        let clocks = self.vectors.lines().count();
        assert!(clocks > 0, "the test gave the circuit no clock");
        let folder = tempfile::tempdir().unwrap();
        let mut verilog = generate_verilog(&*self.circuit);
        if clocks > MOST_VERBATIM_CLOCKS && std::env::var_os("HOLESCAN_VERBATIM").is_none() {
            verilog = with_clock_nets(&verilog);
        }
        let source = [&verilog, ECP5_CELLS, &self.testbench(clocks)].join("\n");
        std::fs::write(folder.path().join("replay.v"), source).unwrap();
        std::fs::write(folder.path().join("vectors.txt"), &self.vectors).unwrap();
        let run = |program: &str, arguments: &[&str]| {
            let output = Command::new(program)
                .args(arguments)
                .current_dir(&folder)
                .output()
                .expect("install iverilog");
            let text =
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
            assert!(output.status.success(), "{program}: {text}");
            text
        };
        run("iverilog", &["-s", "replay", "replay.v"]);
        assert!(run("vvp", &["a.out"]).contains("replayed"));
    }
}

impl<R: Replay> Replay for Vec<R> {
    fn replay(&self) {
        self.iter().for_each(Replay::replay);
    }
}

impl<B> Deref for Bench<B> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.circuit
    }
}

impl<B> DerefMut for Bench<B> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.circuit
    }
}

/// The same design, with each clock that is handed on as a wire. rust-hdl hands it on from within
/// the block that holds all of a module's logic, so every edge runs all the logic again.
fn with_clock_nets(verilog: &str) -> String {
    let rewire = |module: &str| {
        let statements = module.lines().filter_map(|line| line.strip_prefix("        "));
        let assignments = statements.filter_map(|text| text.strip_suffix(';')?.split_once(" = "));
        let clocks = assignments.filter(|(inner, _)| inner.ends_with("$clock"));
        clocks.fold(module.to_owned(), |module, (inner, outer)| {
            module
                .replace(&format!("        {inner} = {outer};\n"), "")
                .replace(&format!(" reg  {inner};"), &format!(" wire {inner} = {outer};"))
        })
    };
    Vec::from_iter(verilog.split("endmodule").map(rewire)).join("endmodule")
}

fn binary(value: VCDValue) -> String {
    match value {
        VCDValue::Single(bit) => bit.to_string(),
        VCDValue::Vector(bits) => bits.iter().map(ToString::to_string).collect(),
        VCDValue::Composite(fields) => {
            fields.into_iter().rev().map(|field| binary(*field)).collect()
        }
        VCDValue::String(name) => panic!("a port cannot be an enum ({name})"),
    }
}
