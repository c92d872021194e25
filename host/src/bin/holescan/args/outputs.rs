//! Options that say how a scan is reported.

use crate::terminal;
use clap::ValueHint::FilePath;
use holescan::report::{Event, Files, Report};
use holescan::{Error, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "output-options")]
#[command(next_help_heading = "Output")]
pub(crate) struct Args {
    /// Print one JSON object instead of a table; with --watch, one for each event and then the report
    #[arg(long)]
    json: bool,
    /// Draw the spectrum, the verdicts and the search, as .png or .svg
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    plot: Option<PathBuf>,
    /// Write the channels' levels as rtl_power CSV
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    rtl_power: Option<PathBuf>,
    /// Write the channels' levels as CSV for Wireless Workbench
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    workbench: Option<PathBuf>,
    /// Add the verdicts as annotations to a .sigmf-meta file, new or existing
    #[arg(long, requires = "path", value_name = "FILE", value_hint = FilePath)]
    sigmf: Option<PathBuf>,
}

impl Args {
    pub(crate) fn files(&self) -> Files {
        let mut files = Files::default();
        files.plot = self.plot.clone();
        files.rtl_power = self.rtl_power.clone();
        files.workbench = self.workbench.clone();
        files.sigmf = self.sigmf.clone();
        files
    }

    /// Prints an event of `--watch` on one line.
    pub(crate) fn print_event(&self, event: &Event) -> Result<()> {
        if self.json { print_json_line(event) } else { terminal::print(event) }
    }

    /// Prints the report, then writes its files. After events, its JSON is one more line.
    pub(crate) fn deliver(&self, report: &Report, after_events: bool) -> Result<()> {
        match (self.json, after_events) {
            (true, true) => print_json_line(report)?,
            (true, false) => terminal::print_json(report)?,
            (false, _) => terminal::print(report)?,
        }
        self.files().write(report)
    }
}

fn print_json_line(value: &impl serde::Serialize) -> Result<()> {
    let line = serde_json::to_string(value).map_err(std::io::Error::from);
    terminal::print(line.map_err(Error::io("cannot write JSON"))?)
}
