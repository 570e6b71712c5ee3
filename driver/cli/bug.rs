//! Turns a panic, which is a bug in plsc unless memory ran out, into a message that helps to report it.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::io::Write;

use plsc_native::system;

pub(super) fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        // Some libraries panic when they cannot map a stack or a block of their own.
        if !system::has_address_space(0) {
            system::out_of_memory();
        }
        let cause = format!(
            "{} ({})",
            panic.payload_as_str().unwrap_or("no message"),
            panic.location().map(ToString::to_string).unwrap_or_default()
        );
        let mut stderr = std::io::stderr().lock();
        _ = stderr.write_all(message(&cause, plsc_passes::running()).as_bytes());
        let backtrace = Backtrace::capture();
        if backtrace.status() == BacktraceStatus::Captured {
            _ = writeln!(stderr, "{backtrace}");
        }
    }));
}

fn message(cause: &str, running: Option<(&str, Option<plsc_ir::Path>)>) -> String {
    let place = match running {
        Some((pass, Some(procedure))) => {
            format!(" in the pass `{pass}`, on the procedure `{procedure}`")
        }
        Some((pass, None)) => format!(" in the pass `{pass}`"),
        None => String::new(),
    };
    format!(
        "internal error{place}: {}\n\
         This is a bug in plsc {}, not in your program. Please report it in the issue tracker of the\n\
         repository that you got plsc from, with this message, the command and the program.\n",
        crate::library::text::printable(cause),
        env!("CARGO_PKG_VERSION"),
    )
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use plsc_ir::{Language, Source};
    use plsc_passes::{Compiler, Extras, Plan, Run, Start};

    #[test]
    fn a_bug_names_its_pass_and_its_procedure() {
        let mut plan = Plan::new(Default::default());
        let coerce = plan.position("coerce").unwrap();
        plan.passes[coerce].run = Run::OnTree(|tree, _| assert!(tree.scope.path.is_main()));
        let source = Arc::new(Source::new("a", "procedure p;; call p.", Language::Pl0));
        let compiler = Compiler::new(Start::Text(source), plan, Extras::default());
        assert!(
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| compiler.program(coerce)))
                .is_err()
        );
        let message = super::message("oops", plsc_passes::running());
        assert!(
            message.starts_with(
                "internal error in the pass `coerce`, on the procedure `main.p`: oops"
            )
        );
    }
}
