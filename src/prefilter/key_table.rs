//! A fixed multimap from 64-bit keys, in which most keys that are absent cost one bit of a table that fits the cache.

use super::MIX;

/// Beyond this, more buckets lose more to the cache than they save in collisions.
const MOST_BUCKETS: usize = 1 << 22;

pub struct KeyTable<T> {
    /// A bit for each hash that some key has.
    present: Vec<u64>,
    /// Where the entries of each bucket start.
    buckets: Vec<u32>,
    entries: Vec<(u64, T)>,
}

/// The top bits of a key's hash, as an index into a table of `size`, a power of two above 1.
#[inline(always)]
pub fn slot(key: u64, size: usize) -> usize {
    (key.wrapping_mul(MIX) >> (64 - size.trailing_zeros())) as usize
}

impl<T: Copy> KeyTable<T> {
    /// The filter in front gets about `bits_per_key` bits for each entry.
    pub fn new(unsorted: &[(u64, T)], bits_per_key: usize) -> Self {
        let mut present = vec![0; (unsorted.len() * bits_per_key / 64).next_power_of_two().clamp(1 << 9, 1 << 20)];
        let bucket_count = (unsorted.len() * 4).next_power_of_two().clamp(2, MOST_BUCKETS);
        let mut buckets = vec![0; bucket_count + 1];
        for &(key, _) in unsorted {
            let bit = slot(key, present.len() * 64);
            present[bit / 64] |= 1 << (bit % 64);
            buckets[slot(key, bucket_count)] += 1;
        }
        (1..buckets.len()).for_each(|bucket| buckets[bucket] += buckets[bucket - 1]);
        let mut entries = unsorted.to_vec();
        for &entry in unsorted.iter().rev() {
            let start = &mut buckets[slot(entry.0, bucket_count)];
            *start -= 1;
            entries[*start as usize] = entry;
        }
        Self { present, buckets, entries }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// A test without branches, which gives 1 for every key of the table and 0 for most others.
    #[inline(always)]
    pub fn presence(&self) -> impl Fn(u64) -> usize {
        let present = &self.present[..];
        move |key| {
            let bit = slot(key, present.len() * 64);
            (present[bit / 64] >> (bit % 64) & 1) as usize
        }
    }

    #[inline]
    pub fn get(&self, key: u64) -> impl Iterator<Item = T> {
        let bucket = slot(key, self.buckets.len() - 1);
        let entries = &self.entries[self.buckets[bucket] as usize..self.buckets[bucket + 1] as usize];
        entries.iter().filter(move |entry| entry.0 == key).map(|entry| entry.1)
    }
}
