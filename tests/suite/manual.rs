//! The manual is true: its examples run, and what is generated from the flags is current.

use crate::support::{Scratch, project};
use crate::transcript::replay_all;

#[test]
fn the_readme_examples_print_what_they_show() {
    replay_all(".");
}

#[test]
fn the_docs_examples_print_what_they_show() {
    replay_all("docs");
}

#[test]
fn the_man_page_and_completions_are_current() {
    let files = [
        ("man", "man/sgrep.1"),
        ("bash", "completions/sgrep.bash"),
        ("zsh", "completions/_sgrep"),
        ("fish", "completions/sgrep.fish"),
        ("powershell", "completions/_sgrep.ps1"),
    ];
    for (kind, path) in files {
        let is_current = Scratch::new().run(["--generate", kind]).stdout == std::fs::read(project(path)).unwrap();
        assert!(is_current, "{path} is stale: cargo run -- --generate {kind} > {path}");
    }
}

#[test]
fn short_help_fits_a_screen_and_leads_with_examples() {
    let help = Scratch::new().run(["-h"]).text();
    assert!(help.lines().count() <= 24 && help.lines().all(|line| line.len() <= 100), "{help}");
    assert_eq!(help.lines().nth(2), Some("Examples:"));
}
