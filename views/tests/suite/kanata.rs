//! The Kanata log, read back as its viewer would read it.

use std::collections::BTreeMap;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_testing::{Trace, random, says};
use tandem_timing::Machine;

use crate::support::{Case, Output, Replay, WHOLE_RUN};

/// What a log says of one instruction.
#[derive(Default)]
struct Logged<'a> {
    /// The last cycle of each stage that it has left.
    stages: BTreeMap<&'a str, u64>,
    current_stage: Option<&'a str>,
    has_ended: bool,
    has_retired: bool,
    /// Whether any of its stages has an X.
    takes_arrows: bool,
}

impl Logged<'_> {
    /// Ends the current stage just before `cycle`.
    fn leave_stage(&mut self, cycle: u64) {
        if let Some(stage) = self.current_stage.take() {
            self.stages.insert(stage, cycle - 1);
        }
    }
}

/// The instructions of `log` that retired. It asserts that each begins once, in order, and ends once, that no field
/// is empty or padded, and that Konata can draw every arrow.
fn retired(log: &str) -> Vec<Logged<'_>> {
    assert!(log.starts_with("Kanata\t0004\n"));
    let mut cycle = 0;
    let mut all: Vec<Logged<'_>> = Vec::new();
    let mut arrows: Vec<[usize; 2]> = Vec::new();

    // The second line sets the first cycle to 0.
    for line in log.lines().skip(2) {
        let fields: Vec<&str> = line.split('\t').collect();
        assert!(fields.iter().all(|field| !field.is_empty() && field.trim() == *field), "{line:?}");
        assert_eq!(fields.len(), if fields[0] == "C" { 2 } else { 4 }, "{line:?}");
        let number: usize = fields[1].parse().unwrap();
        if fields[0] == "C" {
            cycle += number as u64;
            continue;
        }
        if fields[0] == "I" {
            assert_eq!(number, all.len());
            all.push(Logged::default());
            continue;
        }

        let instruction = &mut all[number];
        assert!(!instruction.has_ended, "{line:?} is outside its instruction");
        match fields[..] {
            // Lane 0 has the stages, and each ends as the next starts.
            ["S", _, "0", stage] => {
                instruction.leave_stage(cycle);
                instruction.current_stage = Some(stage.trim_end_matches("+X"));
                instruction.takes_arrows |= stage.contains('X');
            }
            ["W", _, producer, "0"] => {
                let arrow = [number, producer.parse().unwrap()];
                assert!(arrow[1] < number && !arrows.contains(&arrow), "{line:?}");
                arrows.push(arrow);
            }
            ["R", _, _, flushed] => {
                assert!(instruction.current_stage.is_some(), "{line:?} ends an instruction that had no stage");
                instruction.leave_stage(cycle);
                instruction.has_ended = true;
                instruction.has_retired = flushed == "0";
            }
            _ => {}
        }
    }

    assert!(all.iter().all(|instruction| instruction.has_ended));
    assert!(arrows.as_flattened().iter().all(|&id| all[id].takes_arrows));
    all.retain(|instruction| instruction.has_retired);
    all
}

#[test]
fn the_logs_stages_equal_the_tables() {
    for name in ["quicksort", "matrix-multiply"] {
        let replay = Replay::testcase(name, Machine::Mips, "");
        let log = replay.show(Output::Kanata, WHOLE_RUN);
        let logged = retired(&log);
        // A fetch on the wrong path is never decoded.
        let mut rows = replay.rows();
        rows.retain(|row| !row["id"].is_null());

        assert_eq!(logged.len(), rows.len());
        for (instruction, row) in logged.iter().zip(&rows) {
            for (stage, key) in [("IF", "if"), ("ID", "id"), ("EX", "ex"), ("WB", "wb")] {
                assert_eq!(instruction.stages.get(stage).copied(), row[key].as_u64(), "{stage} of {row}");
            }
        }
        // Both programs wait for results, and a `W` line draws the arrow from the producer.
        assert!(log.contains("\nW\t"));
    }
}

#[test]
fn each_executed_instruction_retires_once_in_the_log() {
    for replay in
        [Replay::testcase("dot-product", Machine::Vmips, ""), Replay::testcase("daxpy", Machine::Aras, "pipeline=4PF")]
    {
        let log = replay.show(Output::Kanata, WHOLE_RUN);
        assert_eq!(retired(&log).len() as u64, replay.instructions());
    }
}

#[test]
fn a_branch_has_an_arrow_from_the_instruction_that_it_waits_for() {
    // The load misses, so its branch waits for more than one cause.
    let source = "LW R1, 0x100(R0)\nBNEZ R1, end\nend: HLT";
    let log = Replay::new(Trace::of(source), Machine::Mips, "").show(Output::Kanata, WHOLE_RUN);
    says(&log, &["S\t1\t0\tID+X\n", "E\t1\t0\tID+X\nR\t1\t"]);
    assert_eq!(log.matches("\nW\t").count(), 1);
    says(&log, &["\nW\t1\t0\t0\n"]);
}

#[test]
fn the_block_that_executes_takes_the_arrows_whatever_it_is_called() {
    let mut replay = Replay::new(Trace::of("LW R1, 0x100(R0)\nDADDI R2, R1, 1\nHLT"), Machine::Aras, "");
    replay.use_pipeline("buffered.toml");
    says(replay.show(Output::Kanata, WHOLE_RUN), &["S\t0\t0\tMEM+X\n", "S\t1\t0\tALU+X\n", "W\t1\t0\t0\n"]);
}

proptest! {
    #![proptest_config(random::seeded(300))]

    #[test]
    fn any_log_keeps_the_rules_of_its_format(case in Case::on_any_machine()) {
        let instructions = case.replay().instructions();
        let in_window = (1..=instructions).filter(|number| case.window.contains(number)).count();
        assert_eq!(retired(&case.show(Output::Kanata)).len(), in_window);
    }
}
