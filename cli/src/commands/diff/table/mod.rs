//! Two of the MIPS course's result tables, cell by cell. Every student's simulator prints its table in its own way.
//!
//! `form` has the columns of each table. `alignment` finds the blanks between spaces, and `layout` cuts a line
//! into words. From those, `instruction` and `cells` read a row, and `clauses`, `figures` and `totals` the counts
//! below the rows.

mod alignment;
mod cells;
mod clauses;
mod figures;
mod form;
mod instruction;
mod layout;
mod reader;
#[cfg(test)]
mod tests;
mod totals;

use tandem_shared::Text;
use tandem_shared::text::quote;
use tandem_views::layout::count;

use self::form::Form;
pub(crate) use self::reader::is_table;
use self::reader::{Row, TableReader};
use self::totals::Total;
use super::findings::Findings;
use crate::failure::{Failure, Result};

/// The first cell in which two rows differ, as each has it.
struct Difference {
    column: &'static str,
    ours: String,
    theirs: String,
}

pub(super) fn compare(ours: &Text, theirs: &Text, findings: &mut Findings) -> Result {
    let mut ours = TableReader::new(ours);
    let mut theirs = TableReader::new(theirs);

    let mut rows = 0;
    loop {
        let difference = match (ours.next_row()?, theirs.next_row()?) {
            (Some(_), Some(_)) if ours.form.name != theirs.form.name => {
                let kind = |table: &TableReader<'_>| format!("{} is a table of {}", table.name, table.form.name);
                findings.different(format!("{}, and {}", kind(&ours), kind(&theirs)));
                return Ok(());
            }
            (Some(our_row), Some(their_row)) => difference_in_rows(&ours, &our_row, &theirs, &their_row),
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

    if let Some(difference) = difference_in_totals(&ours, &theirs) {
        findings.different(format!("The first difference is in {difference}"));
        return Ok(());
    }
    findings.same(format!("{} and {}: same, {}", ours.name, theirs.name, count(rows, "row")));

    // A total that is worded in some unknown way must not seem to have been compared.
    let missing = Total::ALL.into_iter().filter(|&total| ours.totals.get(total).is_none());
    let missing: Vec<String> = missing.map(|total| total.to_string()).collect();
    if !missing.is_empty() {
        findings.note(format!("Totals that were found in neither: {}", missing.join(", ")));
    }
    Ok(())
}

fn difference_in_rows(
    ours: &TableReader<'_>,
    our_row: &Row,
    theirs: &TableReader<'_>,
    their_row: &Row,
) -> Option<String> {
    let difference = difference_in_cells(our_row, ours.form, their_row, theirs.form)?;
    let our_cell = format!("{} ({}:{})", difference.ours, ours.name, our_row.line_number);
    let their_cell = format!("{} ({}:{})", difference.theirs, theirs.name, their_row.line_number);
    let instruction = quote(&our_row.instruction.to_string());
    Some(format!("{instruction}, column {}: {our_cell} against {their_cell}", difference.column))
}

/// A column that only one of the forms has is not compared.
fn difference_in_cells(ours: &Row, our_form: &Form, theirs: &Row, their_form: &Form) -> Option<Difference> {
    if !ours.instruction.agrees_with(&theirs.instruction) {
        let ours = ours.instruction.to_string();
        let theirs = theirs.instruction.to_string();
        return Some(Difference { column: "Instruction", ours, theirs });
    }
    our_form.columns.iter().zip(&ours.cells).find_map(|(column, ours)| {
        let theirs = theirs.cells[their_form.column_named(&column.title.to_uppercase())?];
        (*ours != theirs).then(|| Difference {
            column: column.title,
            ours: ours.to_string(),
            theirs: theirs.to_string(),
        })
    })
}

fn only_in(table: &TableReader<'_>, row: &Row) -> String {
    format!("{}, is only in {}", quote(&row.instruction.to_string()), table.name)
}

fn difference_in_totals(ours: &TableReader<'_>, theirs: &TableReader<'_>) -> Option<String> {
    let value = |table: &TableReader<'_>, total| table.totals.get(total).map(|found| found.value);
    let total = Total::ALL.into_iter().find(|&total| value(ours, total) != value(theirs, total))?;
    let our_value = describe_total(ours, total);
    let their_value = describe_total(theirs, total);
    Some(format!("the total of {total}: {our_value} against {their_value}"))
}

fn describe_total(table: &TableReader<'_>, total: Total) -> String {
    match table.totals.get(total) {
        Some(found) => format!("{} ({}:{})", found.value, table.name, found.line_number),
        None => "nothing".to_owned(),
    }
}
