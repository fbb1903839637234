//! Lets Shift-Add test γ itself.

use crate::meta::ScanForm;
use crate::meta::trial::Planner;
use crate::pattern::{Linear, Metric};
use crate::prefilter::Needle;
use crate::prefilter::shift_add::Difference;

/// Under γ, the counters can sum the differences themselves: the limit, and a lower bound for each position and byte.
pub fn of(planner: &Planner, needle: &Needle) -> Option<(u64, Difference)> {
    let branch = &planner.info.query.branches[needle.target.branch as usize];
    let Metric::Tolerance(tolerance) = planner.info.query.metric(branch) else { return None };
    let (Some(gamma), 0) = (tolerance.gamma, needle.slack.errors) else { return None };
    let classes = Linear::of(&branch.node, true)
        .filter(|linear| linear.gaps.is_empty())?
        .pieces
        .pop()
        .filter(|row| row.len() == needle.len())?;
    let (limit, difference): (u64, Difference) = match planner.form {
        ScanForm::Numbers(digest) => (
            gamma.checked_shr(digest.least_distance(0, 0).1).unwrap_or(0),
            Box::new(move |index, byte| {
                classes[index].number().map_or(0, |value| digest.least_distance(value, byte).0)
            }),
        ),
        _ => (
            gamma,
            Box::new(move |index, byte| if byte.is_ascii() { classes[index].distance(byte.into()) as u64 } else { 0 }),
        ),
    };
    (limit < 1 << 20).then_some((limit, difference))
}
