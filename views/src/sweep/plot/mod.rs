//! A sweep as a figure: a panel for each key, a line for each program.

mod draw;
mod panel;
mod quantity;

use std::io;

use self::draw::PANEL;
use self::panel::Panel;
use super::results::Results;
use crate::plot::{Size, part, svg};

impl Results {
    /// A figure in SVG, with a panel for each axis.
    pub fn plot(&self) -> io::Result<String> {
        let panels: Vec<Panel<'_>> = (0..self.grid.axes.len()).map(|axis| Panel::new(self, axis)).collect();
        // Four panels look better as a square than as three and one.
        let columns = if panels.len() == 4 { 2 } else { panels.len().clamp(1, 3) as i32 };
        let rows = panels.len().div_ceil(columns as usize).max(1) as i32;
        svg(Size { width: PANEL.width * columns, height: PANEL.height * rows }, |sheet| {
            for (index, panel) in (0..).zip(&panels) {
                draw::panel(&part(sheet, (PANEL.width * (index % columns), PANEL.height * (index / columns))), panel)?;
            }
            Ok(())
        })
    }
}
