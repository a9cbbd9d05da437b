//! The rates and the named figures of a run.

use pretty_assertions::assert_eq;
use tandem_testing::Trace;
use tandem_testing::random::vmips_trace;

use super::{replay, settings};
use crate::{Machine, Summary};

fn add_and_halt(machine: Machine) -> Summary {
    replay(&Trace::of("DADDI R1, R0, 1\nHLT"), &settings(machine, "perfect-caches=yes"))
}

#[test]
fn a_machine_with_cycles_has_a_cpi_and_no_mips() {
    // The addition has a cycle each in IF, ID, IU, MEM and WB, and the halt is done before it.
    let summary = add_and_halt(Machine::Mips);
    assert_eq!(summary.cpi(), Some(5.0 / 2.0));
    assert_eq!(summary.mips(), None);
}

#[test]
fn a_machine_with_real_time_has_mips_and_no_cpi() {
    // The halt enters ID at 50 ns, and is decoded 17 later. One instruction a nanosecond is 1000 MIPS.
    let summary = add_and_halt(Machine::Aras);
    assert!((summary.mips().unwrap() - 1000.0 * 2.0 / 67.0).abs() < 1e-9);
    assert_eq!(summary.cpi(), None);
}

/// The value of the figure that some machine declares as `name`.
fn figure(summary: &Summary, name: &str) -> Option<u64> {
    let mut declared = Machine::ALL.iter().flat_map(|machine| machine.declaration().figures());
    summary.figures.value(declared.find(|figure| figure.name == name).unwrap())
}

#[test]
fn each_figure_of_the_caches_has_its_own_count() {
    // A block has four words. So the five instructions are in two, and both loads in one.
    let trace = Trace::of("LW R1, 256(R0)\nLW R2, 260(R0)\nNOP\nNOP\nHLT");
    let summary = replay(&trace, &settings(Machine::Mips, ""));

    assert_eq!(figure(&summary, "icache_requests"), Some(5));
    assert_eq!(figure(&summary, "icache_hits"), Some(5 - 2));
    assert_eq!(figure(&summary, "dcache_requests"), Some(2));
    assert_eq!(figure(&summary, "dcache_hits"), Some(2 - 1));
    assert_eq!(figure(&summary, "bank_requests"), None);
}

#[test]
fn each_figure_of_the_banks_has_its_own_count() {
    // 64 neighbouring words are in 64 different banks.
    let summary = replay(&vmips_trace("LV VR1 SR0"), &settings(Machine::Vmips, "vdmNumBanks=64"));

    assert_eq!(figure(&summary, "bank_requests"), Some(64));
    assert_eq!(figure(&summary, "conflict_cycles"), Some(0));
    assert_eq!(figure(&summary, "dcache_hits"), None);
}
