//! Sharing a line's width among the columns of a table.

/// The spaces between two columns.
pub(super) const GAP: usize = 2;
/// Text is not wrapped to less than this, while the table can be split instead.
const NARROWEST_TEXT: usize = 14;
/// Sentences read well in a column this wide, however long they are.
const READABLE: usize = 44;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// Short names, aligned to the left.
    Names,
    /// Figures, aligned to the right.
    Figures,
    /// Text that may be wrapped, aligned to the left.
    Text,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    /// Which cell of each row it shows.
    pub(super) index: usize,
    pub(super) content: Content,
    pub(super) width: usize,
}

/// The width of `columns` side by side.
pub(super) fn total(columns: &[Column]) -> usize {
    columns.iter().map(|column| column.width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// What `columns` leave of `room` for one more.
pub(super) fn room_beside(columns: &[Column], room: usize) -> usize {
    if columns.is_empty() { room } else { room.saturating_sub(total(columns) + GAP) }
}

/// Whether the sentences of the `last` column would be too cramped beside the `others`.
pub(super) fn is_cramped(last: Column, others: &[Column], room: usize) -> bool {
    last.content == Content::Text && room_beside(others, room) < READABLE.min(last.width * 3 / 4)
}

/// `columns` with their text narrowed until they fit `room`, the widest first; or as far as that goes.
pub(super) fn narrowed(columns: &[Column], room: usize) -> Vec<Column> {
    let mut columns = columns.to_vec();
    for column in columns.iter_mut().filter(|column| column.content == Content::Text) {
        column.width = column.width.min(room);
    }
    while total(&columns) > room {
        let can_narrow = |column: &&mut Column| column.content == Content::Text && column.width > NARROWEST_TEXT;
        let Some(widest) = columns.iter_mut().filter(can_narrow).max_by_key(|column| column.width) else { break };
        widest.width -= 1;
    }
    columns
}

/// Whether the `keys` can be repeated in every part, and still leave a third of it for the other columns.
pub(super) fn can_repeat(keys: &[Column], room: usize) -> bool {
    room_beside(keys, room) >= (room / 3).max(1)
}

/// The parts of a table that is too wide. Each has the `keys`, and as many of the `others` as fit.
pub(super) fn split(keys: &[Column], others: &[Column], room: usize) -> Vec<Vec<Column>> {
    let mut parts: Vec<Vec<Column>> = Vec::new();
    for &column in others {
        match parts.last_mut() {
            Some(part) if column.width <= room_beside(part, room) => part.push(column),
            _ => {
                let width = column.width.min(room_beside(keys, room)).max(1);
                parts.push([keys, &[Column { width, ..column }]].concat());
            }
        }
    }
    // A last column of names is a remark on the figures before it, and says little alone.
    if let [.., earlier, last] = &mut parts[..]
        && let ([remark], [_, .., figures]) = (&last[keys.len()..], &earlier[keys.len()..])
        && remark.content == Content::Names
        && figures.width <= room_beside(last, room)
    {
        last.insert(keys.len(), *figures);
        earlier.pop();
    }
    parts
}
