//! Band presets: the channels of well-known services, from data files.

mod catalogue;
mod file;
mod hertz;
mod naming;
mod parts;
#[cfg(test)]
mod tests;

use super::channel::{Channel, MAX_CHANNELS, STEPS_PER_HZ};
use crate::sort::Sort;
use crate::text::quoted;
use crate::units::MAX_FREQUENCY_HZ;
use crate::{Error, Result};
use catalogue::{Catalogue, Entry};
use parts::Part;
use std::path::{Path, PathBuf};

/// The channels of one service, with their usual names.
///
/// ```
/// let channels = holescan::channels::Preset::find("tv-us")?.channels(None, None)?;
/// assert_eq!(channels[0].to_string(), "\"TV 14\" (470 to 476 MHz)");
/// # Ok::<(), holescan::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Preset {
    /// What it is asked for by: its file's name in lower case, without `.toml`.
    pub name: String,
    /// What it is, in a few words.
    pub title: String,
    /// Where its numbers come from. A user's file may leave this empty.
    pub source: String,
    /// What else its user should know. It may be empty.
    pub note: String,
    /// The file that it was read from, unless it is built in.
    pub path: Option<PathBuf>,
    parts: Vec<Part>,
}

impl Preset {
    /// What to tell whoever is shown a preset.
    pub const CAUTION: &str =
        "A quiet channel may still need a licence: check your country's rules before you transmit.";

    /// The preset of this name, in any case. A name that ends in `.toml` or has a folder in it is
    /// the path of a file.
    ///
    /// # Errors
    /// If there is no such preset, or its file cannot be used.
    pub fn find(name_or_path: impl AsRef<Path>) -> Result<Self> {
        Self::read(&Catalogue::new(Self::folder()).find(name_or_path.as_ref())?)
    }

    /// Every preset, in the order of their names, and an error in place of each that is unusable.
    pub fn all() -> Vec<Result<Self>> {
        let Catalogue { entries, fault, .. } = Catalogue::new(Self::folder());
        entries.iter().map(Self::read).chain(fault.map(Err)).collect()
    }

    /// The folder whose files add to the built-in presets, or replace them. It need not exist.
    pub fn folder() -> Option<PathBuf> {
        catalogue::user_folder(|name| std::env::var_os(name))
    }

    /// Its channels, in ascending order. They may overlap. `width_hz` replaces the width of each,
    /// and `step_hz` the distance between the centres in a tuning range.
    ///
    /// # Errors
    /// If a step is given and the preset has no tuning range, or there would be no channels or
    /// too many.
    pub fn channels(&self, width_hz: Option<f64>, step_hz: Option<f64>) -> Result<Vec<Channel>> {
        let refuse = |why: &str| Err(Error::Setting(format!("band {} {why}", quoted(&self.name))));
        let sane_hz = 1.0 / STEPS_PER_HZ..=MAX_FREQUENCY_HZ;
        if [width_hz, step_hz].iter().flatten().any(|hz| !sane_hz.contains(hz)) {
            return refuse("needs a width and a step of at least 0.001 Hz");
        }
        if step_hz.is_some() && !self.parts.iter().any(Part::is_tuning_range) {
            return refuse("has fixed channels, which no step can move: leave the step out");
        }
        let grids = Vec::from_iter(self.parts.iter().map(|part| part.grid(width_hz, step_hz)));
        let count: f64 = grids.iter().map(|grid| grid.count).sum();
        if count == 0.0 {
            return refuse("has no room for a channel so wide: ask for narrower ones");
        }
        if count > MAX_CHANNELS as f64 {
            return refuse(&format!("would have over {MAX_CHANNELS} channels: take a wider step"));
        }
        let mut channels = Vec::from_iter(grids.iter().flat_map(|grid| grid.channels()));
        channels.order_by(Channel::order);
        // Where two parts give the same channel, it is one candidate and not two.
        channels.dedup_by(|a, b| a.order(b).is_eq());
        if channels[0].low_hz < 0.0 {
            return refuse("would reach below 0 Hz: ask for narrower channels");
        }
        if channels.iter().any(|channel| channel.width_hz() <= 0.0) {
            return refuse("has channels too narrow to tell their edges apart: ask for wider ones");
        }
        Ok(channels)
    }

    fn read(entry: &Entry) -> Result<Self> {
        let contents = file::parse(&entry.text()?)
            .map_err(|why| Error::Input(format!("{}: {why}", entry.place())))?;
        let file::Contents { title, source, note, parts } = contents;
        let (name, path) = (entry.name.clone(), entry.path().map(Path::to_owned));
        Ok(Self { title: title.unwrap_or_else(|| name.clone()), name, source, note, path, parts })
    }
}
