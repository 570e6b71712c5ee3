//! `plsc analyse`.

use std::path::PathBuf;

use clap::Args;
use plsc_passes::on_show::Analysis;

use super::Success;
use super::common::{FileArgument, one_of, unless_dash};
use super::shell::{Needs, Shell};
use crate::library::analysis::AnalysisRequest;
use crate::library::error::Error;
use crate::library::files;
use crate::library::options::{DumpFormat, pass_named};

#[derive(Args)]
#[group(skip)]
pub(super) struct AnalyseArguments {
    #[arg(value_name = "NAME", value_parser = one_of(Analysis::NAMES))]
    analysis: Analysis,
    #[command(flatten)]
    file: FileArgument,
    /// Analyse the flow graph after this pass [default: cfg, or that of a dump]
    #[arg(long, value_name = "PASS")]
    after: Option<String>,
    /// Also show the sets after every round of the iteration
    #[arg(long)]
    steps: bool,
    /// The form of the answer
    #[arg(long, value_name = "FORMAT", default_value = "text", value_parser = one_of(FORMATS))]
    dump_format: DumpFormat,
    /// Show only this procedure, by name or by a path such as main.outer.inner
    #[arg(long, value_name = "NAME")]
    dump_proc: Option<String>,
    /// Write to this file instead of standard output
    #[arg(short = 'o', value_name = "PATH")]
    output: Option<PathBuf>,
}

const FORMATS: &[(&str, DumpFormat)] =
    &[("text", DumpFormat::Text), ("json", DumpFormat::Json), ("dot", DumpFormat::Dot)];

pub(super) fn main(arguments: &AnalyseArguments, shell: &Shell) -> Success {
    let &AnalyseArguments { analysis, ref file, ref after, steps, dump_format: format, .. } =
        arguments;
    let output = arguments.output.as_deref().and_then(unless_dash);
    output.map_or(Ok(()), |output| files::protect(output, &[file.path()]))?;
    let name = pass_to_analyse(analysis, after.as_deref(), shell)?;
    if steps && !analysis.iterates() {
        shell.advise([format!(
            "`--steps` has no effect, since `{}` is not found by iteration",
            analysis.name()
        )]);
    }

    shell.with(
        file.path(),
        &Needs { passes: &[name.into()], ..Needs::one_stage() },
        |compilation| {
            let plan = compilation.plan();
            let pass = match plan.resumed_after {
                Some(given)
                    if after.is_none()
                        && name == "cfg"
                        && plan.passes[given].is_on_flow_graphs() =>
                {
                    given
                }
                _ => compilation.pass(name)?,
            };
            if !shell.show(compilation.report(pass)) {
                return Ok(false);
            }
            let request = AnalysisRequest { analysis, pass, with_steps: steps, format };
            let text = compilation
                .analyse(&request, &compilation.select(arguments.dump_proc.as_deref())?)?;
            output
                .map_or_else(|| shell.print(&text), |path| files::write(path, text.as_bytes()))
                .map(|()| true)
        },
    )
}

fn pass_to_analyse(
    analysis: Analysis,
    after: Option<&str>,
    shell: &Shell,
) -> Result<&'static str, Error> {
    let named = after.map(pass_named).transpose()?;
    if analysis == Analysis::Interference {
        if named.is_some_and(|pass| pass.name != "allocate") {
            shell.advise([
                "`--after` has no effect, since `interference` is the graph of `allocate`".into(),
            ]);
        }
        return Ok("allocate");
    }
    match named {
        None => Ok("cfg"),
        Some(pass) if pass.is_on_flow_graphs() => Ok(pass.name),
        Some(pass) => Err(Error::usage(format!(
            "`{}` gives {}, and `{}` needs a flow graph; name a pass from `cfg` to `designate`",
            pass.name,
            pass.levels().1.name(),
            analysis.name()
        ))),
    }
}
