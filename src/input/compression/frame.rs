//! Decompresses one frame, and leaves its input just after it.
//!
//! The decoders are driven step by step, because their readers drop what they had decompressed when they meet damage.

use std::io::{self, BufRead};

use zstd::stream::raw::{DParameter, InBuffer, Operation, OutBuffer};

use crate::input::fault::{damaged, ends_early};

/// A frame may ask for a window of up to 2 GiB, which is the most that zstd writes.
const WINDOW_BITS: u32 = if usize::BITS > 32 { 31 } else { 30 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Gzip,
    Deflate,
    Deflate64,
    Zstd,
    Xz,
    Lzma,
    Bzip2,
}

impl Method {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Deflate => "deflate",
            Self::Deflate64 => "deflate64",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Lzma => "lzma",
            Self::Bzip2 => "bzip2",
        }
    }
}

pub struct Frame {
    method: Method,
    codec: Codec,
    /// Whether the last step filled its output, so that more may come without more input.
    has_more: bool,
    /// Held back until the text before it has been read.
    end: Option<Result<(), Failure>>,
}

enum Codec {
    Deflate(flate2::Decompress),
    Deflate64(Box<deflate64::InflaterManaged>),
    Zstd(zstd::stream::raw::Decoder<'static>),
    Lzma(liblzma::stream::Stream),
    Bzip2(bzip2::Decompress),
}

enum Failure {
    Damage(String),
    EarlyEnd,
    WindowTooLarge,
}

struct Advance {
    read: usize,
    written: usize,
    /// Whether the frame is complete.
    outcome: Result<bool, Failure>,
}

impl Frame {
    pub fn new(method: Method) -> io::Result<Self> {
        // The decoder needs a little memory beside its window.
        let memory = (1 << WINDOW_BITS) + (1 << 20);
        let codec = match method {
            Method::Gzip => Codec::Deflate(flate2::Decompress::new_gzip(15)),
            Method::Deflate => Codec::Deflate(flate2::Decompress::new(false)),
            Method::Deflate64 => Codec::Deflate64(Box::new(deflate64::InflaterManaged::new())),
            Method::Zstd => {
                let mut decoder = zstd::stream::raw::Decoder::new()?;
                decoder.set_parameter(DParameter::WindowLogMax(WINDOW_BITS))?;
                Codec::Zstd(decoder)
            }
            Method::Xz => Codec::Lzma(liblzma::stream::Stream::new_stream_decoder(memory, 0)?),
            Method::Lzma => Codec::Lzma(liblzma::stream::Stream::new_lzma_decoder(memory)?),
            Method::Bzip2 => Codec::Bzip2(bzip2::Decompress::new(false)),
        };
        Ok(Self { method, codec, has_more: false, end: None })
    }

    /// Gives 0 once the frame is complete.
    pub fn read(&mut self, input: &mut dyn BufRead, output: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(end) = &self.end {
                return end.as_ref().map(|()| 0).map_err(|failure| failure.describe(self.method.name()));
            }
            let offered = if self.has_more { &[] } else { input.fill_buf()? };
            let is_starved = offered.is_empty() && !self.has_more;
            let Advance { read, written, outcome } = self.codec.step(offered, output);
            input.consume(read);
            self.has_more = written == output.len();
            self.end = match outcome {
                Ok(true) => Some(Ok(())),
                Ok(false) if is_starved && written == 0 => Some(Err(Failure::EarlyEnd)),
                Ok(false) => None,
                Err(failure) => Some(Err(failure)),
            };
            if written > 0 {
                return Ok(written);
            }
        }
    }
}

impl Failure {
    fn damage(error: impl ToString) -> Self {
        Self::Damage(error.to_string())
    }

    fn describe(&self, format: &str) -> io::Error {
        match self {
            Self::Damage(damage) => damaged(format, damage),
            Self::EarlyEnd => ends_early(format),
            Self::WindowTooLarge => io::Error::other(format!(
                "the {format} data needs a window larger than the limit of {} GiB",
                1 << (WINDOW_BITS - 30)
            )),
        }
    }
}

impl Codec {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Advance {
        macro_rules! counted {
            ($decoder:ident, $outcome:expr) => {{
                let (read, written) = ($decoder.total_in(), $decoder.total_out());
                let outcome = $outcome;
                let (read, written) = ($decoder.total_in() - read, $decoder.total_out() - written);
                Advance { read: read as usize, written: written as usize, outcome }
            }};
        }
        match self {
            Self::Deflate(deflate) => counted!(deflate, {
                let status = deflate.decompress(input, output, flate2::FlushDecompress::None);
                status.map(|status| status == flate2::Status::StreamEnd).map_err(Failure::damage)
            }),
            Self::Bzip2(bzip2) => counted!(bzip2, {
                let status = bzip2.decompress(input, output);
                status.map(|status| status == bzip2::Status::StreamEnd).map_err(Failure::damage)
            }),
            Self::Lzma(lzma) => counted!(lzma, {
                match lzma.process(input, output, liblzma::stream::Action::Run) {
                    Ok(status) => Ok(status == liblzma::stream::Status::StreamEnd),
                    Err(liblzma::stream::Error::MemLimit) => Err(Failure::WindowTooLarge),
                    Err(error) => Err(Failure::damage(error)),
                }
            }),
            Self::Deflate64(inflater) => {
                let step = inflater.inflate(input, output);
                let outcome =
                    if step.data_error { Err(Failure::damage("invalid code")) } else { Ok(inflater.finished()) };
                Advance { read: step.bytes_consumed, written: step.bytes_written, outcome }
            }
            // zstd does not count what it wrote in a call that fails. So a call either takes input, which can fail, or
            // gives output, which cannot.
            Self::Zstd(zstd) => {
                let drained = zstd_step(zstd, &[], output);
                if drained.written > 0 || !matches!(drained.outcome, Ok(false)) {
                    return drained;
                }
                let fed = zstd_step(zstd, input, &mut []);
                if !matches!(fed.outcome, Ok(false)) {
                    return fed;
                }
                Advance { read: fed.read, ..zstd_step(zstd, &[], output) }
            }
        }
    }
}

fn zstd_step(zstd: &mut zstd::stream::raw::Decoder, input: &[u8], output: &mut [u8]) -> Advance {
    let (mut input, mut output) = (InBuffer::around(input), OutBuffer::around(output));
    let outcome = match zstd.run(&mut input, &mut output) {
        Ok(wanted) => Ok(wanted == 0),
        // The crate gives only the text of an error.
        Err(error) if error.to_string().contains("too much memory") => Err(Failure::WindowTooLarge),
        Err(error) => Err(Failure::damage(error)),
    };
    Advance { read: input.pos(), written: output.pos(), outcome }
}
