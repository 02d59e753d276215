//! Sixteen lanes in one AVX-512 register.

use std::arch::x86_64::*;

use super::{Lanes, MAX_LANES, Mask, TAG_BITS};

#[derive(Clone, Copy)]
pub struct Avx512(__m512i);

macro_rules! avx512 {
    ($work:expr) => {
        // SAFETY: this type is used only where the processor has AVX-512F, and nothing here touches memory.
        unsafe { $work }
    };
}

macro_rules! lanewise {
    ($($name:ident => $instruction:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(avx512!($instruction(self.0, other.0)))
        }
    )*};
}

impl Lanes for Avx512 {
    const COUNT: usize = 16;
    type Mask = __mmask16;

    #[inline(always)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f")]
        fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        avx512!(with_avx512(work))
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self(avx512!(_mm512_set1_epi32(value)))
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
        add => _mm512_add_epi32,
        sub => _mm512_sub_epi32,
        and => _mm512_and_si512,
        min => _mm512_min_epi32,
        max => _mm512_max_epi32,
        min_unsigned => _mm512_min_epu32,
    }

    #[inline(always)]
    fn packed(self) -> Self {
        Self(avx512!(_mm512_slli_epi32::<TAG_BITS>(self.0)))
    }

    #[inline(always)]
    fn time(self) -> Self {
        Self(avx512!(_mm512_srai_epi32::<TAG_BITS>(self.0)))
    }

    #[inline(always)]
    fn less(self, other: Self) -> __mmask16 {
        avx512!(_mm512_cmplt_epi32_mask(self.0, other.0))
    }

    #[inline(always)]
    fn equal(self, other: Self) -> __mmask16 {
        avx512!(_mm512_cmpeq_epi32_mask(self.0, other.0))
    }

    #[inline(always)]
    fn select(mask: __mmask16, yes: Self, no: Self) -> Self {
        Self(avx512!(_mm512_mask_blend_epi32(mask, no.0, yes.0)))
    }

    #[inline(always)]
    fn smallest(self) -> i32 {
        avx512!(_mm512_reduce_min_epi32(self.0))
    }
}

impl Mask for __mmask16 {
    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        self & !other
    }

    #[inline(always)]
    fn any(self) -> bool {
        self != 0
    }

    #[inline(always)]
    fn bits(self) -> u16 {
        self
    }
}
