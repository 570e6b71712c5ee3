//! Keeps an interrupt from cutting a write short.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use signal_hook::consts::{SIGINT, SIGTERM};

/// Holds back Ctrl-C and its like until `work` has finished and cleared away its temporary files.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    static SIGNALS: LazyLock<Mutex<Signals>> = LazyLock::new(|| Mutex::new(Signals::register()));
    let signals = SIGNALS.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    signals.is_idle.store(false, Ordering::SeqCst);
    let result = work();
    signals.is_idle.store(true, Ordering::SeqCst);
    if let signal @ 1.. = signals.pending.load(Ordering::SeqCst) {
        _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
    result
}

#[derive(Default)]
struct Signals {
    is_idle: Arc<AtomicBool>,
    pending: Arc<AtomicUsize>,
}

impl Signals {
    /// If the system refuses, writes are still atomic, and an interrupt may only leave a stray file.
    fn register() -> Self {
        let signals = Self::default();
        for signal in [SIGINT, SIGTERM] {
            _ = signal_hook::flag::register_conditional_default(signal, signals.is_idle.clone());
            _ = signal_hook::flag::register_usize(signal, signals.pending.clone(), signal as usize);
        }
        // With any handler, passing the limit on file size is an error to report, not sudden death.
        #[cfg(unix)]
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
        signals
    }
}
