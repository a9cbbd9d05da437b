//! The sheet that a figure is drawn on.

use std::io;

use plotters::coord::Shift;
use plotters::prelude::*;

/// A part of the sheet. Its pixels count from its own corner.
pub(crate) type Area<'svg> = DrawingArea<SVGBackend<'svg>, Shift>;
pub(crate) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<io::Error>>;
/// How far right and how far down, as plotters takes them.
pub(crate) type Pixel = (i32, i32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub(crate) width: i32,
    pub(crate) height: i32,
}

/// plotters turns text only by right angles. No plot needs its quarter turn clockwise, so that stands for a slant.
pub(super) const SLANT: FontTransform = FontTransform::Rotate90;
pub(super) const SLANT_DEGREES: f64 = 45.0;

/// The SVG of a white sheet of `size`, with whatever `draw` puts on it.
pub(crate) fn svg(size: Size, draw: impl FnOnce(&Area<'_>) -> Drawn) -> io::Result<String> {
    let mut text = String::new();
    draw_sheet(&mut text, size, draw).map_err(io::Error::other)?;
    // Only an attribute can match, since a quotation mark in text is escaped.
    let text = text.replace("\"rotate(90,", &format!("\"rotate(-{SLANT_DEGREES},"));
    // Smoothed edges would leave pale seams between rectangles that touch, once the figure is scaled.
    Ok(text.replace("</svg>", "<style>rect { shape-rendering: crispEdges }</style>\n</svg>"))
}

fn draw_sheet(text: &mut String, size: Size, draw: impl FnOnce(&Area<'_>) -> Drawn) -> Drawn {
    let sheet = SVGBackend::with_string(text, (size.width as u32, size.height as u32)).into_drawing_area();
    sheet.fill(&WHITE)?;
    draw(&sheet)?;
    sheet.present()
}

/// The part of `area` that is below and to the right of `corner`.
pub(crate) fn part<'svg>(area: &Area<'svg>, corner: Pixel) -> Area<'svg> {
    let (left, top) = corner;
    area.margin(top, 0, left, 0)
}
