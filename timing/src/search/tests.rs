//! Tests of a search's parts. The command's tests hold the whole equal to an exhaustive search.

use proptest::collection::vec;
use proptest::prelude::*;
use tandem_testing::{Trace, foreign, random};

use super::{Candidate, Cost, Sample, Sampler, Search, Timed, front};
use crate::machines::tests::{replay, settings};
use crate::{Machine, Settings};

const BOUNDS: Cost = Cost { blocks: 7, hardware: 30 };

fn search(seed: u64) -> Search {
    Search::new(&Settings::new(Machine::Aras), BOUNDS, seed).unwrap()
}

fn sample(trace: &Trace, settings: &Settings, size: u64) -> Sample {
    let mut sampler = Sampler::new(&trace.header, settings, trace.end.instructions, size, 1).unwrap();
    for block in &trace.blocks {
        sampler.feed(block).unwrap();
    }
    sampler.finish().unwrap()
}

fn mips(trace: &Trace, candidate: &Candidate, settings: &Settings) -> f64 {
    replay(trace, &candidate.under(settings)).mips().unwrap()
}

/// A search that has had a few rounds on a short program.
fn after_some_rounds(seed: u64) -> Search {
    let trace = Trace::testcase("daxpy");
    let mut search = search(seed);
    let mut candidates = search.starting_points();
    for _ in 0..6 {
        for candidate in candidates {
            search.record(Timed { rates: vec![mips(&trace, &candidate, &Settings::new(Machine::Aras))], candidate });
        }
        candidates = search.propose(50);
    }
    search
}

fn files(candidates: &[Candidate]) -> Vec<String> {
    candidates.iter().map(|candidate| candidate.to_file(&Settings::new(Machine::Aras))).collect()
}

/// A sample of all of `trace` must take just the time that the trace does.
fn assert_whole_sample_is_exact(trace: &Trace) {
    // Only parallel fetch blocks can tell which line a hit was in, and the caches are then left out.
    for (assignments, has_parallel_blocks) in
        [("adder=RCA perfect-caches=yes", true), ("adder=SEL4 icache-sets=2 dcache-sets=1", false)]
    {
        let settings = settings(Machine::Aras, assignments);
        let sample = sample(trace, &settings, u64::MAX);
        assert_eq!(sample.instructions(), trace.end.instructions);
        for candidate in search(1).starting_points() {
            if has_parallel_blocks || candidate.preset() != Some("4PF") {
                assert_eq!(sample.mips(&candidate).unwrap(), mips(trace, &candidate, &settings), "{assignments}");
            }
        }
    }
}

#[test]
fn a_sample_of_a_whole_trace_with_calls_and_wide_registers_is_exact() {
    for trace in [foreign::tour(), Trace::testcase("mips-tour"), Trace::testcase("mars-hanoi")] {
        assert_whole_sample_is_exact(&trace);
    }
}

#[test]
fn a_sample_of_a_third_of_a_program_gives_its_speed_to_a_twentieth() {
    let settings = settings(Machine::Aras, "adder=RCA dcache-sets=8");
    for trace in ["quicksort", "sieve", "events"].map(Trace::testcase) {
        let sample = sample(&trace, &settings, 2000);
        // The last slice may run into the end of the trace.
        assert!((1950..2200).contains(&sample.instructions()));
        for candidate in search(1).starting_points() {
            let ratio = sample.mips(&candidate).unwrap() / mips(&trace, &candidate, &settings);
            assert!((0.95..1.05).contains(&ratio), "{ratio}");
        }
    }
}

#[test]
fn a_sample_does_not_fall_into_step_with_a_loop() {
    // The sample has 80 slices, of half a pass each. One half multiplies, and so is much slower than the other.
    let body = "MUL.D F2, F4, F4\n".repeat(50) + &"AND R3, R2, R2\n".repeat(48);
    let settings = Settings::new(Machine::Aras);
    let candidate = search(1).starting_points().remove(0);
    for passes in [80, 160, 400] {
        let trace = Trace::of(&format!("LI R1, {passes}\nL: {body}DSUBI R1, R1, 1\nBNEZ R1, L\nHLT"));
        let ratio = sample(&trace, &settings, 4000).mips(&candidate).unwrap() / mips(&trace, &candidate, &settings);
        assert!((0.9..1.1).contains(&ratio), "{passes} passes: {ratio}");
    }
}

#[test]
fn a_sample_has_nothing_of_the_warm_up() {
    let trace = Trace::testcase("sieve");
    let settings = settings(Machine::Aras, &format!("warm-up={}", trace.end.instructions - 70));
    assert_eq!(sample(&trace, &settings, 2000).instructions(), 70);
}

#[test]
fn a_seed_always_gives_the_same_pipelines_and_another_gives_others() {
    let finalists = |seed: u64| files(&after_some_rounds(seed).finalists(40));
    assert_eq!(finalists(1), finalists(1));
    assert_ne!(finalists(1), finalists(2));
}

#[test]
fn fewer_tries_or_finalists_give_the_start_of_the_same_list() {
    let [few, many] = [20, 60].map(|tries| files(&after_some_rounds(1).propose(tries)));
    assert!(!few.is_empty() && many.starts_with(&few));

    let search = after_some_rounds(1);
    for most in [1, 2, 5, 9, 30] {
        assert_eq!(files(&search.finalists(most)), files(&search.finalists(100))[..most]);
    }
}

#[test]
fn the_finalists_begin_with_the_fastest_and_have_the_front_and_the_presets_before_any_other() {
    let search = after_some_rounds(1);
    let finalists = search.finalists(search.essential_finalists());
    let mut front = front(search.archive.all(), BOUNDS);
    front.sort_by(|one, other| other.mips().total_cmp(&one.mips()));
    let front: Vec<Candidate> = front.into_iter().map(|timed| timed.candidate.clone()).collect();

    assert_eq!(files(&finalists)[0], files(&front)[0]);
    assert!(files(&front).iter().all(|file| files(&finalists).contains(file)));
    assert_eq!(finalists.iter().filter_map(Candidate::preset).count(), 7);
}

#[test]
fn the_most_finalists_are_those_that_there_are_with_each_preset_counted_at_most_twice() {
    let search = after_some_rounds(1);
    let all = search.finalists(usize::MAX).len();
    assert!((all..=all + 7).contains(&search.most_finalists()));
}

#[test]
fn the_mean_is_harmonic() {
    // A million instructions of each take a thirtieth and a sixtieth of a second.
    let timed = Timed { candidate: search(1).starting_points().remove(0), rates: vec![30.0, 60.0] };
    assert!((timed.mips() - 40.0).abs() < 1e-9);
}

#[test]
fn a_machine_with_a_fixed_pipeline_is_refused() {
    assert!(Search::new(&Settings::new(Machine::Mips), BOUNDS, 1).is_err());
}

proptest! {
    #![proptest_config(random::seeded(24))]

    #[test]
    fn a_sample_of_a_whole_trace_is_exact_with_or_without_delay_slots(source in random::mips_program()) {
        let trace = Trace::of(&source);
        assert_whole_sample_is_exact(&trace);
        assert_whole_sample_is_exact(&foreign::with_delay_slots(&trace));
    }

    #[test]
    fn slices_fit_together_wherever_they_are_cut(size in 1..3000_u64) {
        let trace = foreign::with_delay_slots(&Trace::testcase("quicksort"));
        let sample = sample(&trace, &Settings::new(Machine::Aras), size);
        prop_assert!(sample.mips(&search(1).starting_points()[6]).is_ok());
    }

    #[test]
    fn the_front_is_what_nothing_beats(points in vec((5..9_usize, 28..33_usize, 1..6_u8), 0..40)) {
        let any = search(1).starting_points().remove(0);
        let timed = |&(blocks, hardware, mips): &(usize, usize, u8)| Timed {
            candidate: Candidate { cost: Cost { blocks, hardware }, ..any.clone() },
            rates: vec![mips.into()],
        };
        let mut expected = points.clone();
        expected.retain(|point| {
            let is_beaten = points.iter().any(|other| {
                other != point && other.0 <= point.0 && other.1 <= point.1 && other.2 >= point.2
            });
            !is_beaten && point.0 <= BOUNDS.blocks && point.1 <= BOUNDS.hardware
        });
        expected.sort_unstable();
        expected.dedup();

        let all: Vec<Timed> = points.iter().map(timed).collect();
        let found = front(&all, BOUNDS).into_iter().map(|it| (it.cost().blocks, it.cost().hardware, it.rates[0] as u8));
        prop_assert_eq!(found.collect::<Vec<_>>(), expected);
    }
}
