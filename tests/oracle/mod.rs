//! The one brute-force oracle, which shares no code with sgrep, and the random cases that it decides.
//!
//! `tests/engines` holds every engine to it in-process, and `tests/suite/properties` holds the program to it.
//!
//! To cover a new option, give [`model::Query`] a field and its flag. Say what it means in [`brute`] if it changes which
//! spans match, or in [`spans`] if it changes which are shown. Then write a test that generates such queries.

#![allow(dead_code, reason = "two test crates include this module, and each uses a part of it")]

pub mod brute;
pub mod corpus;
pub mod edges;
pub mod generate;
pub mod messy;
pub mod model;
pub mod nucleotide;
pub mod seeds;
pub mod spans;
