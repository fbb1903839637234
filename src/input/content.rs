//! Tells from its first bytes that an input is not the plain text that a search can read.

use memchr::{memchr, memmem};

use super::archive::Archive;
use super::compression::Signature;

/// So many bytes tell a wide encoding, or an office document from another zip archive.
const SAMPLE: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Compressed,
    Archive,
    /// An archive or a compressed file in a format that cannot be opened, with its name.
    ForeignArchive(&'static str),
    Pdf,
    Office,
    /// UTF-16 or UTF-32 without a byte-order mark, with its label.
    Unmarked(&'static str),
    /// A text whose lines end in a CR alone.
    BareCr,
}

const SIGNATURES: [(&[u8], Content); 11] = [
    (b"%PDF-", Content::Pdf),
    // The compound file of Word, Excel and PowerPoint before 2007.
    (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", Content::Office),
    (b"7z\xBC\xAF\x27\x1C", Content::ForeignArchive("7z")),
    (b"Rar!\x1A\x07", Content::ForeignArchive("rar")),
    (b"!<arch>\ndebian-binary", Content::ForeignArchive("deb")),
    (b"\xED\xAB\xEE\xDB", Content::ForeignArchive("rpm")),
    (b"MSCF\0\0\0\0", Content::ForeignArchive("cab")),
    (b"\x1F\x9D", Content::ForeignArchive("compress (.Z)")),
    (b"LZIP\x01", Content::ForeignArchive("lzip")),
    (b"\x89LZO\0", Content::ForeignArchive("lzop")),
    (b"PAR1\x15", Content::ForeignArchive("Parquet")),
];

/// An office document is a zip archive with one of these among its first members.
const OFFICE_MEMBERS: [&[u8]; 7] = [
    b"[Content_Types].xml",
    b"_rels/.rels",
    b"docProps/",
    b"word/document.xml",
    b"xl/work",
    b"mimetypeapplication/vnd.oasis.opendocument",
    b"mimetypeapplication/epub",
];

/// Each with the width of its units, and whether they are big-endian.
const WIDE_ENCODINGS: [(&str, usize, bool); 4] =
    [("utf-16le", 2, false), ("utf-16be", 2, true), ("utf-32le", 4, false), ("utf-32be", 4, true)];

impl Content {
    /// Gives nothing for plain text, and for a binary file of no known kind.
    pub fn of(head: &[u8]) -> Option<Self> {
        let sample = &head[..head.len().min(SAMPLE)];
        if let Some(&(_, content)) = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)) {
            return Some(content);
        }
        if Signature::of(head).is_some() {
            return Some(Self::Compressed);
        }
        if memchr(0, sample).is_none() {
            return has_bare_cr(head).then_some(Self::BareCr);
        }
        match Archive::of(head) {
            Some(Archive::Zip) if OFFICE_MEMBERS.iter().any(|name| memmem::find(sample, name).is_some()) => {
                Some(Self::Office)
            }
            Some(_) => Some(Self::Archive),
            None => {
                let mut encodings = WIDE_ENCODINGS.into_iter();
                let found = encodings.find(|&(_, width, big_endian)| is_wide_text(sample, width, big_endian));
                found.map(|(label, ..)| Self::Unmarked(label))
            }
        }
    }
}

/// A CR at the very end does not count, since an LF may yet follow it.
fn has_bare_cr(head: &[u8]) -> bool {
    memchr::memchr2(b'\n', 0, head).is_none() && memchr(b'\r', head).is_some_and(|at| at + 1 < head.len())
}

/// Whether the units spell printable characters, some of them ASCII, and are not mostly two ASCII characters each.
fn is_wide_text(sample: &[u8], width: usize, big_endian: bool) -> bool {
    let is_printable = |code: u32| matches!(code, 0x09..=0x0D | 0x1B | 0x20..0x7F);
    let (mut ascii, mut pairs, mut others, mut follows_high_surrogate) = (0, 0, 0, false);
    for unit in sample.chunks_exact(width) {
        let push = |code: u32, &byte: &u8| code << 8 | u32::from(byte);
        let code = if big_endian { unit.iter().fold(0, push) } else { unit.iter().rev().fold(0, push) };
        match code {
            _ if follows_high_surrogate != (0xDC00..0xE000).contains(&code) => return false,
            _ if is_printable(code) => ascii += 1,
            ..0xA0 | 0xFFFE | 0xFFFF | 0x11_0000.. => return false,
            _ if is_printable(code >> 8) && is_printable(code & 0xFF) => pairs += 1,
            _ => others += 1,
        }
        follows_high_surrogate = (0xD800..0xDC00).contains(&code);
    }
    // About a third of all Chinese characters look like two ASCII ones.
    ascii >= 3 && pairs <= 2 * others + ascii / 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_text_is_told_in_any_script() {
        for text in ["ok\n", "Один два\nтри\n", "磁盘超时了\n请再试一次\n谢谢\n", "tea 🍵 and\n"]
        {
            let little = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
            let big = Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
            let wider = Vec::from_iter(text.chars().flat_map(|character| u32::from(character).to_le_bytes()));
            assert_eq!(Content::of(&little), Some(Content::Unmarked("utf-16le")), "{text}");
            assert_eq!(Content::of(&big), Some(Content::Unmarked("utf-16be")), "{text}");
            assert_eq!(Content::of(&wider), Some(Content::Unmarked("utf-32le")), "{text}");
        }
    }

    #[test]
    fn plain_text_and_other_binary_data_are_left_alone() {
        for head in
            [&b""[..], b"a\r\nb\r\n", b"a\r", b"50%\r99%\n", b"tea\0egg\0ham\0jam\0", b"\x7FELF\x02\x01\x01\0\0\0"]
        {
            assert_eq!(Content::of(head), None, "{head:?}");
        }
    }
}
