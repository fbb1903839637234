//! A fact for each character, worked out for a page of neighbours when one of them is first met.

use std::sync::OnceLock;

const PAGE: usize = 64;

/// No character from here on has a decomposition or a combining class.
const END: usize = 0x3_0000;

pub struct CharTable<T>([OnceLock<Box<[T; PAGE]>>; END / PAGE]);

impl<T> CharTable<T> {
    pub const fn new() -> Self {
        Self([const { OnceLock::new() }; END / PAGE])
    }

    #[inline]
    pub fn get(&self, character: char, work_out: fn(char) -> T) -> Option<&T> {
        let (page, index) = (character as usize / PAGE, character as usize % PAGE);
        // The surrogates fill their pages, so this page has none.
        let member = |index: usize| char::from_u32((page * PAGE + index) as u32).unwrap_or_default();
        Some(&self.0.get(page)?.get_or_init(|| Box::new(std::array::from_fn(|index| work_out(member(index)))))[index])
    }
}
