//! How one sample is stored.

use crate::Error;
use crate::text::quoted;
use std::fmt;
use std::str::FromStr;

/// How one number is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    U8,
    S8,
    U16,
    S16,
    S24,
    U32,
    S32,
    F32,
    F64,
    /// 12 bits in 16, as a bladeRF gives them.
    Q11,
    /// 24 bits in 32, as SDRangel stores them.
    Q23,
}

const NAMES: [(Number, &str); 11] = [
    (Number::U8, "u8"),
    (Number::S8, "s8"),
    (Number::U16, "u16"),
    (Number::S16, "s16"),
    (Number::S24, "s24"),
    (Number::U32, "u32"),
    (Number::S32, "s32"),
    (Number::F32, "f32"),
    (Number::F64, "f64"),
    (Number::Q11, "s16q11"),
    (Number::Q23, "s32q23"),
];

impl Number {
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::S8 => 1,
            Self::U16 | Self::S16 | Self::Q11 => 2,
            Self::S24 => 3,
            Self::U32 | Self::S32 | Self::F32 | Self::Q23 => 4,
            Self::F64 => 8,
        }
    }

    pub(super) fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// The plain number that is stored in the same way.
    pub(super) fn container(self) -> Self {
        match self {
            Self::Q11 => Self::S16,
            Self::Q23 => Self::S32,
            plain => plain,
        }
    }
}

/// How one sample is stored.
///
/// Its name is `c` (I/Q) or `r` (real), then `u`, `s` or `f` and the bits in a number, then `_be`
/// if it is big-endian: `cu8`, `cs16`, `rf32_be`. SigMF's and UHD's names are read too, and
/// bladeRF's `sc16q11`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleFormat {
    pub(super) number: Number,
    pub(super) real: bool,
    pub(super) big_endian: bool,
    /// For real samples that are stored as stereo, the channel that holds them.
    pub(super) stereo_channel: Option<usize>,
}

impl SampleFormat {
    /// What `rtl_sdr` writes.
    pub(crate) const CU8: Self = Self::new(Number::U8, false);

    /// A little-endian format.
    pub(super) const fn new(number: Number, real: bool) -> Self {
        Self { number, real, big_endian: false, stereo_channel: None }
    }

    /// Whether a sample has no Q.
    pub fn is_real(self) -> bool {
        self.real
    }

    /// The size of one sample.
    pub fn bytes(self) -> usize {
        self.number.bytes() * if self.real && self.stereo_channel.is_none() { 1 } else { 2 }
    }

    /// The value of SigMF's `core:datatype`, which has no 24-bit type and no real stereo.
    pub(crate) fn sigmf_name(self) -> Option<String> {
        let order = if self.big_endian || self.number.bytes() == 1 { "" } else { "_le" };
        let plain = Self { number: self.number.container(), ..self };
        (self.number != Number::S24 && self.stereo_channel.is_none())
            .then(|| plain.to_string().replace('s', "i") + order)
    }
}

impl fmt::Display for SampleFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = NAMES.iter().find(|(number, _)| *number == self.number).ok_or(fmt::Error)?.1;
        let order = if self.big_endian { "_be" } else { "" };
        write!(f, "{}{number}{order}", if self.real { 'r' } else { 'c' })
    }
}

impl FromStr for SampleFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim().to_lowercase().replace("_q", "q").replace("8q7", "8");
        let (name, order) = name.split_once('_').unwrap_or((&name, "le"));
        let name = name.replacen("sc", "cs", 1).replacen("fc", "cf", 1).replacen('i', "s", 1);
        let parts = name.split_at_checked(1).and_then(|(kind, number)| {
            Some((kind, NAMES.iter().find(|(_, name)| *name == number)?.0))
        });
        match (parts, order) {
            (Some((kind @ ("c" | "r"), number)), "le" | "be") => {
                let big_endian = order == "be" && number.bytes() > 1;
                Ok(Self { big_endian, ..Self::new(number, kind == "r") })
            }
            _ => Err(Error::Setting(format!(
                "{} is not a sample format: use cu8, cs8, cs16, cf32 \
                 or a SigMF type such as ri16_be",
                quoted(text)
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back_in_both_spellings() {
        for (number, _) in NAMES {
            for (real, swapped) in [(false, false), (false, true), (true, false), (true, true)] {
                let big_endian = swapped && number.bytes() > 1;
                let format = SampleFormat { big_endian, ..SampleFormat::new(number, real) };
                assert_eq!(format.to_string().parse::<SampleFormat>().unwrap(), format);
                if let Some(name) = format.sigmf_name() {
                    let plain = SampleFormat { number: number.container(), ..format };
                    assert_eq!(name.parse::<SampleFormat>().unwrap(), plain, "{name}");
                }
            }
        }
        assert_eq!("SC16".parse::<SampleFormat>().unwrap().sigmf_name().unwrap(), "ci16_le");
        assert_eq!("SC16_Q11".parse::<SampleFormat>().unwrap().number, Number::Q11);
        for name in ["", "u8", "cs12", "cf32_me", "és8"] {
            assert!(name.parse::<SampleFormat>().is_err(), "{name}");
        }
    }
}
