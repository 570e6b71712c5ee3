//! The table that `--timings` prints.

use std::fmt::Write;
use std::time::Duration;

use plsc_passes::{Execution, Plan};

/// Times are summed over all threads.
pub(super) fn table(plan: &Plan, executions: &[Execution]) -> String {
    let mut table = format!("{:16}{:>10}{:>12}\n", "pass", "queries", "time (ms)");
    let passes = plan.passes.iter().map(|pass| Some(pass.name));
    for pass in passes.chain([None]) {
        let times = || {
            executions.iter().filter(|it| pass.is_none_or(|pass| it.pass == pass)).map(|it| it.time)
        };
        let (count, time) = (times().count(), times().sum::<Duration>().as_secs_f64() * 1e3);
        if count > 0 {
            // Writing to a string cannot fail.
            _ = writeln!(table, "{:16}{count:>10}{time:>12.3}", pass.unwrap_or("total"));
        }
    }
    table
}
