//! The dynamic programme for a linear pattern under any edits, one row a symbol.
//!
//! A cell holds the best cost of reaching a position together with where that match began, packed into one `f64`.
//! Every instruction set has a vector minimum for those, so the plain loops below compile to vectors. Rows are
//! trimmed to their live part, and a gap is a sliding minimum by the method of van Herk, Gil and Werman.

use std::ops::Range;

use super::{Course, GapPart, GaveUp, Goal, Verifier};
use crate::engine::Span;
use crate::pattern::{Class, Cost, Edges, Edits, Linear, Look, holds};
use crate::simd::{Isa, Kernel, Simd};
use crate::text::{Symbol, Symbols, with_symbols};

/// One unit of cost. The start of the match lies below it.
const UNIT: f64 = (1_u64 << 32) as f64;
const DEAD: f64 = f64::INFINITY;

/// A larger budget would not leave a cell exact.
const LARGEST_BUDGET: Cost = 1 << 19;

/// Positions that are worked through at a time, so that the rows stay in the cache.
const BLOCK: usize = 1024;

#[derive(Clone)]
enum Step {
    Symbol(Class),
    Optional,
    Gap { min: usize, max: Option<usize> },
    Look(Look),
}

pub struct Table {
    steps: Vec<Step>,
    edits: Edits,
    edges: Edges,
    isa: Isa,
}

/// The cells from position `start` on. All others are dead.
#[derive(Default, Clone)]
struct Row {
    start: usize,
    cells: Vec<f64>,
}

#[derive(Default)]
pub struct Scratch {
    row: Row,
    next: Row,
    /// Matches that have taken the second symbol of a swap, and now need the first.
    swapping: Row,
    next_swapping: Row,
    spare: Vec<f64>,
    codes: Vec<u32>,
    /// For each gap without a bound, its row in the block before.
    carried: Vec<Row>,
}

impl Table {
    /// Fails for numbers, for a negative gap, and where an empty span is within the budget.
    pub fn new(linear: &Linear, edits: Edits, edges: Edges, isa: Isa) -> Option<Self> {
        let shortest =
            linear.symbols() + linear.gaps.iter().map(|gap| usize::try_from(gap.min).ok()).sum::<Option<usize>>()?;
        let edits = match edits.prices.kinds() {
            [None, None, None, Some(price)] => {
                Edits { budget: edits.budget.min(price * (linear.symbols() as Cost + 1)), ..edits }
            }
            _ => edits,
        };
        let has_numbers = linear.pieces.iter().flatten().any(|class| matches!(class, Class::Number(_)));
        if shortest <= edits.most(edits.prices.delete) || edits.budget > LARGEST_BUDGET || has_numbers {
            return None;
        }
        let mut steps: Vec<Step> = linear.before.iter().copied().map(Step::Look).collect();
        for (index, piece) in linear.pieces.iter().enumerate() {
            steps.extend(piece.iter().cloned().map(Step::Symbol));
            for part in linear.gaps.get(index).into_iter().flat_map(|&gap| GapPart::split(gap, edits)) {
                match part {
                    GapPart::Required(count) => steps.resize(steps.len() + count, Step::Symbol(Class::Any)),
                    GapPart::Optional => steps.push(Step::Optional),
                    GapPart::Inner { min, max } => steps.push(Step::Gap { min, max }),
                }
            }
        }
        steps.extend(linear.after.iter().copied().map(Step::Look));
        Some(Self { steps, edits, edges, isa })
    }
}

impl Verifier for Table {
    fn sweep(
        &self,
        line: Symbols,
        window: Range<usize>,
        goal: Goal,
        scratch: &mut super::Scratch,
        out: &mut Vec<Span>,
    ) -> Result<(), GaveUp> {
        let (course, scratch) = (Course::new(window, goal), &mut scratch.table);
        with_symbols!(line, line => self.find(line, &course, goal, scratch, out));
        Ok(())
    }
}

impl Table {
    fn find<S: Symbol>(&self, line: &[S], course: &Course, goal: Goal, scratch: &mut Scratch, out: &mut Vec<Span>) {
        let length = |step: &Step| match *step {
            Step::Gap { min, max } => max.filter(|&max| max < course.len()).unwrap_or(min),
            _ => 1,
        };
        // Blocks overlap by the longest stretch of a match that lies outside the gaps without a bound.
        let overlap = self.steps.iter().map(length).sum::<usize>() + self.edits.most(self.edits.prices.insert);
        let may_be_edge = |position: usize, is_first: bool| match is_first != course.backward {
            true => self.edges.may_start(line, course.place(position)),
            false => self.edges.may_end(line, course.place(position)),
        };
        let look_holds = |look: Look, position: usize| holds(look, line, course.place(position));
        scratch.carried.clear();
        let mut reported = 0;
        while reported <= course.len() {
            let block = reported.saturating_sub(overlap + 1)..course.len().min(reported + BLOCK.max(3 * overlap));
            scratch.codes.clear();
            scratch.codes.extend(line[course.range(block.start, block.end)].iter().map(|symbol| symbol.code()));
            if course.backward {
                scratch.codes.reverse();
            }
            scratch.row.start = block.start;
            scratch.row.cells.clear();
            let opening = |position: usize| if may_be_edge(position, true) { f64::from(position as u32) } else { DEAD };
            scratch.row.cells.extend((block.start..block.end + 1).map(opening));
            self.isa.run(Block { table: self, course, positions: block.clone(), look_holds: &look_holds, scratch });
            for (position, &cell) in (scratch.row.start..).zip(&scratch.row.cells) {
                if position >= reported && cell < self.limit() && may_be_edge(position, false) {
                    let (cost, first) = (cell as u64 >> 32, cell as u64 as u32 as usize);
                    out.push(Span::new(course.range(first, position), cost));
                    if goal.is_met_by(cost) {
                        return;
                    }
                }
            }
            reported = block.end + 1;
        }
    }

    /// The least cell that is over the budget.
    fn limit(&self) -> f64 {
        (self.edits.budget + 1) as f64 * UNIT
    }
}

/// Takes the row in `scratch` through all the steps.
struct Block<'a> {
    table: &'a Table,
    course: &'a Course,
    /// The end is a position too.
    positions: Range<usize>,
    look_holds: &'a dyn Fn(Look, usize) -> bool,
    scratch: &'a mut Scratch,
}

impl Kernel for Block<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, _: S) {
        let (steps, mut endless_gaps) = (&self.table.steps, 0);
        self.scratch.swapping.cells.clear();
        self.insert();
        for index in 0..steps.len() {
            match &steps[if self.course.backward { steps.len() - 1 - index } else { index }] {
                Step::Symbol(class) => self.symbol(class, false),
                Step::Optional => self.symbol(&Class::Any, true),
                &Step::Gap { min, max } => {
                    let max = max.filter(|&max| max < self.course.len());
                    self.gap(min, max, endless_gaps);
                    endless_gaps += usize::from(max.is_none());
                }
                &Step::Look(look) => {
                    for (position, cell) in (self.scratch.row.start..).zip(&mut self.scratch.row.cells) {
                        *cell = if (self.look_holds)(look, position) { *cell } else { DEAD };
                    }
                }
            }
            self.insert();
            let Scratch { row, swapping, carried, .. } = &*self.scratch;
            if row.cells.is_empty() && swapping.cells.is_empty() && carried.len() <= endless_gaps {
                return;
            }
        }
    }
}

impl Block<'_> {
    #[inline(always)]
    fn symbol(&mut self, class: &Class, is_optional: bool) {
        let Scratch { row, next, swapping, next_swapping, codes, .. } = &mut *self.scratch;
        let (prices, base) = (self.table.edits.prices, self.positions.start);
        let codes_from = |position: usize| codes.get(position - base..).unwrap_or_default();
        next.cover(row, 0, 1, self.positions.end);
        if !swapping.cells.is_empty() {
            next.widen(swapping.start + 2, swapping.end() + 2, self.positions.end);
            take(next.from(swapping.start + 2), &swapping.cells, codes_from(swapping.start), class, 0.0, DEAD);
        }
        take(next.from(row.start + 1), &row.cells, codes_from(row.start), class, 0.0, units(prices.substitute));
        if is_optional || prices.delete.is_some() {
            relax(next.from(row.start), &row.cells, if is_optional { 0.0 } else { units(prices.delete) });
        }
        if prices.swap.is_some() {
            next_swapping.cover(row, 0, 0, self.positions.end);
            take(&mut next_swapping.cells, &row.cells, codes_from(row.start + 1), class, units(prices.swap), DEAD);
            if is_optional && !swapping.cells.is_empty() {
                next_swapping.widen(swapping.start, swapping.end(), self.positions.end);
                relax(next_swapping.from(swapping.start), &swapping.cells, 0.0);
            }
            std::mem::swap(swapping, next_swapping);
            swapping.trim(self.table.limit());
        }
        std::mem::swap(row, next);
    }

    #[inline(always)]
    fn gap(&mut self, min: usize, max: Option<usize>, number: usize) {
        let Scratch { row, next, swapping, spare, carried, .. } = &mut *self.scratch;
        if min > 0 {
            swapping.cells.clear();
        }
        next.cover(row, min, max.unwrap_or(self.course.len()), self.positions.end);
        relax(&mut next.cells, &row.cells, 0.0);
        if let Some(max) = max {
            slide(&mut next.cells, max - min + 1, spare);
        } else {
            if let Some(earlier) = carried.get_mut(number).filter(|earlier| !earlier.cells.is_empty()) {
                let start = earlier.start.max(self.positions.start);
                next.widen(start, self.positions.end + 1, self.positions.end);
                relax(next.from(start), earlier.from(start), 0.0);
            }
            running_minimum(next.cells.iter_mut());
            carried.resize(carried.len().max(number + 1), Row::default());
            carried[number].clone_from(next);
        }
        std::mem::swap(row, next);
    }

    /// Lets each live cell take extra symbols, doubling the count with each pass.
    #[inline(always)]
    fn insert(&mut self) {
        let Scratch { row, next, .. } = &mut *self.scratch;
        let edits = self.table.edits;
        row.trim(self.table.limit());
        let (most, mut count) = (edits.most(edits.prices.insert).min(self.positions.len()), 1);
        while count <= most && !row.cells.is_empty() {
            next.cover(row, 0, count, self.positions.end);
            next.cells[..row.cells.len()].copy_from_slice(&row.cells);
            relax(next.from(row.start + count), &row.cells, units(edits.prices.insert) * count as f64);
            std::mem::swap(row, next);
            count *= 2;
        }
    }
}

impl Row {
    fn end(&self) -> usize {
        self.start + self.cells.len()
    }

    #[inline(always)]
    fn from(&mut self, position: usize) -> &mut [f64] {
        self.cells.get_mut(position.wrapping_sub(self.start)..).unwrap_or_default()
    }

    /// Becomes dead cells for all that lies `min` to `max` after a cell of `source`, up to position `last`.
    #[inline(always)]
    fn cover(&mut self, source: &Self, min: usize, max: usize, last: usize) {
        self.start = source.start + min;
        self.cells.clear();
        if !source.cells.is_empty() {
            self.cells.resize((source.end() + max).min(last + 1).saturating_sub(self.start), DEAD);
        }
    }

    fn widen(&mut self, start: usize, end: usize, last: usize) {
        if self.cells.is_empty() {
            self.start = start;
        }
        self.cells.splice(..0, std::iter::repeat_n(DEAD, self.start.saturating_sub(start)));
        self.start = self.start.min(start);
        self.cells.resize(self.cells.len().max(end.min(last + 1).saturating_sub(self.start)), DEAD);
    }

    #[inline(always)]
    fn trim(&mut self, limit: f64) {
        self.cells.truncate(self.cells.iter().rposition(|&cell| cell < limit).map_or(0, |last| last + 1));
        let dead = self.cells.iter().position(|&cell| cell < limit).unwrap_or(0);
        if dead > 0 {
            self.cells.drain(..dead);
            self.start += dead;
        }
    }
}

fn units(price: Option<Cost>) -> f64 {
    price.map_or(DEAD, |price| price as f64 * UNIT)
}

/// `f64::min` has to mind NaN, and is several instructions.
#[inline(always)]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn relax(target: &mut [f64], source: &[f64], price: f64) {
    for (target, &source) in target.iter_mut().zip(source) {
        *target = least(source + price, *target);
    }
}

/// Relaxes at one price where the symbol is in the class, and at another where it is not.
#[inline(always)]
fn take(target: &mut [f64], source: &[f64], codes: &[u32], class: &Class, right: f64, wrong: f64) {
    let cells = target.iter_mut().zip(source).zip(codes);
    if let Class::Char(character) = *class {
        for ((target, &source), &code) in cells {
            *target = least(source + if code == u32::from(character) { right } else { wrong }, *target);
        }
    } else {
        for ((target, &source), &code) in cells {
            *target = least(source + [wrong, right][usize::from(class.has_code(code))], *target);
        }
    }
}

#[inline(always)]
fn running_minimum<'a>(cells: impl Iterator<Item = &'a mut f64>) {
    let mut best = DEAD;
    for cell in cells {
        best = least(*cell, best);
        *cell = best;
    }
}

/// Replaces each cell by the least of it and the `width - 1` before it.
#[inline(always)]
fn slide(cells: &mut [f64], width: usize, spare: &mut Vec<f64>) {
    let mut covered = 1;
    // A few vector passes beat the two serial ones that any width needs.
    while covered < width && width <= 256 {
        let step = covered.min(width - covered);
        spare.clear();
        spare.extend_from_slice(cells);
        relax(cells.get_mut(step..).unwrap_or_default(), spare, 0.0);
        covered += step;
    }
    if covered < width {
        spare.clear();
        spare.extend_from_slice(cells);
        for (forward, backward) in cells.chunks_mut(width).zip(spare.chunks_mut(width)) {
            running_minimum(forward.iter_mut());
            running_minimum(backward.iter_mut().rev());
        }
        relax(cells.get_mut(width - 1..).unwrap_or_default(), spare, 0.0);
    }
}
