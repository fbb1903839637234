//! Reads one column of a table as a series: CSV, TSV, or columns aligned by spaces.
//!
//! The [`Dialect`] is worked out from the first rows. A [`RowCutter`] then cuts the input into chunks of whole rows,
//! and [`Rows`] reads each. All three part rows and cells by the one grammar in `syntax`.

mod cutter;
mod detect;
mod dialect;
pub mod exemplar;
mod header;
mod holes;
mod number;
mod reader;
mod rows;
mod syntax;

pub use cutter::{RowCutter, Table};
pub use dialect::Dialect;
pub use exemplar::RowsOfGroup;
pub use header::{Field, Fields};
pub use holes::Holes;
pub use rows::{LineCounter, Rows, SeriesKey};
