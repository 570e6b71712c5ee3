//! End-to-end tests, as one program so that it is linked only once.

mod diagnostics;
mod support;
mod verdicts;
