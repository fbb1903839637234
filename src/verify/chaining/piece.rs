//! Finds the occurrences of one piece of a gapped pattern.

use std::ops::Range;

use crate::pattern::{Class, Cost, Edits, Metric, Tolerance};
use crate::text::decimal::Value;
use crate::text::{self, Symbol};

/// From this length, trying each start of a literal could be slow on repetitive text.
const LONG_LITERAL: usize = 256;

#[derive(Clone, Copy)]
pub struct Occurrence {
    pub start: usize,
    pub end: usize,
    pub cost: Cost,
    /// The sum of differences, where that is bounded but is not the cost.
    pub sum: Cost,
}

pub struct Piece {
    classes: Vec<Class>,
    metric: Metric,
    /// For a long exact literal, the longest border of each prefix.
    borders: Option<Vec<u32>>,
}

/// The last three rows of an alignment, which is as far back as a swap looks.
pub type LastRows = [Vec<Cost>; 3];

/// The text, less a constant.
pub struct ShiftedText<'a, S> {
    /// Ends where occurrences have to.
    pub line: &'a [S],
    pub lowered_by: Value,
}

impl Piece {
    pub fn new(classes: Vec<Class>, metric: Metric) -> Self {
        let is_long_literal =
            classes.len() >= LONG_LITERAL && metric.edits().is_some_and(|edits| edits.most_errors() == 0);
        let borders = (is_long_literal && are_disjoint(&classes)).then(|| borders(&classes));
        Self { classes, metric, borders }
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    /// Reports the occurrences that start in `starts`, in order, until `found` returns false.
    pub fn find<S: Symbol>(
        &self,
        subject: &ShiftedText<S>,
        starts: Range<usize>,
        rows: &mut LastRows,
        found: &mut impl FnMut(Occurrence) -> bool,
    ) -> bool {
        let (line, length) = (subject.line, self.classes.len());
        let mut fitting = starts.start..starts.end.min((line.len() + 1).saturating_sub(length));
        let mut report =
            |start: usize, cost: Cost, sum: Cost| found(Occurrence { start, end: start + length, cost, sum });
        match self.metric {
            Metric::Edits(edits) if !edits.only_substitutes() => {
                starts.into_iter().all(|start| self.align(line, start, edits, rows, found))
            }
            _ if fitting.is_empty() => true,
            Metric::Edits(edits) => {
                let (most, price) = (edits.most_errors(), edits.prices.substitute.unwrap_or(0));
                let mut report = |start: usize, wrong: usize| report(start, wrong as Cost * price, 0);
                match &self.borders {
                    Some(borders) => self.follow_borders(borders, line, fitting, &mut report),
                    None => fitting
                        .all(|start| self.mismatches(&line[start..], most).is_none_or(|wrong| report(start, wrong))),
                }
            }
            Metric::Tolerance(tolerance) | Metric::Transposed(tolerance) => {
                fitting.all(|start| self.differences(subject, start, tolerance, &mut report))
            }
            Metric::Order | Metric::Cartesian | Metric::Scaled(_) | Metric::TransposedEdits(_) => true,
        }
    }

    /// The Hamming distance from the start of `text`, if it is at most `most`.
    #[inline]
    fn mismatches<S: Symbol>(&self, text: &[S], most: usize) -> Option<usize> {
        self.classes.iter().zip(text).try_fold(0, |wrong, (class, &symbol)| {
            Some(wrong + usize::from(!class.matches(symbol))).filter(|&wrong| wrong <= most)
        })
    }

    /// Knuth, Morris and Pratt's search, which never steps back in the text.
    fn follow_borders<S: Symbol>(
        &self,
        borders: &[u32],
        line: &[S],
        starts: Range<usize>,
        report: &mut impl FnMut(usize, usize) -> bool,
    ) -> bool {
        let (length, mut matched) = (self.classes.len(), 0);
        (starts.start..starts.end - 1 + length).all(|at| {
            while matched > 0 && !self.classes.get(matched).is_some_and(|class| class.matches(line[at])) {
                matched = borders[matched - 1] as usize;
            }
            matched += usize::from(self.classes[matched].matches(line[at]));
            matched < length || report(at + 1 - length, 0)
        })
    }

    /// Reports each count of excused symbols that could be the best, with the sum that is left.
    #[inline]
    fn differences<S: Symbol>(
        &self,
        subject: &ShiftedText<S>,
        start: usize,
        tolerance: Tolerance,
        report: &mut impl FnMut(usize, Cost, Cost) -> bool,
    ) -> bool {
        let differences = || {
            let pairs = self.classes.iter().zip(&subject.line[start..]);
            pairs.map(|(class, symbol)| class.distance(symbol.value().saturating_sub(subject.lowered_by)))
        };
        let (delta, gamma) = (u128::from(tolerance.delta), u128::from(tolerance.gamma.unwrap_or(Cost::MAX / 2)));
        let (most, mut excused, mut sum) = (tolerance.excused.unwrap_or(0), 0, 0);
        for difference in differences() {
            excused += Cost::from(difference > delta);
            sum += if difference > delta { 0 } else { difference };
            // No excuse takes more than δ from the sum.
            if excused > most || sum > gamma + delta * u128::from(most - excused) {
                return true;
            }
        }
        if tolerance.excused.is_none() {
            return report(start, sum as Cost, 0);
        }
        if tolerance.gamma.is_none() {
            return report(start, excused, 0);
        }
        let mut kept = Vec::new();
        if sum > 0 && excused < most {
            kept.extend(differences().filter(|difference| (1..=delta).contains(difference)));
            kept.sort_unstable();
        }
        for excused in excused..=most {
            if sum <= gamma && !report(start, excused, sum as Cost) {
                return false;
            }
            let Some(largest) = kept.pop() else { break };
            sum -= largest;
        }
        true
    }

    /// Reports every end that the piece can reach from `start` by edits: Wagner and Fischer's programme, with swaps.
    fn align<S: Symbol>(
        &self,
        line: &[S],
        start: usize,
        edits: Edits,
        [above, row, next]: &mut LastRows,
        found: &mut impl FnMut(Occurrence) -> bool,
    ) -> bool {
        let text = &line[start..line.len().min(start + self.classes.len() + edits.most(edits.prices.insert))];
        let plus = |cost: Cost, price: Option<Cost>| price.map_or(Cost::MAX, |price| cost.saturating_add(price));
        row.clear();
        row.extend(std::iter::successors(Some(0), |&cost| Some(plus(cost, edits.prices.insert))).take(text.len() + 1));
        let is_dead = |row: &[Cost]| row.iter().all(|&cost| cost > edits.budget);
        for (index, class) in self.classes.iter().enumerate() {
            next.clear();
            next.push(plus(row[0], edits.prices.delete));
            for (read, &symbol) in text.iter().enumerate() {
                let is_swap = edits.prices.swap.is_some()
                    && read > 0
                    && index > 0
                    && class.matches(text[read - 1])
                    && self.classes[index - 1].matches(symbol);
                let swapped = if is_swap { plus(above[read - 1], edits.prices.swap) } else { Cost::MAX };
                let taken = if class.matches(symbol) { row[read] } else { plus(row[read], edits.prices.substitute) };
                next.push(
                    taken
                        .min(swapped)
                        .min(plus(row[read + 1], edits.prices.delete))
                        .min(plus(next[read], edits.prices.insert)),
                );
            }
            if is_dead(next) && (edits.prices.swap.is_none() || is_dead(row)) {
                return true;
            }
            std::mem::swap(above, row);
            std::mem::swap(row, next);
        }
        (start..).zip(&*row).all(|(end, &cost)| cost > edits.budget || found(Occurrence { start, end, cost, sum: 0 }))
    }
}

/// Whether any two of these classes are either the same or have nothing in common.
fn are_disjoint(classes: &[Class]) -> bool {
    let is_caseless = |class: &Class| !matches!(class, Class::Char(character) if text::cases_of(*character).len() > 1);
    classes.iter().all(|class| matches!(class, Class::Char(_) | Class::Number(_)))
        || classes.iter().all(|class| class.is_letter() && is_caseless(class))
}

/// For each prefix, the length of its longest proper suffix that is a prefix too.
fn borders(classes: &[Class]) -> Vec<u32> {
    let (mut borders, mut border) = (vec![0_u32], 0);
    for class in &classes[1..] {
        while border > 0 && *class != classes[border] {
            border = borders[border - 1] as usize;
        }
        border += usize::from(*class == classes[border]);
        borders.push(border as u32);
    }
    borders
}
