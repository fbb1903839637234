//! The command line: from what was typed to a finished search and its exit status.

mod arguments;
mod flags;
mod manual;
mod query;
mod settings;
mod values;
mod walking;

use std::process::ExitCode;

use anyhow::{Result, bail};

use crate::Matcher;
use crate::meta::Config;
use crate::output::{Console, Layout, Output};
use crate::search::Search;
use arguments::Invocation;

/// The bytes that a search is planned for while nothing says how many will come.
const LEAST_EXPECTED: usize = 1 << 23;

pub fn run() -> ExitCode {
    let status = execute().unwrap_or_else(|error| {
        Console::default().error(format_args!("{error:#}"));
        2
    });
    ExitCode::from(status)
}

fn print(text: &[u8]) -> Result<u8> {
    Console::new(true, false, false).write(&[], text);
    Ok(0)
}

fn execute() -> Result<u8> {
    let mut invocation = match Invocation::read() {
        Ok(invocation) => invocation,
        Err(error) => {
            let error = error.downcast::<clap::Error>()?;
            return if error.use_stderr() {
                Ok(error.print().map_or(2, |()| 2))
            } else {
                print(error.to_string().as_bytes())
            };
        }
    };
    if let Some(text) = manual::requested(&invocation.flags)? {
        return print(&text);
    }
    let clashes = query::refuse_clashes(&invocation.flags).and_then(|()| settings::refuse_clashes(&invocation.flags));
    match (clashes, &invocation.configured) {
        (Err(clash), added) if !added.is_empty() => {
            bail!("{clash}\nSGREP_CONFIG_PATH adds {}, which --no-config leaves out", added.display())
        }
        (clashes, _) => clashes?,
    }
    let mut query = query::read(&mut invocation.flags)?;
    let flags = &invocation.flags;
    let style = settings::style(flags, &query);
    let settings = settings::search(&invocation, &style, &query)?;
    if !settings.needs.takes_each_pattern() {
        query.drop_repeats();
    }
    let config = Config {
        isa: query::instruction_set()?,
        engine: flags.engine,
        backtrack_limit: flags.backtrack_limit,
        only_selects: settings.needs.only_selects(),
        ..Config::default()
    };
    // The process ends with the search, and freeing a million patterns would only hold that up.
    let matcher: &Matcher = Box::leak(Box::new(Matcher::from_query(query, config).map_err(query::in_flags)?));
    matcher.expect(LEAST_EXPECTED);
    if flags.explain {
        return print(matcher.explain().as_bytes());
    }
    let console = settings::console(flags, &style);
    if let Some(pattern) = matcher.query().pattern_that_always_matches() {
        console.warn(format_args!(
            "warning: the budget covers all of '{:.60}', so every long enough line matches",
            pattern.label()
        ));
    }
    let output = Output::new(&style, matcher.query(), &console);
    if !settings::is_futile(flags, &style, matcher.query()) {
        Search { settings: &settings, matcher, output: &output }.run();
    }
    let has_selected = output.finish();
    console.flush();
    console.progress.finish();
    Ok(match (has_selected, console.has_failed()) {
        (true, _) if style.layout == Layout::Quiet => 0,
        (_, true) => 2,
        _ => u8::from(!has_selected && !flags.allow_no_match),
    })
}
