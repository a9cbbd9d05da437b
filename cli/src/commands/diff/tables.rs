//! Two of the MIPS course's result tables, cell by cell.

use tandem_shared::Text;
use tandem_shared::text::quote;
use tandem_views::layout::count;

use super::findings::Findings;
use super::table_reader::{COLUMNS, Row, TableReader, Total};
use crate::failure::{Failure, Result};

pub(super) fn compare(ours: &Text, theirs: &Text, findings: &mut Findings) -> Result {
    let mut ours = TableReader::new(ours);
    let mut theirs = TableReader::new(theirs);

    let mut rows = 0;
    loop {
        let difference = match (ours.next_row()?, theirs.next_row()?) {
            (Some(our_row), Some(their_row)) => difference_in_cells(&ours, &our_row, &theirs, &their_row),
            (Some(row), None) => Some(only_in(&ours, &row)),
            (None, Some(row)) => Some(only_in(&theirs, &row)),
            (None, None) => break,
        };
        rows += 1;
        if let Some(difference) = difference {
            findings.different(format!("The first difference is in row {rows}, {difference}"));
            return Ok(());
        }
    }
    if rows == 0 {
        return Err(Failure::new("the tables have no rows, so there is nothing to compare"));
    }

    match difference_in_totals(&ours, &theirs) {
        Some(difference) => findings.different(format!("The first difference is in {difference}")),
        None => findings.same(format!("{} and {}: same, {}", ours.name, theirs.name, count(rows, "row"))),
    }
    Ok(())
}

fn difference_in_cells(
    ours: &TableReader<'_>,
    our_row: &Row,
    theirs: &TableReader<'_>,
    their_row: &Row,
) -> Option<String> {
    let column = (0..COLUMNS.len()).find(|&column| our_row.cells[column] != their_row.cells[column])?;
    let our_cell = describe_cell(ours, our_row, column);
    let their_cell = describe_cell(theirs, their_row, column);
    Some(format!("{}, column {}: {our_cell} against {their_cell}", quote(our_row.instruction()), COLUMNS[column]))
}

fn describe_cell(table: &TableReader<'_>, row: &Row, column: usize) -> String {
    let cell = &row.cells[column];
    let shown = if cell.is_empty() { "nothing" } else { cell };
    format!("{shown} ({}:{})", table.name, row.line_number)
}

fn only_in(table: &TableReader<'_>, row: &Row) -> String {
    format!("{}, is only in {}", quote(row.instruction()), table.name)
}

fn difference_in_totals(ours: &TableReader<'_>, theirs: &TableReader<'_>) -> Option<String> {
    let total = Total::ALL.into_iter().find(|&total| ours.total(total) != theirs.total(total))?;
    let our_value = describe_total(ours, total);
    let their_value = describe_total(theirs, total);
    Some(format!("the total of {}: {our_value} against {their_value}", total.name()))
}

fn describe_total(table: &TableReader<'_>, total: Total) -> String {
    match table.total(total) {
        Some(value) => value.to_string(),
        None => "nothing".to_owned(),
    }
}
