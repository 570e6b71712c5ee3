//! Any text, as each language: it gets errors, or valid code.
#![no_main]

use plsc::{Compilation, DumpFormat, Options};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = Options::default();
    options.optimise = true;
    for name in ["a.pls", "a.pl0", "a.pl22", "a.ob0"] {
        let Ok(program) = Compilation::from_text(name, text, &options) else { continue };
        program.dump("coerce", DumpFormat::Text).ok();
        if let Ok(code) = program.dump("tac", DumpFormat::Text) {
            Compilation::from_text("a.tac", &code, &options).expect("plsc reads what it writes");
        }
    }
});
