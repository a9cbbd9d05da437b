//! A sweep as a figure.
//!
//! `choice` decides which panels it has. `totals`, `heat_map` and `breakdown` each make one kind, from a `slice` of the
//! runs, and `sheet` sets them out.

mod breakdown;
mod cause_colours;
mod choice;
mod clusters;
mod heat_map;
mod key;
mod panel;
mod quantity;
mod sheet;
mod slice;
mod stack;
#[cfg(test)]
mod tests;
mod totals;

use std::io;

use super::results::Results;

impl Results {
    /// A figure in SVG. It shows how fast the runs are, in lines, bars or heat maps as suits the keys, and why, in
    /// stacked bars.
    pub fn plot(&self) -> io::Result<String> {
        if self.size() == 0 {
            return sheet::draw(&[]);
        }
        sheet::draw(&choice::sections(self))
    }
}
