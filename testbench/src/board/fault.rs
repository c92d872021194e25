//! Mistakes in a converter's wiring, for the virtual board to have.

use crate::frontend::{condition, from_word, to_word};
use crate::{Sample, Source};
use holescan_rtl::registers::frontend::Wiring;
use std::io;
use std::str::FromStr;

/// Q's lines follow I's in a sample's word.
const Q_AT: u32 = 16;

/// One mistake, written as `offset-binary`, `reversed`, `stuck-low:i3`, `stuck-high:q11` or
/// `crossed:i9:i10`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fault(Kind);

/// In the order in which they lie between the converter and the FPGA. Lines are bits of the word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    OffsetBinary,
    Reversed,
    Crossed(u32, u32),
    Stuck(u32, bool),
}

/// A fault that cannot be read, or that names a line which the converter does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FaultError {
    /// The text is no fault.
    #[error("use offset-binary, reversed, stuck-low:i3, stuck-high:q11 or crossed:i9:i10")]
    Unknown,
    /// The line is beyond the sample's width.
    #[error("there is no line {line} with {bits}-bit samples: lines count from 0")]
    Line {
        /// The line.
        line: u32,
        /// The sample's width.
        bits: u32,
    },
}

impl FromStr for Fault {
    type Err = FaultError;

    fn from_str(text: &str) -> Result<Self, FaultError> {
        let line = |name: &str| {
            let (channel, number) = name.split_at_checked(1)?;
            let first = [0, Q_AT][["i", "q"].iter().position(|&known| known == channel)?];
            number.parse().ok().filter(|&number: &u32| number < Q_AT).map(|number| first + number)
        };
        let kind = match *text.to_ascii_lowercase().split(':').collect::<Vec<_>>() {
            ["offset-binary"] => Some(Kind::OffsetBinary),
            ["reversed"] => Some(Kind::Reversed),
            ["stuck-low", name] => line(name).map(|line| Kind::Stuck(line, false)),
            ["stuck-high", name] => line(name).map(|line| Kind::Stuck(line, true)),
            ["crossed", a, b] => line(a).zip(line(b)).map(|(a, b)| Kind::Crossed(a, b)),
            _ => None,
        };
        kind.map(Self).ok_or(FaultError::Unknown)
    }
}

impl Fault {
    fn apply(self, raw: Sample, bits: u32) -> Sample {
        let (word, mut wiring) = (to_word(raw, bits), Wiring::default());
        match self.0 {
            Kind::OffsetBinary => wiring.offset_binary = true,
            Kind::Reversed => wiring.reversed = true,
            Kind::Crossed(a, b) => {
                let differ = (word >> a ^ word >> b) & 1;
                return from_word(word ^ differ << a ^ differ << b, bits);
            }
            Kind::Stuck(line, high) => {
                return from_word(word & !(1 << line) | u32::from(high) << line, bits);
            }
        }
        // Each of these two is its own inverse.
        condition(raw, wiring, bits)
    }
}

/// A source of two's complement samples, seen through faulty wiring.
pub struct Miswired<S> {
    source: S,
    faults: Vec<Fault>,
    sample_bits: u32,
}

impl<S: Source> Miswired<S> {
    /// Gives `source` the faults, whatever their order.
    pub fn new(source: S, faults: &[Fault], sample_bits: u32) -> Result<Self, FaultError> {
        for fault in faults {
            let line = match fault.0 {
                Kind::Crossed(a, b) => (a % Q_AT).max(b % Q_AT),
                Kind::Stuck(line, _) => line % Q_AT,
                _ => 0,
            };
            if line >= sample_bits {
                return Err(FaultError::Line { line, bits: sample_bits });
            }
        }
        let mut faults = faults.to_vec();
        faults.sort();
        Ok(Self { source, faults, sample_bits })
    }
}

impl<S: Source> Source for Miswired<S> {
    fn read(&mut self, samples: &mut [Sample]) -> io::Result<usize> {
        let count = self.source.read(samples)?;
        for fault in &self.faults {
            samples[..count].iter_mut().for_each(|raw| *raw = fault.apply(*raw, self.sample_bits));
        }
        Ok(count)
    }

    fn restart(&mut self) -> io::Result<()> {
        self.source.restart()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::MemorySource;

    fn word_with(faults: &[&str]) -> Result<u32, FaultError> {
        let faults: Result<Vec<Fault>, _> = faults.iter().map(|text| text.parse()).collect();
        let source = MemorySource::new(vec![from_word(0x0ffe_0003, 12)]);
        let mut sample = [Sample::default()];
        Miswired::new(source, &faults?, 12)?.read(&mut sample).unwrap();
        Ok(to_word(sample[0], 12))
    }

    #[test]
    fn faults_change_the_lines_that_they_name() {
        assert_eq!(word_with(&["stuck-low:Q11", "stuck-high:i4"]), Ok(0x07fe_0013));
        assert_eq!(word_with(&["crossed:i1:i8"]), Ok(0x0ffe_0101));
        assert_eq!(word_with(&["reversed", "offset-binary"]), Ok(0x07fe_0c01));
        assert_eq!(word_with(&["stuck-low:i12"]), Err(FaultError::Line { line: 12, bits: 12 }));
        for text in ["", "stuck-low", "stuck-low:é3", "stuck-low:i99", "crossed:i1"] {
            assert_eq!(word_with(&[text]), Err(FaultError::Unknown));
        }
    }
}
