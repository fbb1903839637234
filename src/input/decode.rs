//! Turns other encodings into UTF-8.

use std::io::{self, BufRead, Read};

use anyhow::{Context, Result};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, with stray bytes left for the engines to read as Windows-1252.
    #[default]
    Auto,
    /// Bytes, without any guessing.
    None,
    Utf32 {
        big_endian: bool,
    },
    Other(&'static encoding_rs::Encoding),
}

/// The UTF-32 marks come first, because one of them starts with a UTF-16 mark.
static MARKS: [(&[u8], Encoding); 5] = [
    (b"\xFF\xFE\0\0", Encoding::Utf32 { big_endian: false }),
    (b"\0\0\xFE\xFF", Encoding::Utf32 { big_endian: true }),
    (b"\xFF\xFE", Encoding::Other(UTF_16LE)),
    (b"\xFE\xFF", Encoding::Other(UTF_16BE)),
    (b"\xEF\xBB\xBF", Encoding::Auto),
];

impl Encoding {
    pub fn from_label(label: &str) -> Result<Self> {
        let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let label = label.to_ascii_lowercase();
        Ok(match label.replace(['-', '_'], "").as_str() {
            "auto" => Self::Auto,
            "none" => Self::None,
            "utf32" | "utf32le" => Self::Utf32 { big_endian: false },
            "utf32be" => Self::Utf32 { big_endian: true },
            "utf16" | "utf16le" => Self::Other(UTF_16LE),
            "utf16be" => Self::Other(UTF_16BE),
            bare => match known(&label)
                .or_else(|| known(bare))
                .context("try utf-16le, latin1, koi8-r, shift_jis, auto or none")?
            {
                encoding if encoding == UTF_8 => Self::Auto,
                encoding => Self::Other(encoding),
            },
        })
    }

    /// The encoding that a byte-order mark names, and the mark's length.
    pub fn marked(head: &[u8]) -> Option<(Self, usize)> {
        MARKS.iter().find(|(mark, _)| head.starts_with(mark)).map(|(mark, encoding)| (*encoding, mark.len()))
    }

    /// Whether more bytes could still make this the start of a mark.
    pub fn is_open(head: &[u8]) -> bool {
        MARKS.iter().any(|(mark, _)| head.len() < mark.len() && mark.starts_with(head))
    }

    /// Whether ASCII takes more than a byte a character.
    pub fn is_wide(self) -> bool {
        matches!(self, Self::Utf32 { .. }) || [UTF_16LE, UTF_16BE].map(Self::Other).contains(&self)
    }

    pub fn needs_decoding(self) -> bool {
        !matches!(self, Self::Auto | Self::None)
    }
}

pub struct Transcoder<R> {
    input: R,
    /// Without one, the input is UTF-32.
    decoder: Option<encoding_rs::Decoder>,
    big_endian: bool,
    /// The start of a UTF-32 unit that the last read cut in two.
    partial: Vec<u8>,
    decoded: io::Cursor<String>,
    is_finished: bool,
}

impl<R: BufRead> Transcoder<R> {
    pub fn new(encoding: Encoding, input: R) -> Self {
        Self {
            input,
            decoder: if let Encoding::Other(encoding) = encoding {
                Some(encoding.new_decoder_without_bom_handling())
            } else {
                None
            },
            big_endian: encoding == Encoding::Utf32 { big_endian: true },
            partial: Vec::new(),
            decoded: io::Cursor::default(),
            is_finished: false,
        }
    }

    fn decode_more(&mut self) -> io::Result<()> {
        let input = self.input.fill_buf()?;
        self.is_finished = input.is_empty();
        self.decoded.set_position(0);
        let (text, mut read) = (self.decoded.get_mut(), input.len());
        text.clear();
        if let Some(decoder) = &mut self.decoder {
            text.reserve(3 * input.len() + 16);
            read = decoder.decode_to_string(input, text, self.is_finished).1;
        } else {
            self.partial.extend_from_slice(input);
            let (units, rest) = self.partial.as_chunks();
            let codes = units
                .iter()
                .map(|&unit| if self.big_endian { u32::from_be_bytes(unit) } else { u32::from_le_bytes(unit) });
            text.extend(codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)));
            text.extend((self.is_finished && !rest.is_empty()).then_some(char::REPLACEMENT_CHARACTER));
            self.partial = rest.to_vec();
        }
        self.input.consume(read);
        Ok(())
    }
}

impl<R: BufRead> Read for Transcoder<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() && !self.is_finished {
            self.decode_more()?;
        }
        self.decoded.read(output)
    }
}
