//! Each numbered rule, and which models have it. The first instruction is in ID in cycle 2, and in its unit from 3.

use pretty_assertions::assert_eq;

use super::{EDU, MODELS, TEXTBOOK, WIN, journeys, latency, rows, run, stalls, without_forwarding};

const BRANCH_ON_R1: &str = "bnez r1,on | on: nop";

#[test]
fn a_reader_waits_for_the_unit_with_forwarding_and_for_wb_without() {
    for model in MODELS {
        let slow = without_forwarding(model);
        for (writer, reader, forwarded, written_back) in [
            ("dadd r1,r2,r2", "dadd r3,r1,r1", 0, 2),
            ("ld r1,0(r2)", "dadd r3,r1,r1", 1, 2),
            ("dadd r1,r2,r2", BRANCH_ON_R1, 1, 2),
            ("ld r1,0(r2)", BRANCH_ON_R1, 2, 2),
        ] {
            assert_eq!(latency(writer, reader, model), forwarded, "{model}: {writer}, {reader}");
            assert_eq!(latency(writer, reader, &slow), written_back, "{slow}: {writer}, {reader}");
        }
    }
}

#[test]
fn a_return_waits_for_the_link_register_of_its_call() {
    let code = "jal sub | j end | sub: jr r31 | end: nop";
    for model in MODELS {
        // Each of the three jumps wastes a fetch, and that of the call hides one cycle of the wait for WB.
        assert_eq!(stalls(code, model), 3, "{model}");
        assert_eq!(stalls(code, &without_forwarding(model)), 3 + 1, "{model}");
    }
}

#[test]
fn the_simulators_never_wait_for_a_compare_flag() {
    for model in [EDU, WIN] {
        assert_eq!(latency("c.lt.d 0,f1,f2", "bc1t 0,on | on: nop", &without_forwarding(model)), 0, "{model}");
    }
}

#[test]
fn rule_1_a_double_is_one_request_and_one_cycle_in_mem() {
    for model in MODELS {
        let summary = run("l.d f1,0(r1) | s.d f2,8(r1)", model);
        assert_eq!(summary.time.0, 3 + 4, "{model}");
        assert_eq!(summary.figures.caches.unwrap().dcache.requests, 2, "{model}");
    }
}

#[test]
fn rule_2_a_branch_and_the_halt_pass_through_every_stage_and_wait_for_ex() {
    for model in MODELS {
        assert_eq!(run("", model).time.0, 5, "{model}");
        // The third `nop` loses MEM to the sum in cycle 6, so the branch cannot leave ID then.
        let branch = rows(&format!("add.d f1,f0,f0 | nop | nop | nop | {BRANCH_ON_R1}"), model)[4];
        assert_eq!([branch.decode, branch.unit, branch.memory, branch.write_back], [7, 8, 9, 10], "{model}");
    }
}

#[test]
fn rules_3_and_10_four_units_that_finish_together_take_mem_in_the_models_order() {
    // All four are done in cycle 6.
    let code = "div.d f1,f0,f0 | mul.d f2,f0,f0 | add.d f3,f0,f0 | nop";
    let latencies = "fp-divider-cycles=4 fp-multiplier-cycles=3 fp-adder-cycles=2";
    for (model, expected) in [(TEXTBOOK, [7, 8, 9, 10]), (EDU, [7, 8, 9, 10]), (WIN, [9, 7, 8, 10])] {
        let accesses: Vec<u64> = rows(code, &format!("{model} {latencies}")).iter().map(|row| row.memory).collect();
        assert_eq!(accesses[..4], expected, "{model}");
    }
}

#[test]
fn rule_3_a_loser_is_not_yet_ready() {
    for model in MODELS {
        // The integer sum would leave EX in cycle 6, and does in 7.
        let rows = rows(&format!("add.d f1,f0,f0 | nop | nop | dadd r1,r2,r2 | {BRANCH_ON_R1}"), model);
        assert_eq!([rows[3].unit, rows[4].decode], [7, 8], "{model}");
    }
}

#[test]
fn rule_3_a_loser_holds_up_only_what_is_directly_behind_it() {
    // The first sum is done in cycle 9, as the product is. Unhindered, the second would be done in 10, or in 11.
    let loser = "mul.d f1,f0,f0 | nop | nop | add.d f2,f0,f0";
    for model in MODELS {
        assert_eq!(rows(&format!("{loser} | add.d f3,f0,f0"), model)[4].unit, 10 + 1, "{model}");
        assert_eq!(rows(&format!("{loser} | nop | add.d f3,f0,f0"), model)[5].unit, 11, "{model}");
    }
}

#[test]
fn the_divider_takes_its_next_operation_as_the_last_leaves() {
    for model in MODELS {
        let rows = rows("div.d f1,f0,f0 | div.d f2,f0,f0", model);
        assert_eq!([rows[0].unit, rows[1].decode, rows[1].unit], [26, 26, 50], "{model}");
    }
}

#[test]
fn rule_4_a_store_waits_for_its_address_but_not_for_its_value() {
    for model in MODELS {
        assert_eq!(stalls("ld r1,0(r2) | sd r1,8(r2)", model), 0, "{model}");
        assert_eq!(stalls("ld r1,0(r2) | sd r2,8(r1)", model), 1, "{model}");
        assert_eq!(stalls("ld r1,0(r2) | sd r1,8(r1)", model), 1, "{model}");
        assert_eq!(stalls("ld r1,0(r2) | sd r1,8(r2)", &without_forwarding(model)), 2, "{model}");
    }
}

#[test]
fn rule_4_only_edumips64_holds_the_store_of_a_double_in_id() {
    for (model, leaves_decode) in [(TEXTBOOK, 3), (EDU, 9), (WIN, 3)] {
        // The product is in MEM in cycle 10, and the store follows it.
        let store = rows("mul.d f1,f0,f0 | s.d f1,0(r2)", model)[1];
        assert_eq!([store.decode, store.memory], [leaves_decode, 11], "{model}");
    }
}

#[test]
fn rule_5_a_second_writer_of_a_double_leaves_id_in_the_first_ones_mem_cycle() {
    for model in [TEXTBOOK, EDU] {
        let rows = rows("mul.d f1,f0,f0 | add.d f1,f0,f0", model);
        assert_eq!([rows[0].memory, rows[1].decode], [10, 10], "{model}");
        assert_eq!(stalls("mov.d f1,f0 | mov.d f1,f0", model), 1, "{model}");
        assert_eq!(stalls("mov.d f1,f0 | nop | mov.d f1,f0", model), 0, "{model}");
        assert_eq!(stalls("ld r1,0(r2) | daddi r1,r2,1", model), 0, "{model}");
    }
}

#[test]
fn rule_5_in_winmips64_a_second_writer_waits_in_its_first_stage_for_another_long_unit() {
    for model in [WIN, &without_forwarding(WIN)] {
        // The product leaves the multiplier in cycle 9, which is then the sum's first of four.
        let sum = rows("mul.d f1,f0,f0 | add.d f1,f0,f0", model)[1];
        assert_eq!([sum.decode, sum.unit], [3, 12], "{model}");
        assert_eq!(rows("mul.d f1,f0,f0 | l.d f1,0(r2)", model)[1].unit, 10, "{model}");
        assert_eq!(rows("dmul r1,r2,r2 | daddi r1,r2,1", model)[1].unit, 10, "{model}");
    }
}

#[test]
fn rule_5_in_winmips64_no_writer_waits_for_its_own_unit_and_no_divide_or_integer_load_for_any() {
    assert_eq!(rows("add.d f1,f0,f0 | add.d f1,f0,f0", WIN)[1].unit, 3 + 4);
    assert_eq!(rows("mul.d f1,f0,f0 | div.d f1,f0,f0", WIN)[1].unit, 3 + 24);
    assert_eq!(rows("dmul r1,r2,r2 | ld r1,0(r2)", WIN)[1].unit, 3 + 1);
}

#[test]
fn rule_10_a_unit_sees_the_ones_after_it_before_they_advance() {
    // The sum leaves the adder in cycle 6, just after the multiplier has looked. So the product starts in 7.
    assert_eq!(rows("add.d f1,f0,f0 | mul.d f1,f0,f0", WIN)[1].unit, 7 + 6);
}

#[test]
fn rule_6_only_edumips64_multiplies_and_divides_integers_in_ex() {
    for (model, multiply, divide) in [(TEXTBOOK, 7, 24), (EDU, 1, 1), (WIN, 7, 24)] {
        assert_eq!(rows("dmul r1,r2,r2", model)[0].unit, 2 + multiply, "{model}");
        assert_eq!(rows("ddiv r1,r2,r2", model)[0].unit, 2 + divide, "{model}");
    }
}

#[test]
fn rule_7_only_in_edumips64_a_bubble_waits_for_ex_and_holds_up_the_target() {
    for (model, leaves_fetch) in [(TEXTBOOK, 6), (EDU, 7), (WIN, 6)] {
        // The jump loses MEM to the sum in cycle 6, while its bubble is in ID and its target in IF.
        let target = rows("add.d f1,f0,f0 | nop | nop | j on | nop | on: mul.d f2,f0,f0", model)[4];
        assert_eq!(target.fetch, leaves_fetch, "{model}");
    }
}

#[test]
fn rule_8_only_in_winmips64_with_forwarding_others_pass_a_reader_that_waits() {
    let code = "mul.d f1,f0,f0 | add.d f2,f1,f1 | nop";
    for (model, leaves_decode, done) in
        [(TEXTBOOK, 9, 13), (EDU, 9, 13), (WIN, 3, 13), (&without_forwarding(WIN), 11, 15)]
    {
        let rows = rows(code, model);
        assert_eq!([rows[1].decode, rows[1].unit, rows[2].decode], [leaves_decode, done, leaves_decode + 1], "{model}");
    }
}

#[test]
fn rule_8_id_holds_whatever_shares_a_written_register_with_one_that_waits() {
    // The sum leaves the adder's first stage in cycle 10, the one after the product is ready.
    let third =
        |instruction: &str| journeys(&format!("mul.d f1,f0,f0 | add.d f2,f1,f3 | {instruction}"), WIN).remove(2);
    let [reader, writer, overwriter, stranger] =
        ["mov.d f4,f2", "mov.d f2,f4", "mov.d f3,f4", "mov.d f4,f3"].map(third);
    for held in [&reader, &writer, &overwriter] {
        assert_eq!(super::row(held).decode, 10);
    }
    assert!(reader.hazards.raw && writer.hazards.waw && overwriter.hazards.war);
    assert_eq!(super::row(&stranger).decode, 4);
}

#[test]
fn rule_8_id_does_so_with_no_forwarding_too() {
    // The product waits in its first stage until the quotient has left the divider, in cycle 26.
    let third = |instruction: &str| {
        rows(&format!("div.d f1,f0,f0 | mul.d f1,f2,f2 | {instruction}"), &without_forwarding(WIN))[2].decode
    };
    assert_eq!(["l.d f1,0(r0)", "l.d f2,0(r0)", "l.d f3,0(r0)"].map(third), [27, 27, 4]);
}

#[test]
fn rule_9_only_edumips64_waits_for_the_whole_of_a_write_to_r0() {
    for (model, expected) in [(TEXTBOOK, 0), (EDU, 2), (WIN, 0)] {
        assert_eq!(stalls("daddi r0,r1,1 | dadd r2,r0,r0", &without_forwarding(model)), expected, "{model}");
    }
}

#[test]
fn rule_9_only_winmips64_does_not_wait_for_a_move_that_fails() {
    for (model, after_failure) in [(TEXTBOOK, 2), (EDU, 2), (WIN, 0)] {
        let slow = without_forwarding(model);
        assert_eq!(stalls("movn r1,r2,r3 | dadd r4,r1,r1", &slow), after_failure, "{model}");
        assert_eq!(stalls("movz r1,r2,r3 | dadd r4,r1,r1", &slow), 2, "{model}");
    }
}

#[test]
fn rule_9_a_write_to_r0_delays_its_readers_until_it_leaves_its_first_stage() {
    // The first product is ready in cycle 9, so the second leaves its first stage in 10.
    let code = "dmul r1,r2,r2 | dmul r0,r1,r1 | dadd r3,r0,r0";
    let reader = rows(code, WIN)[2];
    assert_eq!([reader.decode, reader.unit], [10, 11]);
}

#[test]
fn rule_11_in_edumips64_a_call_waits_only_for_its_source_and_its_result_is_not_forwarded() {
    assert_eq!(latency("ld r14,0(r2)", "syscall 2", EDU), 1);
    assert_eq!(latency("syscall 2", "dadd r2,r1,r1", EDU), 2);
    assert_eq!(latency("syscall 2", BRANCH_ON_R1, EDU), 2);
    assert_eq!(rows("mul.d f1,f0,f0 | syscall 2", EDU)[1].decode, 3);
}

#[test]
fn in_the_other_models_a_call_leaves_id_in_the_last_wb_cycle_of_all_before_it() {
    for model in [TEXTBOOK, WIN] {
        let rows = rows("mul.d f1,f0,f0 | syscall 2", model);
        assert_eq!([rows[0].write_back, rows[1].decode, rows[1].unit], [11, 11, 12], "{model}");
        assert_eq!(latency("syscall 2", "dadd r2,r1,r1", model), 0, "{model}");
    }
}
