//! What misses and stores cost.

use pretty_assertions::assert_eq;

use super::run;
use crate::Cause;
use crate::figures::CacheCounts;
use crate::machines::tests::cycles_of;

#[test]
fn a_miss_takes_the_memory_and_hit_times_once_for_each_transfer() {
    // A miss takes ceil(block words / interleave) x (T + k). The defaults are 4 words, 2 at a time, T = 2 and k = 1.
    for (assignments, miss) in [
        ("", 2 * (2 + 1)),
        ("main-memory=10 i-cache=3", 2 * (10 + 3)),
        ("icache-block-words=8 memory-interleave=3", 3 * (2 + 1)),
    ] {
        // A lone halt is fetched in one miss, and decoded in the next cycle.
        assert_eq!(run("HLT", assignments).time.0, miss + 1, "{assignments}");
    }
}

#[test]
fn write_through_pays_for_every_store_and_allocates_nothing() {
    let source = "
        SW R1, 256(R0)      # misses, and brings nothing in
        SW R1, 256(R0)      # so this misses too
        LW R1, 256(R0)      # misses, and brings the block in
        SW R1, 256(R0)      # hits";
    let summary = run(source, "write-policy=write-through");

    assert_eq!(summary.figures.caches.unwrap().dcache, CacheCounts { requests: 4, hits: 1, kinds: None });
    assert!(cycles_of(&summary, Cause::WriteThrough) > 0);
}

#[test]
fn a_miss_takes_the_second_levels_time_and_then_memorys_if_it_misses_there_too() {
    // The data cache has one line of one word, and the second level's first line has both words.
    let shapes =
        "dcache-sets=1 dcache-ways=1 dcache-block-words=1 icache-block-words=16 l2-cache=yes l2-block-words=16";
    let assignments =
        format!("preset=textbook perfect-caches=no {shapes} l2-cycles=5 main-memory=30 memory-interleave=8");
    let cycles = |address: u32| run(&format!("LW R1, 256(R0) \n LW R2, {address}(R0) \n HLT"), &assignments).time.0;
    assert_eq!(cycles(260) - cycles(256), 5);
    // Two accesses of 30 + 1 cycles fill a line, and a hit would have taken 1.
    assert_eq!(cycles(320) - cycles(256), 5 + 2 * (30 + 1) - 1);
}

#[test]
fn a_miss_is_compulsory_at_first_and_later_a_conflict_unless_no_cache_of_that_size_would_hit() {
    // Two lines of one word. 256 and 264 share one, and 260 has the other.
    let kinds = |addresses: &[u32]| {
        let loads: String = addresses.iter().map(|address| format!("LW R1, {address}(R0)\n")).collect();
        let summary = run(&loads, "dcache-sets=2 dcache-ways=1 dcache-block-words=1 classify-misses=yes");
        let kinds = summary.figures.caches.unwrap().dcache.kinds.unwrap();
        [kinds.compulsory, kinds.capacity, kinds.conflict]
    };
    assert_eq!(kinds(&[256, 260, 256]), [2, 0, 0]);
    assert_eq!(kinds(&[256, 264, 256]), [2, 0, 1]);
    assert_eq!(kinds(&[256, 264, 260, 256]), [3, 1, 0]);
}
