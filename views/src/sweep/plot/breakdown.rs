//! The panels that show why: each run is a bar, divided among the causes of its time.

use tandem_timing::Cause;

use super::cause_colours::{NOT_KNOWN, colour};
use super::clusters::{Clusters, MOST_BARS, WIDEST_NAME};
use super::panel::{FRAME, Guide, Mark, Panel, Place, if_all_fit};
use super::quantity::{Duration, Quantity};
use super::slice::{Slice, Variant};
use super::stack::{Stack, Stacker};
use crate::plot::font::Font;
use crate::plot::{Axes, Bounds, Entry, Legend, Sample, Scale, Size};

/// A cause that is less than about a pixel high in every bar is left out.
const LEAST_SHARE: f64 = 1.1 / FRAME.height as f64;

/// Clusters of bars that share a scale, and take one panel or several.
struct Comparison<'a> {
    slice: &'a Slice,
    heading: String,
    /// Of the horizontal axis.
    title: String,
    duration: Duration,
    /// Of each cluster.
    names: Vec<String>,
    stacks: Vec<Vec<Stack>>,
}

/// If `slice` has one variant, its programs stand side by side. Otherwise each program has panels for its variants.
pub(super) fn panels(stacker: &Stacker<'_>, mut slice: Slice) -> Vec<Panel> {
    let results = stacker.results;
    let mut remarks = slice.held.clone();
    slice.key = slice.key.sampled(MOST_BARS, &mut remarks);
    let slice = &slice;
    let cluster = |program: usize, variant: &Variant, duration: Duration| -> Vec<Stack> {
        let points = slice.key.values.iter().map(|value| slice.point(&results.grid, variant, value));
        points.map(|point| stacker.stack(program, point, duration)).collect()
    };

    let programs = results.short_names();
    if let ([variant], [_, _, ..]) = (&slice.variants[..], &programs[..]) {
        let duration = Duration::for_all_programs(results);
        let comparison = Comparison {
            slice,
            heading: "Breakdown".to_owned(),
            title: slice.key.name.clone(),
            duration,
            names: programs.iter().map(|&name| name.to_owned()).collect(),
            stacks: (0..programs.len()).map(|program| cluster(program, variant, duration)).collect(),
        };
        return comparison.panels(&remarks);
    }

    let duration = Duration::for_one_program(results);
    let mut title = slice.key.name.clone();
    let mut names: Vec<String> = slice.variants.iter().map(|variant| slice.settings(variant).join(", ")).collect();
    if Font::LABEL.widest(names.iter().map(String::as_str)) > WIDEST_NAME {
        // The title has room to give the keys once.
        names = slice.variants.iter().map(|variant| variant.values.join(", ")).collect();
        title += &format!(", for each {}", slice.others.join(", "));
    }
    let mut panels = Vec::new();
    for (program, name) in programs.into_iter().enumerate() {
        let comparison = Comparison {
            slice,
            heading: format!("Breakdown: {name}"),
            title: title.clone(),
            duration,
            names: names.clone(),
            stacks: slice.variants.iter().map(|variant| cluster(program, variant, duration)).collect(),
        };
        panels.extend(comparison.panels(&remarks));
    }
    panels
}

impl Comparison<'_> {
    fn panels(&self, remarks: &[String]) -> Vec<Panel> {
        let most = Bounds::of(self.stacks.iter().flatten().map(|stack| stack.total)).most;
        let number_width = Font::VALUE.width(&Quantity::Time(self.duration).show(most, most));
        let in_each = Clusters::in_each_panel(&self.slice.key, &self.names);
        let mut panels = Vec::new();
        for (names, stacks) in self.names.chunks(in_each).zip(self.stacks.chunks(in_each)) {
            let clusters = Clusters::new(&self.slice.key, names, number_width);
            let causes = visible_causes(stacks, most);
            let vertical = Scale::from_zero(self.duration.title(), most);
            panels.push(Panel {
                heading: self.heading.clone(),
                axes: Axes::new(clusters.scale(&self.title), vertical, Size { width: clusters.width, ..FRAME }),
                marks: self.marks(&clusters, stacks, &causes, most),
                guide: Guide::Legend(legend(stacks, &causes, clusters.width)),
                remarks: remarks.to_vec(),
            });
        }
        panels
    }

    fn marks(&self, clusters: &Clusters<'_>, stacks: &[Vec<Stack>], causes: &[Cause], most: f64) -> Vec<Mark> {
        let mut marks = Vec::new();
        let mut totals = Vec::new();
        for (cluster, stacks) in stacks.iter().enumerate() {
            for (bar, stack) in stacks.iter().enumerate() {
                let middle = clusters.middle(cluster, bar);
                let x = middle - clusters.bar() / 2.0..middle + clusters.bar() / 2.0;
                let text = Quantity::Time(self.duration).show(stack.total, most);
                totals.push(Mark::Total { text, top: Place { x: middle, y: stack.total } });

                let Some(parts) = &stack.parts else {
                    marks.push(Mark::Block { x, y: 0.0..stack.total, colour: NOT_KNOWN });
                    continue;
                };
                let mut bottom = 0.0;
                for part in parts.iter().filter(|part| causes.contains(&part.cause)) {
                    marks.push(Mark::Block {
                        x: x.clone(),
                        y: bottom..bottom + part.height,
                        colour: colour(part.cause),
                    });
                    bottom += part.height;
                }
            }
        }
        marks.extend(if_all_fit(totals, clusters.slot()));
        marks
    }
}

/// The causes that can be seen in any of `stacks`, beside a bar that is `most` high. They are in the order of stacking.
fn visible_causes(stacks: &[Vec<Stack>], most: f64) -> Vec<Cause> {
    let known: Vec<_> = stacks.iter().flatten().filter_map(|stack| stack.parts.as_ref()).collect();
    let mut causes = Vec::new();
    // All breakdowns have the same causes in the same order.
    for (index, part) in known.first().into_iter().copied().flatten().enumerate() {
        if known.iter().any(|parts| parts[index].height > LEAST_SHARE * most) {
            causes.push(part.cause);
        }
    }
    causes
}

fn legend(stacks: &[Vec<Stack>], causes: &[Cause], width: i32) -> Legend {
    let entry = |&cause: &Cause| Entry { sample: Sample::Bar(colour(cause)), label: cause.label().to_owned() };
    let mut entries: Vec<Entry> = causes.iter().map(entry).collect();
    if stacks.iter().flatten().any(|stack| stack.parts.is_none()) {
        entries.push(Entry { sample: Sample::Bar(NOT_KNOWN), label: "not known".to_owned() });
    }
    Legend::new(entries, width)
}
