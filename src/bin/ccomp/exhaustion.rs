//! Running out of memory ends the process with an error, where Rust would abort it.

#![expect(unsafe_code, reason = "it implements an allocator")]

use std::alloc::{GlobalAlloc, Layout};

pub struct ExitWhenExhausted<A>(pub A);

#[inline(always)]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

/// Nothing can be allocated now, so the message cannot go the usual way. Its code is in the catalogue.
#[cold]
fn out_of_memory() -> ! {
    const MESSAGE: &str = "ccomp: error: out of memory [E0998]\n";
    // SAFETY: the pointer and length are those of a constant string, and `_exit` has no preconditions.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(1)
    }
}

// SAFETY: every call goes to the inner allocator as it came, and its result comes back unless it is null.
unsafe impl<A: GlobalAlloc> GlobalAlloc for ExitWhenExhausted<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { self.0.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        checked(unsafe { self.0.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for `alloc`.
        checked(unsafe { self.0.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as for `alloc`.
        unsafe { self.0.dealloc(block, layout) }
    }
}
