//! The library's front door.

mod builder;
mod found;
mod top;

use std::fmt;

use regex_automata::util::pool::Pool;

pub use builder::Builder;
pub use found::{Match, Matches};

use crate::error::Error;
use crate::meta::{self, Config, Findings, Needs, ScanForm, SearchCache, Searcher, Strategy, Want};
use crate::pattern::{Cost, Query};
use crate::simd::Isa;

/// Finds patterns in texts, within a budget of errors, and never misses a match.
///
/// A text is any bytes, read as UTF-8 where that is valid and as Windows-1252 where not. It may have several lines:
/// `^` and `$` match at each, and a match may cross them. Build a matcher once, and share it among threads. It sets up
/// its faster engines when it has seen enough text to repay them.
///
/// Time is linear in the text, except for patterns with backreferences, look-around or atomic groups. Those are never
/// given up on, and can take far longer.
///
/// A search panics if its text has 4 GiB or more and a pattern has no longest match, as `a+` has none.
///
/// ```
/// let matcher = sgrep::Matcher::builder().edits(2).build(["receive"])?;
/// let found = matcher.find("we recieve it").unwrap();
/// assert_eq!((found.range(), found.cost(), found.pattern()), (3..10, 2, 0));
/// # Ok::<(), sgrep::Error>(())
/// ```
pub struct Matcher {
    strategy: Strategy,
    /// What the public methods ask of a search.
    needs: Needs,
    caches: Pool<Option<SearchCache>>,
}

impl Matcher {
    /// Starts from an exact search for regular expressions, which heeds case.
    pub fn builder() -> Builder {
        Builder::new()
    }

    /// Whether any stretch of the text is within the budget, even an empty one. This is the quickest question.
    ///
    /// ```
    /// let matcher = sgrep::Matcher::builder().mismatches(1).build(["GATTACA"])?;
    /// assert!(matcher.is_match(b"TTGATCACAGG"));
    /// # Ok::<(), sgrep::Error>(())
    /// ```
    pub fn is_match(&self, text: impl AsRef<[u8]>) -> bool {
        let needs = if self.needs.min_cost.is_some() { self.needs } else { Needs::of(Want::Records) };
        !self.search(text.as_ref(), needs).records.is_empty()
    }

    /// The cheapest of the matches that [`find_iter`](Self::find_iter) gives, and of equals the first.
    ///
    /// ```
    /// let matcher = sgrep::Matcher::builder().edits(1).build(["word"])?;
    /// assert_eq!(matcher.find("a ward, a word").map(|found| found.range()), Some(10..14));
    /// # Ok::<(), sgrep::Error>(())
    /// ```
    pub fn find(&self, text: impl AsRef<[u8]>) -> Option<Match<'_>> {
        self.find_iter(text).min_by_key(Match::cost)
    }

    /// The matches that are not empty, from left to right.
    ///
    /// Under a budget, the cheapest is taken first, among equals the leftmost, then the longest, and those that overlap
    /// it are dropped. So a worse neighbour never hides a match.
    ///
    /// ```
    /// let matcher = sgrep::Matcher::builder().mismatches(1).build(["cat", "dog"])?;
    /// let found: Vec<_> = matcher.find_iter("dig, cat").map(|found| (found.pattern(), found.cost())).collect();
    /// assert_eq!(found, [(1, 1), (0, 0)]);
    /// # Ok::<(), sgrep::Error>(())
    /// ```
    pub fn find_iter(&self, text: impl AsRef<[u8]>) -> Matches<'_> {
        Matches::new(self.query(), self.search(text.as_ref(), self.needs))
    }

    fn search(&self, text: &[u8], needs: Needs) -> Findings {
        // The verifiers count the positions in a window in 32 bits.
        let fits = u32::try_from(text.len()).is_ok() || self.strategy.info.max_match_len() < 1 << 28;
        assert!(fits, "a text of 4 GiB or more needs patterns of a bounded length");
        let mut findings = Findings::default();
        self.with_searcher(needs, |searcher| searcher.find_in_text(text, &mut findings));
        findings
    }

    fn with_searcher<T>(&self, needs: Needs, search: impl FnOnce(&mut Searcher) -> T) -> T {
        let mut slot = self.caches.get();
        let cache = slot.take().unwrap_or_else(|| SearchCache::new(&self.strategy.info));
        let mut searcher = Searcher::with_cache(&self.strategy, needs, cache);
        let result = search(&mut searcher);
        *slot = Some(searcher.into_cache());
        result
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Matcher")?;
        formatter.debug_list().entries(self.query().sources.iter().map(|source| &source.text)).finish()
    }
}

/// What the program needs beyond the public methods: records, numbers, and control of the planner.
impl Matcher {
    pub(crate) fn from_query(query: Query, config: Config) -> Result<Self, Error> {
        Ok(Self { strategy: Strategy::new(query, config)?, needs: Needs::of(Want::Spans), caches: Pool::new(|| None) })
    }

    /// One thread's means of searching many records.
    pub(crate) fn searcher(&self, needs: Needs) -> Searcher<'_> {
        Searcher::new(&self.strategy, needs)
    }

    /// The matcher for the same query under a lower budget. Nothing if its own is no higher, or its engine refuses.
    pub(crate) fn within(&self, budget: Cost) -> Option<Self> {
        let narrower = Self::from_query(self.query().within(budget)?, self.strategy.info.config).ok()?;
        narrower.expect(self.strategy.expected());
        Some(narrower)
    }

    pub(crate) fn query(&self) -> &Query {
        &self.strategy.info.query
    }

    pub(crate) fn scan_form(&self) -> ScanForm {
        self.strategy.info.form
    }

    pub(crate) fn isa(&self) -> Isa {
        self.strategy.info.config.isa
    }

    /// The byte that ends a record in scanned text, unless the whole text is one record.
    pub(crate) fn barrier(&self) -> Option<u8> {
        self.strategy.info.barrier()
    }

    /// Whether a record can be left undecided, because it takes the backtracker too many steps.
    pub(crate) fn may_give_up(&self) -> bool {
        self.strategy.info.may_give_up()
    }

    /// The most symbols around a position that can bear on whether a span crosses it, if there is a bound.
    pub(crate) fn context(&self) -> Option<usize> {
        self.strategy.info.context()
    }

    /// For a search across lines, a start of a line near the end of `text` at which no match can be parted.
    pub(crate) fn last_quiet_line_start(&self, text: &[u8]) -> Option<usize> {
        self.with_searcher(self.needs, |searcher| searcher.last_quiet_line_start(text))
    }

    /// Notes that a thread has at least this many bytes to search, which tells how much planning will repay.
    pub(crate) fn expect(&self, bytes: usize) {
        self.strategy.expect(bytes);
    }

    /// Notes that a thread has this many bytes to search, and nothing after them.
    pub(crate) fn expect_only(&self, bytes: usize) {
        self.strategy.expect_only(bytes);
    }

    pub(crate) fn explain(&self) -> String {
        meta::explain(&self.strategy)
    }
}
