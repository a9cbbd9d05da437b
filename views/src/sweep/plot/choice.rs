//! Which panels a sweep gets.

use super::key::{Key, Progression};
use super::panel::Panel;
use super::quantity::Duration;
use super::slice::Slice;
use super::stack::Stacker;
use super::{breakdown, heat_map, totals};
use crate::plot::colours::MOST_SERIES;
use crate::sweep::results::Results;

/// If the combinations of further keys would make more heat maps than this, those keys are held still.
const MOST_MAPS: usize = 12;
/// A grid with more points than this has its breakdown shown along each key, rather than in full.
const MOST_POINTS: usize = 48;
/// Along more values than this, a trend is easier to see in a line than in colours.
const MANY_VALUES: usize = 8;

/// Sections of panels: first those that show how fast the runs are, and then those that show why.
pub(super) fn sections(results: &Results) -> Vec<Vec<Panel>> {
    let grid = &results.grid;
    let mut keys: Vec<Key> = (0..grid.axes.len()).map(|axis| Key::new(grid, axis)).collect();
    if keys.iter().any(|key| key.values.len() > 1) {
        keys.retain(|key| key.values.len() > 1);
    } else {
        keys.truncate(1);
    }
    let stacker = Stacker::new(results);
    let has_breakdown = stacker.has_any();
    let along_each_key = || keys.iter().map(|key| Slice::new(grid, key, &[]));

    let mut longest_first: Vec<&Key> = keys.iter().collect();
    longest_first.sort_by_key(|key| std::cmp::Reverse(key.values.len()));

    let mut how_fast = Vec::new();
    let mut explained: Vec<Slice> = along_each_key().collect();
    match longest_first[..] {
        [longest, second, ref further @ ..] if !grid.one_at_a_time => {
            how_fast.extend(panels_of_grid(results, longest, second, further));
            if grid.points() <= MOST_POINTS {
                explained = vec![Slice::new(grid, longest, &longest_first[1..])];
            }
            // With no breakdown, nothing else would show the keys that the maps hold still.
            if !has_breakdown && !can_map_all(results, further) {
                how_fast.extend(along_each_key().map(|slice| totals::panel(results, slice)));
            }
        }
        _ => {
            let needed = along_each_key().filter(|slice| !has_breakdown || !repeats_the_breakdown(results, &slice.key));
            how_fast.extend(needed.map(|slice| totals::panel(results, slice)));
        }
    }

    let mut why = Vec::new();
    if has_breakdown {
        why.extend(explained.into_iter().flat_map(|slice| breakdown::panels(&stacker, slice)));
    }
    // A lone panel would leave most of its row empty.
    if how_fast.len() == 1 {
        how_fast.append(&mut why);
    }
    vec![how_fast, why]
}

/// The panels that show how fast a full grid of two keys or more is. The keys come with the longest first.
fn panels_of_grid(results: &Results, longest: &Key, second: &Key, further: &[&Key]) -> Vec<Panel> {
    let others = [&[second], further].concat();
    let mut panels = Vec::new();
    if suits_lines(results, longest, &others) {
        panels.push(totals::panel(results, Slice::new(&results.grid, longest, &others)));
        // A map of two long rows would add nothing to a pair of lines.
        if combinations(&others) == 2 {
            return panels;
        }
    }
    panels.extend(heat_map::panels(
        results,
        longest,
        second,
        if can_map_all(results, further) { further } else { &[] },
    ));
    panels
}

/// Whether there is room for heat maps under every combination of the `further` keys.
fn can_map_all(results: &Results, further: &[&Key]) -> bool {
    heat_map::subjects(results).saturating_mul(combinations(further)) <= MOST_MAPS
}

fn combinations(keys: &[&Key]) -> usize {
    keys.iter().map(|key| key.values.len()).product()
}

/// Whether the whole grid makes good lines along `key`, few enough for colours and dashes to tell apart.
fn suits_lines(results: &Results, key: &Key, others: &[&Key]) -> bool {
    let most_variants = if heat_map::subjects(results) == 1 { MOST_SERIES } else { 2 };
    let is_long = key.values.len() > MANY_VALUES && key.progression() != Progression::Categories;
    is_long && combinations(others) <= most_variants
}

/// Whether the totals along `key` would be the same bars as its breakdown.
fn repeats_the_breakdown(results: &Results, key: &Key) -> bool {
    let counts_cycles = Duration::for_one_program(results) == Duration::Cycles;
    results.programs.len() == 1 && counts_cycles && key.progression() == Progression::Categories
}
