//! Tells compressed data by its first bytes.

use super::frame::Method;

/// What the first bytes of a frame announce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signature {
    Frame(Method),
    Lz4,
    /// A frame of zstd or lz4 that holds no text.
    Skippable,
}

/// A `?` stands for any byte, and a `#` for one from 0x50 to 0x5F.
const SIGNATURES: [(&[u8], Signature); 9] = [
    (b"\x1F\x8B\x08", Signature::Frame(Method::Gzip)),
    (b"\x28\xB5\x2F\xFD", Signature::Frame(Method::Zstd)),
    (b"\xFD7zXZ\0", Signature::Frame(Method::Xz)),
    // lzma has no signature. These are the usual settings, a window, and the unknown size that `xz` states.
    (b"]\0\0??\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF", Signature::Frame(Method::Lzma)),
    (b"BZh?1AY&SY", Signature::Frame(Method::Bzip2)),
    (b"BZh?\x17\x72\x45\x38\x50\x90", Signature::Frame(Method::Bzip2)),
    (b"\x04\x22\x4D\x18", Signature::Lz4),
    (super::lz4::LEGACY_SIGNATURE, Signature::Lz4),
    (b"#*M\x18", Signature::Skippable),
];

fn agrees(head: &[u8], signature: &[u8]) -> bool {
    signature.iter().zip(head).all(|(&wanted, &byte)| match wanted {
        b'?' => true,
        b'#' => byte >> 4 == 5,
        _ => wanted == byte,
    })
}

impl Signature {
    pub fn of(head: &[u8]) -> Option<Self> {
        SIGNATURES.iter().find(|(bytes, _)| head.len() >= bytes.len() && agrees(head, bytes)).map(|entry| entry.1)
    }

    /// Whether more bytes could still make this a signature.
    pub fn is_open(head: &[u8]) -> bool {
        SIGNATURES.iter().any(|(bytes, _)| head.len() < bytes.len() && agrees(head, bytes))
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Frame(method) => method.name(),
            Self::Lz4 => "lz4",
            Self::Skippable => Method::Zstd.name(),
        }
    }
}
