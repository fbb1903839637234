//! Standard output and standard error, shared by all threads.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use super::progress::Progress;

const BUFFER_SIZE: usize = 1 << 16;

#[derive(Default)]
pub struct Console {
    pending: Mutex<Pending>,
    is_unbuffered: bool,
    hides_file_errors: bool,
    has_failed: AtomicBool,
    pub progress: Progress,
}

#[derive(Default)]
struct Pending {
    bytes: Vec<u8>,
    has_written: bool,
    has_widened_pipe: bool,
}

impl Console {
    pub fn new(is_unbuffered: bool, hides_file_errors: bool, shows_progress: bool) -> Self {
        Self { is_unbuffered, hides_file_errors, progress: Progress::new(shows_progress), ..Self::default() }
    }

    fn pending(&self) -> MutexGuard<'_, Pending> {
        self.pending.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes `bytes` in one piece, after `separator` if anything came before.
    pub fn write(&self, separator: &[u8], bytes: &[u8]) {
        let mut pending = self.pending();
        if std::mem::replace(&mut pending.has_written, true) {
            pending.bytes.extend_from_slice(separator);
        }
        if self.is_unbuffered || pending.bytes.len() + bytes.len() > BUFFER_SIZE {
            self.send(&mut pending, bytes);
        } else {
            pending.bytes.extend_from_slice(bytes);
        }
    }

    pub fn flush(&self) {
        self.send(&mut self.pending(), &[]);
    }

    /// Once results cannot be written there is no reason to go on, so a failure ends the process.
    fn send(&self, pending: &mut Pending, more: &[u8]) {
        if pending.bytes.is_empty() && more.is_empty() {
            return;
        }
        // Much output goes faster through a wider pipe, since this side and the reader wait less for each other.
        #[cfg(target_os = "linux")]
        if pending.bytes.len() + more.len() > BUFFER_SIZE && !std::mem::replace(&mut pending.has_widened_pipe, true) {
            let _ = rustix::pipe::fcntl_setpipe_size(rustix::stdio::stdout(), 16 * BUFFER_SIZE);
        }
        let outcome = self.progress.around(|| write_all(&pending.bytes).and_then(|()| write_all(more)));
        pending.bytes.clear();
        if let Err(error) = outcome {
            self.progress.finish();
            if error != Errno::PIPE {
                self.has_failed.store(true, Relaxed);
                say(format_args!("write error: {}", io::Error::from(error)));
            }
            std::process::exit(if self.has_failed() { 2 } else { 0 });
        }
    }

    pub fn warn(&self, message: impl Display) {
        let mut pending = self.pending();
        self.send(&mut pending, &[]);
        self.progress.around(|| say(message));
    }

    pub fn error(&self, message: impl Display) {
        self.has_failed.store(true, Relaxed);
        self.warn(message);
    }

    /// An error in opening or reading an input, which `-s` keeps quiet.
    pub fn file_error(&self, message: impl Display) {
        self.has_failed.store(true, Relaxed);
        if !self.hides_file_errors {
            self.warn(message);
        }
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Relaxed)
    }
}

fn write_all(mut bytes: &[u8]) -> Result<(), Errno> {
    let stdout = rustix::stdio::stdout();
    while !bytes.is_empty() {
        match rustix::io::write(stdout, bytes) {
            Ok(written) => bytes = &bytes[written..],
            Err(Errno::INTR) => {}
            Err(Errno::AGAIN) => drop(poll(&mut [PollFd::new(&stdout, PollFlags::OUT)], None)),
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// Messages quote names and text from the input, so they are escaped as results are.
fn say(message: impl Display) {
    let message = message.to_string();
    let message = message.rsplit_once(" (os error ").map_or(&message[..], |(cause, _)| cause);
    let mut text = b"sgrep: ".to_vec();
    for line in message.lines() {
        super::escape::for_terminal(line.as_bytes(), &mut text);
        text.push(b'\n');
    }
    let _ = io::stderr().write_all(&text);
}
