//! A run of columns that each say Y or N of one hazard.

use tandem_timing::Hazards;
use tandem_timing::declaration::{Cell, Column};

/// How many different sets of hazards there are.
const HAZARD_SETS: usize = 16;

/// A table may have millions of rows, so the flags are written out beforehand for each set of hazards.
pub(super) struct FlagTexts(Box<[String; HAZARD_SETS]>);

impl FlagTexts {
    pub(super) fn new(columns: &[Column]) -> Self {
        Self(Box::new(std::array::from_fn(|number| flags_text(columns, hazards_of(number)))))
    }

    #[inline(always)]
    pub(super) fn of(&self, hazards: Hazards) -> &str {
        &self.0[number_of(hazards)]
    }
}

fn flags_text(columns: &[Column], hazards: Hazards) -> String {
    let mut text = String::new();
    for column in columns {
        let is_set = matches!(column.cell, Cell::Flag(is_set) if is_set(hazards));
        text += &format!("{:1$}", if is_set { "Y" } else { "N" }, column.width);
    }
    text.trim_end().to_owned()
}

/// `hazards` as a number under [`HAZARD_SETS`], with a bit for each.
#[inline(always)]
fn number_of(hazards: Hazards) -> usize {
    let Hazards { raw, war, waw, structural, .. } = hazards;
    usize::from(raw) | usize::from(war) << 1 | usize::from(waw) << 2 | usize::from(structural) << 3
}

/// The inverse of [`number_of`].
fn hazards_of(number: usize) -> Hazards {
    let mut hazards = Hazards::default();
    hazards.raw = number & 1 != 0;
    hazards.war = number & 2 != 0;
    hazards.waw = number & 4 != 0;
    hazards.structural = number & 8 != 0;
    hazards
}
