//! Any text as a symbol table and, after a form feed, a quad table: it is refused, or it runs.
#![no_main]

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use plsc_engines::World;
use plsc_ir::stored::quads;
use plsc_ir::{Forms, Language, Source};
use plsc_runtime::Console;

/// Takes a trace, and rings the alarm after some lines of it.
struct Fuse(usize, Arc<AtomicBool>);

impl std::io::Write for Fuse {
    fn write(&mut self, line: &[u8]) -> std::io::Result<usize> {
        self.0 = self.0.saturating_sub(1);
        self.1.store(self.0 == 0, Ordering::Relaxed);
        Ok(line.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (symbols, table) = text.split_once('\x0c').unwrap_or((text, text));
    let Ok(symbols) = quads::read_symbols(&Source::new("a.st", symbols, Language::Pl22)) else {
        return;
    };
    let Ok(program) = quads::read(Arc::new(Source::new("a.txt", table, Language::Pl22)), symbols)
    else {
        return;
    };
    program.verify(Forms::empty()).expect("the verifier accepts what the reader does");
    let (mut input, mut output, alarm) =
        ("1\n2.5\nword\n".as_bytes(), std::io::sink(), Arc::default());
    let mut fuse = Fuse(200, Arc::clone(&alarm));
    let mut world = World::new(Console::new(&mut input, &mut output, false), Some(alarm));
    world.trace = Some(&mut fuse);
    plsc_engines::interpret(&program, &mut world).ok();
});
