//! Word widths and scaling. `docs/channelizer.md` gives the reasons for them.

use crate::{POWER_BITS, Params};

/// The width of every word in the channelizer, and the bits that each rounding drops.
///
/// The FFT is a chain of *passes*. Each is two butterflies and then a twiddle, except that the
/// last has no twiddle, and only one butterfly if log2 N is odd. A butterfly adds a bit and a
/// twiddle drops one, so white noise keeps its size from pass to pass while a tone grows.
#[derive(Clone, Copy, Debug)]
pub struct Widths {
    sample_bits: u32,
    log2_points: u32,
}

impl Widths {
    /// Width of a filter coefficient, all but the sign being fraction.
    pub const COEFFICIENT_BITS: u32 = 16;

    /// Bits that the filter's output keeps below a sample's lowest, so that rounding adds less
    /// noise than the converter did.
    pub const FRACTION_BITS: u32 = 2;

    /// Bits dropped from the filter's sum.
    pub const FILTER_SHIFT: u32 = Self::COEFFICIENT_BITS - 1 - Self::FRACTION_BITS;

    /// The widths for a sensor.
    pub fn new(params: &Params) -> Self {
        Self { sample_bits: params.sample_bits(), log2_points: params.log2_points() }
    }

    /// Width of each part of the filter's output.
    pub(super) fn filtered_bits(&self) -> u32 {
        self.sample_bits + Self::FRACTION_BITS
    }

    /// Passes that end in a twiddle: all but the last.
    pub fn twiddles(&self) -> u32 {
        self.log2_points.div_ceil(2) - 1
    }

    /// Width of each part of a value as it enters a pass. One bit is a guard: a twiddle can turn
    /// a corner of the I/Q square onto an axis, and it adds the two parts before it multiplies.
    pub fn pass_bits(&self, pass: u32) -> u32 {
        self.filtered_bits() + 1 + pass
    }

    /// Width of each part of a bin as it leaves the FFT.
    pub fn bin_bits(&self) -> u32 {
        self.pass_bits(self.twiddles()) + self.log2_points - 2 * self.twiddles()
    }

    /// Width of a twiddle factor. Factors reach the square root of 2, so two bits are whole.
    pub fn factor_bits(&self) -> u32 {
        self.sample_bits + 4
    }

    /// Bits dropped from a twiddle's product: the factor's fraction, and one more to halve it.
    pub fn twiddle_shift(&self) -> u32 {
        self.factor_bits() - 1
    }

    /// Bits dropped from a bin's power: the fewest with which a whole frame's sum always fits
    /// [`POWER_BITS`], but never so many that noise of one LSB is lost. A loud signal that reads
    /// low is still busy, whereas a weak one that reads zero is a false hole.
    pub fn power_shift(&self) -> u32 {
        self.excess_power_bits().min(self.most_power_shift())
    }

    /// Whether a power can be too large for [`POWER_BITS`]: only with 16 bits and over 1024 points.
    pub fn can_saturate(&self) -> bool {
        self.excess_power_bits() > self.most_power_shift()
    }

    /// Noise of one LSB in each of I and Q makes a power a little over half of 2 to this.
    fn most_power_shift(&self) -> u32 {
        2 * Self::FRACTION_BITS + 1 + self.log2_points - 2 * self.twiddles()
    }

    fn excess_power_bits(&self) -> u32 {
        (2 * self.bin_bits() - 3).saturating_sub(POWER_BITS as u32)
    }
}
