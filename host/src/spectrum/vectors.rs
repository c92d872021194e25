//! Lets the compiler use wider vectors than the least that a processor may have.

#![allow(unsafe_code, reason = "code for an instruction set is entered once that is detected")]

/// Runs `work`, compiled for AVX2 if the processor has it. That reaches only what is inlined into
/// it. The results are the same either way, since Rust never reorders or fuses floating point.
#[inline(always)]
pub(super) fn widest(work: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2(work: impl FnOnce()) {
            work();
        }
        // SAFETY: the processor has AVX2.
        return unsafe { with_avx2(work) };
    }
    work();
}
