//! What the operating system allows this process, and what it has used.
#![allow(unsafe_code)]

mod allocator;

use std::sync::LazyLock;
use std::time::Duration;

use corosensei::stack::DefaultStack;
use plsc_runtime::memory::SPARE;

pub use allocator::{Allocator, out_of_memory, set_out_of_memory_message};

/// The cap in bytes on this process's memory, such as `ulimit -v` sets.
pub fn memory_cap() -> Option<usize> {
    static CAP: LazyLock<Option<usize>> = LazyLock::new(os::memory_cap);
    *CAP
}

/// Whether a stack of this size could be mapped now, with some address space to spare.
pub fn has_address_space(bytes: usize) -> bool {
    memory_cap().is_none() || DefaultStack::new(bytes + SPARE).is_ok()
}

/// Keeps the C library from reserving 64 MiB of a capped address space for every thread.
pub fn share_heaps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(cap) = memory_cap() {
        let heaps = (cap / (512 << 20)).clamp(1, 64);
        // SAFETY: this only sets a number, under the C library's own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, heaps as i32) };
    }
}

/// The processor time that this process has used, where the system tells.
pub fn processor_time() -> Option<Duration> {
    os::processor_time()
}

#[cfg(unix)]
mod os {
    use std::time::Duration;

    pub fn memory_cap() -> Option<usize> {
        let cap = |resource| {
            let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: the call writes only to `limit`.
            let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
            (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
        };
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().filter_map(cap).min()
    }

    pub fn processor_time() -> Option<Duration> {
        // SAFETY: a `timespec` is only numbers, and the call writes only to it.
        let (status, time) = unsafe {
            let mut time: libc::timespec = std::mem::zeroed();
            (libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time), time)
        };
        (status == 0).then(|| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
    }
}

#[cfg(not(unix))]
mod os {
    pub fn memory_cap() -> Option<usize> {
        None
    }

    pub fn processor_time() -> Option<std::time::Duration> {
        None
    }
}
