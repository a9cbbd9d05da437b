//! The built-in settings files. Each says only how it differs from the keys' defaults, which are the textbook's.

use crate::parts::hierarchy::embedded_caches;
use crate::settings::{Preset, PresetKey};

pub(super) const KEY: PresetKey =
    PresetKey { name: "preset", presets: &ALL, default: &ALL[0], dialects: &[], structure: None };

static ALL: [Preset; 3] = [
    Preset::new("textbook", ""),
    Preset::new(
        "embedded",
        concat!(
            embedded_caches!(),
            "fp-adder-cycles: 4
             fp-multiplier-cycles: 7
             fp-divider-cycles: 24
             branch-predictor: gshare
             predictor-entries: 512
             return-stack: 8"
        ),
    ),
    Preset::new(
        "modern",
        "issue-width: 4
         result-buses: 4
         commit-width: 4
         reorder-buffer: 128
         load-stations: 48
         store-stations: 32
         integer-stations: 32
         branch-stations: 16
         fp-adder-stations: 16
         fp-multiplier-stations: 16
         integer-units: 4
         address-units: 2
         fp-adder-cycles: 3
         fp-multiplier-cycles: 4
         fp-divider-cycles: 14
         store-forwarding: yes
         branch-predictor: gshare
         predictor-entries: 4096
         predictor-history: 14
         return-stack: 16
         redirect-cycles: 8
         perfect-caches: no
         miss-buffers: 10
         icache-sets: 128
         icache-ways: 4
         icache-block-words: 16
         dcache-sets: 128
         dcache-ways: 4
         dcache-block-words: 16
         l2-cache: yes
         main-memory: 60
         memory-interleave: 16",
    ),
];
