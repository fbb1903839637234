//! One sink for each format.

mod bed;
mod excerpts;
mod format;
mod json;
mod sink;
mod standard;
mod summary;

pub use sink::{Ending, Sink};

use super::style::{Layout, Style};

pub fn for_style(style: &Style) -> &dyn Sink {
    match style.layout {
        Layout::Records | Layout::OnlyMatching | Layout::Vimgrep => &standard::Standard,
        Layout::Json => &json::Json,
        Layout::Template => style.template.as_ref().map_or(&summary::Summary, |template| template),
        Layout::Bed => &bed::Bed,
        Layout::Excerpts => &excerpts::Excerpts,
        Layout::Count
        | Layout::CountMatches
        | Layout::FilesWithMatches
        | Layout::FilesWithoutMatch
        | Layout::Patterns
        | Layout::Quiet => &summary::Summary,
    }
}
