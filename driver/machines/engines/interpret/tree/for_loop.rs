//! `for` loops, which work out some of their expressions only once.

use plsc_ir::tree::{ExprId, ExprKind, Step, StmtId, StmtKind};
use plsc_ir::{BinaryOp, Constant, Relation, Type};

use super::{Walked, Walker};
use crate::primitives;

impl Walker<'_, '_> {
    /// `entry` is the route to a label in the body, if a jump enters the loop there.
    #[inline(never)]
    pub(super) fn for_loop(&mut self, id: StmtId, entry: Option<&[usize]>) -> Walked {
        let (tree, origin) = (self.tree(), self.tree()[id].origin);
        let StmtKind::For { counter, start, step, limit, body } = tree[id].kind else {
            unreachable!("this is a `for` loop")
        };
        let is_variable = |id: ExprId| !matches!(tree[id].kind, ExprKind::Literal(_));
        let holds_limit = !matches!(step, Step::By(_)) && is_variable(limit);
        let (mut subscripts, mut part) = (Vec::new(), counter);
        while let ExprKind::Index { array: whole, .. } | ExprKind::Field { record: whole, .. } =
            tree[part].kind
        {
            if let ExprKind::Index { index, .. } = tree[part].kind {
                subscripts.push(index);
            }
            part = whole;
        }
        subscripts.retain(|&index| is_variable(index));

        if let Some(route) = entry {
            for held in subscripts.into_iter().chain(holds_limit.then_some(limit)) {
                self.held.entry(held).or_insert(Constant::zero(tree[held].ty));
            }
            self.statement(body, route)?;
            self.advance(id, counter, step)?;
        } else {
            self.hold_subscripts(counter)?;
            if let Step::Fixed(_) = step {
                self.assign(counter, origin, |this| this.value(start))?;
                self.hold(limit)?;
            } else if holds_limit {
                let first = self.value(start)?;
                self.hold(limit)?;
                self.assign(counter, origin, |_| Ok(first))?;
            } else {
                self.assign(counter, origin, |this| this.value(start))?;
            }
        }
        let test = if matches!(step, Step::Down | Step::Fixed(..0)) {
            Relation::GreaterOrEqual
        } else {
            Relation::LessOrEqual
        };
        while test.holds(self.value(counter)?, self.held_value(limit)?) {
            self.iterate(body, &[], origin)?;
            self.advance(id, counter, step)?;
        }
        Ok(())
    }

    fn advance(&mut self, id: StmtId, counter: ExprId, step: Step) -> Walked {
        let (ty, origin) = (self.tree()[counter].ty, self.tree()[id].origin);
        let one = if ty == Type::Real { Constant::real(1.0) } else { Constant::Integer(1) };
        Ok(self.assign(counter, origin, |this| {
            let old = this.value(counter)?;
            let (op, amount) = match step {
                Step::Up => (BinaryOp::Add, one),
                Step::Down => (BinaryOp::Subtract, one),
                Step::Fixed(amount) => (BinaryOp::Add, Constant::Integer(amount)),
                Step::By(amount) => (BinaryOp::Add, this.value(amount)?),
            };
            this.at(origin, primitives::binary(op, old, amount))
        })?)
    }
}
