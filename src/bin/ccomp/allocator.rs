//! mimalloc, with blocks of middling size packed together.
//!
//! mimalloc asks for huge pages, which saves thousands of page faults, but the kernel clears each one whole. It also sets
//! aside up to 4 MB for every size class above 10 KB, and a growing vector passes through them all. Clearing that room
//! took a fifth of the time for a small source. dlmalloc packs those sizes into memory that it gets from mimalloc.

#![expect(unsafe_code, reason = "it implements an allocator")]

use std::alloc::{GlobalAlloc, Layout};
use std::ops::Range;
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use dlmalloc::Dlmalloc;
use mimalloc::MiMalloc;

/// Above this, mimalloc gives a block only the room that it needs.
const PACKED_SIZES: Range<usize> = 8 << 10..(512 << 10) + 1;
const CHUNK_BYTES: usize = 1 << 20;
const PAGE_BYTES: usize = 4096;

pub struct Allocator(Mutex<Dlmalloc<Chunks>>);

impl Allocator {
    pub const fn new() -> Self {
        Self(Mutex::new(Dlmalloc::new_with_allocator(Chunks)))
    }

    fn packed(&self) -> MutexGuard<'_, Dlmalloc<Chunks>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn is_packed(size: usize) -> bool {
    PACKED_SIZES.contains(&size)
}

// SAFETY: a block's size, which callers must repeat, decides its allocator. So each gets back only its own blocks.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that both allocators ask for.
        unsafe {
            match is_packed(layout.size()) {
                true => self.packed().malloc(layout.size(), layout.align()),
                false => MiMalloc.alloc(layout),
            }
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        unsafe {
            match is_packed(layout.size()) {
                true => {
                    // Other threads need not wait while it is cleared.
                    let block = self.alloc(layout);
                    if !block.is_null() {
                        block.write_bytes(0, layout.size());
                    }
                    block
                }
                false => MiMalloc.alloc_zeroed(layout),
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe {
            match is_packed(layout.size()) {
                true => self.packed().free(block, layout.size(), layout.align()),
                false => MiMalloc.dealloc(block, layout),
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`. The caller also promises that `size` is valid with the old alignment.
        unsafe {
            match (is_packed(layout.size()), is_packed(size)) {
                (false, false) => MiMalloc.realloc(block, layout, size),
                (true, true) => self.packed().realloc(block, layout.size(), layout.align(), size),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        ptr::copy_nonoverlapping(block, moved, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

/// Where dlmalloc gets its memory. It reuses that, and never gives any back.
struct Chunks;

// SAFETY: each chunk is fresh memory of the stated size, and every request to change or release one is declined.
unsafe impl dlmalloc::Allocator for Chunks {
    fn alloc(&self, size: usize) -> (*mut u8, usize, u32) {
        let layout = Layout::from_size_align(size.max(CHUNK_BYTES), align_of::<u128>());
        // SAFETY: the size is not zero.
        (layout.map_or(ptr::null_mut(), |layout| unsafe { MiMalloc.alloc(layout) }), size.max(CHUNK_BYTES), 0)
    }

    fn remap(&self, _: *mut u8, _: usize, _: usize, _: bool) -> *mut u8 {
        ptr::null_mut()
    }

    fn free_part(&self, _: *mut u8, _: usize, _: usize) -> bool {
        false
    }

    fn free(&self, _: *mut u8, _: usize) -> bool {
        false
    }

    fn can_release_part(&self, _: u32) -> bool {
        false
    }

    fn allocates_zeros(&self) -> bool {
        false
    }

    fn page_size(&self) -> usize {
        PAGE_BYTES
    }
}
