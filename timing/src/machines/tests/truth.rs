//! The test of truth: where a cause has a large share of a run, taking it away gains about that share.
//!
//! `docs/advice.md` has the same table, and says why some causes gain more or less.

use std::sync::LazyLock;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use tandem_testing::{Trace, random};

use super::{cycles_of, replay, settings};
use crate::Cause::*;
use crate::{Cause, Machine};

const PROGRAMS: usize = 200;
const LARGE_SHARE: f64 = 0.15;

fn sources(programs: impl Strategy<Value = String>) -> impl Iterator<Item = String> {
    let mut runner = TestRunner::new(random::seeded(0));
    (0..PROGRAMS).map(move |_| programs.new_tree(&mut runner).unwrap().current())
}

static SCALAR: LazyLock<Vec<Trace>> =
    LazyLock::new(|| sources(random::mips_program()).map(|it| Trace::of(&it)).collect());
static VECTOR: LazyLock<Vec<Trace>> =
    LazyLock::new(|| sources(random::vmips_program()).map(|it| random::vmips_trace(&it)).collect());

fn ratios(machine: Machine, base: &str, causes: &[Cause], remedy: &str) {
    let traces = if machine == Machine::Vmips { &VECTOR } else { &SCALAR };
    let (before, after) = (settings(machine, base), settings(machine, &format!("{base} {remedy}")));
    let mut ratios = Vec::new();
    for trace in traces.iter() {
        let summary = replay(trace, &before);
        let time = summary.time.0 as f64;
        let share = causes.iter().map(|&cause| cycles_of(&summary, cause)).sum::<u64>() as f64;
        if share >= LARGE_SHARE * time {
            ratios.push((time - replay(trace, &after).time.0 as f64) / share);
        }
    }
    ratios.sort_by(f64::total_cmp);
    let q = |p: usize| ratios.get(ratios.len().saturating_sub(1) * p / 100).copied().unwrap_or(f64::NAN);
    println!(
        "{machine} [{}] {causes:?} n={} min {:.2} p10 {:.2} med {:.2} p90 {:.2} max {:.2}",
        &base[..base.len().min(40)],
        ratios.len(),
        q(0),
        q(10),
        q(50),
        q(90),
        q(100)
    );
}

#[test]
fn explore() {
    let misses = &[IcacheMiss, DcacheMiss, BusWait];
    for (m, b) in [
        (Machine::Mips, ""),
        (Machine::Mips, "main-memory=10"),
        (Machine::Mips, "preset=embedded"),
        (Machine::Scoreboard, ""),
        (Machine::Scoreboard, "preset=embedded"),
        (Machine::Tomasulo, "preset=embedded"),
        (Machine::Tomasulo, "perfect-caches=no"),
        (Machine::Tomasulo, "preset=modern"),
    ] {
        ratios(m, b, misses, "perfect-caches=yes");
    }
    let fast = "fp-adder-cycles=1 fp-multiplier-cycles=1 fp-divider-cycles=1 perfect-caches=yes";
    for (m, b) in [(Machine::Mips, ""), (Machine::Mips, "preset=textbook"), (Machine::Tomasulo, "preset=modern")] {
        ratios(m, &format!("{b} {fast}"), &[Branch], "branch-predictor=perfect");
        ratios(m, &format!("{b} perfect-caches=yes"), &[Branch], "branch-predictor=perfect");
    }
    let quick = "fp-adder-cycles=1 fp-multiplier-cycles=1 fp-divider-cycles=1";
    for b in ["perfect-caches=yes", "preset=textbook"] {
        ratios(Machine::Mips, b, &[BusyUnit], "fp-divider-pipelined=yes");
        ratios(Machine::Mips, b, &[Raw, Waw], &format!("{quick} forwarding=yes"));
    }
    let units = "integer-units=99 load-store-units=99 fp-adder-units=99 fp-multiplier-units=99 fp-divider-units=99";
    ratios(Machine::Scoreboard, "preset=textbook", &[BusyUnit], units);
    ratios(Machine::Scoreboard, "preset=textbook", &[Raw, Waw, War], quick);
    let stations = "load-stations=999 store-stations=999 integer-stations=999 branch-stations=999 fp-adder-stations=999 fp-multiplier-stations=999";
    ratios(Machine::Tomasulo, "", &[FullStations], stations);
    ratios(Machine::Tomasulo, "reorder-buffer=64", &[FullStations], stations);
    ratios(
        Machine::Tomasulo,
        "preset=modern perfect-caches=yes reorder-buffer=4",
        &[FullReorderBuffer],
        "reorder-buffer=999",
    );
    ratios(
        Machine::Tomasulo,
        "preset=modern perfect-caches=yes reorder-buffer=16",
        &[FullReorderBuffer],
        "reorder-buffer=999",
    );
    ratios(
        Machine::Tomasulo,
        "preset=modern perfect-caches=yes reorder-buffer=0",
        &[UnresolvedBranch],
        "reorder-buffer=999 branch-predictor=perfect",
    );
    ratios(Machine::Tomasulo, "preset=modern perfect-caches=yes", &[Execution, Raw], quick);
    ratios(Machine::Tomasulo, "preset=modern perfect-caches=yes", &[BusyUnit], "fp-divider-pipelined=yes");
    ratios(Machine::Tomasulo, "", &[BusyUnit], "fp-divider-pipelined=yes");
    for b in ["", "vdmNumBanks=4", "vdmNumBanks=4 chaining=yes", "vdmNumBanks=4 model=published"] {
        ratios(
            Machine::Vmips,
            b,
            &[BankConflict],
            if b.contains("pub") { "vdmNumBanks=4096" } else { "vdmBankBusyTime=1" },
        );
        ratios(Machine::Vmips, b, &[BankConflict], "vdmNumBanks=4096");
    }
    ratios(Machine::Vmips, "vdmBankBusyTime=1", &[BusyUnit], "vlsLanes=64 numLanes=64");
    ratios(
        Machine::Vmips,
        "vdmBankBusyTime=1",
        &[BusyUnit, Raw, Waw, Drain],
        "vlsLanes=64 numLanes=64 vdmNumBanks=4096 vlsPipelineDepth=1 pipelineDepthMul=1 pipelineDepthAdd=1 pipelineDepthDiv=1 pipelineDepthShuffle=1",
    );
    ratios(Machine::Vmips, "warHazards=yes vdmBankBusyTime=1", &[War], "warHazards=no");
    for b in ["pipeline=3SP", "", "pipeline=8SP", "pipeline=4PF", "clocked=yes"] {
        ratios(Machine::Aras, b, &[IcacheMiss, DcacheMiss], "perfect-caches=yes");
        let b = &format!("{b} perfect-caches=yes");
        ratios(Machine::Aras, b, &[Branch], "perfect-branches=yes");
        ratios(Machine::Aras, b, &[Handshake], "handshake=0");
        ratios(Machine::Aras, b, &[Decode], "dec1=0.001 dec2=0.001");
        ratios(Machine::Aras, b, &[Fetch], "pc=0.001 itag=0.001 idata=0.001");
        ratios(
            Machine::Aras,
            b,
            &[Raw, Waw, Execution],
            "long-add=0.001 long-multiply=0.001 long-divide=0.001 mem=0.001 logic=0.001 write=0.001 read=0.001 resolve=0.001 adder-base=0.001 adder-mux=0.001",
        );
    }
}
