//! Where presets are kept, and which one a name means.

use crate::sort::Sort;
use crate::text::{self, printable, quoted, shown_path};
use crate::{Error, Result};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// Names the folder of the user's presets.
const FOLDER_VARIABLE: &str = "HOLESCAN_BANDS";

/// The largest file: room for some 50,000 single channels.
const MAX_FILE_BYTES: usize = 4 << 20;

/// A name within this many slips of the hand is suggested.
const NEAR_EDITS: usize = 2;

macro_rules! embed {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../../bands/", $name, ".toml")))),*]
    };
}

/// The name and the text of each file in the crate's `bands` folder.
const BUILT_IN: &[(&str, &str)] = embed!(
    "802.15.4" "airband" "airband-8.33" "fm-eu" "fm-us" "fpv-a" "fpv-b" "fpv-e" "fpv-f"
    "fpv-raceband" "frs" "lorawan-eu868" "lorawan-us915" "lpd433" "meshtastic-eu" "meshtastic-us"
    "mics-eu" "mics-us" "pmr446" "tv-eu" "tv-us" "wifi-2.4" "wifi-5"
);

/// A preset that has not been read yet.
pub(super) struct Entry {
    pub(super) name: String,
    kept: Kept,
}

enum Kept {
    BuiltIn(&'static str),
    File(PathBuf),
}

impl Entry {
    fn of_file(path: PathBuf) -> Self {
        let name = if is_toml(&path) { path.file_stem() } else { path.file_name() };
        let name = printable(&name.unwrap_or_default().to_string_lossy()).to_lowercase();
        Self { name, kept: Kept::File(path) }
    }

    pub(super) fn path(&self) -> Option<&Path> {
        match &self.kept {
            Kept::BuiltIn(_) => None,
            Kept::File(path) => Some(path),
        }
    }

    /// What an error calls it.
    pub(super) fn place(&self) -> String {
        self.path().map_or_else(|| self.name.clone(), shown_path)
    }

    pub(super) fn text(&self) -> Result<String> {
        let text = match &self.kept {
            Kept::BuiltIn(text) => (*text).to_owned(),
            Kept::File(path) => text::read(path)?,
        };
        if text.len() > MAX_FILE_BYTES {
            let (place, limit) = (self.place(), MAX_FILE_BYTES >> 20);
            return Err(Error::Input(format!("{place} is over {limit} MB: is it a band's file?")));
        }
        Ok(text)
    }
}

/// The built-in presets and the user's.
pub(super) struct Catalogue {
    /// In the order of their names. A user's file stands in place of a built-in one.
    pub(super) entries: Vec<Entry>,
    /// Why the user's folder could not be read.
    pub(super) fault: Option<Error>,
    folder: Option<PathBuf>,
}

impl Catalogue {
    pub(super) fn new(folder: Option<PathBuf>) -> Self {
        let (files, fault) = match folder.as_deref().map_or(Ok(Vec::new()), files_in) {
            Ok(files) => (files, None),
            Err(fault) => (Vec::new(), Some(fault)),
        };
        let built_in = BUILT_IN
            .iter()
            .map(|&(name, text)| Entry { name: name.to_owned(), kept: Kept::BuiltIn(text) });
        let mut by_name = BTreeMap::new();
        for entry in built_in.chain(files.into_iter().map(Entry::of_file)) {
            by_name.insert(entry.name.clone(), entry);
        }
        Self { entries: by_name.into_values().collect(), fault, folder }
    }

    pub(super) fn find(mut self, name_or_path: &Path) -> Result<Entry> {
        if is_toml(name_or_path) || name_or_path.components().count() > 1 {
            return Ok(Entry::of_file(name_or_path.to_owned()));
        }
        let name = name_or_path.to_string_lossy().trim().to_lowercase();
        match self.entries.iter().position(|entry| entry.name == name) {
            Some(index) => Ok(self.entries.swap_remove(index)),
            None => Err(self.fault.take().unwrap_or_else(|| Error::Setting(self.advice(&name)))),
        }
    }

    /// What to say of a name that no preset has.
    fn advice(&self, name: &str) -> String {
        let those = |fits: &dyn Fn(&str) -> bool| {
            let names = self.entries.iter().map(|entry| entry.name.as_str());
            Vec::from_iter(names.filter(|known| fits(known))).join(", ")
        };
        let (asked, family) = (quoted(name), format!("{name}-"));
        let choices = those(&|known| known.starts_with(&family));
        if !choices.is_empty() {
            return format!("{asked} is a family of bands: choose one of {choices}");
        }
        let typed = bare(name);
        let near = |known: &str, edits| {
            let family = bare(known.split('-').next().unwrap_or(known));
            // Two slips would turn any short word into any other.
            [bare(known), family].iter().any(|known| {
                edits * 3 <= known.len() && strsim::damerau_levenshtein(known, &typed) <= edits
            })
        };
        let by_slips = (0..=NEAR_EDITS).map(|edits| those(&|known| near(known, edits)));
        let by_part = those(&|known| {
            typed.len() > 2 && (bare(known).contains(&typed) || typed.contains(&bare(known)))
        });
        match by_slips.chain([by_part]).find(|names| !names.is_empty()) {
            Some(names) => format!("there is no band {asked}: did you mean {names}?"),
            None => {
                let place =
                    self.folder.as_deref().map(|folder| format!(" in {}", shown_path(folder)));
                let (place, names) = (place.unwrap_or_default(), those(&|_| true));
                format!("there is no band {asked}: add a file{place}, or choose one of {names}")
            }
        }
    }
}

/// The folder of the user's presets. `variable` reads the environment.
pub(super) fn user_folder(variable: impl Fn(&str) -> Option<OsString>) -> Option<PathBuf> {
    let path = |name| variable(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    path(FOLDER_VARIABLE).or_else(|| {
        let configuration = if cfg!(windows) {
            path("APPDATA")
        } else {
            // The XDG specification has a relative path ignored.
            let chosen = path("XDG_CONFIG_HOME").filter(|path| path.is_absolute());
            chosen.or_else(|| Some(path("HOME")?.join(".config")))
        };
        Some(configuration?.join("holescan").join("bands"))
    })
}

/// The presets in `folder`. Hidden files are editors' and other systems' leavings.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = match std::fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        listing => listing.map_err(Error::io(format!("cannot list {}", shown_path(folder))))?,
    };
    let visible =
        listing.flatten().filter(|file| !file.file_name().to_string_lossy().starts_with('.'));
    let paths = visible.map(|file| file.path());
    let mut files = Vec::from_iter(paths.filter(|path| is_toml(path) && path.is_file()));
    files.order_by(Ord::cmp);
    Ok(files)
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// A name's letters and digits, on which people agree better than on its punctuation.
fn bare(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).collect()
}
