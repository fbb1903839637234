//! Takes one source through a search, chunk by chunk, on as many threads as pay.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use anyhow::Result;

use super::mates::MateLink;
use super::pipeline::{Pipeline, Turn};
use super::selection::Selector;
use super::settings::Search;
use crate::input::sequences::Sequences;
use crate::input::series::Series;
use crate::input::table::Rows;
use crate::input::{Buffers, Chunk, Cutter, Source};
use crate::meta::Searcher;

/// One thread's working memory.
pub struct Worker<'a> {
    pub searcher: Searcher<'a>,
    /// One for each of `--and` and `--not`.
    pub term_searchers: Vec<Searcher<'a>>,
    pub buffers: Buffers,
    pub series: Series,
    pub rows: Rows,
    pub sequences: Sequences,
    /// For a reverse strand, or the digest of a column.
    pub scratch: Vec<u8>,
    /// The link to the other file of a pair, for the search of the next source to take.
    pub mate: Option<MateLink>,
}

impl<'a> Worker<'a> {
    pub fn new(search: Search<'a>) -> Self {
        let (series, rows, sequences, scratch) = Default::default();
        Self {
            searcher: search.matcher.searcher(search.settings.needs),
            term_searchers: search.term_searchers(),
            buffers: Buffers::new(),
            series,
            rows,
            sequences,
            scratch,
            mate: None,
        }
    }
}

/// Whether a file that was opened counts as searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Searched,
    Skipped,
}

/// One source being searched.
pub struct Job<'a, 'r> {
    pub search: Search<'a>,
    pub worker: &'r mut Worker<'a>,
    pub source: Source<'r>,
    pub threads: usize,
}

impl<'a> Job<'a, '_> {
    /// The offset of a NUL byte in the start of the text, and how far that was looked for.
    pub fn early_nul(&self) -> (Option<u64>, u64) {
        let (head, end) = self.source.head();
        (memchr::memchr(0, head).map(|at| end - (head.len() - at) as u64), end)
    }

    /// `examine` runs in parallel. `absorb` gets its results in order, and returns false once it has seen enough.
    pub fn pump<C: Cutter, R: Send>(
        &mut self,
        mut cutter: C,
        selector: &mut Selector,
        examine: impl Fn(&mut Worker<'a>, &Chunk<C::Note>) -> R + Sync,
        mut absorb: impl FnMut(&mut Selector, &Chunk<C::Note>, R) -> bool + Send,
    ) -> Result<()> {
        let (search, buffers, is_live) = (self.search, self.worker.buffers.clone(), self.source.is_live());
        // Scouting can do with any part of the input, and unpacking takes too long to do twice.
        if search.selection.is_scouting() && !self.source.is_verbatim() {
            return Ok(());
        }
        let ceiling = AtomicU64::new(selector.ceiling());
        let work = |worker: &mut Worker<'a>, chunk: Chunk<C::Note>| {
            search.narrow(&mut worker.searcher, ceiling.load(Relaxed));
            let examined = chunk.shield(|| examine(worker, &chunk));
            if examined.is_err() {
                // It may have been stopped midway.
                *worker = Worker::new(search);
            }
            examined.map(|result| (result, chunk))
        };
        let mut deliver = |(result, chunk): (R, Chunk<C::Note>)| -> Result<bool> {
            selector.report.watch(chunk.watch());
            let goes_on = chunk.shield(|| absorb(selector, &chunk, result));
            selector.report.end_chunk(chunk.bytes().len(), is_live);
            selector.report.watch(None);
            ceiling.store(selector.ceiling(), Relaxed);
            chunk.recycle(&buffers);
            Ok(goes_on? && !selector.report.is_refused() && !search.selection.is_done())
        };
        while self.threads == 1 || !self.source.is_large() {
            let Some(chunk) = self.source.next_chunk(&mut cutter, &|| true)? else { return Ok(()) };
            let paging = chunk.paging();
            if !deliver(work(self.worker, chunk)?)? {
                return Ok(());
            }
            if let Some(paging) = paging {
                paging.run(C::SIZE, 0);
            }
        }
        let mut outcome = Ok(false);
        let (mut has_failed, backlog) = (false, &self.source.backlog());
        let next = |turn: Turn| {
            if has_failed {
                return None;
            }
            let chunk = self.source.next_chunk(&mut cutter, turn).transpose();
            has_failed = matches!(chunk, Some(Err(_)));
            chunk
        };
        // A chunk that was read takes memory for as long as it waits.
        let capacity = if is_live { self.threads + 3 } else { 3 * self.threads + 4 };
        let (ahead, behind) = ((self.threads + 1) * C::SIZE, capacity * C::SIZE);
        Pipeline::new(capacity).run(
            (self.worker, self.threads - 1, || Worker::new(search)),
            next,
            |worker, chunk, _| {
                let paging = chunk.as_ref().ok().and_then(Chunk::paging);
                let chore = move || {
                    if let Some(paging) = paging {
                        paging.run(ahead, behind);
                    }
                    if let Some(backlog) = backlog {
                        backlog.work();
                    }
                };
                (chunk.and_then(|chunk| work(worker, chunk)), chore)
            },
            |result| {
                outcome = result.and_then(&mut deliver);
                matches!(outcome, Ok(true))
            },
        );
        outcome.map(drop)
    }
}
