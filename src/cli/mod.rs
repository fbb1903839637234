//! The command line: from what was typed to a finished search and its exit status.
//!
//! The `parser` applies the `flags` to raw `arguments`. Then `query`, `settings`, `selecting` and `walking` resolve those.

mod arguments;
mod clashes;
mod colouring;
mod conditions;
mod files;
mod flag;
mod flags;
mod idle;
mod indexes;
mod invocation;
mod like;
mod logger;
mod manual;
mod needs;
mod parser;
mod query;
mod reads;
mod selecting;
mod settings;
mod values;
mod walking;

use std::process::ExitCode;

use anyhow::{Result, ensure};

use crate::Matcher;
use crate::meta::Config;
use crate::output::{Console, Layout, Output, Progress};
use crate::search::{Search, Selection, Unopened, pruning, slips};
use arguments::{Arguments, Document};
use manual::{completions, help, man};

/// The bytes that a search is planned for while nothing says how many will come.
const LEAST_EXPECTED: usize = 1 << 23;

pub fn run() -> ExitCode {
    abort_on_panic();
    let status = execute().unwrap_or_else(|error| {
        Console::default().error(format_args!("{error:#}"));
        2
    });
    ExitCode::from(status)
}

fn execute() -> Result<u8> {
    let args = invocation::read()?;
    if let Some(level) = args.logging {
        logger::install(level);
    }
    match args.document {
        Some(document) => print(&write(document, &args)?),
        None => search(&args),
    }
}

/// Other threads would wait for ever for one that has panicked. The only panics that unwind are those over a mapped
/// file that changed, which `input` catches before they get here.
fn abort_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));
}

fn print(text: &str) -> Result<u8> {
    Console::new(true, false, Progress::default()).write(&[], text.as_bytes());
    Ok(0)
}

fn write(document: Document, args: &Arguments) -> Result<String> {
    Ok(match document {
        Document::ShortHelp => help::short(),
        Document::Help => help::long(),
        Document::Version => help::version(),
        Document::Pcre2Version => "sgrep needs no PCRE2: its own syntax has look-around and backreferences\n".into(),
        Document::Types => walking::list_types(args)?,
        Document::Man => man::page(),
        Document::Bash => completions::bash(),
        Document::Zsh => completions::zsh(),
        Document::Fish => completions::fish(),
        Document::PowerShell => completions::powershell(),
    })
}

fn search(args: &Arguments) -> Result<u8> {
    clashes::refuse(args)?;
    let idle_flags = idle::check(args)?;
    ensure!(!args.lacks_pattern(), help::missing_pattern());
    let mut likeness = like::read(args)?;
    let mut query = query::read(args, likeness.pattern.take())?;
    selecting::refuse_uncountable(args, &query)?;
    let conditions = conditions::read(args, &query)?;
    let all_shown = conditions.terms.shown_with(&query);
    let queries = (&query, all_shown.as_ref().unwrap_or(&query));
    let style = settings::style(args, queries)?;
    let settings = settings::search(args, &style, queries, likeness, conditions)?;
    if !settings.needs.takes_each_pattern() && all_shown.is_none() {
        query.drop_repeats();
    }
    let config = Config { engine: args.engine, only_selects: settings.needs.only_selects(), ..query::config(args)? };
    // The process ends with the search, and freeing a million patterns would only hold that up.
    let matcher: &Matcher = Box::leak(Box::new(Matcher::from_query(query, config).map_err(query::in_flags)?));
    matcher.expect(LEAST_EXPECTED);
    let mut console = settings::console(args, &style);
    if args.explain {
        return print(&(matcher.explain() + &pruning::explain(&settings, matcher, &style, &console)));
    }
    console.files = style.routes.as_ref().map(|routes| reads::files(args, routes, settings.threads)).transpose()?;
    let slips = slips::in_query(matcher.query()).chain(idle_flags).chain(walking::likely_slip(args));
    slips.for_each(|slip| console.warn(None, &slip));
    let output = Output::new(&style, all_shown.as_ref().unwrap_or(matcher.query()), &console);
    let selection = Selection::new(&settings.rules, &output);
    let unopened = Unopened::default();
    let search = Search {
        settings: &settings,
        matcher,
        output: &output,
        selection: &selection,
        unopened: &unopened,
        slips: &slips::InputSlips::new(output.query),
        pruner: None,
    };
    if let Some(action) = args.index_action {
        return indexes::run(action, search);
    }
    if !settings::is_futile(args, &style, &settings.rules, matcher.query()) {
        search.scouted().run_pruned();
    }
    let has_selected = selection.finish();
    unopened.warn(&console, has_selected);
    if !has_selected && style.is_terminal && !console.has_failed() && selecting::may_need_edits(args) {
        console.note(
            "hint: -k allows only wrong characters; -K allows missing and extra ones too, and --top 5 needs no budget",
        );
    }
    console.flush();
    console.progress.finish();
    Ok(match (has_selected, console.has_failed()) {
        (true, _) if style.is_quiet && style.layout != Layout::Patterns => 0,
        (_, true) => 2,
        _ => u8::from(!has_selected && !args.allow_no_match),
    })
}
