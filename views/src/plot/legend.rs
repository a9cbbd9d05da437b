//! What the colours and lines of a plot mean.

use plotters::prelude::*;

use super::canvas::{Area, Drawn, Pixel};
use super::font::{Anchor, Font};
use super::pen::Pen;

const ROW_HEIGHT: i32 = 18;
const LINE_WIDTH: i32 = 26;
const SWATCH: i32 = 12;
/// Between a sample and its label, and between a label and the next sample.
const GAP: i32 = 6;
const COLUMN_GAP: i32 = 16;

/// How the thing that an entry names is drawn.
#[derive(Clone, Copy)]
pub(crate) enum Sample {
    Line(Pen),
    Marker(Pen),
    Bar(RGBColor),
}

impl Sample {
    fn width(self) -> i32 {
        match self {
            Self::Line(_) => LINE_WIDTH,
            Self::Marker(_) | Self::Bar(_) => SWATCH,
        }
    }

    fn draw(self, area: &Area<'_>, left_end: Pixel) -> Drawn {
        let (x, y) = left_end;
        match self {
            Self::Line(pen) => {
                pen.line(area, &[(x, y), (x + LINE_WIDTH, y)])?;
                pen.marker(area, (x + LINE_WIDTH / 2, y))
            }
            Self::Marker(pen) => pen.marker(area, (x + SWATCH / 2, y)),
            Self::Bar(colour) => {
                area.draw(&Rectangle::new([(x, y - SWATCH / 2), (x + SWATCH, y + SWATCH / 2)], colour.filled()))
            }
        }
    }
}

pub(crate) struct Entry {
    pub(crate) sample: Sample,
    pub(crate) label: String,
}

impl Entry {
    /// With the gap after it.
    fn width(&self) -> i32 {
        self.sample.width() + GAP + Font::LABEL.width(&self.label) + COLUMN_GAP
    }
}

/// Entries in rows, with as many columns as fit.
pub(crate) struct Legend {
    entries: Vec<Entry>,
    /// At least one.
    column_widths: Vec<i32>,
}

impl Legend {
    pub(crate) fn new(mut entries: Vec<Entry>, width: i32) -> Self {
        for entry in &mut entries {
            entry.label = Font::LABEL.fitted(&entry.label, width - entry.sample.width() - GAP);
        }
        let mut layouts = (2..=entries.len()).rev().map(|columns| column_widths(&entries, columns));
        let widest_that_fits = layouts.find(|widths| widths.iter().sum::<i32>() <= width + COLUMN_GAP);
        Self { entries, column_widths: widest_that_fits.unwrap_or(vec![width]) }
    }

    pub(crate) fn height(&self) -> i32 {
        ROW_HEIGHT * self.entries.len().div_ceil(self.column_widths.len()) as i32
    }

    /// Draws it below and to the right of `corner`.
    pub(crate) fn draw(&self, area: &Area<'_>, corner: Pixel) -> Drawn {
        let (left, top) = corner;
        for (row, entries) in (0..).zip(self.entries.chunks(self.column_widths.len())) {
            let mut x = left;
            let y = top + ROW_HEIGHT * row + ROW_HEIGHT / 2;
            for (Entry { sample, label }, width) in entries.iter().zip(&self.column_widths) {
                sample.draw(area, (x, y))?;
                Font::LABEL.write(area, label, (x + sample.width() + GAP, y), Anchor::Start)?;
                x += width;
            }
        }
        Ok(())
    }
}

/// The width of each of so many `columns`, if `entries` fill them row by row.
fn column_widths(entries: &[Entry], columns: usize) -> Vec<i32> {
    let widest_in = |column: usize| entries[column..].iter().step_by(columns).map(Entry::width).max().unwrap_or(0);
    (0..columns).map(widest_in).collect()
}
