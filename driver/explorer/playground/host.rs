//! The three functions that the page gives to WebAssembly.
#![allow(unsafe_code)]

use std::io;

// SAFETY: `worker.js` defines them with these types, and none writes to memory.
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// The next byte of the question, or -1.
    safe fn ask() -> i32;
    safe fn answer(start: *const u8, length: usize);
    safe fn print(start: *const u8, length: usize);
}

pub(super) fn question() -> Vec<u8> {
    std::iter::from_fn(|| u8::try_from(ask()).ok()).collect()
}

pub(super) fn reply(json: &[u8]) {
    answer(json.as_ptr(), json.len());
}

/// Where a running program writes.
pub(super) struct Output;

impl io::Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        print(bytes.as_ptr(), bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
