//! Decides whether a search may leave unread what an index rules out.

use std::path::Path;

use super::pruner::Pruner;
use super::selection::{Role, Rules};
use super::settings::{Records, Search, Settings};
use crate::Matcher;
use crate::index::{Catalog, Forecast, IndexFault, Margins, Sieve};
use crate::input::Encoding;
use crate::output::{Console, Layout, Style, Warning, escape};
use crate::pattern::Factors;

impl Search<'_> {
    /// Runs the search, with any indexes that can help it.
    pub fn run_pruned(self) {
        let pruner = pruner(self.settings, self.matcher, self.output.style, self.output.console);
        Search { pruner: pruner.as_ref(), ..self }.run();
    }
}

/// Gives nothing if there is no index, or none can help.
fn pruner<'a>(settings: &Settings, matcher: &Matcher, style: &Style, console: &'a Console) -> Option<Pruner<'a>> {
    if !settings.uses_indexes || settings.paths == [Path::new("-")] {
        return None;
    }
    let sieve = || sieve(settings, matcher, style).inspect_err(|why| log::debug!("no index can help: {why}")).ok();
    let complain = move |index: &Path, fault: &IndexFault| {
        let warning = Warning::IndexUnused { fault: fault.to_string() };
        console.warn(Some(index.as_os_str().as_encoded_bytes()), &warning);
    };
    let margins = Margins { before: settings.before, after: settings.after };
    let shows_every_member = match style.layout {
        Layout::FilesWithoutMatch | Layout::Json => true,
        Layout::Count | Layout::CountMatches => settings.walking.lists_zero,
        _ => false,
    };
    Some(Pruner { catalog: Catalog::open(sieve, margins, Box::new(complain))?, shows_every_member })
}

/// The lines of `--explain` that say what an index can do for this search.
pub fn explain(settings: &Settings, matcher: &Matcher, style: &Style, console: &Console) -> String {
    if !settings.uses_indexes {
        return "index: not used, as --no-index asks\n".into();
    }
    if let Err(why) = sieve(settings, matcher, style) {
        return match settings.rules.top {
            Some(_) => {
                format!("index: under the whole budget it cannot help, because {why}; --top tries lower ones\n")
            }
            None => format!("index: cannot help, because {why}\n"),
        };
    }
    let (pruner, mut lines) = (pruner(settings, matcher, style, console), Vec::new());
    for path in settings.roots() {
        let line = describe(pruner.as_ref().and_then(|pruner| pruner.catalog.forecast(path)));
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    lines.concat()
}

fn describe(forecast: Option<Forecast>) -> String {
    let Some(Forecast { root, survivors, blocks }) = forecast else {
        return "index: can help with files that --update-index has read\n".into();
    };
    let root = escape::name(&root);
    match survivors {
        Some(left) => format!("index: can help, and leaves {left} of the {blocks} blocks of {root}\n"),
        None => format!("index: cannot help, because most blocks of {root} may have a match\n"),
    }
}

/// Fails, with the reason, unless the lines without a match have no bearing on the output.
fn sieve(settings: &Settings, matcher: &Matcher, style: &Style) -> Result<Sieve, &'static str> {
    // Every field is named, so that whoever adds one has to decide whether lines may still go unread.
    let Settings {
        records,
        record_start,
        opening,
        preprocessor,
        rules,
        only_lists_files,
        paths: _,
        needs: _,
        walking: _,
        directories: _,
        binary: _,
        before: _,
        after: _,
        shows_names: _,
        stdin_label: _,
        uses_indexes: _,
        opened: _,
        threads: _,
    } = settings;
    let Rules {
        terms,
        invert,
        stops_at_gap,
        filter: _,
        max_count: _,
        best: _,
        top: _,
        which: _,
        needs_both_mates: _,
        keeps_file_order: _,
    } = rules;
    let required = terms.iter().filter(|term| matches!(term.role, Role::Required { .. }));
    let of_terms = required.filter_map(|term| Factors::of(term.matcher.query()).ok());
    let factors = Factors::All([Factors::of(matcher.query())?].into_iter().chain(of_terms).collect());
    let may_give_up = matcher.may_give_up() || terms.iter().any(|term| term.matcher.may_give_up());
    let obstacles = [
        (*only_lists_files, "no file is read"),
        (!matches!(records, Records::Lines) || record_start.is_some(), "the records are not lines"),
        (opening.encoding != Encoding::Auto || preprocessor.is_some(), "the text is not the one that it has read"),
        (*invert || *stops_at_gap || style.passes_through, "the lines without a match count too"),
        (style.routes.is_some(), "--out opens every input, so as not to write over one"),
        (may_give_up, "any line may pass --backtrack-limit, which has to be reported"),
    ];
    match obstacles.into_iter().find(|obstacle| obstacle.0) {
        Some((_, reason)) => Err(reason),
        None => Sieve::new(&factors).ok_or("too little of the pattern is sure to be in a match"),
    }
}
