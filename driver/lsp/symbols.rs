//! What each name in a file stands for.
//!
//! It goes through the tokens rather than the resolved trees, so that the names in a broken
//! statement count too. The rules of scope are the compiler's own, from its outline.

use plsc_ir::tokens::{Token, TokenKind};
use plsc_ir::tree::{ExprKind, StmtKind};
use plsc_ir::{Callee, Constant, Language, Name, Origin, Program, Shape, Span};
use plsc_passes::{Compiler, Meaning};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{cursor, fields};

/// Something that has a name.
pub(super) struct Symbol {
    /// As it is declared.
    pub name: Name,
    pub kind: Kind,
    /// The procedure whose scope it is in.
    pub owner: usize,
    /// Its name in its declaration, or for an implicit variable in its first use.
    pub span: Span,
}

pub(super) enum Kind {
    Variable(Shape),
    Parameter {
        shape: Shape,
        by_reference: bool,
    },
    /// A PL22 variable that nothing declares.
    Implicit,
    Constant(Constant),
    Type(Shape),
    Field {
        /// The name of its record's type.
        record: Name,
        shape: Shape,
        offset: u32,
    },
    Label,
    /// With its place among the procedures.
    Procedure(usize),
}

/// An index into [`Symbols::all`].
pub(super) type SymbolId = usize;

/// One place where a symbol's name is written.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub span: Span,
    pub symbol: SymbolId,
}

#[derive(Default)]
pub(super) struct Symbols {
    pub all: Vec<Symbol>,
    /// In source order, declarations included.
    pub occurrences: Vec<Occurrence>,
    /// By owner and key. Of two namesakes, the first counts.
    by_key: FxHashMap<(usize, Name), SymbolId>,
    /// By owner and name. This tells namesakes apart, so that a rename can cure their clash.
    by_spelling: FxHashMap<(usize, Name), SymbolId>,
    /// For the index of each `.` after a record, the name of that record's type.
    pub selections: FxHashMap<usize, Name>,
}

/// To the lexer these are names, but the grammar has a use of its own for them.
const GRAMMAR_WORDS: &[&str] = &[
    "input", "output", "step", "to", "downto", "array", "of", "integer", "function", "print",
    "skip",
];

impl Symbols {
    pub fn new(compiler: &Compiler) -> Self {
        let (mut symbols, rules) = (Self::default(), compiler.source().language.rules());
        let mut all = declarations(compiler.given());
        all.sort_by_key(|symbol| symbol.span);
        let declared = all.len();
        all.extend(implicit_variables(compiler));
        let mut fields = FxHashMap::default();
        for (id, &Symbol { owner, ref name, ref kind, .. }) in all.iter().enumerate() {
            if let Kind::Field { record, .. } = kind {
                fields.insert((record.clone(), name.clone()), id);
                continue;
            }
            symbols.by_key.entry((owner, rules.key(name))).or_insert(id);
            symbols.by_spelling.entry((owner, name.clone())).or_insert(id);
        }

        let mut occurrences: Vec<_> =
            (0..declared).map(|symbol| Occurrence { span: all[symbol].span, symbol }).collect();
        let declarations: FxHashSet<Span> = occurrences.iter().map(|it| it.span).collect();
        let mut known = FxHashMap::default();
        symbols.selections = fields::selections(compiler).into_iter().collect();
        for (name, span) in names(compiler).filter(|(_, span)| !declarations.contains(span)) {
            let mut from = cursor::procedure_around(compiler.given(), span.start);
            match cursor::token_before(compiler, span.start) {
                Some((dot, TokenKind::Dot)) if rules.has_universe => {
                    let field = symbols
                        .selections
                        .get(&dot)
                        .and_then(|record| fields.get(&(record.clone(), name)));
                    occurrences.extend(field.map(|&symbol| Occurrence { span, symbol }));
                    continue;
                }
                // The name after `END` is that of the procedure itself, or of the module.
                Some((_, TokenKind::End)) if rules.has_universe => {
                    let Some(parent) = cursor::outward(compiler.given(), from).nth(1) else {
                        continue;
                    };
                    from = parent;
                }
                _ => {}
            }
            let found = known
                .entry((from, name.clone()))
                .or_insert_with(|| symbols.find(compiler, from, name));
            occurrences.extend(found.map(|symbol| Occurrence { span, symbol }));
        }
        occurrences.sort_by_key(|it| it.span);
        for occurrence in occurrences.iter().rev().filter(|it| it.symbol >= declared) {
            all[occurrence.symbol].span = occurrence.span;
        }
        Self { all, occurrences, ..symbols }
    }

    /// What a name means in the body of a procedure.
    pub fn find(&self, compiler: &Compiler, from: usize, name: Name) -> Option<SymbolId> {
        let (program, key) = (compiler.given(), compiler.source().language.rules().key(&name));
        let within = |owner| {
            self.by_spelling
                .get(&(owner, name.clone()))
                .or(self.by_key.get(&(owner, key.clone())))
                .copied()
        };
        let owner = match compiler.outline().look_up(program.procedures[from].ir.path(), &name) {
            Some(Meaning::Variable(variable)) => variable.owner,
            Some(Meaning::Constant(constant)) => constant.owner,
            Some(Meaning::Label(owner, _) | Meaning::Type(owner, _)) => owner,
            Some(
                Meaning::Procedure(Callee { path, .. })
                | Meaning::Ahead(Callee { path, .. })
                | Meaning::Later(path),
            ) => path.parent()?,
            // Where the compiler would rather not say, the nearest namesake is still worth having.
            _ => return cursor::outward(program, from).find_map(within),
        };
        within(program.index_of(&owner)?)
    }

    /// The name that a cursor is in or at the edge of.
    pub fn at(&self, offset: usize) -> Option<Occurrence> {
        let next = self.occurrences.partition_point(|it| (it.span.end as usize) < offset);
        self.occurrences.get(next).copied().filter(|it| it.span.touches(offset))
    }

    pub fn spans_of(&self, symbol: SymbolId) -> impl Iterator<Item = Span> {
        self.occurrences.iter().filter(move |it| it.symbol == symbol).map(|it| it.span)
    }
}

impl Symbol {
    /// Its declaration, much as the program has it.
    pub fn describe(&self, program: &Program) -> String {
        let name = &self.name;
        match &self.kind {
            Kind::Variable(shape) | Kind::Parameter { shape, by_reference: true } => {
                format!("var {name}: {shape}")
            }
            Kind::Parameter { shape, .. } => format!("{name}: {shape}"),
            Kind::Implicit => format!("{name}: integer"),
            Kind::Constant(value) => format!("const {name} = {value}"),
            Kind::Label => format!("label {name}"),
            Kind::Field { shape, .. } => format!("{name}: {shape}"),
            Kind::Type(shape) => {
                let records = &program.procedures[self.owner].ir.scope().records;
                match records.of(shape).filter(|_| !shape.is_array()) {
                    Some(record) => format!("type {name} = {record}"),
                    None => format!("type {name} = {}", shape.definition()),
                }
            }
            &Kind::Procedure(index) => {
                let scope = program.procedures[index].ir.scope();
                format!(
                    "{} {name}{}",
                    scope.keyword(),
                    scope.heading(|id| scope.variables[id].name.clone())
                )
            }
        }
    }
}

fn declarations(program: &Program) -> Vec<Symbol> {
    let mut all = Vec::new();
    for (index, procedure) in program.procedures.iter().enumerate() {
        let scope = procedure.ir.scope();
        let mut declare = |name, kind, owner, origin| {
            all.push(Symbol { name, kind, owner, span: program.span(index, origin) });
        };
        // A heading that lacks its name has the keyword in its place.
        let has_name =
            program.span(index, Origin::NAME).start > program.span(index, Origin::WHOLE).start;
        if let Some(parent) = cursor::outward(program, index).nth(1).filter(|_| has_name) {
            declare(Name::new(scope.path.name()), Kind::Procedure(index), parent, Origin::NAME);
        }
        for it in scope.parameters.iter().map(|&id| &scope.variables[id]) {
            let kind = Kind::Parameter { shape: it.shape.clone(), by_reference: it.by_reference };
            declare(it.name.clone(), kind, index, it.origin);
        }
        // The variable for a function's value has no declaration of its own.
        for (_, it) in scope.locals().filter(|(_, it)| it.origin != Origin::NAME) {
            declare(it.name.clone(), Kind::Variable(it.shape.clone()), index, it.origin);
        }
        for it in scope.constants.values() {
            declare(it.name.clone(), Kind::Constant(it.constant()), index, it.origin);
        }
        for it in &scope.types {
            declare(it.name.clone(), Kind::Type(it.shape.clone()), index, it.origin);
        }
        for (record, definition) in &scope.records.0 {
            for (name, field) in &definition.fields {
                let kind = Kind::Field {
                    record: record.clone(),
                    shape: field.shape.clone(),
                    offset: field.offset,
                };
                declare(name.clone(), kind, index, field.origin);
            }
        }
        scope
            .labels
            .values()
            .for_each(|it| declare(it.name.clone(), Kind::Label, index, it.origin));
    }
    all
}

/// The variables that `resolve` adds to the main program.
fn implicit_variables(compiler: &Compiler) -> Vec<Symbol> {
    let has_any = compiler.source().language.rules().implicit_variables;
    let Some(resolve) = compiler.plan().position("resolve").filter(|_| has_any) else {
        return Vec::new();
    };
    let resolved = compiler.program(resolve);
    let added =
        resolved.procedures[0].ir.scope().locals().filter(|(_, it)| it.origin == Origin::NAME);
    let symbol = |name| Symbol { name, kind: Kind::Implicit, owner: 0, span: Span::default() };
    added.map(|(_, it)| symbol(it.name.clone())).collect()
}

/// The words that are used as names. The trees decide for those that may be something else.
fn names(compiler: &Compiler) -> impl Iterator<Item = (Name, Span)> {
    let (program, tokens) = (compiler.given(), cursor::tokens(compiler));
    let mut in_trees = FxHashSet::default();
    for plsc_ir::Procedure { ir, positions, .. } in &program.procedures {
        let Some(tree) = ir.as_tree() else { continue };
        let exprs = tree.exprs.values().filter(|it| matches!(it.kind, ExprKind::Name(_)));
        in_trees.extend(exprs.map(|it| positions.span(it.origin).end));
        let jumps = tree
            .stmts
            .values()
            .filter(|it| matches!(it.kind, StmtKind::Label(_) | StmtKind::Goto(_)));
        in_trees.extend(jumps.map(|it| positions.span(it.origin).end));
    }
    // All of Oberon-0's own words are reserved.
    let is_reserved = program.source.language == Language::Oberon0;
    let (title, whole) = (program.span(0, Origin::NAME), program.span(0, Origin::WHOLE));
    tokens.list.iter().enumerate().filter_map(move |(index, &Token { kind, span, .. })| {
        let word = (kind == TokenKind::Name || kind.is_keyword()).then(|| tokens.lexeme(index))?;
        let is_plain = kind == TokenKind::Name
            && span != title
            && span.end <= whole.end
            && (is_reserved || !GRAMMAR_WORDS.iter().any(|it| it.eq_ignore_ascii_case(word)));
        (is_plain || in_trees.contains(&span.end)).then(|| (Name::new(word), span))
    })
}
