//! The library's error type.

use std::io;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be done. Each message is one line that names the cause and the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is out of range, or does not go with another.
    #[error("{0}")]
    Setting(String),
    /// A recording, channel list or calibration cannot be used.
    #[error("{0}")]
    Input(String),
    /// A sensor or tuner is absent, silent or not what it should be.
    #[error("{0}")]
    Device(String),
    /// The device and the model gave different results for the same samples.
    #[error("the device disagrees with the model: {0}")]
    Mismatch(String),
    /// The operating system refused something.
    #[error("{action}: {source}")]
    Io {
        /// What was being done, such as "cannot write plot.png".
        action: String,
        /// The refusal.
        source: io::Error,
    },
}

impl Error {
    /// For `map_err`: says what was being done when an I/O error came.
    pub fn io(action: impl Into<String>) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { action: action.into(), source }
    }

    /// For `map_err`: a source's error names its cause already.
    pub(crate) fn unreadable(error: io::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<holescan_rtl::board::BuildError> for Error {
    fn from(error: holescan_rtl::board::BuildError) -> Self {
        Self::Setting(error.to_string())
    }
}

impl From<holescan_rtl::ParamsError> for Error {
    fn from(error: holescan_rtl::ParamsError) -> Self {
        Self::Setting(error.to_string())
    }
}
