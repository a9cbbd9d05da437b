//! What the engine says of its blocks and its stalls: to an observer, and as the watchdog.

use super::Engine;
use super::token::{Held, Token};
use crate::cause::Cause;
use crate::error::TimingError;
use crate::event::{Activity, Event, Instance, Stall};
use crate::observer::{Observation, Observer};
use crate::time::Span;

/// What a block is doing, and for whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BlockState {
    activity: Activity,
    who: Option<Instance>,
}

impl Engine {
    fn state(&self, block: usize) -> BlockState {
        let who = self.occupants[block].front().copied();
        let position = who.and_then(|who| self.tokens.binary_search_by_key(&who, |token| token.record.who).ok());
        BlockState { activity: position.map_or(Activity::Idle, |position| self.tokens[position].activity()), who }
    }

    /// Why `token` is held through `span`.
    pub(super) fn stall(&self, token: &Token, span: Span) -> Stall {
        let who = token.record.who;
        match token.held {
            Held::Register(register) => self.resources.register_stall(&token.record.as_ref(), register, span),
            Held::Gate(elder) | Held::Behind(elder) => Stall::new(who, span, Cause::Order, Some(elder)),
            Held::NoRoom => {
                let occupant = self.route(token).first().and_then(|&link| self.occupants[link].front().copied());
                Stall::new(who, span, Cause::Successor, occupant)
            }
        }
    }

    pub(super) fn open_window<O: Observer>(&mut self, observation: &mut Observation<O>) {
        self.announced = vec![None; self.occupants.len()];
        for (block, figures) in self.resources.blocks.iter().enumerate() {
            let times = figures.times.idle_until(self.now);
            observation.observer.event(&Event::BlockHistory { block: block as u8, times });
        }
    }

    /// Announces each block whose state has changed, from the window's first admission to its last retirement.
    #[inline]
    pub(super) fn announce_blocks<O: Observer>(&mut self, observation: &mut Observation<O>) {
        if !O::OBSERVES || self.announced.is_empty() {
            return;
        }
        for block in 0..self.announced.len() {
            let state = self.state(block);
            if self.announced[block] != Some(state) {
                self.announced[block] = Some(state);
                let BlockState { activity, who } = state;
                observation.observer.event(&Event::Block { block: block as u8, at: self.now, activity, who });
            }
        }
        if self.oldest().is_some_and(|oldest| oldest > observation.last) {
            self.announced.clear();
        }
    }

    /// The watchdog's report.
    #[cold]
    pub(super) fn stuck(&self) -> TimingError {
        let mut lines = Vec::new();
        for (index, block) in self.design.blocks.iter().enumerate() {
            let state = self.state(index);
            let occupant = state.who.map(|who| format!(", with instruction {} of the run", who.number));
            lines.push(format!("  {}: {}{}", block.name, state.activity.name(), occupant.unwrap_or_default()));
        }
        TimingError::Stuck(lines.join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use tandem_shared::Pc;
    use tandem_testing::Trace;

    use super::*;
    use crate::machines::aras::record::RecordRef;
    use crate::machines::aras::{Config, Design, Plan, Resources};
    use crate::{Machine, Settings};

    #[test]
    fn the_watchdog_reports_each_block_of_a_pipeline_that_cannot_go_on() {
        let settings = Settings::new(Machine::Aras);
        let values = settings.stored();
        let mut design = Design::clone(&Design::of(values));
        design.blocks[1].links.clear();
        let plan = Plan::new(&design, &Config::new(values));
        let resources = Resources::new(values, Trace::of("NOP").header.program(), &design, &plan);
        let mut engine = Engine::new(Arc::new(design), resources);
        let record = RecordRef { who: Instance::real(1, Pc(0)), ..RecordRef::BLANK };
        engine.admit(&record, &plan, &mut Observation::new(())).unwrap();
        let report = engine.drain(&plan, &mut Observation::new(())).unwrap_err().to_string();
        assert!(
            report.ends_with("IF1: idle\n  IF2: successor, with instruction 1 of the run\n  ID: idle\n  EX: idle"),
            "{report}"
        );
    }
}
