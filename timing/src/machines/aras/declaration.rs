//! What `aras` says of itself.

use super::config::{self, CLOCKED, HANDSHAKE};
use super::design::{Design, DesignBlock};
use super::{file, presets, space};
use crate::cause::Cause;
use crate::declaration::{BlockShape, Cell, Column, Declaration, Hardware, PipelineShape, SettingsFile, WrongPath};
use crate::figures::Caches;
use crate::settings::{Notation, PresetKey, Schema, StructureSyntax, Values};
use crate::time::TimeUnit;

pub(crate) static DECLARATION: Declaration = Declaration {
    name: "aras",
    unit: TimeUnit::Picosecond,
    causes: &[
        Cause::Handshake,
        Cause::Fetch,
        Cause::Decode,
        Cause::Execution,
        Cause::Clock,
        Cause::Raw,
        Cause::Waw,
        Cause::IcacheMiss,
        Cause::DcacheMiss,
        Cause::Branch,
    ],
    columns: &[
        Column::new("admit_ns", "Admitted", 12, Cell::Time(|history| Some(history.life.start))),
        Column::new("retire_ns", "Retired", 12, Cell::Time(|history| Some(history.life.end))),
        Column::new("blocks", "Blocks, and when it entered each (ns)", 12, Cell::Stages),
    ],
    figures: &[&Caches::FIGURES],
    wrong_path: WrongPath::Ghosts,
    uses_results: true,
    settings_file: SettingsFile::Named("pipeline.toml"),
    starter: Some(include_str!("starter.txt")),
    schema: &SCHEMA,
    check: config::check,
    lacks: |_| None,
    hardware,
    space: Some(&space::SPACE),
    twin: Some(CLOCKED),
    changes: config::changes,
    ..Declaration::PLAIN
};

static SCHEMA: Schema = Schema {
    keys: config::KEYS,
    shorthands: &[],
    presets: Some(PresetKey {
        name: presets::KEY,
        presets: &presets::ALL,
        default: presets::DEFAULT,
        dialects: &[],
        structure: Some(StructureSyntax { marker: "[[stage]]", read: file::read }),
    }),
    notation: Notation::Toml,
    note: Some("In place of the stages at the end, `pipeline = \"4SP\"` can name a preset or a file."),
};

fn hardware(values: &Values) -> Hardware {
    let design = Design::of(values);
    let shape = |block: &DesignBlock| BlockShape {
        name: block.name.clone(),
        stage: block.stage,
        ops: block.ops.iter().map(|op| op.name()).collect(),
        executes: block.ops.iter().any(|op| op.executes()),
        links: block.links.clone(),
        slots: block.slots,
    };
    let pipeline = PipelineShape {
        name: design.name.clone(),
        blocks: design.blocks.iter().map(shape).collect(),
        handshake: if values.get(CLOCKED) { 0 } else { values.get(HANDSHAKE) },
    };
    Hardware { pipeline: Some(pipeline), ..Hardware::default() }
}
