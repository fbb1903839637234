//! Every test here runs the real binary in a scratch folder.

mod cli;
mod manual;
#[path = "../oracle/mod.rs"]
mod oracle;
mod properties;
mod support;
mod transcript;
