//! Holds every engine and instruction set to one brute-force oracle, which shares no code with them.

mod brute;
mod generate;
mod lines;
mod model;
mod numbers;
mod sequences;
mod spans;
mod text;
