//! `--which`: the patterns that have been seen.

pub struct Sightings {
    seen: Vec<bool>,
    unseen: usize,
}

impl Sightings {
    pub fn new(patterns: usize) -> Self {
        Self { seen: vec![false; patterns], unseen: patterns }
    }

    /// Tells whether the pattern is new.
    pub fn note(&mut self, pattern: usize) -> bool {
        let is_new = !std::mem::replace(&mut self.seen[pattern], true);
        self.unseen -= usize::from(is_new);
        is_new
    }

    pub fn is_complete(&self) -> bool {
        self.unseen == 0
    }

    pub fn absent(&self) -> impl Iterator<Item = usize> {
        (0..self.seen.len()).filter(|&pattern| !self.seen[pattern])
    }
}
