//! Prints a tree as code, with brackets around every inner operation to show its structure.
//!
//! The verifier points into this listing, so it copes with ids out of range and with cycles.

use std::cell::Cell;
use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use super::{Arm, ExprId, ExprKind, Step, StmtId, StmtKind, Target, Tree};
use crate::common::arena::IdMap;
use crate::common::listing::{Anchor, Line, Listing, Style, commas};
use crate::common::name::{Name, Path};
use crate::common::operator::{Input, UnaryOp};
use crate::common::scope::{NamedLabel, Variable, VariableId};
use crate::common::source::Origin;
use crate::common::value::Type;

impl Tree {
    pub fn listing(&self, style: Style) -> Listing {
        let (printer, mut out) = (Printer::new(self, style), Listing::default());
        printer.declarations(&mut out);
        out.line(0, Line::default(), "begin");
        printer.stmt(&mut out, self.body, 1);
        out.line(0, Line::from(Origin::END), "end");
        out
    }

    /// An expression as code, cut short if it is long, for quoting in a message.
    pub fn quote(&self, id: ExprId) -> String {
        let printer = Printer { tree: self, style: Style::Plain, numbers: None, fuel: 16.into() };
        format!("`{}`", printer.expr(id, false))
    }
}

pub(super) struct Printer<'a> {
    tree: &'a Tree,
    style: Style,
    /// These tell hidden names apart: `$limit`, `$limit.1`.
    numbers: Option<(IdMap<Variable, usize>, IdMap<NamedLabel, usize>)>,
    /// How many more nodes to print.
    fuel: Cell<usize>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(tree: &'a Tree, style: Style) -> Self {
        let mut seen = FxHashMap::<&Name, usize>::default();
        let mut number = |name: &'a Name| {
            if name.is_hidden() {
                *seen.entry(name).and_modify(|count| *count += 1).or_default()
            } else {
                0
            }
        };
        let variables = tree.scope.variables.table_of(|id| number(&tree[id].name));
        let labels = tree.scope.labels.table_of(|id| number(&tree.scope.labels[id].name));
        let fuel = (2 * (tree.exprs.len() + tree.stmts.len()) + 2).into();
        Self { tree, style, numbers: Some((variables, labels)), fuel }
    }

    fn burn(&self) -> bool {
        self.fuel.replace(self.fuel.get().saturating_sub(1)) > 0
    }

    fn declarations(&self, out: &mut Listing) {
        let scope = &self.tree.scope;
        let heading = scope.heading(|id| self.variable(id));
        let title = format_args!("{} {}{heading}", scope.keyword(), scope.path);
        out.line(0, Line::from(Origin::NAME), title);
        for it in scope.constants.values() {
            let is_own = it.owner == scope.path;
            let (keyword, name) =
                (if is_own { "const" } else { "uses" }, self.bound(&it.name, &it.owner));
            out.line(
                1,
                Line::from(it.origin),
                format_args!("{keyword} {name} = {}", it.constant()),
            );
        }
        for it in &scope.types {
            out.line(
                1,
                Line::from(it.origin),
                format_args!("type {} = {}", it.name, it.shape.definition()),
            );
        }
        for (name, record) in &scope.records.0 {
            out.line(1, Line::default(), format_args!("{} is {record}", name.escape_debug()));
        }
        for (id, it) in scope.labels.iter() {
            let name = self.target(&Target::Label(id)).to_string();
            out.line(1, Line::from(it.origin), format_args!("label {name}"));
        }
        for (id, it) in scope.locals() {
            out.line(
                1,
                Line::from(it.origin),
                format_args!("var {}: {}", self.variable(id), it.shape),
            );
        }
        for Variable { name, owner, shape, .. } in scope.variables.values().filter(|it| it.outer) {
            out.line(1, Line::default(), format_args!("uses {name}@{owner}: {shape}"));
        }
        for callee in scope.callees.values() {
            out.line(1, Line::default(), format_args!("calls {callee}"));
        }
        if self.tree.traces_stores {
            out.line(1, Line::default(), "traces stores");
        }
    }

    fn stmt(&self, out: &mut Listing, id: StmtId, depth: usize) {
        let Some(stmt) = self.tree.stmts.get(id).filter(|_| self.burn()) else {
            return out.line(depth, Line::default(), "…");
        };
        let line = Line::anchored(stmt.origin, Anchor::item(id.index()));
        crate::recurse(|| match stmt.kind {
            StmtKind::Sequence(ref parts) => parts.iter().for_each(|&it| self.stmt(out, it, depth)),
            StmtKind::If { .. } => self.arms(out, id, depth, "if"),
            StmtKind::While { body, .. } | StmtKind::For { body, .. } => {
                out.line(depth, line, self.head(&stmt.kind));
                self.stmt(out, body, depth + 1);
                out.line(depth, Line::from(stmt.origin), "end");
            }
            StmtKind::Elsif { ref branches, otherwise } => {
                for (index, branch) in branches.iter().enumerate() {
                    let (keyword, test) = (
                        if index == 0 { "if" } else { "elsif" },
                        self.expr(branch.condition, false),
                    );
                    let line = Line::anchored(stmt.origin, Anchor::item(id.index()));
                    out.line(depth, line, format_args!("{keyword} {test} then"));
                    self.stmt(out, branch.body, depth + 1);
                }
                self.last_arm(out, otherwise, stmt.origin, depth);
            }
            StmtKind::Case { ref arms, otherwise, .. } => {
                out.line(depth, line, self.head(&stmt.kind));
                for arm in arms {
                    out.line(depth, Line::from(stmt.origin), format_args!("| {}:", labels(arm)));
                    self.stmt(out, arm.body, depth + 1);
                }
                self.last_arm(out, otherwise, stmt.origin, depth);
            }
            StmtKind::Repeat { body, .. } => {
                out.line(depth, Line::from(stmt.origin), "repeat");
                self.stmt(out, body, depth + 1);
                out.line(depth, line, self.head(&stmt.kind));
            }
            _ => out.line(depth, line, self.head(&stmt.kind)),
        });
    }

    /// Prints a chain of `if` and `else if` without indenting each arm further.
    fn arms(&self, out: &mut Listing, id: StmtId, depth: usize, keyword: &str) {
        let stmt = &self.tree[id];
        let StmtKind::If { condition, then, otherwise } = stmt.kind else { return };
        let line = Line::anchored(stmt.origin, Anchor::item(id.index()));
        out.line(depth, line, format_args!("{keyword} {} then", self.expr(condition, false)));
        self.stmt(out, then, depth + 1);
        if let Some(otherwise) = otherwise {
            let kind = self.tree.stmts.get(otherwise).map(|it| &it.kind);
            if matches!(kind, Some(StmtKind::If { .. })) && self.burn() {
                return crate::recurse(|| self.arms(out, otherwise, depth, "else if"));
            }
        }
        self.last_arm(out, otherwise, stmt.origin, depth);
    }

    fn last_arm(&self, out: &mut Listing, otherwise: Option<StmtId>, origin: Origin, depth: usize) {
        if let Some(otherwise) = otherwise {
            out.line(depth, Line::from(origin), "else");
            self.stmt(out, otherwise, depth + 1);
        }
        out.line(depth, Line::from(origin), "end");
    }

    /// A statement without the statements inside it.
    fn head(&self, kind: &StmtKind) -> impl Display {
        let expr = move |id| self.expr(id, false);
        fmt::from_fn(move |f| match *kind {
            StmtKind::Error => write!(f, "<error>"),
            StmtKind::Sequence(_) | StmtKind::If { .. } | StmtKind::Elsif { .. } => Ok(()),
            StmtKind::Case { value, .. } => write!(f, "case {} of", expr(value)),
            StmtKind::Assign { target, value } => write!(f, "{} := {}", expr(target), expr(value)),
            StmtKind::Update { op, target, value } => {
                write!(f, "{} {}= {}", expr(target), op.symbol(), expr(value))
            }
            StmtKind::Call(call) => write!(f, "call {}", expr(call)),
            StmtKind::While { condition, .. } => write!(f, "while {} do", expr(condition)),
            StmtKind::Repeat { condition, .. } => write!(f, "until {}", expr(condition)),
            StmtKind::For { counter, start, step, limit, .. } => {
                write!(f, "for {} := {} ", expr(counter), expr(start))?;
                match step {
                    Step::Up => write!(f, "to {} do", expr(limit)),
                    Step::Down => write!(f, "downto {} do", expr(limit)),
                    Step::Fixed(step) => write!(f, "to {} by {step} do", expr(limit)),
                    Step::By(step) => write!(f, "step {} until {} do", expr(step), expr(limit)),
                }
            }
            StmtKind::Label(ref target) => write!(f, "{}:", self.target(target)),
            StmtKind::Goto(ref target) => write!(f, "goto {}", self.target(target)),
            StmtKind::Return(None) => write!(f, "return"),
            StmtKind::Return(Some(value)) => write!(f, "return {}", expr(value)),
            StmtKind::Read { ref targets, line } => {
                write!(f, "{}({})", if line { "readln" } else { "read" }, self.list(targets))
            }
            StmtKind::Write { ref items, line } => {
                write!(f, "{}({})", if line { "writeln" } else { "write" }, self.list(items))
            }
            StmtKind::Output { value, format } => write!(f, "{} {}", format.symbol(), expr(value)),
            StmtKind::NewLine => write!(f, "new_line"),
            StmtKind::SkipLine => write!(f, "skip_line"),
        })
    }

    fn list(&self, ids: &[ExprId]) -> impl Display {
        commas(move || ids.iter().map(move |&id| self.expr(id, false)))
    }

    pub(super) fn expr(&self, id: ExprId, is_operand: bool) -> impl Display {
        fmt::from_fn(move |f| crate::recurse(|| self.write_expr(f, id, is_operand)))
    }

    fn write_expr(&self, f: &mut fmt::Formatter<'_>, id: ExprId, is_operand: bool) -> fmt::Result {
        let Some(expr) = self.tree.exprs.get(id).filter(|_| self.burn()) else {
            return f.write_str("…");
        };
        let shows_type = self.style == Style::Types
            && !matches!(expr.ty, Type::Unknown | Type::Nothing | Type::Array | Type::Record)
            && !matches!(expr.kind, ExprKind::Literal(_) | ExprKind::Error);
        let has_operator = matches!(
            expr.kind,
            ExprKind::Unary(UnaryOp::Negate, _)
                | ExprKind::Binary(..)
                | ExprKind::Euclidean(..)
                | ExprKind::Let { .. }
                | ExprKind::Plus(_)
                | ExprKind::Odd(_)
                | ExprKind::Not(_)
                | ExprKind::And(..)
                | ExprKind::Or(..)
                | ExprKind::Conditional { .. }
        );
        let bracketed = has_operator && (is_operand || shows_type);
        f.write_str(if bracketed { "(" } else { "" })?;
        self.write_kind(f, &expr.kind)?;
        f.write_str(if bracketed { ")" } else { "" })?;
        if shows_type { write!(f, ":{}", expr.ty) } else { Ok(()) }
    }

    fn write_kind(&self, f: &mut fmt::Formatter<'_>, kind: &ExprKind) -> fmt::Result {
        let (whole, operand) = (|id| self.expr(id, false), |id| self.expr(id, true));
        match *kind {
            ExprKind::Error => write!(f, "<error>"),
            ExprKind::Literal(value) => write!(f, "{value}"),
            ExprKind::Name(ref name) => write!(f, "{}", name.escape_debug()),
            ExprKind::Variable(id) => write!(f, "{}", self.variable(id)),
            ExprKind::Constant(id) => match self.tree.scope.constants.get(id) {
                Some(constant) => write!(f, "{}", self.bound(&constant.name, &constant.owner)),
                None => write!(f, "?{id:?}"),
            },
            ExprKind::Input(input @ (Input::Eof | Input::Eoln)) => f.write_str(input.symbol()),
            ExprKind::Input(input) => write!(f, "{}()", input.symbol()),
            ExprKind::Unary(UnaryOp::Negate, x) => write!(f, "-{}", operand(x)),
            ExprKind::Unary(op, x) => write!(f, "{}({})", op.symbol(), whole(x)),
            ExprKind::Binary(op, x, y) => {
                write!(f, "{} {} {}", operand(x), op.symbol(), operand(y))
            }
            ExprKind::Euclidean(op, x, y) => {
                write!(f, "{} {} {}", operand(x), op.euclidean_symbol(), operand(y))
            }
            ExprKind::Field { record, ref name } => {
                write!(f, "{}.{}", operand(record), name.escape_debug())
            }
            ExprKind::Builtin { builtin, ref arguments } => {
                write!(f, "{}({})", builtin.name(), self.list(arguments))
            }
            ExprKind::Let { variable, value, body } => {
                write!(f, "let {} = {} in {}", self.variable(variable), operand(value), whole(body))
            }
            ExprKind::Plus(x) => write!(f, "+{}", operand(x)),
            ExprKind::Bracketed(x) => write!(f, "({})", whole(x)),
            ExprKind::Odd(x) => write!(f, "odd {}", operand(x)),
            ExprKind::Not(x) => write!(f, "not {}", operand(x)),
            ExprKind::And(x, y) => write!(f, "{} and {}", operand(x), operand(y)),
            ExprKind::Or(x, y) => write!(f, "{} or {}", operand(x), operand(y)),
            ExprKind::Conditional { condition, then, otherwise } => {
                write!(f, "{} ? {} : {}", operand(condition), operand(then), operand(otherwise))
            }
            ExprKind::Apply { name, ref arguments } => {
                write!(f, "{}({})", whole(name), self.list(arguments))
            }
            ExprKind::Call { callee, ref arguments } => match self.tree.scope.callees.get(callee) {
                Some(callee) => write!(f, "{}({})", callee.path, self.list(arguments)),
                None => write!(f, "?{callee:?}({})", self.list(arguments)),
            },
            ExprKind::Index { array, index } => write!(f, "{}[{}]", operand(array), whole(index)),
            ExprKind::Copy(array) => write!(f, "copy({})", whole(array)),
            ExprKind::Check { index, low, high } => {
                write!(f, "check({} in {low}..{high})", whole(index))
            }
            ExprKind::Cell { array, offset } => {
                write!(f, "{}[{}]", self.variable(array), whole(offset))
            }
            ExprKind::Row { array, offset, length } => {
                write!(f, "{}[{} for {length}]", self.variable(array), whole(offset))
            }
        }
    }

    fn bound(&self, name: &Name, owner: &Path) -> impl Display {
        fmt::from_fn(move |f| match self.style {
            Style::Bindings => write!(f, "{name}@{owner}"),
            _ => write!(f, "{name}"),
        })
    }

    pub(super) fn variable(&self, id: VariableId) -> impl Display {
        fmt::from_fn(move |f| match self.tree.scope.variables.get(id) {
            Some(variable) => {
                let number = self.numbers.as_ref().map_or(0, |numbers| numbers.0[id]);
                write!(f, "{}{}", self.bound(&variable.name, &variable.owner), suffix(number))
            }
            None => write!(f, "?{id:?}"),
        })
    }

    pub(super) fn target(&self, target: &Target) -> impl Display {
        let scope = &self.tree.scope;
        fmt::from_fn(move |f| match *target {
            Target::Name(ref name) => write!(f, "{}", name.escape_debug()),
            Target::Label(id) => match scope.labels.get(id) {
                Some(label) => {
                    let number = self.numbers.as_ref().map_or(0, |numbers| numbers.1[id]);
                    write!(f, "{}{}", self.bound(&label.name, &scope.path), suffix(number))
                }
                None => write!(f, "?{id:?}"),
            },
        })
    }
}

pub(super) fn labels(arm: &Arm) -> impl Display {
    let label = |&(low, high): &(i64, i64)| {
        fmt::from_fn(
            move |f| if low == high { write!(f, "{low}") } else { write!(f, "{low}..{high}") },
        )
    };
    commas(move || arm.labels.iter().map(label))
}

fn suffix(number: usize) -> impl Display {
    fmt::from_fn(move |f| if number == 0 { Ok(()) } else { write!(f, ".{number}") })
}
