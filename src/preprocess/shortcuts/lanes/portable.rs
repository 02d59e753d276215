//! Lanes as plain arrays, for any processor.

use super::{Lanes, MAX_LANES, Mask, TAG_BITS};

/// As a mask, each lane is -1 or 0.
#[derive(Clone, Copy)]
pub struct Portable<const N: usize>([i32; N]);

macro_rules! lanewise {
    ($($name:ident($a:ident, $b:ident) => $result:expr;)*) => {$(
        #[inline(always)]
        fn $name(mut self, other: Self) -> Self {
            for lane in 0..N {
                let ($a, $b) = (self.0[lane], other.0[lane]);
                self.0[lane] = $result;
            }
            self
        }
    )*};
}

impl<const N: usize> Lanes for Portable<N> {
    const COUNT: usize = N;
    type Mask = Self;

    #[inline(never)]
    fn enter<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([value; N])
    }

    #[inline(always)]
    fn load(values: &[i32; MAX_LANES]) -> Self {
        Self(std::array::from_fn(|lane| values[lane]))
    }

    #[inline(always)]
    fn store(self) -> [i32; MAX_LANES] {
        std::array::from_fn(|lane| self.0[lane % N])
    }

    lanewise! {
        add(a, b) => a.wrapping_add(b);
        sub(a, b) => a.wrapping_sub(b);
        and(a, b) => a & b;
        min(a, b) => a.min(b);
        max(a, b) => a.max(b);
        min_unsigned(a, b) => a.cast_unsigned().min(b.cast_unsigned()).cast_signed();
        less(a, b) => -i32::from(a < b);
        equal(a, b) => -i32::from(a == b);
    }

    #[inline(always)]
    fn packed(self) -> Self {
        Self(self.0.map(|lane| lane << TAG_BITS))
    }

    #[inline(always)]
    fn time(self) -> Self {
        Self(self.0.map(|lane| lane >> TAG_BITS))
    }

    #[inline(always)]
    fn select(mask: Self, yes: Self, no: Self) -> Self {
        Mask::and(yes, mask).add(no.and_not(mask))
    }

    #[inline(always)]
    fn smallest(self) -> i32 {
        self.0.into_iter().fold(i32::MAX, i32::min)
    }
}

impl<const N: usize> Mask for Portable<N> {
    lanewise! {
        and(a, b) => a & b;
        and_not(a, b) => a & !b;
    }

    #[inline(always)]
    fn any(self) -> bool {
        self.0.into_iter().fold(0, |all, lane| all | lane) != 0
    }

    #[inline(always)]
    fn bits(self) -> u16 {
        (0..N).fold(0, |bits, lane| bits | (self.0[lane] as u16 & 1 << lane))
    }
}
