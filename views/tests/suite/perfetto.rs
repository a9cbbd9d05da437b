//! Trace JSON, as Perfetto needs it.

use std::collections::BTreeMap;
use std::ops::Range;

use proptest::prelude::*;
use serde_json::Value;
use tandem_testing::random;
use tandem_timing::Machine;

use crate::support::{Case, Output, Replay, WHOLE_RUN};

/// The slices of each track, in thousandths of the file's unit so that they compare exactly.
fn tracks(events: &[Value]) -> BTreeMap<u64, Vec<Range<i64>>> {
    let thousandths = |time: &Value| (1000.0 * time.as_f64().unwrap()).round() as i64;
    let mut tracks: BTreeMap<u64, Vec<Range<i64>>> = BTreeMap::new();
    for slice in events.iter().filter(|event| event["ph"] == "X") {
        let start = thousandths(&slice["ts"]);
        let end = start + thousandths(&slice["dur"]);
        tracks.entry(slice["tid"].as_u64().unwrap()).or_default().push(start..end);
    }
    tracks
}

/// Whether `second` begins inside `first` and ends outside it, which Perfetto cannot draw on one track.
fn straddles(first: &Range<i64>, second: &Range<i64>) -> bool {
    first.start < second.start && second.start < first.end && first.end < second.end
}

/// How many tracks `file` has. It asserts that each is named, and that its slices have a length and nest.
fn checked_tracks(file: &str) -> usize {
    let events: Vec<Value> = serde_json::from_str(file).unwrap();
    for event in &events {
        assert!(["name", "ph", "ts", "pid", "tid"].iter().all(|key| !event[key].is_null()), "{event}");
    }

    let tracks = tracks(&events);
    for (track, slices) in &tracks {
        assert!(events.iter().any(|event| event["name"] == "thread_name" && event["tid"] == *track));
        for first in slices {
            assert!(!first.is_empty());
            for second in slices {
                assert!(!straddles(first, second), "{first:?} and {second:?} on track {track}");
            }
        }
    }
    tracks.len()
}

#[test]
fn slices_nest_on_named_tracks() {
    for replay in [
        Replay::testcase("matrix-multiply", Machine::Mips, "forwarding=yes"),
        Replay::testcase("dot-product", Machine::Vmips, ""),
        Replay::testcase("daxpy", Machine::Aras, "pipeline=4PF adder=SEL4"),
    ] {
        // Each stage or block has a track, and each of these runs uses at least five.
        assert!(checked_tracks(&replay.show(Output::Perfetto, WHOLE_RUN)) >= 5);
    }
}

proptest! {
    #![proptest_config(random::seeded(200))]

    #[test]
    fn slices_nest_in_any_run(case in Case::on_any_machine()) {
        checked_tracks(&case.show(Output::Perfetto));
    }
}
