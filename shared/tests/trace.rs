//! The trace's file format, as `docs/trace.md` gives it.

use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use tandem_shared::trace::Stepper;
use tandem_shared::{Block, End, Header, State, TraceError, TraceReader};
use tandem_testing::{Trace, frames, random, says};

/// A trace that a release wrote. Every later release must read it.
struct Golden {
    testcase: &'static str,
    bytes: &'static [u8],
}

const MIPS: Golden = Golden { testcase: "mips-tour", bytes: include_bytes!("golden/v1-mips.trace") };
const VMIPS: Golden = Golden { testcase: "vmips-tour", bytes: include_bytes!("golden/v1-vmips.trace") };
const GOLDEN: [Golden; 2] = [MIPS, VMIPS];

/// The magic bytes and the version, which come before the first frame.
const PREAMBLE: usize = 8 + 4;

/// All that a reader finds in a trace.
struct Contents {
    header: Header,
    blocks: Vec<Block>,
    end: End,
    state: State,
}

fn read(bytes: &[u8]) -> Result<Contents, TraceError> {
    let mut reader = TraceReader::new(bytes)?;
    let header = reader.header().clone();

    let mut blocks = Vec::new();
    let mut block = Block::default();
    while reader.read_block(&mut block)? {
        blocks.push(block.clone());
    }

    let (end, state) = reader.finish_with_state()?;
    Ok(Contents { header, blocks, end, state })
}

/// Asserts that `bytes` hold the run `expected`. Blocks and states are too large to print.
#[track_caller]
fn assert_holds(bytes: &[u8], expected: &Trace) {
    let found = read(bytes).unwrap();
    assert_eq!(found.header.program().code(), expected.header.program().code());
    assert_eq!(found.end, expected.finished.end);
    assert!(found.blocks == expected.blocks, "the blocks differ");
    assert!(found.state == expected.finished.state, "the final states differ");
}

/// Whether the reader refuses `bytes` even when it is asked for no block, and so skips all that it can.
fn is_refused(bytes: &[u8]) -> bool {
    TraceReader::new(bytes).and_then(TraceReader::finish).is_err()
}

#[test]
fn golden_traces_open_whole_and_hold_what_their_programs_do() {
    for golden in GOLDEN {
        assert_holds(golden.bytes, &Trace::testcase(golden.testcase));
    }
}

#[test]
fn the_records_written_today_are_the_golden_ones() {
    for golden in GOLDEN {
        // Compression may improve, so the frames are compared decoded.
        let today = Trace::testcase(golden.testcase).to_bytes();
        assert!(frames::unpack(&today) == frames::unpack(golden.bytes), "{}", golden.testcase);
    }
}

#[test]
fn a_trace_of_many_blocks_reads_back_as_it_was_written() {
    // 6 x 30,000 instructions fill three blocks of 65,536. Results and addresses jump too far to fit in a byte.
    let scattered_stores = "
              LI    R9, 30000
        loop: DMUL  R1, R9, R9
              DSLL  R2, R1, 9
              ANDI  R3, R1, 0xFFFC
              SW    R2, 0x100(R3)
              DSUBI R9, R9, 1
              BNEZ  R9, loop";
    for trace in [Trace::of(scattered_stores), Trace::testcase("fully-connected")] {
        assert!(trace.blocks.len() > 2);
        assert_holds(&trace.to_bytes(), &trace);
    }
}

#[test]
fn a_trace_cut_at_any_byte_or_one_byte_too_long_is_refused() {
    let whole = MIPS.bytes;
    assert!(!is_refused(whole));
    assert!(is_refused(&[whole, b"\0"].concat()));
    for length in 0..whole.len() {
        assert!(is_refused(&whole[..length]), "{length} bytes");
    }
}

#[test]
fn a_trace_with_any_bit_flipped_is_refused() {
    for at in 0..MIPS.bytes.len() {
        for bit in 0..8 {
            let mut bytes = MIPS.bytes.to_vec();
            bytes[at] ^= 1 << bit;
            assert!(is_refused(&bytes), "bit {bit} of byte {at}");
        }
    }
}

#[test]
fn a_frame_cannot_claim_much_more_than_its_size() {
    // A payload of 16 bytes may decode to 128 x 16 at most. This header's claims 1 MiB.
    let mut bytes = MIPS.bytes[..PREAMBLE].to_vec();
    bytes.push(1);
    bytes.extend(16_u32.to_le_bytes());
    bytes.extend((1_u32 << 20).to_le_bytes());
    // The length is refused before the checksum is looked at.
    bytes.extend([0; 4]);

    let Err(error) = read(&bytes) else { panic!("it was read") };
    says(&error.to_string(), &["impossible length"]);
}

/// How many instructions the blocks hold, if they agree with the program.
fn count_steps(contents: &Contents) -> Result<u64, TraceError> {
    let mut stepper = Stepper::new(&contents.header, true);
    let mut steps = 0;
    for block in &contents.blocks {
        stepper.walk(block, |_| steps += 1)?;
    }
    stepper.finish()?;
    Ok(steps)
}

proptest! {
    #![proptest_config(random::seeded(3000))]

    #[test]
    fn damage_behind_valid_checksums_is_refused_or_leaves_a_consistent_trace(
        golden in 0..GOLDEN.len(),
        edits in vec(any::<u8>(), 5..15),
    ) {
        let mut damaged = frames::unpack(GOLDEN[golden].bytes);
        frames::damage(&mut damaged, &edits);

        if let Ok(contents) = read(&frames::pack(&damaged))
            && let Ok(steps) = count_steps(&contents)
        {
            assert_eq!(steps, contents.end.instructions);
        }
    }
}

#[test]
fn frames_that_are_packed_again_with_no_damage_are_still_read() {
    // Otherwise the test above would pass on refusals alone.
    for golden in GOLDEN {
        assert_holds(&frames::pack(&frames::unpack(golden.bytes)), &Trace::testcase(golden.testcase));
    }
}
