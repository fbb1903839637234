//! Every test here runs the real binary in a scratch folder.

mod cli;
mod manual;
mod oracle;
mod support;
mod transcript;
