//! What each pass made of each procedure.

use std::time::{Duration, Instant};

use plsc_ir::{Form, Origin, Program, Span, Style};
use plsc_passes::on_show::Analyser;
use plsc_passes::{Branch, Plan};
use rustc_hash::FxHashSet;
use serde::Serialize;
use similar::{Algorithm, DiffTag};

use super::pictures::{self, OfProcedure, OfProgram};
use super::tables::{SpannedText, TableIndex, Tables, TooLarge};
use super::{Request, source};
use crate::library::compilation::Compilation;

/// With more source than this, the analyses and the RISC-V branch would fill the page.
const MAX_BYTES_IN_FULL: usize = 60_000;
/// The passes after which the analyses are shown. So is the one that a dump was made after.
const ANALYSED: [&str; 3] = ["cfg", "ssa", "layout"];

/// Whether the selected procedures are few enough to get every view.
pub(super) fn is_shown_in_full(compilation: &Compilation, selected: &[usize]) -> bool {
    if compilation.text().len() <= MAX_BYTES_IN_FULL {
        return true;
    }
    let given = compilation.compiler.given();
    let mut bytes = vec![0; given.procedures.len()];
    for (index, procedure) in given.procedures.iter().enumerate() {
        // The text of a procedure holds that of those inside it.
        bytes[index] = given.span(index, Origin::WHOLE).range().len();
        if let Some(parent) = procedure.ir.path().parent().and_then(|path| given.index_of(&path)) {
            bytes[parent] = bytes[parent].saturating_sub(bytes[index]);
        }
    }
    compilation.has_program_text()
        && selected.iter().map(|&index| bytes[index]).sum::<usize>() <= MAX_BYTES_IN_FULL
}

#[derive(Serialize)]
pub(super) struct PassEntry {
    name: &'static str,
    /// Its stage of the main line, or its branch.
    stage: String,
    /// The pass whose result it takes.
    follows: Option<&'static str>,
    purpose: String,
    documentation: String,
    takes: &'static str,
    gives: &'static str,
    style: String,
    /// One for each selected procedure, or none if errors kept the pass from running.
    results: Vec<PassResult>,
    pictures: OfProgram,
}

#[derive(Serialize)]
struct PassResult {
    /// In this pass's style, so that only its own work shows. The first pass has none.
    before: Option<TableIndex>,
    after: TableIndex,
    /// For comparing with a pass of another style.
    plain: TableIndex,
    added: usize,
    removed: usize,
    remarks: Vec<(Span, String)>,
    pictures: OfProcedure,
}

/// What one pass leaves for the next to be compared with.
struct Previous {
    /// Tokens are not a program yet.
    program: Option<Program>,
    plain: Vec<Vec<SpannedText>>,
}

impl Previous {
    fn has_same(&self, procedure: usize, later: &Program) -> bool {
        self.program
            .as_ref()
            .is_some_and(|it| it.procedures[procedure].ir == later.procedures[procedure].ir)
    }
}

pub(super) fn all(
    compilation: &Compilation,
    request: &Request,
    source: &source::SourceMap<'_>,
    tables: &mut Tables,
) -> Result<Vec<PassEntry>, TooLarge> {
    let (plan, reach) = (compilation.plan(), compilation.reach(&request.report));
    let selected = &request.selection.0;
    let (mut passes, mut previous) = (Vec::new(), None);
    for index in plan.available() {
        let mut pass = PassEntry::describing(plan, index);
        if index == Plan::LEX {
            let tokens = source.token_lines(selected.len(), tables)?;
            for lines in &tokens {
                pass.results.push(PassResult::new(None, lines, lines, tables)?);
            }
            previous = Some(Previous { program: None, plain: tokens });
        } else if index <= reach {
            previous = pass.fill(compilation, index, request, previous.as_ref(), tables)?;
        }
        passes.push(tables.admit(pass)?);
    }
    let is_in_full = is_shown_in_full(compilation, selected);
    for routed in request
        .branches(compilation)
        .filter(|it| is_in_full || it.plan().position("riscv").is_none())
    {
        let on_branch = routed.plan().on_branch();
        let shared = on_branch.start() - 1;
        let mut previous = PassEntry::describing(routed.plan(), shared)
            .fill(&routed, shared, request, None, tables)?;
        for index in on_branch {
            let mut pass = PassEntry::describing(routed.plan(), index);
            previous = pass.fill(&routed, index, request, previous.as_ref(), tables)?;
            passes.push(tables.admit(pass)?);
        }
    }
    Ok(passes)
}

impl PassEntry {
    fn describing(plan: &Plan, index: usize) -> Self {
        let row = &plan.passes[index];
        let (takes, gives) = row.levels();
        Self {
            name: row.name,
            stage: Branch::of(row.name)
                .map_or(row.stage.name().into(), |branch| format!("branch: {}", branch.name)),
            follows: index.checked_sub(1).map(|before| plan.passes[before].name),
            purpose: row.purpose(),
            documentation: row.documentation(),
            takes: takes.name(),
            gives: gives.name(),
            style: format!("{:?}", row.style),
            results: Vec::new(),
            pictures: OfProgram::default(),
        }
    }

    fn fill(
        &mut self,
        compilation: &Compilation,
        pass: usize,
        request: &Request,
        previous: Option<&Previous>,
        tables: &mut Tables,
    ) -> Result<Option<Previous>, TooLarge> {
        if !request.wants_listings_of(self.name) {
            return Ok(None);
        }
        let selected = &request.selection.0;
        let (compiler, style) = (&compilation.compiler, compilation.plan().passes[pass].style);
        let (program, mut all_plain) = (compiler.program(pass), Vec::new());
        let (plan, analyser) = (compilation.plan(), Analyser::new(&program));
        let is_analysed = (ANALYSED.contains(&self.name) || plan.resumed_after == Some(pass))
            && is_shown_in_full(compilation, selected)
            && request.wants_view("analyses");
        for (place, &procedure) in selected.iter().enumerate() {
            let mut list = |program: &Program, style| {
                tables.lines(program, procedure, &program.procedures[procedure].ir.listing(style))
            };
            let plain = match previous {
                Some(previous) if previous.has_same(procedure, &program) => {
                    previous.plain[place].clone()
                }
                _ => list(&program, Style::Plain)?,
            };
            let after = if style == Style::Plain { plain.clone() } else { list(&program, style)? };
            let before = previous.map(|previous| match &previous.program {
                Some(program) if style != Style::Plain => list(program, style),
                _ => Ok(previous.plain[place].clone()),
            });
            let remarks = compiler.remarks(pass, procedure).iter();
            let mut result =
                PassResult::new(before.transpose()?.as_deref(), &after, &plain, tables)?;
            result.remarks =
                remarks.map(|it| (program.span(procedure, it.origin), it.text.clone())).collect();
            if request.wants_pictures_of(self.name) {
                let (row, analyser) = (&plan.passes[pass], is_analysed.then_some(&analyser));
                result.pictures =
                    pictures::of_procedure(&program, procedure, row, analyser, tables)?;
            }
            self.results.push(result);
            all_plain.push(plain);
        }
        let knows_callees = !compilation.plan().forms_after(pass).contains(Form::UnresolvedName);
        if request.wants_pictures_of(self.name) {
            self.pictures = pictures::of_program(&program, selected, knows_callees, tables)?;
        }
        Ok(Some(Previous { program: Some(program.clone()), plain: all_plain }))
    }
}

impl PassResult {
    fn new(
        before: Option<&[SpannedText]>,
        after: &[SpannedText],
        plain: &[SpannedText],
        tables: &mut Tables,
    ) -> Result<Self, TooLarge> {
        let old = before.unwrap_or_default();
        let kept = lines_in_common(old, after);
        Ok(Self {
            before: before.map(|lines| tables.listing(lines)).transpose()?,
            after: tables.listing(after)?,
            plain: tables.listing(plain)?,
            added: after.len() - kept,
            removed: old.len() - kept,
            remarks: Vec::new(),
            pictures: OfProcedure::default(),
        })
    }
}

fn lines_in_common(old: &[SpannedText], new: &[SpannedText]) -> usize {
    // Most passes change few lines or nearly all. Leaving out those that cannot match keeps both quick.
    let shared = |these: &[SpannedText], those: &[SpannedText]| {
        let texts: FxHashSet<TableIndex> = those.iter().map(|line| line.0).collect();
        these.iter().map(|line| line.0).filter(|text| texts.contains(text)).collect::<Vec<_>>()
    };
    let (old, new) = (shared(old, new), shared(new, old));
    let has_clock = cfg!(not(target_family = "wasm"));
    let deadline = has_clock.then(|| Instant::now() + Duration::from_secs(2));
    let runs = similar::capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);
    runs.iter().filter(|run| run.tag() == DiffTag::Equal).map(|run| run.old_range().len()).sum()
}
