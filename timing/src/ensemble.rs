//! Several replays of one trace that share the work on which their settings agree.

use std::sync::Arc;

use tandem_shared::{Block, Diagnostic, Header, Program, Section};

use crate::error::TimingError;
use crate::machines::AnyModel;
use crate::model::SharedModel;
use crate::parts::warm_up;
use crate::setup::Settings;
use crate::simulation::check_time;
use crate::summary::Summary;

/// All that the settings of an [`Ensemble`] must agree on. On `mips` and `scoreboard` that is the caches, the
/// predictor and the warm-up, but no latency.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CommonGround {
    machine: &'static str,
    stored: Vec<u64>,
}

impl CommonGround {
    /// That of `settings`, unless their machine shares nothing.
    pub fn of(settings: &Settings) -> Option<Self> {
        let sharing = AnyModel::sharing(settings.machine())?;
        Some(Self { machine: settings.machine().name(), stored: settings.stored().all_but(sharing.own_keys) })
    }
}

/// Like a [`Simulation`](crate::Simulation) with no observer for each of several settings, but quicker.
///
/// If what the members remember outgrows its room, it drops the last of them.
pub struct Ensemble {
    members: Vec<Settings>,
    program: Arc<Program>,
    /// How many have been replayed.
    instructions: u64,
    model: Box<dyn SharedModel>,
}

impl Ensemble {
    /// Readies `members`, which must all have one [`CommonGround`], for the trace that begins with `header`.
    pub fn new(header: &Header, members: Vec<Settings>) -> Result<Self, Diagnostic> {
        let ground = members.first().and_then(CommonGround::of);
        let sharing = members.first().and_then(|first| AnyModel::sharing(first.machine()));
        let Some(sharing) = sharing.filter(|_| members.iter().all(|member| CommonGround::of(member) == ground)) else {
            return Err(Diagnostic::new("the settings of an ensemble have no common ground"));
        };
        for member in &members {
            member.check(header)?;
        }
        let model = (sharing.start)(header, &members.iter().map(Settings::stored).collect::<Vec<_>>());
        let mut ensemble = Self { members, program: header.program().clone(), instructions: 0, model };
        ensemble.learn(header.sections());
        Ok(ensemble)
    }

    /// Replays the next block of the trace.
    pub fn feed(&mut self, block: &Block) -> Result<(), TimingError> {
        for member in &self.members {
            let checked = member.machine().check_instructions(&self.program, block.sections(), member.stored());
            checked.map_err(TimingError::Unsupported)?;
        }
        self.learn(block.sections());
        self.instructions += u64::from(block.instructions());
        check_time(self.model.feed(block)?)
    }

    fn learn(&mut self, sections: &[Section]) {
        for &section in sections {
            self.model.learn(&self.program, section);
        }
    }

    /// Lets the last instructions complete, and gives the summary of each member that has not been dropped, in order.
    /// The first never is. That of a large program is large, so each is made only when it is asked for.
    pub fn finish(self) -> impl Iterator<Item = Result<Summary, TimingError>> {
        let Self { members, instructions, model, .. } = self;
        model.finish().map(move |summary| {
            warm_up::check(members[0].stored(), instructions).map_err(TimingError::Unsupported)?;
            summary
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use tandem_testing::foreign::with_delay_slots;
    use tandem_testing::{Trace, random};

    use super::*;
    use crate::machines::Machine;
    use crate::machines::tests::{replay, settings, with_any_caches};

    const MIPS: &[(&str, &str)] = &[("model", "course textbook winmips64"), ("branch-predictor", "not-taken gshare")];
    const SCOREBOARD: &[(&str, &str)] = &[("double-accesses", "1 2"), ("warm-up", "0 1")];

    /// `base`, and then it with another value for each of the keys that members may differ in.
    fn members(machine: Machine, base: &str) -> Vec<Settings> {
        let base = settings(machine, base);
        let mut members = vec![base.clone()];
        for key in AnyModel::sharing(machine).unwrap().own_keys {
            let other = |value: &str| {
                let mut other = base.clone();
                other.set(key.entry().name, value).ok()?;
                (other.fingerprint() != base.fingerprint()).then_some(other)
            };
            members.push(["5", "0", "yes", "no"].into_iter().find_map(other).unwrap());
        }
        members
    }

    fn assert_equals_separate_replays(trace: &Trace, members: Vec<Settings>) {
        let expected: Vec<Summary> = members.iter().map(|member| replay(trace, member)).collect();
        let mut ensemble = Ensemble::new(&trace.header, members).unwrap();
        trace.blocks.iter().for_each(|block| ensemble.feed(block).unwrap());
        assert_eq!(ensemble.finish().map(Result::unwrap).collect::<Vec<_>>(), expected);
    }

    proptest! {
        #![proptest_config(random::seeded(100))]

        #[test]
        fn each_member_has_the_summary_of_a_replay_of_its_own(
            program in random::mips_program(),
            mips in with_any_caches(MIPS),
            scoreboard in with_any_caches(SCOREBOARD),
        ) {
            let trace = Trace::of(&program);
            assert_equals_separate_replays(&with_delay_slots(&trace), members(Machine::Mips, &mips));
            assert_equals_separate_replays(&trace, members(Machine::Mips, &mips));
            assert_equals_separate_replays(&trace, members(Machine::Scoreboard, &scoreboard));
        }
    }

    #[test]
    fn members_that_do_not_fit_in_memory_are_dropped_from_the_end() {
        // Each of these takes tens of kilobytes, and the tests allow 1 MiB.
        let trace = Trace::of(&"L.D F2, 256(R0)\nADD.D F4, F2, F2\n".repeat(600));
        let members: Vec<Settings> = (1..=64).map(|n| settings(Machine::Mips, &format!("main-memory={n}"))).collect();
        let mut ensemble = Ensemble::new(&trace.header, members.clone()).unwrap();
        trace.blocks.iter().for_each(|block| ensemble.feed(block).unwrap());
        let summaries: Vec<Summary> = ensemble.finish().map(Result::unwrap).collect();
        assert!((2..64).contains(&summaries.len()), "{}", summaries.len());
        assert!(summaries.iter().zip(&members).all(|(summary, member)| *summary == replay(&trace, member)));
    }

    #[test]
    fn settings_that_differ_in_a_cache_or_share_nothing_make_no_ensemble() {
        let header = Trace::of("NOP").header;
        let of = |machine, other| Ensemble::new(&header, vec![settings(machine, ""), settings(machine, other)]);
        assert!(of(Machine::Mips, "main-memory=9").is_ok());
        assert!(of(Machine::Mips, "dcache-ways=9").is_err());
        assert!(of(Machine::Tomasulo, "").is_err());
        assert!(Ensemble::new(&header, Vec::new()).is_err());
    }
}
