//! How long vector memory takes. By default there are 16 banks, and one request is made in a cycle. A bank is then
//! busy for 11 cycles, and a load completes 11 cycles after its last request.

use pretty_assertions::assert_eq;
use tandem_testing::Trace;

use super::duration;
use crate::Machine;
use crate::machines::tests::{replay, settings};

/// Loads 64 consecutive words.
const LOAD: &str = "LV VR1 SR0";

#[test]
fn consecutive_words_stream_while_there_are_as_many_banks_as_busy_cycles() {
    // The first request is made on dispatch, and the last 63 cycles later.
    assert_eq!(duration(LOAD, ""), 63 + 11);
    // Each bank is asked again just as it becomes free.
    assert_eq!(duration(LOAD, "vdmNumBanks=11"), 63 + 11);
    // So is a lone bank that is busy for one cycle.
    assert_eq!(duration(LOAD, "vdmNumBanks=1 vlsPipelineDepth=1"), 63 + 1);
}

#[test]
fn with_fewer_banks_than_busy_cycles_each_round_of_the_banks_waits() {
    // Ten banks serve 64 words in seven rounds. Each of the six later rounds waits a cycle for the first bank.
    assert_eq!(duration(LOAD, "vdmNumBanks=10"), 63 + 6 + 11);
    // With one bank the requests are 11 cycles apart.
    assert_eq!(duration(LOAD, "vdmNumBanks=1"), 63 * 11 + 11);
}

#[test]
fn each_memory_lane_makes_a_request_in_every_cycle() {
    // Eight lanes make 64 requests in eight cycles, the last of which is 7 after dispatch.
    assert_eq!(duration(LOAD, "vdmNumBanks=64 vlsLanes=8"), 7 + 11);
}

#[test]
fn first_ready_gains_nothing_on_the_convolution_at_16_banks_and_gains_at_13() {
    let trace = Trace::testcase("convolution");
    let cycles = |assignments: &str| replay(&trace, &settings(Machine::Vmips, assignments)).time;

    // It gathers 8 rows of 8 words, 128 words apart. With 16 banks every row falls in the same 8, and each of those
    // must serve 8 requests whatever their order.
    assert_eq!(cycles("vdmNumBanks=16 bankScheduling=firstReady"), cycles("vdmNumBanks=16 bankScheduling=inOrder"));
    // With 13 each row begins in another bank, so some bank is free while the oldest request waits.
    assert!(cycles("vdmNumBanks=13 bankScheduling=firstReady") < cycles("vdmNumBanks=13 bankScheduling=inOrder"));
}
