//! The documents that are made from the flags: the help, the man page and the completions.

pub mod completions;
pub mod help;
pub mod man;
mod prose;
