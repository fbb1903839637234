//! The Python module: a thin layer over the public items of the `sgrep` crate.

mod found;
mod matcher;
mod options;
mod text;

#[pyo3::pymodule]
mod _sgrep {
    #[pymodule_export]
    use crate::found::Match;
    #[pymodule_export]
    use crate::matcher::{Matcher, PatternError, compile};
}
