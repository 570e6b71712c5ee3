//! End-to-end tests, as one program so that it is linked only once.

mod commands;
mod diagnostics;
mod explorer;
mod fpc;
mod generated;
mod generator;
mod guide;
mod loading;
mod snapshots;
mod support;
mod verdicts;
