//! Turns the tree into a list of three-address instructions, with labels and jumps.
//!
//! Textbook names: intermediate-code generation, lowering.
//!
//! ```text
//!                            L1:
//! while i < n do               ifFalse i < n goto L2
//!   s := s + (i * i)    ⇒      t1 := i * i
//! end                          s := s + t1
//!                              goto L1
//!                            L2:
//! ```

mod condition;
mod value;

use plsc_ir::code::{Frame, Operation, Place};
use plsc_ir::linear::{Item, ItemKind, Label, Linear};
use plsc_ir::tree::{Expr, ExprId, ExprKind, StmtId, StmtKind, Target, Tree};
use plsc_ir::{Arena, IdMap, Origin, Scope, Type};

use crate::context::Context;

pub fn run(tree: &Tree, _: &mut Context<'_>) -> Linear {
    let mut lowering = Lowering {
        tree,
        calls: tree.calls_within(),
        frame: Frame::new(Scope { labels: Arena::default(), ..tree.scope.clone() }),
        items: Vec::with_capacity(tree.exprs.len()),
        labels: Default::default(),
        last_label: 0,
    };
    lowering.statement(tree.body);
    let end = if tree.scope.result.is_some() { ItemKind::NoResult } else { ItemKind::Return(None) };
    lowering.leave(end, Origin::END);
    Linear { frame: lowering.frame, items: lowering.items }
}

struct Lowering<'a> {
    tree: &'a Tree,
    /// Whether each expression has a call in it.
    calls: IdMap<Expr, bool>,
    frame: Frame,
    items: Vec<Item>,
    /// The number that each of the tree's labels has got.
    labels: rustc_hash::FxHashMap<plsc_ir::LabelId, Label>,
    last_label: u32,
}

impl Lowering<'_> {
    fn statement(&mut self, id: StmtId) {
        let (tree, origin) = (self.tree, self.tree[id].origin);
        plsc_ir::recurse(|| match tree[id].kind {
            StmtKind::Sequence(ref parts) => parts.iter().for_each(|&part| self.statement(part)),
            StmtKind::Assign { target, value } => self.assignment(target, value, origin),
            StmtKind::Call(call) => self.call(call, None),
            StmtKind::If { condition, then, otherwise } => {
                self.choice(condition, then, otherwise, origin)
            }
            StmtKind::While { condition, body } => {
                let [top, end] = [self.label(), self.label()];
                self.push(ItemKind::Label(top), origin);
                self.jump(condition, false, end);
                self.statement(body);
                self.leave(ItemKind::Goto(top), origin);
                self.push(ItemKind::Label(end), origin);
            }
            StmtKind::Label(Target::Label(label)) => {
                let label = self.numbered(label);
                self.push(ItemKind::Label(label), origin);
            }
            StmtKind::Goto(Target::Label(label)) => {
                let label = self.numbered(label);
                self.push(ItemKind::Goto(label), origin);
            }
            StmtKind::Return(value) => {
                let value = value.map(|value| self.operand(value));
                self.push(ItemKind::Return(value), origin);
            }
            StmtKind::Output { value, format } => {
                let value = self.operand(value);
                self.emit(Operation::Output { value, format }, origin);
            }
            StmtKind::NewLine => self.emit(Operation::NewLine, origin),
            StmtKind::SkipLine => self.emit(Operation::SkipLine, origin),
            ref other => unreachable!("an earlier pass removes {other:?}"),
        });
    }

    fn assignment(&mut self, target: ExprId, value: ExprId, origin: Origin) {
        let before_call = self.calls[value];
        match self.tree[target].kind {
            _ if self.tree[target].ty == Type::Array => {
                let (to, from) =
                    (self.address(target, before_call).into(), self.address(value, false).into());
                let count = self.tree.shape(target).cells() as u32;
                self.emit(Operation::CopyCells { to, from, count }, origin);
            }
            ExprKind::Cell { array, offset } => {
                let (offset, from) = (self.held(offset, before_call), self.operand(value));
                self.emit(Operation::Store { array, offset, from }, origin);
            }
            ExprKind::Variable(variable) => {
                _ = self.compute(value, Some(Place::Variable(variable)))
            }
            ref other => unreachable!("nothing can be stored in {other:?}"),
        }
    }

    fn choice(
        &mut self,
        condition: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
        origin: Origin,
    ) {
        if let (StmtKind::Goto(Target::Label(label)), None) = (&self.tree[then].kind, otherwise) {
            let target = self.numbered(*label);
            return self.jump(condition, true, target);
        }
        let mut next = self.label();
        self.jump(condition, false, next);
        self.statement(then);
        if let Some(otherwise) = otherwise {
            let end = self.label();
            self.leave(ItemKind::Goto(end), origin);
            self.push(ItemKind::Label(std::mem::replace(&mut next, end)), origin);
            self.statement(otherwise);
        }
        self.push(ItemKind::Label(next), origin);
    }

    fn label(&mut self) -> Label {
        self.last_label += 1;
        Label(self.last_label)
    }

    fn numbered(&mut self, id: plsc_ir::LabelId) -> Label {
        let label = self.labels.get(&id).copied().unwrap_or_else(|| self.label());
        self.labels.insert(id, label);
        label
    }

    fn push(&mut self, kind: ItemKind, origin: Origin) {
        self.items.push(Item { kind, origin });
    }

    fn emit(&mut self, operation: Operation, origin: Origin) {
        self.push(ItemKind::Do(operation), origin);
    }

    /// Adds a jump or a return of our own, unless the program has just made one itself.
    fn leave(&mut self, kind: ItemKind, origin: Origin) {
        if self.items.last().is_none_or(|last| last.kind.falls_through()) {
            self.push(kind, origin);
        }
    }
}
