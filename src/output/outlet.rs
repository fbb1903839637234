//! Holds one file's output until it may be written.

use super::console::Console;
use super::stats::Stats;
use super::style::Style;
use super::warning::Warning;

/// A buffer this full is written, if it may be.
const FULL: usize = 1 << 16;

/// A buffer this full waits for its turn, if it can, and is from then on written as it fills.
const MOST_HELD: usize = 1 << 20;

/// Blocks until all that comes before a file has been written. It returns false if the file is not to be written.
pub type WaitForTurn<'a> = &'a (dyn Fn() -> bool + Sync);

pub enum Diagnostic {
    Note(String),
    /// With the name of the file.
    Warning(Vec<u8>, Warning),
    Error(String),
    FileError(String),
}

/// The part of a file's output that has yet to be written.
#[derive(Default)]
pub struct Finished {
    pub(super) text: Vec<u8>,
    /// Whether the text has the first of the file's records, and so is set off from the file before.
    pub(super) opens: bool,
    pub(super) messages: Vec<Diagnostic>,
    pub(super) stats: Stats,
}

impl Finished {
    /// Roughly the memory that it holds, which is zero if it prints nothing.
    pub fn size(&self) -> usize {
        if self.text.is_empty() && !self.opens && self.messages.is_empty() {
            return 0;
        }
        size_of::<Self>() + self.text.capacity() + size_of_val(&self.messages[..])
    }

    /// Leaves its file out of the totals, since other output of that file has been counted.
    pub fn count_no_file(&mut self) {
        self.stats.searches_with_match = 0;
    }

    /// Takes out the messages and the counts of what was searched, which hold whether or not the text is ever written.
    pub fn split_off_account(&mut self) -> Self {
        Self { messages: std::mem::take(&mut self.messages), stats: self.stats.split_off_effort(), ..Self::default() }
    }
}

enum Flow<'a> {
    /// Without a way to wait for its turn, the output is held whole.
    Holding(Option<WaitForTurn<'a>>),
    Streaming,
    /// The turn will never come, so the output is dropped.
    Refused,
}

pub struct Outlet<'a> {
    console: &'a Console,
    style: &'a Style,
    flow: Flow<'a>,
    /// Tells whether the input is still what it was. If not, only `vouched_for` bytes of the buffer are known to be true.
    pub is_intact: Option<Box<dyn Fn() -> bool + Send>>,
    vouched_for: usize,
    /// Whether the buffer has the first of the file's records.
    pub opens: bool,
    pub messages: Vec<Diagnostic>,
    pub bytes_written: u64,
    /// Whether the buffer ends with a part of a frame, and so may not be written.
    pub is_in_frame: bool,
}

impl<'a> Outlet<'a> {
    pub fn new(console: &'a Console, style: &'a Style, wait_for_turn: Option<WaitForTurn<'a>>) -> Self {
        let (is_intact, vouched_for, opens, messages, bytes_written) = Default::default();
        Self {
            console,
            style,
            flow: Flow::Holding(wait_for_turn),
            is_intact,
            vouched_for,
            opens,
            messages,
            bytes_written,
            is_in_frame: false,
        }
    }

    /// Waits until this file is next, and from then on writes as it goes. False if it is not to be written.
    pub fn start_streaming(&mut self) -> bool {
        if let Flow::Holding(Some(wait_for_turn)) = self.flow {
            self.flow = if wait_for_turn() { Flow::Streaming } else { Flow::Refused };
        }
        !self.is_refused()
    }

    pub fn is_streaming(&self) -> bool {
        matches!(self.flow, Flow::Streaming)
    }

    pub fn is_input_intact(&self) -> bool {
        self.is_intact.as_ref().is_none_or(|is_intact| is_intact())
    }

    pub fn is_refused(&self) -> bool {
        matches!(self.flow, Flow::Refused)
    }

    #[inline]
    pub fn write_if_full(&mut self, buffer: &mut Vec<u8>) {
        if buffer.len() < FULL || self.is_in_frame {
            return;
        }
        if buffer.len() >= MOST_HELD {
            self.start_streaming();
        }
        if !matches!(self.flow, Flow::Holding(_)) {
            self.settle(buffer);
        }
    }

    /// Drops what may have been read from an input that has changed, and writes the rest if it is this file's turn.
    pub fn settle(&mut self, buffer: &mut Vec<u8>) {
        if !self.is_input_intact() {
            buffer.truncate(self.vouched_for);
        }
        if self.is_refused() {
            self.discard(buffer);
        } else if self.is_streaming() {
            let (opens, messages) = (std::mem::take(&mut self.opens), std::mem::take(&mut self.messages));
            write(self.console, self.style, buffer, opens, messages);
            self.bytes_written += buffer.len() as u64;
            buffer.clear();
        }
        self.vouched_for = buffer.len();
    }

    /// Forgets what has not been written.
    pub fn discard(&mut self, buffer: &mut Vec<u8>) {
        buffer.clear();
        (self.vouched_for, self.opens) = (0, false);
    }
}

/// Writes part of a file's output. As in grep, the part that `opens` it is set off from the file before even if `-o`
/// leaves nothing of its records.
pub fn write(console: &Console, style: &Style, text: &[u8], opens: bool, messages: Vec<Diagnostic>) {
    if style.routes.is_some() {
        console.write_to_files(text);
    } else if opens {
        console.write(&style.file_break(), text);
    } else if !text.is_empty() {
        console.write(&[], text);
    }
    for message in messages {
        match message {
            Diagnostic::Note(message) => console.note(message),
            Diagnostic::Warning(name, warning) => console.warn(Some(&name), &warning),
            Diagnostic::Error(message) => console.error(message),
            Diagnostic::FileError(message) => console.file_error(message),
        }
    }
}
