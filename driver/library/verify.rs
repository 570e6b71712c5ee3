//! Checks and runs the IR after every pass, to find the first pass that breaks a program.

use std::io::{self, Read};
use std::ops::RangeInclusive;
use std::time::Duration;

use plsc_passes::Stage;
use plsc_runtime::Fault;

use crate::library::brief_diff::brief_diff;
use crate::library::compilation::{Behaviour, Compilation, Runner, with_alarm};
use crate::library::error::Error;
use crate::library::options::Engine;
use crate::library::report::Report;

pub(crate) enum Conclusion {
    Agreed(Agreement),
    Invalid {
        pass: &'static str,
        report: Report,
    },
    /// `culprit` is a pass, an engine, or the dump that was loaded.
    Differs {
        culprit: String,
        diff: String,
    },
    /// It passed the time limit.
    Late {
        culprit: String,
        error: Error,
    },
    /// The system kept a run from starting.
    Broken(Error),
}

pub(crate) struct Agreement {
    /// How many passes' IR was checked.
    pub checked: usize,
    /// How many of those were interpreted.
    pub interpreted: usize,
    /// Whether the code is three-address code in the end, so that the engines ran it.
    pub has_engines: bool,
    /// The branches whose passes were checked and run besides.
    pub branches: Vec<&'static str>,
    /// Whether the quads went their own way, as the course's way to compare numbers lets them.
    pub has_excused_quads: bool,
    /// Whether a dump was compared with the source inside it.
    pub has_original: bool,
    /// The runs that ran out of stack or memory, and so were compared only up to there.
    pub exhausted: Vec<String>,
    /// The other runs.
    pub complete: Vec<String>,
    /// The run-time error of the run that got furthest.
    pub error: Option<Error>,
}

impl Compilation {
    /// Expects a program with no errors up to `coerce`. `timeout` is for each run, and `on_run`
    /// hears when one starts (true) and ends (false).
    pub(crate) fn verify_all(
        &self,
        input: &mut dyn Read,
        timeout: Option<Duration>,
        on_run: &mut dyn FnMut(bool),
    ) -> Conclusion {
        let comparison = Comparison {
            input: Replay { source: input, seen: Vec::new(), at: 0, has_ended: false },
            timeout,
            on_run,
            reference: None,
            suspect: None,
            exhausted: Vec::new(),
            complete: Vec::new(),
            has_excused_quads: false,
        };
        self.compare_all(comparison).map_or_else(|verdict| verdict, Conclusion::Agreed)
    }

    fn compare_all(&self, mut comparison: Comparison<'_>) -> Result<Agreement, Conclusion> {
        let (plan, vm) = (self.plan(), Runner::Engine(Engine::Vm));
        let original = self.original().filter(|it| !it.report(it.plan().last()).has_errors());
        if let Some(original) = &original {
            // The virtual machine has the deepest stack.
            comparison.add("the source".into(), original, original.plan().last(), vm)?;
        }
        let interpreted =
            self.compare_passes(plan.available(), original.is_some(), &mut comparison)?;
        let has_engines = plan.branch().is_none();
        if has_engines {
            comparison.add("the engine `vm`".into(), self, plan.last(), vm)?;
            comparison.add(
                "the engine `native`".into(),
                self,
                plan.last(),
                Runner::GuardedNative,
            )?;
        }
        let mut branches = Vec::new();
        for routed in self.on_branches() {
            routed.compare_passes(routed.plan().on_branch(), false, &mut comparison)?;
            branches.extend(routed.plan().branch().map(|branch| branch.name));
        }
        Ok(Agreement {
            checked: plan.available().count(),
            interpreted,
            has_engines,
            branches,
            has_excused_quads: comparison.has_excused_quads,
            has_original: original.is_some(),
            exhausted: comparison.exhausted,
            complete: comparison.complete,
            error: comparison.reference.and_then(|it| it.behaviour.error),
        })
    }

    /// Checks the IR after each pass, and runs it if it can run. Gives how many could.
    fn compare_passes(
        &self,
        passes: RangeInclusive<usize>,
        is_dump: bool,
        comparison: &mut Comparison<'_>,
    ) -> Result<usize, Conclusion> {
        let (plan, mut interpreted) = (self.plan(), 0);
        for pass in passes {
            let name = plan.passes[pass].name;
            if let Err(error) = self.verify(pass) {
                let report = Report::new(self.compiler.source().clone(), vec![*error]);
                return Err(Conclusion::Invalid { pass: name, report });
            }
            if pass >= plan.end_of(Stage::Analyse) {
                let name = match plan.resumed_after {
                    Some(resumed) if interpreted == 0 && is_dump => {
                        format!("the dump after `{}`", plan.passes[resumed].name)
                    }
                    _ => format!("the pass `{name}`"),
                };
                comparison.add(name, self, pass, Runner::Interpreter)?;
                interpreted += 1;
            }
        }
        Ok(interpreted)
    }
}

/// The runs so far, which all agree.
struct Comparison<'a> {
    input: Replay<'a>,
    timeout: Option<Duration>,
    on_run: &'a mut dyn FnMut(bool),
    /// The first run of those that got furthest.
    reference: Option<Trial>,
    /// The first run that was exhausted since the last that was complete.
    suspect: Option<String>,
    exhausted: Vec<String>,
    complete: Vec<String>,
    has_excused_quads: bool,
}

struct Trial {
    name: String,
    behaviour: Behaviour,
    is_loaded: bool,
}

impl Comparison<'_> {
    /// Runs the program as it is after a pass, and holds it to the reference.
    fn add(
        &mut self,
        name: String,
        compilation: &Compilation,
        pass: usize,
        runner: Runner,
    ) -> Result<(), Conclusion> {
        let program = compilation.compiler.program(pass);
        self.input.at = 0;
        (self.on_run)(true);
        let observed = with_alarm(self.timeout, |alarm| {
            compilation.observe(&program, runner, &mut self.input, output_limit(), alarm)
        });
        (self.on_run)(false);
        let behaviour = match observed.map_err(Conclusion::Broken)? {
            Behaviour { error: Some(error), .. } if error.fault() == Some(&Fault::Timeout) => {
                return Err(Conclusion::Late { culprit: name, error });
            }
            behaviour => behaviour,
        };
        let run = Trial { name, behaviour, is_loaded: compilation.is_loaded() };
        let is_quads = program.procedures[0].ir.as_quads().is_some();
        if is_quads
            && self
                .reference
                .as_ref()
                .is_some_and(|it| !it.agrees_with(&run) && it.excuses_quads(&run))
        {
            self.has_excused_quads = true;
            return Ok(());
        }
        if run.is_exhausted() {
            self.exhausted.push(run.name.clone());
            self.suspect.get_or_insert_with(|| run.name.clone());
        } else {
            self.complete.push(run.name.clone());
            self.suspect = None;
        }
        if let Some(reference) = &self.reference {
            if !reference.agrees_with(&run) {
                return Err(reference.against(&run.name, &run));
            }
            // No stack is deeper than the virtual machine's, so depth does not explain this.
            if matches!(runner, Runner::Engine(Engine::Vm))
                && run.behaviour.fault() == Some(&Fault::RunawayRecursion)
                && !reference.is_exhausted()
            {
                return Err(reference.against(self.suspect.as_ref().unwrap_or(&run.name), &run));
            }
        }
        if self.reference.as_ref().is_none_or(|reference| run.is_better_than(reference)) {
            self.reference = Some(run);
        }
        Ok(())
    }
}

/// How much of a run's output is compared. Two are held at once, and copied for a diff.
fn output_limit() -> usize {
    let cap = plsc_native::system::memory_cap().unwrap_or(usize::MAX);
    (cap / 32).min(256 << 20)
}

impl Trial {
    fn is_exhausted(&self) -> bool {
        matches!(self.behaviour.fault(), Some(Fault::RunawayRecursion | Fault::OutOfMemory))
    }

    /// Whether it says more about what later runs must do.
    fn is_better_than(&self, other: &Self) -> bool {
        match (self.is_exhausted(), other.is_exhausted()) {
            (true, true) => self.behaviour.output.len() > other.behaviour.output.len(),
            (false, false) => self.is_loaded && !other.is_loaded,
            (_, other_is_exhausted) => other_is_exhausted,
        }
    }

    fn agrees_with(&self, other: &Self) -> bool {
        // Engines run out of stack at different depths, so one may get further than another.
        let leads_to = |short: &Self, long: &Self| {
            short.is_exhausted() && long.behaviour.output.starts_with(&short.behaviour.output)
        };
        let ends_alike = if self.is_loaded == other.is_loaded {
            self.ending() == other.ending()
        } else {
            // Whoever edits a dump need not keep its positions.
            let cause = |run: &Self| run.behaviour.fault().map(Fault::to_string);
            cause(self) == cause(other)
        };
        (ends_alike && self.behaviour.output == other.behaviour.output)
            || leads_to(self, other)
            || leads_to(other, self)
    }

    /// Quads compare by subtracting, which can overflow or give NaN. They also negate by
    /// multiplying and convert at other moments, so an error may have another message.
    fn excuses_quads(&self, quads: &Self) -> bool {
        let (own, quads) = (&self.behaviour, &quads.behaviour);
        let overflows = matches!(quads.fault(), Some(Fault::Overflow { .. }))
            && own.output.starts_with(&quads.output);
        let fails_alike =
            own.error.is_some() && quads.error.is_some() && own.output == quads.output;
        overflows || fails_alike || quads.log.has_tested_nan
    }

    fn against(&self, culprit: &str, other: &Self) -> Conclusion {
        let text = |run: &Self| {
            let lines = run.behaviour.output.split_inclusive(|&byte| byte == b'\n');
            lines.map(|line| plsc_runtime::decode_line(line.into())).collect::<String>()
                + &run.ending()
        };
        let diff = brief_diff(
            (&format!("output of {}", self.name), &text(self)),
            (&format!("output of {}", other.name), &text(other)),
        );
        Conclusion::Differs { culprit: culprit.into(), diff }
    }

    fn ending(&self) -> String {
        self.behaviour.error.as_ref().map(|error| format!("{error}\n")).unwrap_or_default()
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

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use plsc_ir::code::Operation;
    use plsc_ir::graph::{BlockId, Exit, Graph};
    use plsc_ir::{BinaryOp, Language, Source};
    use plsc_passes::{Compiler, Context, Extras, Plan, Start};

    use super::*;
    use crate::library::options::Options;

    /// A program whose `layout` pass is replaced by another function.
    fn compiled_with(
        text: &str,
        language: Language,
        wrong: fn(&mut Graph, &mut Context<'_>),
    ) -> Compilation {
        let mut plan = Plan::new(Default::default());
        let layout = plan.position("layout").unwrap();
        plan.passes[layout].run = plsc_passes::Run::OnGraph(wrong);
        let mut compilation = Compilation::from_text("a.pl0", text, &Options::default()).unwrap();
        let source = Arc::new(Source::new("a", text, language));
        compilation.compiler = Compiler::new(Start::Text(source), plan, Extras::default());
        compilation
    }

    fn verdict_with(wrong: fn(&mut Graph, &mut Context<'_>)) -> Conclusion {
        let compilation = compiled_with("var n; begin ? n; ! n + 1 end.", Language::Pl0, wrong);
        compilation.verify_all(&mut "41".as_bytes(), None, &mut |_| {})
    }

    #[test]
    fn every_engine_blames_the_compiler_for_a_check_that_it_removed() {
        let text =
            "program p; var n: integer; a: array [3] of integer; begin read(n); a[n] := 1 end.";
        let compilation = compiled_with(text, Language::Pls, |graph, _| {
            let instructions = &mut graph[BlockId::new(0)].instructions;
            instructions.retain(|it| !matches!(it.operation, Operation::Check { .. }));
        });
        let program = compilation.compiler.program(compilation.plan().last());
        for runner in [Runner::Interpreter, Runner::Engine(Engine::Vm), Runner::GuardedNative] {
            let run = compilation.observe(&program, runner, &mut "4".as_bytes(), 100, None);
            assert_eq!(run.fault(), Some(&Fault::CheckRemoved { offset: 3, last: 2 }));
        }
        let verdict = compilation.verify_all(&mut "4".as_bytes(), None, &mut |_| {});
        let Conclusion::Differs { culprit, diff } = verdict else {
            panic!("no difference was found")
        };
        assert_eq!(culprit, "the pass `layout`");
        assert!(diff.contains("this is a bug in plsc"));
    }

    #[test]
    fn a_pass_that_does_no_harm_is_cleared() {
        assert!(matches!(verdict_with(|_, _| {}), Conclusion::Agreed(_)));
    }

    #[test]
    fn a_pass_that_makes_ill_formed_code_is_named() {
        let verdict =
            verdict_with(|graph, _| graph[BlockId::new(0)].exit = Exit::Goto(BlockId::new(9)));
        let Conclusion::Invalid { pass: "layout", report } = verdict else {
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
        let Conclusion::Differs { culprit, diff } = verdict else {
            panic!("no difference was found")
        };
        assert_eq!(culprit, "the pass `layout`");
        assert!(diff.contains("-42") && diff.contains("+40"));
    }
}
