//! Resolves the flags that say which files a walk takes.

use anyhow::{Context, Result};
use globset::{GlobBuilder, GlobMatcher};
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};

use super::arguments::Invocation;
use super::flags::{Flags, Order};
use crate::search::{Binary, NameFilter, Walking};

pub fn read(invocation: &Invocation, binary: Binary) -> Result<Walking> {
    let flags = &invocation.flags;
    let is_filtered = !flags.walks_like_grep();
    let files = invocation
        .interleaved("include", "exclude")
        .into_iter()
        .map(|(glob, includes)| Ok((name_glob(glob)?, includes)));
    let directories = flags.exclude_dir.iter().map(|glob| name_glob(glob.trim_end_matches('/')));
    Ok(Walking {
        is_filtered,
        honours_ignore_files: is_filtered && !flags.no_ignore && flags.unrestricted < 1,
        skips_hidden: is_filtered && !flags.hidden && flags.unrestricted < 2,
        skips_binary: is_filtered && binary != Binary::Text && flags.binary_files.is_none() && flags.unrestricted < 3,
        follows_links: flags.follow || flags.dereference_recursive,
        unpacks: flags.decompress,
        is_sorted: flags.sort == Order::Path,
        max_depth: flags.max_depth,
        max_filesize: flags.max_filesize,
        globs: globs(flags)?,
        types: types(invocation)?,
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

fn globs(flags: &Flags) -> Result<Override> {
    if flags.glob.is_empty() {
        return Ok(Override::empty());
    }
    let mut builder = OverrideBuilder::new(std::env::current_dir().context("the working directory")?);
    flags.glob.iter().try_for_each(|glob| builder.add(glob).map(drop))?;
    Ok(builder.build()?)
}

pub fn known_types(flags: &Flags) -> Result<TypesBuilder> {
    let mut builder = TypesBuilder::new();
    builder.add_defaults();
    for definition in &flags.type_add {
        builder.add_def(definition).with_context(|| format!("--type-add {definition}"))?;
    }
    Ok(builder)
}

fn types(invocation: &Invocation) -> Result<Option<Types>> {
    let choices = invocation.interleaved("file_type", "type_not");
    if choices.is_empty() && invocation.flags.type_add.is_empty() {
        return Ok(None);
    }
    let mut builder = known_types(&invocation.flags)?;
    for (name, is_wanted) in choices {
        if is_wanted {
            builder.select(name)
        } else {
            builder.negate(name)
        };
    }
    builder.build().map(Some).map_err(|error| anyhow::anyhow!("{error}; --type-list shows the types"))
}
