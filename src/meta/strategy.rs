//! All that the threads of one search share.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::filter::Filter;
use super::info::{Config, QueryInfo};
use super::scan_form::ScanForm;
use super::verifiers::Verifiers;
use super::{ladder, trial, trim};
use crate::error::{Error, ErrorKind};
use crate::pattern::Query;

/// Verifying so many bytes takes about as long as planning a filter for a few patterns. `bench/library.rs` times both.
const REPAYS_PLANNING: usize = 1 << 13;

pub struct Strategy {
    pub info: Arc<QueryInfo>,
    pub verifiers: Verifiers,
    /// The bytes that a thread is likely to search, from which follows how much planning is worth. Zero if unknown.
    expected: AtomicUsize,
    /// The filters that all threads start from: for the usual form and for squeezed text, each guessed and tried.
    filters: [[OnceLock<Arc<Filter>>; 2]; 2],
}

impl Strategy {
    /// Checks that the query can run. No engine is built until a search needs it.
    pub fn new(mut query: Query, config: Config) -> Result<Self, Error> {
        for branch in &query.branches {
            ladder::check_size(&query, branch)?;
            if let Some(engine) = config.engine {
                engine.check(&query, branch).map_err(|why| {
                    Error::new(ErrorKind::Options, format!("the engine '{engine}' cannot run this query: it {why}"))
                })?;
            }
        }
        if config.only_selects && config.engine.is_none() {
            trim::for_selection(&mut query);
        }
        let info = Arc::new(QueryInfo::new(query, config));
        let verifiers = Verifiers::new(info.clone());
        Ok(Self { info, verifiers, expected: AtomicUsize::new(0), filters: Default::default() })
    }

    /// Whether a thread that has been given so many bytes should have a filter, or else verify them all.
    #[inline]
    pub fn is_worth_planning(&self, bytes: usize) -> bool {
        bytes >= REPAYS_PLANNING
            || self.expected() > 0
            || !self.info.has_few_branches()
            || self.info.config.engine.is_some()
    }

    /// Plans a filter from a sample, with the care that so many bytes repay.
    pub fn plan(&self, form: ScanForm, sample: &[u8], expected: usize) -> Filter {
        Filter::new(&self.info, &self.verifiers, form, sample, expected)
    }

    /// The filter to start with. The first caller's sample decides it, and then the first that is long enough to try.
    pub fn shared_filter(&self, form: ScanForm, sample: &[u8]) -> Arc<Filter> {
        let [guessed, tried] = &self.filters[usize::from(form == ScanForm::Squeezed)];
        let slot = if tried.get().is_some() || trial::is_worth_trying(sample) { tried } else { guessed };
        let choose = || Arc::new(self.plan(form, sample, self.expected().max(sample.len())));
        // For a few patterns, choosing twice is quicker than one thread waiting for another.
        let own = (slot.get().is_none() && self.info.has_few_branches()).then(choose);
        slot.get_or_init(|| own.unwrap_or_else(choose)).clone()
    }

    /// Notes that a thread has at least this many bytes to search.
    pub fn expect(&self, bytes: usize) {
        if bytes > self.expected() {
            self.expected.fetch_max(bytes, Relaxed);
        }
    }

    /// Notes that a thread has this many bytes to search, and nothing after them.
    pub fn expect_only(&self, bytes: usize) {
        self.expected.store(bytes, Relaxed);
    }

    pub fn expected(&self) -> usize {
        self.expected.load(Relaxed)
    }
}
