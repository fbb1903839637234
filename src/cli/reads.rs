//! Resolves the flags that say how sequences are read and cut, and to which files records go.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::arguments::{Arguments, PatternSource};
use super::query::{config, in_flags};
use crate::input::sequences::Letters;
use crate::output::{Files, Routes};
use crate::pattern::{Edges, Node, Query};
use crate::search::{Keep, Overhangs, Reads, Topology};
use crate::sys::Stamp;

pub fn read(args: &Arguments, query: &Query) -> Result<Reads> {
    if let Some(Keep::Group(group)) = &args.keep {
        ensure!(
            query.branches.is_empty() || query.branches.iter().any(|branch| group.is_in(branch)),
            "no pattern has the group that --keep names; it takes before, after, match, or a group's number or name"
        );
    }
    Ok(Reads {
        letters: if args.iupac { Letters::Iupac } else { Letters::Any },
        both_strands: args.both_strands,
        topology: topology(args, query)?,
        keep: args.keep.clone(),
        pairing: args.paired,
    })
}

fn topology(args: &Arguments, query: &Query) -> Result<Topology> {
    if args.circular {
        let is_anchored =
            query.branches.iter().any(|branch| branch.node.contains(|node| matches!(node, Node::Look(_))));
        ensure!(
            !is_anchored && query.options.edges == Edges::Any,
            "a circle has no ends, so --circular cannot be combined with -x, -w or an anchor such as ^ or $"
        );
        return Ok(Topology::Circular);
    }
    let Some(overhang) = args.overhang else { return Ok(Topology::Linear) };
    Ok(Topology::Overhanging(Box::new(Overhangs::new(query, overhang, config(args)?).map_err(in_flags)?)))
}

/// `query` has only the main patterns, since those of `--and` have no files.
pub fn routes(args: &Arguments, query: &Query) -> Result<Option<Routes>> {
    let Some(template) = &args.out else { return Ok(None) };
    let template = if template == b"-" { &b"/dev/stdout"[..] } else { template };
    let routes = Routes::new(template, query, args.paired.is_some())?;
    ensure!(
        !(routes.has_pattern() && args.invert_match),
        "{{pattern}} cannot be combined with -v: records that do not match have no pattern; use --passthru"
    );
    Ok(Some(routes))
}

/// Refuses at once to write over a file that is named as an input. The others are checked as they are opened.
pub fn files(args: &Arguments, routes: &Routes, threads: usize) -> Result<Files> {
    let files = Files::new(routes.clone(), threads)?;
    let lists = args.patterns.iter().filter_map(|source| match source {
        PatternSource::File(path) => Some(path.as_path()),
        PatternSource::Typed(_) => None,
    });
    let named = args.operands.iter().chain(&args.like).map(Path::new);
    let inputs = named.chain(lists).chain(args.except.iter().chain(&args.ignore_files).map(PathBuf::as_path));
    for input in inputs.filter_map(|path| Stamp::of_path(path).ok()?) {
        files.spare(&input)?;
    }
    Ok(files)
}
