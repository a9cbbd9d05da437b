//! A pair of axes with their ticks, labels and titles, and the frame that they enclose.

use plotters::prelude::*;

use super::canvas::{Area, Drawn, Pixel, SLANT_DEGREES, Size};
use super::colours::{GRID, INK};
use super::font::{Anchor, Font};
use super::scale::{Group, Scale, Spacing, Tick};

const TICK_LENGTH: i32 = 4;
/// From an axis to its labels, and between two labels.
pub(crate) const GAP: i32 = 7;
/// The room for a line of text.
pub(crate) const LINE: i32 = 16;
const TITLE_ROOM: i32 = 24;
const GROUP_ROOM: i32 = 22;
pub(crate) const WIDEST_LABEL: i32 = 170;
/// Narrow labels get this much room too, so that frames one above another line up.
const LEAST_LEFT_MARGIN: i32 = 64;

pub(crate) struct Axes {
    horizontal: Scale,
    vertical: Scale,
    /// Of the frame alone.
    inner: Size,
    /// How the labels of the horizontal axis are written.
    anchor: Anchor,
}

/// The part of an area in which the data are drawn.
pub(crate) struct Frame<'a> {
    axes: &'a Axes,
    /// Its top left corner.
    pub(crate) corner: Pixel,
    pub(crate) size: Size,
}

impl Frame<'_> {
    /// Where a pair of values lies, in the area that the axes were drawn on.
    pub(crate) fn pixel(&self, x: f64, y: f64) -> Pixel {
        let (left, top) = self.corner;
        let Size { width, height } = self.size;
        (left + self.axes.horizontal.offset(x, width), top + height - self.axes.vertical.offset(y, height))
    }
}

impl Axes {
    /// Axes about a frame of the size `inner`. Names that do not fit side by side are slanted, and ticks that still
    /// have no room are left out.
    pub(crate) fn new(mut horizontal: Scale, mut vertical: Scale, inner: Size) -> Self {
        vertical.thin(LINE, inner.height);
        for tick in horizontal.ticks.iter_mut().chain(&mut vertical.ticks) {
            tick.label = Font::LABEL.fitted(&tick.label, WIDEST_LABEL);
        }

        let level_room = widest_label(&horizontal) + GAP;
        // A reader can fill in a number that is left out, but not a name.
        let has_names = horizontal.ticks.iter().any(|tick| tick.label.parse::<f64>().is_err());
        let anchor = if horizontal.spacing == Spacing::Categories
            && has_names
            && !horizontal.has_room(level_room, inner.width)
        {
            horizontal.thin(LINE, inner.width);
            Anchor::Slanted
        } else {
            horizontal.thin(level_room, inner.width);
            Anchor::Middle
        };
        Self { horizontal, vertical, inner, anchor }
    }

    /// The room that they take, with their labels and titles.
    pub(crate) fn size(&self) -> Size {
        let (left, top) = self.corner();
        let right = self.horizontal.ticks.last().map_or(0, |tick| self.overhang_on_the_right(tick));
        Size {
            width: left + self.inner.width + right.max(GAP),
            height: top + self.inner.height + self.labels_height() + self.groups_height() + TITLE_ROOM,
        }
    }

    /// The top left corner of the frame.
    pub(crate) fn corner(&self) -> Pixel {
        let beside = TITLE_ROOM + widest_label(&self.vertical) + GAP;
        let overhang = self.horizontal.ticks.iter().map(|tick| self.overhang_on_the_left(tick)).max().unwrap_or(0);
        (beside.max(overhang).max(LEAST_LEFT_MARGIN), LINE / 2)
    }

    fn overhang_on_the_left(&self, tick: &Tick) -> i32 {
        let width = Font::LABEL.width(&tick.label);
        let reach = if self.anchor == Anchor::Slanted { slanted(width) } else { width / 2 };
        reach - self.horizontal.offset(tick.value, self.inner.width)
    }

    fn overhang_on_the_right(&self, tick: &Tick) -> i32 {
        let reach = if self.anchor == Anchor::Slanted { 0 } else { Font::LABEL.width(&tick.label) / 2 };
        self.horizontal.offset(tick.value, self.inner.width) + reach - self.inner.width
    }

    fn labels_height(&self) -> i32 {
        GAP + if self.anchor == Anchor::Slanted { slanted(widest_label(&self.horizontal)) } else { LINE }
    }

    fn groups_height(&self) -> i32 {
        if self.horizontal.groups.iter().all(|group| group.label.is_empty()) { 0 } else { GROUP_ROOM }
    }

    /// Draws them in the top left corner of `area`.
    pub(crate) fn draw(&self, area: &Area<'_>) -> Drawn<Frame<'_>> {
        let frame = Frame { axes: self, corner: self.corner(), size: self.inner };
        self.draw_lines(area, &frame)?;

        let (left, top) = frame.corner;
        let Size { width, height } = self.inner;
        let bottom = top + height;
        let labels_middle = bottom + GAP + if self.anchor == Anchor::Slanted { 3 } else { LINE / 2 };
        for Tick { value, label } in &self.horizontal.ticks {
            let (x, _) = frame.pixel(*value, 0.0);
            Font::LABEL.write(area, label, (x, labels_middle), self.anchor)?;
        }
        for Tick { value, label } in &self.vertical.ticks {
            let (_, y) = frame.pixel(0.0, *value);
            Font::LABEL.write(area, label, (left - GAP, y), Anchor::End)?;
        }
        self.draw_groups(area, &frame, bottom + self.labels_height())?;

        let below = (left + width / 2, bottom + self.labels_height() + self.groups_height() + TITLE_ROOM / 2);
        let font = if Font::TITLE.width(&self.horizontal.title) <= width { Font::TITLE } else { Font::LABEL };
        font.write(area, &font.fitted(&self.horizontal.title, width + 4 * GAP), below, Anchor::Middle)?;
        let beside = (left - GAP - widest_label(&self.vertical) - TITLE_ROOM / 2 - 2, top + height / 2);
        Font::TITLE.write(
            area,
            &Font::TITLE.fitted(&self.vertical.title, height + 2 * LINE),
            beside,
            Anchor::Upright,
        )?;
        Ok(frame)
    }

    /// A rule under the labels of each group, at the height `top`, and its name under that.
    fn draw_groups(&self, area: &Area<'_>, frame: &Frame<'_>, top: i32) -> Drawn {
        for Group { span, label } in self.horizontal.groups.iter().filter(|group| !group.label.is_empty()) {
            let [(left, _), (right, _)] = [span.start, span.end].map(|x| frame.pixel(x, 0.0));
            area.draw(&PathElement::new([(left + 2, top + 2), (right - 2, top + 2)], INK.mix(0.5)))?;
            let middle = ((left + right) / 2, top + 2 + GROUP_ROOM / 2);
            Font::LABEL.write(area, &Font::LABEL.fitted(label, right - left), middle, Anchor::Middle)?;
        }
        Ok(())
    }

    /// The grid, the axes and their ticks. plotters would write the labels too, but cannot slant or measure them.
    fn draw_lines(&self, area: &Area<'_>, frame: &Frame<'_>) -> Drawn {
        let (left, top) = frame.corner;
        let room = 2 * TICK_LENGTH;
        let lined =
            area.clone().shrink((left - room, top), (room + self.inner.width + 1, self.inner.height + 1 + room));
        let mut chart = ChartBuilder::on(&lined)
            .x_label_area_size(room)
            .y_label_area_size(room)
            .build_cartesian_2d(self.horizontal.clone(), self.vertical.clone())?;

        let mut mesh = chart.configure_mesh();
        if self.horizontal.spacing == Spacing::Categories {
            mesh.disable_x_mesh();
        }
        if self.vertical.spacing == Spacing::Categories {
            mesh.disable_y_mesh();
        }
        mesh.light_line_style(TRANSPARENT)
            .bold_line_style(GRID)
            .axis_style(INK)
            .set_all_tick_mark_size(TICK_LENGTH)
            .label_style(TextStyle::from(("", 1)).color(&TRANSPARENT))
            .draw()
    }
}

fn widest_label(scale: &Scale) -> i32 {
    Font::LABEL.widest(scale.ticks.iter().map(|tick| tick.label.as_str()))
}

/// How far down, and how far to the left, a slanted label of this `width` reaches.
fn slanted(width: i32) -> i32 {
    (f64::from(width) * SLANT_DEGREES.to_radians().sin()) as i32 + LINE / 2
}
