//! All that differs between operating systems: mapping and its faults, pipes, stamps, the standard streams and threads.
//!
//! The interface is the list below, and names only the standard library's portable types. Another system needs one
//! more module `os` with the same functions.

mod mapping;
#[cfg(unix)]
#[path = "unix/mod.rs"]
mod os;
mod stamp;
mod threads;

pub use mapping::Mapping;
pub use os::{
    FileId, create_private_folder, file_id, host_name, is_readable, is_stdout, open_private_file, os_string, stdin,
    stdout_stamp, wait_until_readable, widen_pipe, widen_stdout, write_stdout,
};
pub use stamp::Stamp;
pub use threads::spawn;
