//! Writes files so that no fault or interrupt loses anything.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::library::error::Error;
use crate::library::interrupts;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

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

/// Finds out whether a file could be written, before the long work that it is for.
pub(crate) fn probe(path: &Path) -> Result<(), Error> {
    let probed = match path.metadata() {
        Ok(found) if found.is_dir() => {
            Err(io::Error::other("it is a folder (directory), not a file"))
        }
        Ok(found) if found.permissions().readonly() => Err(io::Error::other("it is read-only")),
        Ok(found) if !found.is_file() => Ok(()),
        _ if !folder_of(path).is_dir() => Err(io::Error::other("its folder does not exist")),
        _ => tempfile::tempfile_in(folder_of(path)).map(drop).map_err(|error| error.kind().into()),
    };
    probed.map_err(|error| Error::system(format!("write `{}`", path.display()), error))
}

pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write_with_mode(path, bytes, 0o666)
}

/// Writes a file whole or not at all. A new one gets the Unix permissions `mode`, less the umask.
pub(crate) fn write_with_mode(path: &Path, bytes: &[u8], mode: u32) -> Result<(), Error> {
    let written = destination(path).and_then(|destination| match destination {
        Destination::Stream(mut stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
        Destination::File(path) => interrupts::uninterrupted(|| replace(&path, bytes, mode)),
    });
    match written {
        // The reader has seen enough.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => {
            written.map_err(|error| Error::system(format!("write `{}`", path.display()), error))
        }
    }
}

/// What a path to write to stands for, at the end of any symbolic links.
enum Destination {
    /// A device, a pipe or an open file, none of which can be replaced.
    Stream(Box<dyn Write>),
    /// An ordinary file, which need not exist yet.
    File(PathBuf),
}

fn destination(path: &Path) -> io::Result<Destination> {
    let appending = |path: &Path| File::options().append(true).open(path);
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if names_open_file(&path) {
            return Ok(Destination::Stream(match path.file_name().and_then(|it| it.to_str()) {
                Some("1") => Box::new(io::stdout()),
                Some("2") => Box::new(io::stderr()),
                _ => Box::new(appending(&path)?),
            }));
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            // A folder gives its own error.
            Err(_) if path.exists() && !path.is_file() => {
                return Ok(Destination::Stream(Box::new(appending(&path)?)));
            }
            Err(_) => return Ok(Destination::File(path)),
        }
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

/// Whether a path is one of this process's file descriptors, as `/dev/stdout` leads to.
fn names_open_file(path: &Path) -> bool {
    let folders = (fs::canonicalize(folder_of(path)), fs::canonicalize("/dev/fd"));
    matches!(folders, (Ok(folder), Ok(descriptors)) if folder == descriptors)
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(existing) = &existing {
        // Renaming asks only for the right to write to the folder, so ask about the file too.
        File::options().write(true).open(path)?;
        if existing.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
    }
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));

    // The library's errors name the temporary file, which means nothing to the user.
    let mut draft = builder.prefix(".plsc").tempfile_in(folder_of(path)).map_err(|error| {
        match error.kind() {
            io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
            kind => kind.into(),
        }
    })?;
    draft.as_file_mut().write_all(bytes)?;
    // Renaming would part a file from its other names. The draft has shown that there is room.
    #[cfg(unix)]
    if existing.as_ref().is_some_and(|it| std::os::unix::fs::MetadataExt::nlink(it) > 1) {
        draft.close()?;
        return fs::write(path, bytes);
    }
    if let Some(existing) = existing.filter(|_| mode & 0o111 == 0) {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(path).map(drop).map_err(|error| error.error)
}
