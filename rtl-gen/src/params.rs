//! The one parameter set that builds both the RTL and its model.

/// Taps in each branch of the polyphase filter. With N points, frame f is made from samples
/// `f * N .. (f + TAPS) * N`.
pub const TAPS: usize = 4;

/// Blocks of N samples that enter the channelizer before the one that releases frame 0:
/// `TAPS - 1` fill the filter, and one more pushes the frame through the FFT.
pub const PRIMING_BLOCKS: usize = TAPS;

/// Width of one bin's power.
pub const POWER_BITS: usize = 40;

/// The FPGA family whose memory and multiplier cells the leaf primitives may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Plain Verilog, for any tool.
    #[default]
    Generic,
    /// Lattice ECP5.
    Ecp5,
    /// Lattice iCE40 UltraPlus.
    Ice40,
}

/// A parameter outside its valid range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParamsError {
    /// The FFT size is not supported.
    #[error("an FFT of {0} points is not possible: use a power of two from 64 to 65536")]
    Points(usize),
    /// The sample width is not supported.
    #[error("{0}-bit samples are not possible: use 12 or 16 bits")]
    SampleBits(u32),
    /// The sample spacing is not supported.
    #[error("{0} clocks a sample is not possible: use 1 to 65536")]
    ClocksPerSample(u32),
}

/// Sizes of a sensor. Results depend only on the FFT size and the sample width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Params {
    points: usize,
    sample_bits: u32,
    clocks_per_sample: u32,
    family: Family,
    zoom: bool,
    moments: bool,
}

impl Params {
    /// The smallest FFT.
    pub const MIN_POINTS: usize = 64;
    /// The largest FFT.
    pub const MAX_POINTS: usize = 65_536;
    /// The largest FFT for whose channels the register map has room for moments.
    pub const MAX_POINTS_WITH_MOMENTS: usize = 8192;

    /// A vendor-neutral sensor that takes one sample a clock.
    pub fn new(points: usize, sample_bits: u32) -> Result<Self, ParamsError> {
        if !points.is_power_of_two() || !(Self::MIN_POINTS..=Self::MAX_POINTS).contains(&points) {
            return Err(ParamsError::Points(points));
        }
        if !matches!(sample_bits, 12 | 16) {
            return Err(ParamsError::SampleBits(sample_bits));
        }
        let family = Family::Generic;
        Ok(Self { points, sample_bits, clocks_per_sample: 1, family, zoom: false, moments: false })
    }

    /// Promises that samples come at least this many clocks apart, so multipliers can be shared.
    pub fn with_clocks_per_sample(self, clocks_per_sample: u32) -> Result<Self, ParamsError> {
        if !(1..=65_536).contains(&clocks_per_sample) {
            return Err(ParamsError::ClocksPerSample(clocks_per_sample));
        }
        Ok(Self { clocks_per_sample, ..self })
    }

    /// Builds for one FPGA family.
    pub fn with_family(self, family: Family) -> Self {
        Self { family, ..self }
    }

    /// Puts a down-converter ahead of the channelizer, or leaves it out, as [`Self::new`] does.
    pub fn with_zoom(self, zoom: bool) -> Self {
        Self { zoom, ..self }
    }

    /// Has the detector keep each channel's peak and sum of squares, or not, as [`Self::new`] does.
    /// A host that lacks the samples needs them to test for bursts and kurtosis. A sensor of over
    /// [`Self::MAX_POINTS_WITH_MOMENTS`] points never keeps them.
    pub fn with_moments(self, moments: bool) -> Self {
        Self { moments: moments && self.points <= Self::MAX_POINTS_WITH_MOMENTS, ..self }
    }

    /// The FFT size, N.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The base-2 logarithm of the FFT size.
    pub fn log2_points(&self) -> u32 {
        self.points.ilog2()
    }

    /// Bits in each of I and Q.
    pub fn sample_bits(&self) -> u32 {
        self.sample_bits
    }

    /// The fewest clocks from one sample to the next.
    pub fn clocks_per_sample(&self) -> u32 {
        self.clocks_per_sample
    }

    /// The FPGA family.
    pub fn family(&self) -> Family {
        self.family
    }

    /// Whether there is a down-converter.
    pub fn has_zoom(&self) -> bool {
        self.zoom
    }

    /// Whether the detector keeps each channel's peak and sum of squares.
    pub fn has_moments(&self) -> bool {
        self.moments
    }

    /// The most channels a plan may have. A channel needs two guard bins, so four bins each is
    /// about the finest plan that measures anything.
    pub fn max_channels(&self) -> usize {
        self.points / 4
    }
}
