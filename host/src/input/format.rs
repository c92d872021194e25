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
}

const NAMES: [(Number, &str); 9] = [
    (Number::U8, "u8"),
    (Number::S8, "s8"),
    (Number::U16, "u16"),
    (Number::S16, "s16"),
    (Number::S24, "s24"),
    (Number::U32, "u32"),
    (Number::S32, "s32"),
    (Number::F32, "f32"),
    (Number::F64, "f64"),
];

impl Number {
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::S8 => 1,
            Self::U16 | Self::S16 => 2,
            Self::S24 => 3,
            Self::U32 | Self::S32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    pub(super) fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }
}

/// How one sample is stored.
///
/// Its name is `c` (I/Q) or `r` (real), then `u`, `s` or `f` and the bits in a number, then `_be`
/// if it is big-endian: `cu8`, `cs16`, `rf32_be`. SigMF's and UHD's names are read too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleFormat {
    pub(super) number: Number,
    pub(super) real: bool,
    pub(super) big_endian: bool,
}

impl SampleFormat {
    /// What `rtl_sdr` writes.
    pub(super) const CU8: Self = Self { number: Number::U8, real: false, big_endian: false };

    /// Whether a sample has no Q.
    pub fn is_real(self) -> bool {
        self.real
    }

    /// The size of one sample.
    pub fn bytes(self) -> usize {
        self.number.bytes() * if self.real { 1 } else { 2 }
    }

    /// The value of SigMF's `core:datatype`, which has no 24-bit type.
    pub(crate) fn sigmf_name(self) -> Option<String> {
        let order = if self.big_endian || self.number.bytes() == 1 { "" } else { "_le" };
        (self.number != Number::S24).then(|| self.to_string().replace('s', "i") + order)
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
        let name = text.trim().to_lowercase();
        let (name, order) = name.split_once('_').unwrap_or((&name, "le"));
        let name = name.replacen("sc", "cs", 1).replacen("fc", "cf", 1).replacen('i', "s", 1);
        let parts = name.split_at_checked(1).and_then(|(kind, number)| {
            Some((kind, NAMES.iter().find(|(_, name)| *name == number)?.0))
        });
        match (parts, order) {
            (Some((kind @ ("c" | "r"), number)), "le" | "be") => {
                let big_endian = order == "be" && number.bytes() > 1;
                Ok(Self { number, real: kind == "r", big_endian })
            }
            _ => Err(Error::Setting(format!(
                "{} is not a sample format: use cu8, cs8, cs16, cf32 \
                 or a SigMF type such as ri16_be",
                quoted(text)
            ))),
        }
    }
}

/// What `bytes` look like, if they are plainly not cu8.
pub(super) fn unlike_cu8(bytes: &[u8]) -> Option<&'static str> {
    let words: Vec<_> = bytes.as_chunks::<4>().0.iter().filter(|&&word| word != [0; 4]).collect();
    let mostly = |lane: usize, test: fn(u8) -> bool| {
        words.iter().filter(|word| test(word[lane])).count() * 10 > words.len() * 8
    };
    let small_if_signed = |byte: u8| (byte as i8).unsigned_abs() < 64;
    let usual_exponent = |byte: u8| (0x30..0x48).contains(&(byte & 0x7f));
    let text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    if words.len() < 64 {
        None
    } else if words.iter().all(|word| word.iter().all(text)) {
        Some("text")
    } else if mostly(3, usual_exponent) && !mostly(1, usual_exponent) {
        Some("cf32")
    } else if mostly(1, small_if_signed) && mostly(3, small_if_signed) {
        let lanes_alike = mostly(0, small_if_signed) && words.iter().any(|word| word[0] != 0);
        let sign_bytes = mostly(1, |byte| byte == 0 || byte == 0xff);
        Some(if lanes_alike && !sign_bytes { "cs8" } else { "cs16" })
    } else {
        None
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
                let format = SampleFormat { number, real, big_endian };
                for name in format.sigmf_name().into_iter().chain([format.to_string()]) {
                    assert_eq!(name.parse::<SampleFormat>().unwrap(), format, "{name}");
                }
            }
        }
        assert_eq!("SC16".parse::<SampleFormat>().unwrap().sigmf_name().unwrap(), "ci16_le");
        for name in ["", "u8", "cs12", "cf32_me", "és8"] {
            assert!(name.parse::<SampleFormat>().is_err(), "{name}");
        }
    }
}
