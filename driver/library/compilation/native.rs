//! Machine code from Cranelift: runs, executables, and the listings on the way to them.

use std::io;
use std::path::Path;
use std::process::Command;

use plsc_engines::{Failure, World};

use plsc_ir::Program;
use plsc_native::{LIBRARY, NativeStage, SYSTEM_LIBRARIES, Trust};

use super::{Compilation, Selection};
use crate::library::error::Error;
use crate::library::text::printable;

impl Compilation {
    /// With `is_guarded`, even code from source gets a guard at every access to an array.
    fn trust(&self, is_guarded: bool) -> Trust {
        if self.is_loaded() {
            Trust::Unknown
        } else if is_guarded {
            Trust::Doubted
        } else {
            Trust::Checked
        }
    }

    pub(super) fn run_natively(
        &self,
        program: &Program,
        is_guarded: bool,
        world: &mut World<'_>,
    ) -> Result<(), Failure> {
        if plsc_native::is_supported() {
            plsc_native::run(program, self.trust(is_guarded), world)
        } else {
            plsc_engines::run_vm(program, world)
        }
    }

    /// The machine code, or else Cranelift's IR.
    pub(crate) fn native_listing(
        &self,
        program: &Program,
        is_assembly: bool,
        selection: &Selection,
    ) -> Result<String, Error> {
        self.require_cranelift()?;
        let kind = if is_assembly { NativeStage::Assembly } else { NativeStage::Clif };
        let listings = plsc_native::listing(program, self.trust(false), kind);
        Ok(selection.0.iter().map(|&index| &*listings[index]).collect::<Vec<_>>().join("\n"))
    }

    /// The bytes of a stand-alone executable.
    pub(crate) fn executable(&self, program: &Program) -> Result<Vec<u8>, Error> {
        self.require_cranelift()?;
        let trust = self.trust(cfg!(debug_assertions));
        let object = plsc_native::object_file(program, trust, &printable(&program.source.name));
        crate::library::interrupts::uninterrupted(|| link(&object))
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
    let mut linker = linker(&executable);
    linker.args([&program, &library]).args(SYSTEM_LIBRARIES.split_whitespace());
    let name = if cfg!(target_env = "msvc") { "link.exe" } else { "cc" };
    let linked = linker.output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other(format!("there is no linker `{name}` on the PATH; install a C compiler, or use `plsc run`, which needs none")),
        _ => error,
    })?;
    match linked.status.success() {
        true => std::fs::read(executable),
        false => Err(io::Error::other(format!(
            "`{name}` failed:\n{}",
            // Microsoft's linker complains on standard output.
            printable(String::from_utf8_lossy(&[linked.stdout, linked.stderr].concat()).trim_end())
        ))),
    }
}

#[cfg(not(target_env = "msvc"))]
fn linker(executable: &Path) -> Command {
    let trimming: &[&str] = if cfg!(target_vendor = "apple") {
        &["-Wl,-dead_strip"]
    } else {
        &["-Wl,--gc-sections", "-Wl,-S"]
    };
    let mut linker = Command::new("cc");
    linker.args(trimming).arg("-o").arg(executable);
    linker
}

/// Visual Studio keeps its linker and its libraries off the PATH.
#[cfg(target_env = "msvc")]
fn linker(executable: &Path) -> Command {
    let mut output = std::ffi::OsString::from("/OUT:");
    output.push(executable);
    let mut linker = find_msvc_tools::find(std::env::consts::ARCH, "link.exe")
        .unwrap_or_else(|| Command::new("link.exe"));
    linker.args(["/NOLOGO", "/OPT:REF", "/SUBSYSTEM:CONSOLE", "/DEFAULTLIB:msvcrt"]).arg(output);
    linker
}
