//! One panel of a figure: a heading, axes with marks in them, and beneath those a guide to the colours and any remarks.

use std::ops::Range;

use plotters::prelude::*;

use crate::plot::axes::Frame;
use crate::plot::font::{Anchor, Font};
use crate::plot::{Area, Axes, ColourScale, Drawn, Legend, Pen, Pixel, Size, colours, part};

/// The size of most frames.
pub(super) const FRAME: Size = Size { width: 320, height: 210 };
/// A frame grows up to this wide, to give its bars or cells room.
pub(super) const WIDEST_FRAME: i32 = 800;

/// The part of their room that bars fill.
pub(super) const BARS_SHARE: f64 = 0.76;
pub(super) const THINNEST_BAR: i32 = 3;
const HEADING_HEIGHT: i32 = 20;
const REMARK_HEIGHT: i32 = 17;
/// A line has markers only if they are this far apart on average, since closer ones would hide it.
const MARKER_ROOM: i32 = 8;

pub(super) struct Panel {
    pub(super) heading: String,
    pub(super) axes: Axes,
    pub(super) marks: Vec<Mark>,
    pub(super) guide: Guide,
    /// What a reader must know of the runs that are shown, such as `forwarding=yes`.
    pub(super) remarks: Vec<String>,
}

/// What says what the colours mean.
pub(super) enum Guide {
    Legend(Legend),
    Scale(ColourScale),
}

/// A place in a frame, in the values of its axes.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) x: f64,
    pub(super) y: f64,
}

pub(super) enum Mark {
    Line {
        pen: Pen,
        through: Vec<Place>,
    },
    /// A bar, a part of one, or a cell.
    Block {
        x: Range<f64>,
        y: Range<f64>,
        colour: RGBColor,
    },
    /// The number above a bar.
    Total {
        text: String,
        top: Place,
    },
    /// The number in a cell that has this colour.
    Value {
        text: String,
        middle: Place,
        background: RGBColor,
    },
}

impl Panel {
    pub(super) fn size(&self) -> Size {
        let axes = self.axes.size();
        let remarks = REMARK_HEIGHT * self.remark_lines().len() as i32;
        Size { width: axes.width, height: HEADING_HEIGHT + axes.height + self.guide_height() + remarks }
    }

    fn guide_height(&self) -> i32 {
        match &self.guide {
            Guide::Legend(legend) => legend.height(),
            Guide::Scale(_) => ColourScale::HEIGHT,
        }
    }

    /// Text starts where the frame does, and has this much room.
    fn text_width(&self) -> i32 {
        let (left, _) = self.axes.corner();
        self.axes.size().width - left
    }

    /// The remarks, as many to a line as fit.
    fn remark_lines(&self) -> Vec<String> {
        let room = self.text_width();
        let mut lines: Vec<String> = Vec::new();
        for remark in &self.remarks {
            match lines.last_mut() {
                Some(line) if Font::REMARK.width(&format!("{line}, {remark}")) <= room => {
                    *line += &format!(", {remark}");
                }
                _ => lines.push(Font::REMARK.fitted(remark, room)),
            }
        }
        lines
    }

    /// Draws it in the top left corner of `area`.
    pub(super) fn draw(&self, area: &Area<'_>) -> Drawn {
        let (left, _) = self.axes.corner();
        let heading = Font::HEADING.fitted(&self.heading, self.text_width());
        Font::HEADING.write(area, &heading, (left, HEADING_HEIGHT / 2), Anchor::Start)?;

        let area = part(area, (0, HEADING_HEIGHT));
        let frame = self.axes.draw(&area)?;
        for mark in &self.marks {
            mark.draw(&area, &frame)?;
        }

        let mut top = self.axes.size().height;
        match &self.guide {
            Guide::Legend(legend) => legend.draw(&area, (left, top))?,
            Guide::Scale(scale) => scale.draw(&area, (left, top))?,
        }
        top += self.guide_height();
        for line in self.remark_lines() {
            Font::REMARK.write(&area, &line, (left, top + REMARK_HEIGHT / 2), Anchor::Start)?;
            top += REMARK_HEIGHT;
        }
        Ok(())
    }
}

impl Mark {
    fn draw(&self, area: &Area<'_>, frame: &Frame<'_>) -> Drawn {
        match self {
            Self::Line { pen, through } => {
                let mut pixels: Vec<Pixel> = through.iter().map(|place| frame.pixel(place.x, place.y)).collect();
                pixels.dedup();
                pen.line(area, &pixels)?;
                if through.len() <= (frame.size.width / MARKER_ROOM) as usize {
                    pixels.iter().try_for_each(|&pixel| pen.marker(area, pixel))?;
                }
                Ok(())
            }
            Self::Block { x, y, colour } => {
                let (left, top) = frame.pixel(x.start, y.end);
                let (right, bottom) = frame.pixel(x.end, y.start);
                if top == bottom {
                    return Ok(());
                }
                area.draw(&Rectangle::new([(left, top), (right, bottom)], colour.filled()))
            }
            Self::Total { text, top } => {
                let (x, y) = frame.pixel(top.x, top.y);
                Font::VALUE.write(area, text, (x, y - 8), Anchor::Middle)
            }
            Self::Value { text, middle, background } => {
                let font = Font { colour: colours::ink_on(*background), ..Font::VALUE };
                font.write(area, text, frame.pixel(middle.x, middle.y), Anchor::Middle)
            }
        }
    }
}

/// The `numbers`, if all of them fit in `room`. Some without the others would look like a choice.
pub(super) fn if_all_fit(numbers: Vec<Mark>, room: f64) -> Vec<Mark> {
    let fits = |mark: &Mark| match mark {
        Mark::Total { text, .. } | Mark::Value { text, .. } => f64::from(Font::VALUE.width(text) + 2) <= room,
        Mark::Line { .. } | Mark::Block { .. } => true,
    };
    if numbers.iter().all(fits) { numbers } else { Vec::new() }
}
