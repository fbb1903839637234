//! The front end. Each syntax parses to one tree, and a [`Query`] is those trees with one metric.

mod class;
mod classes;
mod cursor;
mod fault;
pub mod hir;
mod linear;
mod list;
mod look;
mod metric;
mod numbers;
mod perl;
mod posix;
mod prosite;
mod query;
mod tree;

pub use class::Class;
pub use classes::Alphabet;
pub use linear::Linear;
pub use list::{Source, read_list};
pub use look::{Edges, Look, holds};
pub use metric::{Budget, Cost, Edits, Metric, Prices, Shape, Tolerance};
pub use query::{Branch, Case, Distance, Options, Query, Syntax};
pub use tree::{Gap, Node, Slot};

/// The limits that the manual states. They bound the time and memory that a query can take to compile.
pub mod limits {
    pub const PATTERNS: usize = 5_000_000;
    pub const PATTERN_BYTES: usize = 8_000_000;
    pub const NESTING: usize = 250;
    /// Symbols that counted repetition and rotation may add to one pattern, and to all of them.
    pub const EXPANSION: usize = 1_000_000;
    pub const TOTAL_EXPANSION: usize = 10_000_000;
    pub const GAP: i64 = 2_000_000_000;

    pub fn check_count(patterns: usize) -> anyhow::Result<()> {
        anyhow::ensure!(patterns <= PATTERNS, "too many patterns: the limit is {PATTERNS}");
        Ok(())
    }
}
