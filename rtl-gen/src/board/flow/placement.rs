//! From a netlist to a placed and routed design, with nextpnr.

use super::Flow;
use super::tools::read_log;
use crate::Family;
use crate::board::error::{BuildError, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

const LUTS: [&str; 2] = ["TRELLIS_COMB", "ICESTORM_LC"];
const BRAMS: [&str; 2] = ["DP16KD", "ICESTORM_RAM"];
const MULTIPLIERS: [&str; 2] = ["MULT18X18D", "ICESTORM_DSP"];

/// How much of one resource a design takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Usage {
    /// How many it takes.
    pub used: u64,
    /// How many the FPGA has.
    pub available: u64,
}

/// The size and speed of a placed and routed design, as nextpnr reports them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The placer's seed.
    pub seed: u32,
    /// The fastest clock that the design allows.
    pub fmax_mhz: f64,
    /// Four-input LUTs on an ECP5, carry chains and LUT RAM included; logic cells on an iCE40.
    pub luts: Usage,
    /// Block RAMs.
    pub brams: Usage,
    /// Hard multipliers.
    pub multipliers: Usage,
    /// nextpnr's log, which shows the slowest path.
    pub log: PathBuf,
}

#[derive(Deserialize)]
struct Report {
    utilization: BTreeMap<String, Usage>,
    fmax: BTreeMap<String, Clock>,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

impl Flow {
    /// Places and routes the last netlist, aiming at `clock_mhz`; missing it is no error here.
    /// `pins` is an LPF or PCF file that must place every port. Without it, ports go anywhere.
    pub fn place_and_route(&self, clock_mhz: f64, pins: Option<&str>, seed: u32) -> Result<Fit> {
        let (format, output) = match self.chip.family() {
            Family::Ice40 => ("pcf", "--asc"),
            _ => ("lpf", "--textcfg"),
        };
        let pin_flag = match pins {
            Some(pins) => {
                self.write(&format!("pins.{format}"), pins)?;
                format!("--{format}=pins.{format}")
            }
            None => format!("--{format}-allow-unconstrained"),
        };
        let settings = format!(
            "--json netlist.json {pin_flag} {output} routed.txt --report fit.json \
             --freq {clock_mhz} --seed {seed} --timing-allow-fail"
        );
        let args = self.chip.nextpnr_args().iter().map(String::as_str).chain(settings.split(' '));
        let log = format!("place-and-route-{seed}.log");
        self.nextpnr.run(&self.folder, args, &log).map_err(|error| self.explain(error))?;

        self.read("fit.json", |text| {
            let report: Report = serde_json::from_str(text).ok()?;
            let usage = |names: [&str; 2]| {
                names.iter().find_map(|&name| report.utilization.get(name)).copied()
            };
            Some(Fit {
                seed,
                fmax_mhz: report.fmax.values().map(|clock| clock.achieved).reduce(f64::min)?,
                // nextpnr before 0.3 counted whole slices, and is too old for this report.
                luts: usage(LUTS)?,
                brams: usage(BRAMS)?,
                multipliers: usage(MULTIPLIERS)?,
                log: self.folder.join(&log),
            })
        })
    }

    /// Turns nextpnr's complaint into advice, where there is some to give.
    fn explain(&self, error: BuildError) -> BuildError {
        let BuildError::Tool { cause, log, .. } = &error else { return error };
        if let Some((resource, Usage { used, available })) = overused(&read_log(log)) {
            return BuildError::DoesNotFit { resource, used, available, part: self.chip.part() };
        }
        let about_pins = ["unconstrained", "pin '", "pin named", "PACKAGEPIN", "PLL"];
        match about_pins.iter().any(|words| cause.contains(words)) {
            true => BuildError::Pin(cause.split(" (override").next().unwrap_or(cause).to_owned()),
            false => error,
        }
    }
}

/// The first resource in a log's utilisation table of which too many are used.
fn overused(log: &str) -> Option<(String, Usage)> {
    log.lines().find_map(|line| {
        let (name, figures) = line.strip_prefix("Info:")?.split_once(':')?;
        let (used, rest) = figures.split_once('/')?;
        let available = rest.strip_suffix('%')?.split_whitespace().next()?.parse().ok()?;
        let usage = Usage { used: used.trim().parse().ok()?, available };
        let resource = match name.trim() {
            name if LUTS.contains(&name) => "LUTs",
            name if BRAMS.contains(&name) => "block RAMs",
            name if MULTIPLIERS.contains(&name) => "multipliers",
            name => name,
        };
        (usage.used > usage.available).then(|| (resource.to_owned(), usage))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_resource_that_ran_out() {
        let table = "Info: Device utilisation:\n\
                     Info: \t         ICESTORM_LC:    4100/   5280    77%\n\
                     Info: \t        ICESTORM_RAM:      41/     30   136%\n";
        assert_eq!(overused(table), Some(("block RAMs".into(), Usage { used: 41, available: 30 })));
        assert_eq!(overused(&table.replace("41/", "30/")), None);
    }
}
