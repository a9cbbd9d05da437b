//! The scalar machines time any scalar instruction set, from its descriptions alone.

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::instruction::{Addition, DelaySlot, Flow, Operand, Sign, Work};
use tandem_shared::trace::Detail;
use tandem_shared::{
    Architecture, Block, Header, Instruction, Isa, Pc, Program, Register, RegisterId, RegisterSet, State, Text,
    TraceReader,
};
use tandem_testing::foreign::{
    self, Builder, Describing, compute, control, halt, nop, registers, transfer, translated,
};
use tandem_testing::{Trace, random, says};

use super::recorder::{WHOLE_RUN, record};
use super::{assert_breakdown_adds_up, cycles_of, replay, settings};
use crate::{Blame, Cause, Loss, Machine, Settings, Simulation, Summary};

const SCALAR_MACHINES: [Machine; 4] = [Machine::Mips, Machine::Aras, Machine::Scoreboard, Machine::Tomasulo];

/// A nanosecond, in the picoseconds of `aras`.
const NS: u64 = 1000;

/// Settings that between them use every part of a description.
fn any_settings() -> impl Strategy<Value = Settings> {
    select(vec![
        settings(Machine::Mips, ""),
        settings(Machine::Mips, "forwarding=yes branch-predictor=two-bit icache-block-words=1"),
        settings(Machine::Mips, "preset=textbook"),
        settings(Machine::Mips, "model=winmips64 forwarding=yes branch-predictor=two-bit"),
        settings(Machine::Aras, "adder=RCA"),
        settings(Machine::Aras, "adder=SEL4 pipeline=4PF"),
        settings(Machine::Aras, "clocked=yes pipeline=7SP"),
        settings(Machine::Scoreboard, "war-stall=yes"),
        settings(Machine::Tomasulo, "fp-adder-pipelined=no fp-multiplier-stations=4"),
        settings(Machine::Tomasulo, "preset=modern"),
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
    if let Some(access) = &mut instruction.access {
        access.data_registers = with_partners(access.data_registers);
    }
}

/// The run of a course's program, with system calls, several destinations, and stores and branches that have one.
pub(crate) fn with_what_the_course_lacks(course: &Trace) -> Trace {
    // The trace has no results of these registers, so the run stays as it was.
    translated(course, Describing::AtOnce, |instruction| {
        let is_store = instruction.access.is_some() && instruction.writes.is_empty();
        if is_store || instruction.flow == Flow::Branch {
            instruction.writes |= registers("$f1");
        } else if instruction.work == Work::Multiply {
            instruction.writes |= registers("$f2 $f3");
        } else if instruction.text.ends_with("NOP") || instruction.text.contains("ANDI") {
            instruction.flow = Flow::SystemCall;
        }
    })
}

/// A random run: of the course's language as it is, with what that lacks, with delay slots, or of MIPS64.
pub(crate) fn any_source() -> impl Strategy<Value = Source> {
    prop_oneof![
        3 => random::mips_program().prop_map(Source::AsItIs),
        1 => random::mips_program().prop_map(Source::WithWhatTheCourseLacks),
        1 => random::mips_program().prop_map(Source::WithDelaySlots),
        1 => random::mips64_program().prop_map(Source::AsItIs),
    ]
}

/// A program, and what to make of its run.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    AsItIs(String),
    WithWhatTheCourseLacks(String),
    WithDelaySlots(String),
}

impl Source {
    pub(crate) fn trace(&self) -> Trace {
        match self {
            Self::AsItIs(program) => Trace::of(program),
            Self::WithWhatTheCourseLacks(program) => with_what_the_course_lacks(&Trace::of(program)),
            Self::WithDelaySlots(program) => foreign::with_delay_slots(&Trace::of(program)),
        }
    }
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
            let icache =
                replay(&builder.finish(), &settings(machine, "perfect-caches=no")).figures.caches.unwrap().icache;
            assert_eq!(icache.requests, 32, "{machine}");
            assert_eq!(icache.misses(), 32 * u64::from(size) / 16, "{machine}");
        }
    }
}

#[test]
fn the_vector_machine_refuses_a_delay_slot_even_if_it_never_runs() {
    let mut branch = transfer(Flow::Branch, 0);
    branch.delay_slot = DelaySlot::Always;
    let program = Program::new(Architecture::of(Isa::Vmips), Text::new("empty", ""), 2).unwrap();
    program.describe(Pc(0), [halt(), branch]).unwrap();

    let header = Header::new(program.into(), &State::new(Isa::Vmips), Detail::Full);
    says(Settings::new(Machine::Vmips).check(&header).unwrap_err(), &["has no rule for a delay slot"]);
}

#[test]
fn on_mips_a_delay_slot_hides_a_taken_branch_and_one_that_is_annulled_is_wasted() {
    let wasted = |delay_slot: DelaySlot, is_taken: bool, preset: &str| {
        let mut branch = transfer(Flow::Branch, 2);
        branch.delay_slot = delay_slot;
        let mut builder = Builder::of(vec![branch, nop(), halt()]);
        if is_taken {
            builder.take_branch()
        } else {
            builder.pass_branch()
        }
        let runs_second = if is_taken { delay_slot != DelaySlot::None } else { delay_slot != DelaySlot::IfTaken };
        builder.run(1 + u32::from(runs_second));
        let settings = settings(Machine::Mips, &format!("preset={preset} perfect-caches=yes"));
        cycles_of(&replay(&builder.finish(), &settings), Cause::Branch)
    };
    for preset in ["course", "textbook"] {
        let slots = [DelaySlot::None, DelaySlot::Always, DelaySlot::IfTaken];
        assert_eq!(slots.map(|slot| wasted(slot, true, preset)), [1, 0, 0], "{preset}");
        assert_eq!(slots.map(|slot| wasted(slot, false, preset)), [0, 0, 1], "{preset}");
    }
}

#[test]
fn a_system_call_waits_for_everything_older_and_then_does_the_least_work() {
    let divide = compute(Work::FloatDivide, "$f0", "$f2");
    let mut call = control(Flow::SystemCall);
    call.work = Work::Divide;
    let mut builder = Builder::of(vec![divide, call]);
    builder.run(2);
    let trace = builder.finish();
    for (machine, assignments, time) in [
        // The division is in WB in 2 + 20 + 1, when the call leaves ID for IU, MEM and WB.
        (Machine::Mips, "perfect-caches=yes", 23 + 3),
        // Here it has 24 cycles, and MEM too.
        (Machine::Mips, "preset=textbook", 28 + 3),
        // It enters EX at 50 ns and retires at 50 + 5 + 150 + 3. The call then reads, shakes hands and does its logic.
        (Machine::Aras, "perfect-caches=yes", (208 + 3 + 5 + 4) * NS),
    ] {
        assert_eq!(replay(&trace, &settings(machine, assignments)).time.0, time, "{machine}: {assignments}");
    }
}

#[test]
fn a_system_call_may_end_the_run_in_the_middle_of_the_program_and_nothing_is_fetched_after_it() {
    let mut builder = Builder::of(vec![nop(), control(Flow::SystemCall), nop(), halt()]);
    builder.run(2);
    let trace = builder.finish();
    for assignments in ["perfect-caches=yes", "preset=textbook", "preset=winmips64"] {
        // The first is in WB in cycle 5, and the call three cycles later.
        let summary = replay(&trace, &settings(Machine::Mips, assignments));
        assert_eq!(summary.time.0, 5 + 3, "{assignments}");
        assert_eq!(summary.figures.caches.unwrap().icache.requests, 2, "{assignments}");
        assert_breakdown_adds_up(&summary);
    }
}

#[test]
fn on_aras_a_store_or_a_branch_frees_its_destination_as_its_last_micro_operation_ends() {
    let settings = settings(Machine::Aras, "perfect-caches=yes pipeline=4PF resolve=60 mem=60");
    let store: (_, fn(&mut Builder)) = (foreign::store(4, "$1", "$2"), |run| run.access(0, 0));
    let branch: (_, fn(&mut Builder)) = (transfer(Flow::Branch, 0), Builder::pass_branch);
    for (mut first, run_first) in [store, branch] {
        first.writes = registers("$f1");
        let mut builder = Builder::of(vec![first, compute(Work::Logic, "$f2", "$f1")]);
        run_first(&mut builder);
        builder.run(1);
        let [writer, reader] = &record(&builder.finish(), &settings, WHOLE_RUN).journeys[..] else { panic!() };

        // From then the reader takes 3 ns to read, 5 to enter the next block, 4 for its logic and 3 to write.
        assert_eq!(reader.life.end - writer.life.end, (3 + 5 + 4 + 3) * NS);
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
