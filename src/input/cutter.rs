//! Decides where one chunk ends and the next begins.

use anyhow::Result;

/// Knows where the records of one format end.
pub trait Cutter: Send {
    /// What the chunk's reader has to know beside its bytes.
    type Note: Send;
    /// The usual size of a mapped chunk. It and what is made from it should fit a core's own cache.
    const SIZE: usize;

    /// The length of the chunk at the start of `data`, or nothing if more is needed. The first `seen` bytes have
    /// been offered before. With `is_last` no more will come, and the chunk must not be empty.
    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, Self::Note)>>;
}

/// Cuts after a terminator, or without one only at the end.
pub struct Lines(pub Option<u8>);

impl Cutter for Lines {
    type Note = ();
    const SIZE: usize = 1 << 19;

    fn cut(&mut self, data: &[u8], seen: usize, is_last: bool) -> Result<Option<(usize, ())>> {
        let last_line_end = || Some(seen + memchr::memrchr(self.0?, &data[seen..])? + 1);
        Ok(if is_last { Some(data.len()) } else { last_line_end() }.map(|length| (length, ())))
    }
}
