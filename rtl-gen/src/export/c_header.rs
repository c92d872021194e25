//! The register map as a C header.

use super::{ORIGIN, RULES, wrap};
use crate::bus::ADDRESS_BITS;
use crate::registers::{self, Register, identity};

/// Byte offsets of the registers, and the position and mask of each field.
pub fn c_header() -> String {
    let introduction = wrap("// ", &format!("The holescan sensor's registers. {ORIGIN} {RULES}"));
    let definitions: String = registers::all().iter().map(define).collect();
    format!(
        "{introduction}
#ifndef HOLESCAN_H
#define HOLESCAN_H

#define HOLESCAN_SPAN_BYTES {:#x}u
#define HOLESCAN_ID_VALUE {:#x}u
#define HOLESCAN_VERSION_VALUE {}u
{definitions}
#endif
",
        4 << ADDRESS_BITS,
        identity::MAGIC,
        identity::MAP_VERSION,
    )
}

fn define(register: &Register) -> String {
    let (name, offset) = (format!("HOLESCAN_{}", register.name), 4 * register.address);
    let mut text = format!("\n{}", wrap("// ", register.description));
    text += &match register.words {
        1 => format!("#define {name} {offset:#x}u\n"),
        words => format!(
            "#define {name}(index) ({offset:#x}u + 4u * (index))\n#define {name}_WORDS {words}u\n"
        ),
    };
    for field in register.fields {
        text += &wrap("// ", &format!("{}: {}", field.name, field.description));
        text += &format!("#define {name}_{}_POS {}\n", field.name, field.offset);
        text += &format!("#define {name}_{}_MASK {:#x}u\n", field.name, field.mask());
    }
    text
}
