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

    assert_eq!(summary.figures.caches.unwrap().dcache, CacheCounts { requests: 4, hits: 1 });
    assert!(cycles_of(&summary, Cause::WriteThrough) > 0);
}
