//! Unpacks gzip, zstd, xz and bzip2, of any number of members.
//!
//! The decoders are driven directly, because their readers drop what they had unpacked when they meet damage.

use std::io::{self, BufRead, BufReader, Read};

use zstd::stream::raw::{InBuffer, Operation, OutBuffer};

/// The most memory that a stream may ask of its decoder.
const WINDOW_BITS: u32 = 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// A `?` stands for any byte.
const SIGNATURES: [(&[u8], Compression); 6] = [
    (b"\x1F\x8B\x08", Compression::Gzip),
    (b"\x28\xB5\x2F\xFD", Compression::Zstd),
    (b"P*M\x18", Compression::Zstd),
    (b"\xFD7zXZ\0", Compression::Xz),
    (b"BZh?1AY&SY", Compression::Bzip2),
    (b"BZh?\x17\x72\x45\x38\x50\x90", Compression::Bzip2),
];

fn agrees(head: &[u8], signature: &[u8]) -> bool {
    signature.iter().zip(head).all(|(&wanted, &byte)| wanted == b'?' || wanted == byte)
}

impl Compression {
    pub fn of(head: &[u8]) -> Option<Self> {
        SIGNATURES
            .iter()
            .find(|(signature, _)| head.len() >= signature.len() && agrees(head, signature))
            .map(|entry| entry.1)
    }

    /// Whether more bytes could still make this the start of a compressed stream.
    pub fn is_open(head: &[u8]) -> bool {
        SIGNATURES.iter().any(|(signature, _)| head.len() < signature.len() && agrees(head, signature))
    }

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

enum Codec {
    Gzip(flate2::Decompress),
    Zstd(zstd::stream::raw::Decoder<'static>),
    Xz(liblzma::stream::Stream),
    Bzip2(bzip2::Decompress),
}

struct Step {
    read: usize,
    written: usize,
    /// Whether the member is complete, or what is wrong with it.
    outcome: Result<bool, String>,
}

impl Codec {
    fn new(format: Compression) -> io::Result<Self> {
        Ok(match format {
            Compression::Gzip => Self::Gzip(flate2::Decompress::new_gzip(15)),
            Compression::Zstd => {
                let mut decoder = zstd::stream::raw::Decoder::new()?;
                decoder.set_parameter(zstd::stream::raw::DParameter::WindowLogMax(WINDOW_BITS.min(usize::BITS - 2)))?;
                Self::Zstd(decoder)
            }
            Compression::Xz => Self::Xz(liblzma::stream::Stream::new_stream_decoder(1 << WINDOW_BITS, 0)?),
            Compression::Bzip2 => Self::Bzip2(bzip2::Decompress::new(false)),
        })
    }

    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        macro_rules! counted {
            ($decoder:ident, $call:expr, $end:path) => {{
                let (read, written) = ($decoder.total_in(), $decoder.total_out());
                let outcome = $call.map(|status| status == $end).map_err(|error| error.to_string());
                Step {
                    read: ($decoder.total_in() - read) as usize,
                    written: ($decoder.total_out() - written) as usize,
                    outcome,
                }
            }};
        }
        match self {
            Self::Gzip(gzip) => {
                counted!(gzip, gzip.decompress(input, output, flate2::FlushDecompress::None), flate2::Status::StreamEnd)
            }
            Self::Xz(xz) => counted!(
                xz,
                xz.process(input, output, liblzma::stream::Action::Run),
                liblzma::stream::Status::StreamEnd
            ),
            Self::Bzip2(bzip2) => counted!(bzip2, bzip2.decompress(input, output), bzip2::Status::StreamEnd),
            Self::Zstd(zstd) => {
                // zstd does not count what it wrote in a call that fails, so each call gets at most one block.
                let offered = input.len().min(1 << 12);
                let (mut input, mut output) = (InBuffer::around(&input[..offered]), OutBuffer::around(output));
                let outcome =
                    zstd.run(&mut input, &mut output).map(|left| left == 0).map_err(|error| error.to_string());
                Step { read: input.pos(), written: output.pos(), outcome }
            }
        }
    }
}

pub struct Decompressor<R> {
    format: Compression,
    input: BufReader<R>,
    /// Nothing between members.
    decoder: Option<Codec>,
    /// Whether the last step filled its output, so that more may come without more input.
    has_more: bool,
    damage: Option<String>,
}

impl<R: Read> Decompressor<R> {
    pub fn new(format: Compression, input: R) -> Self {
        Self { format, input: BufReader::with_capacity(1 << 17, input), decoder: None, has_more: false, damage: None }
    }
}

impl<R: Read> Read for Decompressor<R> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(damage) = &self.damage {
                return Err(io::Error::other(format!("damaged {} data: {damage}", self.format.name())));
            }
            let input = if self.has_more { self.input.buffer() } else { self.input.fill_buf()? };
            let decoder = match &mut self.decoder {
                Some(decoder) => decoder,
                None if input.is_empty() => return Ok(0),
                None if input[0] == 0 => {
                    let padding = input.iter().take_while(|&&byte| byte == 0).count();
                    self.input.consume(padding);
                    continue;
                }
                none => none.insert(Codec::new(self.format)?),
            };
            let is_starved = input.is_empty() && !self.has_more;
            let Step { read, written, outcome } = decoder.step(input, output);
            self.input.consume(read);
            self.has_more = written == output.len() && outcome == Ok(false);
            match outcome {
                Ok(true) => self.decoder = None,
                Ok(false) if is_starved && written == 0 => self.damage = Some("it ends too early".into()),
                Ok(false) => {}
                Err(damage) => self.damage = Some(damage),
            }
            if written > 0 {
                return Ok(written);
            }
        }
    }
}
