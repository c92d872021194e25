//! The ports of a circuit's top level.

use rust_hdl::prelude::*;

/// A port, as the emitted Verilog names it.
pub struct Port {
    /// Its name.
    pub name: String,
    /// It is an input.
    pub input: bool,
    /// Its width.
    pub bits: usize,
    /// Its present value.
    pub value: VCDValue,
}

/// The top level's ports, in the order of their declaration.
pub fn of(circuit: &dyn Block) -> Vec<Port> {
    let mut ports = Ports::default();
    circuit.accept("top", &mut ports);
    ports.found
}

#[derive(Default)]
struct Ports {
    depth: usize,
    prefix: Vec<String>,
    found: Vec<Port>,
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
            let name = self.prefix.concat() + name;
            self.found.push(Port { name, input, bits: signal.bits(), value: signal.vcd() });
        }
    }
}
