//! Why a SoapySDR radio cannot be used.

use crate::Error;
use crate::units::{format_frequency, format_range};
use std::ops::Range;

/// Why a SoapySDR radio cannot be used. Each message names the cause and the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SoapyError {
    /// The library is absent, or is of another version.
    #[error("SoapySDR 0.8 cannot be loaded ({reason}): {}", install_library())]
    NoLibrary {
        /// What went wrong.
        reason: String,
    },
    /// No module has this driver.
    #[error(
        "SoapySDR has no driver {driver:?}{}: {}",
        aside("it has ", present),
        install_module(driver)
    )]
    NoModule {
        /// The driver that was asked for.
        driver: String,
        /// Those that there are, if any.
        present: Option<String>,
    },
    /// No radio matches these arguments.
    #[error(
        "no radio matches soapy:{0}: see that it is plugged in, that you may use it, and that no other program has it"
    )]
    NotFound(String),
    /// No driver was named, and there are all these radios.
    #[error("there are several radios: name one of {}", .0.join(" or "))]
    Several(Vec<String>),
    /// The radio does not have this sample rate.
    #[error("the radio refuses a sample rate of {}{}: choose another, from {choices}", format_frequency(*wanted_hz), aside("", said))]
    Rate {
        /// The rate.
        wanted_hz: f64,
        /// The radio's rates, in words.
        choices: String,
        /// What its module said.
        said: Option<String>,
    },
    /// The radio does not have this gain.
    #[error("the radio has no gain of {gain_db} dB: choose one from {least_db} to {most_db}")]
    Gain {
        /// The gain.
        gain_db: f64,
        /// The radio's lowest.
        least_db: f64,
        /// Its highest.
        most_db: f64,
    },
    /// The radio does not have this antenna port.
    #[error("the radio has no antenna {wanted:?}: choose {choices}")]
    Antenna {
        /// The port.
        wanted: String,
        /// Those that it has, in words.
        choices: String,
    },
    /// The radio cannot tune across the plan.
    #[error(
        "the radio tunes to {choices}, and would have to hear {}: narrow the range, or give a converter's offset",
        format_range(range_hz)
    )]
    OutOfReach {
        /// The span of the channels that it would miss, after any converter.
        range_hz: Range<f64>,
        /// The radio's frequencies, in words.
        choices: String,
    },
    /// A call into the module failed.
    #[error(
        "the radio would not {action} ({said}): see that it is plugged in, and that no other program has it"
    )]
    Refused {
        /// What it was told to do.
        action: String,
        /// What its module said.
        said: String,
    },
    /// The samples stopped.
    #[error("the radio has stopped sending samples: see that it is still plugged in")]
    Silent,
    /// The stream breaks again as soon as it is begun.
    #[error(
        "the radio keeps losing samples: lower the sample rate, or give it a USB port of its own"
    )]
    KeepsLosing,
    /// Something that is not the radio's doing, such as a plan with no channels.
    #[error(transparent)]
    Other(#[from] Error),
}

impl From<SoapyError> for Error {
    fn from(error: SoapyError) -> Self {
        use SoapyError::*;
        match error {
            Other(error) => error,
            Several(_) | Rate { .. } | Gain { .. } | Antenna { .. } | OutOfReach { .. } => {
                Self::Setting(error.to_string())
            }
            _ => Self::Device(error.to_string()),
        }
    }
}

/// For `map_err`: says what the radio had been told to do.
pub(super) fn refused(action: &str) -> impl FnOnce(String) -> SoapyError {
    move |said| SoapyError::Refused { action: action.to_owned(), said }
}

fn aside(lead: &str, text: &Option<String>) -> String {
    text.as_ref().map(|text| format!(" ({lead}{text})")).unwrap_or_default()
}

fn install_library() -> &'static str {
    match std::env::consts::OS {
        "macos" => "run `brew install soapysdr`",
        "windows" => {
            "install radioconda or PothosSDR, and put the folder of SoapySDR.dll on the PATH"
        }
        _ => {
            "run `sudo apt install --no-install-recommends libsoapysdr0.8`, or your system's equivalent"
        }
    }
}

fn install_module(driver: &str) -> String {
    // Debian names these packages for something else than their drivers.
    let package = match driver {
        "lime" => "lms7",
        "miri" => "mirisdr",
        other => other,
    };
    let is_plain = !package.is_empty() && package.chars().all(|c| c.is_ascii_alphanumeric());
    match std::env::consts::OS {
        _ if !is_plain => "check its name".to_owned(),
        "macos" => format!("check its name, or run `brew install soapy{driver}`"),
        "windows" => format!("check its name, or run `conda install soapysdr-module-{package}`"),
        _ => format!(
            "check its name, or run `sudo apt install --no-install-recommends soapysdr0.8-module-{package}`"
        ),
    }
}
