//! The library's front door.

use crate::error::Error;
use crate::meta::{self, Config, Needs, Searcher, Strategy, View};
use crate::pattern::Query;
use crate::simd::Isa;

pub struct Matcher {
    strategy: Strategy,
}

/// What the program needs beyond the public methods: records, numbers, and control of the planner.
impl Matcher {
    pub(crate) fn from_query(query: Query, config: Config) -> Result<Self, Error> {
        Ok(Self { strategy: Strategy::new(query, config)? })
    }

    /// One thread's means of searching many records.
    pub(crate) fn searcher(&self, needs: Needs) -> Searcher<'_> {
        Searcher::new(&self.strategy, needs)
    }

    pub(crate) fn query(&self) -> &Query {
        &self.strategy.info.query
    }

    pub(crate) fn view(&self) -> View {
        self.strategy.info.view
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
