//! Where each cell of a row goes.

use tandem_shared::text::NUMBER_BYTES;
use tandem_timing::Time;
use tandem_timing::declaration::{Cell, Column, History};

use super::flags::FlagTexts;
use crate::layout::wrapped;

/// With less room than this for an instruction, its figures go on the next line.
const NARROWEST_TEXT: usize = 20;
/// With less room than this, so does a list of stages.
const NARROWEST_STAGES: usize = 60;
/// What a row's further lines begin with.
pub(super) const CONTINUATION: &str = "  ";

/// One column of the table, or a run of flags. Each width includes the gap that follows.
pub(super) enum Field {
    Time {
        time_of: fn(&History<'_>) -> Option<Time>,
        width: usize,
    },
    Flags {
        texts: FlagTexts,
        width: usize,
    },
    /// A list of stages, which begins `start` columns into its line.
    Stages {
        start: usize,
    },
    NextLine,
}

/// The layout of the titles and of every row.
pub(super) struct Plan {
    /// The room for the instruction, with the gap that follows.
    pub(super) text_width: usize,
    /// The most that an instruction may take, before it is shortened.
    pub(super) longest_text: usize,
    pub(super) fields: Vec<Field>,
    /// The most bytes that the fields of a row take, apart from a list of stages.
    pub(super) bytes: usize,
    pub(super) titles: String,
}

/// What a plan must have room for.
#[derive(Clone, Copy)]
pub(super) struct Needs<'a> {
    pub(super) columns: &'a [Column],
    /// For the longest instruction, with its gap.
    pub(super) text_width: usize,
}

impl Plan {
    /// With the widths that the machine declares, which are those of the courses' files. A long cell moves the rest along.
    pub(super) fn declared(needs: Needs<'_>) -> Self {
        Self { longest_text: usize::MAX, ..Self::new(needs, usize::MAX) }
    }

    /// In lines of at most `width`, for times of up to `time_width` characters. The gaps shrink first, then the instruction.
    pub(super) fn fitted(needs: Needs<'_>, width: usize, time_width: usize) -> Self {
        let least = |column: &Column| match column.cell {
            Cell::Time(_) => column.title.len().max(time_width) + 1,
            Cell::Flag(_) | Cell::Stages | Cell::Resolved => column.title.len() + 1,
        };
        let mut columns = needs.columns.to_vec();
        for column in &mut columns {
            column.width = column.width.max(least(column));
        }
        // A line has no gap at its end.
        let text_room = |columns: &[Column]| {
            let figures = columns.iter().filter(|column| !matches!(column.cell, Cell::Stages));
            (width + 1).saturating_sub(figures.map(|column| column.width).sum())
        };
        // All the times shrink together, so that they stay evenly spaced.
        while text_room(&columns) < needs.text_width && columns.iter().any(|column| column.width > least(column)) {
            for column in &mut columns {
                column.width = least(column).max(column.width - 1);
            }
        }
        let room = text_room(&columns);
        let text_width = if room < NARROWEST_TEXT { width + 1 } else { room.min(needs.text_width) };
        Self::new(Needs { columns: &columns, text_width }, width)
    }

    /// A field that would end beyond `width` begins another line.
    fn new(Needs { columns, text_width }: Needs<'_>, width: usize) -> Self {
        let is_flag = |column: &Column| matches!(column.cell, Cell::Flag(_));
        let mut fields = Vec::new();
        let mut titles = format!("{:text_width$}", "Instruction");
        let mut start = text_width;
        let mut bytes = 0;

        for run in columns.chunk_by(|column, next| is_flag(column) && is_flag(next)) {
            let own: usize = run.iter().map(|column| column.width).sum();
            let needed = if matches!(run[0].cell, Cell::Stages) { NARROWEST_STAGES } else { own - 1 };
            if start + needed > width {
                fields.push(Field::NextLine);
                titles = format!("{}\n{CONTINUATION}", titles.trim_end());
                start = CONTINUATION.len();
            }
            match run[0].cell {
                Cell::Time(time_of) => fields.push(Field::Time { time_of, width: own }),
                Cell::Flag(_) => fields.push(Field::Flags { texts: FlagTexts::new(run), width: own }),
                Cell::Stages => fields.push(Field::Stages { start }),
                Cell::Resolved => {}
            }
            titles.extend(run.iter().map(|column| format!("{:1$} ", column.title, column.width - 1)));
            start += own;
            bytes += own + NUMBER_BYTES + 1 + CONTINUATION.len();
        }
        let titles = wrapped(titles.trim_end(), width, 0) + "\n";
        Self { text_width, longest_text: text_width - 1, fields, bytes, titles }
    }
}
