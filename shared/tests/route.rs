//! A router finds in a block just what a stepper does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::trace::{Detail, Router, Stepper};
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
        router.enter(block).ok()?;
        let route = router.route();
        run.instructions.extend(route.visits.iter().flat_map(|visit| route.segments[visit.segment.index()].pcs()));
        run.accesses.extend(route.sites.iter().copied().zip(route.addresses.iter().copied()));
    }
    router.finish().ok().map(|()| run)
}

proptest! {
    #![proptest_config(random::seeded(300))]

    #[test]
    fn any_program_has_the_same_instructions_and_accesses(program in random::mips_program()) {
        let trace = Trace::of(&program);
        for trace in [with_delay_slots(&trace), trace] {
            assert_eq!(routed(&trace).unwrap(), stepped(&trace).unwrap());
        }
    }
}

proptest! {
    #![proptest_config(random::seeded(6000))]

    #[test]
    fn both_refuse_the_same_damage(golden in select(&GOLDEN[..]), edits in vec(any::<u8>(), 5..15)) {
        let mut damaged = frames::unpack(golden);
        frames::damage(&mut damaged, &edits);
        if let Ok(trace) = Trace::read(&frames::pack(&damaged)) {
            assert_eq!(routed(&trace), stepped(&trace));
        }
    }
}
