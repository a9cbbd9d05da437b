//! A sweep as a figure: a panel for each key, a line for each program.

mod bounds;
mod draw;
mod panel;
mod quantity;
mod scale;

use std::io;

use plotters::prelude::*;

use self::draw::Drawn;
use self::panel::Panel;
use super::results::Results;

impl Results {
    /// A figure in SVG, with a panel for each axis.
    pub fn plot(&self) -> io::Result<String> {
        let panels: Vec<Panel<'_>> = (0..self.grid.axes.len()).map(|axis| Panel::new(self, axis)).collect();
        let mut svg = String::new();
        draw_figure(&mut svg, &panels).map_err(io::Error::other)?;
        Ok(svg)
    }
}

/// Sets the panels out in rows.
fn draw_figure(svg: &mut String, panels: &[Panel<'_>]) -> Drawn {
    // Four panels look better as a square than as three and one.
    let columns = if panels.len() == 4 { 2 } else { panels.len().clamp(1, 3) };
    let rows = panels.len().div_ceil(columns).max(1);

    let most_lines = panels.iter().map(|panel| panel.lines.len()).max().unwrap_or(0);
    let width = draw::PANEL_WIDTH * columns as u32;
    let height = draw::panel_height(most_lines) * rows as u32;

    let figure = SVGBackend::with_string(svg, (width, height)).into_drawing_area();
    figure.fill(&WHITE)?;
    for (area, panel) in figure.split_evenly((rows, columns)).iter().zip(panels) {
        draw::panel(area, panel)?;
    }
    figure.present()
}
