//! The files that a report is written to.

use super::{Report, annotations, plot, spectrum_csv};
use crate::output::{check_writable, write_whole};
use crate::{Result, chart};
use std::path::{Path, PathBuf};

/// Where to write a report. Each file is written whole or not at all.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Files {
    /// A picture, PNG or SVG by its extension.
    pub plot: Option<PathBuf>,
    /// The channels' levels as `rtl_power` writes them.
    pub rtl_power: Option<PathBuf>,
    /// The channels' levels as Wireless Workbench imports them.
    pub workbench: Option<PathBuf>,
    /// A `.sigmf-meta` file to annotate. Whatever it already holds is kept.
    pub sigmf: Option<PathBuf>,
}

impl Files {
    /// Whether any of the files shows the level of every channel, which is slow to read from a
    /// board.
    pub fn need_levels(&self) -> bool {
        self.plot.is_some() || self.rtl_power.is_some() || self.workbench.is_some()
    }

    /// Finds, before a long scan, the faults that would stop the files being written after it.
    /// None but the annotations may be one of `inputs`.
    pub fn check(&self, inputs: &[&Path]) -> Result<()> {
        self.plot.as_deref().map(chart::Format::of).transpose()?;
        self.sigmf.as_deref().map(annotations::check_name).transpose()?;
        let others = [&self.plot, &self.rtl_power, &self.workbench].into_iter().flatten();
        check_writable(others.clone(), inputs)?;
        check_writable(&self.sigmf, others)
    }

    /// Writes every file that can be written.
    ///
    /// # Errors
    /// The first that could not.
    pub fn write(&self, report: &Report) -> Result<()> {
        let text = |path: &Option<PathBuf>, contents: &dyn Fn(&Path) -> Result<String>| {
            path.as_deref().map_or(Ok(()), |path| write_whole(path, contents(path)?.as_bytes()))
        };
        let outcomes = [
            self.plot.as_deref().map_or(Ok(()), |path| plot::write(report, path)),
            text(&self.rtl_power, &|_| spectrum_csv::rtl_power(report)),
            text(&self.workbench, &|_| spectrum_csv::workbench(report)),
            text(&self.sigmf, &|path| annotations::document(report, path)),
        ];
        outcomes.into_iter().collect()
    }
}
