//! `--top`: the cheapest results of all the input, in memory that grows only with their number.
//!
//! Each result is printed into a report of its own as soon as it ranks, and dropped when enough others outrank it. Once
//! a ranking is full, its last cost is a *ceiling*, to which the search can lower its budget.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use super::rules::TopRule;
use super::tiebreak::Tiebreak;
use crate::output::{Finished, Output, Report, ShownRecord};
use crate::pattern::Cost;
use crate::span::Span;
use crate::sys;

/// What orders results, before their place in the input does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    cost: Cost,
    /// Decides between equal costs.
    tie: u64,
}

/// Where a result lies in its file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FilePosition {
    record: u64,
    span: usize,
    /// Decides between the spans of several patterns or strands at one place.
    serial: u64,
}

/// Keeps the items with the lowest keys.
struct Ranking<K, T> {
    most: usize,
    items: BTreeMap<(Merit, K), T>,
}

impl<K: Ord, T> Ranking<K, T> {
    fn new(most: usize) -> Self {
        Self { most, items: BTreeMap::new() }
    }

    /// The key to beat, once the ranking is full.
    fn last(&self) -> Option<&(Merit, K)> {
        if self.items.len() < self.most { None } else { self.items.keys().next_back() }
    }

    fn insert(&mut self, key: (Merit, K), item: T) {
        self.items.insert(key, item);
        if self.items.len() > self.most {
            self.items.pop_last();
        }
    }
}

/// A line or record that may turn out to be context.
struct Neighbour {
    /// Its place in the row of those that context counts.
    ordinal: u64,
    text: Vec<u8>,
    number: u64,
    offset: u64,
}

/// The best results of one file.
pub struct FileTop<'a> {
    rule: &'a TopRule,
    output: &'a Output<'a>,
    name: &'a [u8],
    shows_name: bool,
    ranking: Ranking<FilePosition, Report<'a>>,
    results_offered: u64,
    records_offered: u64,
    tiebreak: Tiebreak,
    recent: VecDeque<Neighbour>,
    /// The results that are still owed context, each with the ordinals of that.
    owed: VecDeque<((Merit, FilePosition), Range<u64>)>,
}

impl<'a> FileTop<'a> {
    pub fn new(rule: &'a TopRule, most: usize, output: &'a Output<'a>, name: &'a [u8], shows_name: bool) -> Self {
        let (results_offered, records_offered, tiebreak, recent, owed) = Default::default();
        Self {
            rule,
            output,
            name,
            shows_name,
            ranking: Ranking::new(most),
            results_offered,
            records_offered,
            tiebreak,
            recent,
            owed,
        }
    }

    /// The highest cost that a later result can have and still rank, unless none can.
    pub fn ceiling(&self) -> Option<Cost> {
        match self.ranking.last() {
            None => (self.ranking.most > 0).then_some(Cost::MAX),
            Some((merit, _)) => merit.cost.checked_sub(Cost::from(self.rule.earlier_wins_ties)),
        }
    }

    pub fn is_full(&self) -> bool {
        self.ranking.last().is_some()
    }

    pub fn clear(&mut self) {
        self.ranking.items.clear();
    }

    /// Takes a record or a line of context. Results above `ceiling` cannot rank among all files. `is_intact` tells
    /// whether what was read from the input can be trusted.
    pub fn offer(&mut self, record: &ShownRecord, ceiling: Cost, is_intact: impl Fn() -> bool) {
        if self.rule.before > 0 || self.rule.after > 0 {
            self.note_neighbours(record, &is_intact);
        }
        if record.is_context {
            return;
        }
        if !self.rule.ranks_spans {
            if let Some(key) = self.key(record, None, ceiling) {
                // Whether its dearer spans were found depends on how far the budget had been lowered.
                record.with_spans_up_to(record.cost, |result| self.rank(key, result, &is_intact));
            }
            return;
        }
        for (index, span) in record.all_spans().enumerate().filter(|(_, span)| span.start < span.end) {
            if let Some(key) = self.key(record, Some(span), ceiling) {
                let terminator = self.output.query.options.multiline.then_some(self.output.style.terminator);
                record.with_only_span(index, terminator, |result| self.rank(key, result, &is_intact));
            }
        }
    }

    /// The key of a result, which is a span or else the whole record, if it ranks.
    fn key(&mut self, record: &ShownRecord, span: Option<&Span>, ceiling: Cost) -> Option<(Merit, FilePosition)> {
        let (cost, start) = span.map_or((record.cost, 0), |span| (span.cost, span.start));
        if cost > ceiling {
            return None;
        }
        let tie = match span {
            _ if !self.rule.ranks_by_sums => 0,
            Some(span) => self.tiebreak.of_span(self.output.query, record, span),
            None => self.tiebreak.of_record(self.output.query, record),
        };
        self.results_offered += 1;
        let key =
            (Merit { cost, tie }, FilePosition { record: record.offset, span: start, serial: self.results_offered });
        self.ranking.last().is_none_or(|last| key < *last).then_some(key)
    }

    fn rank(&mut self, key: (Merit, FilePosition), result: &ShownRecord, is_intact: impl Fn() -> bool) {
        let mut report = Report::new(self.output, self.name, self.shows_name, None);
        let (first, next) = if self.rule.context_counts_records {
            (self.records_offered, self.records_offered + 1)
        } else {
            (result.number, result.number + bytecount::count(result.text, self.output.style.terminator) as u64 + 1)
        };
        let before = first.saturating_sub(self.rule.before as u64)..first;
        let after = next..next.saturating_add(self.rule.after as u64);
        let known = |ordinals: &Range<u64>| {
            let [first, end] =
                [ordinals.start, ordinals.end].map(|at| self.recent.partition_point(|line| line.ordinal < at));
            self.recent.range(first..end)
        };
        known(&before).for_each(|line| report.print(&line.as_context()));
        report.count(1);
        report.print(result);
        known(&after).for_each(|line| report.print(&line.as_context()));
        if is_intact() {
            self.ranking.insert(key, report);
            self.owed.extend((!after.is_empty()).then_some((key, after)));
        }
    }

    /// Each result has all its own context, which may include other results. So every line that is offered goes to the
    /// results before it, and is kept for those after it.
    fn note_neighbours(&mut self, record: &ShownRecord, is_intact: impl Fn() -> bool) {
        self.recent.drain(..self.recent.len().saturating_sub(self.rule.before));
        let (text, mut offset) = (record.text.to_vec(), record.offset);
        if !is_intact() {
            return;
        }
        self.records_offered += 1;
        let (is_whole, terminator) = (self.rule.context_counts_records, self.output.style.terminator);
        for (text, number) in text.split(|&byte| !is_whole && byte == terminator).zip(record.number..) {
            let ordinal = if is_whole { self.records_offered } else { number };
            let line = Neighbour { ordinal, text: text.to_vec(), number, offset };
            offset += text.len() as u64 + 1;
            self.owed.retain(|(key, ordinals)| match self.ranking.items.get_mut(key) {
                Some(report) if ordinals.contains(&ordinal) => {
                    report.print(&line.as_context());
                    true
                }
                _ => false,
            });
            self.recent.push_back(line);
        }
    }

    /// `lists_zero` asks for a count even if it is zero.
    pub fn finish(self, lists_zero: bool) -> Entrant {
        let finish = |(key, report): (_, Report)| {
            let mut output = report.finish(false);
            output.split_off_account();
            (key, output)
        };
        let results = self.ranking.items.into_iter().map(finish).collect();
        Entrant { name: self.name.to_vec(), shows_name: self.shows_name, lists_zero, results }
    }
}

impl Neighbour {
    fn as_context(&self) -> ShownRecord<'_> {
        let Self { ref text, number, offset, .. } = *self;
        ShownRecord { text, number, offset, is_terminated: true, is_context: true, ..ShownRecord::default() }
    }
}

/// A file, with its best results.
pub struct Entrant {
    name: Vec<u8>,
    shows_name: bool,
    lists_zero: bool,
    results: Vec<((Merit, FilePosition), Finished)>,
}

impl Entrant {
    /// Roughly the memory that it holds.
    pub fn size(&self) -> usize {
        size_of::<Self>() + self.results.iter().map(|(_, output)| output.size()).sum::<usize>()
    }
}

/// A file, which sorts by its place in the input.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct File {
    /// All the files of an unsorted walk share one.
    turn: u64,
    components: Vec<Vec<u8>>,
    name: Vec<u8>,
    shows_name: bool,
    lists_zero: bool,
}

/// The best results of all files.
pub struct Top {
    ranking: Ranking<(Arc<File>, FilePosition), Finished>,
    /// Where a row is printed for each file, and not for each result: all of them, with how many results they have.
    counts: Option<BTreeMap<Arc<File>, u64>>,
    turn: u64,
    /// Whether files arrive in any order, and are to be ordered by their paths.
    pub is_in_walk: bool,
}

impl Top {
    pub fn new(most: usize, output: &Output) -> Self {
        let counts = (!output.style.layout.shows_records()).then(BTreeMap::new);
        Self { ranking: Ranking::new(most), counts, turn: 0, is_in_walk: false }
    }

    /// No result above this cost can rank.
    pub fn ceiling(&self) -> Cost {
        self.ranking.last().map_or(Cost::MAX, |(merit, _)| merit.cost)
    }

    /// Puts the files that come from now on after all before.
    pub fn next_turn(&mut self) {
        self.turn += 1;
    }

    pub fn add(&mut self, Entrant { name, shows_name, lists_zero, results }: Entrant) {
        if !self.is_in_walk {
            self.next_turn();
        }
        if results.is_empty() && self.counts.is_none() {
            return;
        }
        let components = name.split(sys::is_separator).map(<[u8]>::to_vec).collect();
        let file = Arc::new(File { turn: self.turn, components, name, shows_name, lists_zero });
        for ((merit, position), output) in results {
            self.ranking.insert((merit, (file.clone(), position)), output);
        }
        if let Some(counts) = &mut self.counts {
            counts.insert(file, 0);
        }
    }

    /// Prints the results, cheapest first, or else the row of each file.
    pub fn print(self, output: &Output) {
        let (is_by_file, mut counts) = (self.counts.is_some(), self.counts.unwrap_or_default());
        for ((_, (file, _)), mut result) in self.ranking.items {
            let count = counts.entry(file).or_default();
            *count += 1;
            if *count > 1 {
                result.count_no_file();
            }
            if !is_by_file {
                output.write(result);
            }
        }
        if !is_by_file {
            return;
        }
        for (file, count) in counts {
            let mut report = Report::new(output, &file.name, file.shows_name, None);
            report.count(count);
            let mut row = report.finish(file.lists_zero);
            row.split_off_account();
            output.write(row);
        }
    }
}
