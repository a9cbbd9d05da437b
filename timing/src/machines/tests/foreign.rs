//! The scalar machines time any scalar instruction set, from its descriptions alone.

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::instruction::{Addition, DelaySlot, Flow, Operand, Sign, Work};
use tandem_shared::{Block, Instruction, Pc, Register, RegisterId, RegisterSet, TraceReader};
use tandem_testing::foreign::{self, Builder, Describing, compute, halt, nop, registers, transfer, translated};
use tandem_testing::{Trace, random, says};

use super::recorder::{WHOLE_RUN, record};
use super::{replay, settings};
use crate::{Blame, Cause, Loss, Machine, Settings, Simulation, Summary, TimingError};

const SCALAR_MACHINES: [Machine; 2] = [Machine::Mips, Machine::Aras];

/// A nanosecond, in the picoseconds of `aras`.
const NS: u64 = 1000;

/// Settings that between them use every part of a description.
fn any_settings() -> impl Strategy<Value = Settings> {
    select(vec![
        settings(Machine::Mips, ""),
        settings(Machine::Mips, "forwarding=yes branch-predictor=two-bit icache-block-words=1"),
        settings(Machine::Aras, "adder=RCA"),
        settings(Machine::Aras, "adder=SEL4 pipeline=4PF"),
        settings(Machine::Aras, "clocked=yes pipeline=7SP"),
    ])
}

/// Replays the file of `trace` as it is read, so that its program has no description before its time.
fn replay_from_file(trace: &Trace, settings: &Settings) -> Summary {
    let bytes = trace.to_bytes();
    let mut reader = TraceReader::new(&bytes[..]).unwrap();
    let mut simulation = Simulation::new(reader.header(), settings, ()).unwrap();
    let mut block = Block::default();
    while reader.read_block(&mut block).unwrap() {
        simulation.feed(&block).unwrap();
    }
    let (summary, ()) = simulation.finish().unwrap();
    summary
}

/// Gives each double a second register, past the 64th: `$f1` goes with `$f33`.
fn make_doubles_pairs(instruction: &mut Instruction) {
    let with_partners = |registers: RegisterSet| {
        let doubles = registers.iter().filter(|id| id.index() >= 32);
        registers | doubles.filter_map(|id| RegisterId::new(id.index() + 32)).collect()
    };
    instruction.reads = with_partners(instruction.reads);
    instruction.writes = with_partners(instruction.writes);
}

proptest! {
    #![proptest_config(random::seeded(300))]

    #[test]
    fn a_program_is_timed_as_the_course_program_with_the_same_descriptions(
        program in random::mips_program(),
        settings in any_settings(),
    ) {
        let course = Trace::of(&program);
        let toy = translated(&course, Describing::AtOnce, |_| {});
        assert_eq!(record(&toy, &settings, WHOLE_RUN), record(&course, &settings, WHOLE_RUN));
        assert_eq!(replay(&toy, &settings), replay(&course, &settings));
    }

    #[test]
    fn pairs_that_are_always_used_together_are_timed_as_single_registers(
        program in random::mips_program(),
        settings in any_settings(),
    ) {
        let course = Trace::of(&program);
        let toy = translated(&course, Describing::AtOnce, make_doubles_pairs);
        assert_eq!(record(&toy, &settings, WHOLE_RUN).journeys, record(&course, &settings, WHOLE_RUN).journeys);
        assert_eq!(replay(&toy, &settings).time, replay(&course, &settings).time);
    }

    #[test]
    fn describing_lazily_gives_the_same_summary_as_describing_all_at_once(
        program in random::mips_program(),
        settings in any_settings(),
        block_length in 1..40_u32,
    ) {
        let course = Trace::of(&program);
        let expected = replay(&translated(&course, Describing::AtOnce, |_| {}), &settings);

        let lazy = translated(&course, Describing::Lazily(block_length), |_| {});
        assert_eq!(replay_from_file(&lazy, &settings), expected);
        // Here the program has been described far ahead of the machine.
        assert_eq!(replay(&lazy, &settings), expected);
    }
}

/// The RAW losses of a multiplication into `hi` and `lo`, and then a move from `source`.
fn waits_for(source: &str, machine: Machine) -> Vec<Loss> {
    let multiply = compute(Work::Multiply, "hi lo", "$1");
    let mut builder = Builder::of(vec![multiply, compute(Work::Logic, "$2", source), halt()]);
    builder.write(0, &[0, 0]);
    builder.write(1, &[0]);
    builder.run(1);

    let summary = replay(&builder.finish(), &settings(machine, "perfect-caches=yes"));
    summary.profile.losses.into_iter().filter(|loss| loss.blame.cause == Cause::Raw).collect()
}

#[test]
fn a_wait_for_the_second_register_of_a_pair_is_found_and_named() {
    // On `mips` the move is in ID in cycle 3, and the multiplication writes back in 2 + 6 + 1.
    // On `aras` the move is decoded by 67 ns, and the multiplication, in EX from 50, has written by 50 + 5 + 40 + 3.
    for (machine, time) in [(Machine::Mips, 9 - 3), (Machine::Aras, (98 - 67) * NS)] {
        // `lo` is the second of the special registers.
        let blame = Blame { pc: Pc(1), cause: Cause::Raw, culprit: Some(Pc(0)), register: Some(Register::Special(1)) };
        assert_eq!(waits_for("lo", machine), [Loss { blame, time }], "{machine}");
        assert_eq!(waits_for("acc", machine), [], "{machine}");
    }
}

#[test]
fn instructions_share_a_cache_block_by_their_addresses() {
    for machine in SCALAR_MACHINES {
        for size in [2, 4] {
            let mut instructions = vec![nop(); 31];
            instructions.push(halt());
            for instruction in &mut instructions {
                instruction.size = size;
            }
            let mut builder = Builder::of(instructions);
            builder.run(32);

            // Each block of 16 bytes misses once.
            let icache = replay(&builder.finish(), &Settings::new(machine)).figures.caches.unwrap().icache;
            assert_eq!(icache.requests, 32, "{machine}");
            assert_eq!(icache.misses(), 32 * u64::from(size) / 16, "{machine}");
        }
    }
}

/// Asserts that `machine` refuses a program with `instruction`, in the header or later, even though it never runs.
#[track_caller]
fn assert_refused(machine: Machine, instruction: &Instruction, feature: &str) {
    let settings = Settings::new(machine);
    // The instruction is the second of four bytes.
    let message = format!("the `{machine}` machine has no rule for {feature}, which the instruction at 0x400004 has");

    let early = Builder::of(vec![halt(), instruction.clone()]).finish();
    let Err(error) = Simulation::new(&early.header, &settings, ()) else { panic!("it was accepted") };
    says(error, &[&message]);

    let mut builder = Builder::new(foreign::program(2, ""));
    builder.describe(0, vec![halt(), instruction.clone()]);
    builder.run(1);
    let late = builder.finish();
    let mut simulation = Simulation::new(&late.header, &settings, ()).unwrap();
    let Err(TimingError::Unsupported(error)) = simulation.feed(&late.blocks[0]) else { panic!("it was not refused") };
    says(error, &[&message]);
}

#[test]
fn both_machines_refuse_a_delay_slot() {
    for machine in SCALAR_MACHINES {
        for delay_slot in [DelaySlot::Always, DelaySlot::IfTaken] {
            let mut branch = transfer(Flow::Branch, 0);
            branch.delay_slot = delay_slot;
            assert_refused(machine, &branch, "a delay slot");
        }
    }
}

#[test]
fn only_aras_refuses_a_store_or_a_branch_with_a_destination() {
    for mut instruction in [foreign::store(4, "$1", "$2"), transfer(Flow::Branch, 0)] {
        instruction.writes = registers("$2");
        assert_refused(Machine::Aras, &instruction, "a destination beside a store or a branch");

        let trace = Builder::of(vec![halt(), instruction]).finish();
        assert!(Settings::new(Machine::Mips).check(&trace.header).is_ok());
    }
}

#[test]
fn on_aras_an_add_that_gives_no_addition_takes_the_slowest_time() {
    let time = |addition: Option<Addition>| {
        let mut add = compute(Work::Add, "$1", "$2");
        add.addition = addition;
        let mut builder = Builder::of(vec![add, halt()]);
        builder.write(0, &[0]);
        builder.run(1);
        replay(&builder.finish(), &settings(Machine::Aras, "perfect-caches=yes adder=RCA")).time.0
    };
    let sixteen_carries = Addition { left: Operand::Constant(0xFFFF), sign: Sign::Plus, right: Operand::Constant(0) };

    // It enters EX at 50 ns. The handshake takes 5, the adder 2 and 1 for each bit of its chain, and the write 3.
    assert_eq!(time(Some(sixteen_carries)), (50 + 5 + (2 + 16) + 3) * NS);
    assert_eq!(time(None), (50 + 5 + (2 + 32) + 3) * NS);
}
