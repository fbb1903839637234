//! A small regular pattern under a budget, with a word of states for each count of errors. O(nk) for m < w.
//!
//! This is Wu and Manber's search, on Glushkov's automaton as in Navarro and Raffinot. It is for patterns that have too
//! little fixed text for the other prefilters.

use super::{Candidates, Prefilter, Slack, Target};
use crate::pattern::Class;
use crate::pattern::positions::{INITIAL, Positions, States};
use crate::simd::ByteSet;

pub struct Glushkov {
    /// For each byte, the states that it leads to.
    accepting: Box<[States; 256]>,
    /// The states that can come after the one before them, and those that can come after themselves.
    stepping: States,
    looping: States,
    /// Those that can come first.
    first: States,
    /// The other moves: for some bytes of the word, its place and what follows each of its values.
    jumps: Vec<(u32, Box<[States; 256]>)>,
    last: States,
    slack: Slack,
    swaps: bool,
    targets: Vec<Target>,
}

impl Glushkov {
    pub const MOST_ERRORS: usize = 4;

    /// The nanoseconds a byte that a search should take: the same for each row.
    pub fn cost(slack: Slack) -> f64 {
        1.5 * (slack.errors + 1) as f64
    }

    /// The slack must have an error. Fails if an empty span could be within the budget.
    pub fn new(
        positions: &Positions,
        bytes_of: impl Fn(&Class) -> ByteSet,
        (slack, swaps): (Slack, bool),
        targets: Vec<Target>,
    ) -> Option<Self> {
        let (mut accepting, mut others) = (Box::new([0; 256]), positions.follow.clone());
        for (state, class) in (1..).zip(&positions.classes) {
            bytes_of(class).iter().for_each(|byte| accepting[usize::from(byte)] |= 1 << state);
        }
        let (first, mut stepping, mut looping) = (std::mem::take(&mut others[0]), 0, 0);
        for (state, follow) in others.iter_mut().enumerate() {
            (stepping, looping) = (stepping | *follow & 2 << state, looping | *follow & 1 << state);
            *follow &= !(3 << state);
        }
        let jump = |(place, eight): (u32, &[States])| {
            let after = |set: usize| (0..eight.len()).fold(0, |all, bit| all | (eight[bit] * (set as u64 >> bit & 1)));
            eight.iter().any(|&follow| follow != 0).then(|| (place, Box::new(std::array::from_fn(after))))
        };
        let jumps = (0..).step_by(8).zip(others.chunks(8)).filter_map(jump).collect();
        let prefilter =
            Self { accepting, stepping, looping, first, jumps, last: positions.last, slack, swaps, targets };
        let opening = prefilter.opening::<{ Self::MOST_ERRORS + 1 }>();
        ((opening.reached.get(slack.errors)? | INITIAL) & prefilter.last == 0).then_some(prefilter)
    }

    /// The states that can come after some of these. The initial state is not among them.
    #[inline(always)]
    fn after(&self, states: States) -> States {
        let near = states << 1 & self.stepping | states & self.looping;
        self.jumps.iter().fold(near, |all, (place, table)| all | table[usize::from((states >> place) as u8)])
    }

    /// The rows at the start of a line, where only deletions can have been made.
    fn opening<const ROWS: usize>(&self) -> StatesByCost<ROWS> {
        let mut rows = StatesByCost { reached: [0; ROWS], next: [self.first; ROWS] };
        for errors in 1..if self.slack.shifts { ROWS } else { 1 } {
            rows.reached[errors] = rows.next[errors - 1];
            rows.next[errors] |= self.after(rows.reached[errors]);
        }
        rows
    }

    fn search<const ROWS: usize>(&self, text: &[u8], candidates: &mut Candidates) {
        let (opening, shifting) = (self.opening::<ROWS>(), States::MAX * u64::from(self.slack.shifts));
        // The last is what could come next before the byte before, and the states that that byte leads to.
        let (mut rows, mut at, mut older) = (opening, 0, ([0; ROWS], 0));
        while let Some(&byte) = text.get(at) {
            at += 1;
            if Some(byte) == self.slack.barrier {
                (rows, older.1) = (opening, 0);
                continue;
            }
            let (accepting, before) = (self.accepting[usize::from(byte)], rows);
            for errors in 0..ROWS {
                let mut reached = before.next[errors] & accepting;
                if let Some(fewer) = errors.checked_sub(1) {
                    reached |= before.next[fewer] | (before.reached[fewer] | rows.next[fewer]) & shifting;
                    if self.swaps {
                        reached |= self.after(older.0[fewer] & accepting) & older.1;
                    }
                }
                (rows.reached[errors], rows.next[errors]) = (reached, self.after(reached) | self.first);
            }
            older = (before.next, accepting);
            if rows.reached[ROWS - 1] & self.last != 0 {
                let resume = self.report(text, at - 1, candidates);
                if resume >= at {
                    (rows, at, older.1) = (opening, resume, 0);
                }
            }
        }
    }

    #[inline(never)]
    fn report(&self, text: &[u8], at: usize, candidates: &mut Candidates) -> usize {
        self.targets
            .iter()
            .map(|&target| candidates.report(text, target, at, at + 1))
            .find(|&resume| resume > at)
            .unwrap_or(at)
    }
}

/// For each count of errors, the states that are reached within it, and those that can come next.
#[derive(Clone, Copy)]
struct StatesByCost<const ROWS: usize> {
    reached: [States; ROWS],
    next: [States; ROWS],
}

impl Prefilter for Glushkov {
    fn scan(&self, text: &[u8], candidates: &mut Candidates) {
        match self.slack.errors {
            ..=1 => self.search::<2>(text, candidates),
            2 => self.search::<3>(text, candidates),
            3 => self.search::<4>(text, candidates),
            _ => self.search::<5>(text, candidates),
        }
    }

    fn describe(&self) -> String {
        format!("{} rows of {} states", self.slack.errors + 1, States::BITS - self.last.leading_zeros())
    }
}
