//! Asking for memory before it is needed.

/// Starts loading `items[at]` into the cache. Any `at` is allowed: it is only a hint.
#[inline(always)]
#[allow(unsafe_code, reason = "the intrinsic has no safe wrapper")]
pub fn prefetch<T>(items: &[T], at: usize) {
    let address = items.as_ptr().wrapping_add(at);
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads nor faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    let _ = address;
}
