//! All that differs between operating systems: mapping and its faults, pipes, stamps, names, the standard streams and
//! threads.
//!
//! The interface is the list below, and names only the standard library's portable types. Each system has a module
//! `os` with the same functions.

mod mapping;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;
mod stamp;
mod threads;

pub use mapping::Mapping;
pub use os::{
    FILE_URL, create_private_folder, host_name, is_readable, open_private_file, os_string, stdin, terminal_has_colour,
    url_path, wait_until_readable, widen_pipe, widen_stdout, write_stdout,
};
pub use stamp::{FileId, Stamp};
pub use threads::{spawn, with_full_stack};

/// Whether names that differ only in case are, on the usual file system, those of one file.
pub const NAMES_IGNORE_CASE: bool = cfg!(any(windows, target_vendor = "apple"));

/// Whether this byte of a path stands between two names.
pub fn is_separator(byte: &u8) -> bool {
    std::path::is_separator(char::from(*byte))
}
