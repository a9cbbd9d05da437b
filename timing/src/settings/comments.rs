//! Comments that look like values, as in `FP adder: 3 ; no`.

use tandem_shared::text::{Line, quote};
use tandem_shared::{Diagnostic, Diagnostics, Text};

use super::schema::{SEPARATORS, Target};
use super::values::Values;

/// Refuses each spreadsheet's error that stands in place of a setting or of a value.
pub(super) fn check_error_cells(text: &Text) -> Result<(), Diagnostics> {
    let mut errors = Diagnostics::default();
    for line in text.lines() {
        let code = line.code();
        if code.is_empty() || code.ends_with([':', '=', ',']) {
            errors.keep(line.check_error_cell());
        }
    }
    errors.or(())
}

/// A warning, if the comment of `line` could be a value of `target`, to which the line has given `value`.
pub(super) fn dropped_value(values: &Values, target: Target, line: Line<'_>, value: &str) -> Option<Diagnostic> {
    let comment = line.comment();
    let remark = line.remark();
    if remark.is_empty() {
        return None;
    }
    let would_change =
        |position: usize| values.entry(position).parse(remark).is_ok_and(|other| other != values.own(position));

    let help = match target {
        Target::Pair { second, .. } if !value.contains(SEPARATORS) && values.entry(second).parse(remark).is_ok() => {
            format!("if it is the second value, write `{value}, {remark}`")
        }
        // A semicolon parts the cells of a spreadsheet's row, which the other marks never do.
        Target::Key(position) | Target::Pair { first: position, .. }
            if comment.starts_with(';') && would_change(position) =>
        {
            format!("the value is {}; if this is a comment, begin it with `#`", quote(value))
        }
        _ => return None,
    };
    let warning = line.error(comment, format!("{} is a comment, so {} is not read", quote(comment), quote(remark)));
    Some(warning.help(help))
}
