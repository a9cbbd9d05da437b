//! How runs start, go on and end, whatever the instruction set.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use pretty_assertions::assert_eq;
use tandem_shared::trace::{Detail, Stepper};
use tandem_shared::{Architecture, Block, End, Instruction, Isa, Outcome, Pc, Program, State, Text};

use crate::testing::{forged, run, says, start, try_assemble};
use crate::{Execution, Options, StateFile};

/// Counts in R1 for ever, with two instructions a turn.
const COUNTER: &str = "L: DADDI R1, R1, 1\nJ L";

fn limited_to(steps: u64) -> Options {
    Options { max_steps: Some(steps), ..Options::default() }
}

fn refusal(program: Arc<Program>) -> String {
    let state = State::of(program.architecture().clone());
    Execution::new(program, state, &Options::default()).unwrap_err().to_string()
}

#[test]
fn the_step_limit_allows_exactly_its_number_of_instructions() {
    for (source, needed) in [
        // LI, three turns of two instructions, and HLT.
        ("LI R1, 3\nL: DSUBI R1, R1, 1\nBNEZ R1, L\nHLT", 1 + 3 * 2 + 1),
        // Running off the end takes no step.
        ("NOP\nNOP", 2),
        ("CVM\nHALT", 2),
    ] {
        let outcome = |steps| start(source, &[], &limited_to(steps)).finish().end.outcome;
        assert_eq!(outcome(needed - 1), Outcome::StepLimit, "{source}");
        assert_ne!(outcome(needed), Outcome::StepLimit, "{source}");
    }
}

#[test]
fn a_halt_counts_as_an_instruction_and_a_fault_does_not() {
    assert_eq!(run("NOP\nHLT\nNOP").end, End::new(2, Outcome::Halted));
    assert_eq!(run("NOP\nNOP").end, End::new(2, Outcome::RanOffEnd));
    let reason = "prog.s:2: 0 is divided by 0, at instruction 2 of the run";
    assert_eq!(run("NOP\nDDIV R1, R0, R0").end, End::new(1, Outcome::Faulted(reason.to_owned())));
}

#[test]
fn the_state_is_up_to_date_after_each_block() {
    // A scalar block has 2^16 instructions and a vector one 2^12. Each turn of these loops takes two.
    let scalar = start(COUNTER, &[], &Options::default());
    let vector_counter = "LS SR2 SR0 0\nL: ADD SR1 SR1 SR2\nBEQ SR0 SR0 L";
    let vector = start(vector_counter, &[(StateFile::ScalarMemory, "1")], &Options::default());
    for (mut execution, turns_in_a_block) in [(scalar, 1 << 15), (vector, 1 << 11)] {
        for blocks in 1..=2 {
            assert!(execution.next_block(&mut Block::default()));
            assert_eq!(execution.state().registers()[1], blocks * turns_in_a_block);
        }
    }
}

#[test]
fn a_copy_runs_on_by_itself_and_on_any_thread() {
    fn on_a_thread<T: Send + Sync + UnwindSafe + RefUnwindSafe + 'static>(value: T, work: fn(T) -> i32) -> i32 {
        std::thread::spawn(move || work(value)).join().unwrap()
    }
    let mut execution = start(COUNTER, &[], &limited_to(100_000));
    execution.next_block(&mut Block::default());

    // 100,000 instructions are 50,000 turns, and the first block had 2^15 of them.
    assert_eq!(on_a_thread(execution.clone(), |copy| copy.finish().state.registers()[1]), 50_000);
    assert_eq!(execution.state().registers()[1], 1 << 15);
}

#[test]
fn a_full_trace_has_the_results_and_a_lean_one_is_smaller() {
    let mut sizes = Vec::new();
    for (lean, expected) in [(false, &[2, 2 + 4][..]), (true, &[])] {
        let mut execution = start("LI R1, 2\nDADDI R1, R1, 4\nHLT", &[], &Options { lean, ..Options::default() });
        let mut block = Block::default();
        execution.next_block(&mut block);
        sizes.push(block.bytes());

        let mut results = Vec::new();
        let mut stepper = Stepper::new(execution.header(), Detail::Full);
        stepper.walk(&block, |step| results.extend(step.results.iter().map(|result| result.value))).unwrap();
        assert_eq!(results, expected);
        assert!(!execution.next_block(&mut block));
    }
    // Two results of four bytes.
    assert_eq!(sizes[0] - sizes[1], 8);
}

#[test]
fn a_run_begins_at_the_programs_entry() {
    let program = try_assemble("LI R1, 1\nLI R2, 2").unwrap().starting_at(Pc(1)).unwrap();
    let finished = Execution::new(Arc::new(program), State::new(Isa::Mips), &Options::default()).unwrap().finish();
    assert_eq!(finished.state.registers()[1..3], [0, 2]);
}

#[test]
fn a_program_needs_a_state_of_its_own_instruction_set() {
    let program = Arc::new(try_assemble("HLT").unwrap());
    let error = Execution::new(program, State::new(Isa::Vmips), &Options::default()).unwrap_err();
    assert_eq!(error.message(), "a MIPS program cannot run on VMIPS state");
}

#[test]
fn a_program_of_a_foreign_instruction_set_is_refused_by_its_name() {
    let program = Program::new(Architecture::new("toy", Vec::new()).unwrap(), Text::new("toy.s", ""), 1).unwrap();
    program.describe(Pc(0), [Instruction::default()]).unwrap();
    says(refusal(Arc::new(program)), &["does not have the TOY instruction set"]);
}

#[test]
fn a_program_that_is_described_only_in_part_is_refused() {
    let program = Program::new(Architecture::of(Isa::Mips), Text::new("part.s", ""), 2).unwrap();
    program.describe(Pc(0), [Instruction::default()]).unwrap();
    says(refusal(Arc::new(program)), &["instruction 1 counted from 0 is missing"]);
}

#[test]
fn an_encoding_that_no_assembler_makes_is_refused() {
    // From the top down, an encoding has a byte each for the opcode, d, a and b, and four for the number.
    for (source, added) in [
        // HLT and HALT are the last of their tables.
        ("HLT", 1 << 56),
        ("HALT\nCVM", 1 << 56),
        ("DADD R31, R0, R0", 1 << 48),
        ("LW R0, 0(R31)", 1 << 40),
        ("ADDVV VR0 VR0 VR7", 1 << 32),
        // A label can be just past the last instruction, and no further.
        ("J end\nend:", 1),
    ] {
        says(refusal(forged(source, |encoding| encoding + added)), &["prog.s:1:", "is not a valid"]);
    }
}

#[test]
fn no_flipped_bit_of_an_encoding_makes_a_run_panic() {
    let sources = ["S.D F1, 256(R1)", "JR R1", "L: BEQZ R1, L", "LVI VR1 SR1 VR2", "LS SR1 SR2 3", "BEQ SR0 SR0 0"];
    for source in sources {
        for bit in 0..64 {
            let program = forged(source, |encoding| encoding ^ 1 << bit);
            let state = State::new(program.isa());
            if let Ok(mut execution) = Execution::new(program, state, &limited_to(10)) {
                execution.next_block(&mut Block::default());
                assert!(execution.finish().end.instructions <= 10);
            }
        }
    }
}
