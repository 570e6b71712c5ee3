//! What each language can say. Nothing else in the generator asks which language it has.

use super::model::LoopForm::{self, For, Repeat, While, WhileBefore};
use super::model::Operator::{self, Add, Divide, Multiply, Remainder, Subtract};
use super::model::{Routine, Type};
use super::printer;

pub struct Dialect {
    pub file_name: &'static str,
    pub heading: &'static str,
    /// Spells all but the heading and the final dot.
    pub print: fn(&Routine) -> String,
    /// The types of variables, apart from arrays.
    pub scalars: &'static [Type],
    pub texts: &'static [&'static str],
    pub max_dimensions: usize,
    pub first_subscript: i64,
    pub integer_operators: &'static [Operator],
    pub loops: &'static [LoopForm],
    pub for_steps: &'static [i64],
    pub has_procedures: bool,
    pub has_var_parameters: bool,
    pub has_functions: bool,
    pub has_go_to: bool,
    /// `and`, `or`, `not` and `eof`, and conditions that can be compared and written.
    pub has_booleans: bool,
    pub has_odd: bool,
    pub has_updates: bool,
    /// For a peer compiler that does not clear them.
    pub initialises_all_variables: bool,
}

pub static PLS: Dialect = Dialect {
    file_name: "a.pls",
    heading: "program a;",
    print: |main| printer::block(main, &printer::Pls),
    scalars: &[Type::Integer, Type::Real, Type::Text],
    texts: &["a", "z", " ", "'"],
    max_dimensions: 3,
    first_subscript: 1,
    integer_operators: &[Add, Subtract, Multiply],
    loops: &[While, WhileBefore],
    for_steps: &[],
    has_procedures: true,
    has_var_parameters: true,
    has_functions: false,
    has_go_to: false,
    has_booleans: true,
    has_odd: false,
    has_updates: false,
    initialises_all_variables: true,
};

pub static PL0: Dialect = Dialect {
    file_name: "a.pl0",
    heading: "program a;",
    print: |main| printer::block(main, &printer::Pl0),
    scalars: &[Type::Integer],
    texts: &[],
    max_dimensions: 0,
    first_subscript: 0,
    integer_operators: &[Add, Subtract, Multiply, Divide, Remainder],
    loops: &[While, WhileBefore, Repeat, For, For],
    for_steps: &[1, 2],
    has_procedures: true,
    has_var_parameters: false,
    has_functions: false,
    has_go_to: false,
    has_booleans: false,
    has_odd: true,
    has_updates: true,
    initialises_all_variables: false,
};

pub static PL22: Dialect = Dialect {
    file_name: "a.pl22",
    heading: "program a;",
    print: |main| printer::block(main, &printer::Pl22),
    scalars: &[Type::Integer, Type::Real, Type::Text],
    texts: &["", "ab", "b\\", "é'"],
    max_dimensions: 1,
    first_subscript: 0,
    integer_operators: &[Add, Subtract, Multiply, Divide],
    loops: &[While, WhileBefore, Repeat, For, For],
    for_steps: &[1, -1],
    has_procedures: true,
    has_var_parameters: true,
    has_functions: true,
    has_go_to: true,
    has_booleans: false,
    has_odd: false,
    has_updates: false,
    initialises_all_variables: false,
};

/// The part of PL22 that has quads. Strings are left out, since the generator would compare them.
pub static PL22_FOR_QUADS: Dialect = Dialect {
    scalars: &[Type::Integer, Type::Real],
    max_dimensions: 0,
    has_procedures: false,
    ..PL22
};

pub static OBERON0: Dialect = Dialect {
    file_name: "a.ob0",
    heading: "MODULE a;",
    print: printer::oberon0::module,
    max_dimensions: 3,
    for_steps: &[1, 2, -1],
    has_var_parameters: true,
    has_booleans: true,
    has_odd: false,
    has_updates: false,
    ..PL0
};
