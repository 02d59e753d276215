//! Sixteen searches side by side, one in each lane of a vector.
//!
//! The search is written once, against [`Lanes`]. All `unsafe` code of the crate is in the
//! implementations for x86, whose types are used only after [`Kernel::is_supported`] said yes.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

#[cfg(target_arch = "x86_64")]
pub(super) use self::{avx2::Avx2, avx512::Avx512};
pub(super) use portable::Portable;

pub(super) const MAX_LANES: usize = 16;

/// The low bits of a label, which say where it came from. The high bits are its time.
pub(super) const TAG_BITS: u32 = 11;

/// The instructions that a shortcut search runs on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Kernel {
    Avx512,
    Avx2,
    /// Plain arrays, which the compiler turns into SSE2 or NEON.
    Portable,
    /// One departure at a time, for comparison. It finds an equally exact, but different, set.
    Single,
}

impl Kernel {
    /// The first three give the same shortcuts.
    pub const FASTEST_FIRST: [Self; 4] = [Self::Avx512, Self::Avx2, Self::Portable, Self::Single];

    pub fn fastest() -> Self {
        Self::FASTEST_FIRST
            .into_iter()
            .find(|kernel| kernel.is_supported())
            .unwrap_or(Self::Portable)
    }

    pub fn is_supported(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => is_x86_feature_detected!("avx512f"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2"),
            kernel => matches!(kernel, Self::Portable | Self::Single),
        }
    }
}

/// A vector of 32-bit numbers. Sums wrap; comparisons are signed unless they say otherwise.
///
/// Code that uses it must be inlined into a closure given to [`Lanes::enter`], or each operation
/// becomes a call.
pub(super) trait Lanes: Copy + Send + 'static {
    const COUNT: usize;
    type Mask: Mask;

    /// Runs `work` in a function that is compiled for these instructions.
    fn enter<R>(work: impl FnOnce() -> R) -> R;

    fn splat(value: i32) -> Self;
    /// Lanes beyond `COUNT` are ignored.
    fn load(values: &[i32; MAX_LANES]) -> Self;
    fn store(self) -> [i32; MAX_LANES];

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min_unsigned(self, other: Self) -> Self;
    /// Shifts left by [`TAG_BITS`].
    fn packed(self) -> Self;
    /// Shifts right by [`TAG_BITS`].
    fn time(self) -> Self;

    fn less(self, other: Self) -> Self::Mask;
    fn equal(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    fn smallest(self) -> i32;

    #[inline(always)]
    fn largest(self) -> i32 {
        -1 - Self::splat(-1).sub(self).smallest()
    }
}

/// A truth value for each lane.
pub(super) trait Mask: Copy + Send {
    fn and(self, other: Self) -> Self;
    fn and_not(self, other: Self) -> Self;
    fn any(self) -> bool;
    /// Bit `n` for lane `n`.
    fn bits(self) -> u16;
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::*;

    /// Every operation's result on one pair of vectors.
    fn results<V: Lanes>(a: &[i32; MAX_LANES], b: &[i32; MAX_LANES]) -> String {
        let (a, b) = (V::load(a), V::load(b));
        let (less, equal, negative) = (a.less(b), a.equal(b), a.less(V::splat(0)));
        let vectors = [a.add(b), a.sub(b), a.and(b), a.min(b), a.max(b), a.min_unsigned(b)]
            .into_iter()
            .chain([a.packed(), a.time(), V::select(less, b, V::splat(7))])
            .map(V::store);
        let masks = [less, equal, less.and(negative), less.and_not(negative), less.and(equal)];
        format!(
            "{:?}",
            (
                Vec::from_iter(vectors),
                masks.map(|m| (m.bits(), m.any())),
                a.smallest(),
                a.largest()
            )
        )
    }

    fn agrees_with_plain_arrays<V: Lanes>() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..500 {
            let mut number = || if round % 2 == 0 { rng.i32(..) } else { rng.i32(-2..3) };
            let (a, b) = ([(); 16].map(|()| number()), [(); 16].map(|()| number()));
            assert_eq!(results::<V>(&a, &b), results::<Portable<16>>(&a, &b));
        }
    }

    #[test]
    fn each_kernel_of_this_processor_agrees_with_plain_arrays() {
        if Kernel::Avx2.is_supported() {
            agrees_with_plain_arrays::<Avx2>();
        }
        if Kernel::Avx512.is_supported() {
            agrees_with_plain_arrays::<Avx512>();
        }
    }
}
