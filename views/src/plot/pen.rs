//! Lines and their markers.

use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::canvas::{Area, Drawn, Pixel};

/// Lines can differ by more than their colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stroke {
    /// With filled markers.
    Solid,
    /// With hollow markers, which are larger, so that a filled one in the same place shows too.
    Dashed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pen {
    pub(crate) colour: RGBColor,
    pub(crate) stroke: Stroke,
}

impl Pen {
    pub(crate) fn line(self, area: &Area<'_>, points: &[Pixel]) -> Drawn {
        let style = self.colour.stroke_width(2);
        match self.stroke {
            Stroke::Solid => area.draw(&PathElement::new(points, style)),
            Stroke::Dashed => area.draw(&DashedPathElement::new(points.to_vec(), 6, 4, style)),
        }
    }

    pub(crate) fn marker(self, area: &Area<'_>, at: Pixel) -> Drawn {
        match self.stroke {
            Stroke::Solid => area.draw(&Circle::new(at, 3, self.colour.filled())),
            Stroke::Dashed => area.draw(&Circle::new(at, 5, self.colour.stroke_width(1))),
        }
    }
}
