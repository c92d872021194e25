//! The options that bear on the library's warnings and errors, which name none themselves.

use holescan::Error;
use holescan::report::{Report, Warning};
use holescan::scan::ScanError;
use holescan::select::RulesError;
use holescan::tuner::SoapyError;
use holescan_rtl::board::{BuildError, LoadFault};
use std::fmt::Display;

/// Ends each of the report's warnings with the options that can help.
pub(crate) fn name_in_warnings(report: &mut Report) {
    for warning in &report.typed_warnings {
        let flags = match warning {
            Warning::AmbiguousFloor => "--passband, --calibration",
            Warning::FloorIsNotNoise | Warning::NoGapAboveFloor => "--calibration",
            Warning::Gated | Warning::UnderStatedFloor => "--noise-floor",
            Warning::NoiseUnderRounding => "--input-gain, --channel-width",
            Warning::LoudStart => "--start",
            Warning::UnwatchedEdges => "--channel-width, --range",
            Warning::MissedFrames | Warning::OutsideWorkbench => "--range",
            Warning::OnlySelectedWereTested => "--procedure",
            Warning::Overruns { .. } => "--rate",
            Warning::BudgetSpent => "--budget",
            Warning::EndedUndecided => "--min-snr, --error",
            Warning::EndedBeforeDwell => "--dwell",
            Warning::StaleCalibration => "--save-calibration",
            Warning::KeptConflict => "--keep",
            Warning::RuleIsTiny => "--spacing, --intermod",
            Warning::ExportIsNotDbm => "--level-offset",
            Warning::NothingExcluded { .. } => "--exclude",
            Warning::SweepMayBeOneSignal | Warning::SweepHasNoClearFloor => "--noise-floor",
            Warning::SweepTooNoisy => "--channel-width, --signal-width, --min-snr",
            _ => continue,
        };
        let plain = warning.to_string();
        for sentence in report.warnings.iter_mut().filter(|sentence| **sentence == plain) {
            *sentence = format!("{plain} ({flags})");
        }
    }
}

/// The error, ending with the options that can cure it.
pub(crate) fn name_in_error(error: ScanError) -> Error {
    let flags = match &error {
        ScanError::TooShort { .. } => "--channel-width, --signal-width".to_owned(),
        ScanError::FloorOutOfRange(_) => "--noise-floor".to_owned(),
        ScanError::PassbandHoldsNoChannel(_) => "--passband".to_owned(),
        ScanError::SignalTooNarrow { .. } => "--signal-width, --points".to_owned(),
        ScanError::CalibratedAtOtherRate { .. } => "--rate".to_owned(),
        ScanError::CalibratedAtOtherGain { then_db, .. } => format!("give --gain {then_db}"),
        ScanError::CalibratedElsewhere { .. } => "--center, --range".to_owned(),
        ScanError::OutsideSweep(_) => "--range, --channels".to_owned(),
        ScanError::StepTooWide { .. } => "--channel-width, --signal-width".to_owned(),
        ScanError::WatchWouldRewind { .. } => "--range, emulate --live".to_owned(),
        ScanError::KeptLacksUnit(_) => "--keep".to_owned(),
        ScanError::Rules(fault) => match fault {
            RulesError::Spacing(_) => "--spacing",
            RulesError::Kept(_) | RulesError::TooManyKept(_) => "--keep",
            RulesError::TooManyCarriers(_) => "--holes",
            RulesError::TooManyCandidates(_) => "--step, --range",
            _ => "--intermod",
        }
        .to_owned(),
        _ => return error.into(),
    };
    naming(error, flags)
}

/// As [`name_in_error`], for a radio.
pub(crate) fn name_in_soapy_error(error: SoapyError) -> Error {
    let flags = match &error {
        SoapyError::Several(_) => "--device",
        SoapyError::Rate { .. } => "--rate",
        SoapyError::Gain { .. } => "--gain",
        SoapyError::OutOfReach { .. } => "--range, --offset",
        _ => return error.into(),
    };
    naming(error, flags)
}

/// As [`name_in_error`], for a bitstream.
pub(crate) fn name_in_build_error(error: BuildError) -> Error {
    let flags = match &error {
        BuildError::FlashOnly => "--flash",
        BuildError::Load { fault: LoadFault::Protected, .. } => "--load, --flash-offset",
        BuildError::Load { fault: LoadFault::OtherPart(_), .. } => "--board",
        _ => return error.into(),
    };
    naming(error, flags)
}

fn naming(error: impl Display, flags: impl Display) -> Error {
    Error::Setting(format!("{error} ({flags})"))
}
