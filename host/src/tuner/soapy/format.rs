//! A radio's samples, scaled for the sensor.

use crate::tuner::radio::BYTE_SAMPLE_BITS;
use holescan_testbench::Sample;

/// The formats that are read as they come. A module converts any other to floats.
#[derive(Clone, Copy)]
enum Format {
    Bytes,
    Words,
    Floats,
}

pub(super) struct Scaler {
    format: Format,
    full_scale: f32,
}

impl Scaler {
    /// For a radio whose own format has this name and this full scale.
    pub(super) fn new(native: &str, full_scale: f64) -> Self {
        let (format, most) = match native {
            "CS8" => (Format::Bytes, 128.0),
            "CS16" => (Format::Words, 32768.0),
            "CF32" => (Format::Floats, f64::from(f32::MAX)),
            _ => return Self { format: Format::Floats, full_scale: 1.0 },
        };
        let usual = if matches!(format, Format::Floats) { 1.0 } else { most };
        let full_scale = if full_scale > 0.0 && full_scale <= most { full_scale } else { usual };
        Self { format, full_scale: full_scale as f32 }
    }

    /// SoapySDR's name for the format to ask for.
    pub(super) fn format_name(&self) -> &'static str {
        match self.format {
            Format::Bytes => "CS8",
            Format::Words => "CS16",
            Format::Floats => "CF32",
        }
    }

    /// Bytes have the levels that rtl_tcp gives. The rest get all the bits that the sensor has.
    pub(super) fn sample_bits(&self) -> u32 {
        if matches!(self.format, Format::Bytes) { BYTE_SAMPLE_BITS } else { 16 }
    }

    pub(super) fn scale(&self, bytes: &[u8]) -> Vec<Sample> {
        match self.format {
            Format::Bytes => self.scale_as(bytes, 1.0, |part| i8::from_ne_bytes(part).into()),
            Format::Words => self.scale_as(bytes, 1.0, |part| i16::from_ne_bytes(part).into()),
            Format::Floats => self.scale_as(bytes, self.full_scale / 128.0, f32::from_ne_bytes),
        }
    }

    /// A value within `step` of the full scale goes to the sensor's own end, where it counts as
    /// clipped. Floats may have been bytes, so their step is a byte's.
    fn scale_as<const N: usize>(
        &self,
        bytes: &[u8],
        step: f32,
        value: impl Fn([u8; N]) -> f32,
    ) -> Vec<Sample> {
        let highest = i16::MAX >> (16 - self.sample_bits());
        let (gain, rail) = ((f32::from(highest) + 1.0) / self.full_scale, self.full_scale - step);
        let part = |bytes| match value(bytes) {
            value if value >= rail => highest,
            value if value < -rail => !highest,
            value => (value * gain + 0.5_f32.copysign(value)) as i16,
        };
        let (pairs, _) = bytes.as_chunks::<N>().0.as_chunks();
        pairs.iter().map(|&[i, q]| Sample { i: part(i), q: part(q) }).collect()
    }
}
