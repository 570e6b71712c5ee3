//! Fits the process's threads and stack to a cap on its memory.

use std::io;
use std::num::NonZeroUsize;

use plsc_native::system;

use super::shell::Shell;
use crate::library::error::Error;

/// The address space to allow for each thread, with its stacks and what it works on.
const PER_THREAD: usize = 32 << 20;
const MAX_THREADS: usize = 256;

/// Runs a command so that a lack of memory is a plain error.
pub(super) fn within_memory<T>(shell: &Shell, command: impl FnOnce() -> T) -> T {
    let error = Error::system("go on", io::ErrorKind::OutOfMemory.into());
    system::set_out_of_memory_message(shell.message(&error));
    system::share_heaps();
    match system::memory_cap() {
        // The first stack is mapped as it grows, and if that fails the process dies unheard.
        Some(_) => stacker::grow(8 << 20, command),
        None => command(),
    }
}

/// How many things to do at once: `-j`, or else one for each core.
fn jobs(shell: &Shell) -> usize {
    let from_rayon = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok();
    shell.common.jobs.or_else(from_rayon).map_or_else(cores, NonZeroUsize::get)
}

/// More processes than cores would only take more memory, and slow each other down.
pub(super) fn workers(shell: &Shell) -> usize {
    jobs(shell).min(cores())
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// Sizes the pool that passes run on. Left alone, it starts when it is first needed.
pub(super) fn size_pool(shell: &Shell) -> Result<(), Error> {
    let affordable = system::memory_cap().map(|cap| (cap / PER_THREAD).max(1));
    if shell.common.jobs.is_none() && affordable.is_none_or(|most| jobs(shell) <= most) {
        return Ok(());
    }
    start_pool(jobs(shell).min(affordable.unwrap_or(MAX_THREADS)).min(MAX_THREADS))
}

pub(super) fn start_pool(threads: usize) -> Result<(), Error> {
    let mut pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    if threads == 1 {
        pool = pool.use_current_thread();
    }
    match pool.build_global() {
        Err(error) if std::error::Error::source(&error).is_some() => {
            Err(Error::system(format!("start {threads} threads"), io::Error::other(error)))
        }
        // The only other error is that a program which embeds plsc has a pool already.
        _ => Ok(()),
    }
}
