//! Picks the rows of the pipeline that one compilation runs.

use plsc_ir::Forms;
use plsc_ir::stored::dump::DumpOptions;

use crate::pass::{Pass, Stage, When};
use crate::pipeline::{Branch, PASSES, SOURCE_FORMS, all_passes, route_to};

/// The passes of one compilation. Elsewhere a pass is known by its index here.
#[derive(Clone)]
pub struct Plan {
    pub passes: Vec<Pass>,
    /// The pass whose result the compilation is given. For source text it is `None`.
    pub resumed_after: Option<usize>,
    pub options: DumpOptions,
}

impl Plan {
    pub const LEX: usize = 0;
    pub const PARSE: usize = 1;

    /// A plan for the main line.
    pub fn new(options: DumpOptions) -> Self {
        Self::along(PASSES, options)
    }

    pub fn along(route: &[Pass], options: DumpOptions) -> Self {
        let mut passes = Vec::new();
        choose(&mut passes, route, &options);
        Self { passes, resumed_after: None, options }
    }

    /// The plan for a dump that was made after `pass` with the options `earlier`.
    pub fn resumed(pass: &str, earlier: &DumpOptions, mut options: DumpOptions) -> Option<Self> {
        let route = route_to(pass);
        let (done, rest) = route.split_at(route.iter().position(|it| it.name == pass)? + 1);
        let mut plan = Self::along(done, earlier.clone());
        plan.resumed_after = Some(plan.position(pass)?);
        choose(&mut plan.passes, rest, &options);

        // What a later dump records must lead to this same plan.
        options.strict |= earlier.strict;
        options.trace_stores = options.trace_stores.or(earlier.trace_stores);
        options.write = options.write.or(earlier.write);
        options.machine = options.machine.or(earlier.machine);
        options.registers = options.registers.or(earlier.registers);
        options.optimise = plan.passes.iter().any(|it| it.stage == Stage::Optimise);
        options.optimise_more = plan.passes.iter().any(Pass::needs_o2);
        let could_run = |it: &&Pass| it.is_optional() && is_at_level(it, &options);
        let left_out = route.iter().filter(could_run).filter(|it| plan.position(it.name).is_none());
        options.skip = left_out.map(|it| it.name.into()).collect();
        Some(Self { options, ..plan })
    }

    /// The same plan as far as the place where a branch leaves, and then that branch. There is none
    /// if this compilation was given its program past that place.
    pub fn onto(&self, branch: &Branch) -> Option<Self> {
        let shared =
            self.position(branch.leaves_after).filter(|it| self.available().contains(it))?;
        let mut passes = self.passes[..=shared].to_vec();
        choose(&mut passes, branch.passes, &self.options);
        Some(Self { passes, resumed_after: self.resumed_after, options: self.options.clone() })
    }

    /// The branch that it ends on, if any.
    pub fn branch(&self) -> Option<&'static Branch> {
        Branch::of(self.passes[self.last()].name)
    }

    /// The passes past the main line.
    pub fn on_branch(&self) -> std::ops::RangeInclusive<usize> {
        self.passes.partition_point(|pass| Branch::of(pass.name).is_none())..=self.last()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.passes.iter().position(|pass| pass.name == name)
    }

    /// The forms that the IR may hold after a pass.
    pub fn forms_after(&self, pass: usize) -> Forms {
        self.passes[..=pass]
            .iter()
            .fold(SOURCE_FORMS, |forms, it| (forms - it.removes) | it.introduces)
    }

    pub fn last(&self) -> usize {
        self.passes.len() - 1
    }

    /// The last pass of a stage, or of the one before if that stage has none.
    pub fn end_of(&self, stage: Stage) -> usize {
        self.passes.partition_point(|pass| pass.stage <= stage) - 1
    }

    /// The passes whose results this compilation has or can make.
    pub fn available(&self) -> std::ops::RangeInclusive<usize> {
        self.resumed_after.unwrap_or(Self::LEX)..=self.last()
    }

    /// The pass whose result the per-procedure queries start from.
    pub(crate) fn given(&self) -> usize {
        self.resumed_after.unwrap_or(Self::LEX).max(Self::PARSE)
    }
}

/// Whether the level of optimisation is high enough for an optional pass.
fn is_at_level(pass: &Pass, options: &DumpOptions) -> bool {
    pass.stage != Stage::Optimise || options.optimise && (options.optimise_more || !pass.needs_o2())
}

/// Adds to the passes chosen so far those of `rows` that are to run.
fn choose(chosen: &mut Vec<Pass>, rows: &[Pass], options: &DumpOptions) {
    for pass in rows {
        let is_wanted = match pass.when {
            When::Always => true,
            When::Optional | When::OptimisingMore => {
                is_at_level(pass, options)
                    && !options.skip.iter().any(|skipped| skipped == pass.name)
            }
            When::Optimising => {
                options.optimise || chosen.iter().any(|it| it.stage == Stage::Optimise)
            }
        };
        if is_wanted && pass.needs.iter().all(|&needed| chosen.iter().any(|it| it.name == needed)) {
            chosen.push(*pass);
        }
    }
}

/// The optimisers to skip, so that only these run, and those without which they would do little.
pub fn optimisers_other_than(wanted: &[&Pass]) -> Vec<&'static str> {
    let mut kept: Vec<&str> = wanted.iter().map(|pass| pass.plain_name()).collect();
    // A row names only rows above it.
    for pass in Vec::from_iter(all_passes()).into_iter().rev() {
        if kept.contains(&pass.plain_name()) {
            kept.extend(pass.needs.iter().chain(pass.helped_by));
        }
    }
    let optimisers =
        all_passes().filter(|pass| pass.stage == Stage::Optimise && pass.is_optional());
    optimisers.filter(|pass| !kept.contains(&pass.plain_name())).map(|pass| pass.name).collect()
}
