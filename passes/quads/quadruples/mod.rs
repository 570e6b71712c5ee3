//! Turns the tree into quads, whose operands are entries of a symbol table.
//!
//! Textbook names: quad generation.
//!
//! ```text
//!                            SUB n, 1, @0
//! IF n > 1 THEN              JNP @0, L1
//!   n := n * 2 + 1     ⇒     MUL n, 2, @1
//!                            ADD @1, 1, @2
//!                            MOV @2, n
//!                          L1:
//! ```
//!
//! The machine compares only with zero, so a condition is a subtraction. It converts a number as it
//! stores it, so `widen` and `cut` need no quads. It has no arrays and no calls, and those are refused.

mod table;

use plsc_ir::quads::Opcode::{self, *};
use plsc_ir::quads::{EntryId, Quad, Quads};
use plsc_ir::tree::{ExprId, ExprKind, Step, StmtId, StmtKind, Target, Tree};
use plsc_ir::{BinaryOp, Code, Diagnostic, Origin, Relation, Type, UnaryOp};

use crate::context::Context;
use table::SymbolTable;

pub fn run(tree: &Tree, cx: &mut Context<'_>) -> Quads {
    let mut writer =
        QuadWriter { tree, cx, table: SymbolTable::new(&tree.scope), code: Vec::new(), labels: 0 };
    if tree.scope.path.is_main() {
        for array in tree.scope.variables.values().filter(|variable| variable.shape.is_array()) {
            writer.refuse(array.origin, "arrays");
        }
        writer.statement(tree.body);
    } else {
        writer.refuse(Origin::NAME, &format!("{}s", tree.scope.keyword()));
    }
    writer.emit(Stop, [0; 3], Origin::END);
    Quads {
        scope: tree.scope.clone(),
        symbols: writer.table.entries,
        has_labels: true,
        code: writer.code,
    }
}

struct QuadWriter<'a, 'c> {
    tree: &'a Tree,
    cx: &'a mut Context<'c>,
    table: SymbolTable<'a>,
    code: Vec<Quad>,
    labels: usize,
}

impl QuadWriter<'_, '_> {
    fn statement(&mut self, id: StmtId) {
        let (tree, origin) = (self.tree, self.tree[id].origin);
        plsc_ir::recurse(|| match tree[id].kind {
            StmtKind::Sequence(ref parts) => parts.iter().for_each(|&part| self.statement(part)),
            StmtKind::Assign { target, value } => {
                let (to, from) = (self.expression(target), self.expression(value));
                // Only a truncation can fail.
                let is_truncated = matches!(tree[value].kind, ExprKind::Unary(UnaryOp::Cut, _));
                self.copy(from, to, if is_truncated { tree[value].origin } else { origin });
            }
            StmtKind::Write { ref items, line: true } if items.len() == 1 => {
                self.on_entry(Print, items[0], origin)
            }
            StmtKind::Read { ref targets, line: true } if targets.len() == 1 => {
                self.on_entry(Read, targets[0], origin)
            }
            StmtKind::If { condition, then, otherwise } => {
                self.if_statement(condition, then, otherwise, origin)
            }
            StmtKind::While { condition, body } => {
                let (top, end) = (self.place_label(origin), self.new_label());
                self.jump_unless(condition, end);
                self.statement(body);
                self.emit(Jmp, [0, 0, top], origin);
                self.emit(Label, [0, 0, end], origin);
            }
            StmtKind::Repeat { body, condition } => {
                let top = self.place_label(origin);
                self.statement(body);
                self.jump_unless(condition, top);
            }
            StmtKind::For { step: Step::Up | Step::Down, .. } => self.for_statement(id),
            StmtKind::Label(Target::Label(label)) => {
                let (entry, number) = (self.table.label(label), self.new_label());
                self.emit(Label, [entry.index(), 0, number], origin);
            }
            StmtKind::Goto(Target::Label(label)) => {
                self.emit(Jindr, [0, 0, self.table.label(label).index()], origin)
            }
            // A procedure is refused where it is declared.
            StmtKind::Call(_) => {}
            StmtKind::Return(_) => self.refuse(origin, "`RETURN`"),
            _ => self.refuse(origin, "statements of this kind"),
        })
    }

    fn if_statement(
        &mut self,
        condition: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
        origin: Origin,
    ) {
        let other = self.new_label();
        self.jump_unless(condition, other);
        self.statement(then);
        let Some(otherwise) = otherwise else { return self.emit(Label, [0, 0, other], origin) };
        let end = self.new_label();
        self.emit(Jmp, [0, 0, end], origin);
        self.emit(Label, [0, 0, other], origin);
        self.statement(otherwise);
        self.emit(Label, [0, 0, end], origin);
    }

    fn for_statement(&mut self, id: StmtId) {
        let StmtKind::For { counter, start, step, limit, body } = self.tree[id].kind else {
            return;
        };
        let [origin, start_origin, limit_origin] =
            [self.tree[id].origin, self.tree[start].origin, self.tree[limit].origin];
        let [counter, mut start, mut limit] = [counter, start, limit].map(|it| self.expression(it));
        // Bounds are whole numbers, and the body may assign a variable that is the limit.
        if self.table.is_float(start) && self.table.is_float(counter) {
            start = self.as_integer(start, start_origin);
        }
        if self.table.is_float(limit) || self.table.is_declared_variable(limit) {
            limit = self.as_integer(limit, limit_origin);
        }
        self.copy(start, counter, start_origin);

        let (leave, amount) =
            if step == Step::Down { (Jn, Quads::MINUS_ONE) } else { (Jp, Quads::ONE) };
        let (top, end) = (self.place_label(origin), self.new_label());
        let difference = self.operate(Sub, counter, limit, limit_origin);
        self.emit(leave, [difference.index(), 0, end], origin);
        self.statement(body);
        self.emit(Add, [counter, amount, counter].map(EntryId::index), origin);
        self.emit(Jmp, [0, 0, top], origin);
        self.emit(Label, [0, 0, end], origin);
    }

    fn jump_unless(&mut self, condition: ExprId, label: usize) {
        let origin = self.tree[condition].origin;
        let ExprKind::Binary(BinaryOp::Compare(relation), left, right) = self.tree[condition].kind
        else {
            return self.refuse(origin, "conditions of this kind");
        };
        if self.tree[left].ty == Type::String {
            self.refuse(origin, "comparisons of strings");
        }
        let (left, right) = (self.expression(left), self.expression(right));
        let difference = self.operate(Sub, left, right, origin);
        let jump = match relation {
            Relation::Equal => Jnz,
            Relation::NotEqual => Jz,
            Relation::Less => Jnn,
            Relation::LessOrEqual => Jp,
            Relation::Greater => Jnp,
            Relation::GreaterOrEqual => Jn,
        };
        self.emit(jump, [difference.index(), 0, label], origin);
    }

    /// Gives the entry that holds the value.
    fn expression(&mut self, id: ExprId) -> EntryId {
        let (tree, origin) = (self.tree, self.tree[id].origin);
        plsc_ir::recurse(|| match tree[id].kind {
            ExprKind::Variable(variable) => self.table.variable(variable, origin),
            ExprKind::Literal(value) => self.table.constant(value, origin),
            ExprKind::Unary(UnaryOp::Widen | UnaryOp::Cut, operand) => self.expression(operand),
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                let operand = self.expression(operand);
                self.operate(Mul, operand, Quads::MINUS_ONE, origin)
            }
            ExprKind::Binary(op, left, right)
                if let Some(opcode) =
                    Opcode::ALL.into_iter().find(|it| it.arithmetic() == Some(op)) =>
            {
                let (left, right) = (self.expression(left), self.expression(right));
                self.operate(opcode, left, right, origin)
            }
            // An array or a function is refused where it is declared.
            ExprKind::Index { .. } | ExprKind::Call { .. } => Quads::ONE,
            _ => {
                self.refuse(origin, "expressions of this kind");
                Quads::ONE
            }
        })
    }

    /// Gives the new temporary that takes the result.
    fn operate(
        &mut self,
        opcode: Opcode,
        left: EntryId,
        right: EntryId,
        origin: Origin,
    ) -> EntryId {
        let is_float = self.table.is_float(left) || self.table.is_float(right);
        let result =
            self.table.temporary(if is_float { Type::Real } else { Type::Integer }, origin);
        self.emit(opcode, [left, right, result].map(EntryId::index), origin);
        result
    }

    fn as_integer(&mut self, value: EntryId, origin: Origin) -> EntryId {
        let result = self.table.temporary(Type::Integer, origin);
        self.copy(value, result, origin);
        result
    }

    fn copy(&mut self, from: EntryId, to: EntryId, origin: Origin) {
        self.emit(Mov, [from.index(), 0, to.index()], origin);
    }

    fn on_entry(&mut self, opcode: Opcode, operand: ExprId, origin: Origin) {
        let entry = self.expression(operand);
        self.emit(opcode, [0, 0, entry.index()], origin);
    }

    fn new_label(&mut self) -> usize {
        self.labels += 1;
        self.labels
    }

    fn place_label(&mut self, origin: Origin) -> usize {
        let label = self.new_label();
        self.emit(Label, [0, 0, label], origin);
        label
    }

    fn emit(&mut self, opcode: Opcode, operands: [usize; 3], origin: Origin) {
        self.code.push(Quad { opcode, operands: operands.map(|it| it as i64), origin });
    }

    fn refuse(&mut self, at: Origin, what: &str) {
        self.cx.report(Diagnostic::new(
            Code::NotOnMachine,
            at,
            format!("the quad machine has no {what}"),
        ));
    }
}
