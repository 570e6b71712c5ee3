//! Finds the options that were given but have no effect, so that each gets a note.

use plsc_passes::Stage;

use super::common::{Common, MessageFormat};
use crate::library::compilation::Compilation;

/// What a command does with programs.
pub(super) struct Work {
    pub compiles: bool,
    pub runs: bool,
    pub shows_timings: bool,
}

/// The shared options that a command does not look at.
pub(super) fn of_command(
    Work { compiles, runs, shows_timings }: Work,
    common: &Common,
) -> Vec<String> {
    let mut idle = Vec::new();
    if !compiles {
        idle.extend(source_options(common));
        idle.extend(pipeline_options(common));
        idle.extend(given([
            ("--machine", common.machine.is_some()),
            ("--opr", common.opr.is_some()),
            ("--symbols", common.symbols.is_some()),
            ("--registers", common.registers.is_some()),
        ]));
        idle.extend(given([
            ("-A", !common.allow.is_empty()),
            ("--deny-warnings", common.deny_warnings),
            ("-j", common.jobs.is_some()),
            ("--message-format", common.message_format != MessageFormat::Human),
        ]));
    }
    idle.extend(given([
        ("--timeout", common.timeout.is_some() && !runs),
        ("--timings", common.timings && !shows_timings),
    ]));
    idle.into_iter().map(|option| format!("`{option}` has no effect on this command")).collect()
}

/// The shared options that mean nothing for one file.
pub(super) fn of_file(
    compilation: &Compilation,
    common: &Common,
    takes_branches: bool,
) -> Vec<String> {
    let (plan, mut notes) = (compilation.plan(), Vec::new());
    let mut note = |option: &str, reason: &str| {
        notes.push(format!("`{option}` has no effect, since {reason}"));
    };
    let language = compilation.source().language;
    let resumed = plan.resumed_after.map(|pass| &plan.passes[pass]);
    let branch = plan.branch().map(|branch| branch.name);
    let is_file_of = |name| compilation.machine_file.is_some() && branch == Some(name);
    let makes_pcode =
        branch == Some("pcode") && resumed.is_none_or(|pass| pass.stage <= Stage::Analyse);
    if common.machine.is_some() && !is_file_of("pcode") && !makes_pcode && !takes_branches {
        note("--machine", "no P-code is read or made");
    }
    let allocates = plan.position("allocate").is_some_and(|pass| Some(pass) > plan.resumed_after);
    if common.registers.is_some() && !allocates && !takes_branches {
        note("--registers", "no RISC-V registers are allocated");
    }
    if common.opr.is_some() && !is_file_of("pcode") {
        note("--opr", "this is no file of P-code");
    }
    if common.symbols.is_some() && !is_file_of("quads") {
        note("--symbols", "this is no quad table");
    }
    if common.lang.is_some() && resumed.is_some() && !is_file_of("pcode") {
        note("--lang", "this file is no source text");
    }
    if let Some(pass) = resumed.filter(|pass| pass.stage > Stage::Analyse) {
        let reason = format!("this file was made after `{}`", pass.name);
        let is_heeded =
            |option| option == "--lang" || option == "--trace-stores" && is_file_of("pcode");
        for option in source_options(common).filter(|&option| !is_heeded(option)) {
            note(option, &reason);
        }
        if pass.stage > Stage::Optimise {
            for option in given([("-O", common.optimise), ("--only", !common.only.is_empty())]) {
                note(option, &reason);
            }
        }
    } else if language != plsc_ir::Language::Pl0 {
        let is_traced = language.rules().traces_stores;
        for option in given([
            ("--trace-stores", common.trace_stores.is_some() && !is_traced),
            ("--write", common.write.is_some()),
        ]) {
            note(option, &format!("this program is in {language}, not PL/0"));
        }
    }
    for name in &common.skip {
        let Some(pass) = plsc_passes::find(name) else { continue };
        let option = format!("--skip={name}");
        if resumed.is_some_and(|resumed| !resumed.precedes(pass)) {
            note(&option, "this file was made after that pass");
        } else if pass.stage == Stage::Optimise && !compilation.options().optimise {
            note(&option, "that pass runs only with `-O`");
        } else if pass.needs_o2() && !compilation.options().optimise_more {
            note(&option, "that pass runs only with `-O2`");
        }
    }
    notes
}

fn source_options(common: &Common) -> impl Iterator<Item = &'static str> {
    given([
        ("--lang", common.lang.is_some()),
        ("--strict", common.strict),
        ("--trace-stores", common.trace_stores.is_some()),
        ("--write", common.write.is_some()),
    ])
}

fn pipeline_options(common: &Common) -> impl Iterator<Item = &'static str> {
    given([
        ("-O", common.optimise && !common.no_optimise),
        ("-O0", common.no_optimise),
        ("--skip", !common.skip.is_empty()),
        ("--only", !common.only.is_empty()),
    ])
}

fn given<const N: usize>(options: [(&'static str, bool); N]) -> impl Iterator<Item = &'static str> {
    options.into_iter().filter_map(|(option, is_given)| is_given.then_some(option))
}
