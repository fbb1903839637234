//! Remembers the states that the backtracker has been in, so that it tries none twice.
//!
//! A state is an instruction, a position, and only those captures that can still be read. They are compared by
//! their text, so the many ways in which nested repetition can capture the same text count as one.

use rustc_hash::FxHashMap;

use crate::pattern::Cost;
use crate::text::Symbol;
use crate::verify::program::{Op, Program};

pub const UNSET: usize = usize::MAX;

/// Beyond this many states the table starts again, which costs time but never an answer.
const MOST_STATES: usize = 1 << 21;

/// A longer capture is told apart by its place, since comparing its text would cost more than it saves.
const LONGEST_COMPARED: usize = 256;

#[derive(Clone, Copy)]
enum Use {
    /// The start of a group that is still open.
    Position,
    /// The start of a loop's round. All that matters is whether anything has been read since.
    Progress,
    /// A capture, in this register and the next.
    Text,
}

/// For each instruction, the registers that can be read before they are next written.
pub struct Liveness {
    uses: Vec<(usize, Use)>,
    /// A bit for each of `uses`. Those beyond the last bit are always taken as live.
    live: Vec<u128>,
}

impl Liveness {
    pub fn new(program: &Program) -> Self {
        let read = |op: &Op| match *op {
            Op::Capture { mark, .. } => Some((mark, Use::Position)),
            Op::ExitIfEmpty { mark, .. } => Some((mark, Use::Progress)),
            Op::Backreference { capture, .. } => Some((capture, Use::Text)),
            _ => None,
        };
        let mut uses: Vec<(usize, Use)> = program.ops.iter().filter_map(read).collect();
        uses.sort_by_key(|entry| entry.0);
        uses.dedup_by_key(|entry| entry.0);
        let bit = |register: usize| {
            uses.binary_search_by_key(&register, |entry| entry.0)
                .map_or(0, |index| 1_u128.checked_shl(index as u32).unwrap_or(0))
        };
        let (mut live, mut changed) = (vec![0; program.ops.len()], !uses.is_empty());
        while std::mem::take(&mut changed) {
            for (pc, op) in program.ops.iter().enumerate().rev() {
                let later = program.successors(pc).into_iter().flatten().fold(0, |all, next| all | live[next]);
                let written = if let Op::Mark(register) | Op::Capture { capture: register, .. } = *op {
                    bit(register)
                } else {
                    0
                };
                let needed = later & !written | read(op).map_or(0, |entry| bit(entry.0));
                changed |= std::mem::replace(&mut live[pc], needed) != needed;
            }
        }
        Self { uses, live }
    }
}

/// A state, apart from its registers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MemoKey {
    /// Tells apart searches whose failures say nothing about each other.
    pub search: usize,
    pub pc: usize,
    pub at: usize,
    pub progress: usize,
}

pub struct Memo<'a, S> {
    costs: FxHashMap<(MemoKey, usize), Cost>,
    contexts: FxHashMap<Box<[usize]>, usize>,
    texts: FxHashMap<&'a [S], usize>,
    context: Vec<usize>,
}

impl<'a, S: Symbol> Memo<'a, S> {
    pub fn new() -> Self {
        let (costs, contexts, texts, context) = Default::default();
        Self { costs, contexts, texts, context }
    }

    /// Notes a visit, and tells whether it is the first at so low a cost.
    pub fn is_new(
        &mut self,
        place: MemoKey,
        cost: Cost,
        liveness: &Liveness,
        registers: &[usize],
        line: &'a [S],
    ) -> bool {
        if self.costs.len() >= MOST_STATES {
            *self = Self::new();
        }
        self.context.clear();
        for (index, &(register, kind)) in liveness.uses.iter().enumerate() {
            if liveness.live[place.pc].checked_shr(index as u32).is_some_and(|bits| bits & 1 == 0) {
                continue;
            }
            let start = registers[register];
            match kind {
                Use::Position => self.context.push(start),
                Use::Progress => self.context.push(usize::from(start == place.at)),
                Use::Text => {
                    let text = line.get(start..registers[register + 1]).unwrap_or_default();
                    let is_compared = start != UNSET && text.len() <= LONGEST_COMPARED;
                    self.context.extend([
                        if is_compared { *self.texts.entry(text).or_insert(start) } else { start },
                        text.len(),
                    ]);
                }
            }
        }
        let context = if self.context.is_empty() { Some(0) } else { self.contexts.get(&self.context[..]).copied() };
        let context = context.unwrap_or_else(|| {
            self.contexts.insert(self.context[..].into(), self.contexts.len() + 1);
            self.contexts.len()
        });
        let lowest = self.costs.entry((place, context)).or_insert(Cost::MAX);
        let is_new = cost < *lowest;
        *lowest = cost.min(*lowest);
        is_new
    }
}
