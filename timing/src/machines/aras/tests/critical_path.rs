//! Where the time goes. The delays of the sums here are in the table of [`super::worked_examples`].

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::{Pc, Register, Text};
use tandem_testing::{Trace, random};

use super::{KERNELS, PRESETS};
use crate::Cause::{self, *};
use crate::machines::aras::design::{Design, DesignBlock};
use crate::machines::tests::{assert_breakdown_adds_up, cycles_of, replay, settings};
use crate::settings::Structure;
use crate::{Blame, Loss, Machine, Settings, Summary};

const NS: u64 = 1000;

fn run(source: &str, assignments: &str) -> Summary {
    replay(&Trace::of(source), &settings(Machine::Aras, &format!("perfect-caches=yes {assignments}")))
}

/// The causes that have any time, with their nanoseconds.
fn breakdown(summary: &Summary) -> Vec<(Cause, u64)> {
    assert_breakdown_adds_up(summary);
    summary.breakdown().into_iter().filter(|&(_, time)| time > 0).map(|(cause, time)| (cause, time / NS)).collect()
}

#[test]
fn the_path_goes_through_a_load_to_the_instruction_that_waits_for_it() {
    let summary = run("LW R1, 256(R0)\nDADD R2, R1, R1\nHLT", "");
    // All of the load, of which the addition waits for the last 11; the addition's read; and the halt in ID.
    let execution = (3 + 4 + 16 + 3 - 11) + 3;
    assert_eq!(
        breakdown(&summary),
        [(Handshake, 5 * 5), (Fetch, 20), (Decode, 2 * 12), (Execution, execution), (Raw, 11)]
    );

    let blame = Blame { pc: Pc(1), cause: Raw, culprit: Some(Pc(0)), register: Some(Register::Integer(1)) };
    assert!(summary.profile.losses.contains(&Loss { blame, time: 11 * NS }));

    // Only the halt waits for room, while the addition reads.
    let blocks = summary.figures.blocks.unwrap().each;
    let critical: Vec<_> =
        blocks.iter().map(|block| [block.critical.all / NS, block.critical.contended / NS]).collect();
    assert_eq!(critical, [[15, 0], [15, 0], [20 + 3 + 17, 3], [28, 0]]);
}

#[test]
fn a_taken_branch_is_charged_the_work_that_its_first_ghost_lost() {
    let source = "BEQ R0, R0, end\nDADDI R1, R0, 1\nend: HLT";
    let summary = run(source, "");
    // The ghost has been through IF1 and IF2, and the halt must go through them again.
    let wrong_path = Loss { blame: Blame::new(Pc(0), Branch), time: (15 + 15) * NS };
    assert!(summary.profile.losses.contains(&wrong_path));
    assert_eq!(summary.profile.time_lost(Pc(2)), 17 * NS);
    assert_eq!(run(source, "perfect-branches=yes").time.0, summary.time.0 - wrong_path.time);
}

#[test]
fn work_that_a_miss_hides_is_on_no_path() {
    let summary = run("LW R1, 256(R0)\nDADDI R2, R0, 1\nHLT", "pipeline=4PF perfect-caches=no");
    assert_eq!((cycles_of(&summary, IcacheMiss), cycles_of(&summary, DcacheMiss)), (80 * NS, 80 * NS));
    assert_eq!(summary.profile.time_lost(Pc(0)), summary.time.0);
}

#[test]
fn under_a_clock_the_rest_of_each_period_is_the_clocks() {
    // The period is 26, and the miss takes 80 / 26 more of them, rounded up.
    let summary = run("HLT", "clocked=yes perfect-caches=no");
    assert_eq!(breakdown(&summary), [(Fetch, 20), (Decode, 12), (Clock, 3 * 26 - 20 - 12), (IcacheMiss, 4 * 26)]);
}

#[test]
fn an_instruction_that_thousands_overtake_is_on_the_path_once_they_are_done() {
    let source = format!("DIV.D F1, F2, F3\n{}HLT", "SW R0, 256(R0)\n".repeat(3000));
    let summary = run(&source, "pipeline=4PF long-divide=1000000");
    assert_breakdown_adds_up(&summary);
    // A store holds EXm for 25.
    assert!(summary.profile.time_lost(Pc(0)) >= (1_000_000 - 3000 * 25) * NS);
}

/// In a linear pipeline every time is the greatest of some sums of delays. So if the critical path has n misses, and
/// memory takes a picosecond more, the run takes at least n more; and if a picosecond less, at most n less.
fn assert_the_path_is_the_longest(trace: &Trace, assignments: &str) {
    let with_memory = |time| replay(trace, &settings(Machine::Aras, &format!("{assignments} main-memory={time}")));
    let [quicker, usual, slower] = ["79.999", "80", "80.001"].map(with_memory);
    let missed = cycles_of(&usual, IcacheMiss) + cycles_of(&usual, DcacheMiss);
    let misses = missed / (80 * NS);
    assert_eq!(missed, misses * 80 * NS);
    assert!((usual.time - quicker.time..=slower.time - usual.time).contains(&misses));
}

#[test]
fn the_path_of_a_long_run_is_the_longest_though_it_is_traced_in_parts() {
    for trace in KERNELS.map(Trace::testcase) {
        for preset in ["3SP", "4SP", "8SP"] {
            assert_the_path_is_the_longest(&trace, &format!("pipeline={preset} dcache-sets=2 icache-sets=2"));
        }
    }
}

proptest! {
    #![proptest_config(random::seeded(200))]

    #[test]
    fn the_path_through_a_linear_pipeline_is_the_longest(
        program in random::mips_program(),
        assignments in random::assignments(&[("pipeline", "3SP 4SP 6SP 8SP"), ("adder", "RCA CSA"), ("icache-sets", "1 128")]),
    ) {
        assert_the_path_is_the_longest(&Trace::of(&program), &assignments);
    }

    #[test]
    fn a_fetch_that_shares_a_miss_has_all_of_it_on_its_path(program in random::mips_program(), sets in select(&[1, 128][..])) {
        let summary = run(&program, &format!("pipeline=4PF perfect-caches=no icache-sets={sets}"));
        prop_assert_eq!(cycles_of(&summary, IcacheMiss) % (80 * NS), 0);
    }
}

/// `settings`, with a copy beside the block at `position`.
fn with_second_block(settings: &Settings, position: usize) -> Settings {
    let mut design = Design::clone(&Design::of(settings.stored()));
    let copy = DesignBlock { name: "copy".to_owned(), ..design.blocks[position].clone() };
    design.blocks.insert(position, copy);
    for block in 0..design.blocks.len() {
        design.blocks[block].links = design.stage(design.blocks[block].stage + 1).collect();
    }
    let mut wider = settings.clone();
    wider.read(&Text::new("pipeline", &design.to_file())).unwrap();
    wider
}

#[test]
fn a_second_of_the_bottleneck_gains_at_least_a_third_of_what_a_second_of_any_block_does() {
    for name in [&KERNELS[..], &["daxpy", "matrix-multiply"]].concat() {
        let trace = Trace::testcase(name);
        for preset in PRESETS {
            let settings = settings(Machine::Aras, &format!("pipeline={preset}"));
            let summary = replay(&trace, &settings);
            let blocks = summary.figures.blocks.as_ref().unwrap();
            let gain = |block| summary.time - replay(&trace, &with_second_block(&settings, block)).time;
            let gains: Vec<u64> = (0..blocks.each.len()).map(gain).collect();
            let best = *gains.iter().max().unwrap();
            assert!(3 * gains[blocks.bottleneck()] >= best && best > 0, "{name} on {preset}: {gains:?}");
        }
    }
}

#[test]
fn a_pipeline_that_only_waits_for_its_branches_has_no_bottleneck() {
    let has_bottleneck = |source: &str| run(source, "").figures.blocks.unwrap().has_bottleneck();
    assert!(!has_bottleneck(&(0..50).map(|next| format!("J L{next}\nL{next}: ")).collect::<String>()));
    assert!(has_bottleneck(&"NOP\n".repeat(50)));
}
