//! `compile`, and the searches of what it gives.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::exceptions::{PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyIterator, PyList, PyString};

use crate::found::{Found, Match};
use crate::options;
use crate::text::Text;

/// From this many bytes, other threads run during a search. Taking the lock back can cost far more than a short one.
const LONG_TEXT: usize = 1 << 12;

pyo3::create_exception!(
    sgrep,
    PatternError,
    PyValueError,
    "A pattern is malformed. `pattern` is its index, and `span` the characters that are at fault."
);

/// Runs Rust's part of a job. A panic would reach Python as a `BaseException`, which few programs catch.
fn run<T: Send>(py: Python, bytes: usize, job: impl FnOnce() -> T + Send) -> PyResult<T> {
    let guarded = || catch_unwind(AssertUnwindSafe(job)).ok();
    let result = if bytes < LONG_TEXT { guarded() } else { py.detach(guarded) };
    result.ok_or_else(|| PyRuntimeError::new_err("sgrep met a fault of its own, which it wrote to standard error"))
}

fn is_string(object: &Bound<PyAny>) -> bool {
    object.is_instance_of::<PyString>() || object.is_instance_of::<PyBytes>()
}

fn pattern_text(pattern: &Bound<PyAny>) -> PyResult<String> {
    match Text::new(pattern)? {
        Text::Mended(_) => Err(PyValueError::new_err("a pattern cannot hold a lone surrogate")),
        text => String::from_utf8(text.as_ref().to_vec()).map_err(|_| {
            PyValueError::new_err(r"a pattern of bytes has to be UTF-8; write any other byte as (?-u:\xFF)")
        }),
    }
}

fn to_exception(py: Python, error: &sgrep::Error, patterns: &[String]) -> PyResult<PyErr> {
    let (Some(pattern), Some(range)) = (error.pattern(), error.range()) else {
        return Ok(PyValueError::new_err(error.to_string()));
    };
    let index = |offset: usize| patterns[pattern].char_indices().take_while(|&(at, _)| at < offset).count();
    let exception = PatternError::new_err(error.to_string());
    exception.value(py).setattr("pattern", pattern)?;
    exception.value(py).setattr("span", (index(range.start), index(range.end)))?;
    Ok(exception)
}

/// Builds a matcher for a pattern, or for several. The options are the long flags of `sgrep`, with `_` for `-`.
#[pyfunction]
#[pyo3(signature = (patterns, **options))]
pub fn compile(py: Python, patterns: &Bound<PyAny>, options: Option<&Bound<PyDict>>) -> PyResult<Matcher> {
    let patterns: Vec<String> = match is_string(patterns) {
        true => vec![pattern_text(patterns)?],
        false => patterns.try_iter()?.map(|pattern| pattern_text(&pattern?)).collect::<PyResult<_>>()?,
    };
    let builder = options::builder(options)?;
    match run(py, patterns.iter().map(String::len).sum(), || builder.build(&patterns))? {
        Ok(matcher) => Ok(Matcher(matcher)),
        Err(error) => Err(to_exception(py, &error, &patterns)?),
    }
}

/// Finds patterns in a `str` or `bytes`, within a budget of errors. Threads may share it.
#[pyclass(frozen, module = "sgrep")]
pub struct Matcher(sgrep::Matcher);

#[pymethods]
impl Matcher {
    /// Whether anything in the text is within the budget.
    fn is_match(&self, py: Python, text: &Bound<PyAny>) -> PyResult<bool> {
        let bytes = Text::new(text)?;
        run(py, bytes.as_ref().len(), || self.0.is_match(&bytes))
    }

    /// The cheapest match, and of equals the first, or `None`.
    fn search(&self, py: Python, text: &Bound<PyAny>) -> PyResult<Option<Match>> {
        let bytes = Text::new(text)?;
        let search = || self.0.find(&bytes).map(|found| Found::new(&found, &mut bytes.indexer()));
        Ok(run(py, bytes.as_ref().len(), search)?.map(|found| found.in_string(text)))
    }

    /// The matches, from left to right.
    fn finditer<'py>(&self, py: Python<'py>, text: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyIterator>> {
        let bytes = Text::new(text)?;
        let mut indexer = bytes.indexer();
        let search = || Vec::from_iter(self.0.find_iter(&bytes).map(|found| Found::new(&found, &mut indexer)));
        let all = run(py, bytes.as_ref().len(), search)?;
        PyList::new(py, all.into_iter().map(|found| found.in_string(text)))?.try_iter()
    }

    /// The `count` strings with the cheapest matches, as pairs of an index and a match. It needs no budget.
    fn top(&self, py: Python, strings: &Bound<PyAny>, count: isize) -> PyResult<Vec<(usize, Match)>> {
        if is_string(strings) {
            return Err(PyTypeError::new_err("top() takes many strings; for the lines of one, pass its splitlines()"));
        }
        let count = usize::try_from(count).map_err(|_| PyValueError::new_err("`count` cannot be negative"))?;
        let strings = strings.try_iter()?.collect::<PyResult<Vec<_>>>()?;
        let texts = strings.iter().map(Text::new).collect::<PyResult<Vec<_>>>()?;
        let locate = |(index, found): (usize, sgrep::Match)| (index, Found::new(&found, &mut texts[index].indexer()));
        let search = || Vec::from_iter(self.0.top(&texts, count).into_iter().map(locate));
        let best = run(py, texts.iter().map(|text| text.as_ref().len()).sum(), search)?;
        Ok(best.into_iter().map(|(index, found)| (index, found.in_string(&strings[index]))).collect())
    }

    fn __repr__(&self) -> String {
        format!("<sgrep.{:?}>", self.0)
    }
}
