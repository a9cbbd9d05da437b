//! The trace's file format, as `docs/trace.md` gives it.

use pretty_assertions::assert_eq;
use proptest::collection::vec;
use proptest::prelude::*;
use tandem_shared::TraceReader;
use tandem_testing::frames::{self, PREAMBLE};
use tandem_testing::{Trace, random, says};

/// The traces that releases wrote of one program. Every later release must read them.
struct Golden {
    format_1: &'static [u8],
    format_2: &'static [u8],
}

impl Golden {
    fn formats(&self) -> [&'static [u8]; 2] {
        [self.format_1, self.format_2]
    }

    /// Today's run of the source that the release stored.
    fn today(&self) -> Trace {
        Trace::read(self.format_1).unwrap().rerun()
    }
}

const MIPS: Golden =
    Golden { format_1: include_bytes!("golden/v1-mips.trace"), format_2: include_bytes!("golden/v2-mips.trace") };
const VMIPS: Golden =
    Golden { format_1: include_bytes!("golden/v1-vmips.trace"), format_2: include_bytes!("golden/v2-vmips.trace") };
const GOLDEN: [Golden; 2] = [MIPS, VMIPS];

/// Asserts that `bytes` hold the run `expected`. Blocks and states are too large to print.
#[track_caller]
fn assert_holds(bytes: &[u8], expected: &Trace) {
    let found = Trace::read(bytes).unwrap();
    assert!(found.header.program().instructions().eq(expected.header.program().instructions()), "the code differs");
    assert!(found.start == expected.start, "the first states differ");
    assert!(found.blocks == expected.blocks, "the blocks differ");
    assert_eq!(found.end, expected.end);
    assert!(found.state == expected.state, "the final states differ");
}

/// Whether the reader refuses `bytes` even when it is asked for no block, and so skips all that it can.
fn is_refused(bytes: &[u8]) -> bool {
    TraceReader::new(bytes).and_then(TraceReader::finish).is_err()
}

#[test]
fn golden_traces_open_whole_and_hold_the_same_in_both_formats() {
    for golden in GOLDEN {
        let versions = golden.formats().map(|bytes| TraceReader::new(bytes).unwrap().format_version());
        assert_eq!(versions, [1, 2]);

        let first = Trace::read(golden.format_1).unwrap();
        assert_holds(golden.format_2, &first);
        assert!(Trace::read(golden.format_2).unwrap().header == first.header, "the headers differ");
    }
}

#[test]
fn the_records_written_today_are_the_golden_ones() {
    for golden in GOLDEN {
        // Compression may improve, so the frames are compared decoded.
        let today = golden.today();
        let name = today.header.program().file_name();
        assert!(frames::unpack(&today.to_bytes()) == frames::unpack(golden.format_2), "{name}");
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
    for whole in MIPS.formats() {
        assert!(!is_refused(whole));
        assert!(is_refused(&[whole, b"\0"].concat()));
        for length in 0..whole.len() {
            assert!(is_refused(&whole[..length]), "{length} bytes");
        }
    }
}

#[test]
fn a_trace_with_any_bit_flipped_is_refused() {
    for whole in MIPS.formats() {
        for at in 0..whole.len() {
            for bit in 0..8 {
                let mut bytes = whole.to_vec();
                bytes[at] ^= 1 << bit;
                assert!(is_refused(&bytes), "bit {bit} of byte {at}");
            }
        }
    }
}

#[test]
fn a_frame_cannot_claim_much_more_than_its_size() {
    // A payload of 16 bytes may decode to 128 x 16 at most. This header's claims 1 MiB.
    let mut bytes = MIPS.format_2[..PREAMBLE].to_vec();
    bytes.push(1);
    bytes.extend(16_u32.to_le_bytes());
    bytes.extend((1_u32 << 20).to_le_bytes());
    // The length is refused before the checksum is looked at.
    bytes.extend([0; 4]);

    let Err(error) = Trace::read(&bytes) else { panic!("it was read") };
    says(error, &["impossible length"]);
}

proptest! {
    #![proptest_config(random::seeded(6000))]

    #[test]
    fn damage_behind_valid_checksums_is_refused_or_leaves_a_consistent_trace(
        golden in 0..GOLDEN.len(),
        format in 0..2_usize,
        edits in vec(any::<u8>(), 5..15),
    ) {
        let mut damaged = frames::unpack(GOLDEN[golden].formats()[format]);
        frames::damage(&mut damaged, &edits);

        let Ok(trace) = Trace::read(&frames::pack(&damaged)) else { return Ok(()) };
        let mut steps = 0;
        if trace.walk(|_| steps += 1).is_ok() {
            assert_eq!(steps, trace.end.instructions);
        }
    }
}

#[test]
fn frames_that_are_packed_again_with_no_damage_are_still_read() {
    // Otherwise the test above would pass on refusals alone.
    for golden in GOLDEN {
        for bytes in golden.formats() {
            assert_holds(&frames::pack(&frames::unpack(bytes)), &golden.today());
        }
    }
}
