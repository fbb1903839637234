//! Transposition-invariant matching: the series is the pattern plus any one constant.
//!
//! Under δ and γ, a pattern without gaps has one alignment for each start, whose best constant is a [`median`]. One with
//! gaps is searched for under each constant in turn, by [`enumeration`], and so is one under [`edits`].

mod edits;
mod enumeration;
mod filter;
mod median;

pub use edits::TransposedEdits;
pub use enumeration::TransposedGapped;
pub use median::Transposed;
