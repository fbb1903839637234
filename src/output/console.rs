//! Standard output and standard error, shared by all threads.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::mem::{Discriminant, discriminant};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::escape;
use super::files::Files;
use super::progress::Progress;
use super::warning::Warning;
use crate::sys;

const BUFFER_SIZE: usize = 1 << 16;

#[derive(Default)]
pub struct Console {
    pending: Mutex<Pending>,
    is_unbuffered: bool,
    hides_messages: bool,
    is_muted: bool,
    has_failed: AtomicBool,
    pub progress: Progress,
    /// Where records go, if not to standard output.
    pub files: Option<Files>,
}

#[derive(Default)]
struct Pending {
    bytes: Vec<u8>,
    has_written: bool,
    has_widened_pipe: bool,
    warned: HashSet<Discriminant<Warning>>,
}

impl Console {
    pub fn new(is_unbuffered: bool, hides_messages: bool, progress: Progress) -> Self {
        Self { is_unbuffered, hides_messages, progress, ..Self::default() }
    }

    /// For a search of which nothing is to be seen.
    pub fn muted() -> Self {
        Self { is_muted: true, ..Self::default() }
    }

    fn pending(&self) -> MutexGuard<'_, Pending> {
        self.pending.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes `bytes` in one piece, after `separator` if anything came before.
    pub fn write(&self, separator: &[u8], bytes: &[u8]) {
        if self.is_muted {
            return;
        }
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

    /// As with standard output, a failure ends the process.
    pub fn write_to_files(&self, frames: &[u8]) {
        if let Some(Err(error)) = self.files.as_ref().map(|files| files.write(frames)) {
            self.error(format_args!("{error:#}"));
            self.close_files();
            self.progress.finish();
            std::process::exit(2);
        }
    }

    /// Gives the files their names, or after any error removes them.
    pub fn close_files(&self) {
        let Some(files) = &self.files else { return };
        if !self.has_failed()
            && let Err(error) = files.publish()
        {
            self.error(format_args!("{error:#}"));
        }
        if files.discard() && self.has_failed() {
            self.note("the files of --out would be incomplete, so they were not kept");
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

    /// Says something on standard error, after the results so far.
    pub fn note(&self, message: impl Display) {
        if self.is_muted {
            return;
        }
        let mut pending = self.pending();
        self.send(&mut pending, &[]);
        self.progress.around(|| say(message));
    }

    /// Says a warning, about the input of this name if there is one, unless another of its kind has been said.
    pub fn warn(&self, name: Option<&[u8]>, warning: &Warning) {
        if self.hides_messages || !self.pending().warned.insert(discriminant(warning)) {
            return;
        }
        match name {
            Some(name) => self.note(format_args!("{}: warning: {warning}", escape::name(name))),
            None => self.note(format_args!("warning: {warning}")),
        }
    }

    pub fn error(&self, message: impl Display) {
        self.has_failed.store(true, Relaxed);
        self.note(message);
    }

    /// An error in opening or reading an input, which `-s` keeps quiet.
    pub fn file_error(&self, message: impl Display) {
        self.has_failed.store(true, Relaxed);
        if !self.hides_messages {
            self.note(message);
        }
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed.load(Relaxed)
    }
}

/// Messages quote names and text from the input, so they are escaped as results are.
fn say(message: impl Display) {
    let message = message.to_string();
    let mut text = b"sgrep: ".to_vec();
    for line in without_error_code(&message).lines() {
        escape::for_terminal(line.as_bytes(), &mut text);
        text.push(b'\n');
    }
    let _ = io::stderr().write_all(&text);
}

/// Drops the " (os error 2)" with which the standard library ends a message.
fn without_error_code(message: &str) -> &str {
    match message.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (os error ")) {
        Some((cause, code)) if code.parse::<i32>().is_ok() => cause,
        _ => message,
    }
}
