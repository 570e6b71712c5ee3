//! The constructs that come and go along the pipeline.
//!
//! A few Rust types stand for many languages: each language is a type and the set of forms that
//! it may hold. A pass says which forms it removes and introduces, and the verifier holds it to that.

use enumset::{EnumSet, EnumSetType};

use crate::common::violation::{Validity, ensure};

pub type Forms = EnumSet<Form>;

#[derive(Debug, EnumSetType, Hash)]
pub enum Form {
    UnresolvedName,
    BoundName,
    UntypedExpression,
    ImplicitConversion,
    Conversion,
    NamedConstant,
    Update,
    For,
    Repeat,
    Odd,
    ImplicitTracing,
    IoStatement,
    IoPrimitive,
    LogicalOperator,
    Conditional,
    ArrayByValue,
    ImplicitBoundsCheck,
    BoundsCheck,
    Subscript,
    Offset,
    UnreachableBlock,
    VariableOperand,
    Phi,
    Undesignated,
    DeclaredType,
    Builtin,
    EuclideanDivision,
    Case,
    Elsif,
    Let,
    NamedCell,
    CodeLabel,
    StaticLink,
    VirtualRegister,
    UnallocatedValue,
    WholeCall,
    NamedSlot,
    FarOffset,
}

impl Form {
    pub fn description(self) -> &'static str {
        match self {
            Self::UnresolvedName => "unresolved names",
            Self::BoundName => "bound names",
            Self::UntypedExpression => "untyped expressions",
            Self::ImplicitConversion => "implicit conversions",
            Self::Conversion => "explicit conversions",
            Self::NamedConstant => "named constants",
            Self::Update => "updating assignments",
            Self::For => "`for` loops",
            Self::Repeat => "`repeat` loops",
            Self::Odd => "`odd` tests",
            Self::ImplicitTracing => "implicit store tracing",
            Self::IoStatement => "`read` and `write` statements",
            Self::IoPrimitive => "input and output primitives",
            Self::LogicalOperator => "`and`, `or` and `not`",
            Self::Conditional => "conditional expressions",
            Self::ArrayByValue => "arrays passed by value",
            Self::ImplicitBoundsCheck => "implicit bounds checks",
            Self::BoundsCheck => "explicit bounds checks",
            Self::Subscript => "subscripts and arrays of several dimensions",
            Self::Offset => "offsets into flat arrays",
            Self::UnreachableBlock => "unreachable blocks",
            Self::VariableOperand => "variables as operands of arithmetic",
            Self::Phi => "phi functions",
            Self::Undesignated => "names without designators",
            Self::DeclaredType => "records and named types",
            Self::Builtin => "calls of built-in procedures",
            Self::EuclideanDivision => "`DIV` and `MOD`",
            Self::Case => "`CASE` statements",
            Self::Elsif => "`ELSIF`",
            Self::Let => "`let` expressions",
            Self::NamedCell => "variables in place of levels and offsets",
            Self::CodeLabel => "labels in place of addresses",
            Self::StaticLink => "paths along static links",
            Self::VirtualRegister => "virtual registers",
            Self::UnallocatedValue => "values with no home",
            Self::WholeCall => "calls, returns and checks as single instructions",
            Self::NamedSlot => "slots in place of offsets",
            Self::FarOffset => "offsets that are too large for an instruction",
        }
    }

    pub(crate) fn must_be_in(self, allowed: Forms) -> Validity {
        ensure!(allowed.contains(self), "this stage must not have {}", self.description());
        Ok(())
    }
}
