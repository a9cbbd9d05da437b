//! Tests of the five-stage models. The rules that they quote are those of `docs/five-stage.md`.

mod blame;
mod equivalence;
mod plain;
mod rules;
mod textbook;

use tandem_testing::Trace;

use self::plain::Row;
use crate::machines::tests::recorder::{Journey, WHOLE_RUN, record};
use crate::machines::tests::{replay, settings};
use crate::{Machine, Summary};

// The three presets, with forwarding. A test turns that off with `forwarding=no`.
const TEXTBOOK: &str = "preset=textbook";
const EDU: &str = "preset=edumips64 forwarding=yes";
const WIN: &str = "preset=winmips64";
const MODELS: [&str; 3] = [TEXTBOOK, EDU, WIN];

fn without_forwarding(model: &str) -> String {
    format!("{model} forwarding=no")
}

/// The run of the MIPS64 instructions in `code`, which has `|` between them, and then of a halt.
fn trace(code: &str) -> Trace {
    Trace::of(&format!(".data\n.space 512\n.text\n{}\nhalt\n", code.replace('|', "\n")))
}

fn run(code: &str, assignments: &str) -> Summary {
    replay(&trace(code), &settings(Machine::Mips, assignments))
}

/// How many cycles `code` takes beyond the n + 4 of n instructions that never wait.
fn stalls(code: &str, assignments: &str) -> u64 {
    let summary = run(code, assignments);
    summary.time.0 - (summary.instructions + 4)
}

/// The way of each instruction of `code` that runs.
fn journeys(code: &str, assignments: &str) -> Vec<Journey> {
    let mut journeys = record(&trace(code), &settings(Machine::Mips, assignments), WHOLE_RUN).journeys;
    journeys.retain(|journey| !journey.who.is_wrong_path());
    journeys
}

fn row(journey: &Journey) -> Row {
    let [fetch, decode, unit, memory, write_back] = journey.stages[..] else { panic!("{journey:?}") };
    Row {
        fetch: fetch.last().0,
        decode: decode.last().0,
        unit: unit.last().0,
        memory: memory.last().0,
        write_back: write_back.last().0,
    }
}

fn rows(code: &str, assignments: &str) -> Vec<Row> {
    journeys(code, assignments).iter().map(row).collect()
}

/// The fewest instructions that must stand between `writer` and `reader`, for that not to wait for it.
fn latency(writer: &str, reader: &str, assignments: &str) -> usize {
    let waits =
        |gap: usize| journeys(&format!("{writer}|{}{reader}", "nop|".repeat(gap)), assignments)[gap + 1].hazards.raw;
    (0..).find(|&gap| !waits(gap)).unwrap()
}
