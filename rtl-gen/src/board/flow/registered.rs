//! A top level for measuring one block on its own.

use rust_hdl::prelude::*;
use std::fmt::Write as _;

/// The Verilog of `block`, whose one clock is named `clock`, inside a module `registered` that
/// has a register on every other port. Paths to and from pins then do not limit its speed.
pub fn with_registered_ports(mut block: impl Block) -> String {
    block.connect_all();
    let mut ports = Ports::default();
    block.accept("top", &mut ports);
    let (mut header, mut body, mut links) = (String::new(), String::new(), String::new());
    for (name, input, bits) in ports.found.iter().filter(|(name, ..)| name != "clock") {
        let (range, inner) = (format!("[{}:0]", bits - 1), format!("inner${name}"));
        let (outer_kind, inner_kind, from, to) = match input {
            true => ("input wire", "reg", name, &inner),
            false => ("output reg", "wire", &inner, name),
        };
        let _ = write!(header, ", {outer_kind} {range} {name}");
        let _ = writeln!(body, "{inner_kind} {range} {inner};");
        let _ = writeln!(body, "always @(posedge clock) {to} <= {from};");
        let _ = write!(links, ", .{name}({inner})");
    }
    let block = generate_verilog(&block);
    format!(
        "{block}\nmodule registered(input wire clock{header});\n\
         {body}top block(.clock(clock){links});\nendmodule\n"
    )
}

/// Collects the name, direction and width of each of the top level's ports.
#[derive(Default)]
struct Ports {
    depth: usize,
    prefix: Vec<String>,
    found: Vec<(String, bool, usize)>,
}

impl Probe for Ports {
    fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth += 1;
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth -= 1;
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.prefix.push(format!("{name}$"));
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.prefix.pop();
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        if self.depth == 1 && signal.kind().is_parameter() {
            let input = signal.kind() == AtomKind::InputParameter;
            self.found.push((self.prefix.concat() + name, input, signal.bits()));
        }
    }
}
