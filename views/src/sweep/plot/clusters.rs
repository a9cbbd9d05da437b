//! Where the bars of a breakdown stand: a cluster for each program or variant, with a bar for each value of the key.

use super::key::Key;
use super::panel::{BARS_SHARE, FRAME, THINNEST_BAR, WIDEST_FRAME};
use crate::plot::axes::{GAP, LINE};
use crate::plot::font::Font;
use crate::plot::{Group, Scale, Tick};

/// Each bar stands in a slot. Clusters go on in another panel rather than have narrower slots than this.
const NARROW_SLOT: i32 = 18;
/// The bars in narrower slots than this touch, since gaps would flicker.
const SPACED_SLOT: f64 = 8.0;
const WIDEST_BAR: f64 = 64.0;
const FEW_BARS: usize = 12;
/// The most that one cluster can have.
pub(super) const MOST_BARS: usize = (WIDEST_FRAME / THINNEST_BAR) as usize;
/// The room between two clusters, in slots.
const CLUSTER_GAP: f64 = 0.5;
/// The name of a cluster can ask for this much room.
pub(super) const WIDEST_NAME: i32 = 190;

pub(super) struct Clusters<'a> {
    key: &'a Key,
    names: &'a [String],
    /// Of the frame.
    pub(super) width: i32,
}

impl<'a> Clusters<'a> {
    /// How many of the clusters with these `names` each panel should have, so that all have about as many.
    pub(super) fn in_each_panel(key: &Key, names: &[String]) -> usize {
        let narrowest = (NARROW_SLOT * (key.values.len() as i32 + 1)).max(name_room(names));
        let panels = names.len().div_ceil((WIDEST_FRAME / narrowest).max(1) as usize);
        names.len().div_ceil(panels.max(1)).max(1)
    }

    /// The frame grows to give each bar room for its label, and for a number above it that is `number_width` wide, as
    /// far as it can.
    pub(super) fn new(key: &'a Key, names: &'a [String], number_width: i32) -> Self {
        let mut clusters = Self { key, names, width: 0 };
        let slots = clusters.slots();
        let for_names = f64::from(name_room(names)) / key.values.len() as f64;
        let mut slot = for_names.max(f64::from(NARROW_SLOT));
        // Of a long row of numbers, a reader can do without some.
        let is_long_row = key.values.len() > FEW_BARS && key.numbers().is_some();
        let label_width = if is_long_row { 0 } else { Font::LABEL.widest(key.labels()) };
        for wanted in [number_width + GAP, label_width + GAP + 2].map(f64::from) {
            if wanted * slots <= f64::from(WIDEST_FRAME) {
                slot = slot.max(wanted);
            }
        }
        clusters.width = ((slot * slots).ceil() as i32).clamp(FRAME.width, WIDEST_FRAME);
        clusters
    }

    fn slots(&self) -> f64 {
        self.middle(self.names.len(), 0) - CLUSTER_GAP
    }

    /// The width of a slot, in pixels.
    pub(super) fn slot(&self) -> f64 {
        f64::from(self.width) / self.slots()
    }

    /// The width of a bar, in slots.
    pub(super) fn bar(&self) -> f64 {
        if self.slot() < SPACED_SLOT { 1.0 } else { f64::min(BARS_SHARE, WIDEST_BAR / self.slot()) }
    }

    /// Where a `bar` of a `cluster` stands, in slots.
    pub(super) fn middle(&self, cluster: usize, bar: usize) -> f64 {
        cluster as f64 * (self.key.values.len() as f64 + CLUSTER_GAP) + bar as f64
    }

    /// If not every bar has room for a label, the same ones have in each cluster.
    pub(super) fn scale(&self, title: &str) -> Scale {
        let bars = self.key.values.len();
        let room = if self.key.numbers().is_some() { Font::LABEL.widest(self.key.labels()) + GAP } else { LINE };
        let step = (f64::from(room) / self.slot()).ceil().max(1.0) as usize;

        let mut ticks = Vec::new();
        let mut groups = Vec::new();
        for (cluster, name) in self.names.iter().enumerate() {
            for (bar, label) in self.key.labels().enumerate().step_by(step) {
                let crowds_the_next = self.names.len() > 1 && bar > 0 && bar + step > bars;
                if !crowds_the_next {
                    ticks.push(Tick { value: self.middle(cluster, bar), label: label.to_owned() });
                }
            }
            let span = self.middle(cluster, 0) - 0.5..self.middle(cluster, bars) - 0.5;
            groups.push(Group { span, label: name.clone() });
        }
        Scale::grouped(title, ticks, groups)
    }
}

fn name_room(names: &[String]) -> i32 {
    Font::LABEL.widest(names.iter().map(String::as_str)).min(WIDEST_NAME) + GAP
}
