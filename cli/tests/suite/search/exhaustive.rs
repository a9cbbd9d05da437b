//! An exhaustive search of the pipelines of up to three blocks, which shares nothing with `tandem search`.
//!
//! It writes each as a file, straight from the tables of `docs/aras.md`, and lets the reader of files say if it is
//! legal. With so few blocks, only the last stage can have both a filter and a neighbour to share its classes with. So
//! each micro-operation is in just one stage, and every way of placing them is tried.

use std::collections::BTreeMap;

use pretty_assertions::assert_eq;
use rayon::prelude::*;
use tandem_shared::Text;
use tandem_timing::{Machine, Settings, Simulation};

use crate::support::{Scratch, Trace};

/// Each micro-operation, and those that it directly follows.
const OPS: [(&str, &[&str]); 13] = [
    ("pc", &[]),
    ("itag", &[]),
    ("idata", &["itag"]),
    ("dec1", &["pc", "idata"]),
    ("dec2", &["dec1"]),
    ("target", &["dec2"]),
    ("read", &["dec2"]),
    ("resolve", &["target", "read"]),
    ("logic", &["read"]),
    ("add", &["read"]),
    ("long", &["read"]),
    ("mem", &["add"]),
    ("write", &["resolve", "logic", "long", "mem"]),
];
/// What each class needs after decoding.
const CLASSES: [(&str, &[&str]); 7] = [
    ("logic", &["read", "logic", "write"]),
    ("add", &["read", "add", "write"]),
    ("long", &["read", "long", "write"]),
    ("load", &["read", "add", "mem", "write"]),
    ("store", &["read", "add", "mem"]),
    ("branch", &["target", "read", "resolve"]),
    ("jump", &["read", "resolve", "write"]),
];
/// How many blocks each stage has.
const SHAPES: [&[usize]; 7] = [&[1], &[2], &[1, 1], &[3], &[2, 1], &[1, 2], &[1, 1, 1]];
const MOST_SLOTS: usize = 8;

type Ops = Vec<&'static str>;

/// Some lines of a pipeline's file, and what they cost.
#[derive(Clone, Default)]
struct Part {
    text: String,
    blocks: usize,
    hardware: usize,
}

/// Each of `firsts` followed by each of `seconds`.
fn followed_by(firsts: Vec<Part>, seconds: Vec<Part>) -> Vec<Part> {
    let join = |first: &Part, second: &Part| Part {
        text: first.text.clone() + &second.text,
        blocks: first.blocks + second.blocks,
        hardware: first.hardware + second.hardware,
    };
    firsts.iter().flat_map(|first| seconds.iter().map(|second| join(first, second))).collect()
}

/// Every way to share the micro-operations out among so many `stages`, with none before one that it follows.
fn placements(stages: usize) -> Vec<Vec<Ops>> {
    let mut all = vec![vec![Ops::new(); stages]];
    for (op, earlier) in OPS {
        let mut longer = Vec::new();
        for placed in all {
            let first = placed.iter().rposition(|ops| ops.iter().any(|op| earlier.contains(op))).unwrap_or(0);
            for stage in first..stages {
                let mut placed = placed.clone();
                placed[stage].push(op);
                longer.push(placed);
            }
        }
        all = longer;
    }
    // Nothing would reach a last stage with no work.
    all.retain(|placed| !placed[stages - 1].is_empty());
    all
}

/// A block with `ops` in each order that an instruction can tell apart, or if there are none a buffer of each size.
fn blocks(ops: &[&'static str], filter: &str) -> Vec<Part> {
    let block =
        |keys: String, hardware| Part { text: format!("[[stage.block]]\n{keys}\n{filter}"), blocks: 1, hardware };
    if ops.is_empty() {
        return (1..=MOST_SLOTS).map(|slots| block(format!("slots = {slots}"), slots)).collect();
    }
    let mut orders = vec![ops.join(" ")];
    for (one, other) in [("pc", "itag"), ("pc", "idata"), ("target", "read")] {
        let (pair, swapped) = (format!("{one} {other}"), format!("{other} {one}"));
        let more: Vec<_> =
            orders.iter().filter(|it| it.contains(&pair)).map(|it| it.replace(&pair, &swapped)).collect();
        orders.extend(more);
    }
    orders.iter().map(|order| block(format!("ops = '{order}'"), ops.len())).collect()
}

fn stage_header() -> Vec<Part> {
    vec![Part { text: "[[stage]]\n".to_owned(), ..Part::default() }]
}

/// A stage of `size` blocks that take every class.
fn plain_stage(ops: &Ops, size: usize) -> Vec<Part> {
    (0..size).fold(stage_header(), |parts, _| followed_by(parts, blocks(ops, "")))
}

/// A last stage of two blocks. Each class with work there goes to the first, to the second or to either.
fn filtered_stage(ops: &Ops) -> Vec<Part> {
    let arriving: Vec<_> = CLASSES.iter().filter(|(_, needs)| needs.iter().any(|op| ops.contains(op))).collect();
    let mut all = Vec::new();
    for ways in 0..3_usize.pow(arriving.len() as u32) {
        let block = |refused: usize| {
            let is_taken = |&(index, _): &(usize, _)| ways / 3_usize.pow(index as u32) % 3 != refused;
            let taken: Vec<_> = arriving.iter().enumerate().filter(is_taken).map(|(_, class)| class).collect();
            let own: Ops = ops.iter().copied().filter(|op| taken.iter().any(|(_, needs)| needs.contains(op))).collect();
            let names: Vec<&str> = taken.iter().map(|(name, _)| *name).collect();
            if taken.is_empty() { Vec::new() } else { blocks(&own, &format!("accepts = {names:?}\n")) }
        };
        all.extend(followed_by(followed_by(stage_header(), block(0)), block(1)));
    }
    all
}

/// The settings that `pipeline` gives, if it is legal.
fn read(pipeline: &Part) -> Option<Settings> {
    let mut settings = Settings::new(Machine::Aras);
    settings.read(&Text::new("pipeline", &pipeline.text)).ok()?;
    Some(settings)
}

fn pipelines(most_blocks: usize) -> Vec<Part> {
    let mut all = Vec::new();
    for shape in SHAPES.iter().filter(|shape| shape.iter().sum::<usize>() <= most_blocks) {
        for placed in placements(shape.len()) {
            let stages = placed.iter().zip(*shape).map(|(ops, &size)| plain_stage(ops, size));
            let plain = stages.fold(vec![Part::default()], followed_by);
            // Neither another order nor a filter makes a placement legal.
            if read(&plain[0]).is_none() {
                continue;
            }
            if let [1, 2] = shape {
                all.extend(followed_by(plain_stage(&placed[0], 1), filtered_stage(&placed[1])));
            } else {
                all.extend(plain);
            }
        }
    }
    all
}

fn mean_mips(traces: &[Trace], settings: &Settings) -> f64 {
    let mips = |trace: &Trace| {
        let mut simulation = Simulation::new(&trace.header, settings, ()).unwrap();
        trace.blocks.iter().for_each(|block| simulation.feed(block).unwrap());
        simulation.finish().unwrap().0.mips().unwrap()
    };
    traces.len() as f64 / traces.iter().map(|trace| mips(trace).recip()).sum::<f64>()
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize)]
struct Point {
    blocks: usize,
    hardware: usize,
    mips: f64,
}

/// The best of each cost, by rising blocks and then hardware, unless one that costs less is as fast.
fn front(points: Vec<Point>) -> Vec<Point> {
    let mut best = BTreeMap::new();
    for point in points {
        let kept = best.entry([point.blocks, point.hardware]).or_insert(point);
        kept.mips = kept.mips.max(point.mips);
    }
    let beats = |one: &Point, other: &Point| {
        one != other && one.blocks <= other.blocks && one.hardware <= other.hardware && one.mips >= other.mips
    };
    best.values().copied().filter(|point| !best.values().any(|other| beats(other, point))).collect()
}

/// With each of the options in `searches`, the search must find the front of all the pipelines within `most_blocks`.
fn assert_search_finds_the_front(programs: &[&str], most_blocks: usize, searches: &[&str]) {
    let traces: Vec<Trace> = programs.iter().map(|name| Trace::testcase(name)).collect();
    let all = pipelines(most_blocks);
    let point = |pipeline: &Part| {
        let mips = mean_mips(&traces, &read(pipeline).unwrap());
        Point { blocks: pipeline.blocks, hardware: pipeline.hardware, mips }
    };
    let expected = front(all.par_iter().map(point).collect());

    let programs = programs.join(" @");
    for options in searches {
        let command = format!("search @{programs} --blocks {most_blocks} {options}");
        let json = Scratch::new().json(&format!("{command} --time 0 --out found"));
        let found: Vec<Point> = serde_json::from_value(json["front"].clone()).unwrap();
        assert_eq!(found, expected, "{command}, of {} pipelines", all.len());
    }
}

#[test]
fn there_are_as_many_pipelines_as_the_manual_says() {
    assert_eq!([1, 2, 3].map(|blocks| pipelines(blocks).len()), [6, 231, 47_002]);
}

#[test]
fn with_one_or_two_blocks_a_search_finds_what_an_exhaustive_one_does() {
    for blocks in [1, 2] {
        assert_search_finds_the_front(&["mips-tour", "daxpy"], blocks, &["--seed 1", "--seed 2"]);
    }
}

#[test]
fn with_three_blocks_a_search_finds_what_an_exhaustive_one_does() {
    assert_search_finds_the_front(&["mips-tour", "daxpy"], 3, &["--tries 4000"]);
}

#[test]
#[ignore = "it takes minutes, even with --release"]
fn with_three_blocks_a_search_of_the_studys_programs_finds_what_an_exhaustive_one_does() {
    assert_search_finds_the_front(&["quicksort", "sieve", "events"], 3, &["--seed 1", "--seed 2", "--seed 3"]);
}
