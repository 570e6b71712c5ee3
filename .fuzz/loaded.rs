//! Any dump or three-address text: it is refused, or it compiles to the end.
#![no_main]

use plsc::{Compilation, DumpFormat, Options};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = Options::default();
    options.optimise = true;
    // A dump's header counts for more than the name.
    if let Ok(program) = Compilation::from_text("a.tac", text, &options) {
        program.dump("tac", DumpFormat::Text).ok();
        program.dump("riscv", DumpFormat::Text).ok();
    }
});
