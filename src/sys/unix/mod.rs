//! Linux, macOS and the BSDs.
#![allow(unsafe_code)]

mod faults;

use std::ffi::OsString;
use std::fs::{DirBuilder, File, Metadata};
use std::io;
use std::ops::Range;
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use memmap2::{Mmap, UncheckedAdvice};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

pub use faults::FaultGuard;

use super::stamp::Stamp;

pub const FILE_URL: &str = "file://{host}{path}";

/// The name or argument that these bytes spell. It undoes [`std::ffi::OsStr::as_encoded_bytes`].
pub fn os_string(bytes: Vec<u8>) -> OsString {
    OsString::from_vec(bytes)
}

/// A canonical path as the path of a URL, before it is percent-encoded.
pub fn url_path(canonical: &Path) -> Vec<u8> {
    canonical.as_os_str().as_encoded_bytes().to_vec()
}

pub fn host_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

/// Standard input without a buffer. It shares its position with the programs that read it next.
pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

pub fn stdout() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

pub fn terminal_has_colour() -> bool {
    std::env::var("TERM").is_ok_and(|term| term != "dumb")
}

impl Stamp {
    /// Gives nothing for what is not a regular file.
    pub fn of_file(file: &File) -> io::Result<Option<Self>> {
        Ok(Self::of(&file.metadata()?))
    }

    /// Follows links, and gives nothing for what is not a regular file.
    pub fn of_path(path: &Path) -> io::Result<Option<Self>> {
        Ok(Self::of(&path.metadata()?))
    }

    fn of(metadata: &Metadata) -> Option<Self> {
        let time = |seconds: i64, nanoseconds: i64| seconds.wrapping_mul(1_000_000_000).wrapping_add(nanoseconds);
        metadata.is_file().then(|| Self {
            device: metadata.dev(),
            inode: metadata.ino(),
            size: metadata.len(),
            modified: time(metadata.mtime(), metadata.mtime_nsec()),
            changed: time(metadata.ctime(), metadata.ctime_nsec()),
        })
    }
}

/// Makes a folder, and those above it that are missing, for this user alone.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}

/// Opens a file for writing, but not through a link. If it is missing, it is made for this user alone.
pub fn open_private_file(path: &Path) -> io::Result<File> {
    File::options().write(true).create(true).truncate(false).mode(0o600).custom_flags(libc::O_NOFOLLOW).open(path)
}

/// Writes all the bytes to standard output without a buffer, even if it was left in non-blocking mode.
pub fn write_stdout(mut bytes: &[u8]) -> io::Result<()> {
    let stdout = rustix::stdio::stdout();
    while !bytes.is_empty() {
        match rustix::io::write(stdout, bytes) {
            Ok(written) => bytes = &bytes[written..],
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => drop(poll(&mut [PollFd::new(&stdout, PollFlags::OUT)], None)),
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

/// Whether a read is sure not to wait.
pub fn is_readable(file: &File) -> bool {
    poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&Timespec::default())).is_ok_and(|ready| ready > 0)
}

/// Waits until a read that would have blocked is worth trying again.
pub fn wait_until_readable(file: &File) {
    // macOS does not report the end of a FIFO to `poll`, so only another read can find it.
    const PATIENCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
    let _ = poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&PATIENCE));
}

/// Lets a pipe hold more, so that its two ends wait less for each other. Any other file is left as it is.
pub fn widen_pipe(file: &File) {
    widen(file);
}

/// Applies [`widen_pipe`] to standard output.
pub fn widen_stdout() {
    widen(rustix::stdio::stdout());
}

fn widen(_pipe: impl AsFd) {
    // By default Linux allows no more than 1 MiB.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(_pipe, 1 << 20);
}

pub fn release_pages(map: &Mmap, range: Range<usize>) {
    // SAFETY: the mapping is read-only, so releasing a page loses no write.
    let _ = unsafe { map.unchecked_advise_range(UncheckedAdvice::DontNeed, range.start, range.len()) };
}

/// The core that this thread is on, where the system tells.
pub fn current_core() -> Option<usize> {
    #[cfg(target_os = "linux")]
    return Some(rustix::thread::sched_getcpu());
    #[cfg(not(target_os = "linux"))]
    None
}

/// Moves this thread off a core, and leaves it free to run anywhere again.
pub fn leave_core(_core: usize) {
    #[cfg(target_os = "linux")]
    {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_setaffinity};
        if current_core() == Some(_core)
            && _core < CpuSet::MAX_CPU
            && let Ok(allowed) = sched_getaffinity(None)
        {
            let mut others = allowed;
            others.unset(_core);
            let _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
        }
    }
}
