//! AVX2 and AVX-512.

#![allow(unsafe_code)]

use super::vector::{Floats, Vectors};
use crate::Sample;
use holescan_rtl::TAPS;
use holescan_rtl::channelizer::Widths;
use std::arch::x86_64::*;
use std::ops::{Add, Sub};

const SHIFT: u32 = Widths::FILTER_SHIFT;

/// Defines methods whose bodies use the instructions that their arguments are proof of.
macro_rules! methods {
    ($(fn $name:ident $arguments:tt $(-> $result:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name $arguments $(-> $result)? {
            // SAFETY: one argument's type is made only after `detect` has found the instructions.
            // Loads and stores are unaligned, and go through slices cut to the vector's length.
            unsafe { $body }
        }
    )*};
}

/// Defines an instruction set from its features and its intrinsics.
macro_rules! instruction_set {
    (
        $name:ident in $module:ident: $lanes:literal lanes of $ints:ty, $singles:ty, $doubles:ty;
        features $($feature:tt),*;
        ints $load:ident, $store:ident, $splat:ident, $add:ident,
            $and:ident, $dot:ident, $shift:ident;
        singles $splat_s:ident, $add_s:ident, $sub_s:ident, $fma_s:ident, $from_ints_s:ident;
        doubles $splat_d:ident, $add_d:ident, $sub_d:ident, $fma_d:ident, $from_ints_d:ident,
            $from_singles:ident, $load_d:ident, $store_d:ident, $max:ident, $floor:expr;
        halves $low:ident, $high:ident, $low_s:ident, $high_s:ident;
        interleave $interleave:ident;
    ) => {
        pub(super) use $module::$name;
        mod $module {
            use super::*;

            #[derive(Clone, Copy)]
            pub(in super::super) struct $name(());
            #[derive(Clone, Copy)]
            pub(in super::super) struct Ints($ints);
            #[derive(Clone, Copy)]
            pub(in super::super) struct Singles($singles);
            #[derive(Clone, Copy)]
            pub(in super::super) struct Doubles($doubles, $doubles);

            impl Vectors for $name {
                const LANES: usize = $lanes;
                type Ints = Ints;
                type Singles = Singles;
                type Doubles = Doubles;

                fn detect() -> Option<Self> {
                    ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
                }

                methods! {
                    fn enter(self, work: impl FnOnce()) {
                        $(#[target_feature(enable = $feature)])*
                        fn run(work: impl FnOnce()) {
                            work();
                        }
                        run(work);
                    }
                    fn load(self, samples: &[Sample]) -> Ints {
                        Ints($load(samples[..$lanes].as_ptr().cast()))
                    }
                    fn store(self, ints: Ints, samples: &mut [Sample]) {
                        $store(samples[..$lanes].as_mut_ptr().cast(), ints.0);
                    }
                    fn interleave(self, a: Ints, b: Ints) -> [Ints; 2] {
                        let [low, high] = $interleave(a.0, b.0);
                        [Ints(low), Ints(high)]
                    }
                    fn weigh(self, samples: [Ints; TAPS], weights: &[Sample; TAPS]) -> Ints {
                        let mut sum = $splat(0);
                        for tap in 0..TAPS {
                            let weight = $splat(std::mem::transmute::<Sample, i32>(weights[tap]));
                            sum = $add(sum, $dot(samples[tap].0, weight));
                        }
                        let odd = $and($shift::<{ SHIFT as _ }>(sum), $splat(1));
                        let nudge = $add(odd, $splat((1 << (SHIFT - 1)) - 1));
                        Ints($shift::<{ SHIFT as _ }>($add(sum, nudge)))
                    }
                    fn max(self, a: Doubles, b: Doubles) -> Doubles {
                        Doubles($max(a.0, b.0), $max(a.1, b.1))
                    }
                    fn floor(self, doubles: Doubles) -> Doubles {
                        Doubles($floor(doubles.0), $floor(doubles.1))
                    }
                    fn load_doubles(self, numbers: &[f64]) -> Doubles {
                        let (low, high) = numbers[..$lanes].split_at($lanes / 2);
                        Doubles($load_d(low.as_ptr()), $load_d(high.as_ptr()))
                    }
                    fn store_doubles(self, doubles: Doubles, numbers: &mut [f64]) {
                        let (low, high) = numbers[..$lanes].split_at_mut($lanes / 2);
                        $store_d(low.as_mut_ptr(), doubles.0);
                        $store_d(high.as_mut_ptr(), doubles.1);
                    }
                }
            }

            impl Floats<$name> for Singles {
                type Scalar = f32;
                const ROUNDER: f32 = (3 << 22) as f32;

                fn scalar(number: f64) -> f32 {
                    number as f32
                }

                methods! {
                    fn splat(_: $name, scalar: f32) -> Self { Self($splat_s(scalar)) }
                    fn from_ints(ints: Ints) -> Self { Self($from_ints_s(ints.0)) }
                    fn mul_add(self, b: Self, c: Self) -> Self { Self($fma_s(self.0, b.0, c.0)) }
                    fn doubles(self) -> Doubles {
                        Doubles($from_singles($low_s(self.0)), $from_singles($high_s::<1>(self.0)))
                    }
                }
            }

            impl Floats<$name> for Doubles {
                type Scalar = f64;
                const ROUNDER: f64 = (3_u64 << 51) as f64;

                fn scalar(number: f64) -> f64 {
                    number
                }

                #[inline(always)]
                fn doubles(self) -> Self {
                    self
                }

                methods! {
                    fn splat(_: $name, scalar: f64) -> Self {
                        Self($splat_d(scalar), $splat_d(scalar))
                    }
                    fn from_ints(ints: Ints) -> Self {
                        Self($from_ints_d($low(ints.0)), $from_ints_d($high::<1>(ints.0)))
                    }
                    fn mul_add(self, b: Self, c: Self) -> Self {
                        Self($fma_d(self.0, b.0, c.0), $fma_d(self.1, b.1, c.1))
                    }
                }
            }

            operator!(Add add for Singles: $add_s, 0);
            operator!(Sub sub for Singles: $sub_s, 0);
            operator!(Add add for Doubles: $add_d, 0, 1);
            operator!(Sub sub for Doubles: $sub_d, 0, 1);
        }
    };
}

macro_rules! operator {
    ($operator:ident $method:ident for $vector:ident: $intrinsic:ident, $($field:tt),*) => {
        impl $operator for $vector {
            type Output = Self;
            methods! {
                fn $method(self, other: Self) -> Self {
                    Self($($intrinsic(self.$field, other.$field)),*)
                }
            }
        }
    };
}

instruction_set! {
    Avx2 in avx2: 8 lanes of __m256i, __m256, __m256d;
    features "avx2", "fma";
    ints _mm256_loadu_si256, _mm256_storeu_si256, _mm256_set1_epi32, _mm256_add_epi32,
        _mm256_and_si256, _mm256_madd_epi16, _mm256_srai_epi32;
    singles _mm256_set1_ps, _mm256_add_ps, _mm256_sub_ps, _mm256_fmadd_ps, _mm256_cvtepi32_ps;
    doubles _mm256_set1_pd, _mm256_add_pd, _mm256_sub_pd, _mm256_fmadd_pd, _mm256_cvtepi32_pd,
        _mm256_cvtps_pd, _mm256_loadu_pd, _mm256_storeu_pd, _mm256_max_pd, _mm256_floor_pd;
    halves _mm256_castsi256_si128, _mm256_extracti128_si256,
        _mm256_castps256_ps128, _mm256_extractf128_ps;
    interleave interleave_8;
}

instruction_set! {
    Avx512 in avx512: 16 lanes of __m512i, __m512, __m512d;
    features "avx512f", "avx512bw", "avx512dq";
    ints _mm512_loadu_si512, _mm512_storeu_si512, _mm512_set1_epi32, _mm512_add_epi32,
        _mm512_and_si512, _mm512_madd_epi16, _mm512_srai_epi32;
    singles _mm512_set1_ps, _mm512_add_ps, _mm512_sub_ps, _mm512_fmadd_ps, _mm512_cvtepi32_ps;
    doubles _mm512_set1_pd, _mm512_add_pd, _mm512_sub_pd, _mm512_fmadd_pd, _mm512_cvtepi32_pd,
        _mm512_cvtps_pd, _mm512_loadu_pd, _mm512_storeu_pd, _mm512_max_pd,
        _mm512_roundscale_pd::<_MM_FROUND_TO_NEG_INF>;
    halves _mm512_castsi512_si256, _mm512_extracti64x4_epi64,
        _mm512_castps512_ps256, _mm512_extractf32x8_ps;
    interleave interleave_16;
}

#[inline]
#[target_feature(enable = "avx2")]
fn interleave_8(a: __m256i, b: __m256i) -> [__m256i; 2] {
    let (low, high) = (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
    [_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high)]
}

#[inline]
#[target_feature(enable = "avx512f")]
fn interleave_16(a: __m512i, b: __m512i) -> [__m512i; 2] {
    let low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    let high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
    [_mm512_permutex2var_epi32(a, low, b), _mm512_permutex2var_epi32(a, high, b)]
}
