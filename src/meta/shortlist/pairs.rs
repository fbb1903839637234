//! Estimates for the counter that tests two positions of a needle with each load.

use super::CONFIRM;
use super::columns::{self, COLUMN_LOOP, Column, best_and_stricter, joint_chance};
use crate::meta::Engine;
use crate::meta::profile::chance_of_at_least;
use crate::meta::trial::{Context, Estimate};
use crate::prefilter::{Needle, Pairs};

/// One load and its shuffle, with one, two and four registers to a vector. Lining up the counts costs as much.
const LOAD: [f64; 3] = [0.006, 0.0095, 0.02];

pub fn candidates<'a>(context: &'a Context, needle: &'a Needle) -> Vec<Estimate<'a>> {
    let (errors, isa) = (needle.slack.errors, context.isa);
    if errors == 0 || needle.len() <= Pairs::APART || !isa.has_shuffle() {
        return Vec::new();
    }
    let mut columns = columns::seen(context, needle, |set| set.by_low_nibble(needle.is_ascii()));
    columns.truncate(Pairs::REACH);
    let loads = best_first(&columns);
    let counter = |count: usize| {
        let tested = loads[..count].concat();
        let chances = tested.iter().map(|column| column.chance);
        let need = Pairs::fits(tested.len(), errors).then(|| tested.len() - errors)?;
        let positions = |load: &Vec<Column>| load.iter().map(|column| column.position).collect();
        let (loads, scan) = (Vec::from_iter(loads[..count].iter().map(positions)), LOAD[isa.registers() / 2]);
        let (scan, checks) = (COLUMN_LOOP + scan * (count + 1) as f64, chance_of_at_least(need, chances) * CONFIRM);
        Some(Estimate::single(Engine::Columns, scan, checks, move || Pairs::new(needle.clone(), &loads, isa)))
    };
    best_and_stricter((1..=loads.len().min(errors + 8)).filter_map(counter).collect())
}

/// Pairs and then single columns, none of them twice, by how much they tell.
fn best_first(columns: &[Column]) -> Vec<Vec<Column>> {
    let pairs = columns.iter().zip(&columns[Pairs::APART..]).map(|(&near, &far)| vec![near, far]);
    let mut loads = Vec::from_iter(pairs.chain(columns.iter().map(|&column| vec![column])));
    loads.sort_by(|a, b| b.len().cmp(&a.len()).then(joint_chance(a).total_cmp(&joint_chance(b))));
    let mut taken = 0_u64;
    loads.retain(|load| {
        let own = load.iter().fold(0, |bits, column| bits | 1 << column.position);
        let is_free = taken & own == 0;
        taken |= if is_free { own } else { 0 };
        is_free
    });
    loads
}
