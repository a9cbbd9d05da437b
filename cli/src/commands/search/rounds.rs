//! The two parts of a search: rounds of tries on the samples, and then the finalists on the whole programs.
//!
//! What is timed never depends on the threads or on the clock. Each part goes through a fixed order, and the clock can
//! only end it early, so the numbers of tries and of finalists are enough to repeat any result.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use rayon::prelude::*;
use tandem_shared::Diagnostic;
use tandem_timing::search::{Candidate, Search, Timed};
use tandem_views::layout::count;
use tandem_views::search::Account;

use super::budget::{Clock, Plan};
use super::meter::Meter;
use super::programs::Programs;
use crate::console;
use crate::failure::Result;

/// The tries of a round are timed in parallel, and so cannot build on each other.
const ROUND: u64 = 128;
/// The time for an instruction of a whole program, against one of a sample, which the machine has never met before.
const RELATIVE_TIME: f64 = 0.6;

pub(super) struct Rounds<'a> {
    pub(super) search: Search,
    pub(super) programs: &'a Programs<'a>,
    pub(super) plan: Plan,
    pub(super) clock: Clock,
    pub(super) account: Account,
}

impl Rounds<'_> {
    /// Makes the tries of the plan, or as many as leave time for its finalists.
    pub(super) fn make_tries(&mut self) -> Result {
        let meter = Meter::new("Trying pipelines".to_owned(), self.plan.tries);
        let began = Instant::now();
        let mut best = self.time_samples(self.search.starting_points())?;
        while self.account.tries < self.plan.tries {
            let spent = began.elapsed().as_secs_f64();
            let tries = ROUND.min(self.plan.tries - self.account.tries);
            let for_round = spent * tries as f64 / self.account.pipelines as f64;
            let for_finalists = self.foreseen(spent, self.plan.finalists.min(self.search.most_finalists()));
            if self.clock.must_stop_trying(spent, for_round + for_finalists) {
                self.account.is_cut_short = true;
                break;
            }
            let candidates = self.search.propose(tries as usize);
            self.account.tries += tries;
            if candidates.is_empty() {
                // The space is so small that nothing new is in reach.
                break;
            }
            best = best.max(self.time_samples(candidates)?);
            meter.show_best(best);
            meter.advance(tries);
        }
        drop(meter);

        let for_one = self.foreseen(began.elapsed().as_secs_f64(), 1);
        if for_one > self.clock.seconds_left() + 1.0 {
            let message = format!("the search may overrun: one pipeline in full takes about {for_one:.0} s");
            console::warn(Diagnostic::new(message).help("`--length` or `--function` takes a part of each program"));
        }
        Ok(())
    }

    /// Records the speed of each of `candidates`, and gives the best that is no preset's.
    fn time_samples(&mut self, candidates: Vec<Candidate>) -> Result<f64> {
        let programs = self.programs;
        let all = candidates.into_par_iter().with_max_len(1).map(|candidate| programs.time_samples(candidate));
        let mut best: f64 = 0.0;
        for timed in all.collect::<Result<Vec<Timed>>>()? {
            if timed.candidate.preset().is_none() {
                best = best.max(timed.mips());
            }
            self.account.pipelines += 1;
            self.search.record(timed);
        }
        Ok(best)
    }

    /// The seconds that so many `finalists` will take, if the tries so far have taken `spent`.
    fn foreseen(&self, spent: f64, finalists: usize) -> f64 {
        let threads = rayon::current_num_threads().min(ROUND as usize);
        let for_each_instruction = RELATIVE_TIME * spent / (self.account.pipelines * self.programs.sampled()) as f64;
        // One finalist has only one thread, and so takes as long as one on each.
        for_each_instruction * self.programs.instructions() as f64 * finalists.max(threads) as f64
    }

    /// Times the finalists in their order, until the clock runs out. The first is always finished.
    pub(super) fn time_finalists(&mut self) -> Result<Vec<Timed>> {
        let finalists = self.search.finalists(self.plan.finalists);
        let task = format!("Timing {} in full", count(finalists.len() as u64, "finalist"));
        let meter = Meter::new(task, self.programs.instructions().saturating_mul(finalists.len() as u64));

        let mut outcomes = vec![None; finalists.len()];
        let is_first_done = AtomicBool::new(false);
        let must_stop = || is_first_done.load(Ordering::Relaxed) && self.clock.has_run_out();
        // A bridge hands them out in order.
        finalists.iter().zip(&mut outcomes).enumerate().par_bridge().try_for_each(|(rank, (finalist, outcome))| {
            let timed = self.programs.time_in_full(finalist, &meter, must_stop);
            is_first_done.fetch_or(rank == 0, Ordering::Relaxed);
            timed.map(|timed| *outcome = timed)
        })?;

        // One that finished after a gap is dropped, since no number of finalists would repeat that.
        let timed: Vec<Timed> = outcomes.into_iter().map_while(|outcome| outcome).collect();
        self.account.is_cut_short |= timed.len() < finalists.len();
        Ok(timed)
    }
}
