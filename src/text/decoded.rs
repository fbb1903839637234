//! A line with characters of several widths, decoded for the engines.

use std::cell::OnceCell;
use std::hash::{Hash, Hasher};

use super::Symbol;

/// A character of a decoded line. Beside a place where a view has dropped something, its neighbours no longer tell
/// whether a word may start or end, so it carries the answer in its spare bits.
#[derive(Clone, Copy)]
pub struct WideChar(u32);

/// One end of a character or of a span.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Start,
    End,
}

impl WideChar {
    const CODE: u32 = (1 << 21) - 1;

    /// The bit which says that a side has been judged, and that of the verdict.
    fn bits(side: Side) -> (u32, u32) {
        if side == Side::Start { (1 << 21, 1 << 22) } else { (1 << 23, 1 << 24) }
    }

    fn character(self) -> char {
        char::from_u32(self.code()).unwrap_or_default()
    }
}

impl PartialEq for WideChar {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.code() == other.code()
    }
}

impl Eq for WideChar {}

impl Hash for WideChar {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.code().hash(hasher);
    }
}

impl Symbol for WideChar {
    #[inline(always)]
    fn code(self) -> u32 {
        self.0 & Self::CODE
    }

    fn is_word(self) -> bool {
        self.character().is_word()
    }

    fn equals_ignoring_case(self, other: Self) -> bool {
        self.character().equals_ignoring_case(other.character())
    }

    fn judged_edge(self, side: Side) -> Option<bool> {
        let (is_judged, verdict) = Self::bits(side);
        (self.0 & is_judged != 0).then_some(self.0 & verdict != 0)
    }
}

#[derive(Default)]
pub struct Decoded {
    chars: Vec<WideChar>,
    /// Where each character starts in the input, and where the last one ends. The line limit keeps these small.
    offsets: Vec<u32>,
    utf8: OnceCell<Utf8>,
    copy: Vec<u8>,
}

/// The line as valid UTF-8, which the input need not be.
pub struct Utf8 {
    pub text: String,
    offsets: Vec<u32>,
}

impl Decoded {
    pub fn read(&mut self, bytes: &[u8]) {
        self.chars.clear();
        self.offsets.clear();
        self.utf8.take();
        let mut push = |(offset, character): (usize, char)| {
            self.chars.push(WideChar(character.into()));
            self.offsets.push(offset as u32);
        };
        // The bytes may be those of a mapped file, and a `str` of bytes that change is undefined behaviour.
        self.copy.clear();
        self.copy.extend_from_slice(bytes);
        match simdutf8::basic::from_utf8(&self.copy) {
            Ok(valid) => valid.char_indices().for_each(&mut push),
            Err(_) => super::chars(&self.copy).for_each(&mut push),
        }
        self.offsets.push(bytes.len() as u32);
    }

    /// Notes whether a span may start, or end, at a byte offset.
    pub fn judge_edge(&mut self, offset: usize, side: Side, is_allowed: bool) {
        let (index, (is_judged, verdict)) = (self.index(offset), WideChar::bits(side));
        if let Some(character) = self.chars.get_mut(index.wrapping_sub(usize::from(side == Side::End))) {
            character.0 |= if is_allowed { is_judged | verdict } else { is_judged };
        }
    }

    pub fn chars(&self) -> &[WideChar] {
        &self.chars
    }

    pub fn offset(&self, index: usize) -> usize {
        self.offsets[index] as usize
    }

    /// The index of the first character at or after a byte offset.
    pub fn index(&self, offset: usize) -> usize {
        index_in(&self.offsets, offset)
    }

    pub fn utf8(&self) -> &Utf8 {
        self.utf8.get_or_init(|| {
            let text: String = self.chars.iter().map(|symbol| symbol.character()).collect();
            let offsets = text.char_indices().map(|(offset, _)| offset as u32).chain([text.len() as u32]).collect();
            Utf8 { text, offsets }
        })
    }
}

impl Utf8 {
    pub fn offset(&self, index: usize) -> usize {
        self.offsets[index] as usize
    }

    pub fn index(&self, offset: usize) -> usize {
        index_in(&self.offsets, offset)
    }
}

fn index_in(offsets: &[u32], offset: usize) -> usize {
    offsets[..offsets.len() - 1].partition_point(|&start| (start as usize) < offset)
}
