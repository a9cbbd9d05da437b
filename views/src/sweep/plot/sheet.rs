//! Sets panels out in rows.

use std::io;

use super::panel::Panel;
use crate::plot::{Pixel, Size, part, svg};

/// A row grows no wider than this, unless one panel is.
const WIDEST_ROW: i32 = 1400;
/// Between two panels, and at the edge of the sheet.
const GAP: i32 = 14;

/// The figure in SVG. Each of the `sections` starts a row, unless all fit in one.
pub(super) fn draw(sections: &[Vec<Panel>]) -> io::Result<String> {
    let all: Vec<&Panel> = sections.iter().flatten().collect();
    let fit_one_row = all.iter().map(|panel| i64::from(panel.size().width + GAP)).sum::<i64>() <= WIDEST_ROW.into();

    let mut sheet = Sheet { corners: Vec::new(), size: Size { width: GAP, height: GAP } };
    if fit_one_row {
        sheet.add_row(all.iter().map(|panel| panel.size()));
    } else {
        sections.iter().for_each(|section| sheet.add_section(section));
    }
    svg(sheet.size, |area| {
        all.iter().zip(sheet.corners).try_for_each(|(panel, corner)| panel.draw(&part(area, corner)))
    })
}

struct Sheet {
    /// Of each panel so far.
    corners: Vec<Pixel>,
    size: Size,
}

impl Sheet {
    /// Adds `panels` in columns, in rows that are about equally full.
    fn add_section(&mut self, panels: &[Panel]) {
        let Some(width) = panels.iter().map(|panel| panel.size().width).max() else { return };
        let rows = panels.len().div_ceil((WIDEST_ROW / (width + GAP)).max(1) as usize);
        for row in panels.chunks(panels.len().div_ceil(rows)) {
            self.add_row(row.iter().map(|panel| Size { width, ..panel.size() }));
        }
    }

    fn add_row(&mut self, sizes: impl Iterator<Item = Size>) {
        let top = self.size.height;
        let mut left = GAP;
        for Size { width, height } in sizes {
            self.corners.push((left, top));
            left += width + GAP;
            self.size.width = self.size.width.max(left);
            self.size.height = self.size.height.max(top + height + GAP);
        }
    }
}
