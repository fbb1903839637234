//! Reads keyword arguments, which are named after the long flags, into a builder.

use std::collections::BTreeMap;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use sgrep::{Builder, Edit};

/// The options in each of these rows exclude each other. Keywords have no order by which the last could win.
const RIVALS: [&[&str]; 4] = [
    &["edits", "mismatches"],
    &["fixed_strings", "extended_regexp", "basic_regexp"],
    &["ignore_case", "smart_case"],
    &["word_regexp", "subword", "line_regexp"],
];

pub fn builder(options: Option<&Bound<PyDict>>) -> PyResult<Builder> {
    let (mut builder, mut given) = (sgrep::Matcher::builder(), Vec::new());
    for (name, value) in options.into_iter().flatten() {
        let name: String = name.extract()?;
        if set(&mut builder, &name, &value)? {
            given.push(name);
        }
    }
    for rivals in RIVALS {
        if let [first, second, ..] = Vec::from_iter(given.iter().filter(|name| rivals.contains(&name.as_str())))[..] {
            return Err(PyValueError::new_err(format!("`{first}` and `{second}` exclude each other")));
        }
    }
    Ok(builder)
}

/// Tells whether the value turns the option on.
fn set(builder: &mut Builder, name: &str, value: &Bound<PyAny>) -> PyResult<bool> {
    let Some(switch) = switch(name) else { return set_value(builder, name, value).map(|()| !value.is_none()) };
    let is_on = value.is_truthy()?;
    switch(builder, is_on);
    Ok(is_on)
}

fn switch(name: &str) -> Option<fn(&mut Builder, bool) -> &mut Builder> {
    Some(match name {
        "swaps" => Builder::swaps,
        "rotations" => Builder::rotations,
        "overlapping" => Builder::overlapping,
        "fixed_strings" => Builder::fixed_strings,
        "extended_regexp" => Builder::extended_regexp,
        "basic_regexp" => Builder::basic_regexp,
        "iupac" => Builder::iupac,
        "ignore_case" => Builder::ignore_case,
        "smart_case" => Builder::smart_case,
        "word_regexp" => Builder::word_regexp,
        "subword" => Builder::subword,
        "line_regexp" => Builder::line_regexp,
        "fold" => Builder::fold,
        "prose" => Builder::prose,
        _ => return None,
    })
}

fn set_value(builder: &mut Builder, name: &str, value: &Bound<PyAny>) -> PyResult<()> {
    match name {
        "edits" | "mismatches" | "costs" | "alpha" | "min_cost" | "ignore_chars" | "alike" if value.is_none() => {
            builder
        }
        "edits" if value.is_instance_of::<PyString>() => builder.edits_percent(percent(name, value)?),
        "edits" => builder.edits(count(name, value)?),
        "mismatches" if value.is_instance_of::<PyString>() => builder.mismatches_percent(percent(name, value)?),
        "mismatches" => builder.mismatches(count(name, value)?),
        "costs" => builder.costs(costs(value)?),
        "alpha" => builder.alpha(count(name, value)?),
        "min_cost" => builder.min_cost(count(name, value)?.into()),
        "ignore_chars" => builder.ignore_chars(text(name, value)?),
        "alike" => builder.alike(text(name, value)?),
        "unset_backrefs" => match text(name, value)? {
            choice @ ("fail" | "empty") => builder.unset_backrefs_empty(choice == "empty"),
            _ => return Err(PyValueError::new_err("`unset_backrefs` is 'fail' or 'empty'")),
        },
        _ => return Err(PyTypeError::new_err(format!("compile() got an unexpected keyword argument '{name}'"))),
    };
    Ok(())
}

fn count(name: &str, value: &Bound<PyAny>) -> PyResult<u32> {
    let message = || format!("`{name}` takes a whole number from 0 to {}, not {value:?}", u32::MAX);
    value.extract().map_err(|error: PyErr| match error.is_instance_of::<PyTypeError>(value.py()) {
        true => PyTypeError::new_err(message()),
        false => PyValueError::new_err(message()),
    })
}

fn text<'a>(name: &str, value: &'a Bound<PyAny>) -> PyResult<&'a str> {
    value.extract().map_err(|_: PyErr| PyTypeError::new_err(format!("`{name}` takes a str, not {value:?}")))
}

fn percent(name: &str, value: &Bound<PyAny>) -> PyResult<f64> {
    let share = value.extract::<&str>()?.strip_suffix('%').and_then(|number| number.parse().ok());
    share.ok_or_else(|| PyValueError::new_err(format!("`{name}` is a whole number, or a share such as '10%'")))
}

fn costs(value: &Bound<PyAny>) -> PyResult<Vec<(Edit, u32)>> {
    let price = |(kind, price): (String, Bound<PyAny>)| {
        let edit = match kind.as_str() {
            "ins" => Edit::Insertion,
            "del" => Edit::Deletion,
            "sub" => Edit::Substitution,
            "swap" => Edit::Swap,
            _ => {
                return Err(PyValueError::new_err(format!(
                    "'{kind}' is no kind of error; those are ins, del, sub and swap"
                )));
            }
        };
        Ok((edit, count("costs", &price)?))
    };
    let misuse = |_: PyErr| PyTypeError::new_err(format!("`costs` takes a dict such as {{'ins': 1}}, not {value:?}"));
    let prices: BTreeMap<String, Bound<PyAny>> =
        value.py().get_type::<PyDict>().call1((value,)).map_err(misuse)?.extract().map_err(misuse)?;
    prices.into_iter().map(price).collect()
}
