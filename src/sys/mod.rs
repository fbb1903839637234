//! All that differs between operating systems: mapping and its faults, pipes, the standard streams and threads.
//!
//! The interface is the list below, and names only the standard library's portable types. Another system needs one
//! more module `os` with the same functions.

mod mapping;
#[cfg(unix)]
#[path = "unix/mod.rs"]
mod os;
mod threads;

pub use mapping::Mapping;
pub use os::{
    FileId, file_id, host_name, is_readable, is_stdout, os_string, stdin, wait_until_readable, widen_pipe,
    widen_stdout, write_stdout,
};
pub use threads::spawn;
