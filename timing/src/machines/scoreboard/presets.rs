//! The built-in settings files. Each says only how it differs from the keys' defaults, which are the course's.

use crate::parts::hierarchy::embedded_caches;
use crate::settings::{Preset, PresetKey};

pub(super) const KEY: PresetKey =
    PresetKey { name: "preset", presets: &ALL, default: &ALL[0], dialects: &[], structure: None };

static ALL: [Preset; 3] = [
    Preset::new("course", ""),
    Preset::new(
        "textbook",
        "fp-adder: 1, 2
         fp-multiplier: 2, 10
         fp-divider: 1, 40
         perfect-caches: yes
         war-stall: yes
         double-accesses: 1
         first-cycle: 0",
    ),
    Preset::new(
        "embedded",
        concat!(
            embedded_caches!(),
            "integer-units: 2
             load-store-units: 2
             fp-adder: 2, 4
             fp-multiplier: 2, 7
             fp-divider: 1, 24
             war-stall: yes
             double-accesses: 1"
        ),
    ),
];
