//! A router finds in a block just what a stepper does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::trace::{Detail, Router, Scout, Stepper};
use tandem_shared::{Address, Pc};
use tandem_testing::foreign::with_delay_slots;
use tandem_testing::{Trace, frames, random};

const GOLDEN: [&[u8]; 3] = [
    include_bytes!("golden/v2-mips.trace"),
    include_bytes!("golden/v2-mips32.trace"),
    include_bytes!("golden/v2-compiled.trace"),
];

#[derive(Debug, Default, PartialEq)]
struct Run {
    instructions: Vec<Pc>,
    accesses: Vec<(Pc, Address)>,
}

/// `None` if the trace is refused.
fn stepped(trace: &Trace) -> Option<Run> {
    let (mut stepper, mut run) = (Stepper::new(&trace.header, Detail::Lean), Run::default());
    for block in &trace.blocks {
        let walked = stepper.walk(block, |step| {
            run.instructions.push(step.pc);
            run.accesses.extend(step.access.addresses().map(|address| (step.pc, address)));
        });
        walked.ok()?;
    }
    stepper.finish().ok().map(|()| run)
}

fn routed(trace: &Trace) -> Option<Run> {
    let (mut router, mut run) = (Router::new(&trace.header), Run::default());
    for block in &trace.blocks {
        let route = router.enter(block).ok()?;
        run.instructions.extend(route.visits.iter().flat_map(|visit| route.segments[visit.segment.index()].pcs()));
        run.accesses.extend(route.sites.iter().copied().zip(route.addresses.iter().copied()));
    }
    router.finish().ok().map(|()| run)
}

/// The same, but a scout marks the blocks first.
fn scouted(mut trace: Trace) -> Option<Run> {
    let mut scout = Scout::new(&trace.header);
    trace.blocks.iter_mut().try_for_each(|block| scout.mark(block)).ok()?;
    routed(&trace)
}

#[test]
fn marked_blocks_are_refused_out_of_order_and_are_as_before_without_their_marks() {
    let trace = Trace::of("LI R1, 30000\nLI R2, 1\nloop: DSUB R1, R1, R2\nDADD R3, R3, R2\nBNE R1, R0, loop\nHLT");
    let (mut scout, mut marked) = (Scout::new(&trace.header), trace.blocks.clone());
    marked.iter_mut().for_each(|block| scout.mark(block).unwrap());

    let error = Router::new(&trace.header).enter(&marked[1]).unwrap_err();
    assert!(error.to_string().contains("out of order"), "{error}");
    assert!(marked[1] != trace.blocks[1] && marked[1].unmarked() == trace.blocks[1]);
}

proptest! {
    #![proptest_config(random::seeded(300))]

    #[test]
    fn any_program_has_the_same_instructions_and_accesses(program in random::mips_program()) {
        let trace = Trace::of(&program);
        for trace in [with_delay_slots(&trace), trace] {
            let expected = stepped(&trace).unwrap();
            assert_eq!(routed(&trace).unwrap(), expected);
            assert_eq!(scouted(trace).unwrap(), expected);
        }
    }
}

proptest! {
    #![proptest_config(random::seeded(6000))]

    #[test]
    fn all_refuse_the_same_damage(golden in select(&GOLDEN[..]), edits in vec(any::<u8>(), 5..15)) {
        let mut damaged = frames::unpack(golden);
        frames::damage(&mut damaged, &edits);
        if let Ok(trace) = Trace::read(&frames::pack(&damaged)) {
            let expected = stepped(&trace);
            assert_eq!(routed(&trace), expected);
            assert_eq!(scouted(trace), expected);
        }
    }
}
