//! The views of an instruction set that Tandem does not know.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};
use tandem_shared::instruction::{Flow, Work};
use tandem_shared::state::split_words;
use tandem_shared::{Block, Instruction, TraceReader};
use tandem_testing::foreign::{self, Builder, compute, halt, nop, register, transfer};
use tandem_testing::says;
use tandem_timing::{Machine, Settings, Simulation};
use tandem_views::{Rows, Run, Subject, Views};

use crate::support::{Output, Replay, WHOLE_RUN};

/// A multiplication into `hi` and `lo`, and a move from `lo`. The move stalls for the multiplier's 6 cycles.
fn multiply_and_move() -> Vec<Instruction> {
    vec![compute(Work::Multiply, "hi lo", "$1"), compute(Work::Logic, "$2", "lo")]
}

fn on_mips(builder: Builder) -> Replay {
    Replay::new(builder.finish(), Machine::Mips, "perfect-caches=yes")
}

/// What a page's script is given.
struct PageData {
    about: Value,
    lines: Vec<Value>,
    rows: Vec<Value>,
}

fn page_data(page: &str) -> PageData {
    let (_, rest) = page.split_once(r#"<script id="data" type="application/json">"#).unwrap();
    let (json, _) = rest.split_once("</script>").unwrap();
    let (about, lines, rows, _parts, _occupants): (_, _, _, Value, Value) = serde_json::from_str(json).unwrap();
    PageData { about, lines, rows }
}

#[test]
fn a_report_names_the_traces_own_registers_and_gives_addresses_where_there_are_no_lines() {
    let mut builder = Builder::of([multiply_and_move(), vec![halt()]].concat());
    builder.write(0, &[0, 0]);
    builder.write(1, &[0]);
    builder.run(1);
    let replay = on_mips(builder);

    // Instructions of four bytes begin at 0x400000.
    let report = replay.show(Output::Report, WHOLE_RUN);
    says(&report, &["address 0x400004 waited 6 cycles for lo from address 0x400000 (RAW)"]);
    let json = replay.json(WHOLE_RUN);
    let costliest = &json["lines"][0];
    assert_eq!(costliest["address"], 0x40_0004);
    assert_eq!(costliest["losses"][0]["register"], "lo");
    assert_eq!(costliest["losses"][0]["culprit_address"], 0x40_0000);
    assert_eq!(json["rows"][2]["address"], 0x40_0008);

    let page = page_data(&replay.show(Output::Page, WHOLE_RUN));
    let places: Vec<&Value> = page.lines.iter().map(|line| &line["place"]).collect();
    assert_eq!(places, ["0x400000", "0x400004", "0x400008"]);
}

#[test]
fn the_page_merges_the_instructions_of_one_line() {
    // Line 1 makes two multiplications, each with its move. The halt is line 2.
    let mut instructions = [multiply_and_move(), multiply_and_move(), vec![halt()]].concat();
    for (instruction, line) in instructions.iter_mut().zip([1, 1, 1, 1, 2]) {
        instruction.line = line;
    }
    let program = foreign::program(instructions.len(), "cube $2, $1\nhalt");
    foreign::describe(&program, 0, instructions);

    let mut builder = Builder::new(program);
    for first in [0, 2] {
        builder.write(first, &[0, 0]);
        builder.write(first + 1, &[0]);
    }
    builder.run(1);
    let replay = on_mips(builder);

    let page = page_data(&replay.show(Output::Page, WHOLE_RUN));
    let [cube, halt] = &page.lines[..] else { panic!("{:?}", page.lines) };
    assert_eq!(cube["text"], "cube $2, $1");
    assert_eq!(cube["executions"], 1);

    let reasons = cube["why"].as_array().unwrap();
    // Each move waits 6 cycles for its product.
    assert_eq!(reasons[0], "waited 12 cycles for lo from line 1 (RAW)");
    // Five instructions issue, and every other cycle is lost by one of the two lines.
    let lost = cube["lost"].as_u64().unwrap() + halt["lost"].as_u64().unwrap();
    assert_eq!(replay.json(WHOLE_RUN)["cycles"], 5 + lost);
}

#[test]
fn a_value_of_64_bits_reaches_the_page_whole() {
    // A script's numbers have 53 bits, and would round both of these.
    let before = (1 << 53) + 1;
    let within = i64::MIN + 1;

    let mut builder = Builder::of(vec![compute(Work::Add, "acc", "$1"), compute(Work::Add, "acc", "$2"), halt()]);
    builder.write(0, &split_words(before));
    builder.write(1, &split_words(within as u64));
    builder.run(1);
    let page = page_data(&on_mips(builder).show(Output::Page, 2..=3));

    // The page has each as two words, the low one first.
    let acc = register("acc").index();
    assert_eq!(page.about["registers"][acc]["words"], json!([1, 1 << (53 - 32)]));
    assert_eq!(page.rows[0]["writes"], json!([[acc, [1, i32::MIN]]]));
}

/// The rows of the trace in `bytes` on `mips`, when the reader takes so many blocks before the machine gets them.
fn rows_when_reading(bytes: &[u8], blocks_at_once: usize) -> String {
    let mut reader = TraceReader::new(bytes).unwrap();
    let header = reader.header().clone();
    let settings = Settings::new(Machine::Mips);
    let subject = Subject::new(&header, &settings);

    let mut rows = Vec::new();
    let mut views = Views::new(subject);
    views.add(Rows::new(subject, &mut rows), WHOLE_RUN);
    let mut simulation = Simulation::new(&header, &settings, views).unwrap();

    let mut block = Block::default();
    loop {
        let mut blocks = Vec::new();
        while blocks.len() < blocks_at_once && reader.read_block(&mut block).unwrap() {
            blocks.push(block.clone());
        }
        if blocks.is_empty() {
            break;
        }
        for block in &blocks {
            simulation.observer().block(block);
            simulation.feed(block).unwrap();
        }
    }

    let (summary, views) = simulation.finish().unwrap();
    views.finish(&Run::new(&header, &settings, &summary)).unwrap();
    String::from_utf8(rows).unwrap()
}

#[test]
fn rows_do_not_depend_on_how_far_ahead_the_trace_has_been_read() {
    // The halt is fetched on the wrong path after each turn of the loop, and is described only in the second block.
    let program = foreign::program(3, "");
    foreign::describe(&program, 0, vec![nop(), transfer(Flow::Branch, 0)]);
    let mut builder = Builder::new(program);
    for _ in 0..20 {
        builder.run(1);
        builder.take_branch();
    }
    builder.end_block();
    builder.describe(2, vec![halt()]);
    builder.run(1);
    builder.pass_branch();
    builder.run(1);

    let bytes = builder.finish().to_bytes();
    let rows = rows_when_reading(&bytes, 1);
    says(&rows, &["(not described)"]);
    assert_eq!(rows, rows_when_reading(&bytes, 2));
}
