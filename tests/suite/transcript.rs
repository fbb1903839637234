//! Replays the `console` blocks of a Markdown file: each `$ ` line is run by bash, and must print the lines below it.

use std::path::Path;

use crate::support::{Scratch, project};

/// Each command, with what it should print on both streams.
fn commands(markdown: &str) -> Vec<(&str, String)> {
    let mut commands: Vec<(&str, String)> = Vec::new();
    for block in markdown.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => commands.push((command, String::new())),
                None => commands.last_mut().unwrap().1.extend([line, "\n"]),
            }
        }
    }
    commands
}

/// Replays every page in a folder, each in a scratch folder of its own with the samples and recipes.
pub fn replay_all(folder: &str) {
    let pages = std::fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let replayed: usize =
        pages.filter(|path| path.extension().is_some_and(|kind| kind == "md")).map(|page| replay(&page)).sum();
    assert!(replayed > 0);
}

fn replay(page: &Path) -> usize {
    let (markdown, scratch) = (std::fs::read_to_string(page).unwrap(), Scratch::new());
    for folder in ["samples", "recipes"] {
        std::os::unix::fs::symlink(project(folder), scratch.path(folder)).unwrap();
    }
    let commands = commands(&markdown);
    for (command, expected) in &commands {
        let printed = scratch.shell(&format!("exec 2>&1\n{command}")).text();
        assert!(printed == *expected, "{}\n$ {command}\nexpected:\n{expected}\nprinted:\n{printed}", page.display());
    }
    commands.len()
}
