//! Why an input cannot be read.

use crate::Error;
use crate::text::printable;
use std::io;

/// Why a recording cannot be read, before it has been given a name.
#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    /// The rest of a sentence that starts with the name.
    #[error("{0}")]
    Content(String),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<String> for Refusal {
    fn from(why: String) -> Self {
        Self::Content(why)
    }
}

impl From<&str> for Refusal {
    fn from(why: &str) -> Self {
        Self::Content(why.to_owned())
    }
}

impl Refusal {
    /// The error for a recording called `name`.
    pub(super) fn of(self, name: &str) -> Error {
        let name = printable(name);
        match self {
            Self::Content(why) => Error::Input(format!("{name} {why}")),
            Self::Io(source) => Error::Io { action: format!("cannot read {name}"), source },
        }
    }
}
