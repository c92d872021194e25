//! The tuner chips of RTL-SDR dongles, as librtlsdr knows them.

use std::ops::Range;

/// A tuner chip.
pub(super) struct Chip {
    pub(super) name: &'static str,
    /// Where it tunes, by Osmocom's table. An E4000's gap differs a little from chip to chip.
    pub(super) reach_hz: &'static [Range<f64>],
    /// Its gains in tenths of a dB, ascending. Empty where they are not known.
    gains: &'static [i32],
}

const E4000_GAINS: &[i32] = &[-10, 15, 40, 65, 90, 115, 140, 165, 190, 215, 240, 290, 340, 420];
const FC0012_GAINS: &[i32] = &[-99, -40, 71, 179, 192];
const FC0013_GAINS: &[i32] = &[
    -99, -73, -65, -63, -60, -58, -54, 58, 61, 63, 65, 67, 68, 70, 71, 179, 181, 182, 184, 186,
    188, 191, 197,
];
const R82XX_GAINS: &[i32] = &[
    0, 9, 14, 27, 37, 77, 87, 125, 144, 157, 166, 197, 207, 229, 254, 280, 297, 328, 338, 364, 372,
    386, 402, 421, 434, 439, 445, 480, 496,
];

impl Chip {
    /// The chip that a server's greeting names. One that counts its gains otherwise is another
    /// radio under the chip's name.
    pub(super) fn greeted(tuner_type: u32, gain_count: u32) -> Option<Self> {
        let (name, reach_hz, gains): (_, &[Range<f64>], _) = match tuner_type {
            1 => ("E4000", &[52e6..1100e6, 1250e6..2200e6], E4000_GAINS),
            2 => ("FC0012", &[22e6..948e6; 1], FC0012_GAINS),
            3 => ("FC0013", &[22e6..1100e6; 1], FC0013_GAINS),
            4 => ("FC2580", &[146e6..308e6, 438e6..924e6], &[][..]),
            5 => ("R820T", &[24e6..1766e6; 1], R82XX_GAINS),
            6 => ("R828D", &[24e6..1766e6; 1], R82XX_GAINS),
            _ => return None,
        };
        let gains = if gains.len() == gain_count as usize { gains } else { &[] };
        Some(Self { name, reach_hz, gains })
    }

    /// The gain to send for `wanted`, in tenths of a dB. An E4000 ignores any that it lacks. An
    /// R820T rounds up, so that is done for all, and its calibrations hold whoever rounded.
    pub(super) fn gain_for(&self, wanted: i32) -> Option<i32> {
        self.gains.iter().find(|&&gain| gain >= wanted).or(self.gains.last()).copied()
    }
}
