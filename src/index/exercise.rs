//! Drives an index in memory, for the tests and the fuzzer.

use super::builder::IndexBuilder;
use super::fault::IndexFault;
use super::pages::{PageWriter, Pages};
use super::reader::Index;
use super::records::{FileKind, FileRecord};
use super::sieve::Sieve;
use super::verdict::{Margins, Verdict};
use super::words::BlockWords;
use crate::pattern::{Class, Factors};
use crate::sys::Stamp;

fn stamp(inode: usize) -> Stamp {
    Stamp { inode: inode as u64, size: 1 << 20, ..Stamp::default() }
}

/// The bytes of an index of some files, each with its number and a block for each line, and of those `kept` from `old`.
pub fn build(
    files: &[(usize, &[u8])],
    old: Option<&Index>,
    kept: &[FileRecord],
    segment_blocks: usize,
) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut builder = IndexBuilder::new(&mut bytes, old);
    builder.segment_blocks = segment_blocks;
    for &(number, text) in files {
        BlockWords::of_lines(text, 1).iter().try_for_each(|summary| builder.add_block(summary))?;
        builder.end_file(stamp(number), FileKind::Plain);
    }
    kept.iter().for_each(|file| builder.keep(file.clone()));
    builder.finish(b"/tree")?;
    Ok(bytes)
}

pub fn open(bytes: Vec<u8>) -> Result<Index, IndexFault> {
    Index::new(Pages::of_bytes(bytes)?)
}

pub fn file(index: &Index, number: usize) -> Result<Option<FileRecord>, IndexFault> {
    index.file(&stamp(number))
}

/// For each line of a file, whether it survives. Gives nothing if the index cannot help.
#[cfg(test)]
pub fn surviving_lines(index: &Index, number: usize, factors: &Factors) -> Result<Option<Vec<bool>>, IndexFault> {
    let (Some(sieve), Some(file)) = (Sieve::new(factors), file(index, number)?) else { return Ok(None) };
    let blocks = file.blocks.start as usize..file.blocks.end as usize;
    Ok(sieve.survivors(index)?.map(|survivors| survivors[blocks].to_vec()))
}

pub fn literal(text: &str, errors: usize) -> Factors {
    Factors::Within(errors, Box::new(Factors::Row(text.chars().map(Class::Char).collect())))
}

/// Reads any bytes as an index, and also as the body of one whose checksums are right. Nothing may panic.
pub fn read_anything(bytes: &[u8]) {
    let mut sealed = Vec::new();
    let mut writer = PageWriter::new(&mut sealed);
    writer.write(bytes).and_then(|()| writer.finish()).expect("a vector takes all that is written");
    for index in [bytes.to_vec(), sealed].into_iter().flat_map(open) {
        let files = Vec::from_iter((0..4).filter_map(|number| file(&index, number).ok()?));
        for (text, errors) in [("two", 0), ("one two", 1), ("three four five", 2), ("three four five six", 3)] {
            let Some(Ok(Some(survivors))) = Sieve::new(&literal(text, errors)).map(|sieve| sieve.survivors(&index))
            else {
                continue;
            };
            for file in &files {
                let numbers = file.blocks.start as usize..file.blocks.end as usize;
                let blocks = Vec::from_iter(index.blocks(numbers.clone()).into_iter().flatten());
                Verdict::new(file, &blocks, &survivors[numbers], Margins { before: 1, after: 2 });
            }
        }
        if let Ok(refreshed) = build(&[(9, b"one more\n")], Some(&index), &files, 4) {
            open(refreshed).expect("what is written can be opened");
        }
    }
}
