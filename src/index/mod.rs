//! An index that rules out blocks of files, given the required factors of a query, and never a block with a match.
//!
//! It holds a vocabulary of the words in a tree, each with the blocks that have it. `docs/index.md` gives the format.
//!
//! | To | From the outside in |
//! | --- | --- |
//! | build | `store`, `builder`, `words` |
//! | query | `catalog`, `verdict`, `sieve`, `recurrence`, `pieces`, `row` |
//! | read the file | `reader`, `vocabulary`, `postings`, `records`, `pages` |

mod builder;
mod catalog;
#[cfg(any(test, fuzzing))]
pub mod exercise;
mod fault;
mod pages;
mod pieces;
mod postings;
mod reader;
mod records;
mod recurrence;
mod row;
mod sieve;
mod store;
#[cfg(test)]
mod tests;
mod verdict;
mod vocabulary;
mod words;

pub use catalog::{Catalog, Forecast};
pub use fault::IndexFault;
pub use records::{FileKind, FileRecord};
pub use sieve::Sieve;
pub use store::{FileBuilder, Refresh, Store};
pub use verdict::{Margins, Verdict};
pub use words::BlockWords;
