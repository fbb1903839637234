//! One text in a view, with the ways between its offsets and the original's.

use std::ops::Range;
use std::sync::Arc;

use super::compose::with_marks;
use super::step::{Step, Stepped};
use crate::simd::Isa;

/// The allocations of a view, kept between texts.
#[derive(Default)]
pub struct ViewCache {
    suspects: Vec<u64>,
    outputs: Vec<Stepped>,
}

#[derive(Clone, Copy)]
pub struct Viewed<'a> {
    original: &'a [u8],
    /// Of the steps that changed something.
    outputs: &'a [Stepped],
    /// How many of those only spell characters another way.
    spelling: usize,
    /// Whether a span takes the marks of its characters.
    takes_marks: bool,
}

impl ViewCache {
    pub(super) fn read<'a>(
        &'a mut self,
        isa: Isa,
        original: &'a [u8],
        [spelling, dropping]: [&[Arc<dyn Step>]; 2],
        takes_marks: bool,
    ) -> Viewed<'a> {
        self.outputs.resize_with(spelling.len() + dropping.len(), Stepped::default);
        // No step makes anything but ASCII of ASCII.
        let (mut used, mut spelt, mut is_ascii) = (0, 0, false);
        for (index, step) in spelling.iter().chain(dropping).enumerate() {
            let (earlier, free) = self.outputs.split_at_mut(used);
            let (text, suspects) = (earlier.last().map_or(original, |output| &output.text), step.suspects());
            if is_ascii && !suspects.may_be_ascii() {
                continue;
            }
            let scan = suspects.find(isa, text, &mut self.suspects);
            is_ascii = scan.is_ascii;
            if scan.has_suspects && step.run(text, &self.suspects, &mut free[0]) {
                used += 1;
                spelt += usize::from(index < spelling.len());
            }
        }
        Viewed { original, outputs: &self.outputs[..used], spelling: spelt, takes_marks }
    }
}

impl<'a> Viewed<'a> {
    pub fn text(self) -> &'a [u8] {
        self.outputs.last().map_or(self.original, |output| &output.text)
    }

    pub fn original(self) -> &'a [u8] {
        self.original
    }

    /// Where a span lies in the original: whole characters with their marks, but nothing that is dropped beside them.
    pub fn span(self, range: Range<usize>) -> Range<usize> {
        let start = self.start(range.start);
        match self.end(range.end) {
            _ if range.is_empty() => start..start,
            end if self.takes_marks => with_marks(self.original, start..end),
            end => start..end,
        }
    }

    /// Where a record lies in the original, with all that is dropped at its ends.
    pub fn record(self, range: Range<usize>) -> Range<usize> {
        self.end(range.start)..self.start(range.end)
    }

    /// The part of this view that drops characters, whose original is the text as it is spelt by then.
    pub fn after_spelling(self) -> Self {
        let (spelling, outputs) = self.outputs.split_at(self.spelling);
        Self { original: Self { outputs: spelling, ..self }.text(), outputs, spelling: 0, ..self }
    }

    /// The original offset of the character that starts at this one.
    pub fn start(self, at: usize) -> usize {
        self.outputs.iter().rev().fold(at, |at, output| output.map.start(at))
    }

    /// The original offset after the character that ends at this one.
    pub fn end(self, at: usize) -> usize {
        self.outputs.iter().rev().fold(at, |at, output| output.map.end(at))
    }

    /// The offsets at which changes start and end, among them all those within `range`.
    pub fn seams(self, range: Range<usize>) -> Vec<usize> {
        let (mut range, mut seams) = (self.record(range), Vec::new());
        for Stepped { map, .. } in self.outputs {
            seams.iter_mut().for_each(|seam| *seam = map.forward(*seam));
            seams.extend(map.outputs_touching(range.clone()).flat_map(|output| [output.start, output.end]));
            range = map.forward(range.start)..map.forward(range.end);
        }
        seams.dedup();
        seams
    }

    /// The start of what the original byte at this offset became.
    pub fn offset_of(self, original: usize) -> usize {
        self.outputs.iter().fold(original, |at, output| output.map.forward(at))
    }
}
