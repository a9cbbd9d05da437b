//! Each change is one that can be made, and each hint, if it is followed, helps.

use pretty_assertions::assert_eq;
use tandem_shared::{Address, Pc, Register};
use tandem_testing::random::vmips_trace;
use tandem_testing::{Trace, random};

use super::*;
use crate::Machine;
use crate::machines::tests::{replay, settings};

fn hints(trace: &Trace, settings: &Settings) -> Vec<Hint> {
    let summary = replay(trace, settings);
    let mut evidence = Evidence::new(&trace.header, settings, &summary);
    trace.blocks.iter().for_each(|block| evidence.feed(block).unwrap());
    evidence.hints()
}

fn assignments(machine: Machine, base: &str) -> Vec<String> {
    let trace = if machine == Machine::Vmips { vmips_trace("CVM") } else { Trace::of("HLT") };
    changes(&trace.header, &settings(machine, base)).iter().map(|change| change.assignments.join(" ")).collect()
}

#[test]
fn every_machine_has_changes_and_none_is_a_perfect_part() {
    for &machine in Machine::ALL {
        let all = assignments(machine, "");
        assert!(all.len() >= 10, "{machine}: {all:?}");
        assert!(all.iter().all(|change| !change.contains("perfect")), "{machine}: {all:?}");
    }
}

#[test]
fn a_change_starts_from_the_present_values_in_their_own_unit() {
    let has = |machine, base, change: &str| assignments(machine, base).iter().any(|it| it == change);
    assert!(has(Machine::Mips, "dcache-sets=8 dcache-ways=3", "dcache-ways=6 dcache-sets=4"));
    assert!(has(Machine::Mips, "main-memory=5", "main-memory=3"));
    assert!(has(Machine::Aras, "main-memory=5", "main-memory=2.5"));
    assert!(has(Machine::Vmips, "vdmNumBanks=24", "vdmNumBanks=29"));
}

#[test]
fn a_change_that_is_made_already_or_would_be_refused_is_not_offered() {
    let offers = |machine, base, key: &str| assignments(machine, base).iter().any(|it| it.contains(key));
    assert!(offers(Machine::Mips, "", "forwarding") && !offers(Machine::Mips, "forwarding=yes", "forwarding"));
    assert!(offers(Machine::Vmips, "", "chaining") && !offers(Machine::Vmips, "model=published", "chaining"));
    assert!(!offers(Machine::Vmips, "numLanes=1048576", "numLanes"));
    assert!(!offers(Machine::Scoreboard, "", "branch-predictor"));
}

fn filler(lines: &str) -> Option<Option<Filler>> {
    let found = hints(&Trace::of(&lines.replace('|', "\n")), &settings(Machine::Mips, "preset=textbook"));
    found.iter().find_map(|hint| if let Hint::TooClose(hint) = hint { Some(hint.filler) } else { None })
}

#[test]
fn a_wait_for_a_result_names_both_lines_and_the_nearest_that_is_free() {
    let trace = Trace::of("MUL.D F1, F2, F3\nADD.D F4, F1, F1\nS.D F4, 256(R0)\nLI R1, 1\nHLT");
    // The multiplier has 7 stages, and the addition would have followed it after one.
    let expected = TooClose {
        consumer: Pc(1),
        producer: Pc(0),
        register: Some(Register::Float(1)),
        waited: 7 - 1,
        executions: 1,
        filler: Some(Filler::Later(Pc(3))),
    };
    assert_eq!(hints(&trace, &settings(Machine::Mips, "preset=textbook"))[0], Hint::TooClose(expected));
    assert_eq!(hints(&trace, &settings(Machine::Tomasulo, "reorder-buffer=8")), []);
}

#[test]
fn a_branch_that_waits_gets_a_line_from_before_its_producer() {
    assert_eq!(filler("LI R2, 5|LW R1, 256(R0)|BNEZ R1, end|end: HLT"), Some(Some(Filler::Earlier(Pc(0)))));
}

#[test]
fn a_swap_that_mends_two_waits_is_advised_once() {
    let trace = Trace::of("LW R1, 256(R0)\nLW R1, 256(R1)\nDADDI R2, R2, 1\nBEQZ R2, end\nend: HLT");
    let settings = settings(Machine::Mips, "preset=textbook");
    assert_eq!(scheduling::waits(&replay(&trace, &settings)).len(), 2);
    assert_eq!(hints(&trace, &settings).len(), 1);
}

#[test]
fn no_line_is_moved_past_a_dependence_a_store_or_a_label() {
    for next in ["LI R1, 1", "LI R2, 1", "DADD R3, R2, R0", "in: LI R3, 1|BNEZ R0, in", "SW R2, 256(R0)|LW R3, 260(R0)"]
    {
        assert_eq!(filler(&format!("DMUL R1, R4, R4|DADD R2, R1, R1|{next}|HLT")), None, "{next}");
    }
    assert_eq!(filler("DMUL R1, R4, R4|DADD R2, R1, R1|LW R3, 260(R0)|HLT"), Some(Some(Filler::Later(Pc(2)))));
}

#[test]
fn no_label_is_moved_and_no_line_is_put_before_one() {
    assert_eq!(filler("top: LI R2, 5|LW R1, 256(R0)|BNEZ R1, end|end: HLT"), None);
    assert_eq!(filler("DMUL R1, R4, R4|top: DADD R2, R1, R1|LI R3, 1|HLT"), None);
    // Nothing jumps to these labels, but a jump through a register could.
    assert_eq!(filler("DMUL R1, R4, R4|DADD R2, R1, R1|case: LI R3, 1|HLT"), None);
    assert_eq!(filler("DMUL R1, R4, R4|DADD R2, R1, R1|case:|LI R3, 1|HLT"), None);
    assert_eq!(filler("DMUL R1, R4, R4|DADD R2, R1, R1|# a remark||LI R3, 1|HLT"), Some(Some(Filler::Later(Pc(2)))));
}

#[test]
fn unrolling_is_advised_in_a_loop_and_not_in_a_function_that_is_called_twice() {
    let pair = "DMUL R1, R4, R4|DADD R2, R1, R1";
    assert_eq!(filler(&format!("LI R5, 2|top: DSUBI R5, R5, 1|on: {pair}|BNEZ R5, top|HLT")), Some(None));
    assert_eq!(filler(&format!("JAL f|JAL f|HLT|f: {pair}|JR R31")), None);
}

/// A random program has a label on every line.
fn without_unused_labels(source: &str) -> String {
    let is_used = |label: &str| source.lines().any(|line| line.ends_with(&format!(" {label}")));
    let plain = |line| str::split_once(line, ": ").filter(|(label, _)| !is_used(label)).map_or(line, |(_, text)| text);
    source.lines().map(plain).collect::<Vec<_>>().join("\n")
}

/// `source`, which has an instruction on each line, with `hint` followed to the letter.
fn moved(source: &str, hint: TooClose) -> Option<String> {
    let mut lines: Vec<&str> = source.lines().collect();
    match hint.filler? {
        Filler::Later(filler) => lines[hint.consumer.index()..=filler.index()].rotate_right(1),
        Filler::Earlier(filler) => lines[filler.index()..=hint.producer.index()].rotate_left(1),
    }
    Some(lines.join("\n"))
}

#[test]
#[expect(clippy::print_stdout, reason = "the manual quotes these figures")]
fn moving_a_line_as_a_hint_says_changes_no_result_and_mostly_saves_time() {
    for (machine, base) in [(Machine::Mips, "preset=course"), (Machine::Mips, "preset=textbook"), (Machine::Aras, "")] {
        let settings = settings(machine, &format!("{base} perfect-caches=yes"));
        let (mut moves, mut faster, mut slower) = (0, 0, 0);
        for source in random::samples(random::mips_program(), 150).map(|source| without_unused_labels(&source)) {
            let trace = Trace::of(&source);
            for hint in hints(&trace, &settings) {
                let Hint::TooClose(hint) = hint else { continue };
                let Some(edited) = moved(&source, hint).map(|source| Trace::of(&source)) else { continue };
                assert!(edited.state == trace.state, "{hint:?} in {source}");

                let [before, after] = [&trace, &edited].map(|trace| replay(trace, &settings).time);
                moves += 1;
                faster += u32::from(after < before);
                slower += u32::from(after > before);
            }
        }
        println!("{machine} {base}: of {moves} moves, {faster} save time and {slower} cost some");
        assert!(moves > 50 && 3 * faster > 2 * moves && 8 * slower < moves);
    }
}

fn strided_load(stride: i32) -> Trace {
    let [scalars, _] = random::vmips_memories();
    let word = scalars.lines().position(|word| word == stride.to_string()).unwrap();
    vmips_trace(&format!("LS SR1 SR0 {word}\nLS SR2 SR0 1\nLVWS VR1 SR2 SR1"))
}

#[test]
fn a_stride_that_shares_a_factor_with_the_banks_is_named_with_one_that_does_not() {
    let settings = settings(Machine::Vmips, "vdmNumBanks=12");
    let few_banks = |stride| {
        let found = hints(&strided_load(stride), &settings);
        found.into_iter().find_map(|hint| if let Hint::FewBanks(hint) = hint { Some(hint) } else { None })
    };
    for (stride, used, better_stride) in [(8, 3, Some(11)), (-3, 4, Some(-5)), (0, 1, None)] {
        // Each of the banks has 64 / used requests, rounded up and 11 cycles apart, where all could have gone in 64 cycles.
        let lost = 11 * (63 / used) + 63 % used - 63;
        let expected = FewBanks { pc: Pc(2), stride: Some(stride), used, banks: 12, better_stride, lost };
        assert_eq!(few_banks(stride), Some(expected));
    }
    assert_eq!(few_banks(5), None);
}

/// Adds up two arrays of 64 words, the second so many bytes after the first.
fn two_arrays(distance: u32) -> Trace {
    let end = 0x1000 + 4 * 64;
    Trace::of(&format!(
        "LI R1, 0x1000\nLI R5, {end}\nL: LW R2, 0(R1)\nLW R3, {distance}(R1)\nDADDI R1, R1, 4\nBNE R1, R5, L\nHLT"
    ))
}

#[test]
fn two_arrays_that_share_sets_are_named_until_one_is_moved_by_a_block() {
    // The cache has 256 bytes, in blocks of 16.
    let settings = settings(Machine::Mips, "dcache-sets=16 dcache-ways=1 forwarding=yes");
    let conflicts = |distance| {
        let found = hints(&two_arrays(distance), &settings).into_iter();
        found.filter_map(|hint| if let Hint::SetConflict(hint) = hint { Some(hint) } else { None }).collect::<Vec<_>>()
    };
    // Every access misses, and only the first to each block had to.
    let rivals = [Touch { pc: Pc(2), address: Address(0x1004) }, Touch { pc: Pc(3), address: Address(0x1200) }];
    assert_eq!(conflicts(512), [SetConflict { rivals, misses: 2 * (64 - 16), way_bytes: 256, block_bytes: 16 }]);
    assert_eq!(conflicts(512 + 16), []);
}
