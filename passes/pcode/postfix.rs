//! Turns the tree into code for a stack machine, with each operator after its operands.
//!
//! Textbook names: stack code generation, reverse Polish notation.
//!
//! ```text
//!                          L1:
//! while i < n do             LOD i, LOD n, OPR lt, JPC L2
//!   i := i + 1        ⇒      LOD i, LIT 1, OPR add, STO i
//!                            JMP L1
//!                          L2:
//! ```
//!
//! The code follows the text, as that of Wirth's compiler does: nothing is folded, dropped or
//! reordered. A cell holds one integer, so strings, arrays, `var` parameters and functions are refused.

use plsc_ir::pcode::Function::{self, *};
use plsc_ir::pcode::StackOperation::{self, *};
use plsc_ir::pcode::{JumpTarget, LINK_CELLS, Pcode, StackCell, StackInstruction, StackMachine};
use plsc_ir::tree::{ExprId, ExprKind, Step, StmtId, StmtKind, Tree};
use plsc_ir::{BinaryOp, Code, Constant, Diagnostic, Origin, Scope, Shape, Type, UnaryOp};

use crate::context::Context;

pub fn run(tree: &Tree, cx: &mut Context<'_>) -> Pcode {
    let machine = cx.options.machine.unwrap_or_default();
    let mut writer =
        PostfixWriter { tree, cx, machine, scope: tree.scope.clone(), code: Vec::new(), labels: 0 };
    writer.emit(Int(LINK_CELLS), Origin::NAME);
    if writer.accepts_declarations() {
        writer.statement(tree.body);
    }
    writer.emit(Opr(Ret), Origin::END);
    let PostfixWriter { scope, mut code, .. } = writer;
    // Only now is it known how many cells the `for` loops have added.
    code[0].function = Int(LINK_CELLS + scope.locals().count() as i64);
    Pcode {
        scope,
        machine,
        renumbered: Default::default(),
        traces_stores: tree.traces_stores,
        code,
    }
}

struct PostfixWriter<'a, 'c> {
    tree: &'a Tree,
    cx: &'a mut Context<'c>,
    machine: StackMachine,
    scope: Scope,
    code: Vec<StackInstruction>,
    labels: u32,
}

impl PostfixWriter<'_, '_> {
    fn accepts_declarations(&mut self) -> bool {
        let scope = &self.tree.scope;
        if scope.result.is_some() {
            self.refuse(Origin::NAME, "functions");
        }
        for variable in scope.variables.values().filter(|variable| !variable.outer) {
            if variable.by_reference {
                self.refuse(variable.origin, "`var` parameters");
            } else if variable.shape.ty() != Type::Integer {
                self.refuse(variable.origin, "arrays");
            }
        }
        scope.result.is_none()
    }

    fn statement(&mut self, id: StmtId) {
        let (tree, origin) = (self.tree, self.tree[id].origin);
        plsc_ir::recurse(|| match tree[id].kind {
            StmtKind::Sequence(ref parts) => parts.iter().for_each(|&part| self.statement(part)),
            StmtKind::Assign { target, value } => {
                self.expression(value);
                self.access(Sto, target, origin);
            }
            StmtKind::Update { op, target, value } => {
                self.expression(target);
                self.expression(value);
                self.binary(op, origin);
                self.access(Sto, target, origin);
            }
            StmtKind::Call(call) => self.expression(call),
            StmtKind::If { condition, then, otherwise } => {
                self.if_statement(condition, then, otherwise, origin)
            }
            StmtKind::While { condition, body } => {
                let top = self.place_label(origin);
                let end = self.jump_unless(condition);
                self.statement(body);
                self.emit(Jmp(JumpTarget::Label(top)), origin);
                self.emit(Label(end), origin);
            }
            StmtKind::Repeat { body, condition } => {
                let top = self.place_label(origin);
                self.statement(body);
                self.expression(condition);
                self.emit(Jpc(JumpTarget::Label(top)), tree[condition].origin);
            }
            StmtKind::For { .. } => self.for_statement(id),
            StmtKind::Read { ref targets, line: false } => {
                for &target in targets {
                    self.emit(Opr(Read), origin);
                    self.access(Sto, target, origin);
                }
            }
            StmtKind::Write { ref items, line: true } => self.write(items, origin),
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
        let other = self.jump_unless(condition);
        self.statement(then);
        let Some(otherwise) = otherwise else { return self.emit(Label(other), origin) };
        let end = self.new_label();
        self.emit(Jmp(JumpTarget::Label(end)), origin);
        self.emit(Label(other), origin);
        self.statement(otherwise);
        self.emit(Label(end), origin);
    }

    fn for_statement(&mut self, id: StmtId) {
        let origin = self.tree[id].origin;
        let StmtKind::For { counter, start, step, limit, body } = self.tree[id].kind else {
            return;
        };
        self.expression(start);
        // `to` and `downto` work out their limit once, and `step` in every iteration.
        let held_limit = match step {
            Step::Up | Step::Down => {
                let cell =
                    self.scope.hidden_variable("$limit", Shape::scalar(Type::Integer), origin);
                self.expression(limit);
                self.emit(Sto(StackCell::Variable(cell)), origin);
                Some(cell)
            }
            Step::By(_) => None,
            Step::Fixed(_) => return self.refuse(origin, "loops of this kind"),
        };
        self.access(Sto, counter, origin);

        let (top, end) = (self.place_label(origin), self.new_label());
        self.expression(counter);
        match held_limit {
            Some(cell) => self.emit(Lod(StackCell::Variable(cell)), origin),
            None => self.expression(limit),
        }
        self.emit(Opr(if step == Step::Down { Ge } else { Le }), origin);
        self.emit(Jpc(JumpTarget::Label(end)), origin);
        self.statement(body);

        self.expression(counter);
        match step {
            Step::By(amount) => self.expression(amount),
            _ => self.emit(Lit(1), origin),
        }
        self.emit(Opr(if step == Step::Down { Sub } else { Add }), origin);
        self.access(Sto, counter, origin);
        self.emit(Jmp(JumpTarget::Label(top)), origin);
        self.emit(Label(end), origin);
    }

    fn write(&mut self, items: &[ExprId], origin: Origin) {
        for &item in items {
            self.expression(item);
            self.emit(Opr(Write), origin);
        }
        if self.machine == StackMachine::Tsinghua {
            self.emit(Opr(Newline), origin);
        } else if items.is_empty() {
            let error = Diagnostic::new(
                Code::NotOnMachine,
                origin,
                "`wirth` has no instruction for an empty line",
            );
            self.cx.report(error.help("`--machine=tsinghua` has one"));
        }
    }

    fn expression(&mut self, id: ExprId) {
        let (tree, origin) = (self.tree, self.tree[id].origin);
        // The operands come first.
        if !matches!(tree[id].kind, ExprKind::Index { .. }) {
            tree[id].kind.for_each_child(|operand| plsc_ir::recurse(|| self.expression(operand)));
        }
        match tree[id].kind {
            ExprKind::Literal(Constant::Integer(value)) => self.emit(Lit(value), origin),
            ExprKind::Literal(Constant::String(_)) => self.refuse(origin, "strings"),
            ExprKind::Constant(constant) => {
                self.emit(Lit(tree.scope.constants[constant].value), origin)
            }
            ExprKind::Variable(_) | ExprKind::Index { .. } => self.access(Lod, id, origin),
            ExprKind::Unary(UnaryOp::Negate, _) => self.emit(Opr(Neg), origin),
            ExprKind::Odd(_) => self.emit(Opr(Odd), origin),
            ExprKind::Binary(op, ..) => self.binary(op, origin),
            ExprKind::Call { callee, ref arguments } => {
                let level = (tree.scope.path.depth() + 1 - tree[callee].path.depth()) as u32;
                self.emit(Cal { level, to: JumpTarget::Procedure(callee) }, origin);
                if !arguments.is_empty() {
                    self.emit(Int(-(arguments.len() as i64)), origin);
                }
            }
            _ => self.refuse(origin, "expressions of this kind"),
        }
    }

    fn binary(&mut self, op: BinaryOp, origin: Origin) {
        match StackOperation::of_binary(op) {
            Some(operation) => self.emit(Opr(operation), origin),
            None => self.refuse(origin, "operations of this kind"),
        }
    }

    /// Loads or stores a variable. An array has been refused where it is declared.
    fn access(&mut self, function: fn(StackCell) -> Function, place: ExprId, origin: Origin) {
        if let ExprKind::Variable(variable) = self.tree[place].kind {
            self.emit(function(StackCell::Variable(variable)), origin);
        }
    }

    /// Gives the label that a false condition goes to.
    fn jump_unless(&mut self, condition: ExprId) -> u32 {
        self.expression(condition);
        let label = self.new_label();
        self.emit(Jpc(JumpTarget::Label(label)), self.tree[condition].origin);
        label
    }

    fn new_label(&mut self) -> u32 {
        self.labels += 1;
        self.labels
    }

    fn place_label(&mut self, origin: Origin) -> u32 {
        let label = self.new_label();
        self.emit(Label(label), origin);
        label
    }

    fn emit(&mut self, function: Function, origin: Origin) {
        self.code.push(StackInstruction { address: None, function, origin });
    }

    fn refuse(&mut self, at: Origin, what: &str) {
        self.cx.report(Diagnostic::new(Code::NotOnMachine, at, format!("P-code has no {what}")));
    }
}
