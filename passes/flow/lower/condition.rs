//! Lowers conditions to jumping code, in which a truth value is a place in the program.

use plsc_ir::code::{Operand, Test};
use plsc_ir::linear::{ItemKind, Label};
use plsc_ir::tree::{ExprId, ExprKind};
use plsc_ir::{BinaryOp, Constant, Relation};

use super::Lowering;

impl Lowering<'_> {
    /// Jumps to `target` if the condition comes out as `when`, and otherwise goes on.
    pub(super) fn jump(&mut self, id: ExprId, when: bool, target: Label) {
        let test = match self.tree[id].kind {
            ExprKind::Conditional { condition, then, otherwise } => {
                return plsc_ir::recurse(|| {
                    self.jump_by_choice(condition, [otherwise, then], when, target)
                });
            }
            ExprKind::Binary(BinaryOp::Compare(relation), left, right) => {
                let (left, right) = self.pair(left, right);
                Test { left, relation, right }
            }
            _ => Test {
                left: self.operand(id),
                relation: Relation::Equal,
                right: Operand::Constant(Constant::Boolean(true)),
            },
        };
        self.push(ItemKind::Branch { test, when, target }, self.tree[id].origin);
    }

    /// `arms` holds the value for a false condition, then that for a true one.
    fn jump_by_choice(&mut self, condition: ExprId, arms: [ExprId; 2], when: bool, target: Label) {
        let origin = self.tree[condition].origin;
        // Whether an arm is sure to jump, or sure not to.
        let jumps = arms.map(|arm| match self.tree[arm].kind {
            ExprKind::Literal(Constant::Boolean(truth)) => Some(truth == when),
            _ => None,
        });
        let certain =
            [false, true].into_iter().find_map(|side| Some((side, jumps[usize::from(side)]?)));
        match (jumps, certain) {
            ([Some(if_false), Some(if_true)], _) if if_false != if_true => {
                self.jump(condition, if_true, target)
            }
            (_, Some((side, true))) => {
                self.jump(condition, side, target);
                self.jump(arms[usize::from(!side)], when, target);
            }
            (_, Some((side, false))) => {
                let end = self.label();
                self.jump(condition, side, end);
                self.jump(arms[usize::from(!side)], when, target);
                self.push(ItemKind::Label(end), origin);
            }
            (_, None) => {
                let [other, end] = [self.label(), self.label()];
                self.jump(condition, false, other);
                self.jump(arms[1], when, target);
                self.push(ItemKind::Goto(end), origin);
                self.push(ItemKind::Label(other), origin);
                self.jump(arms[0], when, target);
                self.push(ItemKind::Label(end), origin);
            }
        }
    }
}
