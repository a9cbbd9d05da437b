//! The built-in settings files. Each says only how it differs from the keys' defaults, which are the course's.

use tandem_shared::Program;

use crate::parts::hierarchy::embedded_caches;
use crate::settings::{Preset, PresetKey};

pub(super) const KEY: PresetKey = PresetKey {
    name: "preset",
    presets: &ALL,
    default: &ALL[0],
    dialects: &[
        ("mars", "textbook"),
        ("spim", "textbook"),
        ("edumips64", "edumips64"),
        ("winmips64", "winmips64"),
        (Program::COMPILED_DIALECT, "embedded"),
    ],
    structure: None,
};

static ALL: [Preset; 5] = [
    Preset::new("course", ""),
    Preset::new(
        "textbook",
        "model: textbook
         fp-multiplier-cycles: 7
         fp-divider-cycles: 24
         perfect-caches: yes
         forwarding: yes",
    ),
    Preset::new(
        "edumips64",
        "model: edumips64
         fp-multiplier-cycles: 7
         fp-divider-cycles: 24
         perfect-caches: yes
         forwarding: no",
    ),
    Preset::new(
        "winmips64",
        "model: winmips64
         fp-multiplier-cycles: 7
         fp-divider-cycles: 24
         perfect-caches: yes
         forwarding: yes",
    ),
    Preset::new(
        "embedded",
        concat!(
            embedded_caches!(),
            "model: textbook
             fp-multiplier-cycles: 7
             fp-divider-cycles: 24
             forwarding: yes
             branch-predictor: gshare
             predictor-entries: 512
             return-stack: 8"
        ),
    ),
];
