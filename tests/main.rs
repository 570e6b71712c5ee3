//! End-to-end tests, as one program so that it is linked only once.

mod commands;
mod diagnostics;
mod editor;
mod explorer;
mod fpc;
mod generated;
mod generator;
mod guide;
mod incremental;
mod loading;
mod lsp;
mod snapshots;
mod support;
mod verdicts;
mod watch;
