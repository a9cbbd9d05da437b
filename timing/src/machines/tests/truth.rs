//! The test of truth: where a cause has a large share of a run, taking it away gains about that share.
//!
//! `docs/advice.md` has these figures, and says why some causes gain more or less.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use tandem_testing::{Trace, random};

use super::{cycles_of, replay, settings};
use crate::Cause::{self, *};
use crate::Machine::{self, *};

const PROGRAMS: u32 = 200;
const LARGE_SHARE: f64 = 0.15;
/// A claim needs so many programs with a large share.
const FEWEST_PROGRAMS: usize = 20;

static SCALAR_TRACES: LazyLock<Vec<Trace>> =
    LazyLock::new(|| random::samples(random::mips_program(), PROGRAMS).map(|source| Trace::of(&source)).collect());
static VECTOR_TRACES: LazyLock<Vec<Trace>> = LazyLock::new(|| {
    random::samples(random::vmips_program(), PROGRAMS).map(|source| random::vmips_trace(&source)).collect()
});

/// What taking a cause away gains, as a multiple of its share.
#[derive(Clone, Copy, Debug)]
enum Gain {
    /// The median program is within a fifth of its share, and four in five are within a factor of two.
    ItsShare,
    /// The median gains less than its share, and nine in ten gain at most a fifth more than their share.
    Less,
    /// The median gains more than its share, and nine in ten gain at least four fifths of their share.
    More,
}

const ABOUT_ONE: RangeInclusive<f64> = 0.8..=1.2;

/// Asserts that on `machine` with the settings `base`, the `remedy` for `causes` has that `gain`.
#[track_caller]
#[expect(clippy::print_stdout, reason = "the manual quotes these figures")]
fn holds(machine: Machine, base: &str, causes: &[Cause], remedy: &str, gain: Gain) {
    let traces = if machine == Vmips { &VECTOR_TRACES } else { &SCALAR_TRACES };
    let (before, after) = (settings(machine, base), settings(machine, &format!("{base} {remedy}")));
    let mut multiples = Vec::new();
    for trace in traces.iter() {
        let summary = replay(trace, &before);
        let time = summary.time.0 as f64;
        let share = causes.iter().map(|&cause| cycles_of(&summary, cause)).sum::<u64>() as f64;
        if share >= LARGE_SHARE * time {
            multiples.push((time - replay(trace, &after).time.0 as f64) / share);
        }
    }
    assert!(multiples.len() >= FEWEST_PROGRAMS, "only {} programs", multiples.len());

    multiples.sort_by(f64::total_cmp);
    let [low, median, high] = [10, 50, 90].map(|percentile| multiples[(multiples.len() - 1) * percentile / 100]);
    let is_true = match gain {
        Gain::ItsShare => ABOUT_ONE.contains(&median) && low >= 0.5 && high <= 2.0,
        Gain::Less => median < 1.0 && high <= *ABOUT_ONE.end(),
        Gain::More => median > 1.0 && low >= *ABOUT_ONE.start(),
    };
    let found = format!("{machine} {base}: {causes:?} gains {median:.2} of its share ({low:.2} to {high:.2})");
    println!("{found}");
    assert!(is_true, "{found}, and not {gain:?}");
}

const QUICK_UNITS: &str = "fp-adder-cycles=1 fp-multiplier-cycles=1 fp-divider-cycles=1";

#[test]
fn perfect_caches_gain_the_share_of_the_misses() {
    let remedy = "perfect-caches=yes";
    let misses = &[IcacheMiss, DcacheMiss, BusWait];
    for machine in [Mips, Scoreboard, Tomasulo] {
        holds(machine, "preset=embedded", misses, remedy, Gain::ItsShare);
    }
    holds(Mips, "preset=course", misses, remedy, Gain::ItsShare);
    holds(Tomasulo, "preset=modern", misses, remedy, Gain::ItsShare);
    for base in ["pipeline=4SP", "pipeline=4PF", "clocked=yes"] {
        holds(Aras, base, &[IcacheMiss, DcacheMiss], remedy, Gain::ItsShare);
    }
}

#[test]
fn perfect_caches_gain_less_where_short_misses_overlap_long_operations() {
    for machine in [Scoreboard, Tomasulo] {
        holds(machine, "perfect-caches=no", &[IcacheMiss, DcacheMiss, BusWait], "perfect-caches=yes", Gain::Less);
    }
}

#[test]
fn a_perfect_predictor_gains_the_share_of_the_wrong_paths() {
    let remedy = "branch-predictor=perfect";
    // With slow units, few of these programs lose much to their branches.
    for preset in ["course", "textbook"] {
        holds(Mips, &format!("preset={preset} perfect-caches=yes {QUICK_UNITS}"), &[Branch], remedy, Gain::ItsShare);
    }
    holds(Tomasulo, "preset=modern perfect-caches=yes", &[Branch], remedy, Gain::ItsShare);
    for base in ["pipeline=4SP", "pipeline=8SP", "pipeline=4PF", "clocked=yes"] {
        holds(Aras, base, &[Branch], "perfect-branches=yes", Gain::ItsShare);
    }
}

#[test]
fn banks_that_are_never_busy_gain_the_share_of_the_conflicts() {
    for base in ["vdmNumBanks=16", "vdmNumBanks=4", "vdmNumBanks=4 chaining=yes"] {
        holds(Vmips, base, &[BankConflict], "vdmBankBusyTime=1", Gain::ItsShare);
    }
}

#[test]
fn more_banks_gain_less_where_a_vector_has_one_address_again_and_again() {
    for model in ["decoupled", "published"] {
        holds(Vmips, &format!("vdmNumBanks=4 model={model}"), &[BankConflict], "vdmNumBanks=4096", Gain::Less);
    }
}

#[test]
fn more_of_a_resource_gains_less_than_its_share_where_another_wait_stands_behind() {
    holds(Mips, "preset=textbook", &[BusyUnit], "fp-divider-pipelined=yes", Gain::Less);
    holds(Tomasulo, "preset=modern perfect-caches=yes", &[BusyUnit], "fp-divider-pipelined=yes", Gain::Less);
    let units = "integer-units=99 load-store-units=99 fp-adder-units=99 fp-multiplier-units=99 fp-divider-units=99";
    holds(Scoreboard, "preset=textbook", &[BusyUnit], units, Gain::Less);
    let stations =
        ["load", "store", "integer", "branch", "fp-adder", "fp-multiplier"].map(|it| format!("{it}-stations=999"));
    holds(Tomasulo, "preset=textbook", &[FullStations], &stations.join(" "), Gain::Less);
    holds(Vmips, "warHazards=yes vdmBankBusyTime=1", &[War], "warHazards=no", Gain::Less);
    holds(Aras, "pipeline=4SP", &[Decode], "dec1=0.001 dec2=0.001", Gain::Less);
}

#[test]
fn a_remedy_gains_more_than_its_share_if_it_also_shortens_other_causes() {
    holds(Aras, "pipeline=8SP perfect-caches=yes", &[Handshake], "handshake=0", Gain::More);
    holds(Mips, "preset=textbook", &[Raw, Waw], QUICK_UNITS, Gain::More);
    holds(Vmips, "vdmBankBusyTime=1", &[BusyUnit], "vlsLanes=64 numLanes=64", Gain::More);
    let small_buffer = "preset=modern perfect-caches=yes reorder-buffer=4";
    holds(Tomasulo, small_buffer, &[FullReorderBuffer], "reorder-buffer=999", Gain::More);
}
