//! Sixteen lanes in two AVX2 registers.

use std::arch::x86_64::*;

use super::{Lanes, MAX_LANES, Mask, TAG_BITS};

/// As a mask, each lane is -1 or 0. Aligned so that a label is one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Avx2([__m256i; 2]);

macro_rules! avx2 {
    ($work:expr) => {
        // SAFETY: this type is used only where the processor has AVX2, and nothing here touches memory.
        unsafe { $work }
    };
}

macro_rules! lanewise {
    ($($name:ident($a:ident, $b:ident) => $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let low = { let ($a, $b) = (self.0[0], other.0[0]); avx2!($result) };
            let high = { let ($a, $b) = (self.0[1], other.0[1]); avx2!($result) };
            Self([low, high])
        }
    )*};
}

impl Lanes for Avx2 {
    const COUNT: usize = 16;
    type Mask = Self;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        avx2!(with_avx2(work))
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([avx2!(_mm256_set1_epi32(value)); 2])
    }

    #[inline(always)]
    fn load(values: &[i32; MAX_LANES]) -> Self {
        Self(bytemuck::cast(*values))
    }

    #[inline(always)]
    fn store(self) -> [i32; MAX_LANES] {
        bytemuck::cast(self.0)
    }

    lanewise! {
        add(a, b) => _mm256_add_epi32(a, b);
        sub(a, b) => _mm256_sub_epi32(a, b);
        and(a, b) => _mm256_and_si256(a, b);
        min(a, b) => _mm256_min_epi32(a, b);
        max(a, b) => _mm256_max_epi32(a, b);
        min_unsigned(a, b) => _mm256_min_epu32(a, b);
        less(a, b) => _mm256_cmpgt_epi32(b, a);
        equal(a, b) => _mm256_cmpeq_epi32(a, b);
    }

    #[inline(always)]
    fn packed(self) -> Self {
        const BITS: i32 = TAG_BITS as i32;
        avx2!(Self([_mm256_slli_epi32::<BITS>(self.0[0]), _mm256_slli_epi32::<BITS>(self.0[1])]))
    }

    #[inline(always)]
    fn time(self) -> Self {
        const BITS: i32 = TAG_BITS as i32;
        avx2!(Self([_mm256_srai_epi32::<BITS>(self.0[0]), _mm256_srai_epi32::<BITS>(self.0[1])]))
    }

    #[inline(always)]
    fn select(Self(mask): Self, Self(yes): Self, Self(no): Self) -> Self {
        avx2!(Self([
            _mm256_blendv_epi8(no[0], yes[0], mask[0]),
            _mm256_blendv_epi8(no[1], yes[1], mask[1])
        ]))
    }

    #[inline(always)]
    fn smallest(self) -> i32 {
        avx2!({
            let eight = _mm256_min_epi32(self.0[0], self.0[1]);
            let four =
                _mm_min_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
            let two = _mm_min_epi32(four, _mm_shuffle_epi32::<0b1110>(four));
            _mm_cvtsi128_si32(_mm_min_epi32(two, _mm_shuffle_epi32::<0b01>(two)))
        })
    }
}

impl Mask for Avx2 {
    lanewise! {
        and(a, b) => _mm256_and_si256(a, b);
        and_not(a, b) => _mm256_andnot_si256(b, a);
    }

    #[inline(always)]
    fn any(self) -> bool {
        avx2!(_mm256_movemask_epi8(_mm256_or_si256(self.0[0], self.0[1]))) != 0
    }

    #[inline(always)]
    fn bits(self) -> u16 {
        let low = avx2!(_mm256_movemask_ps(_mm256_castsi256_ps(self.0[0])));
        let high = avx2!(_mm256_movemask_ps(_mm256_castsi256_ps(self.0[1])));
        (low | high << 8) as u16
    }
}
