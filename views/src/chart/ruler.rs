//! The times above the chart's columns.

use tandem_timing::{Span, Time, TimeUnit};

use crate::layout::grouped_nanoseconds;

/// The columns from one mark to the next.
const MARK_SPACING: usize = 10;

/// The first mark is always there. Another is left out if the label before it is in the way, or if its own would end
/// beyond `room`.
pub(super) fn ruler(unit: TimeUnit, columns: &[Span], room: usize) -> String {
    let mut ruler = String::new();
    for (index, column) in columns.iter().enumerate().step_by(MARK_SPACING) {
        let mark = format!("|{}", label(unit, column.start));
        let has_room = ruler.len() < index && index + mark.len() <= room;
        if index == 0 || has_room {
            ruler += &" ".repeat(index - ruler.len());
            ruler += &mark;
        }
    }
    ruler
}

fn label(unit: TimeUnit, time: Time) -> String {
    match unit {
        TimeUnit::Cycle => time.0.to_string(),
        TimeUnit::Picosecond => grouped_nanoseconds(time.0),
    }
}
