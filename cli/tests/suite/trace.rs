//! The trace's file format.

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_shared::trace::Stepper;
use tandem_shared::{Block, State, TraceError, TraceReader, TraceWriter};
use tandem_timing::{Machine, Settings, Simulation};

use crate::support::{Scratch, Trace, says};
use crate::{frames, random};

/// Each format version's traces, and the testcases that they are of.
const GOLDEN: [(&str, &[u8]); 2] = [
    ("mips-tour", include_bytes!("../golden/v1-mips.trace")),
    ("vmips-tour", include_bytes!("../golden/v1-vmips.trace")),
];

fn read(bytes: &[u8]) -> Result<(Vec<Block>, State), TraceError> {
    let (mut reader, mut blocks, mut block) = (TraceReader::new(bytes)?, Vec::new(), Block::default());
    while reader.read_block(&mut block)? {
        blocks.push(block.clone());
    }
    Ok((blocks, reader.finish_with_state()?.1))
}

fn write(trace: &Trace) -> Vec<u8> {
    let mut writer = TraceWriter::new(Vec::new(), &trace.header, &State::new(trace.header.program().isa())).unwrap();
    trace.blocks.iter().for_each(|block| writer.write_block(block).unwrap());
    writer.finish(&trace.finished.end, &trace.finished.state).unwrap()
}

#[test]
fn golden_traces_open_whole_and_hold_what_their_programs_do() {
    for (name, bytes) in GOLDEN {
        let trace = Trace::testcase(name);
        assert_eq!(TraceReader::new(bytes).unwrap().header().program().code(), trace.header.program().code());
        assert!(read(bytes).unwrap() == (trace.blocks, trace.finished.state), "{name}");
    }
}

#[test]
fn the_records_written_today_are_the_golden_ones() {
    for (name, bytes) in GOLDEN {
        // Compression may improve, so the bytes are compared decoded.
        assert!(
            frames::unpack(&Scratch::new().run(&format!("functional @{name} --trace -")).out) == frames::unpack(bytes),
            "{name}"
        );
    }
}

#[test]
fn a_trace_of_many_blocks_reads_back_as_it_was_written() {
    let source = "LI R9, 30000\nL: DMUL R1, R9, R9\nDSLL R2, R1, 9\nANDI R3, R1, 0xFFFC\nSW R2, 0x100(R3)\nDSUBI R9, R9, 1\nBNEZ R9, L";
    for trace in [Trace::of(source), Trace::testcase("fully-connected")] {
        assert!(trace.blocks.len() > 2);
        assert!(read(&write(&trace)).unwrap() == (trace.blocks, trace.finished.state));
    }
}

#[test]
fn a_trace_cut_at_any_byte_or_with_any_bit_flipped_is_refused() {
    let whole = GOLDEN[0].1;
    // The reader that skips what it can must notice too.
    let is_refused = |bytes: &[u8]| TraceReader::new(bytes).and_then(TraceReader::finish).is_err();
    assert!(!is_refused(whole) && is_refused(&[whole, b"\0"].concat()));
    assert!((0..whole.len()).all(|length| is_refused(&whole[..length])));
    let mut bytes = whole.to_vec();
    for (at, bit) in (0..whole.len()).flat_map(|at| (0..8).map(move |bit| (at, 1 << bit))) {
        bytes[at] ^= bit;
        assert!(is_refused(&bytes), "byte {at}");
        bytes[at] ^= bit;
    }
}

#[test]
fn every_command_refuses_a_bad_trace_with_exit_2_and_shows_none_of_it() {
    let (scratch, whole) = (Scratch::new(), GOLDEN[0].1);
    let flipped = [&whole[..whole.len() - 1], &[!whole[whole.len() - 1]]].concat();
    let newer = [&whole[..8], &[2], &whole[9..]].concat();
    scratch.write("whole", whole);
    for (bytes, message) in
        [(&whole[..whole.len() - 9], "cut short"), (&flipped, "checksum"), (&newer, "format version 2, which is newer")]
    {
        scratch.write("bad", bytes);
        for command in
            ["timing bad", "timing bad --rows --json", "trace bad", "diff bad whole", "sweep bad --vary i-cache=1,2"]
        {
            let done = scratch.run(command);
            assert_eq!((done.code, done.text().as_str()), (Some(2), ""), "{command}");
            says(&done.err, &["cannot read bad", message]);
        }
        assert_eq!(scratch.feed("timing -", bytes).code, Some(2));
    }
    scratch.fails("timing @daxpy/inst.txt", 2, &["not a Tandem trace"]);
    scratch.fails("run whole", 2, &["is a trace", "tandem timing"]);
}

#[test]
fn a_frame_cannot_claim_much_more_than_its_size() {
    let mut bytes = GOLDEN[0].1[..12].to_vec();
    bytes.extend([1, 16, 0, 0, 0, 0, 0, 16, 0, 0, 0, 0, 0]);
    says(&read(&bytes).unwrap_err().to_string(), &["impossible length"]);
}

proptest! {
    #![proptest_config(random::seeded(3000))]

    #[test]
    fn damage_behind_valid_checksums_is_refused_or_times_consistently(machine in 0..3_usize, edits in prop::collection::vec(any::<u8>(), 5..15)) {
        let mut records = frames::unpack(GOLDEN[machine % 2].1);
        frames::damage(&mut records, &edits);
        let (bytes, settings) = (frames::pack(&records), Settings::new([Machine::Mips, Machine::Vmips, Machine::Aras][machine]));
        let (Ok(reader), Ok((blocks, _))) = (TraceReader::new(&bytes[..]), read(&bytes)) else { return Ok(()) };
        let Ok(mut simulation) = Simulation::new(reader.header(), &settings, ()) else { return Ok(()) };
        let summary = blocks.iter().try_for_each(|block| simulation.feed(block)).and_then(|()| simulation.finish());
        let mut stepper = Stepper::new(reader.header(), true);
        if blocks.iter().all(|block| stepper.walk(block, |_| {}).is_ok()) && stepper.finish().is_ok() {
            assert_eq!(summary.unwrap().0.instructions, reader.finish().unwrap().instructions);
        }
    }
}

#[test]
fn a_lean_trace_times_the_same_and_is_refused_only_where_operands_matter() {
    let scratch = Scratch::new();
    scratch.ok("functional @quicksort --trace full");
    scratch.ok("functional @quicksort --trace lean --lean");
    for (options, key) in
        [("", "cycles"), ("--machine aras", "time_ns"), ("--machine aras --set adder=RCA --set clocked=yes", "time_ns")]
    {
        assert_eq!(
            scratch.json(&format!("timing lean {options}"))[key],
            scratch.json(&format!("timing full {options}"))[key]
        );
    }
    scratch.fails("timing lean --machine aras --set adder=SEL4", 2, &["without `--lean`"]);
    assert_eq!(scratch.json("trace lean")["lean"], true);
}

#[test]
fn a_vmips_trace_shows_the_courses_resolved_form_and_runs_on_no_other_machine() {
    let scratch = Scratch::new();
    scratch
        .write(
            "p/Code.asm",
            "LS SR1 SR0 0\nMTCL SR1\nlv vr1, sr0\nLVWS VR2 SR1 SR1\nADDVS VR3 VR1 SR1\nBNE SR1 SR0 2\nCVM\nHALT",
        )
        .write("p/SDMEM.txt", "3");
    scratch.ok("functional p --trace t");
    assert_eq!(
        scratch.ok("trace t --show"),
        "LS SR1 (0)\nMTCL SR1\nLV VR1 (0,1,2)\nLVWS VR2 (3,6,9)\nADDVS VR3 VR1 SR1\nB (7)\nHALT\n"
    );
    scratch.fails(
        "timing t --machine aras",
        2,
        &["`aras` machine runs MIPS programs, and this is VMIPS", "--machine vmips"],
    );
}
