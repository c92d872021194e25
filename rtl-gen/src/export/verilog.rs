//! A circuit as one self-contained Verilog file.

use rust_hdl::prelude::{Block, ModuleDefines, check_all};
use std::collections::HashMap;

/// Tools must take identifiers of 1024 characters, and inner modules' names build on this one.
const LONGEST_NAME: usize = 64;

/// A name that a Verilog module cannot have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "{0:?} cannot name a module: begin with a letter, use only letters, digits and underscores, \
     and keep to {LONGEST_NAME} characters"
)]
pub struct NameError(String);

/// The text of a design and the names of its top module's ports.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verilog {
    /// Every module, the top one first.
    pub text: String,
    /// The ports. One inside an interface is `interface_signal`.
    pub ports: Vec<String>,
}

/// Emits `circuit` as the module `name`. Every other module's name begins with `name$`, so none
/// collides with the rest of a design.
///
/// # Panics
/// If the circuit leaves a signal undriven or has a combinational loop.
pub fn verilog(circuit: &mut dyn Block, name: &str) -> Result<Verilog, NameError> {
    let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !plain || !name.starts_with(|c: char| c.is_ascii_alphabetic()) || name.len() > LONGEST_NAME {
        return Err(NameError(name.to_owned()));
    }
    circuit.connect_all();
    check_all(circuit).expect("the circuit is wired in full");
    let mut modules = ModuleDefines::default();
    circuit.accept(name, &mut modules);
    let text = modules.defines();

    let (top, rest) = text.trim_start().split_once("endmodule").expect("there is a module");
    let list = top.split(['(', ')']).nth(1).expect("a module lists its ports");
    let ports: Vec<_> = list.split(',').map(|port| (port, port.replace('$', "_"))).collect();
    let top =
        rename(top, &ports.iter().cloned().collect()).replacen(',', ",\n    ", ports.len() - 1);
    let ports = ports.into_iter().map(|(_, tidy)| tidy).collect();
    Ok(Verilog { text: format!("{top}endmodule{rest}\n"), ports })
}

/// Replaces whole identifiers, except after a dot, where they name another module's ports.
fn rename(text: &str, names: &HashMap<&str, String>) -> String {
    let ends_word = |c: char| !(c.is_ascii_alphanumeric() || matches!(c, '_' | '$' | '.'));
    let pieces = text.split_inclusive(ends_word).flat_map(|piece| {
        let (word, end) = piece.split_at(piece.trim_end_matches(ends_word).len());
        [names.get(word).map_or(word, String::as_str), end]
    });
    pieces.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::AxiLiteSlave;

    #[test]
    fn ports_are_tidy_and_modules_are_under_one_name() {
        let Verilog { text, ports } = verilog(&mut AxiLiteSlave::default(), "mine").unwrap();
        assert!(text.starts_with("module mine(clock,\n    axi_aresetn,"), "{text}");
        assert!(ports.contains(&"bus_write_data".into()) && !ports.concat().contains('$'));
        assert!(text.contains(".bus$write_data(bus_write_data)"));
        let mut inner = text.lines().filter(|line| line.starts_with("module ")).skip(1).peekable();
        assert!(inner.peek().is_some() && inner.all(|line| line.starts_with("module mine$")));
    }

    #[test]
    fn a_name_cannot_smuggle_in_code() {
        for name in ["", "9lives", "a(); endmodule", "a\nb", "a$b", "é", &"a".repeat(65)] {
            assert!(verilog(&mut AxiLiteSlave::default(), name).is_err(), "{name}");
        }
    }
}
