//! Counting what is allocated, so that memory figures are measured and not worked out.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What this thread has allocated since `measure` began.
#[derive(Clone, Copy)]
pub(super) struct Usage {
    bytes: isize,
    pub(super) peak_bytes: isize,
    pub(super) allocations: u64,
}

const NONE: Usage = Usage { bytes: 0, peak_bytes: 0, allocations: 0 };

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(NONE) };
}

/// Runs `job`, and returns its result with what it allocated on this thread.
pub(super) fn measure<T>(job: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(NONE);
    (job(), USAGE.get())
}

fn count(change: isize) {
    let Usage { bytes, peak_bytes, allocations } = USAGE.get();
    let (bytes, allocations) = (bytes.wrapping_add(change), allocations + u64::from(change > 0));
    USAGE.set(Usage { bytes, peak_bytes: peak_bytes.max(bytes), allocations });
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[allow(unsafe_code, reason = "an allocator can be written no other way")]
// SAFETY: every call goes to the system's allocator unchanged, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(block, layout) }
    }
}
