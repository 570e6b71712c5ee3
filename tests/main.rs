//! End-to-end tests, as one program so that it is linked only once.

mod commands;
mod detection;
mod diagnostics;
mod editor;
mod explorer;
mod faults;
mod fpc;
mod generated;
mod generator;
mod guide;
mod incremental;
mod limits;
mod loading;
mod lsp;
mod mutation;
mod pl0;
mod pl22;
mod pls;
mod saved_files;
mod snapshots;
mod support;
mod verdicts;
mod watch;
