//! A line with characters of several widths, decoded for the engines.

use std::cell::OnceCell;

#[derive(Default)]
pub struct Decoded {
    chars: Vec<char>,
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
            self.chars.push(character);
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

    pub fn chars(&self) -> &[char] {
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
            let text: String = self.chars.iter().collect();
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
