//! Tests of the pipelines that a search can reach.

use std::sync::Arc;

use rand::SeedableRng;
use tandem_shared::Text;
use tandem_testing::Trace;

use super::sketch::Sketch;
use super::{as_design, child, cost, smallest};
use crate::class::Class;
use crate::declaration::space::{Cost, Parents, Random};
use crate::machines::aras::design::{Design, DesignBlock};
use crate::machines::aras::micro_op::MicroOps;
use crate::machines::tests::{replay, settings};
use crate::settings::Structure;
use crate::{Machine, Settings};

fn preset(name: &str) -> Arc<Design> {
    Design::of(settings(Machine::Aras, &format!("pipeline={name}")).stored())
}

/// Pipelines within `bounds`, each a child of the one before.
fn random_walk(bounds: Cost) -> Vec<Design> {
    let mut random = Random::seed_from_u64(1);
    let mut latest = smallest().unwrap();
    let mut walk = Vec::new();
    while walk.len() < 500 {
        if let Some(next) = child(Parents { main: &*latest, other: &*preset("4PF") }, bounds, &mut random) {
            walk.push(as_design(&*next).unwrap().clone());
            latest = next;
        }
    }
    walk
}

#[test]
fn hardware_counts_micro_operations_and_buffer_slots() {
    assert_eq!(cost(&*smallest().unwrap()), Cost { blocks: 1, hardware: 13 });
    assert_eq!(cost(&*preset("8SP")), Cost { blocks: 8, hardware: 13 });
    assert_eq!(cost(&*preset("4PF")), Cost { blocks: 7, hardware: 3 + 3 + 2 + 3 + 1 + 4 + 3 });

    let mut buffered = Settings::new(Machine::Aras);
    let text = "[[stage]]\nops = 'pc itag idata'\n[[stage]]\nslots = 5\n\
                [[stage]]\nops = 'dec1 dec2 target read resolve logic add long mem write'";
    buffered.read(&Text::new("buffered", text)).unwrap();
    assert_eq!(cost(&*Design::of(buffered.stored())), Cost { blocks: 3, hardware: 13 + 5 });
}

#[test]
fn the_sketch_of_a_preset_gives_a_pipeline_of_the_same_cost_and_speed() {
    let trace = Trace::testcase("mips-tour");
    let time = |design: Arc<Design>| replay(&trace, &Settings::new(Machine::Aras).with_structure(design)).time;
    for name in Machine::Aras.declaration().schema.preset_names() {
        let rebuilt = Arc::new(Sketch::of(&preset(name)).build());
        assert_eq!(cost(&*rebuilt), cost(&*preset(name)), "{name}");
        assert_eq!(time(rebuilt), time(preset(name)), "{name}");
    }
}

#[test]
fn every_child_is_within_the_bounds_and_its_file_is_read_back_and_runs() {
    let trace = Trace::testcase("mips-tour");
    for bounds in [Cost { blocks: 3, hardware: 15 }, Cost { blocks: 12, hardware: 60 }] {
        for design in random_walk(bounds) {
            assert!(cost(&design).is_within(bounds));
            let mut settings = Settings::new(Machine::Aras);
            settings.read(&Text::new("found", &design.to_file())).unwrap_or_else(|errors| panic!("{errors}"));
            assert_eq!(Design::of(settings.stored()).blocks, design.blocks);
            replay(&trace, &settings);
        }
    }
}

#[test]
fn children_have_splits_parallel_blocks_filters_and_buffers() {
    let walk = random_walk(Cost { blocks: 8, hardware: 40 });
    let any_block = |test: fn(&DesignBlock) -> bool| walk.iter().flat_map(|design| &design.blocks).any(test);
    assert!(any_block(|block| block.stage == 4));
    assert!(any_block(|block| block.links.len() == 3));
    assert!(any_block(|block| block.accepts == [Class::Load, Class::Store]));
    assert!(any_block(|block| block.slots > 1));
}

#[test]
fn no_child_has_a_micro_operation_that_nothing_there_needs() {
    for block in random_walk(Cost { blocks: 8, hardware: 40 }).iter().flat_map(|design| &design.blocks) {
        for &op in &block.ops {
            assert!(block.accepts.iter().any(|&class| MicroOps::for_class(class).has(op)), "{block:?}");
        }
    }
}
