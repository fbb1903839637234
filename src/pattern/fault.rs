//! An error in one pattern, before it is known which of a query's patterns that is.

use std::ops::Range;

use crate::error::Message;

#[derive(Debug)]
pub struct Fault {
    pub message: Message,
    /// Bytes of the pattern.
    pub place: Range<usize>,
}

pub type Parsed<T> = Result<T, Fault>;

impl Fault {
    pub fn new(place: Range<usize>, message: impl Into<Message>) -> Self {
        Self { message: message.into(), place }
    }
}
