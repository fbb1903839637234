//! Hands an open source to the search for its kind of record, or if it is an archive, each of its members.

use std::path::Path;

use anyhow::{Result, ensure};

use super::outbox::Outbox;
use super::pipeline::Turn;
use super::pump::{Job, Outcome, Worker};
use super::selection::{Selected, Selector};
use super::settings::{Binary, Records, Search};
use super::walking::Listing;
use super::{column, lines, sequences};
use crate::input::{Content, DEEPEST_NESTING, Flaw, Member, Opening, Source};
use crate::output::Warning;
use crate::sys;

/// A file that is meant to be binary has a NUL byte within so many bytes.
const BINARY_HEADER: u64 = 1024;

/// A file or a member, as the output knows it.
#[derive(Clone, Copy)]
pub struct Subject<'s> {
    pub search: Search<'s>,
    pub name: &'s [u8],
    /// Whether it was asked for by name. A member counts as found by a walk.
    pub is_named: bool,
    /// How many archives it lies within.
    pub depth: usize,
    /// Whether one of those is included by its own name, which then includes all of its members.
    pub is_in_included: bool,
    pub outbox: &'s Outbox<'s>,
}

impl<'s> Subject<'s> {
    pub fn binary(self) -> Binary {
        let settings = self.search.settings;
        if !self.is_named && settings.walking.skips_binary { Binary::Skip } else { settings.binary }
    }

    /// Whether it gets a count even if that is zero.
    pub fn lists_zero(self) -> bool {
        self.is_named || self.search.settings.walking.lists_zero
    }

    pub fn selector(self, turn: Turn<'s>) -> Selector<'s> {
        let settings = self.search.settings;
        let shows_name = settings.shows_names.unwrap_or(!self.is_named || settings.named_inputs() > 1);
        Selector::new(self.search.selection, self.name, shows_name, Some(turn))
    }

    /// After an error, what was found before it still counts.
    pub fn search(self, mut job: Job, selector: &mut Selector) -> Result<Outcome> {
        let outcome = if job.source.is_archive() { self.members(&mut job) } else { self.records(&mut job, selector) };
        // Damage can turn a text into what looks like a binary file, and that must not pass for the reason to stop.
        let has_turned_binary = selector.report.binary_offset >= Some(BINARY_HEADER) || selector.report.is_refused();
        if has_turned_binary
            && !self.search.selection.is_done()
            && outcome.is_ok()
            && let Some(damage) = job.source.verify()
        {
            selector.report.file_error(damage);
        }
        let oddity = job.source.close();
        let outcome = outcome?;
        if let Some(oddity) = oddity? {
            selector.report.warn(oddity.into());
        }
        Ok(outcome)
    }

    /// `outcome` is what it counts as if there is an error.
    pub fn conclude(self, mut selector: Selector, searched: Result<Outcome>, outcome: Outcome) -> Selected {
        let outcome = searched.unwrap_or_else(|error| {
            match error.downcast_ref::<Flaw>() {
                Some(flaw) => selector.report.error(flaw.line as u64 + 1, flaw),
                None => selector.report.file_error(error),
            }
            outcome
        });
        if outcome == Outcome::Skipped && selector.report.has_written() {
            selector.report.warn(Warning::LateNul);
        } else if outcome == Outcome::Skipped || selector.report.is_refused() {
            return selector.abandon();
        }
        selector.finish(self.lists_zero())
    }

    fn records(self, job: &mut Job, selector: &mut Selector) -> Result<Outcome> {
        let Search { settings, output, unopened, slips, .. } = self.search;
        let is_lines = matches!(settings.records, Records::Lines);
        match job.source.content() {
            Some(Content::BareCr | Content::Unmarked(_)) if output.style.terminator == 0 => {}
            Some(Content::BareCr) if !is_lines => {}
            Some(content) => {
                let is_too_deep = content == Content::Compressed && job.source.opening().decompresses;
                ensure!(!is_too_deep, "it is compressed more times over than the limit of {DEEPEST_NESTING}");
                if let Some(warning) = unopened.note(content, self.is_named) {
                    selector.report.warn(warning);
                }
            }
            None => {}
        }
        if let Some(slip) = slips.find(job.source.head().0) {
            selector.report.warn(slip);
        }
        job.worker.searcher.forget_patterns();
        match &settings.records {
            Records::Lines => lines::search(job, self.binary(), selector),
            Records::Sequences(reads) => sequences::search(job, reads, self.binary(), selector),
            Records::Column(column) => column::search(job, column, self.is_first(), self.binary(), selector),
        }
    }

    /// Whether it is what the first path names.
    fn is_first(self) -> bool {
        let settings = self.search.settings;
        let first = settings.paths.first().map(|path| path.as_os_str().as_encoded_bytes());
        self.is_named && first.is_some_and(|path| self.name == if path == b"-" { &settings.stdin_label } else { path })
    }

    /// What the globs and types make of its name, with the last `folders` of the directories in that.
    fn listing(self, folders: usize) -> Listing {
        self.search.settings.walking.listing(Path::new(&sys::os_string(self.name.to_vec())), folders)
    }

    fn members(self, job: &mut Job) -> Result<Outcome> {
        ensure!(self.depth < DEEPEST_NESTING, "archives are nested deeper than the limit of {DEEPEST_NESTING}");
        let (search, opening, threads) = (job.search, job.source.opening(), job.threads);
        let turn = || self.outbox.take_turn();
        let is_in_included = self.is_in_included || self.listing(0) == Listing::Included;
        job.source.visit_members(&mut |member| {
            self.outbox.post(match member {
                Ok(member) => {
                    let name = [self.name, b"/", member.name].concat();
                    let subject =
                        Subject { name: &name, is_named: false, depth: self.depth + 1, is_in_included, ..self };
                    subject.member(search, job.worker, member, opening, threads)
                }
                Err(damage) => self.conclude(self.selector(&turn), Err(damage.into()), Outcome::Skipped),
            })
        })?;
        Ok(Outcome::Skipped)
    }

    fn member<'a>(
        self,
        search: Search<'a>,
        worker: &mut Worker<'a>,
        mut member: Member,
        opening: Opening,
        threads: usize,
    ) -> Selected {
        let listing = self.listing(memchr::memchr_iter(b'/', member.name).count());
        let is_too_large = search.settings.walking.max_filesize.is_some_and(|most| member.size > Some(most));
        if listing == Listing::Excluded || is_too_large {
            return Selected::default();
        }
        let turn = || self.outbox.take_turn();
        let mut selector = self.selector(&turn);
        search.matcher.expect(member.size.unwrap_or(0) as usize / search.settings.threads);
        let source = Source::of_reader(&mut member, opening, &worker.buffers);
        let has_text = !source.is_archive() && !source.head().0.is_empty();
        let is_wanted = listing != Listing::Unlisted || self.is_in_included || source.is_archive();
        let job = Job { search, worker, source, threads };
        let searched = if is_wanted {
            self.search(job, &mut selector)
        } else {
            drop(job);
            Ok(Outcome::Skipped)
        };
        if searched.is_ok() && !selector.report.has_failed() && !search.selection.is_done() {
            if is_wanted {
                member.read_rest();
            }
            if let Some(fault) = member.fault() {
                selector.report.file_error(fault);
            }
        }
        self.conclude(selector, searched, if has_text { Outcome::Searched } else { Outcome::Skipped })
    }
}
