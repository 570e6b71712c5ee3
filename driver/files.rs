//! Reads files within a limit, and writes them so that no fault or interrupt loses anything.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use same_file::Handle;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::error::Error;

/// The largest source file.
pub(crate) const MAX_SOURCE: usize = 64 << 20;
/// The largest dump, which is some fifty times the size of its source.
pub(crate) const MAX_DUMP: usize = 1 << 30;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(|error| unreadable(path, error))
}

/// Reads a program, from standard input if there is no path. Of one past its limit, it reads only
/// enough to show that.
pub(crate) fn read_program(path: Option<&Path>) -> Result<Vec<u8>, Error> {
    let read = |source: &mut dyn Read| {
        let mut bytes = Vec::new();
        source.take(MAX_SOURCE as u64 + 1).read_to_end(&mut bytes)?;
        let is_ours = |start: &[u8]| {
            ["plsc_format_version", "plsc three-address"]
                .iter()
                .any(|it| String::from_utf8_lossy(start).contains(it))
        };
        if bytes.len() > MAX_SOURCE && is_ours(&bytes[..100]) {
            source.take((MAX_DUMP - MAX_SOURCE) as u64).read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    };
    match path {
        Some(path) => File::open(path)
            .and_then(|mut file| read(&mut file))
            .map_err(|error| unreadable(path, error)),
        None => read(&mut io::stdin().lock())
            .map_err(|error| Error::system("read standard input", error)),
    }
}

pub(crate) fn unreadable(path: &Path, error: io::Error) -> Error {
    let error = if path.is_dir() {
        io::Error::other("it is a folder (directory), not a file")
    } else {
        error
    };
    Error::system(format!("read `{}`", path.display()), error)
}

/// Refuses to write to a file that is also an input. `None` stands for standard input.
pub(crate) fn protect(output: &Path, inputs: &[Option<&Path>]) -> Result<(), Error> {
    // Opening a pipe to look at it could wait for ever.
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let Some(target) = handle(output) else { return Ok(()) };
    match inputs
        .iter()
        .any(|input| input.map_or_else(|| Handle::stdin().ok(), handle).as_ref() == Some(&target))
    {
        true => Err(Error::usage(format!(
            "`{}` is an input, so plsc will not overwrite it",
            output.display()
        ))),
        false => Ok(()),
    }
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write_with_mode(path, bytes, 0o666)
}

/// Writes a file whole or not at all. A new one gets the Unix permissions `mode`, less the umask.
pub(crate) fn write_with_mode(path: &Path, bytes: &[u8], mode: u32) -> Result<(), Error> {
    let written = match fs::metadata(path) {
        // A device or a pipe cannot be replaced, and a folder gives its own error.
        Ok(existing) if !existing.is_file() => fs::write(path, bytes),
        existing => uninterrupted(|| {
            replace(&fs::canonicalize(path).unwrap_or(path.into()), bytes, existing.ok(), mode)
        }),
    };
    written.map_err(|error| Error::system(format!("write `{}`", path.display()), error))
}

fn replace(path: &Path, bytes: &[u8], existing: Option<fs::Metadata>, mode: u32) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // The library's errors name the temporary file, which means nothing to the user.
    let mut draft =
        builder.prefix(".plsc").tempfile_in(folder).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            kind => kind.into(),
        })?;
    draft.as_file_mut().write_all(bytes)?;
    if let Some(existing) = existing.filter(|_| mode & 0o111 == 0) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(path).map(drop).map_err(|error| error.error)
}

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
