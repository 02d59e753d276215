//! Hints that bring memory into the cache while other work goes on.

/// The bytes of a cache line.
const LINE: usize = 64;

/// Asks for so many cache lines from the start of `items` on. They may lie beyond its end.
#[inline(always)]
#[allow(unsafe_code, reason = "stable Rust has no safe hint")]
pub fn prefetch<T>(items: &[T], lines: usize) {
    for line in 0..lines {
        let address = items.as_ptr().cast::<i8>().wrapping_add(line * LINE);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 has the instruction, and it faults at no address.
        unsafe {
            std::arch::x86_64::_mm_prefetch(address, std::arch::x86_64::_MM_HINT_T0);
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = address;
    }
}
