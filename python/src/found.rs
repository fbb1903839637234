//! A match as Python sees it, after `re.Match`.

use std::ops::Range;

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PySlice, PyTuple};

use crate::text::Indexer;

/// What is known of a match without the interpreter. Ranges are Python's indices.
pub struct Found {
    cost: u64,
    pattern: usize,
    /// From group 0, the whole match.
    numbered: Vec<Option<Range<usize>>>,
    named: Vec<(String, Option<Range<usize>>)>,
}

impl Found {
    pub fn new(found: &sgrep::Match, indexer: &mut Indexer) -> Self {
        let mut indices = |offsets: Option<Range<usize>>| offsets.map(|offsets| indexer.indices(offsets));
        let numbered = (0..=found.group_count()).map(|number| indices(found.group(number))).collect();
        let named = found.group_names().map(|name| (name.to_owned(), indices(found.named_group(name)))).collect();
        Self { cost: found.cost(), pattern: found.pattern(), numbered, named }
    }

    pub fn in_string(self, string: &Bound<PyAny>) -> Match {
        Match { found: self, string: string.clone().unbind() }
    }
}

#[derive(FromPyObject)]
enum Group {
    Number(isize),
    Name(String),
}

/// A stretch of a string that is within the budget of a pattern. Its groups work as those of `re.Match` do.
#[pyclass(frozen, generic, module = "sgrep")]
pub struct Match {
    found: Found,
    /// The string that was searched.
    #[pyo3(get)]
    string: Py<PyAny>,
}

impl Match {
    fn range(&self, group: &Group) -> PyResult<&Option<Range<usize>>> {
        let range = match group {
            Group::Number(number) => usize::try_from(*number).ok().and_then(|number| self.found.numbered.get(number)),
            Group::Name(name) => self.found.named.iter().find(|named| named.0 == *name).map(|named| &named.1),
        };
        range.ok_or_else(|| PyIndexError::new_err("no such group"))
    }

    fn slice<'py>(&self, py: Python<'py>, range: &Option<Range<usize>>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let slice = |range: &Range<usize>| PySlice::new(py, range.start as isize, range.end as isize, 1);
        range.as_ref().map(|range| self.string.bind(py).get_item(slice(range))).transpose()
    }
}

#[pymethods]
impl Match {
    /// The distance from the pattern: the number of errors, unless they were given other prices.
    #[getter]
    fn cost(&self) -> u64 {
        self.found.cost
    }

    /// The index of the pattern that matched.
    #[getter]
    fn pattern(&self) -> usize {
        self.found.pattern
    }

    /// Where the match or a group starts and ends, or `(-1, -1)` if the group took no part.
    #[pyo3(signature = (group = Group::Number(0)), text_signature = "($self, group=0)")]
    fn span(&self, group: Group) -> PyResult<(isize, isize)> {
        Ok(self.range(&group)?.as_ref().map_or((-1, -1), |range| (range.start as isize, range.end as isize)))
    }

    #[pyo3(signature = (group = Group::Number(0)), text_signature = "($self, group=0)")]
    fn start(&self, group: Group) -> PyResult<isize> {
        Ok(self.span(group)?.0)
    }

    #[pyo3(signature = (group = Group::Number(0)), text_signature = "($self, group=0)")]
    fn end(&self, group: Group) -> PyResult<isize> {
        Ok(self.span(group)?.1)
    }

    /// The text of the match or a group, or `None` if the group took no part.
    #[pyo3(signature = (group = Group::Number(0)), text_signature = "($self, group=0)")]
    fn group<'py>(&self, py: Python<'py>, group: Group) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.slice(py, self.range(&group)?)
    }

    /// The text of each group, from the first.
    fn groups<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let texts = self.found.numbered[1..].iter().map(|range| self.slice(py, range));
        PyTuple::new(py, texts.collect::<PyResult<Vec<_>>>()?)
    }

    /// The text of each group that has a name.
    fn groupdict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let texts = PyDict::new(py);
        self.found.named.iter().try_for_each(|(name, range)| texts.set_item(name, self.slice(py, range)?))?;
        Ok(texts)
    }

    fn __getitem__<'py>(&self, py: Python<'py>, group: Group) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.group(py, group)
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        let (span, text) = (self.span(Group::Number(0))?, self.group(py, Group::Number(0))?.into_pyobject(py)?.repr()?);
        Ok(format!("<sgrep.Match span={span:?}, match={text}, cost={}, pattern={}>", self.cost(), self.pattern()))
    }
}
