//! Relaxes branches to one regular expression over the bytes of a view.

use regex_syntax::hir::{Hir, Repetition};

use crate::meta::trial::Planner;
use crate::meta::{Engine, ScanForm, engine};
use crate::pattern::hir::{self, Translator};
use crate::pattern::{Class, Look, Node};
use crate::prefilter::{Estimate, LazyDfa, Prefilter};
use crate::simd::ByteSet;

pub fn estimate<'a>(planner: &'a Planner, branches: &'a [u32]) -> Option<Estimate<'a>> {
    let query = &planner.info.query;
    let fits = branches.iter().all(|&branch| engine::fits_regex(query, &query.branches[branch as usize]));
    fits.then(|| Estimate::new(LazyDfa::cost(branches.len()), 0.0, || build(planner, branches)))
}

fn build(planner: &Planner, branches: &[u32]) -> Option<Box<dyn Prefilter>> {
    let (query, terminator) = (&planner.info.query, planner.info.barrier()?);
    let is_lossy = planner.form.is_lossy() || planner.form == ScanForm::Raw;
    let class = |class: &Class| match (planner.form, class) {
        (ScanForm::Raw, Class::Char(character)) => Hir::literal(character.to_string().into_bytes()),
        _ => hir::bytes(planner.form.bytes_of(class).without(terminator)),
    };
    let optional_return = || {
        Hir::repetition(Repetition {
            min: 0,
            max: Some(1),
            greedy: true,
            sub: Box::new(hir::bytes(ByteSet::of(b'\r'))),
        })
    };
    let nodes = || branches.iter().map(|&branch| &query.branches[branch as usize].node);
    // `$` takes a CR with it here, which would mislead an assertion that comes after it.
    let has_look_after_end = nodes().any(|node| looks_after_end(node, &mut false));
    let is_proven = std::cell::Cell::new(!planner.form.is_lossy());
    let look = |look: Look| match look {
        Look::Start => Hir::look(Look::StartLF),
        Look::End if has_look_after_end => {
            is_proven.set(false);
            Hir::empty()
        }
        Look::End => Hir::concat(vec![optional_return(), Hir::look(Look::EndLF)]),
        _ if is_lossy || matches!(look, Look::StartLF | Look::EndLF | Look::EndCRLF) => {
            is_proven.set(false);
            Hir::empty()
        }
        _ => Hir::look(hir::in_ascii(look)),
    };
    let translator = Translator { class: &class, look: &look };
    let expression = Hir::alternation(nodes().map(|node| translator.pattern(node, query.options.edges)).collect());
    let proves = is_proven.get()
        && query.options.edges.are_assertions()
        && nodes().all(Node::is_regular)
        && !planner.info.config.engine.is_some_and(Engine::is_verifier);
    Some(Box::new(LazyDfa::new(&expression, branches.to_vec(), terminator, proves)?))
}

fn looks_after_end(node: &Node, has_ended: &mut bool) -> bool {
    match node {
        Node::Look(look) => std::mem::replace(has_ended, *has_ended || *look == Look::End) && *look != Look::End,
        Node::Repeat(repeat) => {
            let had_ended = *has_ended;
            looks_after_end(&repeat.node, has_ended)
                || had_ended != *has_ended && looks_after_end(&repeat.node, has_ended)
        }
        _ => node.children().iter().any(|child| looks_after_end(child, has_ended)),
    }
}
