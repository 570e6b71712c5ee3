//! Finds the structure of the tokens, and gives each procedure a tree.
//!
//! Textbook names: syntax analysis, parsing, parser.
//!
//! ```text
//! x := a + b * c - 1    ⇒    x := (a + (b * c)) - 1
//! ```
//!
//! Each language has its own recursive-descent grammar, and they all build the same kind of
//! tree. The parser always gives a tree: a statement with a mistake becomes `<error>`.

mod block;
mod cursor;
mod declaration;
mod declared;
mod empty;
mod expression;
mod hints;
mod in_pieces;
mod messages;
mod oberon0;
mod pl0;
mod pl22;
mod pls;
mod procedure;
mod recovery;
mod sequence;
mod slips;
mod statement;

use enumset::EnumSet;
use plsc_ir::stored::dump::DumpOptions;
use plsc_ir::tokens::{TokenKind, Tokens};
use plsc_ir::tree::{Expr, ExprId, ExprKind, Stmt, StmtId, StmtKind};
use plsc_ir::{Diagnostic, Language, Lease, Name, Origin, Procedure, Scope, Shape, Span, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Damage;
use declared::{Assumption, Known};
pub use in_pieces::run_in_parallel;
use procedure::Extent;
use recovery::Recovery;

#[derive(Clone, Default)]
pub struct Parsed {
    /// In source order.
    pub procedures: Vec<Procedure>,
    pub diagnostics: Vec<Diagnostic>,
    /// Where the text that is ignored begins.
    pub end: u32,
    /// One for each procedure.
    extents: Vec<Extent>,
}

/// Parses a file. After an edit, it reuses the procedures of `earlier` that the edit left alone.
pub fn run(tokens: &Tokens, options: &DumpOptions, earlier: Option<(&Parsed, Damage)>) -> Parsed {
    let mut parser = Parser::new(tokens, options, earlier);
    parser.program();
    if options.write.is_none() {
        parser.diagnostics.extend(pl0::warn_of_line_ends(parser.procedures.iter().flatten()));
    }
    let (procedures, extents) = parser.procedures.into_iter().flatten().unzip();
    Parsed { procedures, extents, diagnostics: parser.diagnostics, end: parser.end }
}

fn grammar_of(language: Language) -> &'static Grammar {
    match language {
        Language::Pls => &pls::GRAMMAR,
        Language::Pl0 => &pl0::GRAMMAR,
        Language::Pl22 => &pl22::GRAMMAR,
        Language::Oberon0 => &oberon0::GRAMMAR,
    }
}

type Kinds = EnumSet<TokenKind>;

/// The rules that each language has its own version of.
struct Grammar {
    /// The program's heading.
    program: fn(&mut Parser<'_>),
    /// The part of a procedure's heading between its name and its `;`.
    procedure: fn(&mut Parser<'_>),
    /// A procedure or the main program, after its heading. Gives the body.
    block: fn(&mut Parser<'_>) -> StmtId,
    /// The declarations of a block, other than its procedures.
    sections: fn(&mut Parser<'_>),
    /// The order of a block's parts, in words.
    order: &'static str,
    /// A type, in a language that has them.
    shape: Option<fn(&mut Parser<'_>) -> Shape>,
    body: fn(&mut Parser<'_>) -> StmtId,
    statement: fn(&mut Parser<'_>) -> StmtKind,
    expression: fn(&mut Parser<'_>) -> ExprId,
    /// The tokens that can be a name.
    names: Kinds,
    /// The tokens other than names that can start a statement.
    statement_starts: Kinds,
    /// Whether it asks what a name is [declared](declared) as.
    looks_up_names: bool,
}

struct Parser<'a> {
    tokens: &'a Tokens,
    grammar: &'static Grammar,
    options: &'a DumpOptions,
    earlier: Option<(&'a Parsed, Damage)>,
    /// The index of the next token.
    at: usize,
    /// The index of the token before it.
    last: usize,
    recovery: Recovery,
    /// How deep the parser is in each kind of [`Nesting`](cursor::Nesting).
    depths: [usize; 4],
    /// The innermost procedure that is still open.
    draft: Draft,
    /// The open procedures around it, the main program first.
    enclosing: Vec<Draft>,
    answers: Vec<Assumption>,
    module_name: Option<Name>,
    /// An open procedure keeps its place in the order with a `None`.
    procedures: Vec<Option<(Procedure, Extent)>>,
    diagnostics: Vec<Diagnostic>,
    end: u32,
}

/// A tree in the making.
struct Draft {
    scope: Scope,
    exprs: Vec<Expr>,
    stmts: Vec<Stmt>,
    spans: Vec<Span>,
    /// How many procedures of each name it has declared.
    children: FxHashMap<Name, usize>,
    /// Each spelling so far, so that all its uses share one string.
    names: FxHashSet<Name>,
    strings: Vec<Lease>,
    /// Its declarations, by key.
    known: FxHashMap<Name, Known>,
    depth: usize,
    /// Whether it is a function, or lies inside one.
    is_in_function: bool,
    writes: procedure::Writes,
    /// Whether a `*` marks it as a command.
    is_marked: bool,
    /// How many array and record types it has written out.
    type_count: usize,
}

impl Draft {
    fn new(path: plsc_ir::Path, name: Span) -> Self {
        let mut spans = Vec::with_capacity(128);
        spans.extend([name; Origin::END.0 as usize + 1]);
        let (exprs, stmts) = (Vec::with_capacity(96), Vec::with_capacity(32));
        let (children, names, strings, known, writes) = Default::default();
        let (depth, scope) = (path.depth(), Scope::new(path));
        Self {
            scope,
            exprs,
            stmts,
            spans,
            children,
            names,
            strings,
            known,
            depth,
            is_in_function: false,
            is_marked: false,
            type_count: 0,
            writes,
        }
    }

    fn name(&mut self, text: &str) -> Name {
        if let Some(known) = self.names.get(text) {
            return known.clone();
        }
        let name = Name::new(text);
        self.names.insert(name.clone());
        name
    }

    fn origin(&mut self, span: Span) -> Origin {
        self.spans.push(span);
        Origin(self.spans.len() as u32 - 1)
    }
}

impl<'a> Parser<'a> {
    fn new(
        tokens: &'a Tokens,
        options: &'a DumpOptions,
        earlier: Option<(&'a Parsed, Damage)>,
    ) -> Self {
        Self {
            tokens,
            grammar: grammar_of(tokens.source.language),
            options,
            earlier,
            at: 0,
            last: 0,
            recovery: Recovery::default(),
            depths: [0; 4],
            draft: Draft::new(plsc_ir::Path::main(), Span::default()),
            enclosing: Vec::new(),
            answers: Vec::new(),
            module_name: None,
            procedures: Vec::new(),
            diagnostics: Vec::new(),
            end: u32::MAX,
        }
    }

    /// Adds an expression that runs from `start` to the last token taken.
    fn expr(&mut self, start: Span, kind: ExprKind) -> ExprId {
        let origin = self.draft.origin(self.since(start));
        self.draft.exprs.push(Expr { kind, ty: Type::Unknown, origin });
        ExprId::new(self.draft.exprs.len() - 1)
    }

    /// Adds a statement that runs from `start` to the last token taken.
    fn stmt(&mut self, start: Span, kind: StmtKind) -> StmtId {
        let origin = self.draft.origin(self.since(start));
        self.draft.stmts.push(Stmt { kind, origin });
        StmtId::new(self.draft.stmts.len() - 1)
    }
}
