//! The ways in which a reader can end badly. Each travels inside an [`io::Error`].

use std::error::Error;
use std::{fmt, io};

/// Another program changed a file under the search.
#[derive(Clone, Copy, Debug)]
pub enum FileChange {
    CutShort,
    Rewritten,
}

/// Something amiss at the end of a stream whose text is whole, which is worth only a warning.
#[derive(Clone, Copy, Debug)]
pub enum Oddity {
    Junk { format: &'static str },
    NoBgzipEnd,
}

impl fmt::Display for FileChange {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let change = match self {
            Self::CutShort => "cut short",
            Self::Rewritten => "cut short or rewritten",
        };
        write!(formatter, "the file was {change} while it was being searched")
    }
}

/// This is shown only if the text turns out not to be whole after all, as when an archive ends within a member.
impl fmt::Display for Oddity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let format = match self {
            Self::Junk { format } => format,
            Self::NoBgzipEnd => "bgzip",
        };
        ends_early(format).fmt(formatter)
    }
}

impl Error for FileChange {}
impl Error for Oddity {}

/// What an error carries, if it is of this type.
pub fn cause<T: Error + Copy + 'static>(error: &io::Error) -> Option<T> {
    error.get_ref()?.downcast_ref().copied()
}

/// Tells an oddity from a real fault.
pub fn tolerate(outcome: io::Result<()>) -> io::Result<Option<Oddity>> {
    match outcome {
        Ok(()) => Ok(None),
        Err(error) => cause(&error).map(Some).ok_or(error),
    }
}

pub fn damaged(format: &str, damage: impl fmt::Display) -> io::Error {
    io::Error::other(format!("damaged {format} data: {damage}"))
}

pub fn ends_early(format: &str) -> io::Error {
    damaged(format, "it ends too early")
}
