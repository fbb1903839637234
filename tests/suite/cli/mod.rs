//! sgrep as the shell sees it.

mod archives;
mod changes;
mod compression;
mod encodings;
mod faults;
mod gnu_grep;
mod index;
mod limits;
mod pipes;
mod recipes;
mod ripgrep;
mod terminal;

#[test]
fn transcripts() {
    crate::transcript::replay_all("tests/transcripts");
}
