//! Compiles the run-time library for executables, so that plsc can carry it inside.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let runtime = Path::new(plsc_runtime::SOURCE_DIRECTORY);
    println!("cargo::rerun-if-changed=support");
    println!("cargo::rerun-if-changed={}", runtime.display());
    println!("cargo::rustc-check-cfg=cfg(standalone)");

    let library = out.join("libplsc_runtime.rlib");
    compile(&runtime.join("lib.rs"), &library, &["--crate-type=rlib", "--crate-name=plsc_runtime"]);
    let dependency = format!("--extern=plsc_runtime={}", library.display());
    let needs = format!("--print=native-static-libs={}", out.join("system-libraries").display());
    let options = ["--crate-type=staticlib", "--cfg=standalone", "-Clto", &dependency, &needs];
    compile(Path::new("support/standalone.rs"), &out.join("library.a"), &options);
}

fn compile(source: &Path, output: &Path, options: &[&str]) {
    let mut rustc = Command::new(env::var_os("RUSTC").expect("cargo sets RUSTC"));
    rustc.args([
        "--edition=2024",
        "-Copt-level=3",
        "-Cpanic=abort",
        "-Ccodegen-units=1",
        "-Cdebuginfo=0",
    ]);
    rustc.arg("--target").arg(env::var("TARGET").expect("cargo sets TARGET"));
    let status = rustc
        .args(options)
        .arg(source)
        .arg("-o")
        .arg(output)
        .status()
        .expect("rustc can be started");
    assert!(status.success(), "cannot compile {}", source.display());
}
