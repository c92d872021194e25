//! The register map as a CMSIS-SVD file.

use super::{ORIGIN, RULES};
use crate::bus::ADDRESS_BITS;
use crate::registers::{self, Access, Field, Register, identity};

/// One peripheral at address zero.
pub fn svd() -> String {
    let registers: String = registers::all().iter().map(register).collect();
    format!(
        r#"<?xml version="1.0" encoding="utf-8"?>
<!-- {ORIGIN} -->
<device schemaVersion="1.3">
  <name>holescan</name>
  <version>{}</version>
  <description>The holescan spectrum sensor.</description>
  <addressUnitBits>8</addressUnitBits>
  <width>32</width>
  <size>32</size>
  <resetValue>0</resetValue>
  <resetMask>0</resetMask>
  <peripherals>
    <peripheral>
      <name>HOLESCAN</name>
      <description>{}</description>
      <baseAddress>0</baseAddress>
      <addressBlock>
        <offset>0</offset>
        <size>{:#x}</size>
        <usage>registers</usage>
      </addressBlock>
      <registers>
{registers}      </registers>
    </peripheral>
  </peripherals>
</device>
"#,
        identity::MAP_VERSION,
        escape(RULES),
        4 << ADDRESS_BITS,
    )
}

fn register(register: &Register) -> String {
    let Register { name, words, .. } = register;
    let access = match register.access {
        Access::Read => "read-only",
        Access::Write => "write-only",
        Access::ReadWrite => "read-write",
    };
    let mut lines = vec![
        match words {
            1 => format!("<name>{name}</name>"),
            _ => format!("<dim>{words}</dim><dimIncrement>4</dimIncrement><name>{name}[%s]</name>"),
        },
        format!("<description>{}</description>", escape(register.description)),
        format!("<addressOffset>{:#x}</addressOffset>", 4 * register.address),
        format!("<access>{access}</access>"),
    ];
    if !register.fields.is_empty() {
        lines.push("<fields>".into());
        lines.extend(register.fields.iter().map(field));
        lines.push("</fields>".into());
    }
    format!("        <register>\n          {}\n        </register>\n", lines.join("\n          "))
}

fn field(field: &Field) -> String {
    let Field { name, offset, width, description } = field;
    format!(
        "  <field><name>{name}</name><description>{}</description>\
         <bitOffset>{offset}</bitOffset><bitWidth>{width}</bitWidth></field>",
        escape(description)
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
