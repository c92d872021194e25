//! From Verilog to a netlist, with yosys.

use super::Flow;
use crate::Family;
use crate::board::error::{BuildError, Result};
use serde::Deserialize;
use std::collections::BTreeMap;

/// What synthesis made.
#[derive(Clone, Debug)]
pub struct Netlist {
    cells: BTreeMap<String, u64>,
    multiplications: u64,
}

impl Netlist {
    /// How many cells of a type, such as `DP16KD`, it has.
    pub fn cells(&self, cell_type: &str) -> u64 {
        self.cells.get(cell_type).copied().unwrap_or(0)
    }

    /// Fails unless each multiplication in the Verilog became one hard multiplier. yosys is known
    /// to drop one of two products that are added together, with no warning.
    pub fn check_multipliers(&self) -> Result<()> {
        let found = self.cells("MULT18X18D") + self.cells("SB_MAC16");
        if found == self.multiplications {
            return Ok(());
        }
        Err(BuildError::Multipliers { expected: self.multiplications, found })
    }
}

#[derive(Deserialize)]
struct Design {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
struct Cell {
    r#type: String,
}

impl Flow {
    /// Synthesizes the module `top` of `verilog`.
    pub fn synthesize(&self, verilog: &str, top: &'static str) -> Result<Netlist> {
        let synth = match self.chip.family() {
            Family::Ice40 => format!("synth_ice40 -dsp -top {top}"),
            _ => format!("synth_ecp5 -top {top}"),
        };
        let script = format!(
            "read_verilog design.v
{synth} -run :coarse
proc; flatten; opt_expr; opt_merge; opt_clean
tee -q -o multiplications.txt select -count t:$mul t:MULT18X18D t:SB_MAC16
{synth} -run coarse:
# An older nextpnr does not know these cells.
delete t:$scopeinfo
write_json netlist.json
rename -hide w:* c:*; splitnets; opt_clean -purge
write_verilog -noattr netlist.v
"
        );
        self.write("design.v", verilog)?;
        self.write("synthesis.ys", &script)?;
        self.yosys.run(&self.folder, ["-s", "synthesis.ys"], "synthesis.log")?;

        let mut design: Design =
            self.read("netlist.json", |text| serde_json::from_str(text).ok())?;
        let mut cells = BTreeMap::new();
        for cell in design.modules.remove(top).into_iter().flat_map(|top| top.cells.into_values()) {
            *cells.entry(cell.r#type).or_default() += 1;
        }
        let count = |text: &str| text.split_whitespace().next()?.parse().ok();
        Ok(Netlist { cells, multiplications: self.read("multiplications.txt", count)? })
    }

    /// The last netlist, as Verilog made of the family's cells.
    pub fn netlist_verilog(&self) -> Result<String> {
        self.read("netlist.v", |text| Some(text.to_owned()))
    }

    /// A text file that comes with yosys, such as `ice40/cells_sim.v`.
    pub fn yosys_file(&self, name: &'static str) -> Result<String> {
        let command = format!("write_file shipped.txt +/{name}");
        self.yosys.run(&self.folder, ["-p", &command], "shipped.log")?;
        self.read("shipped.txt", |text| Some(text.to_owned()))
    }
}
