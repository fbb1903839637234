//! A set of byte values.

use std::fmt;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ByteSet([u64; 4]);

impl ByteSet {
    pub const ALL: Self = Self([!0; 4]);
    pub const ASCII: Self = Self([!0, !0, 0, 0]);

    pub fn of(byte: u8) -> Self {
        Self::from_iter([byte])
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
    }

    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }

    pub fn without(mut self, byte: u8) -> Self {
        self.0[usize::from(byte >> 6)] &= !(1 << (byte & 63));
        self
    }

    /// All the bytes, or all in ASCII, whose low half is that of a member.
    pub fn by_low_nibble(&self, only_ascii: bool) -> Self {
        let high_nibbles = if only_ascii { 0..8 } else { 0..16 };
        self.iter().flat_map(|byte| high_nibbles.clone().map(move |high| high << 4 | byte & 15)).collect()
    }

    pub fn is_ascii(&self) -> bool {
        self.0[2] | self.0[3] == 0
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The member of a set of one.
    pub fn only(&self) -> Option<u8> {
        let mut members = self.iter();
        if let (only, None) = (members.next(), members.next()) { only } else { None }
    }

    /// The bits in which members differ, and any member with those bits set.
    pub fn cover(&self) -> (u8, u8) {
        let first = self.iter().next().unwrap_or(0);
        let differing = self.iter().fold(0, |bits, byte| bits | (byte ^ first));
        (differing, first | differing)
    }

    pub fn iter(&self) -> impl Iterator<Item = u8> + use<> {
        let (mut words, mut index) = (self.0, 0);
        std::iter::from_fn(move || {
            while *words.get(index)? == 0 {
                index += 1;
            }
            let bit = words[index].trailing_zeros();
            words[index] &= words[index] - 1;
            Some((index as u32 * 64 + bit) as u8)
        })
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> Self {
        let mut set = Self::default();
        for byte in bytes {
            set.0[usize::from(byte >> 6)] |= 1 << (byte & 63);
        }
        set
    }
}

impl fmt::Debug for ByteSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let members: Vec<u8> = self.iter().collect();
        match members.len() {
            1 => write!(formatter, "{}", members.escape_ascii()),
            0..=8 => write!(formatter, "[{}]", members.escape_ascii()),
            count => write!(formatter, "[{count} bytes]"),
        }
    }
}
