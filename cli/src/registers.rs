//! Tables of registers.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::join_words;
use tandem_shared::{Architecture, RegisterId, RegisterSet, State};
use tandem_views::layout::{Table, width_of};
use tandem_views::values;

const MOST_IN_A_ROW: usize = 4;

/// The integer registers, or a vector machine's scalar ones.
pub(crate) fn integers(architecture: &Architecture) -> RegisterSet {
    architecture.file(RegisterFile::Integer) | architecture.file(RegisterFile::Scalar)
}

/// The `registers` of `state`, in decimal.
pub(crate) fn integer_table(state: &State, registers: RegisterSet, width: usize) -> String {
    let entry = |id| Some(Entry { name: state.architecture().name_of(id), value: state.value(id)?.to_string() });
    grid(&registers.iter().filter_map(entry).collect::<Vec<Entry<'_>>>(), width)
}

/// The floating-point registers that are not zero, if there are any.
pub(crate) fn float_table(state: &State, width: usize) -> Option<String> {
    let architecture = state.architecture();
    let floats: Vec<RegisterId> = architecture.file(RegisterFile::Float).iter().collect();
    let is_set = |id: &RegisterId| state.register(*id).iter().any(|&word| word != 0);
    let value = |id: RegisterId| values::register(architecture, id, state.register(id));
    if !floats.iter().any(is_set) {
        return None;
    }
    if architecture.pair_of(floats[0]).is_none() {
        let entry = |&id: &RegisterId| Entry { name: architecture.name_of(id), value: value(id) };
        return Some(grid(&floats.iter().filter(|id| is_set(id)).map(entry).collect::<Vec<Entry<'_>>>(), width));
    }

    // Nothing says which of the two a program has used its registers for.
    let mut table = Table::new("<>>>");
    table.row(["", "As a double", "As two floats", ""]);
    for &[even, odd] in floats.as_chunks().0.iter().filter(|pair| pair.iter().any(is_set)) {
        let [low, high] = [even, odd].map(|id| state.register(id)[0]);
        let names = format!("{}, {}", architecture.name_of(even), architecture.name_of(odd));
        table.row([
            names,
            values::real(join_words(low, high), 8),
            values::real(low as u64, 4),
            values::real(high as u64, 4),
        ]);
    }
    Some(table.fitted("  ", width))
}

struct Entry<'a> {
    name: &'a str,
    value: String,
}

/// `entries`, with as many in a row as fit.
fn grid(entries: &[Entry<'_>], width: usize) -> String {
    let in_rows_of = |count: usize| {
        // Each register has two columns: its name to the left, and its value to the right.
        let mut table = Table::new("<><><><>");
        for row in entries.chunks(count) {
            table.row(row.iter().flat_map(|entry| [format!("  {}", entry.name), entry.value.clone()]));
        }
        table.render("")
    };
    let mut tables = (2..=MOST_IN_A_ROW).rev().map(in_rows_of);
    tables.find(|table| table.lines().all(|line| width_of(line) <= width)).unwrap_or_else(|| in_rows_of(1))
}
