//! Machine code that leaves the process: executables, and the listings on the way to them.

use std::io;
use std::process::Command;

use plsc_ir::Program;
use plsc_native::{LIBRARY, NativeStage, SYSTEM_LIBRARIES, Trust};

use super::{Compilation, Selection};
use crate::library::error::Error;
use crate::library::text::printable;

impl Compilation {
    /// With `is_guarded`, even code from source gets a guard at every access to an array.
    pub(super) fn trust(&self, is_guarded: bool) -> Trust {
        if self.is_loaded() {
            Trust::Unknown
        } else if is_guarded {
            Trust::Doubted
        } else {
            Trust::Checked
        }
    }

    pub(crate) fn native_listing(
        &self,
        program: &Program,
        kind: NativeStage,
        selection: &Selection,
    ) -> Result<String, Error> {
        self.require_cranelift()?;
        let listings = plsc_native::listing(program, self.trust(false), kind);
        Ok(selection.0.iter().map(|&index| &*listings[index]).collect::<Vec<_>>().join("\n"))
    }

    /// The bytes of a stand-alone executable.
    pub(crate) fn executable(&self, program: &Program) -> Result<Vec<u8>, Error> {
        self.require_cranelift()?;
        let trust = self.trust(cfg!(debug_assertions));
        let object = plsc_native::object_file(program, trust, &printable(&program.source.name));
        crate::library::files::uninterrupted(|| link(&object))
            .map_err(|error| Error::system("link the executable", error))
    }

    fn require_cranelift(&self) -> Result<(), Error> {
        if self.plan().branch().is_some() {
            return Err(self.too_late_for("machine code"));
        }
        let unsupported = || {
            io::Error::other("Cranelift does not support this processor; `plsc run` still works")
        };
        plsc_native::is_supported()
            .then_some(())
            .ok_or_else(|| Error::system("generate machine code", unsupported()))
    }
}

fn link(object: &[u8]) -> io::Result<Vec<u8>> {
    let folder = tempfile::tempdir()?;
    let [program, library, executable] =
        ["program.o", "runtime.a", "program.exe"].map(|name| folder.path().join(name));
    std::fs::write(&program, object)?;
    std::fs::write(&library, LIBRARY)?;
    let trimming: &[&str] = if cfg!(target_vendor = "apple") {
        &["-Wl,-dead_strip"]
    } else {
        &["-Wl,--gc-sections", "-Wl,-S"]
    };
    let mut linker = Command::new("cc");
    linker
        .args([&program, &library])
        .args(SYSTEM_LIBRARIES.split_whitespace())
        .args(trimming)
        .arg("-o")
        .arg(&executable);
    let linked = linker.output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other("there is no linker `cc` on the PATH; install a C compiler, or use `plsc run`, which needs none"),
        _ => error,
    })?;
    match linked.status.success() {
        true => std::fs::read(executable),
        false => Err(io::Error::other(format!(
            "`cc` failed:\n{}",
            printable(String::from_utf8_lossy(&linked.stderr).trim_end())
        ))),
    }
}
