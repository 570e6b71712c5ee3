//! Asks for memory in a way that can fail, so that a lack of it is the program's run-time error.

use std::cell::Cell;

/// What a program leaves free, for small allocations and for reporting how it ended.
pub const SPARE: usize = 32 << 20;

thread_local! {
    static IS_FALLIBLE: Cell<bool> = const { Cell::new(false) };
}

/// Runs an allocation whose caller copes with a refusal. Any other refusal ends the process.
pub fn fallibly<T>(allocate: impl FnOnce() -> T) -> T {
    IS_FALLIBLE.set(true);
    let outcome = allocate();
    IS_FALLIBLE.set(false);
    outcome
}

/// Whether this thread is inside [`fallibly`].
pub fn is_fallible() -> bool {
    IS_FALLIBLE.get()
}

/// Whether this many bytes could be had now, with some to [spare](SPARE).
pub fn has_room(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let outcome = fallibly(|| probe.try_reserve_exact(bytes.saturating_add(SPARE)));
    // An allocation that nothing uses would be optimised away.
    std::hint::black_box(&probe);
    outcome.is_ok()
}
