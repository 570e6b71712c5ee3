//! Snapshot and output tests, for `plsc test`.

mod case;
mod file;
mod junit;

use std::path::{Path, PathBuf};
use std::time::Duration;

use plsc_ir::Language;
use walkdir::WalkDir;

pub(crate) use case::{Outcome, Verdict};
pub(crate) use junit::junit;

use crate::error::Error;
use crate::options::Options;

/// How to run a suite.
pub(crate) struct Suite {
    pub options: Options,
    /// `-O` or `-O0`, if either was given. Otherwise each snapshot says which it was made with.
    pub optimise: Option<bool>,
    pub bless: bool,
    /// The passes to pin, or without `bless` to compare.
    pub passes: Option<Vec<&'static str>>,
    pub timeout: Duration,
}

/// The programs under some paths, in order. A snapshot counts as its program, even one that is gone.
pub(crate) fn find(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
    let mut programs = Vec::new();
    for root in paths {
        let is_visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
        };
        for entry in WalkDir::new(root).into_iter().filter_entry(is_visible) {
            let entry = entry.map_err(|error| {
                crate::files::unreadable(
                    error.path().unwrap_or(root).to_owned().as_path(),
                    error.into(),
                )
            })?;
            match entry.path() {
                path if path.is_dir() => {}
                path if path.extension().is_some_and(|it| it == "snap") => {
                    programs.push(path.with_extension(""))
                }
                path if entry.depth() == 0 || is_program(path) => programs.push(path.into()),
                _ => {}
            }
        }
    }
    programs.sort();
    programs.dedup();
    Ok(programs)
}

fn is_program(path: &Path) -> bool {
    path.extension().and_then(|it| Language::from_extension(it.to_str()?)).is_some()
}
