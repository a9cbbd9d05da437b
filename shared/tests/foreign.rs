//! What a trace can say of an instruction set that Tandem does not know. Every trace here goes through a file.

use pretty_assertions::assert_eq;
use tandem_shared::instruction::{DelaySlot, Flow, Origin, Work};
use tandem_shared::state::split_words;
use tandem_shared::trace::{Excerpt, RegisterValue, Walker};
use tandem_shared::{Address, Block, Instruction, Isa, Pc, TraceReader};
use tandem_testing::foreign::{self, Builder, compute, control, halt, nop, register, transfer};
use tandem_testing::{Trace, frames, says};

fn saved_and_read(builder: Builder) -> Trace {
    Trace::read(&builder.finish().to_bytes()).unwrap()
}

/// The position of each instruction that ran.
#[track_caller]
fn path(builder: Builder) -> Vec<u32> {
    let mut positions = Vec::new();
    saved_and_read(builder).walk(|step| positions.push(step.pc.0)).unwrap();
    positions
}

/// What the instructions wrote, in turn.
fn results(builder: Builder) -> Vec<RegisterValue> {
    let mut results = Vec::new();
    saved_and_read(builder).walk(|step| results.extend(step.results)).unwrap();
    results
}

fn value(name: &str, value: i64) -> RegisterValue {
    RegisterValue { register: register(name), value }
}

#[track_caller]
fn assert_refused(builder: Builder, message: &str) {
    let error = saved_and_read(builder).walk(|_| {}).unwrap_err();
    says(error, &[message]);
}

#[test]
fn the_architecture_and_every_description_read_back_as_they_were_written() {
    let written = foreign::tour();
    let read = Trace::read(&written.to_bytes()).unwrap();

    assert_eq!(read.header.program().isa(), Isa::Other);
    assert_eq!(read.header.program().architecture().name(), "toy");
    assert_eq!(read.header, written.header);
    assert_eq!(read.blocks, written.blocks);
    // A turn has 7 instructions and a subroutine of 2, and a system call follows the third.
    let mut steps = 0;
    read.walk(|_| steps += 1).unwrap();
    assert_eq!(steps, 3 * (7 + 2) + 1);
}

fn delayed(mut instruction: Instruction, delay_slot: DelaySlot) -> Instruction {
    instruction.delay_slot = delay_slot;
    instruction
}

/// A branch at 0 to the halt at 3, with its slot at 1.
fn branch_with(delay_slot: DelaySlot) -> Builder {
    Builder::of(vec![delayed(transfer(Flow::Branch, 3), delay_slot), nop(), nop(), halt()])
}

#[test]
fn the_slot_of_a_taken_branch_runs_before_its_target() {
    for delay_slot in [DelaySlot::Always, DelaySlot::IfTaken] {
        let mut builder = branch_with(delay_slot);
        builder.take_branch();
        builder.run(2);
        assert_eq!(path(builder), [0, 1, 3]);
    }
}

#[test]
fn the_slot_of_a_branch_that_is_not_taken_runs_unless_it_is_annulled() {
    let mut always = branch_with(DelaySlot::Always);
    always.pass_branch();
    always.run(3);
    assert_eq!(path(always), [0, 1, 2, 3]);

    let mut annulled = branch_with(DelaySlot::IfTaken);
    annulled.pass_branch();
    annulled.run(2);
    assert_eq!(path(annulled), [0, 2, 3]);
}

#[test]
fn a_block_may_end_between_a_branch_and_its_slot() {
    let mut taken = branch_with(DelaySlot::Always);
    taken.take_branch();
    taken.end_block();
    taken.run(1);
    taken.end_block();
    taken.run(1);
    assert_eq!(path(taken), [0, 1, 3]);

    let mut annulled = branch_with(DelaySlot::IfTaken);
    annulled.pass_branch();
    annulled.end_block();
    annulled.run(2);
    assert_eq!(path(annulled), [0, 2, 3]);
}

#[test]
fn a_slot_may_be_described_after_its_jump_has_run_and_has_its_own_results() {
    let program = foreign::program(4, "");
    foreign::describe(&program, 0, vec![delayed(control(Flow::Indirect), DelaySlot::Always)]);
    let mut builder = Builder::new(program);
    builder.jump_to(3);
    builder.end_block();
    builder.describe(1, vec![compute(Work::Logic, "$1", "$2"), nop(), halt()]);
    builder.write(1, &[7]);
    builder.run(1);

    assert_eq!(results(builder), [value("$1", 7)]);
}

#[test]
fn an_excerpt_may_begin_in_a_slot_and_stop_anywhere() {
    let path_from_slot = |after_slot| {
        let program = foreign::program(5, "").starting_at(Pc(1)).unwrap();
        foreign::describe(&program, 1, vec![nop(); 4]);
        let mut builder = Builder::new(program);
        builder.run(2);
        let mut trace = builder.finish();
        trace.header = trace.header.of_excerpt(Excerpt::new(7, after_slot));

        let read = Trace::read(&trace.to_bytes())?;
        assert_eq!(read.header, trace.header);
        let mut positions = Vec::new();
        read.walk(|step| positions.push(step.pc.0)).map(|()| positions)
    };
    assert_eq!(path_from_slot(None).unwrap(), [1, 2]);
    assert_eq!(path_from_slot(Some(Pc(3))).unwrap(), [1, 3]);
    says(path_from_slot(Some(Pc(6))).unwrap_err(), &["beyond the end"]);
}

#[test]
fn a_compiled_instruction_keeps_its_origin_and_its_errors_show_that_line() {
    let mut compiled = halt();
    compiled.line = 12;
    compiled.origin =
        Some(Origin::new("main", "/src/sort.c", "return\x1b 0;").with_function_start(Address(0x400)).into());
    let trace = saved_and_read(Builder::of(vec![compiled.clone()]));

    let program = trace.header.program();
    assert_eq!(program.instruction(Pc(0)).unwrap().function(), Some("main"));
    assert_eq!(program.instruction(Pc(0)).unwrap().origin, compiled.origin);
    says(program.error(Pc(0), "it broke".to_owned()), &["sort.c:12", "return\u{fffd} 0;"]);
}

#[test]
fn a_jump_in_a_slot_is_refused() {
    let jump = || transfer(Flow::Jump, 2);
    let mut builder = Builder::of(vec![delayed(jump(), DelaySlot::Always), jump(), halt()]);
    builder.run(3);
    assert_refused(builder, "does not fit the program");
}

#[test]
fn a_run_cannot_end_before_a_slot() {
    let mut builder = branch_with(DelaySlot::Always);
    builder.take_branch();
    assert_refused(builder, "stops in the middle");
}

#[test]
fn a_pair_past_the_64th_register_has_a_result_for_each_half_every_time() {
    assert_eq!(register("hi").index(), 96);
    let mut builder = Builder::of(vec![compute(Work::Multiply, "hi lo", "$1"), transfer(Flow::Branch, 0), halt()]);
    builder.write(0, &[-1, 5]);
    builder.take_branch();
    // The first word is stored as its difference from last time's, which here wraps round.
    builder.write(0, &[i32::MAX, 6]);
    builder.pass_branch();
    builder.run(1);

    let expected = [value("hi", -1), value("lo", 5), value("hi", i32::MAX.into()), value("lo", 6)];
    assert_eq!(results(builder), expected);
}

#[test]
fn a_result_of_64_bits_is_whole_alone_or_beside_others() {
    // The low word has its top bit set, and must not lend that to the high word as a sign.
    let wide: i64 = 0x1234_5678_9ABC_DEF0;
    let [low, high] = split_words(wide as u64);

    let mut builder = Builder::of(vec![compute(Work::Add, "acc", ""), compute(Work::Add, "$1 $f0 acc", ""), halt()]);
    builder.write(0, &[low, high]);
    // The results of `$f0` are left out.
    builder.write(1, &[9, -2, -1]);
    builder.run(1);

    assert_eq!(results(builder), [value("acc", wide), value("$1", 9), value("acc", -2)]);
}

#[test]
fn a_run_begins_at_the_entry() {
    let program = foreign::program(4, "").starting_at(Pc(2)).unwrap();
    foreign::describe(&program, 0, vec![nop(), halt(), nop(), transfer(Flow::Jump, 1)]);
    let mut builder = Builder::new(program);
    builder.run(3);
    assert_eq!(path(builder), [2, 3, 1]);
}

#[test]
fn a_run_may_end_at_a_system_call_or_go_on_from_one_but_not_end_just_after() {
    let running = |count| {
        let mut builder = Builder::of(vec![control(Flow::SystemCall), nop(), control(Flow::SystemCall), nop()]);
        builder.run(count);
        builder
    };
    assert_eq!(path(running(1)), [0]);
    assert_eq!(path(running(3)), [0, 1, 2]);
    assert_refused(running(2), "stops in the middle");
}

/// A run that has just jumped from 0 to 50, which is not described, and ended its block.
fn after_jump_to_50() -> Builder {
    let program = foreign::program(100, "");
    foreign::describe(&program, 0, vec![transfer(Flow::Jump, 50)]);
    let mut builder = Builder::new(program);
    builder.run(1);
    builder.end_block();
    builder
}

#[test]
fn a_section_between_blocks_is_known_from_the_block_that_follows_it() {
    let mut builder = after_jump_to_50();
    builder.describe(50, vec![nop(), halt()]);
    builder.run(2);
    let bytes = builder.finish().to_bytes();

    let mut reader = TraceReader::new(&bytes[..]).unwrap();
    let program = reader.header().program().clone();
    let mut block = Block::default();

    assert!(reader.read_block(&mut block).unwrap());
    assert!(block.sections().is_empty());
    assert_eq!(program.instruction(Pc(51)), None);

    assert!(reader.read_block(&mut block).unwrap());
    let described: Vec<Pc> = block.sections().iter().flat_map(|section| section.pcs()).collect();
    assert_eq!(described, [Pc(50), Pc(51)]);
    assert_eq!(program.instruction(Pc(51)).unwrap().flow, Flow::Halt);
}

#[test]
fn straight_code_runs_on_from_one_section_into_the_next() {
    let mut builder = after_jump_to_50();
    builder.describe(52, vec![halt()]);
    builder.describe(50, vec![nop(), nop()]);
    builder.run(3);
    assert_eq!(path(builder), [0, 50, 51, 52]);
}

#[test]
fn an_instruction_cannot_run_before_it_is_described() {
    let mut never = after_jump_to_50();
    never.run(1);
    assert_refused(never, "has not been described");

    let mut too_late = after_jump_to_50();
    too_late.run(1);
    too_late.end_block();
    too_late.describe(50, vec![nop(), halt()]);
    too_late.run(1);
    assert_refused(too_late, "has not been described");
}

#[test]
fn code_that_never_runs_takes_no_room() {
    const ROUTINES: u32 = 100;
    const LENGTH: u32 = 100;
    const APART: u32 = 5000;

    // A multiplicative hash scatters registers, encodings and results, so that they compress no better than real ones.
    let hash = |position: u32| position.wrapping_mul(2_654_435_761).rotate_left(position % 32);
    let instruction_at = |position: u32| {
        let [destination, left, right, _] = hash(position).to_le_bytes().map(|byte| byte % 32);
        let mut instruction = compute(Work::Logic, &format!("${destination}"), &format!("${left} ${right}"));
        instruction.encoding = hash(position).into();
        instruction
    };

    let mut builder = Builder::new(foreign::program((ROUTINES * APART) as usize, ""));
    for routine in 0..ROUTINES {
        let first = routine * APART;
        let body = first..first + LENGTH - 1;
        let mut instructions: Vec<Instruction> = body.clone().map(instruction_at).collect();
        instructions.push(if routine + 1 < ROUTINES { transfer(Flow::Jump, first + APART) } else { halt() });

        builder.describe(first, instructions);
        for position in body {
            builder.write(position, &[hash(position) as i32]);
        }
        builder.run(1);
    }
    let bytes = builder.finish().to_bytes();

    let trace = Trace::read(&bytes).unwrap();
    trace.walk(|_| {}).unwrap();
    assert_eq!(trace.header.program().size(), 500_000);
    assert_eq!(trace.header.program().instructions().count(), 10_000);

    // By `docs/trace.md`, each takes at most 5 bytes for its address, 5 for its encoding, 14 for its text, 5 for its
    // registers, 16 for its other fields and 5 for its result: 50. Allow 1 more for frames and the header.
    // One byte for each of the other 490,000 positions would exceed this, and compression must not hide that.
    let uncompressed = frames::pack(&frames::unpack(&bytes));
    assert!(uncompressed.len() < 10_000 * (50 + 1), "{} bytes", uncompressed.len());
    assert!(bytes.len() < uncompressed.len());
}

#[test]
fn each_scalar_register_file_comes_back_from_a_trace() {
    use tandem_shared::architecture::{RegisterDefinition, RegisterFile, Results};
    use tandem_shared::trace::Detail;
    use tandem_shared::{Architecture, Header, Program, State, Text, TraceReader, TraceWriter};

    let files = [RegisterFile::Flag, RegisterFile::Special, RegisterFile::Float, RegisterFile::Integer];
    let registers = files.map(|file| RegisterDefinition::new(format!("{file:?}"), file, 1, Results::Recorded));
    let architecture = Architecture::new("files", registers.to_vec()).unwrap();
    let state = State::of(architecture.clone());
    let program = Program::new(architecture.clone(), Text::new("empty", ""), 1).unwrap();

    let mut bytes = Vec::new();
    TraceWriter::new(&mut bytes, &Header::new(program.into(), &state, Detail::Full), &state).unwrap();
    assert_eq!(TraceReader::new(&bytes[..]).unwrap().header().program().architecture(), &architecture);
}

#[test]
fn a_conditional_move_ends_a_stretch_which_says_whether_it_moved() {
    let mut conditional = nop();
    conditional.is_conditional = true;
    let mut builder = Builder::of(vec![nop(), conditional.clone(), conditional, halt()]);
    builder.run(1);
    builder.pass_branch();
    builder.take_branch();
    builder.run(1);

    let trace = saved_and_read(builder);
    let mut walker = Walker::new(&trace.header);
    let mut cursor = walker.enter(&trace.blocks[0]);
    let stretches: Vec<_> =
        std::iter::from_fn(|| cursor.stretch()).map(|it| (it.length, it.taken, it.is_write_cancelled)).collect();
    assert_eq!(stretches, [(2, false, true), (1, false, false), (1, false, false)]);
    cursor.finish().unwrap();
}
