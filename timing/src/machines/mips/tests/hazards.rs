//! How long an instruction waits for a register.

use pretty_assertions::assert_eq;
use tandem_testing::Trace;

use super::{row, run};
use crate::Machine;
use crate::machines::tests::recorder::{WHOLE_RUN, record};
use crate::machines::tests::settings;

/// The cycles that the last instruction of `source` waits in decode. A branch may go to `end`.
fn stalls(source: &str, assignments: &str) -> u64 {
    let trace = Trace::of(&format!("{source}\nend:"));
    let settings = settings(Machine::Mips, &format!("perfect-caches=yes {assignments}"));
    let recording = record(&trace, &settings, WHOLE_RUN);

    let [.., before, last] = &recording.journeys[..] else { panic!("too short") };
    row(last).decode.unwrap() - row(before).decode.unwrap() - 1
}

#[test]
fn forwarding_gives_the_textbooks_stall_counts() {
    // The counts with forwarding are those of Hennessy and Patterson's pipeline, whose adder takes 4 cycles and
    // whose multiplier takes 7. Below, the producer leaves ID in cycle 0, so a consumer that leaves it in cycle n
    // has stalled n - 1 times. Without forwarding it leaves in the producer's WB cycle.
    for (source, with_forwarding, without) in [
        // IU in cycle 1, where the result is worked out; MEM in 2; WB in 3.
        ("DADD R1, R2, R3\nDSUB R4, R1, R5", 0, 2),
        ("DADDI R1, R1, 1\nDADDI R1, R1, 1", 0, 2),
        // A load has its result in MEM, in cycle 2. An instruction between the two fills one stall.
        ("LW R1, 256(R0)\nDSUB R4, R1, R5", 1, 2),
        ("LW R1, 256(R0)\nNOP\nDSUB R4, R1, R5", 0, 1),
        // A branch gets a forwarded result one cycle later: in 2 after an addition, and in 3 after a load.
        ("DADD R1, R2, R3\nBEQZ R1, end", 1, 2),
        ("LW R1, 256(R0)\nBEQZ R1, end", 2, 2),
        // A unit of latency L has its result in cycle L, and writes it back in L + 1.
        ("ADD.D F1, F2, F3\nSUB.D F4, F1, F5", 4 - 1, 4),
        ("MUL.D F1, F2, F3\nADD.D F4, F1, F5", 7 - 1, 7),
    ] {
        assert_eq!(stalls(source, "fp-multiplier-cycles=7 forwarding=yes"), with_forwarding, "{source}");
        assert_eq!(stalls(source, "fp-multiplier-cycles=7 forwarding=no"), without, "{source}");
    }
}

#[test]
fn forwarding_keeps_four_rules_of_the_course_that_the_textbook_lacks() {
    // The load leaves ID in cycle 0 and has its word in cycle 2, or a double's second word in cycle 3.
    for (producer, consumer, expected) in [
        ("LW R1, 256(R0)", "SW R1, 260(R0)", 1),
        ("LW R1, 256(R0)", "LI R1, 0", 1),
        ("L.D F1, 256(R0)", "ADD.D F2, F1, F1", 2),
    ] {
        assert_eq!(stalls(&format!("{producer}\n{consumer}"), "forwarding=yes"), expected, "{consumer}");
        assert_eq!(stalls(&format!("{producer}\nNOP\n{consumer}"), "forwarding=yes"), expected - 1, "{consumer}");
    }

    // IF in cycle 1, ID in 2, the adder in 3 to 6, and then WB with no MEM before it.
    assert_eq!(run("ADD.D F1, F2, F3", "perfect-caches=yes forwarding=yes").time.0, 7);
}

#[test]
fn a_consumer_stalls_until_its_producers_latency_has_passed_and_no_longer() {
    // A branch that is not taken spends one cycle in decode, and needs neither a unit nor the write-back port.
    let stalls_after = |branches: usize| {
        let between = "BNE R0, R0, end\n".repeat(branches);
        stalls(&format!("MUL.D F1, F2, F3\n{between}ADD.D F4, F1, F1"), "")
    };

    // The multiplier takes 6 cycles, and each branch fills one of them.
    assert_eq!(stalls_after(0), 6);
    assert_eq!(stalls_after(5), 1);
    assert_eq!(stalls_after(6), 0);
}

#[test]
fn the_largest_latencies_cost_no_more_than_small_ones_and_stay_exact() {
    let source = "
              LI    R1, 20000
        loop: DIV.D F1, F1, F2
              DSUBI R1, R1, 1
              BNEZ  R1, loop";
    let latency = 1 << 20;
    let summary = run(source, &format!("fp-divider-cycles={latency} perfect-caches=yes"));

    // The first division leaves ID in cycle 3. Each writes back its latency and one cycle after leaving ID, and the
    // next leaves ID in that cycle. A machine that stepped through all these cycles would not finish the test.
    assert_eq!(summary.time.0, 3 + 20_000 * (latency + 1));
}
