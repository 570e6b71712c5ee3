//! The allocator of the `plsc` command, which makes a lack of memory a plain error.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::{Once, OnceLock};

use super::memory_cap;

/// Wraps a fast allocator. Where Rust would abort for want of memory, this says so and exits.
pub struct Allocator<Fast>(pub Fast);

/// A fast allocator reserves address space by the gibibyte and never gives it back, which under a
/// tight cap leaves none for stacks. There the system's allocator takes its place.
#[inline]
fn is_tight() -> bool {
    memory_cap().is_some_and(|cap| cap >> 30 < 3)
}

// SAFETY: each call goes unchanged to another allocator, and `is_tight` never changes its answer,
// so a block returns to the one that it came from.
unsafe impl<Fast: GlobalAlloc> GlobalAlloc for Allocator<Fast> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe { if is_tight() { System.alloc(layout) } else { self.0.alloc(layout) } })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe {
            if is_tight() { System.alloc_zeroed(layout) } else { self.0.alloc_zeroed(layout) }
        })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        granted(unsafe {
            if is_tight() {
                System.realloc(block, layout, size)
            } else {
                self.0.realloc(block, layout, size)
            }
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe {
            if is_tight() { System.dealloc(block, layout) } else { self.0.dealloc(block, layout) }
        }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() && !plsc_runtime::memory::is_fallible() {
        out_of_memory();
    }
    block
}

static MESSAGE: OnceLock<String> = OnceLock::new();

/// Words the error ahead of time, while there is still memory to do so.
pub fn set_out_of_memory_message(message: String) {
    _ = MESSAGE.set(message);
}

/// Ends the process with the status for an error from the operating system.
#[cold]
pub fn out_of_memory() -> ! {
    // Several threads may run out at once.
    static SAID: Once = Once::new();
    SAID.call_once(|| {
        let message = MESSAGE.get().map_or("error: out of memory\n", String::as_str);
        _ = io::stderr().write_all(message.as_bytes());
    });
    std::process::exit(2)
}
