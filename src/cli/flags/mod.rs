//! Every flag, defined once, in a file for each group. The parser, the help, the man page and the completions read these.

mod approximate;
mod choosing;
mod colour;
mod context;
mod format;
mod ignoring;
mod index;
mod messy;
mod numbers;
mod patterns;
mod reading;
mod reads;
mod results;
mod running;
mod sequences;
mod walk;

use super::flag::{Flag, FlagGroup};

pub use context::set_context;

/// In the order of the help.
pub static GROUPS: &[FlagGroup] = &[
    patterns::GROUP,
    approximate::GROUP,
    messy::GROUP,
    sequences::GROUP,
    reads::GROUP,
    numbers::GROUP,
    choosing::GROUP,
    results::GROUP,
    context::GROUP,
    format::GROUP,
    colour::GROUP,
    walk::GROUP,
    ignoring::GROUP,
    reading::GROUP,
    index::GROUP,
    running::GROUP,
];

pub fn all() -> impl Iterator<Item = &'static Flag> {
    GROUPS.iter().flat_map(|group| group.flags)
}

pub fn listed() -> impl Iterator<Item = &'static Flag> {
    all().filter(|flag| flag.is_listed())
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_two_flags_share_a_name() {
        let mut seen = std::collections::HashSet::new();
        for name in super::all().flat_map(|flag| flag.names.iter().copied().chain(flag.negation())) {
            assert!(seen.insert(name), "{name} is defined twice");
        }
    }
}
