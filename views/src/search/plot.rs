//! A search as a figure: speed against hardware, with a colour for each number of blocks.

use std::io;
use std::ops::RangeInclusive;

use plotters::prelude::*;
use tandem_timing::search::Timed;

use super::{Results, preset_name};
use crate::layout::count;
use crate::plot::axes::Frame;
use crate::plot::font::{Anchor, Font};
use crate::plot::{Area, Axes, Bounds, Drawn, Entry, Legend, Pen, Pixel, Sample, Scale, Size, Stroke, colours, svg};

const FRAME: Size = Size { width: 600, height: 400 };
const PRESET: Pen = Pen { colour: colours::INK, stroke: Stroke::Dashed };
/// The radius of a preset's marker. A line leads on from there to `LEADER`, and its name follows after a gap.
const MARKER: i32 = 5;
const LEADER: i32 = 21;
const GAP: i32 = 3;
const LABEL_HEIGHT: i32 = 14;
/// The share of the horizontal axis that is kept for the names, on the left.
const LABEL_ROOM: f64 = 0.1;

impl Results {
    /// A figure in SVG, with the front and the presets.
    pub fn plot(&self) -> io::Result<String> {
        let front = self.front();
        let presets = self.presets();
        let all = || front.iter().chain(&presets);
        let speeds = Scale::linear("MIPS", Bounds::of(all().map(|timed| timed.mips())));
        let axes = Axes::new(hardware_scale(Bounds::of(all().map(|timed| hardware(timed)))), speeds, FRAME);

        let bands = bands(&front);
        let mut entries: Vec<Entry> = bands.iter().map(Band::entry).collect();
        if !presets.is_empty() {
            entries.push(Entry { sample: Sample::Marker(PRESET), label: "presets".to_owned() });
        }
        let legend = Legend::new(entries, FRAME.width);

        let Size { width, height } = axes.size();
        svg(Size { width: width + LABEL_HEIGHT, height: height + legend.height() + LABEL_HEIGHT }, |sheet| {
            let frame = axes.draw(sheet)?;
            for band in &bands {
                band.draw(sheet, &frame, &front)?;
            }
            mark_presets(sheet, &frame, &presets)?;
            let (left, _) = frame.corner;
            legend.draw(sheet, (left, height))
        })
    }
}

fn hardware(timed: &Timed) -> f64 {
    timed.candidate.cost().hardware as f64
}

fn place(frame: &Frame<'_>, timed: &Timed) -> Pixel {
    frame.pixel(hardware(timed), timed.mips())
}

fn hardware_scale(Bounds { least, most }: Bounds) -> Scale {
    // Over a shorter range the ticks would fall between whole numbers.
    let most = most.max(least + 7.0);
    Scale::linear(
        "hardware: micro-operations and buffer slots",
        Bounds { least: least - LABEL_ROOM * (most - least), most },
    )
}

/// The pipelines that share a colour.
struct Band {
    blocks: RangeInclusive<usize>,
    pen: Pen,
}

/// One for each number of blocks on the `front`, or for each few if there are too many.
fn bands(front: &[&Timed]) -> Vec<Band> {
    let mut sizes: Vec<usize> = front.iter().map(|timed| timed.candidate.cost().blocks).collect();
    sizes.dedup();
    let band = |(number, sizes): (usize, &[usize])| Band {
        blocks: sizes[0]..=sizes[sizes.len() - 1],
        pen: Pen { colour: colours::series(number), stroke: Stroke::Solid },
    };
    sizes.chunks(sizes.len().div_ceil(colours::MOST_SERIES).max(1)).enumerate().map(band).collect()
}

impl Band {
    fn entry(&self) -> Entry {
        let (fewest, most) = (*self.blocks.start(), *self.blocks.end());
        let label = if fewest == most { count(most as u64, "block") } else { format!("{fewest} to {most} blocks") };
        Entry { sample: Sample::Line(self.pen), label }
    }

    /// A line for each number of blocks. The `front` has them in order.
    fn draw(&self, area: &Area<'_>, frame: &Frame<'_>, front: &[&Timed]) -> Drawn {
        let blocks = |timed: &Timed| timed.candidate.cost().blocks;
        let lines = front.chunk_by(|one, next| blocks(one) == blocks(next));
        for line in lines.filter(|line| self.blocks.contains(&blocks(line[0]))) {
            let points: Vec<Pixel> = line.iter().map(|timed| place(frame, timed)).collect();
            self.pen.line(area, &points)?;
            points.iter().try_for_each(|&point| self.pen.marker(area, point))?;
        }
        Ok(())
    }
}

fn mark_presets(area: &Area<'_>, frame: &Frame<'_>, presets: &[&Timed]) -> Drawn {
    let mut presets = presets.to_vec();
    presets.sort_by_key(|timed| place(frame, timed));
    let (_, top) = frame.corner;
    for (number, column) in presets.chunk_by(|one, next| hardware(one) == hardware(next)).enumerate() {
        // The front is above the presets, and to the right of the first of them.
        let side = if number == 0 { Side::LEFT } else { Side::BELOW_RIGHT };
        // Those of a column can have nearly the same speed, so their names move down until each has room.
        let mut free = top;
        for (index, timed) in column.iter().enumerate() {
            let (x, y) = place(frame, timed);
            let lowest = top + frame.size.height - LABEL_HEIGHT * (column.len() - index) as i32;
            let label_y = (y + side.drop).max(free).min(lowest);
            free = label_y + LABEL_HEIGHT;

            let beside = |distance: i32| x + side.direction * distance;
            PRESET.marker(area, (x, y))?;
            area.draw(&PathElement::new([(beside(MARKER), y), (beside(LEADER), label_y)], colours::INK))?;
            Font::LABEL.write(area, preset_name(&timed.candidate), (beside(LEADER + GAP), label_y), side.anchor)?;
        }
    }
    Ok(())
}

/// Where a name lies from its marker.
struct Side {
    /// 1 for the right, and -1 for the left.
    direction: i32,
    drop: i32,
    anchor: Anchor,
}

impl Side {
    const LEFT: Self = Self { direction: -1, drop: 0, anchor: Anchor::End };
    const BELOW_RIGHT: Self = Self { direction: 1, drop: LABEL_HEIGHT, anchor: Anchor::Start };
}
