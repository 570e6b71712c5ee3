//! Draws a tree.

use super::print::{Printer, labels};
use super::{ExprId, ExprKind, Step, StmtId, StmtKind, Tree};
use crate::common::dot::Picture;
use crate::common::listing::Style;
use crate::common::value::Type;

enum Part {
    Stmt(StmtId),
    Expr(ExprId),
}

impl Tree {
    pub fn picture(&self, style: Style) -> Picture {
        let printer = Printer::new(self, if style == Style::Types { Style::Plain } else { style });
        let mut picture = Picture::default();
        let mut pending = vec![(None, Part::Stmt(self.body))];
        while let Some((parent, part)) = pending.pop() {
            let (text, origin, exprs, stmts) = match part {
                Part::Stmt(id) => {
                    let kind = &self[id].kind;
                    (stmt_text(&printer, kind), self[id].origin, kind.exprs(), kind.children())
                }
                Part::Expr(id) => {
                    let mut text = self.expr_text(&printer, id);
                    if style == Style::Types && self[id].ty != Type::Nothing {
                        text = format!("{text} : {}", self[id].ty);
                    }
                    (text, self[id].origin, self[id].kind.children(), Default::default())
                }
            };
            let node = picture.node(text, Some(origin));
            if let Some(parent) = parent {
                picture.edge(parent, node, "");
            }
            let parts = exprs.into_iter().map(Part::Expr).chain(stmts.into_iter().map(Part::Stmt));
            pending.extend(parts.rev().map(|part| (Some(node), part)));
        }
        picture
    }

    fn expr_text(&self, printer: &Printer<'_>, id: ExprId) -> String {
        match self[id].kind {
            ExprKind::Unary(op, _) => op.symbol().into(),
            ExprKind::Binary(op, ..) => op.symbol().into(),
            ExprKind::Euclidean(op, ..) => op.euclidean_symbol().into(),
            ExprKind::Field { ref name, .. } => format!(".{name}"),
            ExprKind::Builtin { builtin, .. } => format!("{}( )", builtin.name()),
            ExprKind::Let { variable, .. } => format!("let {}", printer.variable(variable)),
            ExprKind::Plus(_) => "plus".into(),
            ExprKind::Odd(_) => "odd".into(),
            ExprKind::Not(_) => "not".into(),
            ExprKind::And(..) => "and".into(),
            ExprKind::Or(..) => "or".into(),
            ExprKind::Conditional { .. } => "? :".into(),
            ExprKind::Apply { .. } | ExprKind::Bracketed(_) => "( )".into(),
            ExprKind::Call { callee, .. } => format!("{}( )", self[callee].path),
            ExprKind::Index { .. } => "[ ]".into(),
            ExprKind::Copy(_) => "copy".into(),
            ExprKind::Check { low, high, .. } => format!("check {low}..{high}"),
            ExprKind::Cell { array, .. } | ExprKind::Row { array, .. } => {
                format!("{}[ ]", printer.variable(array))
            }
            _ => printer.expr(id, false).to_string(),
        }
    }
}

fn stmt_text(printer: &Printer<'_>, kind: &StmtKind) -> String {
    let text = match *kind {
        StmtKind::Update { op, .. } => return format!("{}=", op.symbol()),
        StmtKind::Label(ref target) => return format!("{}:", printer.target(target)),
        StmtKind::Goto(ref target) => return format!("goto {}", printer.target(target)),
        StmtKind::Error => "<error>",
        StmtKind::Sequence(_) => "begin … end",
        StmtKind::Assign { .. } => ":=",
        StmtKind::Call(_) => "call",
        StmtKind::If { .. } => "if",
        StmtKind::Elsif { .. } => "if … elsif",
        StmtKind::Case { ref arms, .. } => {
            let labels: Vec<_> = arms.iter().map(|arm| labels(arm).to_string()).collect();
            return format!("case {}", labels.join(" | "));
        }
        StmtKind::For { step: Step::Fixed(step), .. } => return format!("for … by {step}"),
        StmtKind::While { .. } => "while",
        StmtKind::Return(_) => "return",
        StmtKind::For { step: Step::Down, .. } => "for … downto",
        StmtKind::For { .. } => "for",
        StmtKind::Repeat { .. } => "repeat",
        StmtKind::Read { line: true, .. } => "readln",
        StmtKind::Read { .. } => "read",
        StmtKind::Write { line: true, .. } => "writeln",
        StmtKind::Write { .. } => "write",
        StmtKind::Output { format, .. } => format.symbol(),
        StmtKind::NewLine => "new_line",
        StmtKind::SkipLine => "skip_line",
    };
    text.into()
}
