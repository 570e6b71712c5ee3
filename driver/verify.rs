//! Checks and runs the IR after every pass, to find the first pass that breaks a program.

use std::io::{self, Read, Write};
use std::time::Duration;

use plsc_ir::Program;
use plsc_passes::Stage;
use plsc_runtime::{Console, Fault};

use crate::compilation::{Compilation, Runner};
use crate::diff::unified;
use crate::error::Error;
use crate::options::Engine;
use crate::report::Report;

pub(crate) enum Verdict {
    Agreed {
        checked: usize,
        run: usize,
        /// The run-time error that they all stopped with.
        error: Option<Error>,
    },
    Invalid {
        pass: &'static str,
        report: Report,
    },
    /// `culprit` is a pass or an engine.
    Differs {
        culprit: String,
        diff: String,
    },
    /// It passed the time limit.
    Late {
        culprit: String,
        error: Error,
    },
}

/// What a program did.
pub(crate) struct Behaviour {
    pub output: Vec<u8>,
    pub error: Option<Error>,
}

impl Compilation {
    /// Expects a program with no errors up to `coerce`.
    pub(crate) fn verify_all(&self, input: &mut dyn Read, timeout: Option<Duration>) -> Verdict {
        let (plan, mut input) =
            (self.plan(), Replay { source: input, seen: Vec::new(), at: 0, has_ended: false });
        let (mut reference, mut run) = (None::<(String, Behaviour)>, 0);
        let mut compare = |name: String, program: &Program, runner| {
            input.at = 0;
            let behaviour = self.observe(program, runner, &mut input, timeout);
            run += usize::from(matches!(runner, Runner::Interpreter));
            let is_late = behaviour.error.as_ref().and_then(Error::fault) == Some(&Fault::Timeout);
            match (&reference, behaviour) {
                (_, Behaviour { error: Some(error), .. }) if is_late => {
                    Some(Verdict::Late { culprit: name, error })
                }
                (Some((first, expected)), behaviour) if !expected.agrees_with(&behaviour) => {
                    let diff = unified(
                        (&format!("output of {first}"), &expected.text()),
                        (&format!("output of {name}"), &behaviour.text()),
                    );
                    Some(Verdict::Differs { culprit: name, diff })
                }
                (_, behaviour) => {
                    reference.get_or_insert((name, behaviour));
                    None
                }
            }
        };
        for pass in plan.available() {
            let name = plan.passes[pass].name;
            if let Err(error) = self.verify(pass) {
                let report = Report::new(self.compiler.source().clone(), vec![*error]);
                return Verdict::Invalid { pass: name, report };
            }
            if pass >= plan.end_of(Stage::Analyse)
                && let Some(verdict) = compare(
                    format!("the pass `{name}`"),
                    &self.compiler.program(pass),
                    Runner::Interpreter,
                )
            {
                return verdict;
            }
        }
        for (name, engine) in [("vm", Engine::Vm), ("native", Engine::Native)] {
            if let Some(verdict) = compare(
                format!("the engine `{name}`"),
                &self.compiler.program(plan.last()),
                Runner::Engine(engine),
            ) {
                return verdict;
            }
        }
        Verdict::Agreed {
            checked: plan.available().count(),
            run,
            error: reference.and_then(|it| it.1.error),
        }
    }

    pub(crate) fn observe(
        &self,
        program: &Program,
        runner: Runner,
        input: &mut dyn Read,
        timeout: Option<Duration>,
    ) -> Behaviour {
        let mut output = Bounded(Vec::new());
        let error =
            self.execute(program, runner, Console::new(input, &mut output, false), timeout).err();
        Behaviour { output: output.0, error }
    }
}

impl Behaviour {
    fn agrees_with(&self, other: &Self) -> bool {
        // Engines may run out of stack at different depths, so one may get further than another.
        let is_cut_short = |it: &Self| {
            matches!(it.error.as_ref().and_then(Error::fault), Some(Fault::RunawayRecursion))
        };
        let leads_to = |a: &Self, b: &Self| is_cut_short(a) && b.output.starts_with(&a.output);
        self.output == other.output && self.text() == other.text()
            || leads_to(self, other)
            || leads_to(other, self)
    }

    fn text(&self) -> String {
        let error = self.error.as_ref().map(|error| format!("{error}\n"));
        String::from_utf8_lossy(&self.output).into_owned() + &error.unwrap_or_default()
    }
}

/// Gives every run the same input, and waits for no more of it than a run asks for.
struct Replay<'a> {
    source: &'a mut dyn Read,
    seen: Vec<u8>,
    at: usize,
    has_ended: bool,
}

impl Read for Replay<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.at == self.seen.len() && !self.has_ended {
            let length = self.source.read(buffer)?;
            self.seen.extend(&buffer[..length]);
            self.has_ended = length == 0;
        }
        (&self.seen[self.at..]).read(buffer).inspect(|length| self.at += length)
    }
}

/// Keeps a program that prints without end from filling the memory.
struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() > 256 << 20 {
            return Err(io::Error::other("it is longer than the limit of 256 MiB"));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use plsc_ir::code::Operation;
    use plsc_ir::graph::{BlockId, Exit, Graph};
    use plsc_ir::{BinaryOp, Language, Source};
    use plsc_passes::{Compiler, Context, Extras, Plan, Run, Start};

    use super::*;
    use crate::options::Options;

    /// Verifies a small program with `layout` replaced by another function.
    fn verdict_with(wrong: fn(&mut Graph, &mut Context<'_>)) -> Verdict {
        let text = "var n; begin ? n; ! n + 1 end.";
        let mut plan = Plan::new(Default::default());
        let layout = plan.position("layout").unwrap();
        plan.passes[layout].run = Run::OnGraph(wrong);
        let mut compilation = Compilation::from_text("a.pl0", text, &Options::default()).unwrap();
        let source = Arc::new(Source::new("a.pl0", text, Language::Pl0));
        compilation.compiler = Compiler::new(Start::Text(source), plan, Extras::default());
        compilation.verify_all(&mut "41".as_bytes(), None)
    }

    #[test]
    fn a_pass_that_does_no_harm_is_cleared() {
        assert!(matches!(verdict_with(|_, _| {}), Verdict::Agreed { .. }));
    }

    #[test]
    fn a_pass_that_makes_ill_formed_code_is_named() {
        let verdict =
            verdict_with(|graph, _| graph[BlockId::new(0)].exit = Exit::Goto(BlockId::new(9)));
        let Verdict::Invalid { pass: "layout", report } = verdict else {
            panic!("`layout` is not named")
        };
        assert!(report.short().contains("there is no block L9"));
    }

    #[test]
    fn a_pass_that_miscompiles_is_named() {
        let verdict = verdict_with(|graph, _| {
            for instruction in &mut graph[BlockId::new(0)].instructions {
                if let Operation::Binary { op, .. } = &mut instruction.operation {
                    *op = BinaryOp::Subtract;
                }
            }
        });
        let Verdict::Differs { culprit, diff } = verdict else { panic!("no difference was found") };
        assert_eq!(culprit, "the pass `layout`");
        assert!(diff.contains("-42") && diff.contains("+40"));
    }
}
