//! Reads one column of a table as a series: CSV, TSV, or columns aligned by spaces.
//!
//! The [`Dialect`] is worked out from the first rows. A [`RowCutter`] then cuts the input into chunks of whole rows,
//! and [`Rows`] reads each. All three part rows and cells by the one grammar in `syntax`.

mod cutter;
mod detect;
mod dialect;
mod header;
mod holes;
mod number;
mod rows;
mod syntax;

pub use cutter::{RowCutter, Table};
pub use dialect::Dialect;
pub use header::Field;
pub use holes::Holes;
pub use rows::Rows;
