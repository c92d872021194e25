//! The scan of a sweep file. It enters at the spectrum, and from there on is a scan like any other.

mod averaging;
mod findings;
mod grid;
mod measure;
mod run;
#[cfg(test)]
mod tests;

pub use run::scan_sweeps;
