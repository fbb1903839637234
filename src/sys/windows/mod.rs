//! Windows 10 and later.
#![allow(unsafe_code)]

mod names;
mod stamps;

use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsHandle, AsRawHandle};
use std::path::Path;
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::time::Duration;

use memmap2::Mmap;
use winapi_util::sysinfo::{ComputerNameKind, get_computer_name};
use winapi_util::{HandleRef, console};
use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_OPEN_REPARSE_POINT;
use windows_sys::Win32::System::Console::ENABLE_VIRTUAL_TERMINAL_PROCESSING;
use windows_sys::Win32::System::Memory::VirtualUnlock;
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

pub use names::{FILE_URL, os_string, url_path};

/// Windows refuses to cut a file short while it is mapped, so there are no lost pages to guard against.
pub struct FaultGuard;

impl FaultGuard {
    /// # Safety
    ///
    /// The guard must be dropped before the map, as on Unix.
    pub unsafe fn new(_map: &Mmap) -> Option<Self> {
        Some(Self)
    }

    pub fn lost_from(&self) -> usize {
        usize::MAX
    }
}

pub fn host_name() -> String {
    get_computer_name(ComputerNameKind::PhysicalDnsHostname).unwrap_or_default().to_string_lossy().into_owned()
}

/// Standard input without a buffer. It shares its position with the programs that read it next.
pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

pub fn stdout() -> io::Result<File> {
    Ok(io::stdout().as_handle().try_clone_to_owned()?.into())
}

/// Makes a folder, and those above it that are missing. It inherits its rights, which in a profile are the user's alone.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

/// Opens a file for writing, but not through a link. If it is missing, it is made with the rights of its folder.
pub fn open_private_file(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    let file =
        options.write(true).create(true).truncate(false).custom_flags(FILE_FLAG_OPEN_REPARSE_POINT).open(path)?;
    if file.metadata()?.is_symlink() { Err(io::Error::other("it is a link")) } else { Ok(file) }
}

/// Whether the console on standard output obeys escape sequences, which it is asked to. Nothing if there is none.
fn console_obeys_escapes() -> Option<bool> {
    static OBEYS: OnceLock<Option<bool>> = OnceLock::new();
    *OBEYS.get_or_init(|| {
        let mode = console::mode(HandleRef::stdout()).ok()?;
        Some(console::set_mode(HandleRef::stdout(), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING).is_ok())
    })
}

/// A console sets no `TERM`, but the terminals of Cygwin and MSYS, which are pipes, do.
pub fn terminal_has_colour() -> bool {
    let term = std::env::var("TERM");
    term.as_deref() != Ok("dumb") && console_obeys_escapes().unwrap_or(term.is_ok())
}

/// Writes all the bytes to standard output without a buffer.
pub fn write_stdout(bytes: &[u8]) -> io::Result<()> {
    if console_obeys_escapes().is_none() {
        return HandleRef::stdout().as_file().write_all(bytes);
    }
    // A console takes UTF-16. The standard library converts to it, but refuses what is not UTF-8.
    let mut stdout = io::stdout().lock();
    stdout.write_all(String::from_utf8_lossy(bytes).as_bytes())?;
    stdout.flush()
}

/// Whether a read is sure not to wait.
pub fn is_readable(file: &File) -> bool {
    let mut waiting = 0;
    // SAFETY: the handle is open, `waiting` outlives the call, and the other pointers may be null.
    match unsafe { PeekNamedPipe(file.as_raw_handle(), null_mut(), 0, null_mut(), &mut waiting, null_mut()) } {
        0 => io::Error::last_os_error().kind() == io::ErrorKind::BrokenPipe,
        _ => waiting > 0,
    }
}

/// Waits until a read that would have blocked is worth trying again. Windows has no call that waits for this.
pub fn wait_until_readable(_file: &File) {
    std::thread::sleep(Duration::from_millis(10));
}

/// The size of a pipe is fixed by whoever makes it.
pub fn widen_pipe(_file: &File) {}

/// The size of a pipe is fixed by whoever makes it.
pub fn widen_stdout() {}

pub fn release_pages(map: &Mmap, range: Range<usize>) {
    let pages = &map[range];
    // SAFETY: the pages are mapped. As they are not locked, the call only takes them out of the working set.
    unsafe { VirtualUnlock(pages.as_ptr().cast(), pages.len()) };
}

/// Only Linux is known to need help in spreading new threads.
pub fn current_core() -> Option<usize> {
    None
}

pub fn leave_core(_core: usize) {}
