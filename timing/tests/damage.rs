//! No trace that the reader accepts makes a machine panic, or lose an instruction.

use std::sync::LazyLock;

use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::Block;
use tandem_testing::frames::{self, Unpacked};
use tandem_testing::{Trace, foreign, random};
use tandem_timing::{Machine, Settings, Simulation, Summary, TimingError};

static MIPS_TOUR: LazyLock<Unpacked> = LazyLock::new(|| frames::unpack(&Trace::testcase("mips-tour").to_bytes()));
static VMIPS_TOUR: LazyLock<Unpacked> = LazyLock::new(|| frames::unpack(&Trace::testcase("vmips-tour").to_bytes()));
static FOREIGN_TOUR: LazyLock<Unpacked> = LazyLock::new(|| frames::unpack(&foreign::tour().to_bytes()));

fn replay(mut simulation: Simulation<()>, blocks: &[Block]) -> Result<Summary, TimingError> {
    for block in blocks {
        simulation.feed(block)?;
    }
    let (summary, ()) = simulation.finish()?;
    Ok(summary)
}

proptest! {
    #![proptest_config(random::seeded(5000))]

    #[test]
    fn damage_behind_valid_checksums_is_refused_or_times_consistently(
        machine in select(Machine::ALL),
        is_foreign in any::<bool>(),
        edits in vec(any::<u8>(), 5..15),
    ) {
        let mut damaged = if machine.isa().is_vector() {
            VMIPS_TOUR.clone()
        } else if is_foreign {
            FOREIGN_TOUR.clone()
        } else {
            MIPS_TOUR.clone()
        };
        frames::damage(&mut damaged, &edits);

        let Ok(trace) = Trace::read(&frames::pack(&damaged)) else { return Ok(()) };
        let Ok(simulation) = Simulation::new(&trace.header, &Settings::new(machine), ()) else { return Ok(()) };

        // A machine may refuse a trace that contradicts its program or that it has no rule for, and no other.
        let summary = replay(simulation, &trace.blocks);
        let has_no_rule = matches!(summary, Err(TimingError::Unsupported(_)));
        if trace.walk(|_| {}).is_ok() && !has_no_rule {
            assert_eq!(summary.unwrap().instructions, trace.end.instructions);
        }
    }
}
