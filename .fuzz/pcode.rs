//! Any text as P-code: it is refused at a line, or it is valid and runs within its limits.
#![no_main]

use std::time::Duration;

use plsc::{Compilation, DumpFormat, Options, RunOptions};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(program) = Compilation::from_text("a.pcode", text, &Options::default()) else { return };
    if let Ok(dump) = program.dump("pcode", DumpFormat::Json) {
        Compilation::from_text("a.json", &dump, &Options::default())
            .expect("the verifier accepts what the reader does");
    }
    let mut options = RunOptions::default();
    options.timeout = Some(Duration::from_millis(5));
    program.run(&mut "1 2 3".as_bytes(), &mut std::io::sink(), &options).ok();
});
