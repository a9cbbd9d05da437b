//! The `mips` machine.

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use serde_json::Value;
use tandem_timing::detail::Figures;
use tandem_timing::{Cause, Machine, Summary};

use crate::plain::mips::{self as plain, Row, Table};
use crate::random;
use crate::support::{Trace, WHOLE, cycles_of, settings};

const CHOICES: &[(&str, &str)] = &[
    ("fp-adder-cycles", "1 2 4"),
    ("fp-adder-pipelined", "yes yes no"),
    ("fp-multiplier-cycles", "1 3 4 6"),
    ("fp-multiplier-pipelined", "yes yes no"),
    ("fp-divider-cycles", "1 5 20"),
    ("fp-divider-pipelined", "yes no"),
    ("main-memory", "1 2 9"),
    ("i-cache", "1 1 2"),
    ("d-cache", "1 1 3"),
    ("perfect-caches", "no no yes"),
    ("icache-sets", "1 4 16"),
    ("icache-ways", "1 2 3"),
    ("icache-block-words", "1 4 8"),
    ("dcache-sets", "1 2 8"),
    ("dcache-ways", "1 2 4"),
    ("dcache-block-words", "1 4"),
    ("memory-interleave", "1 2 3"),
    ("replacement", "lru fifo"),
    ("write-policy", "write-back write-through"),
    ("dirty-eviction", "0 1 2"),
    ("forwarding", "no yes"),
    ("branch-predictor", "not-taken backward-taken two-bit"),
    ("predictor-entries", "1 3 16"),
];

fn table(summary: &Summary, rows: &[Value]) -> Table {
    let Figures::Mips(figures) = summary.figures else { panic!("not mips") };
    let row = |row: &Value| Row {
        stages: ["if", "id", "ex", "wb"].map(|stage| row[stage].as_u64()),
        raw: row["raw"] == true,
        waw: row["waw"] == true,
        structural: row["struct"] == true,
    };
    let counts = [figures.icache.requests, figures.icache.hits, figures.dcache.requests, figures.dcache.hits];
    Table { rows: rows.iter().map(row).collect(), counts }
}

/// Holds the machine equal to the plain model, with an observer of everything, of a window, and with none.
pub(crate) fn check_against_plain_model(trace: &Trace, assignments: &str, window: std::ops::RangeInclusive<u64>) {
    let settings = settings(Machine::Mips, assignments);
    let (expected, (summary, rows)) = (plain::run(trace, &settings), trace.rows(&settings, WHOLE));
    assert_eq!(table(&summary, &rows), expected);
    assert_eq!(expected.rows.iter().flat_map(|row| row.stages).flatten().max(), Some(summary.time.0));
    assert_eq!(summary.breakdown().iter().map(|(_, cycles)| cycles).sum::<u64>(), summary.time.0);
    assert_eq!(summary.profile.executions.iter().sum::<u64>(), summary.instructions);
    assert_eq!(trace.time(&settings), summary);

    let mut number = 0;
    let is_inside = |row: &&Value| {
        number += u64::from(!row["id"].is_null());
        window.contains(&number)
    };
    let inside = rows.iter().filter(is_inside).cloned().collect();
    assert_eq!(trace.rows(&settings, window), (summary, inside));
}

proptest! {
    #![proptest_config(random::seeded(1500))]

    #[test]
    fn it_equals_the_plain_model(program in random::mips_program(), choices in random::assignments(CHOICES), window in random::window()) {
        check_against_plain_model(&Trace::of(&program), &choices, window);
    }

    #[test]
    fn observing_does_not_disturb_random_replacement(program in random::mips_program(), seed in 0..9, window in random::window()) {
        let settings = settings(Machine::Mips, &format!("replacement=random seed={seed} icache-sets=1 icache-ways=3"));
        let trace = Trace::of(&program);
        assert_eq!(trace.rows(&settings, window).0, trace.time(&settings));
    }
}

#[test]
fn a_run_whose_states_never_recur_outgrows_the_memo_and_is_still_exact() {
    // Random branches and addresses, under a division so long that its progress is part of every state.
    let source = "LI R2, 88172645\nLI R9, 30000\n\
        top: DSLL R3, R2, 13\nXOR R2, R2, R3\nDSRL R3, R2, 17\nXOR R2, R2, R3\nDSLL R3, R2, 5\nXOR R2, R2, R3\n\
        ANDI R4, R2, 0x7C\nLW R5, 0x100(R4)\nANDI R6, R2, 0x300\nBEQZ R6, skip\nSW R5, 0x120(R4)\n\
        skip: ANDI R6, R9, 255\nBNEZ R6, on\nDIV.D F1, F2, F3\non: DSUBI R9, R9, 1\nBNEZ R9, top\nHLT";
    let (trace, settings) = (Trace::of(source), settings(Machine::Mips, "fp-divider-cycles=9000 icache-sets=8"));
    let (expected, summary) = (plain::run(&trace, &settings), trace.time(&settings));
    assert_eq!(expected.rows.iter().flat_map(|row| row.stages).flatten().max(), Some(summary.time.0));
    assert_eq!(trace.rows(&settings, 200_000..=230_000).0, summary);
    assert_eq!(summary.breakdown().iter().map(|(_, cycles)| cycles).sum::<u64>(), summary.time.0);
}

fn summary(source: &str, assignments: &str) -> Summary {
    Trace::of(source).time(&settings(Machine::Mips, assignments))
}

/// The cycles that the last instruction of `source` waits in decode.
fn stalls(source: &str, assignments: &str) -> u64 {
    let settings = settings(Machine::Mips, &format!("perfect-caches=yes {assignments}"));
    let (_, rows) = Trace::of(&format!("{source}\nend:")).rows(&settings, WHOLE);
    let [.., before, last] = &rows[..] else { panic!("too short") };
    last["id"].as_u64().unwrap() - before["id"].as_u64().unwrap() - 1
}

#[test]
fn forwarding_gives_the_textbooks_stall_counts() {
    // Hennessy and Patterson's pipeline has an adder of 4 cycles and a multiplier of 7.
    for (source, with, without) in [
        ("DADD R1, R2, R3\nDSUB R4, R1, R5", 0, 2),
        ("DADDI R1, R1, 1\nDADDI R1, R1, 1", 0, 2),
        ("LW R1, 256(R0)\nDSUB R4, R1, R5", 1, 2),
        ("LW R1, 256(R0)\nNOP\nDSUB R4, R1, R5", 0, 1),
        ("DADD R1, R2, R3\nBEQZ R1, end", 1, 2),
        ("LW R1, 256(R0)\nBEQZ R1, end", 2, 2),
        ("ADD.D F1, F2, F3\nSUB.D F4, F1, F5", 3, 4),
        ("MUL.D F1, F2, F3\nADD.D F4, F1, F5", 6, 7),
    ] {
        let stalls = |forwarding| stalls(source, &format!("fp-multiplier-cycles=7 forwarding={forwarding}"));
        assert_eq!((stalls("yes"), stalls("no")), (with, without), "{source}");
    }
}

#[test]
fn a_consumer_stalls_until_its_producers_latency_has_passed_and_no_longer() {
    let apart = |nops| stalls(&format!("MUL.D F1, F2, F3\n{}ADD.D F4, F1, F1", "BNE R0, R0, end\n".repeat(nops)), "");
    assert_eq!([0, 5, 6].map(apart), [6, 1, 0]);
}

#[test]
fn a_miss_takes_the_memory_and_hit_times_once_for_each_transfer() {
    for (assignments, miss) in
        [("", 6), ("main-memory=10 i-cache=3", 26), ("icache-block-words=8 memory-interleave=3", 9)]
    {
        assert_eq!(summary("HLT", assignments).time.0, miss + 1, "{assignments}");
    }
}

#[test]
fn the_largest_latencies_cost_no_more_than_small_ones_and_stay_exact() {
    let source = "LI R1, 20000\nL: DIV.D F1, F1, F2\nDSUBI R1, R1, 1\nBNEZ R1, L";
    // Each division waits for the one before, which takes its latency and one cycle to write back.
    let cycles = summary(source, "fp-divider-cycles=1048576 perfect-caches=yes").time.0;
    assert_eq!(cycles, 3 + 20_000 * ((1 << 20) + 1));
}

#[test]
fn predictors_miss_only_what_they_cannot_know() {
    // An inner loop of 4 rounds, 5 times: 15 taken and 5 not, then 4 taken and 1 not.
    let source = "LI R1, 5\nO: LI R2, 4\nI: DSUBI R2, R2, 1\nBNEZ R2, I\nDSUBI R1, R1, 1\nBNEZ R1, O\nHLT";
    let lost = |assignments| cycles_of(&summary(source, &format!("perfect-caches=yes {assignments}")), Cause::Branch);
    assert_eq!(lost("branch-predictor=not-taken"), 15 + 4);
    // Each branch's first execution, and each exit.
    assert_eq!(lost("branch-predictor=backward-taken"), 2 + 5 + 1);
    assert_eq!(lost("branch-predictor=two-bit"), 2 + 5 + 1);
    // With one entry the two evict each other, so each inner loop starts cold, and the outer branch always is.
    assert_eq!(lost("branch-predictor=two-bit predictor-entries=1"), 5 + 5 + 4);
}

#[test]
fn write_through_pays_for_every_store_and_allocates_nothing() {
    let summary =
        summary("SW R1, 256(R0)\nSW R1, 256(R0)\nLW R1, 256(R0)\nSW R1, 256(R0)", "write-policy=write-through");
    let Figures::Mips(figures) = summary.figures else { panic!("not mips") };
    assert_eq!((figures.dcache.requests, figures.dcache.hits), (4, 1));
    assert!(cycles_of(&summary, Cause::WriteThrough) > 0);
}

#[test]
fn a_program_built_to_suffer_one_cause_is_blamed_on_it() {
    let repeat = |body: &str| format!("LI R8, 0x100\n{}", body.repeat(60));
    let jumps: String = (0..60).map(|n| format!("J L{n}\nNOP\nL{n}:\n")).collect();
    for (source, assignments, cause) in [
        (repeat("MUL.D F1, F1, F1\n"), "perfect-caches=yes", Cause::Raw),
        (repeat("MUL.D F1, F2, F2\n"), "perfect-caches=yes", Cause::Waw),
        (repeat("DIV.D F1, F0, F0\nDIV.D F2, F0, F0\n"), "perfect-caches=yes", Cause::BusyUnit),
        (repeat("NOP\n"), "perfect-caches=yes i-cache=3", Cause::Fetch),
        (repeat("NOP\n"), "", Cause::IcacheMiss),
        (jumps, "perfect-caches=yes", Cause::Branch),
        ("DIV.D F1, F2, F3".to_owned(), "perfect-caches=yes", Cause::Drain),
        // The addition waits for R1, but the load that makes it has missed.
        (
            "LI R2, 0x4000\nL: LW R1, 0(R2)\nDADD R3, R1, R1\nDSUBI R2, R2, 64\nANDI R4, R2, 0x3000\nBNEZ R4, L"
                .to_owned(),
            "main-memory=50",
            Cause::DcacheMiss,
        ),
    ] {
        let lost = summary(&source, assignments).breakdown().split_off(1);
        let own = lost.iter().find(|&&(own, _)| own == cause).unwrap().1;
        assert!(10 * own > 8 * lost.iter().map(|(_, cycles)| cycles).sum::<u64>(), "{cause:?}: {lost:?}");
    }
}

#[test]
fn every_key_changes_some_result() {
    let source = "LI R9, 6\nL: DIV.D F1, F0, F0\nDIV.D F2, F0, F0\nMUL.D F3, F2, F0\nMUL.D F4, F0, F0\nADD.D F5, F4, F0\nADD.D F6, F0, F0\n\
        S.D F6, 256(R0)\nDSUBI R9, R9, 1\nBNEZ R9, L";
    let traces = [Trace::of(source), Trace::testcase("quicksort")];
    let times =
        |assignments: &str| traces.each_ref().map(|trace| trace.time(&settings(Machine::Mips, assignments)).time);
    for (key, _) in settings(Machine::Mips, "").values() {
        let values = CHOICES.iter().find(|(own, _)| *own == key).map_or("1 2", |(_, values)| values);
        let context = if key == "seed" {
            "replacement=random"
        } else if key == "predictor-entries" {
            "branch-predictor=two-bit"
        } else {
            ""
        };
        let all: Vec<_> = values.split(' ').map(|value| times(&format!("{context} {key}={value}"))).collect();
        assert!(all.iter().any(|times| *times != all[0]), "{key}");
    }
}
