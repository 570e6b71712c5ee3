//! Picks the rows of the pipeline that one compilation runs.

use plsc_ir::dump::Options;
use plsc_ir::{Form, Forms};

use crate::pass::{Pass, Stage, When};
use crate::pipeline::{PASSES, SOURCE_FORMS};

/// The passes of one compilation. Elsewhere a pass is known by its index here.
#[derive(Clone)]
pub struct Plan {
    pub passes: Vec<Pass>,
    /// The forms that the IR may hold after each pass.
    forms: Vec<Forms>,
    /// The pass whose result the compilation is given. For source text it is `None`.
    pub resumed_after: Option<usize>,
    pub options: Options,
}

impl Plan {
    pub const LEX: usize = 0;
    pub const PARSE: usize = 1;

    pub fn new(options: Options) -> Self {
        let mut plan = Self { passes: Vec::new(), forms: Vec::new(), resumed_after: None, options };
        plan.extend(PASSES, &plan.options.clone());
        plan
    }

    /// The plan for a dump that was made after `pass` with the options `earlier`.
    pub fn resumed(pass: &str, earlier: &Options, mut options: Options) -> Option<Self> {
        let (done, rest) = PASSES.split_at(PASSES.iter().position(|it| it.name == pass)? + 1);
        options.strict |= earlier.strict;
        options.trace_stores = options.trace_stores.or(earlier.trace_stores);
        let mut plan = Self { passes: Vec::new(), forms: Vec::new(), resumed_after: None, options };
        plan.extend(done, earlier);
        plan.resumed_after = Some(plan.position(pass)?);
        plan.extend(rest, &plan.options.clone());
        // What a later dump records must lead to this same plan.
        let optimises = plan.passes.iter().any(|it| it.stage == Stage::Optimise);
        let is_left_out = |it: &&Pass| {
            matches!(it.when, When::Optional | When::InSsa) && plan.position(it.name).is_none()
        };
        let left_out =
            PASSES.iter().filter(is_left_out).filter(|it| optimises || it.stage != Stage::Optimise);
        plan.options.skip = left_out.map(|it| it.name.into()).collect();
        plan.options.optimise = optimises;
        Some(plan)
    }

    fn extend(&mut self, passes: &[Pass], options: &Options) {
        for pass in passes {
            let forms = self.forms.last().copied().unwrap_or(SOURCE_FORMS);
            let is_wanted = (options.optimise || pass.stage != Stage::Optimise)
                && !options.skip.iter().any(|skipped| skipped == pass.name);
            let runs = match pass.when {
                When::Always => true,
                When::Optional => is_wanted,
                When::Optimising => {
                    options.optimise
                        || self.passes.last().is_some_and(|it| it.stage == Stage::Optimise)
                }
                When::InSsa => is_wanted && forms.contains(Form::Phi),
                When::LeavingSsa => forms.contains(Form::Phi),
            };
            if runs {
                self.passes.push(*pass);
                self.forms.push((forms - pass.removes) | pass.introduces);
            }
        }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.passes.iter().position(|pass| pass.name == name)
    }

    pub fn forms_after(&self, pass: usize) -> Forms {
        self.forms[pass]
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
