//! The `main` of an executable that plsc builds. `build.rs` makes a static library of this file.

#[path = "mod.rs"]
mod support;

use std::io::{self, IsTerminal, Write};

use plsc_runtime::memory::has_room;
use plsc_runtime::{Console, Fault, Strings};
use support::{StaticHeader, Host, stack_limit, stack_sizes};

// The object file that plsc writes defines the first three.
unsafe extern "C" {
    static mut plsc_memory: StaticHeader;
    /// A length, and then that many bytes.
    static plsc_texts: u64;
    fn plsc_main();
    #[cfg(unix)]
    fn signal(number: i32, handler: usize) -> usize;
}

// SAFETY: the object file has no `main` of its own.
#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    // SAFETY: this ignores SIGPIPE, as Rust's own `main` does, so that a closed pipe is no death.
    #[cfg(unix)]
    unsafe {
        signal(13, 1);
    }
    for size in stack_sizes(0, has_room) {
        if let Ok(thread) = std::thread::Builder::new().stack_size(size).spawn(move || run(size)) {
            return i32::from(thread.join().is_err());
        }
    }
    stop(Fault::OutOfMemory, texts().next().unwrap_or_default())
}

fn run(stack: usize) {
    let (mut input, mut output, mut strings) =
        (io::stdin().lock(), io::stdout().lock(), Strings::default());
    let (by_line, mut texts) = (output.is_terminal(), texts());
    let file = texts.next().unwrap_or_default();
    texts.for_each(|text| _ = strings.number(text));
    let mut machine = Host {
        console: &mut Console::new(&mut input, &mut output, by_line),
        strings,
        frames: Vec::new(),
        frame_bytes: 0,
        stop: &|console, fault, place| {
            _ = console.flush();
            stop(fault, &format!("{file}:{}:{}", place >> 32, place as u32))
        },
    };
    let stack_limit = stack_limit(&raw const machine as usize, stack);
    // SAFETY: only this thread touches the program's memory, and the machine outlives the call.
    unsafe {
        plsc_memory =
            StaticHeader { machine: (&raw mut machine).cast(), stack_limit, alarm: std::ptr::null(), culprits: [0; 2] };
        plsc_main();
    }
    machine.console.flush().unwrap_or_else(|fault| stop(*fault, file));
}

fn stop(fault: Fault, place: &str) -> ! {
    if fault.status() != 0 {
        _ = writeln!(io::stderr(), "{}", fault.report(place));
    }
    std::process::exit(fault.status().into())
}

/// The source file's name, then the program's strings. A byte that UTF-8 never has parts them.
fn texts() -> impl Iterator<Item = &'static str> {
    // SAFETY: plsc writes the length of the bytes just before them.
    let bytes = unsafe {
        std::slice::from_raw_parts((&raw const plsc_texts).add(1).cast::<u8>(), plsc_texts as usize)
    };
    bytes.split(|&byte| byte == 0xff).map(|text| std::str::from_utf8(text).unwrap_or_default())
}
