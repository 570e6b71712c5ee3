//! What the releases have fixed about the pipeline. Add to it, and never change it.

use crate::pipeline::route_to;

/// The passes of the first release. Their places here are their numbers in `--dump-dir`.
#[rustfmt::skip]
const NUMBERED: [&str; 39] = [
    "lex", "parse", "resolve", "typecheck", "coerce", "constants", "foresee", "updates", "for-loops",
    "repeat-loops", "odd", "trace-stores", "io", "short-circuit", "array-copies", "bounds-checks",
    "flatten", "lower", "cfg", "unused", "unreachable", "unassigned", "inline", "promote",
    "load-store", "rotate", "ssa", "propagate", "simplify", "copies", "value-numbers", "ranges",
    "hoist", "dead-code", "clean-cfg", "leave-ssa", "layout", "designate", "tac",
];

/// The name of a pass's dump in a folder: `05-coerce`, or for a later pass that follows it `05a-…`.
pub fn file_stem(name: &str) -> String {
    let (mut number, mut later) = (0, 0_u8);
    for pass in route_to(name) {
        match NUMBERED.iter().position(|&it| it == pass.name) {
            Some(index) => (number, later) = (index + 1, 0),
            None => later += 1,
        }
        if pass.name == name {
            break;
        }
    }
    // After `y` come `za` to `zy`, so that the names still sort.
    let letter =
        |index: u8| "z".repeat((index / 25).into()) + &char::from(b'a' + index % 25).to_string();
    format!("{number:02}{}-{name}", later.checked_sub(1).map(letter).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use plsc_ir::Form::{self, *};
    use plsc_ir::stored::dump::DumpOptions;

    use super::*;
    use crate::{PASSES, Plan};

    /// The first and the last pass after which a dump of the first release may hold each form.
    const SPANS: [(Form, &str, &str); 24] = [
        (UnresolvedName, "parse", "parse"),
        (BoundName, "resolve", "tac"),
        (UntypedExpression, "parse", "resolve"),
        (ImplicitConversion, "parse", "typecheck"),
        (Conversion, "coerce", "tac"),
        (NamedConstant, "parse", "coerce"),
        (Update, "parse", "foresee"),
        (For, "parse", "updates"),
        (Repeat, "parse", "for-loops"),
        (Odd, "parse", "repeat-loops"),
        (ImplicitTracing, "resolve", "odd"),
        (IoStatement, "parse", "trace-stores"),
        (IoPrimitive, "trace-stores", "tac"),
        (LogicalOperator, "parse", "io"),
        (Conditional, "short-circuit", "flatten"),
        (ArrayByValue, "parse", "short-circuit"),
        (ImplicitBoundsCheck, "parse", "array-copies"),
        (BoundsCheck, "bounds-checks", "tac"),
        (Subscript, "parse", "bounds-checks"),
        (Offset, "flatten", "tac"),
        (UnreachableBlock, "cfg", "unused"),
        (VariableOperand, "lower", "tac"),
        (Phi, "ssa", "clean-cfg"),
        (Undesignated, "parse", "layout"),
    ];

    /// So a new pass may not come between two old ones and remove a form that old dumps hold there.
    #[test]
    fn a_released_dump_may_still_hold_all_that_it_could() {
        let number = |name| NUMBERED.iter().position(|&it| it == name).unwrap();
        for optimise in [false, true] {
            let earlier = DumpOptions { optimise, ..DumpOptions::default() };
            for (form, first, last) in SPANS {
                let last = if optimise && form == VariableOperand { "promote" } else { last };
                for pass in &NUMBERED[number(first)..=number(last)] {
                    let is_optimiser =
                        (number("inline")..=number("leave-ssa")).contains(&number(pass));
                    if optimise || !is_optimiser {
                        let plan = Plan::resumed(pass, &earlier, DumpOptions::default()).unwrap();
                        let forms = plan.forms_after(plan.resumed_after.unwrap());
                        assert!(forms.contains(form), "{form:?} after `{pass}`");
                    }
                }
            }
        }
    }

    #[test]
    fn released_passes_keep_their_order_and_their_files() {
        let stems: Vec<String> = PASSES.iter().map(|pass| file_stem(pass.name)).collect();
        assert!(stems.is_sorted());
        for (index, name) in NUMBERED.iter().enumerate() {
            assert!(stems.contains(&format!("{:02}-{name}", index + 1)), "{name}");
        }
        assert_eq!(file_stem("dead-code-2"), "35a-dead-code-2");
    }
}
