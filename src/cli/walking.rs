//! Resolves the flags that say which files a walk takes.

use anyhow::{Context, Result};
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};

use super::arguments::{Arguments, NameGlob, TypeChange};
use super::files::read_file;
use crate::input::Encoding;
use crate::output::Warning;
use crate::search::{Binary, Ignoring, NameFilter, Preprocessor, Walking, Wildcard};
use crate::{sys, text};

pub fn read(args: &Arguments) -> Result<Walking> {
    let is_filtered = !args.walks_like_grep();
    Ok(Walking {
        lists_zero: !is_filtered || args.include_zero,
        ignoring: ignoring(args),
        skips_hidden: is_filtered && !args.hidden,
        skips_binary: is_filtered && args.binary != Some(Binary::Text) && !args.walks_binary,
        follows_links: args.follow,
        stays_on_file_system: args.one_file_system,
        devices: args.devices,
        order: args.sort,
        max_depth: args.max_depth,
        max_filesize: args.max_filesize.map(|size| size.0),
        globs: globs(args)?,
        types: if args.type_changes.is_empty() { None } else { Some(build_types(args)?) },
        names: names(args)?,
    })
}

fn ignoring(args: &Arguments) -> Ignoring {
    let is_filtered = !args.walks_like_grep();
    let gitignore = is_filtered && !args.no_ignore_vcs;
    Ignoring {
        dot: is_filtered && !args.no_ignore_dot,
        gitignore,
        git_exclude: gitignore && !args.no_ignore_exclude,
        git_global: gitignore && !args.no_ignore_global,
        in_parents: is_filtered && !args.no_ignore_parent,
        requires_git: !args.no_require_git,
        ignores_case: args.ignore_file_case_insensitive,
        files: if args.no_ignore_files { Vec::new() } else { args.ignore_files.clone() },
        reports_faults: !args.no_ignore_messages && !args.no_messages,
    }
}

fn names(args: &Arguments) -> Result<NameFilter> {
    let mut names = NameFilter::default();
    for glob in &args.name_globs {
        match glob {
            NameGlob::Include(glob) => names.files.push((Wildcard::new(glob), true)),
            NameGlob::Exclude(glob) => names.files.push((Wildcard::new(glob), false)),
            NameGlob::ExcludeFrom(path) => {
                let list = read_file(path, Encoding::Auto)?;
                let globs = list.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end);
                names.files.extend(globs.filter(|glob| !glob.is_empty()).map(|glob| (Wildcard::new(glob), false)));
            }
        }
    }
    for glob in &args.exclude_dir {
        let length = glob.iter().rposition(|byte| !sys::is_separator(byte)).map_or(0, |last| last + 1);
        names.excluded_directories.push(Wildcard::new(&glob[..length]));
    }
    Ok(names)
}

/// A glob of grep's with a choice in braces, which only ripgrep's can have.
pub fn likely_slip(args: &Arguments) -> Option<Warning> {
    let of_files = args.name_globs.iter().filter_map(|glob| match glob {
        NameGlob::Include(glob) | NameGlob::Exclude(glob) => Some(glob),
        NameGlob::ExcludeFrom(_) => None,
    });
    let has_choice = |glob: &&Vec<u8>| {
        let mut bytes = glob.iter();
        b"{,}".iter().all(|mark| bytes.any(|byte| byte == mark))
    };
    let glob = of_files.chain(&args.exclude_dir).find(has_choice)?;
    Some(Warning::PlainBraces { glob: text::to_string(glob) })
}

fn globs(args: &Arguments) -> Result<Override> {
    if args.globs.is_empty() && args.iglobs.is_empty() {
        return Ok(Override::empty());
    }
    let mut builder = OverrideBuilder::new(std::env::current_dir().context("the working directory")?);
    for (globs, ignores_case) in [(&args.globs, args.glob_case_insensitive), (&args.iglobs, true)] {
        builder.case_insensitive(ignores_case)?;
        globs.iter().try_for_each(|glob| builder.add(glob).map(drop))?;
    }
    Ok(builder.build()?)
}

pub fn preprocessor(args: &Arguments) -> Result<Option<Preprocessor>> {
    let Some(program) = args.pre.clone().filter(|program| !program.as_os_str().is_empty()) else { return Ok(None) };
    let mut globs = OverrideBuilder::new(std::env::current_dir().context("the working directory")?);
    args.pre_globs.iter().try_for_each(|glob| globs.add(glob).map(drop))?;
    Ok(Some(Preprocessor { program, globs: globs.build()? }))
}

fn build_types(args: &Arguments) -> Result<Types> {
    let mut builder = TypesBuilder::new();
    builder.add_defaults();
    for change in &args.type_changes {
        match change {
            TypeChange::Select(name) => _ = builder.select(name),
            TypeChange::Negate(name) => _ = builder.negate(name),
            TypeChange::Clear(name) => _ = builder.clear(name),
            TypeChange::Add(rule) => builder.add_def(rule).with_context(|| format!("--type-add {rule}"))?,
        }
    }
    builder.build().map_err(|error| anyhow::anyhow!("{error}; --type-list shows the types"))
}

/// What `--type-list` prints.
pub fn list_types(args: &Arguments) -> Result<String> {
    let types = build_types(args)?;
    Ok(types.definitions().iter().map(|kind| format!("{}: {}\n", kind.name(), kind.globs().join(", "))).collect())
}
