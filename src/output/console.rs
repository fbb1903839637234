//! Standard output and standard error, shared by all threads.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::progress::Progress;
use crate::sys;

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
        if pending.bytes.len() + more.len() > BUFFER_SIZE && !std::mem::replace(&mut pending.has_widened_pipe, true) {
            sys::widen_stdout();
        }
        let outcome = self.progress.around(|| sys::write_stdout(&pending.bytes).and_then(|()| sys::write_stdout(more)));
        pending.bytes.clear();
        if let Err(error) = outcome {
            self.progress.finish();
            if error.kind() != io::ErrorKind::BrokenPipe {
                self.has_failed.store(true, Relaxed);
                say(format_args!("write error: {error}"));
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
