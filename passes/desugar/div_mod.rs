//! Builds `DIV` and `MOD` from the machine's division, which truncates toward zero.
//!
//! Textbook names: Euclidean division.
//!
//! ```text
//! x DIV 3         let $q = x / 3 in ((x % 3) < 0) ? ($q - 1) : $q
//! x MOD 3    ⇒    let $r = x % 3 in ($r < 0) ? ($r + 3) : $r
//! ```
//!
//! The two kinds differ only where the machine's remainder is negative. With a negative divisor the
//! correction goes the other way.

use plsc_ir::tree::{ExprId, ExprKind, Tree};
use plsc_ir::{BinaryOp, Constant, Origin, Relation, Shape, Type, VariableId};

use crate::context::Context;

pub fn run(tree: &mut Tree, cx: &mut Context<'_>) {
    if !tree.has_expr(|kind| matches!(kind, ExprKind::Euclidean(..))) {
        return;
    }
    let has_functions = tree.scope.callees.values().any(|it| it.result.is_some());
    for id in tree.expressions() {
        let ExprKind::Euclidean(op, dividend, divisor) = tree[id].kind else { continue };
        let origin = tree[id].origin;
        cx.remark(origin, || format!("{} needs a correction if `%` is negative", tree.quote(id)));
        let mut division = Division { tree, origin, has_functions, bindings: Vec::new() };
        let mut result = division.euclidean(op, dividend, divisor);
        for (variable, value) in division.bindings.into_iter().rev() {
            result =
                tree.expr(ExprKind::Let { variable, value, body: result }, Type::Integer, origin);
        }
        tree[id].kind = tree[result].kind.clone();
    }
}

/// Builds one division. Each of its methods copies the operands that it is given.
struct Division<'a> {
    tree: &'a mut Tree,
    origin: Origin,
    has_functions: bool,
    /// The `let`s to put around the result, the outermost first.
    bindings: Vec<(VariableId, ExprId)>,
}

impl Division<'_> {
    fn euclidean(&mut self, op: BinaryOp, dividend: ExprId, divisor: ExprId) -> ExprId {
        use BinaryOp::{Add, Divide, Remainder, Subtract};
        let (x, y) = (self.bind("$x", dividend), self.bind("$y", divisor));
        let truncated = self.binary(op, x, y);
        let truncated = self.bind(if op == Divide { "$q" } else { "$r" }, truncated);
        let (remainder, if_positive, if_negative) = if op == Divide {
            let one = self.tree.integer(1, self.origin);
            (
                self.binary(Remainder, x, y),
                self.binary(Subtract, truncated, one),
                self.binary(Add, truncated, one),
            )
        } else {
            (truncated, self.binary(Add, truncated, y), self.binary(Subtract, truncated, y))
        };
        let corrected = self.by_sign(y, if_negative, if_positive);
        self.by_sign(remainder, corrected, truncated)
    }

    /// An expression for the same value that costs nothing to work out again.
    fn bind(&mut self, name: &str, value: ExprId) -> ExprId {
        if let ExprKind::Literal(_) = self.tree[value].kind {
            return value;
        }
        // A variable will do, unless a function could change it in between.

        if matches!(self.tree[value].kind, ExprKind::Variable(_)) && !self.has_functions {
            return value;
        }
        let variable =
            self.tree.scope.hidden_variable(name, Shape::scalar(Type::Integer), self.origin);
        self.bindings.push((variable, value));
        self.tree.variable(variable, self.origin)
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> ExprId {
        let (left, right) = (self.tree.duplicate(left), self.tree.duplicate(right));
        self.tree.binary(op, left, right, self.origin)
    }

    /// `(value < 0) ? then : otherwise`
    fn by_sign(&mut self, value: ExprId, then: ExprId, otherwise: ExprId) -> ExprId {
        if let ExprKind::Literal(Constant::Integer(value)) = self.tree[value].kind {
            return if value < 0 { then } else { otherwise };
        }
        let zero = self.tree.integer(0, self.origin);
        let condition = self.binary(BinaryOp::Compare(Relation::Less), value, zero);
        let (then, otherwise) = (self.tree.duplicate(then), self.tree.duplicate(otherwise));
        self.tree.expr(
            ExprKind::Conditional { condition, then, otherwise },
            Type::Integer,
            self.origin,
        )
    }
}
