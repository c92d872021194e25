//! The files that a report is written to.

use super::{DBM, Report, Warning, annotations, hole_csv, plot, rtl_power, workbench};
use crate::output::{check_writable, is_stream, write_whole};
use crate::sort::Sort;
use crate::{Result, chart};
use std::path::{Path, PathBuf};

/// Where to write a report. Each file is written whole or not at all. For all but the
/// picture, `-` is standard output.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Files {
    /// A picture, PNG or SVG by its extension.
    pub plot: Option<PathBuf>,
    /// The holes that are named, as a list of channels that a plan can be made from.
    pub csv: Option<PathBuf>,
    /// The channels' levels as `rtl_power` writes them.
    pub rtl_power: Option<PathBuf>,
    /// The channels' levels as Wireless Workbench imports them. It needs absolute frequencies, and
    /// dBm: see [`Report::offset_levels`].
    pub workbench: Option<PathBuf>,
    /// A `.sigmf-meta` file to annotate. Whatever it already holds is kept.
    pub sigmf: Option<PathBuf>,
}

impl Files {
    /// Whether any of the files shows the level of every channel, which is slow to read from a
    /// board.
    pub fn need_levels(&self) -> bool {
        self.plot.is_some() || self.need_whole_range()
    }

    /// Whether any of the files is a spectrum for another tool, which would take a part that was
    /// never visited for a quiet one.
    pub fn need_whole_range(&self) -> bool {
        self.rtl_power.is_some() || self.workbench.is_some()
    }

    /// Adds to the report's warnings what will be amiss in the files.
    pub fn warn(&self, report: &mut Report) {
        let unmeasured = report.planned().filter(|found| found.level_dbfs.is_none()).count();
        let for_workbench = self.workbench.is_some() && workbench::is_absolute(report);
        let warnings = [
            (Warning::ExportLacksChannels(unmeasured), self.need_whole_range() && unmeasured > 0),
            (Warning::ExportIsNotDbm, for_workbench && report.level_unit() != DBM),
            (Warning::OutsideWorkbench, for_workbench && !workbench::is_in_reach(report)),
        ];
        for (warning, _) in warnings.into_iter().filter(|&(_, applies)| applies) {
            report.warnings.push(warning.to_string());
            report.typed_warnings.push(warning);
        }
    }

    /// Every file that is to be written.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.replaced().chain(self.sigmf.as_deref())
    }

    /// The files whose old contents are lost.
    fn replaced(&self) -> impl Iterator<Item = &Path> {
        [&self.plot, &self.csv, &self.rtl_power, &self.workbench]
            .into_iter()
            .filter_map(Option::as_deref)
    }

    /// Finds, before a long scan, the faults that would stop the files being written after it.
    /// None but the annotations may be one of `inputs`.
    pub fn check(&self, inputs: &[&Path]) -> Result<()> {
        self.plot.as_deref().map(chart::Format::of).transpose()?;
        self.sigmf.as_deref().map(annotations::check_name).transpose()?;
        check_writable(self.replaced(), inputs)?;
        check_writable(self.paths(), None::<&Path>)
    }

    /// Writes every file that can be written.
    ///
    /// # Errors
    /// The first that could not.
    pub fn write(&self, report: &Report) -> Result<()> {
        let recording = report.recording.as_ref();
        let samples = recording.and_then(|recording| recording.storage.data_file.as_deref());
        let text = |path: &Path, text: String| write_whole(path, text.as_bytes());
        type Writer<'a> = &'a dyn Fn(&Path) -> Result<()>;
        let mut writers: [(_, Writer); 5] = [
            (&self.plot, &|path| plot::write(report, path)),
            (&self.csv, &|path| text(path, hole_csv::document(report)?)),
            (&self.rtl_power, &|path| text(path, rtl_power::document(report)?)),
            (&self.workbench, &|path| text(path, workbench::document(report)?)),
            (&self.sigmf, &|path| text(path, annotations::document(report, path)?)),
        ];
        // A pipe may never be read, and must not hold up the files.
        writers.order_by_key(|(path, _)| path.as_deref().is_some_and(is_stream));
        let outcomes = writers.map(|(path, write)| {
            let Some(path) = path else { return Ok(()) };
            // Annotations keep what the file holds, so they may go into the recording's own.
            if self.sigmf.as_ref() != Some(path) {
                check_writable([path], samples)?;
            }
            write(path)
        });
        outcomes.into_iter().collect()
    }
}
