//! Resolves the flags that say which files a walk takes.

use anyhow::{Context, Result};
use globset::{GlobBuilder, GlobMatcher};
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};

use super::arguments::{Arguments, NameGlob, Order, TypeChange};
use crate::search::{Binary, NameFilter, Walking};

pub fn read(args: &Arguments) -> Result<Walking> {
    let is_filtered = !args.walks_like_grep();
    let files = args.name_globs.iter().map(|glob| match glob {
        NameGlob::Include(glob) => Ok((name_glob(glob)?, true)),
        NameGlob::Exclude(glob) => Ok((name_glob(glob)?, false)),
    });
    let directories = args.exclude_dir.iter().map(|glob| name_glob(glob.trim_end_matches('/')));
    Ok(Walking {
        is_filtered,
        honours_ignore_files: is_filtered && !args.no_ignore,
        skips_hidden: is_filtered && !args.hidden,
        skips_binary: is_filtered && args.binary != Some(Binary::Text) && !args.walks_binary,
        follows_links: args.follow,
        unpacks: args.decompress,
        is_sorted: args.sort == Order::Path,
        max_depth: args.max_depth,
        max_filesize: args.max_filesize.map(|size| size.0),
        globs: globs(args)?,
        types: if args.type_changes.is_empty() { None } else { Some(build_types(args)?) },
        names: NameFilter {
            files: files.collect::<Result<_>>()?,
            excluded_directories: directories.collect::<Result<_>>()?,
        },
    })
}

fn name_glob(glob: &str) -> Result<GlobMatcher> {
    Ok(GlobBuilder::new(glob)
        .backslash_escape(true)
        .allow_unclosed_class(true)
        .build()
        .map_err(|error| anyhow::anyhow!("{error}"))?
        .compile_matcher())
}

fn globs(args: &Arguments) -> Result<Override> {
    if args.globs.is_empty() {
        return Ok(Override::empty());
    }
    let mut builder = OverrideBuilder::new(std::env::current_dir().context("the working directory")?);
    args.globs.iter().try_for_each(|glob| builder.add(glob).map(drop))?;
    Ok(builder.build()?)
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
