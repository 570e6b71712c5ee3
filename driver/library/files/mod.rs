//! Reads files within a limit.

#[cfg(not(target_family = "wasm"))]
mod writing;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use crate::library::error::Error;
#[cfg(not(target_family = "wasm"))]
pub(crate) use writing::{probe, protect, write, write_with_mode};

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
        // In UTF-16, as Windows PowerShell saves a dump, every other byte is zero.
        let is_ours = |start: &[u8]| {
            let start = String::from_utf8_lossy(start).replace('\0', "");
            start.contains("plsc_format_version") || start.contains("plsc three-address")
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
