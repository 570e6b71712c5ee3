//! Opens and closes procedures, and reuses those that an edit left alone.

use std::sync::Arc;

use plsc_ir::tokens::TokenKind::*;
use plsc_ir::tree::{StmtId, Tree};
use plsc_ir::{Diagnostic, Ir, Name, Origin, Path, Positions, Span};

use super::declared::{Assumption, Known};

use super::{Draft, Parser};

/// What it takes to skip a procedure instead of parsing it again.
#[derive(Clone, Default)]
pub(super) struct Extent {
    /// What its path was made from: its parent, its name, and how many namesakes came before.
    identity: Option<(Path, Name, usize)>,
    /// From its first token to the last that the parser looked at.
    examined: Span,
    /// The distances from its first token to its last, and to the next.
    tokens: (usize, usize),
    /// How many procedures it has inside, at any depth.
    inner: usize,
    diagnostics: Arc<[Diagnostic]>,
    /// How the parser recovers depends on what came before, so only clean text can be skipped.
    is_clean: bool,
    /// What it was told of the names around it.
    answers: Arc<[Assumption]>,
    is_in_function: bool,
    pub(super) writes: Writes,
    pub(super) is_marked: bool,
}

impl Extent {
    pub(super) fn start(&self) -> u32 {
        self.examined.start
    }
}

/// How a PL/0 procedure writes.
#[derive(Clone, Copy, Default)]
pub(super) struct Writes {
    /// The first item of its first `write`.
    pub first_write: Option<Origin>,
    pub has_writeln: bool,
    pub has_string: bool,
}

impl Parser<'_> {
    pub(super) fn program(&mut self) {
        self.skip_comments();
        let start = self.span();
        self.draft.spans.fill(start);
        self.procedures.push(None);
        let body = self.main_block();
        let draft = std::mem::replace(&mut self.draft, Draft::new(Path::main(), start));
        let extent = Extent { writes: draft.writes, ..Extent::default() };
        self.procedures[0] = Some((self.finish(draft, body, start), extent));
    }

    pub(super) fn is_at_procedure(&self) -> bool {
        self.is_at(Procedure | Function) || self.is_at_function_word()
    }

    pub(super) fn procedure(&mut self) {
        let (start, first_token, parent) = (self.span(), self.at, self.draft.scope.path.clone());
        let (stumbles, reported) = (self.recovery.stumbles, self.diagnostics.len());
        let (surveys, is_foreign) = (self.recovery.surveys, self.is_at_foreign_function());
        let is_function = !self.is_at(Procedure) && !is_foreign;
        let (first_answer, is_in_function) = (self.answers.len(), self.draft.is_in_function);
        if parent.depth() == Path::MAX_DEPTH {
            return self.give_up("procedures are nested deeper than the limit of 255".into());
        }
        self.recovery.is_lost = false;
        if self.reuse() {
            return;
        }
        self.bump();
        let name = self.name("the name of the procedure");
        // Of two names in a row, the second may be the one that calls use.
        self.draft.scope.incomplete |= self.recovery.stumbles > stumbles || self.is_at_name();
        let (name, name_span) = name.unwrap_or((Name::new("_"), start));
        let count = self.draft.children.entry(name.clone()).or_default();
        let repeats = std::mem::replace(count, *count + 1);
        let path = parent.child(&name, repeats);
        self.learn(&name, Known::Other);

        let place = self.procedures.len();
        self.procedures.push(None);
        let outer = std::mem::replace(&mut self.draft, Draft::new(path, name_span));
        self.enclosing.push(outer);
        self.draft.is_in_function = is_in_function || is_function;
        if is_function {
            self.draft.scope.result = Some(plsc_ir::Type::Error);
        }
        self.declaration(|parser| {
            (parser.grammar.procedure)(parser);
            // The grammar has no place for the type of its result.
            if is_foreign {
                parser.stumble();
            }
        });
        let body = plsc_ir::recurse(|| (self.grammar.block)(self));
        let outer = self.enclosing.pop().expect("it was pushed above");
        let draft = std::mem::replace(&mut self.draft, outer);
        let answers = self.outside_answers(first_answer);
        // A statement may look three tokens ahead, as in `; else :=`.
        let mut lookahead = self.tokens.list[self.at..].iter().filter(|it| it.kind != Comment);
        let extent = Extent {
            identity: Some((parent, name, repeats)),
            examined: Span {
                end: lookahead.nth(2).map_or(u32::MAX / 2, |it| it.span.end),
                ..start
            },
            tokens: (self.last - first_token, self.at - first_token),
            inner: self.procedures.len() - place - 1,
            diagnostics: if reported == self.diagnostics.len() {
                Arc::default()
            } else {
                self.diagnostics[reported..].into()
            },
            is_clean: self.recovery.stumbles == stumbles
                && self.recovery.surveys == surveys
                && self.has_recovered_at(first_token),
            answers: if answers.is_empty() { Arc::default() } else { answers.into() },
            is_in_function,
            is_marked: draft.is_marked,
            writes: draft.writes,
        };
        self.procedures[place] = Some((self.finish(draft, body, start), extent));
    }

    fn finish(&self, draft: Draft, body: StmtId, start: Span) -> plsc_ir::Procedure {
        let Draft { scope, mut exprs, mut stmts, mut spans, strings, .. } = draft;
        spans[Origin::WHOLE.0 as usize] = self.since(start);
        spans[Origin::END.0 as usize] = self.last_span();
        // Draining moves them into blocks of exactly their size.
        let (exprs, stmts) = (exprs.drain(..).collect(), stmts.drain(..).collect());
        let tree = Tree { scope, traces_stores: false, exprs, stmts, body };

        plsc_ir::Procedure {
            ir: Ir::Tree(Arc::new(tree)),
            positions: Positions::new(spans),
            strings: strings.into(),
        }
    }

    /// Takes the procedure that starts here from the last parse, if it is unchanged.
    fn reuse(&mut self) -> bool {
        let Some((earlier, damage)) = self.earlier else { return false };
        let (first_token, start) = (self.at, self.span().start);
        let distance = if start < damage.span.start { 0 } else { damage.distance };
        let old_start = start.wrapping_add_signed(-distance);
        let following = earlier.extents.partition_point(|it| it.start() <= old_start);
        let Some(index) =
            following.checked_sub(1).filter(|&it| earlier.extents[it].start() == old_start)
        else {
            return false;
        };
        let extent = &earlier.extents[index];
        let is_intact = match start < damage.span.start {
            true => extent.examined.end < damage.span.start,
            false => old_start >= damage.span.end,
        };
        let Some((ref parent, ref name, repeats)) = extent.identity else { return false };
        let has_same_path = *parent == self.draft.scope.path
            && repeats == self.draft.children.get(name).copied().unwrap_or(0);
        if !(is_intact && has_same_path && extent.is_clean && self.has_recovered_at(first_token)) {
            return false;
        }
        self.learn(name, Known::Other);
        if extent.is_in_function != self.draft.is_in_function || !self.confirm(&extent.answers) {
            return false;
        }
        self.draft.children.insert(name.clone(), repeats + 1);
        let moved = |diagnostic: &Diagnostic| diagnostic.clone().located(|at| at.moved(distance));
        for inner in index..=index + extent.inner {
            let (mut procedure, mut extent) =
                (earlier.procedures[inner].clone(), earlier.extents[inner].clone());
            procedure.positions.shift(distance);
            extent.examined = extent.examined.moved(distance);
            if !extent.diagnostics.is_empty() {
                extent.diagnostics = extent.diagnostics.iter().map(moved).collect();
            }
            self.procedures.push(Some((procedure, extent)));
        }

        self.diagnostics.extend(extent.diagnostics.iter().map(moved));
        (self.last, self.at) = (first_token + extent.tokens.0, first_token + extent.tokens.1);
        true
    }
}
