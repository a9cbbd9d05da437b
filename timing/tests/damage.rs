//! No trace that the reader accepts makes a machine panic, or lose an instruction.

use std::sync::LazyLock;

use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use tandem_shared::trace::Stepper;
use tandem_shared::{Block, End, Header, Isa, TraceError, TraceReader};
use tandem_testing::frames::{self, Frame};
use tandem_testing::{Trace, random};
use tandem_timing::{Machine, Settings, Simulation, Summary, TimingError};

const MACHINES: [Machine; 3] = [Machine::Mips, Machine::Vmips, Machine::Aras];

static MIPS_TOUR: LazyLock<Vec<Frame>> = LazyLock::new(|| frames::unpack(&Trace::testcase("mips-tour").to_bytes()));
static VMIPS_TOUR: LazyLock<Vec<Frame>> = LazyLock::new(|| frames::unpack(&Trace::testcase("vmips-tour").to_bytes()));

struct Contents {
    header: Header,
    blocks: Vec<Block>,
    end: End,
}

fn read(bytes: &[u8]) -> Result<Contents, TraceError> {
    let mut reader = TraceReader::new(bytes)?;
    let header = reader.header().clone();

    let mut blocks = Vec::new();
    let mut block = Block::default();
    while reader.read_block(&mut block)? {
        blocks.push(block.clone());
    }
    Ok(Contents { header, blocks, end: reader.finish()? })
}

/// Checks that the blocks agree with the program.
fn walk(contents: &Contents) -> Result<(), TraceError> {
    let mut stepper = Stepper::new(&contents.header, true);
    for block in &contents.blocks {
        stepper.walk(block, |_| {})?;
    }
    stepper.finish()
}

fn replay(mut simulation: Simulation<()>, blocks: &[Block]) -> Result<Summary, TimingError> {
    for block in blocks {
        simulation.feed(block)?;
    }
    let (summary, ()) = simulation.finish()?;
    Ok(summary)
}

proptest! {
    #![proptest_config(random::seeded(3000))]

    #[test]
    fn damage_behind_valid_checksums_is_refused_or_times_consistently(
        machine in select(&MACHINES[..]),
        edits in vec(any::<u8>(), 5..15),
    ) {
        let mut damaged = if machine.isa() == Isa::Vmips { VMIPS_TOUR.clone() } else { MIPS_TOUR.clone() };
        frames::damage(&mut damaged, &edits);

        let Ok(contents) = read(&frames::pack(&damaged)) else { return Ok(()) };
        let Ok(simulation) = Simulation::new(&contents.header, &Settings::new(machine), ()) else { return Ok(()) };

        // A machine may refuse a trace that contradicts its program, and must time any other.
        let summary = replay(simulation, &contents.blocks);
        if walk(&contents).is_ok() {
            assert_eq!(summary.unwrap().instructions, contents.end.instructions);
        }
    }
}
