//! Holds the program to the oracle: its records, its outputs, and the edges of its chunks, on one thread and several.
//!
//! The engines are held to it in `tests/engines`.

mod alignments;
mod choosing;
mod columns;
mod entries;
mod index;
mod lines;
mod multiline;
mod reads;
mod records;
mod run;
mod sequences;
mod stitching;
