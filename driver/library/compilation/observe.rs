//! Runs a program to see what it does, for `plsc verify`, `test` and `grade`.

use std::io::{self, Read, Write};

use plsc_engines::{RunLog, World};
use plsc_ir::Program;
use plsc_runtime::{Console, Fault};

use super::{Alarm, Compilation, Runner};
use crate::library::error::Error;

/// What a program did.
pub(crate) struct Behaviour {
    pub output: Vec<u8>,
    pub error: Option<Error>,
    /// Whether it was stopped because its output passed the limit.
    pub is_truncated: bool,
    pub log: RunLog,
}

impl Behaviour {
    pub fn fault(&self) -> Option<&Fault> {
        self.error.as_ref()?.fault()
    }
}

impl Compilation {
    /// Runs a program, and stops it if it prints more than `limit` bytes.
    pub(crate) fn observe(
        &self,
        program: &Program,
        runner: Runner,
        input: &mut dyn Read,
        limit: usize,
        alarm: Option<Alarm>,
    ) -> Behaviour {
        let mut output = Bounded { bytes: Vec::new(), limit, is_truncated: false };
        let mut world = World::new(Console::new(input, &mut output, false), alarm);
        let error = self.execute(program, runner, &mut world).err();
        let log = world.log;
        Behaviour { output: output.bytes, error, is_truncated: output.is_truncated, log }
    }
}

/// Keeps a program that prints without end from filling the memory.
struct Bounded {
    bytes: Vec<u8>,
    limit: usize,
    is_truncated: bool,
}

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = self.limit - self.bytes.len();
        if room == 0 {
            self.is_truncated = true;
            let limit = self.limit >> 20;
            return Err(io::Error::other(format!("it is longer than the limit of {limit} MiB")));
        }
        self.bytes.write(&bytes[..bytes.len().min(room)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
