//! The backtracker's interpreter.

use std::ops::Range;

use super::compiled::Compiled;
use super::memo::{Memo, MemoKey, UNSET};
use crate::pattern::{Class, Cost, Edit, PartKind, Prices, holds};
use crate::text::Symbol;
use crate::verify::program::Op;
use crate::verify::verifier::Declined;

/// Most searches are over before a memo would pay. It starts after this many steps, and some more for each start.
const STEPS_WITHOUT_MEMO: usize = 512;
const STEPS_PER_START: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Accepting {
    First,
    At(usize),
    /// Lists every end in [`Buffers::ends`], and then fails.
    All,
}

#[derive(Clone, Copy)]
pub struct Attempt {
    pc: usize,
    at: usize,
    cost: Cost,
    /// How much of a backreference has been matched.
    copied: u32,
    /// The last symbol was taken one place early, so the next one has to be the symbol that was skipped.
    swapping: bool,
    /// The kind of the part that it is in, and the errors that this still has room for.
    part: Option<PartKind>,
    room: u16,
}

#[derive(Clone, Copy)]
pub enum StackFrame {
    Try(Attempt),
    /// An error to try, at the given symbol.
    TryError(Attempt, usize, Edit),
    /// An error that has been taken, at the given symbol. It is kept only for an alignment.
    Error(usize, Edit),
    /// A greedy run that can end earlier, down to the given position.
    Shorten(Attempt, usize),
    /// A lazy run that can end later, up to the given position.
    Lengthen(Attempt, usize),
    Restore {
        register: usize,
        value: usize,
    },
}

impl StackFrame {
    /// The error that was taken here, if one was, with the symbols that it makes wrong.
    pub fn error(&self) -> Option<(Edit, Range<usize>)> {
        let Self::Error(at, edit) = *self else { return None };
        let length = match edit {
            Edit::Deletion => 0,
            Edit::Insertion | Edit::Substitution => 1,
            Edit::Swap => 2,
        };
        Some((edit, at..at + length))
    }
}

/// What one run of the interpreter may do. Look-around and atomic groups have runs of their own.
#[derive(Clone, Copy)]
struct Scope {
    search: usize,
    /// Nothing from here on may be read.
    end: usize,
    accepting: Accepting,
    is_outermost: bool,
}

#[derive(Default)]
pub struct Buffers {
    pub stack: Vec<StackFrame>,
    pub registers: Vec<usize>,
    /// Each end that [`Accepting::All`] has reached, with its cost.
    pub ends: Vec<(usize, Cost)>,
}

pub struct Machine<'a, S> {
    pattern: &'a Compiled,
    line: &'a [S],
    end: usize,
    pub buffers: &'a mut Buffers,
    pub budget: Cost,
    pub notes_errors: bool,
    memo: Option<Memo<'a, S>>,
    /// The latest number given to a search, and those now in use for the pattern and for its inner parts.
    searches: usize,
    outer_search: usize,
    inner_search: usize,
    steps: usize,
    memo_from: usize,
    step_limit: usize,
}

impl<'a, S: Symbol> Machine<'a, S> {
    #[inline]
    pub fn new(pattern: &'a Compiled, line: &'a [S], end: usize, step_limit: usize, buffers: &'a mut Buffers) -> Self {
        buffers.ends.clear();
        buffers.registers.resize(pattern.program.registers, UNSET);
        Self {
            pattern,
            line,
            end,
            buffers,
            budget: pattern.rules.edits.budget,
            notes_errors: false,
            memo: None,
            searches: 1,
            outer_search: 0,
            inner_search: 1,
            steps: 0,
            memo_from: STEPS_WITHOUT_MEMO,
            step_limit,
        }
    }

    /// Stops trusting what the memo says about the outermost search.
    pub fn forget(&mut self) {
        self.outer_search = self.new_search();
    }

    fn new_search(&mut self) -> usize {
        self.searches += 1;
        self.searches
    }

    /// Matches from `at`, giving the end and the cost. The stack and registers of a match stay until the next call.
    #[inline(always)]
    pub fn start(&mut self, at: usize, accepting: Accepting) -> Result<Option<(usize, Cost)>, Declined> {
        self.buffers.stack.clear();
        self.buffers.registers.fill(UNSET);
        self.memo_from += if self.memo.is_none() { STEPS_PER_START } else { 0 };
        let scope = Scope { search: self.outer_search, end: self.end, accepting, is_outermost: true };
        let found = if self.budget > 0 { self.run::<true>(0, at, scope)? } else { self.run::<false>(0, at, scope)? };
        // The memo holds failures only as long as nothing has matched.
        if found.is_some() || !self.buffers.ends.is_empty() {
            self.forget();
        }
        Ok(found)
    }

    #[inline]
    fn unwind(&mut self, height: usize) {
        while self.buffers.stack.len() > height {
            if let Some(StackFrame::Restore { register, value }) = self.buffers.stack.pop() {
                self.buffers.registers[register] = value;
            }
        }
    }

    #[inline(always)]
    fn set(&mut self, register: usize, value: usize, scope: &Scope) {
        let value = std::mem::replace(&mut self.buffers.registers[register], value);
        // With no choice to go back to, a failure ends this start, and the next clears the registers.
        if !(scope.is_outermost && self.buffers.stack.is_empty()) {
            self.buffers.stack.push(StackFrame::Restore { register, value });
        }
    }

    /// Counts a step at a point of choice, and tells whether the state is still worth trying.
    #[inline(always)]
    fn visit(&mut self, thread: &Attempt, scope: &Scope) -> Result<bool, Declined> {
        self.steps += 1;
        if self.steps > self.step_limit {
            return Err(Declined);
        }
        Ok(self.steps < self.memo_from && !self.pattern.needs_memo || self.is_new(thread, scope))
    }

    #[inline(never)]
    fn is_new(&mut self, thread: &Attempt, scope: &Scope) -> bool {
        let progress = (thread.copied as usize) << 17 | usize::from(thread.room) << 1 | usize::from(thread.swapping);
        let place = MemoKey { search: scope.search, pc: thread.pc, at: thread.at, progress };
        let memo = self.memo.get_or_insert_with(Memo::new);
        memo.is_new(place, thread.cost, &self.pattern.liveness, &self.buffers.registers, self.line)
    }

    /// With `EDITS`, errors are allowed. On failure the stack is back where it was.
    fn run<const EDITS: bool>(
        &mut self,
        pc: usize,
        at: usize,
        scope: Scope,
    ) -> Result<Option<(usize, Cost)>, Declined> {
        let (ops, floor) = (&self.pattern.program.ops[..], self.buffers.stack.len());
        let mut thread = Attempt { pc, at, cost: 0, copied: 0, swapping: false, part: None, room: 0 };
        loop {
            let op = &ops[thread.pc];
            let goes_on = if EDITS && !self.prepare_insertion(op, &thread, &scope)? {
                false
            } else if matches!(op, Op::Accept) {
                if self.accepts(&thread, &scope) {
                    return Ok(Some((thread.at, thread.cost)));
                }
                false
            } else {
                self.execute::<EDITS>(op, &mut thread, &scope)?
            };
            if !goes_on {
                let Some(next) = self.backtrack(floor) else { return Ok(None) };
                thread = next;
            }
        }
    }

    fn accepts(&mut self, thread: &Attempt, scope: &Scope) -> bool {
        if thread.swapping || scope.is_outermost && !self.pattern.rules.edges.may_end(self.line, thread.at) {
            return false;
        }
        self.buffers.ends.extend((scope.accepting == Accepting::All).then_some((thread.at, thread.cost)));
        scope.accepting == Accepting::First || scope.accepting == Accepting::At(thread.at)
    }

    #[inline(always)]
    fn backtrack(&mut self, floor: usize) -> Option<Attempt> {
        while self.buffers.stack.len() > floor {
            match self.buffers.stack.pop()? {
                StackFrame::Restore { register, value } => self.buffers.registers[register] = value,
                StackFrame::Try(thread) => return Some(thread),
                StackFrame::TryError(thread, at, edit) => {
                    self.buffers.stack.extend(self.notes_errors.then_some(StackFrame::Error(at, edit)));
                    return Some(thread);
                }
                StackFrame::Error(..) => {}
                StackFrame::Shorten(mut thread, least) => {
                    (thread.at, self.steps) = (thread.at - 1, self.steps + 1);
                    self.buffers.stack.extend((thread.at > least).then_some(StackFrame::Shorten(thread, least)));
                    return Some(thread);
                }
                StackFrame::Lengthen(mut thread, most) => {
                    if matches!(&self.pattern.program.ops[thread.pc - 1], Op::Run { class, .. } if class.matches(self.line[thread.at]))
                    {
                        (thread.at, self.steps) = (thread.at + 1, self.steps + 1);
                        self.buffers.stack.extend((thread.at < most).then_some(StackFrame::Lengthen(thread, most)));
                        return Some(thread);
                    }
                }
            }
        }
        None
    }

    /// The errors that a thread may make where it is.
    #[inline(always)]
    fn prices(&self, thread: &Attempt) -> Prices {
        let rules = &self.pattern.rules;
        match thread.part {
            None => rules.outside_parts,
            Some(_) if thread.room == 0 => Prices::default(),
            Some(PartKind::Edits) => rules.edits.prices,
            Some(PartKind::Substitutions) => Prices { substitute: rules.edits.prices.substitute, ..Prices::default() },
        }
    }

    /// Leaves `thread` to be tried at a price, if the budget allows.
    fn offer(&mut self, thread: Attempt, price: Option<Cost>, at: usize, edit: Edit) {
        if let Some(cost) = price.map(|price| thread.cost + price).filter(|&cost| cost <= self.budget) {
            self.buffers.stack.push(StackFrame::TryError(
                Attempt { cost, room: thread.room.saturating_sub(1), ..thread },
                at,
                edit,
            ));
        }
    }

    /// Offers an extra symbol before `op`, and tells whether the state is still worth trying.
    fn prepare_insertion(&mut self, op: &Op, thread: &Attempt, scope: &Scope) -> Result<bool, Declined> {
        if matches!(op, Op::Split(..) | Op::Jump(_) | Op::ExitIfEmpty { .. }) {
            return Ok(true);
        }
        // With the budget spent there is no choice here, and so nothing to remember.
        let is_new = thread.cost == self.budget && !matches!(op, Op::Run { .. }) || self.visit(thread, scope)?;
        if is_new && !thread.swapping && thread.at < scope.end {
            self.offer(
                Attempt { at: thread.at + 1, ..*thread },
                self.prices(thread).insert,
                thread.at,
                Edit::Insertion,
            );
        }
        Ok(is_new)
    }

    /// Takes one symbol that passes `test`, going on as `next`.
    #[inline(always)]
    fn take<const EDITS: bool>(
        &mut self,
        thread: &mut Attempt,
        next: Attempt,
        scope: &Scope,
        test: impl Fn(S) -> bool,
    ) -> bool {
        let (text, at) = (&self.line[..scope.end], thread.at);
        let passes = |at: usize| text.get(at).is_some_and(|&symbol| test(symbol));
        let was_swapping = EDITS && thread.swapping;
        *thread = Attempt { at: at + 1, swapping: false, ..next };
        if was_swapping {
            return passes(at - 1);
        }
        if EDITS {
            let Prices { delete, substitute, swap, .. } = self.prices(thread);
            self.offer(next, delete, at, Edit::Deletion);
            if swap.is_some() && passes(at + 1) {
                self.offer(Attempt { swapping: true, ..*thread }, swap, at, Edit::Swap);
            }
            if at < text.len() && !passes(at) {
                self.offer(*thread, substitute, at, Edit::Substitution);
            }
        }
        passes(at)
    }

    /// Moves `thread` past `op`, and tells whether it could.
    #[inline(always)]
    fn execute<const EDITS: bool>(&mut self, op: &Op, thread: &mut Attempt, scope: &Scope) -> Result<bool, Declined> {
        let (at, mut next) = (thread.at, Attempt { pc: thread.pc + 1, ..*thread });
        match *op {
            Op::Symbol(ref class) => return Ok(self.take::<EDITS>(thread, next, scope, |symbol| class.matches(symbol))),
            Op::Backreference { capture, ignore_case } => {
                return Ok(self.copy::<EDITS>(capture, ignore_case, thread, scope));
            }
            Op::Run { min, .. } if EDITS && thread.swapping => {
                if min > 0 {
                    return Ok(false);
                }
            }
            Op::Run { ref class, min, max, greedy } => {
                if !EDITS && !self.visit(thread, scope)? {
                    return Ok(false);
                }
                let room = &self.line[at..scope.end.min(at.saturating_add(max))];
                let taken = class.run_length(if greedy { room } else { &room[..min.min(room.len())] });
                if taken < min {
                    return Ok(false);
                }
                (next.at, self.steps) = (at + taken, self.steps + if *class == Class::Any { 0 } else { taken / 16 });
                if greedy && taken > min && !self.pattern.never_gives_back[thread.pc] {
                    self.buffers.stack.push(StackFrame::Shorten(next, at + min));
                } else if !greedy && taken < room.len() {
                    self.buffers.stack.push(StackFrame::Lengthen(next, at + room.len()));
                }
            }
            Op::Look(look) if holds(look, self.line, at) => {}
            Op::Peek(ref peek) if peek.holds(self.line, at) => {}
            Op::Split(first, second) if self.visit(thread, scope)? => {
                self.buffers.stack.push(StackFrame::Try(Attempt { pc: second, ..*thread }));
                next.pc = first;
            }
            // A swap lies wholly within a part, or wholly outside.
            Op::Part(part) if !thread.swapping => {
                (next.part, next.room) = (part.map(|part| part.0), part.map_or(0, |part| part.1))
            }
            Op::Jump(target) => next.pc = target,
            Op::Mark(register) => self.set(register, at, scope),
            Op::Capture { mark, capture } => {
                self.set(capture, self.buffers.registers[mark], scope);
                self.set(capture + 1, at, scope);
            }
            Op::ExitIfEmpty { mark, exit } if self.buffers.registers[mark] == at => next.pc = exit,
            Op::ExitIfEmpty { .. } => {}
            Op::Around { behind, negated, next: after } => {
                if self.look_around(thread.pc + 1, at, behind, negated)? == negated {
                    return Ok(false);
                }
                next.pc = after;
            }
            Op::Atomic { next: after } => {
                let Some(end) = self.inner(thread.pc + 1, at, Accepting::First, true)?.filter(|&end| end <= scope.end)
                else {
                    return Ok(false);
                };
                (next.pc, next.at) = (after, end);
            }
            Op::Look(_) | Op::Peek(_) | Op::Split(..) | Op::Part(_) | Op::Accept => return Ok(false),
        }
        *thread = next;
        Ok(true)
    }

    /// Matches captured text: all of it at once if it has to be exact, and otherwise its next symbol.
    #[inline(always)]
    fn copy<const EDITS: bool>(
        &mut self,
        capture: usize,
        ignore_case: bool,
        thread: &mut Attempt,
        scope: &Scope,
    ) -> bool {
        let (start, end) = (self.buffers.registers[capture], self.buffers.registers[capture + 1]);
        let Some(captured) = self.line.get(start..end) else {
            thread.pc += 1;
            return self.pattern.rules.unset_groups_are_empty;
        };
        let same = |a: S, b: S| a == b || ignore_case && a.equals_ignoring_case(b);
        if EDITS && let Some(&wanted) = captured.get(thread.copied as usize) {
            let next = Attempt { copied: thread.copied + 1, ..*thread };
            return self.take::<true>(thread, next, scope, |symbol| same(symbol, wanted));
        }
        let (at, rest) = (thread.at, &captured[thread.copied as usize..]);
        *thread = Attempt { pc: thread.pc + 1, at: at + rest.len(), copied: 0, ..*thread };
        self.steps += rest.len() / 16;
        self.line[..scope.end].get(at..thread.at).is_some_and(|text| text.iter().zip(rest).all(|(&a, &b)| same(a, b)))
    }

    fn look_around(
        &mut self,
        body: usize,
        at: usize,
        behind: Option<(usize, usize)>,
        negated: bool,
    ) -> Result<bool, Declined> {
        let Some((shortest, longest)) = behind else {
            return Ok(self.inner(body, at, Accepting::First, !negated)?.is_some());
        };
        self.inner_search = self.new_search();
        let mut found = false;
        // Perl tries the longest look-behind first.
        for length in (shortest..=longest.min(at)).rev() {
            self.steps += 1;
            found = self.inner(body, at - length, Accepting::At(at), !negated)?.is_some();
            if found {
                break;
            }
        }
        self.inner_search = self.new_search();
        Ok(found)
    }

    /// Matches a body exactly and once. With `keeps_captures`, what it captured stays until it is backtracked over.
    fn inner(
        &mut self,
        body: usize,
        at: usize,
        accepting: Accepting,
        keeps_captures: bool,
    ) -> Result<Option<usize>, Declined> {
        let height = self.buffers.stack.len();
        let end = if let Accepting::At(end) = accepting { end } else { self.line.len() };
        let scope = Scope { search: self.inner_search, end, accepting, is_outermost: false };
        let Some((end, _)) = self.run::<false>(body, at, scope)? else { return Ok(None) };
        self.inner_search = self.new_search();
        if keeps_captures {
            let stack = &mut self.buffers.stack;
            stack.extract_if(height.., |frame| !matches!(frame, StackFrame::Restore { .. })).for_each(drop);
        } else {
            self.unwind(height);
        }
        Ok(Some(end))
    }
}
