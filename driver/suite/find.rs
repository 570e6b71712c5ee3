//! Finds the tests under some paths, and the files that go with each.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use plsc_ir::Language;
use serde::{Deserialize, Serialize};
use walkdir::{DirEntry, WalkDir};

use crate::library::error::Error;
use crate::library::files;

/// The paths of one test. As `OsString`s they reach a worker even if they are not Unicode.
#[derive(Serialize, Deserialize)]
pub(crate) struct TestFiles {
    pub program: OsString,
    /// Where the snapshot is, or would be written.
    pub snapshot: OsString,
    pub input: Option<OsString>,
    pub output: Option<OsString>,
}

#[derive(Default)]
pub(crate) struct Found {
    /// In the order of their paths.
    pub tests: Vec<TestFiles>,
    /// The folders and links that could not be searched, and so may hide tests.
    pub unreadable: Vec<(PathBuf, Error)>,
    /// The files that look like part of a test but are none, each with the reason.
    pub unused: Vec<(PathBuf, &'static str)>,
}

/// A snapshot counts as its program, even one that is gone.
pub(crate) fn find(roots: &[PathBuf]) -> Result<Found, Error> {
    let (mut found, mut folders) = (Found::default(), Folders::default());
    let files = walk(roots, &mut found.unreadable)?;
    let mut programs = BTreeSet::new();
    for path in &files {
        match extension(path).as_str() {
            "snap" => programs.insert(path.with_extension("")),
            "tac" | "pcode" | "pm0" if folders.beside(path, "out").is_some() => {
                programs.insert(path.clone())
            }
            source if Language::from_extension(source).is_some() => programs.insert(path.clone()),
            _ => false,
        };
    }
    let named = roots.iter().filter(|&root| files.contains(root) && extension(root) != "snap");
    programs.extend(named.cloned());

    // These extensions do not say that a file is a program, but an output that is no other's does.
    let mut outputs: BTreeSet<_> =
        programs.iter().filter_map(|it| folders.beside(it, "out")).collect();
    for path in files.iter().filter(|it| matches!(&*extension(it), "txt" | "ron" | "json")) {
        if folders.beside(path, "out").is_some_and(|output| outputs.insert(output)) {
            programs.insert(path.clone());
        }
    }
    for path in files.into_iter().filter(|it| !programs.contains(it) && !outputs.contains(it)) {
        match extension(&path).as_str() {
            "out" => found.unused.push((path, "is the output of no program")),
            "tac" | "pcode" | "pm0" => {
                found.unused.push((path, "has neither a snapshot nor a `.out` file"))
            }
            _ => {}
        }
    }
    found.tests = programs.into_iter().map(|program| folders.test(program)).collect();
    Ok(found)
}

/// Grading needs no file beside a program. So a course's `.txt` files are programs even without an
/// output, unless the folder has programs with extensions of their own.
pub(crate) fn find_for_grading(root: &Path) -> Result<Found, Error> {
    let roots = [root.to_owned()];
    let mut found = find(&roots)?;
    found.tests.retain(|test| Path::new(&test.program).symlink_metadata().is_ok());
    if found.tests.iter().all(|test| extension(test.program.as_ref()) == "txt") {
        let (mut folders, files) = (Folders::default(), walk(&roots, &mut Vec::new())?);
        found.tests = files
            .into_iter()
            .filter(|path| extension(path) == "txt")
            .map(|path| folders.test(path))
            .collect();
    }
    Ok(found)
}

impl TestFiles {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        [Some(&self.program), Some(&self.snapshot), self.input.as_ref(), self.output.as_ref()]
            .into_iter()
            .flatten()
            .map(Path::new)
    }
}

/// Every file under the roots that is not hidden. Links are followed.
fn walk(
    roots: &[PathBuf],
    unreadable: &mut Vec<(PathBuf, Error)>,
) -> Result<BTreeSet<PathBuf>, Error> {
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
    let is_wanted = |entry: &DirEntry| entry.depth() == 0 || !is_hidden(entry.path());
    let mut paths = BTreeSet::new();
    for root in roots {
        root.symlink_metadata().map_err(|error| files::unreadable(root, error))?;
        for entry in WalkDir::new(root).follow_links(true).into_iter().filter_entry(is_wanted) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) => _ = paths.insert(entry.into_path()),
                // The folder that this link leads back to is being searched already.
                Err(error) if error.loop_ancestor().is_some() => {}
                Err(error) if error.depth() > 0 && error.path().is_some_and(is_hidden) => {}
                Err(error) => {
                    let path = error.path().unwrap_or(root).to_owned();
                    let cause = error.into_io_error().unwrap_or(io::ErrorKind::Other.into());
                    let error = Error::system(format!("read `{}`", path.display()), cause);
                    unreadable.push((path, error));
                }
            }
        }
    }
    Ok(paths)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// For each folder that has been listed, its files by their paths with the extension in lower case.
#[derive(Default)]
struct Folders(BTreeMap<PathBuf, BTreeMap<PathBuf, PathBuf>>);

impl Folders {
    fn test(&mut self, program: PathBuf) -> TestFiles {
        let snapshot = program.with_added_extension("snap");
        TestFiles {
            snapshot: self.beside(&snapshot, "snap").unwrap_or(snapshot).into(),
            input: self.beside(&program, "in").map(OsString::from),
            output: self.beside(&program, "out").map(OsString::from),
            program: program.into(),
        }
    }

    /// The file whose name differs only in having this extension, in any letter case.
    fn beside(&mut self, path: &Path, extension: &str) -> Option<PathBuf> {
        let (wanted, folder) = (path.with_extension(extension), path.parent()?);
        let listing = self.0.entry(folder.into()).or_insert_with(|| list(folder));
        // A folder that cannot be listed may still let a file be opened.
        let unlisted = || wanted.symlink_metadata().is_ok().then(|| wanted.clone());
        if listing.is_empty() { unlisted() } else { listing.get(&wanted).cloned() }
    }
}

fn list(folder: &Path) -> BTreeMap<PathBuf, PathBuf> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    // Lower case sorts last, and so wins.
    let paths: BTreeSet<PathBuf> = entries.map(|entry| folder.join(entry.file_name())).collect();
    paths.into_iter().map(|path| (path.with_extension(extension(&path)), path)).collect()
}
