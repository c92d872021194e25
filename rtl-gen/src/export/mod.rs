//! Files for other tools: Verilog, and the register map as C, SVD and Markdown.

mod c_header;
mod markdown;
mod svd;
mod verilog;

pub use c_header::c_header;
pub use markdown::markdown;
pub use svd::svd;
pub use verilog::{NameError, Verilog, verilog};

/// The first words of every exported register map.
const ORIGIN: &str = "Made by `holescan generate`. Do not edit.";

/// What holds for every register.
const RULES: &str = "Registers are 32 bits wide and little-endian. An unmapped address reads zero, \
    and no read has a side effect. While STATUS.BUSY is set, the detector's arrays read zero and \
    it ignores every write but COMMAND.ABORT. A sensor of N points implements N/4 words of each \
    array of channels, and N/8 of MAP.";

/// Breaks `text` into lines of at most 100 columns that each begin with `prefix`.
fn wrap(prefix: &str, text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= 100 => *line += &format!(" {word}"),
            _ => lines.push(format!("{prefix}{word}")),
        }
    }
    lines.join("\n") + "\n"
}
