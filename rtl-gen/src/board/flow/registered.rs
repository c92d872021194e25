//! A top level for measuring one block on its own.

use crate::ports::{self, Port};
use rust_hdl::prelude::*;
use std::fmt::Write as _;

/// The Verilog of `block`, whose one clock is named `clock`, inside a module `registered` that
/// has a register on every other port. Paths to and from pins then do not limit its speed.
pub fn with_registered_ports(mut block: impl Block) -> String {
    block.connect_all();

    let (mut header, mut body, mut links) = (String::new(), String::new(), String::new());
    for Port { name, input, bits, .. } in
        ports::of(&block).iter().filter(|port| port.name != "clock")
    {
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
