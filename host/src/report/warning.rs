//! What may have spoilt an answer.

use crate::units::{format_range, format_seconds};
use std::fmt;
use std::ops::Range;
use std::time::Duration;

/// Something that a scan saw, which bears on its answer. It displays as the cause and the cure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Two readings of the band's shape disagree, so channels there are not named.
    AmbiguousFloor,
    /// What would be the floor is modulated, so channels there are not named.
    FloorIsNotNoise,
    /// In a blind sweep, nothing tells the quietest channels from weak signals.
    NoGapAboveFloor,
    /// The recording is blank so often that it may hold no noise to take a floor from.
    Gated,
    /// The noise is too weak for the sensor's integers.
    NoiseUnderRounding,
    /// The whole band was louder at the start.
    LoudStart,
    /// The whole band was louder for a time.
    BandWideSignal,
    /// A board had no rows left for the guard bins.
    UnwatchedEdges,
    /// A free channel is well under the floor that was stated.
    UnderStatedFloor,
    /// The levels show that the gain is not as it was at the calibration, so nothing is named.
    StaleCalibration,
    /// The converter clipped.
    Clipped,
    /// A bin's power saturated.
    Overloaded,
    /// A channel's energy saturated.
    Saturated,
    /// A live sensor missed frames.
    MissedFrames,
    /// A radio's stream has gaps.
    Overruns {
        /// How many.
        gaps: u64,
        /// Their length in all.
        lost: Duration,
    },
    /// The scan was stopped.
    Stopped,
    /// `uniform` or `adaptive` left the channels that it did not select untested.
    OnlySelectedWereTested,
    /// The budget ran out.
    BudgetSpent,
    /// The input ended with channels undecided.
    EndedUndecided,
    /// The input ended before the dwell did.
    EndedBeforeDwell,
    /// Transmitters that were to be kept break the rules among themselves.
    KeptConflict,
    /// The spacing or a margin is so small beside the channels that its unit was probably left out.
    RuleIsTiny,
    /// Workbench will read levels as dBm that are not.
    ExportIsNotDbm,
    /// Some channels are at frequencies that Workbench does not take.
    OutsideWorkbench,
    /// So many channels were not measured, and are missing from a spectrum for another tool.
    ExportLacksChannels(usize),
    /// A range that was to be left out holds no channel.
    NothingExcluded {
        /// Its lower edge.
        low_millihertz: i64,
        /// Its upper edge.
        high_millihertz: i64,
    },
    /// A sweep file shows no signal over its floor, and is narrow enough to lie inside one.
    SweepMayBeOneSignal,
    /// In a sweep file, the quietest levels may be weak signals or notches.
    SweepHasNoClearFloor,
    /// A sweep file's levels are averaged too little to prove some channels free.
    SweepTooNoisy,
    /// A sweep file was made with no window, and its strong signals leak into the quiet channels.
    SweepLeaks,
    /// Some channels lie where a sweep file has no levels.
    SweepLacksChannels,
    /// From this line on, a sweep file has levels outside the range of its first sweeps.
    SweepRangeChanged(u64),
    /// This line, a sweep file's last, is cut short.
    LineCutShort(u64),
    /// A signal outgrew the gain that the down-converter had chosen for its tuning.
    ZoomClipped,
}

impl Warning {
    pub(crate) fn nothing_excluded(range_hz: &Range<f64>) -> Self {
        let [low_millihertz, high_millihertz] =
            [range_hz.start, range_hz.end].map(|hz| (hz * 1e3).round() as i64);
        Self::NothingExcluded { low_millihertz, high_millihertz }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::AmbiguousFloor => {
                "the band's shape can be read in two ways, such as one wide signal or an empty filter, so nothing is named where they differ: say where the receiver hears, or calibrate it"
            }
            Self::FloorIsNotNoise => {
                "the quietest part of the band is modulated, so it is a signal and not noise, and nothing is named at its level: if the receiver itself makes it, calibrate"
            }
            Self::NoGapAboveFloor => {
                "the quietest channels do not stand apart from the rest, so they may be weak signals and none is named: calibrate the receiver"
            }
            Self::StaleCalibration => {
                "the levels no longer fit the calibration, as after a change of gain or antenna, so nothing is named: scan without it, and save the floor again"
            }
            Self::KeptConflict => {
                "the kept frequencies break the rules among themselves, and may interfere whatever is added: move one of each conflict"
            }
            Self::RuleIsTiny => {
                "the spacing or a margin is under a hundredth of a channel's width, and so does next to nothing: give its unit, as in 75k"
            }
            Self::SweepMayBeOneSignal => {
                "the file shows nothing over its quietest levels, and may lie wholly inside one signal, so nothing is named: sweep a wider range, or give the floor"
            }
            Self::SweepHasNoClearFloor => {
                "the file's quietest levels may be weak signals or notches, so they are not named: sweep a wider range, or give the floor"
            }
            Self::SweepTooNoisy => {
                "the file's levels are averaged too little to prove its quiet channels free: save more sweeps, or use wider channels or a stronger signal"
            }
            Self::SweepLeaks => {
                "strong signals leak into the quiet channels, as they do where the FFT has no window, so holes are missed: sweep again with one, such as rtl_power's -w blackman"
            }
            Self::SweepLacksChannels => {
                "the file has no levels for some channels, or for parts of them, so those are not named"
            }
            Self::SweepRangeChanged(line) => {
                return write!(f, "from line {line} on, levels lie outside the range of the first sweeps, and were left out: scan that part as a file of its own");
            }
            Self::LineCutShort(line) => {
                return write!(f, "line {line}, the file's last, is cut short and was left out");
            }
            Self::ZoomClipped => {
                "a signal grew too strong for the down-converter's gain, and clipping can hide weak ones, so nothing is named on that tuning: scan again, or leave that signal out of the range"
            }
            Self::Gated => {
                "the recording is blank so often that a squelch may have cut out all its noise, so nothing is named: record with the squelch open, or give the floor"
            }
            Self::NoiseUnderRounding => {
                "the noise is below the sensor's rounding, so a free channel cannot be told from a weak signal: raise the gain, or use wider channels"
            }
            Self::LoudStart => {
                "the whole band was louder at the start, which counts as a signal: if that is the receiver settling, pass over it"
            }
            Self::BandWideSignal => {
                "the whole band grew louder for a time, and no steady signal showed that to be the receiver's gain, so it counts as a signal"
            }
            Self::UnwatchedEdges => {
                "the sensor has no rows left for the bins between channels, so a narrow signal on a channel's edge goes unseen: use wider or fewer channels"
            }
            Self::UnderStatedFloor => {
                "a free channel is well under the stated floor, so weak signals can hide under it too: check the floor and the gain"
            }
            Self::Clipped => {
                "the converter clipped, which spreads strong signals over the band: lower the gain"
            }
            Self::Overloaded => "the sensor overloaded, so strong channels read low: lower the gain",
            Self::Saturated => "the strongest channels filled their accumulators, and read low",
            Self::MissedFrames => {
                "the sensor missed frames, and any burst in them: keep the lowest channel clear of the band's edge"
            }
            Self::Overruns { gaps, lost } => {
                let (lost, plural) = (format_seconds(lost.as_secs_f64()), if *gaps == 1 { "" } else { "s" });
                return write!(f, "{lost} of the radio's samples were lost in {gaps} overrun{plural}, and any burst in them: lower the sample rate, or give the computer less to do");
            }
            Self::Stopped => "the scan was stopped, so the holes are free only for the time watched",
            Self::OnlySelectedWereTested => {
                "with a budget, uniform and adaptive test only the channels they select: use sequential to test them all"
            }
            Self::BudgetSpent => "the budget ran out: raise it",
            Self::EndedUndecided => {
                "the input ended with channels undecided: record for longer, or allow a stronger signal or a larger error"
            }
            Self::NothingExcluded { low_millihertz, high_millihertz } => {
                let range = format_range(&(*low_millihertz as f64 / 1e3..*high_millihertz as f64 / 1e3));
                return write!(f, "leaving out {range} excludes nothing, as no channel is there: check its unit");
            }
            Self::ExportLacksChannels(count) => {
                return write!(f, "the export lacks the channels that were not measured ({count}), and another tool may take them for free");
            }
            Self::ExportIsNotDbm => {
                "Workbench reads levels as dBm and these are not, so it will exclude the wrong frequencies: give the offset that makes them dBm"
            }
            Self::OutsideWorkbench => {
                "Workbench takes only 30 to 2000 MHz, and may refuse a file that goes beyond: narrow the range"
            }
            Self::EndedBeforeDwell => {
                "the dwell is longer than the input, so the holes are free only for the time watched"
            }
        })
    }
}
