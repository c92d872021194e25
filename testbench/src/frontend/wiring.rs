//! The model of the wiring options, and the layout of a raw sample in a register.

use crate::Sample;
use holescan_rtl::registers::frontend::Wiring;

/// The low `bits` of `code`, read as two's complement.
fn signed(code: u16, bits: u32) -> i16 {
    (code << (16 - bits)) as i16 >> (16 - bits)
}

/// The raw sample in an `INJECT` or `CAPTURE` word, its codes read as two's complement.
pub fn from_word(word: u32, sample_bits: u32) -> Sample {
    Sample { i: signed(word as u16, sample_bits), q: signed((word >> 16) as u16, sample_bits) }
}

/// The `INJECT` or `CAPTURE` word of a raw sample.
pub fn to_word(raw: Sample, sample_bits: u32) -> u32 {
    let code = |value: i16| value as u32 & ((1 << sample_bits) - 1);
    code(raw.q) << 16 | code(raw.i)
}

/// What a raw sample becomes under `wiring`.
pub fn condition(raw: Sample, wiring: Wiring, sample_bits: u32) -> Sample {
    let channel = |code: i16, invert: bool| {
        let code = if wiring.reversed { code.reverse_bits() >> (16 - sample_bits) } else { code };
        let offset = if wiring.offset_binary { 1 << (sample_bits - 1) } else { 0 };
        let value = signed((code as u16).wrapping_sub(offset), sample_bits);
        if invert { -1 - value } else { value }
    };
    let (first, second) = (channel(raw.i, wiring.invert_i), channel(raw.q, wiring.invert_q));
    let (i, q) = if wiring.swap { (second, first) } else { (first, second) };
    Sample { i, q: if wiring.real { 0 } else { q } }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inverted_offset_binary_module_with_its_top_bit_on_line_0_reads_right() {
        let mut wiring = Wiring::default();
        (wiring.reversed, wiring.offset_binary, wiring.invert_i) = (true, true, true);
        // Such a module gives code 0 at positive full scale, and 0x800 just below zero.
        assert_eq!(condition(from_word(0x000, 12), wiring, 12).i, 2047);
        assert_eq!(condition(from_word(0x001, 12), wiring, 12).i, -1);
        assert_eq!(condition(from_word(0xfff, 12), wiring, 12).i, -2048);
    }
}
