//! Options that say how a scan is reported.

use crate::web::{Page, parse_address};
use crate::{flags, status, terminal};
use clap::ValueHint::FilePath;
use holescan::output::check_writable;
use holescan::report::{Event, Files, Report};
use holescan::scan::Feed;
use holescan::units::parse_decibels;
use holescan::{Error, Result};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

/// Twice what floats that hold a 24-bit converter's codes would need.
const MOST_OFFSET_DB: f64 = 300.0;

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
    /// Write the holes as a list that --channels reads; - is standard output
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    csv: Option<PathBuf>,
    /// Write the channels' levels as rtl_power CSV; - is standard output
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    rtl_power: Option<PathBuf>,
    /// Write the channels' levels as CSV for Wireless Workbench; - is standard output
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    workbench: Option<PathBuf>,
    /// Add this to every level that is reported or exported, to make it dBm
    #[arg(long, value_name = "DB", value_parser = parse_offset, allow_hyphen_values = true)]
    level_offset: Option<f64>,
    /// Add the verdicts as annotations to a .sigmf-meta file, new or existing
    #[arg(long, requires = "path", value_name = "FILE", value_hint = FilePath)]
    sigmf: Option<PathBuf>,
    /// Serve a live page until Ctrl-C, on 127.0.0.1 unless told; port 0 picks one. Any source but a file is watched, as with --watch
    #[arg(long, value_name = "[ADDRESS:]PORT", value_parser = parse_address, allow_negative_numbers = true)]
    web: Option<SocketAddr>,
}

fn parse_offset(text: &str) -> Result<f64> {
    match parse_decibels(text)? {
        db if db.abs() <= MOST_OFFSET_DB => Ok(db),
        _ => Err(Error::Setting(format!("give from -{MOST_OFFSET_DB} to {MOST_OFFSET_DB} dB"))),
    }
}

impl Args {
    pub(crate) fn files(&self) -> Files {
        let mut files = Files::default();
        files.plot = self.plot.clone();
        files.csv = self.csv.clone();
        files.rtl_power = self.rtl_power.clone();
        files.workbench = self.workbench.clone();
        files.sigmf = self.sigmf.clone();
        files
    }

    /// Makes sure that the files, and some `more`, can be written without harm to each other or to
    /// `inputs`.
    pub(crate) fn check(&self, more: &[&Path], inputs: &[PathBuf]) -> Result<()> {
        let (files, more) = (self.files(), more.iter().copied());
        files.check(&Vec::from_iter(inputs.iter().map(PathBuf::as_path)))?;
        check_writable(more.clone(), inputs)?;
        check_writable(files.paths().chain(more.clone()), None::<&Path>)?;
        terminal::make_way(files.paths().chain(more), self.json)
    }

    /// Starts to serve the page, if it was asked for.
    pub(crate) fn page(&self) -> Result<Option<Page>> {
        let feed = || Feed::new(self.level_offset, flags::name_in_warnings);
        self.web.map(|address| Page::open(address, feed())).transpose()
    }

    /// Prints an event of `--watch` on one line.
    pub(crate) fn print_event(&self, event: &Event) -> Result<()> {
        if self.json { terminal::print_json_line(event) } else { terminal::print(event) }
    }

    /// Prints the report, then writes its files. After events, its JSON is one more line.
    pub(crate) fn deliver(&self, report: &mut Report, after_events: bool) -> Result<()> {
        self.level_offset.into_iter().for_each(|db| report.offset_levels(db));
        self.files().warn(report);
        flags::name_in_warnings(report);
        match (self.json, after_events) {
            (true, true) => terminal::print_json_line(report)?,
            (true, false) => terminal::print_json(report)?,
            (false, _) => terminal::print(&report)?,
        }
        status::working("writing the files");
        self.files().write(report)
    }
}
