//! Transposition-invariant (δ, γ)-matching: the series is the pattern plus any one constant.
//!
//! A pattern without gaps has one alignment for each start, whose best constant is a [`median`]. One with gaps is
//! searched for under each constant in turn, by [`enumeration`].

mod enumeration;
mod filter;
mod median;

pub use enumeration::TransposedGapped;
pub use median::Transposed;
