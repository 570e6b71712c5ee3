//! Interval arithmetic: the lattice of `value_ranges`.

use std::fmt;

use plsc_ir::{BinaryOp, Relation};

/// The integers from `low` to `high`. They are wider than a program's, so overflow shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    low: i128,
    high: i128,
}

impl Interval {
    pub const ALL: Self = Self { low: i64::MIN as i128, high: i64::MAX as i128 };
    pub const EMPTY: Self = Self { low: Self::ALL.high, high: Self::ALL.low };

    pub fn new(low: impl Into<i128>, high: impl Into<i128>) -> Self {
        Some(Self { low: low.into(), high: high.into() })
            .filter(|it| it.low <= it.high)
            .unwrap_or(Self::EMPTY)
    }

    /// The least and the greatest member that a program's integers have.
    pub fn ends(self) -> (i64, i64) {
        let fitting = self.intersection(Self::ALL);
        (fitting.low as i64, fitting.high as i64)
    }

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    pub fn is_within(self, other: Self) -> bool {
        self.is_empty() || other.low <= self.low && self.high <= other.high
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// Gives up on each bound that `next` has pushed out, so that a loop's analysis comes to an end.
    pub fn widened(self, next: Self) -> Self {
        if self.is_empty() {
            return next;
        }
        let low = if next.low < self.low { Self::ALL.low } else { self.low };
        Self::new(low, if next.high > self.high { Self::ALL.high } else { self.high })
    }

    /// The results of an operation, as if nothing could overflow.
    pub fn apply(self, op: BinaryOp, other: Self) -> Self {
        let corners = |op: fn(i128, i128) -> i128| {
            let corners = [
                op(self.low, other.low),
                op(self.low, other.high),
                op(self.high, other.low),
                op(self.high, other.high),
            ];
            Self::new(
                corners.into_iter().fold(i128::MAX, i128::min),
                corners.into_iter().fold(i128::MIN, i128::max),
            )
        };
        let magnitude = |it: Self| it.low.abs().max(it.high.abs());
        match op {
            _ if self.is_empty() || other.is_empty() => Self::EMPTY,
            BinaryOp::Add | BinaryOp::WrappingAdd => corners(|a, b| a + b),
            BinaryOp::Subtract | BinaryOp::WrappingSubtract => corners(|a, b| a - b),
            BinaryOp::Multiply | BinaryOp::WrappingMultiply => corners(|a, b| a * b),
            BinaryOp::Divide if other.low > 0 || other.high < 0 => corners(|a, b| a / b),
            BinaryOp::Divide => Self::new(-magnitude(self), magnitude(self)),
            BinaryOp::Remainder => {
                let most = (magnitude(other) - 1).max(0);
                Self::new(self.low.clamp(-most, 0), self.high.clamp(0, most))
            }
            BinaryOp::Compare(_) => Self::ALL,
        }
    }

    /// What is left of this range, given that a value in it bears `relation` to one in `other`.
    pub fn given(self, relation: Relation, other: Self) -> Self {
        let is_excluded = |bound: i128| i128::from(other.low == bound && other.high == bound);
        self.intersection(match relation {
            _ if other.is_empty() => Self::EMPTY,
            Relation::Equal => other,
            Relation::NotEqual => {
                Self::new(self.low + is_excluded(self.low), self.high - is_excluded(self.high))
            }
            Relation::Less => Self::new(Self::ALL.low, other.high - 1),
            Relation::LessOrEqual => Self::new(Self::ALL.low, other.high),
            Relation::Greater => Self::new(other.low + 1, Self::ALL.high),
            Relation::GreaterOrEqual => Self::new(other.low, Self::ALL.high),
        })
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.low, self.high)
    }
}

#[cfg(test)]
mod tests {
    use plsc_ir::Constant::Integer;

    use super::*;

    #[test]
    fn every_real_result_lies_in_the_computed_range() {
        let ends = [i64::MIN, -7, -1, 0, 1, 3, i64::MAX];
        let ranges = || {
            ends.into_iter().flat_map(|low| ends.map(|high| (low, high))).filter(|it| it.0 <= it.1)
        };
        for (x, y) in ranges().flat_map(|x| ranges().map(move |y| (x, y))) {
            let (first, second) = (Interval::new(x.0, x.1), Interval::new(y.0, y.1));
            let inside = |(low, high): (i64, i64)| {
                ends.into_iter().filter(move |it| (low..=high).contains(it))
            };
            for (a, b) in inside(x).flat_map(|a| inside(y).map(move |b| (a, b))) {
                for op in BinaryOp::all().take(5) {
                    if let Ok(Integer(result)) = op.apply(Integer(a), Integer(b)) {
                        assert!(
                            Interval::new(result, result).is_within(first.apply(op, second)),
                            "{a} {op:?} {b}"
                        );
                    }
                }
                for relation in
                    Relation::ALL.into_iter().filter(|it| it.holds(Integer(a), Integer(b)))
                {
                    assert!(
                        Interval::new(a, a).is_within(first.given(relation, second)),
                        "{a} {relation:?} {b}"
                    );
                }
            }
        }
    }
}
