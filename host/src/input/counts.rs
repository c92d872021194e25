//! What reading a recording has turned up so far.

use super::rails::Rails;
use super::timeline::Timeline;
use crate::units::format_seconds;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The most blank stretches whose places are kept.
const MAX_GAPS: usize = 1000;

/// The share of samples that may clip before it is worth a warning.
const TOLERABLE_CLIPPING: f64 = 1e-4;

/// Counts of samples and of their faults. After a rewind they stay those of the longest pass.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Samples read, blank ones included.
    pub samples: u64,
    /// Samples that were at the limit of their converter when they were recorded.
    pub clipped: u64,
    /// Samples that clipped only when they were scaled for the sensor.
    pub overdriven: u64,
    /// NaNs and infinities. A few are replaced by zeros; many together make a blank stretch.
    pub non_finite: u64,
    /// Samples in blank stretches, which are cut out and never reach the sensor.
    pub blank: u64,
    /// The first thousand blank stretches, in samples from the first one read.
    pub gaps: Vec<Range<u64>>,
    /// The recording ended part of the way through a sample.
    pub partial_sample: bool,
    /// The recording ended earlier than its header said it would.
    pub cut_short: bool,
    /// Samples at the limit of their format, and at any lower one.
    pub(super) at_full_scale: u64,
    pub(super) rails: Rails,
    /// Where the recording's header and its name disagree.
    pub(super) conflicts: Arc<[String]>,
    /// The end of the last blank stretch.
    blank_until: u64,
    /// Shared between copies until it changes, as counts are copied with every block.
    timeline: Arc<Timeline>,
}

impl Counts {
    /// Records a blank stretch, which may overlap the last one.
    pub(super) fn add_gap(&mut self, gap: Range<u64>) {
        self.blank += gap.end - gap.start.max(self.blank_until);
        Arc::make_mut(&mut self.timeline).record(gap.end - self.blank, self.blank);
        self.blank_until = gap.end;
        let room = self.gaps.len() < MAX_GAPS;
        match self.gaps.last_mut() {
            Some(last) if last.end >= gap.start => last.end = gap.end,
            _ if room => self.gaps.push(gap),
            _ => {}
        }
    }

    /// A sentence for each fault that bears on the answer.
    pub fn warnings(&self, sample_rate_hz: f64) -> Vec<String> {
        let percent = |count: u64| 100.0 * count as f64 / self.samples as f64;
        let time = |samples: u64| format_seconds(samples as f64 / sample_rate_hz);
        let mut warnings = self.conflicts.to_vec();
        if percent(self.clipped) > 100.0 * TOLERABLE_CLIPPING {
            warnings.push(format!(
                "{:.2}% of the samples are clipped, which spreads strong signals over free \
                 channels: record with less gain",
                percent(self.clipped)
            ));
        }
        if self.overdriven > 0 {
            warnings.push(format!(
                "{} samples were so much louder than the start that they clipped when scaled: \
                 set a lower --input-gain",
                self.overdriven
            ));
        }
        if self.non_finite > 0 {
            warnings
                .push(format!("{} samples are NaN or infinite and were not used", self.non_finite));
        }
        if let Some(first) = self.gaps.first() {
            warnings.push(format!(
                "{} of the input is blank, first at {}, and was left out: \
                 nothing is known of that time",
                time(self.blank),
                time(first.start)
            ));
        }
        if self.cut_short {
            warnings.push("the recording ends earlier than its header says".to_owned());
        } else if self.partial_sample {
            warnings.push("the recording ends inside a sample: check its format".to_owned());
        }
        warnings
    }
}

/// A view of a recording's [`Counts`] that stays valid while a sensor owns its samples.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Mutex<Counts>>);

impl Monitor {
    /// The counts as they stand.
    pub fn counts(&self) -> Counts {
        self.lock().clone()
    }

    /// The index, counted from the first sample read, of the sample that the source gave as number
    /// `kept`: blank stretches are counted again. Past 4000 stretches it is exact only for the
    /// latest thousand, and otherwise within a thousandth of all that was cut out.
    pub(crate) fn true_sample(&self, kept: u64) -> u64 {
        kept.saturating_add(self.lock().timeline.cut_before(kept))
    }

    pub(super) fn publish(&self, counts: &Counts) {
        let mut shared = self.lock();
        if counts.samples >= shared.samples {
            shared.clone_from(counts);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Counts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
