//! A table from each byte to eight bits, in the forms that the instruction sets can look up.

use super::ByteSet;

/// A look-up gives at least the bits that were added for a byte. It may give those of a byte that looks alike too.
#[derive(Clone)]
#[repr(align(64))]
pub struct Buckets {
    pub(super) by_seven_bits: [[u8; 64]; 2],
    pub by_low_nibble: [u8; 16],
    pub(super) by_high_nibble: [u8; 16],
}

impl Buckets {
    pub const COUNT: usize = 8;
    pub const EMPTY: Self = Self { by_seven_bits: [[0; 64]; 2], by_low_nibble: [0; 16], by_high_nibble: [0; 16] };

    pub fn is_ascii(&self) -> bool {
        self.by_high_nibble[8..] == [0; 8]
    }

    pub fn add(&mut self, bucket: usize, set: &ByteSet) {
        for byte in set.iter().map(usize::from) {
            self.by_seven_bits.as_flattened_mut()[byte & 127] |= 1 << bucket;
            self.by_low_nibble[byte & 15] |= 1 << bucket;
            self.by_high_nibble[byte >> 4] |= 1 << bucket;
        }
    }
}
