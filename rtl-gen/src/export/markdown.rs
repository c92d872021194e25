//! The register map as a page of the manual.

use super::{ORIGIN, RULES, wrap};
use crate::registers::{self, Access, Field, Register};

/// A table of the registers, then one of the fields of each. This is `docs/registers.md`.
pub fn markdown() -> String {
    let map = registers::all();
    let mut page = format!("<!-- {ORIGIN} -->\n# Registers\n\n{}", wrap("", RULES));
    page += "\nThe serial protocol uses word addresses. AXI4-Lite and PCIe use byte offsets.\n\n\
             | Register | Word | Byte | Words | Access | Meaning |\n|---|---|---|---|---|---|\n";
    page.extend(map.iter().map(register_row));
    for register in map.iter().filter(|register| !register.fields.is_empty()) {
        page += &format!("\n## {}\n\n| Field | Bits | Meaning |\n|---|---|---|\n", register.name);
        page.extend(register.fields.iter().map(field_row));
    }
    page
}

fn register_row(register: &Register) -> String {
    let Register { name, address, words, .. } = *register;
    let name = match register.fields {
        [] => name.to_owned(),
        _ => format!("[{name}](#{})", name.to_lowercase()),
    };
    let access = match register.access {
        Access::Read => "read",
        Access::Write => "write",
        Access::ReadWrite => "both",
    };
    let meaning = escape(register.description);
    format!("| {name} | {address:#x} | {:#x} | {words} | {access} | {meaning} |\n", 4 * address)
}

fn field_row(field: &Field) -> String {
    let bits = match field.width {
        1 => field.offset.to_string(),
        width => format!("{}:{}", field.offset + width - 1, field.offset),
    };
    format!("| {} | {bits} | {} |\n", field.name, escape(field.description))
}

fn escape(text: &str) -> String {
    text.replace('|', "\\|").replace('*', "\\*").replace('<', "&lt;")
}
