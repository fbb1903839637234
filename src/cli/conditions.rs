//! Resolves the flags that put conditions on spans and records: `--and`, `--not`, `--min-cost`, `--except`, `--where`.

use std::ffi::OsString;
use std::ops::Range;

use anyhow::{Context, Result, anyhow};
use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use super::arguments::Arguments;
use super::query::{self, in_flags};
use crate::Matcher;
use crate::error::pointed_at;
use crate::meta::{Config, Needs, Want};
use crate::pattern::{Distance, Edges, Options, Query};
use crate::search::{Comparison, Role, SpanFilter, Term};

pub struct Conditions {
    /// For the spans of the main patterns.
    pub filter: SpanFilter,
    pub terms: Terms,
}

pub struct Terms {
    required: Vec<(Query, SpanFilter)>,
    forbidden: Option<Query>,
    main_branches: usize,
}

pub fn read(args: &Arguments, main: &Query) -> Result<Conditions> {
    // A further pattern may match anywhere in the record, even under -x.
    let edges = if main.options.edges.are_lines() { Edges::Any } else { main.options.edges };
    let options = Options { edges, ..main.options.clone() };
    let exact = Options { distance: Distance::default(), rotations: false, alpha: None, ..options.clone() };
    let query = |flag: &'static str, patterns: &[OsString], options: &Options| {
        let sources = patterns.iter().flat_map(|pattern| query::typed_sources(pattern, options)).collect();
        Query::new(sources, options.clone()).map_err(in_flags).context(flag)
    };
    let mut required = Vec::new();
    for pattern in args.and.chunks(1) {
        required.push((query("--and", pattern, &options)?, SpanFilter::default()));
    }
    let forbidden = (!args.not.is_empty()).then(|| query("--not", &args.not, &exact)).transpose()?;
    let min_cost = args.min_cost.map_or(0, |least| main.cost_from(least));
    let mut filter = SpanFilter { min_cost, excepted: excepted(args, main)?, comparisons: Vec::new() };
    for written in &args.comparisons {
        let fault = |(message, place): (&str, Range<usize>)| {
            anyhow!("bad comparison for --where: {message}\n{}", pointed_at(&written.to_str_lossy(), place))
        };
        let comparison = Comparison::parse(written).map_err(fault)?;
        let mut filters =
            [(main, &mut filter)].into_iter().chain(required.iter_mut().map(|term| (&term.0, &mut term.1)));
        match filters.find(|(query, _)| query.branches.iter().any(|branch| comparison.group.is_in(branch))) {
            Some((_, filter)) => filter.comparisons.push(comparison),
            None => {
                return Err(fault(("no pattern has this group; write one as (?<name>...)", comparison.group_place)));
            }
        }
    }
    Ok(Conditions { filter, terms: Terms { required, forbidden, main_branches: main.branches.len() } })
}

fn excepted(args: &Arguments, query: &Query) -> Result<Option<FxHashSet<Vec<u8>>>> {
    let mut texts = FxHashSet::default();
    for path in &args.except {
        let mut list = query::read_patterns(path, args.encoding())?;
        if query.options.in_sequences {
            list.make_ascii_uppercase();
        }
        for line in list.lines() {
            texts.insert(query.comparable(line));
            // Spaces around a word are more often a slip than meant.
            if line.trim_ascii().len() < line.len() {
                texts.insert(query.comparable(line.trim_ascii()));
            }
        }
    }
    Ok((!args.except.is_empty()).then_some(texts))
}

impl Terms {
    /// If there are further patterns whose spans are shown: all such, as one query by which the output names them.
    pub fn shown_with(&self, main: &Query) -> Option<Query> {
        (!self.required.is_empty()).then(|| {
            let mut all = main.clone();
            self.required.iter().for_each(|(query, _)| all.append_for_show(query));
            all
        })
    }

    /// `needs` tells what has to be found out for a term that has a given filter.
    pub fn build(self, args: &Arguments, needs: impl Fn(&SpanFilter) -> Needs) -> Result<Vec<Term>> {
        let term = |query: Query, needs: Needs, filter: SpanFilter, role: Role| {
            let config = Config { only_selects: needs.only_selects(), ..query::config(args)? };
            anyhow::Ok(Term { matcher: Matcher::from_query(query, config).map_err(in_flags)?, needs, filter, role })
        };
        let (mut terms, mut first_branch) = (Vec::new(), self.main_branches as u32);
        // An exact search is the quickest way to rule a record out.
        if let Some(query) = self.forbidden {
            terms.push(term(query, Needs::of(Want::Records), SpanFilter::default(), Role::Forbidden)?);
        }
        for (query, filter) in self.required {
            let (role, mut needs) = (Role::Required { first_branch }, Needs { empty_spans: false, ..needs(&filter) });
            if needs.want == Want::Patterns {
                needs.want = Want::Records;
            }
            first_branch += query.branches.len() as u32;
            terms.push(term(query, needs, filter, role)?);
        }
        Ok(terms)
    }
}
