//! A `str` or `bytes` as the bytes that are searched, and the way back to Python's indices.

use std::ops::Range;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyString};

pub enum Text {
    Bytes(PyBackedBytes),
    Str(PyBackedStr),
    /// A `str` with lone surrogates, which UTF-8 cannot hold. Each has become U+FFFD.
    Mended(Vec<u8>),
}

impl Text {
    pub fn new(object: &Bound<PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyString>() {
            let mended =
                || Ok(Self::Mended(mend(object.call_method1("encode", ("utf-8", "surrogatepass"))?.extract()?)));
            object.extract().map(Self::Str).or_else(|_: PyErr| mended())
        } else if object.is_instance_of::<PyBytes>() {
            Ok(Self::Bytes(object.extract()?))
        } else {
            Err(PyTypeError::new_err(format!("expected str or bytes, not {}", object.get_type().name()?)))
        }
    }

    pub fn indexer(&self) -> Indexer<'_> {
        Indexer { utf8: (!matches!(self, Self::Bytes(_))).then(|| self.as_ref()), offset: 0, index: 0 }
    }
}

/// Replaces each surrogate, which takes three bytes as U+FFFD does.
fn mend(bytes: &[u8]) -> Vec<u8> {
    let mut mended = bytes.to_vec();
    for (at, _) in bytes.windows(3).enumerate().filter(|(_, three)| matches!(three, [0xED, 0xA0..=0xBF, _])) {
        mended[at..at + 3].copy_from_slice("\u{FFFD}".as_bytes());
    }
    mended
}

impl AsRef<[u8]> for Text {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Mended(bytes) => bytes,
            Self::Str(text) => text.as_bytes(),
        }
    }
}

/// Turns offsets of bytes into Python's indices. It counts from the last offset, since the next is seldom far.
pub struct Indexer<'a> {
    /// Nothing for `bytes`, whose indices are the offsets.
    utf8: Option<&'a [u8]>,
    offset: usize,
    index: usize,
}

impl Indexer<'_> {
    pub fn indices(&mut self, offsets: Range<usize>) -> Range<usize> {
        self.index(offsets.start)..self.index(offsets.end)
    }

    fn index(&mut self, offset: usize) -> usize {
        let Some(utf8) = self.utf8 else { return offset };
        let between = bytecount::num_chars(&utf8[self.offset.min(offset)..self.offset.max(offset)]);
        self.index = if offset < self.offset { self.index - between } else { self.index + between };
        self.offset = offset;
        self.index
    }
}
