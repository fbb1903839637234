//! The part of selection that belongs to one file.

use super::best::HeldOutput;
use super::rules::{Rules, Unit, Which};
use super::run::{Selected, Selection};
use super::top::FileTop;
use super::which::Tally;
use crate::output::{RecordKind, Report, ShownRecord};
use crate::pattern::Cost;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    Refused,
    Admitted,
    /// Admitted, and so much better that all that was printed before has been dropped.
    AdmittedAlone,
}

/// Takes a file's records in order. Each is first offered to [`Self::admit`], and if it gets in, to [`Self::print`].
pub struct Selector<'a> {
    pub report: Report<'a>,
    selection: &'a Selection<'a>,
    rules: &'a Rules,
    name: &'a [u8],
    shows_name: bool,
    selected: u64,
    /// Under `--best`, the cost of the records selected.
    lowest: Option<Cost>,
    top: Option<Box<FileTop<'a>>>,
    /// Under `--which`, the patterns that wait for the end of the file.
    patterns: Tally,
}

impl<'a> Selector<'a> {
    /// `wait_for_turn` blocks until all that comes before this file has been written.
    pub fn new(
        selection: &'a Selection<'a>,
        name: &'a [u8],
        shows_name: bool,
        wait_for_turn: Option<&'a (dyn Fn() -> bool + Sync)>,
    ) -> Self {
        let rules = selection.rules;
        let is_held = rules.best || rules.top.is_some();
        let report = Report::new(selection.output, name, shows_name, if is_held { None } else { wait_for_turn });
        let top = rules.top.as_ref().map(|rule| {
            let most = rule.count.min(rules.max_count.try_into().unwrap_or(usize::MAX));
            Box::new(FileTop::new(rule, most, selection.output, name, shows_name))
        });
        Self { report, selection, rules, name, shows_name, selected: 0, lowest: None, top, patterns: Tally::default() }
    }

    /// How many more records can change the output.
    pub fn room(&self) -> u64 {
        if let Some(top) = &self.top {
            let has_enough = top.ceiling().is_none() || self.selection.is_scouting() && top.is_full();
            return if has_enough || self.selection.is_done() { 0 } else { u64::MAX };
        }
        let needed = if self.selection.output.style.needs_one_record() { 1 } else { u64::MAX };
        match self.rules.max_count.min(needed) {
            _ if self.selection.is_done() => 0,
            1.. if self.rules.best && self.lowest != Some(0) => u64::MAX,
            most => most.saturating_sub(self.selected),
        }
    }

    /// No later result above this cost can change the output.
    pub fn ceiling(&self) -> Cost {
        self.top.as_ref().map_or(Cost::MAX, |top| top.ceiling().unwrap_or(0).min(self.selection.ceiling()))
    }

    /// How many more matching records are worth finding.
    pub fn matches_wanted(&self) -> usize {
        if self.rules.invert { usize::MAX } else { self.room().try_into().unwrap_or(usize::MAX) }
    }

    /// Whether records that do not match have to be offered too.
    pub fn needs_unmatched(&self) -> bool {
        self.rules.invert
    }

    /// Whether further spans of a record that has been admitted can change the output.
    pub fn wants_more_spans(&self) -> bool {
        self.top.is_none() && !self.selection.output.style.needs_one_record() && !self.selection.is_done()
    }

    /// Whether a record may be admitted on its first span, and printed before its lowest cost is known.
    pub fn admits_early(&self) -> bool {
        let Rules { best, invert, top, terms, which, .. } = self.rules;
        let needs_all_spans =
            *best || top.as_ref().is_some_and(|top| !top.ranks_spans) || matches!(which, Some(Which::Counts(_)));
        !needs_all_spans && !invert && terms.is_empty()
    }

    /// Decides on a record, given its cost if it matches.
    #[inline]
    pub fn admit(&mut self, cost: Option<Cost>) -> Admission {
        if cost.is_some() == self.rules.invert {
            return Admission::Refused;
        }
        if self.top.is_some() {
            let may_rank = self.room() > 0 && (cost <= Some(self.ceiling()) || !self.rules.lowers_budget());
            self.selected += u64::from(may_rank);
            return if may_rank { Admission::Admitted } else { Admission::Refused };
        }
        let mut admission = Admission::Admitted;
        if self.rules.best {
            if self.lowest.is_none() || cost < self.lowest {
                self.discard();
                (self.lowest, admission) = (cost, Admission::AdmittedAlone);
            } else if cost > self.lowest {
                return Admission::Refused;
            }
        }
        if self.count(1) == 0 { Admission::Refused } else { admission }
    }

    /// Decides on many records of which only the number is needed. `all` counts those that do not match too.
    pub fn admit_many(&mut self, matching: usize, all: impl FnOnce() -> usize) {
        self.count(if self.rules.invert { all().saturating_sub(matching) } else { matching } as u64);
    }

    /// Selects as many of these records as `-m` allows, and tells how many that is.
    #[inline]
    fn count(&mut self, records: u64) -> u64 {
        let allowed = records.min(self.rules.max_count - self.selected);
        self.selected += allowed;
        self.report.count(allowed);
        allowed
    }

    /// Passes on a record that has been admitted, or a line of its context.
    #[inline]
    pub fn print(&mut self, record: &ShownRecord) {
        if let Some(top) = &mut self.top {
            return top.offer(record, self.selection.ceiling(), || self.report.is_input_intact());
        }
        if let Some(which) = self.rules.which {
            self.note_patterns(record, which);
        }
        self.report.print(record);
    }

    fn note_patterns(&mut self, record: &ShownRecord, which: Which) {
        let unit = if let Which::Counts(unit) = which { Some(unit) } else { None };
        let query = self.selection.output.query;
        match record.kind {
            RecordKind::Sequence { spans, mate, .. } if mate.index == 0 => {
                self.patterns.add_mates([spans, mate.spans_of_other], query, self.rules.needs_both_mates);
            }
            // A pair has been counted with its first mate.
            RecordKind::Sequence { .. } => {}
            _ => self.patterns.add(record, query, unit.unwrap_or(Unit::Record)),
        }
        if unit.is_none() && (!self.rules.keeps_file_order || self.report.is_streaming()) {
            std::mem::take(&mut self.patterns).counts.into_iter().for_each(|seen| self.selection.note_pattern(seen));
        }
    }

    /// Says that the backtracker gave up on the record at this line.
    pub fn report_undecided(&mut self, line: Option<u64>) {
        let why = "this needs more steps than --backtrack-limit allows, so it is not known whether it matches";
        self.report.error(line, why);
    }

    /// Takes back all that has been selected.
    pub fn discard(&mut self) {
        self.report.discard();
        self.top.iter_mut().for_each(|top| top.clear());
        self.selected = 0;
    }

    /// `lists_zero` asks for a count even if it is zero.
    pub fn finish(self, lists_zero: bool) -> Selected {
        let (has_records, mut output) = (self.selected > 0, self.report.finish(lists_zero));
        if let Some(top) = self.top {
            let entrant = Some(Box::new(top.finish(lists_zero)));
            return Selected { has_records, output: output.split_off_account(), entrant, ..Selected::default() };
        }
        if !self.rules.best {
            return Selected { has_records, output, patterns: self.patterns.counts, ..Selected::default() };
        }
        let mut output_if_beaten =
            Report::new(self.selection.output, self.name, self.shows_name, None).finish(lists_zero);
        output_if_beaten.split_off_account();
        let account = output.split_off_account();
        let contender = HeldOutput { lowest: self.lowest, output, output_if_beaten };
        Selected { has_records, output: account, contender: Some(Box::new(contender)), ..Selected::default() }
    }

    /// For a file that turns out not to be searched: only its messages are kept.
    pub fn abandon(self) -> Selected {
        Selected { output: self.report.abandon(), ..Selected::default() }
    }
}
