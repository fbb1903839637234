//! The partial matches of a pattern with gaps, and the queues in which they wait out a gap.

use std::collections::VecDeque;

use crate::pattern::Cost;

/// A partial match, in the positions of a traversal. `first..last` covers it, and its latest piece ends at `at`.
#[derive(Clone, Copy)]
pub struct Chain {
    pub cost: Cost,
    pub first: usize,
    pub last: usize,
    pub at: usize,
    pub sum: Cost,
}

#[derive(Default)]
pub struct Chains {
    /// Those that have taken every piece so far, in the order of their `at`.
    pub live: Vec<Chain>,
    /// Working memory for taking the next piece.
    pub extended: Vec<Chain>,
    pub in_reach: InReach,
}

/// The chains that the next piece may follow, oldest first, in a queue for each kind that has to be kept apart.
#[derive(Default)]
pub struct InReach {
    queues: Vec<VecDeque<Chain>>,
    /// The queues after these are empty, and kept for their memory.
    used: usize,
}

impl InReach {
    pub fn clear(&mut self) {
        self.queues[..std::mem::take(&mut self.used)].iter_mut().for_each(VecDeque::clear);
    }

    pub fn queues(&self) -> &[VecDeque<Chain>] {
        &self.queues[..self.used]
    }

    /// Takes from each queue what `prune` does.
    #[inline]
    pub fn prune(&mut self, prune: impl Fn(&mut VecDeque<Chain>)) {
        for index in (0..self.used).rev() {
            prune(&mut self.queues[index]);
            if self.queues[index].is_empty() {
                self.used -= 1;
                self.queues.swap(index, self.used);
            }
        }
    }

    #[inline]
    pub fn push(&mut self, chain: Chain, is_its_kind: impl Fn(&Chain) -> bool) {
        let index = self.queues().iter().position(|queue| is_its_kind(&queue[0])).unwrap_or(self.used);
        self.used = self.used.max(index + 1);
        self.queues.resize_with(self.queues.len().max(self.used), VecDeque::new);
        self.queues[index].push_back(chain);
    }
}
