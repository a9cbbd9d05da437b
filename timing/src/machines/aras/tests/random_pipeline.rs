//! Random pipelines.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// Orders of the 13 micro-operations that keep the sequence rule.
const ORDERS: [&str; 3] = [
    "pc itag idata dec1 dec2 target read resolve logic add long mem write",
    "itag idata pc dec1 dec2 read target resolve add mem long logic write",
    "itag pc idata dec1 dec2 read logic add target long resolve mem write",
];

/// What chance gave one micro-operation.
#[derive(Clone, Copy, Debug)]
struct Choice {
    ends_stage: bool,
    /// The shape of the stage, if it does end it.
    shape: Shape,
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    OneBlock,
    TwoBlocks,
    ThreeBlocks,
    /// Two blocks that accept different classes.
    SplitByClass,
    AfterBuffer {
        slots: u8,
    },
    TwoBlocksAfterTwoBuffers,
}

fn choice() -> impl Strategy<Value = Choice> {
    let shape = prop_oneof![
        5 => Just(Shape::OneBlock),
        2 => Just(Shape::TwoBlocks),
        2 => Just(Shape::SplitByClass),
        2 => (2..=3_u8).prop_map(|slots| Shape::AfterBuffer { slots }),
        1 => Just(Shape::TwoBlocksAfterTwoBuffers),
    ];
    (prop::bool::weighted(0.4), shape).prop_map(|(ends_stage, shape)| Choice { ends_stage, shape })
}

/// A pipeline's file: the micro-operations in an allowed order, cut into stages. Some of these break the control rule.
pub(super) fn pipeline() -> impl Strategy<Value = String> {
    // A linear pipeline always takes the short cut, so a third of them are made so.
    let linear = choice().prop_map(|choice| Choice { shape: Shape::OneBlock, ..choice });
    let choices = prop_oneof![1 => vec(linear, 13), 2 => vec(choice(), 13)];
    (select(&ORDERS[..]), choices).prop_map(|(order, choices)| file(order, &choices))
}

/// The same, with parallel blocks but no buffers. Most of these can take the short cut.
pub(super) fn unbuffered_pipeline() -> impl Strategy<Value = String> {
    let shapes = [Shape::OneBlock, Shape::OneBlock, Shape::TwoBlocks, Shape::ThreeBlocks, Shape::SplitByClass];
    let unbuffered = (choice(), select(shapes.to_vec())).prop_map(|(choice, shape)| Choice { shape, ..choice });
    (select(&ORDERS[..]), vec(unbuffered, 13)).prop_map(|(order, choices)| file(order, &choices))
}

fn file(order: &str, choices: &[Choice]) -> String {
    let mut text = String::new();
    let mut ops = Vec::new();
    let mut is_class_known = false;
    for (op, choice) in order.split(' ').zip(choices) {
        ops.push(op);
        // `write` is last, and so always ends a stage.
        if !choice.ends_stage && op != "write" {
            continue;
        }

        let shape = match choice.shape {
            Shape::SplitByClass if !is_class_known => Shape::OneBlock,
            shape => shape,
        };
        text += &stages(&ops, shape);
        is_class_known |= ops.contains(&"dec2");
        ops.clear();
    }
    text
}

/// The stage that holds `ops`, after its buffers if it has any.
fn stages(ops: &[&str], shape: Shape) -> String {
    const STAGE: &str = "[[stage]]\n";
    let block = format!("[[stage.block]]\nops = {ops:?}\n");
    let buffer = |slots: u8| format!("[[stage.block]]\nslots = {slots}\n");

    match shape {
        Shape::OneBlock => format!("{STAGE}{block}"),
        Shape::TwoBlocks => format!("{STAGE}{block}{block}"),
        Shape::ThreeBlocks => format!("{STAGE}{block}{block}{block}"),
        Shape::SplitByClass => {
            format!("{STAGE}{block}accepts = 'load store branch'\n{block}accepts = 'logic add long jump load'\n")
        }
        Shape::AfterBuffer { slots } => format!("{STAGE}{}{STAGE}{block}", buffer(slots)),
        Shape::TwoBlocksAfterTwoBuffers => format!("{STAGE}{}{}{STAGE}{block}{block}", buffer(2), buffer(1)),
    }
}
