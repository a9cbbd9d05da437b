//! The value change dump, read back as a waveform viewer would read it.

use std::collections::BTreeMap;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_testing::random;

use crate::support::{Case, Output};

/// A signal of one block.
#[derive(Debug, Default)]
struct Signal<'a> {
    name: &'a str,
    /// The time of its first value, and of each change.
    times: Vec<u64>,
}

/// The signals of `dump` by their codes. It asserts that time rises, and that every value is of a declared signal.
fn signals(dump: &str) -> BTreeMap<&str, Signal<'_>> {
    let (definitions, changes) = dump.split_once("$enddefinitions $end\n#0\n$dumpvars\n").unwrap();
    assert!(definitions.starts_with("$timescale 1ps $end\n"));
    assert_eq!(definitions.matches("$scope").count(), definitions.matches("$upscope").count());

    let mut signals = BTreeMap::new();
    for line in definitions.lines() {
        if let ["$var", "wire", _, code, name, "$end"] = line.split(' ').collect::<Vec<_>>()[..] {
            assert!(signals.insert(code, Signal { name, times: Vec::new() }).is_none());
        }
    }

    let mut now = 0;
    for line in changes.lines().filter(|&line| line != "$end") {
        if let Some(time) = line.strip_prefix('#') {
            let earlier = std::mem::replace(&mut now, time.parse().unwrap());
            assert!(earlier < now, "{line} follows #{earlier}");
        } else {
            let code = line.split_once(' ').map_or(&line[1..], |(_, code)| code);
            signals.get_mut(code).unwrap().times.push(now);
        }
    }
    signals
}

proptest! {
    #![proptest_config(random::seeded(200))]

    #[test]
    fn time_rises_and_every_request_is_acknowledged_in_any_dump(case in Case::on_aras()) {
        let dump = case.show(Output::Vcd);
        let signals = signals(&dump);
        assert!(signals.values().all(|signal| signal.times.first() == Some(&0)));

        let named = |name| signals.values().filter(move |signal| signal.name == name);
        for (request, acknowledge) in named("req").zip(named("ack")) {
            assert_eq!(request.times.len(), acknowledge.times.len());
            assert!(request.times.iter().zip(&acknowledge.times).all(|(asked, answered)| asked <= answered));
        }
    }
}
