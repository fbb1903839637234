//! Takes chains over a gap, to the occurrences of the next piece.
//!
//! Chains that lie far enough back have the same future, so a queue gives the best of them. With negative gaps, the
//! nearer ones may still hold the end of a span or lose its start, so they have a queue for each end.

use std::collections::{BTreeMap, VecDeque};

use super::chains::{Chain, Chains, InReach};
use super::piece::Occurrence;
use crate::pattern::{Cost, Gap};

/// What keeps one near chain from beating another.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NearKey {
    last: usize,
    /// Where a start may be lost, a cheaper chain is not always a better one.
    cost: Option<Cost>,
    sum: Cost,
}

/// The near chains for each key, oldest first.
type Near = BTreeMap<NearKey, VecDeque<Chain>>;

pub struct Join<'a> {
    pub budget: Cost,
    pub most_sum: Cost,
    /// Whether the ends of a span matter, and not just its cost.
    pub keeps_extents: bool,
    /// If spans have to be whole words or lines and a gap is negative, whether a span may begin at a position.
    pub may_begin: Option<&'a dyn Fn(usize) -> bool>,
}

impl Join<'_> {
    #[inline]
    pub fn alone(&self, found: &Occurrence) -> Chain {
        let (first, last) = if self.keeps_extents { (found.start, found.end) } else { (0, 0) };
        Chain { cost: found.cost, first, last, at: found.end, sum: found.sum }
    }

    /// Replaces the live chains by those that go on to one of the occurrences.
    /// If gaps follow, they go back by at most `lag`.
    pub fn extend(&self, chains: &mut Chains, gap: Gap, occurrences: &[Occurrence], lag: Option<i64>) {
        let Chains { live: chains, extended, in_reach } = chains;
        let (far, mut room) = (self.far(gap, lag.unwrap_or(0), chains), occurrences.len());
        let (longest, mut near) = (gap.max.unwrap_or(i64::MAX), Near::new());
        let may_be_far =
            |chain: &&Chain| far <= longest && self.may_begin.is_none_or(|may_begin| may_begin(chain.first));
        let mut not_near = chains.iter().take_while(|_| gap.min < far).peekable();
        let mut not_far = chains.iter().filter(may_be_far).peekable();
        extended.clear();
        in_reach.clear();
        for found in occurrences {
            let distance = |chain: &Chain| found.start as i64 - chain.at as i64;
            while let Some(chain) = not_near.next_if(|chain| distance(chain) >= gap.min) {
                if distance(chain) < far {
                    self.admit_near(chain, &mut near);
                }
            }
            while let Some(chain) = not_far.next_if(|chain| distance(chain) >= far) {
                self.admit_far(chain, gap.max.is_some(), in_reach);
            }
            let expire = |queue: &mut VecDeque<Chain>, longest: i64| {
                while queue.front().is_some_and(|chain| distance(chain) > longest) {
                    queue.pop_front();
                }
                !queue.is_empty()
            };
            in_reach.prune(|queue| _ = expire(queue, longest));
            if !near.is_empty() {
                near.retain(|_, queue| expire(queue, longest.min(far - 1)));
            }
            // Where the final piece ends is of no more use, and would only keep chains apart.
            let (earlier, alone) = (extended.len(), Chain { at: lag.map_or(0, |_| found.end), ..self.alone(found) });
            for chain in in_reach.queues().iter().chain(near.values()).map(|queue| &queue[0]) {
                let (cost, sum) = (chain.cost + alone.cost, chain.sum + alone.sum);
                if cost <= self.budget && sum <= self.most_sum {
                    let (first, last) = (chain.first.min(alone.first), chain.last.max(alone.last));
                    extended.push(Chain { cost, sum, first, last, ..alone });
                }
            }
            if extended.len() > earlier + 1 {
                self.thin(extended, earlier);
            }
            if lag.is_none() && extended.len() > room {
                self.thin(extended, 0);
                room = room.max(2 * extended.len());
            }
        }
        std::mem::swap(chains, extended);
    }

    /// The distance from which the next piece ends after every chain, and no later piece can take a chain's start.
    fn far(&self, gap: Gap, lag: i64, chains: &[Chain]) -> i64 {
        let overhang = || chains.iter().map(|chain| (chain.last - chain.at) as i64).max().unwrap_or(0);
        if self.keeps_extents { gap.min.max(overhang()).max(self.may_begin.map_or(0, |_| lag)) } else { gap.min }
    }

    fn admit_near(&self, chain: &Chain, near: &mut Near) {
        let cost = self.may_begin.map(|_| chain.cost);
        let queue = near.entry(NearKey { last: chain.last, cost, sum: chain.sum }).or_default();
        while queue.back().is_some_and(|older| (chain.cost, self.rank(chain)) <= (older.cost, self.rank(older))) {
            queue.pop_back();
        }
        queue.push_back(*chain);
    }

    #[inline]
    fn admit_far(&self, chain: &Chain, may_expire: bool, in_reach: &mut InReach) {
        let beats = |a: &Chain, b: &Chain| (a.cost, a.first) <= (b.cost, b.first) && a.sum <= b.sum;
        in_reach.prune(|queue| {
            while queue.back().is_some_and(|older| beats(chain, older)) {
                queue.pop_back();
            }
        });
        if may_expire || !in_reach.queues().iter().flatten().any(|older| beats(older, chain)) {
            // Without extents, a queue for each count of excuses does, and those are far fewer than the sums.
            let by_cost = !self.keeps_extents && self.most_sum > 0;
            in_reach.push(*chain, |older| if by_cost { older.cost == chain.cost } else { older.sum == chain.sum });
        }
    }

    /// Lower is better. A first position that is not allowed has to be passed by a later piece, so it is best late.
    fn rank(&self, chain: &Chain) -> usize {
        if self.may_begin.is_none_or(|may_begin| may_begin(chain.first)) { chain.first } else { !chain.first }
    }

    /// Puts the chains from `earlier` on in the order of their `at`, and drops those that another beats.
    pub fn thin(&self, chains: &mut Vec<Chain>, earlier: usize) {
        let (rank, group) = (|chain: &Chain| self.rank(chain), |chain: &Chain| (chain.at, chain.last));
        chains[earlier..].sort_by(|a, b| {
            (group(a), a.cost).cmp(&(group(b), b.cost)).then_with(|| (rank(a), a.sum).cmp(&(rank(b), b.sum)))
        });
        let mut kept = earlier;
        for index in earlier..chains.len() {
            let chain = chains[index];
            let mut rivals = chains[earlier..kept].iter().rev().take_while(|rival| group(rival) == group(&chain));
            if !rivals.any(|rival| rival.sum <= chain.sum && (self.may_begin.is_none() || rank(rival) <= rank(&chain)))
            {
                chains[kept] = chain;
                kept += 1;
            }
        }
        chains.truncate(kept);
    }
}
