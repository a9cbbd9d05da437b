//! Traces of format 2 that a release wrote of the standard instruction sets. Every later release must read them.
//!
//! The first two hold their sources, from which the values here are worked out. `trace.rs` has those of the courses' sets.

use pretty_assertions::assert_eq;
use tandem_shared::instruction::DelaySlot;
use tandem_shared::trace::Access;
use tandem_shared::{Address, Outcome};
use tandem_testing::{Trace, frames};

/// It has an include, a macro, a conditional move, a call, and every value.
const MIPS32: &[u8] = include_bytes!("golden/v2-mips32.trace");
/// It has registers of two words.
const MIPS64: &[u8] = include_bytes!("golden/v2-mips64.trace");
/// A lean excerpt of `testcases/compiled/sieve.elf`, with `--skip 10 --length 300`.
const COMPILED: &[u8] = include_bytes!("golden/v2-compiled.trace");

/// The value that the run leaves in the register `name`, both as its last result and in its final state.
fn last_value(trace: &Trace, name: &str) -> i64 {
    let architecture = trace.header.program().architecture();
    let (id, _) = architecture.registers().find(|(_, register)| register.name == name).unwrap();
    let mut last = None;
    let walked = trace.walk(|step| last = step.results.iter().find(|it| it.register == id).map(|it| it.value).or(last));
    assert_eq!((walked.ok(), last), (Some(()), trace.state.value(id)));
    last.unwrap()
}

#[test]
fn the_trace_of_mips32_holds_its_run() {
    let trace = Trace::read(MIPS32).unwrap();
    // Three instructions, three rounds of five, and eleven more.
    assert_eq!((trace.end.instructions, trace.end.exit_status), (3 + 3 * 5 + 11, Some(7)));
    assert_eq!(last_value(&trace, "$s1"), 3 + 1000 - 5);
    assert_eq!(trace.header.program().includes()[0].file_name(), "macros.s");

    let mut addresses = Vec::new();
    trace.walk(|step| addresses.extend(step.access.addresses())).unwrap();
    assert_eq!(addresses, [0, 4, 8, 12].map(|offset| Address(0x1001_0000 + offset)));
    let effects = &trace.blocks[0].values().unwrap().effects;
    assert_eq!(effects.len() as u64, trace.end.instructions);
}

#[test]
fn the_trace_of_mips64_holds_its_run() {
    let trace = Trace::read(MIPS64).unwrap();
    assert_eq!((trace.end.instructions, &trace.end.outcome), (7, &Outcome::Halted));
    assert_eq!(last_value(&trace, "R2"), 2 * 0x1_0000_0002);
}

#[test]
fn the_trace_of_a_compiled_program_holds_its_excerpt() {
    let trace = Trace::read(COMPILED).unwrap();
    let program = trace.header.program();
    assert_eq!((trace.header.excerpt().unwrap().skipped, &trace.end.outcome), (10, &Outcome::Cut));
    assert!(trace.header.is_lean() && program.is_compiled());

    let mut steps = 0;
    let walked = trace.walk(|step| {
        let instruction = program.instruction(step.pc).unwrap();
        assert_eq!(instruction.delay_slot == DelaySlot::Always, instruction.flow.is_transfer());
        assert_eq!(instruction.access.is_some(), step.access != Access::None);
        assert_eq!(program.file_name_of(instruction), "sieve.c");
        steps += 1;
    });
    assert_eq!((walked.ok(), steps), (Some(()), 300));
}

#[test]
fn each_is_written_today_as_it_was() {
    for golden in [MIPS32, MIPS64, COMPILED] {
        // Compression may improve, so the frames are compared decoded.
        assert!(frames::unpack(&Trace::read(golden).unwrap().to_bytes()) == frames::unpack(golden));
    }
}
