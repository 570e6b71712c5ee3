//! Checks the table against the rules that its rows state.

use plsc_ir::stored::dump::DumpOptions;

use super::*;
use crate::Plan;

/// The first rule that a route breaks.
fn broken_rule(route: &[Pass]) -> Option<String> {
    for (index, pass) in route.iter().enumerate() {
        let (name, above) = (pass.name, &route[..index]);
        let row = |name: &str| above.iter().position(|it| it.name == name);
        if row(name).is_some() {
            return Some(format!("`{name}` has two rows"));
        }
        let repeats = above.iter().filter(|it| it.plain_name() == pass.plain_name()).count();
        if name != pass.plain_name() && name != format!("{}-{}", pass.plain_name(), repeats + 1) {
            return Some(format!("`{name}` has the wrong number"));
        }
        if let Some(last) =
            above.last().filter(|it| it.levels().1 != pass.levels().0 || it.stage > pass.stage)
        {
            return Some(format!("`{name}` cannot follow `{}`", last.name));
        }
        for earlier in [pass.needs, pass.helped_by, pass.after].concat() {
            if row(earlier).is_none() {
                return Some(format!("`{name}` must come after `{earlier}`"));
            }
        }
        for needed in pass.needs.iter().filter_map(|needed| row(needed)) {
            let between = &above[needed + 1..];
            if let Some(undoer) =
                between.iter().find(|it| pass.is_optional() && it.undoes(&above[needed]))
            {
                return Some(format!("`{name}` must come before `{}`", undoer.name));
            }
        }
    }
    None
}

#[test]
fn every_route_keeps_its_rules() {
    assert_eq!(broken_rule(PASSES), None);
    for branch in BRANCHES {
        assert_eq!(broken_rule(&branch.route()), None, "{}", branch.name);
    }
}

#[test]
fn a_row_in_the_wrong_place_is_named() {
    let moved = |name: &str, above: &str| {
        let mut route = PASSES.to_vec();
        let pass = route.remove(route.iter().position(|it| it.name == name).unwrap());
        route.insert(route.iter().position(|it| it.name == above).unwrap(), pass);
        broken_rule(&route).unwrap()
    };
    assert_eq!(moved("io", "trace-stores"), "`io` must come after `trace-stores`");
    assert_eq!(moved("dead-code-4", "layout"), "`dead-code-4` must come before `leave-ssa`");
    assert_eq!(moved("odd", "cfg"), "`lower` must come after `odd`");
}

#[test]
fn every_pass_has_textbook_names_of_its_own() {
    for pass in all_passes() {
        assert!(pass.textbook_names().next().is_some(), "`{}` has no textbook name", pass.name);
        for name in pass.textbook_names() {
            assert_eq!(find(name).unwrap().name, pass.plain_name(), "{name}");
        }
    }
}

#[test]
fn a_branch_shares_the_main_line_up_to_where_it_leaves() {
    static TIDY: &[Pass] = &[row!("tidy", Emit, "../emit/layout.rs", OnGraph(emit::layout::run))];
    let route =
        Branch { name: "other", leaves_after: "unreachable", language: None, passes: TIDY }.route();
    let plan =
        Plan::along(&route, DumpOptions { skip: vec!["unused".into()], ..DumpOptions::default() });
    let names: Vec<_> = plan.passes.iter().map(|pass| pass.name).collect();
    assert!(
        names.starts_with(&["lex", "parse"]) && names.ends_with(&["cfg", "unreachable", "tidy"])
    );
}

/// A fact that its row does not name would be empty.
#[test]
fn a_row_names_the_facts_that_its_pass_reads() {
    use crate::pass::ProgramFact::*;
    for (fact, words) in [
        (Surroundings, "facts.surroundings"),
        (Bodies, "facts.bodies"),
        (Effects, "facts.effects"),
        (Numbers, "facts.numbers"),
        (OuterOffsets, "facts.outer_offsets"),
        (BlockAddresses, "facts.block_addresses"),
        (Sightings, "facts.sightings"),
        (ValueResults, "facts.value_results"),
        (SharedOffsets, "facts.shared_offsets"),
    ] {
        for pass in all_passes().filter(|pass| pass.source.contains(words)) {
            assert_eq!(pass.reads, Some(fact), "the row of `{}` needs `reads`", pass.name);
        }
    }
}
