//! Which vector instructions the fast paths use. The results are the same with any of them.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use std::ffi::OsStr;
use std::sync::LazyLock;

/// The environment variable that holds the vectors to a width, for benchmarks and checks.
const WIDTH_VARIABLE: &str = "HOLESCAN_VECTOR_BITS";

/// The widths of SSE and NEON, of AVX2, and of AVX-512.
const WIDTHS: [usize; 3] = [128, 256, 512];

/// The environment asks for a width that no instruction set has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the environment variable {WIDTH_VARIABLE} must be 128, 256 or 512, or not be set")]
pub struct UnknownWidth;

/// The best instruction set that the processor has and the environment allows.
pub fn chosen() -> Result<Level, UnknownWidth> {
    static CHOSEN: LazyLock<Result<Level, UnknownWidth>> =
        LazyLock::new(|| held_to(&std::env::var_os(WIDTH_VARIABLE).unwrap_or_default()));
    *CHOSEN
}

/// As [`chosen`], but an unknown width holds nothing back.
pub fn level() -> Level {
    chosen().unwrap_or_else(|_| Level::new())
}

/// Every instruction set that this processor has, best first.
pub fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let all = [
        best.as_avx512().map(Level::Avx512),
        best.as_avx2().map(Level::Avx2),
        best.as_sse4_2().map(Level::Sse4_2),
        best.as_sse2().map(Level::Sse2),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let all = [Some(best)];
    all.into_iter().flatten().collect()
}

fn held_to(width: &OsStr) -> Result<Level, UnknownWidth> {
    if width.is_empty() {
        return Ok(Level::new());
    }
    let most = WIDTHS.into_iter().find(|bits| *width == *bits.to_string()).ok_or(UnknownWidth)?;
    Ok(levels().into_iter().find(|&level| bits(level) <= most).unwrap_or(Level::baseline()))
}

fn bits(level: Level) -> usize {
    fn of<S: Simd>(_: S) -> usize {
        8 * S::u8s::LEN
    }
    dispatch!(level, simd => of(simd))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_width_is_the_most_that_is_used() {
        let held = |text: &str| held_to(text.as_ref()).map(bits);
        let widest = bits(Level::new());
        assert_eq!(["128", "256", "512"].map(held), WIDTHS.map(|most| Ok(most.min(widest))));
        assert_eq!(held(""), Ok(widest));
        assert_eq!(["64", "0", "avx2", "-128"].map(held), [Err(UnknownWidth); 4]);
    }
}
