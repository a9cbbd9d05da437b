//! What the colours and lines of a plot mean.

use super::canvas::{Area, Drawn, Pixel};
use super::font::{Anchor, Font};
use super::pen::Pen;

const ROW_HEIGHT: i32 = 18;
const SAMPLE_WIDTH: i32 = 26;
/// Between a sample and its label, and between a label and the next sample.
const GAP: i32 = 6;
const COLUMN_GAP: i32 = 16;

/// How the thing that an entry names is drawn.
#[derive(Clone, Copy)]
pub(crate) enum Sample {
    Line(Pen),
    Marker(Pen),
}

impl Sample {
    fn draw(self, area: &Area<'_>, left_end: Pixel) -> Drawn {
        let (x, y) = left_end;
        match self {
            Self::Line(pen) => {
                pen.line(area, &[(x, y), (x + SAMPLE_WIDTH, y)])?;
                pen.marker(area, (x + SAMPLE_WIDTH / 2, y))
            }
            Self::Marker(pen) => pen.marker(area, (x + SAMPLE_WIDTH - GAP, y)),
        }
    }
}

pub(crate) struct Entry {
    pub(crate) sample: Sample,
    pub(crate) label: String,
}

/// Entries in rows, with as many columns as fit.
pub(crate) struct Legend {
    entries: Vec<Entry>,
    columns: usize,
    column_width: i32,
}

impl Legend {
    pub(crate) fn new(mut entries: Vec<Entry>, width: i32) -> Self {
        for entry in &mut entries {
            entry.label = Font::LABEL.fitted(&entry.label, width - SAMPLE_WIDTH - GAP);
        }
        let widest = Font::LABEL.widest(entries.iter().map(|entry| entry.label.as_str()));
        let column_width = SAMPLE_WIDTH + GAP + widest + COLUMN_GAP;
        let columns = ((width + COLUMN_GAP) / column_width).max(1) as usize;
        Self { entries, columns, column_width }
    }

    pub(crate) fn height(&self) -> i32 {
        ROW_HEIGHT * self.entries.len().div_ceil(self.columns) as i32
    }

    /// Draws it below and to the right of `corner`.
    pub(crate) fn draw(&self, area: &Area<'_>, corner: Pixel) -> Drawn {
        let (left, top) = corner;
        for (index, Entry { sample, label }) in self.entries.iter().enumerate() {
            let x = left + self.column_width * (index % self.columns) as i32;
            let y = top + ROW_HEIGHT * (index / self.columns) as i32 + ROW_HEIGHT / 2;
            sample.draw(area, (x, y))?;
            Font::LABEL.write(area, label, (x + SAMPLE_WIDTH + GAP, y), Anchor::Start)?;
        }
        Ok(())
    }
}
