//! What a report says of a sweep file, in place of a sensor and a search.

use serde::Serialize;

/// The sweep file that a report is of.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepSummary {
    /// Its path, or "standard input".
    #[serde(skip)]
    pub name: String,
    /// The program that writes such files, or "two columns".
    pub format: &'static str,
    /// The unit of every level in the report, whatever the names of its fields say.
    pub level_unit: &'static str,
    /// The sweeps that were read.
    pub sweeps: u64,
    /// The distance between levels.
    pub step_hz: f64,
    /// The independent readings that each level was taken to be the mean of.
    pub readings_per_level: f64,
    /// The most chance of naming an occupied channel. None if the file gives no ground for one.
    pub error_bound: Option<f64>,
}
