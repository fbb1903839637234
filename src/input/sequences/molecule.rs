//! Tells from the start of an input whether it holds sequences, and of what.

use bstr::ByteSlice;

use super::letters::{is_letter, preamble};

/// So many letters are enough to tell.
const SAMPLE: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Molecule {
    Dna,
    Rna,
    /// Proteins, or too few letters to tell.
    Other,
}

impl Molecule {
    /// That of the first records, if `head` starts like FASTA or FASTQ.
    pub fn in_records(head: &[u8]) -> Option<Self> {
        let records = &head[preamble(head)..];
        let (mut lines, is_fasta) = (records.lines().skip(1), records.starts_with(b">"));
        if is_fasta {
            Some(Self::in_lines(lines.filter(|line| !line.starts_with(b">") && !line.starts_with(b";"))))
        } else if records.starts_with(b"@") {
            let first = Vec::from_iter(lines.by_ref().take(2));
            let is_fastq = matches!(first[..], [_, [b'+', ..]]);
            is_fastq.then(|| Self::in_lines(first[..1].iter().copied().chain(lines.skip(2).step_by(4))))
        } else {
            None
        }
    }

    /// Nine letters in ten of nucleotides are bases or N.
    pub fn in_lines<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Self {
        let (mut letters, mut bases, mut uracils, mut thymines) = (0, 0, 0, 0);
        for piece in lines.flat_map(|line| line.chunks(SAMPLE)) {
            for byte in piece.iter().map(u8::to_ascii_uppercase) {
                letters += usize::from(is_letter(byte) && byte != b'-');
                bases += usize::from(matches!(byte, b'A' | b'C' | b'G' | b'T' | b'U' | b'N'));
                uracils += usize::from(byte == b'U');
                thymines += usize::from(byte == b'T');
            }
            if letters >= SAMPLE {
                break;
            }
        }
        if bases == 0 || 10 * bases < 9 * letters {
            Self::Other
        } else if uracils > 0 && thymines == 0 {
            Self::Rna
        } else {
            Self::Dna
        }
    }
}
