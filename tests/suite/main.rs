//! Every test here runs the real binary in a scratch folder.

// These need bash and the tools of Unix.
#[cfg(unix)]
mod cli;
#[cfg(unix)]
mod manual;
#[path = "../oracle/mod.rs"]
mod oracle;
mod properties;
#[cfg_attr(not(unix), allow(dead_code, unused_imports))]
mod support;
#[cfg(unix)]
mod transcript;
