//! What the engine says of its blocks: to an observer, and as the watchdog.

use super::Engine;
use crate::machines::aras::DesignBlock;
use crate::observer::Observation;
use crate::{Activity, Event, Instance, Observer, TimingError};

impl Engine {
    fn state(&self, block: usize) -> (Activity, Option<Instance>) {
        let head = self.occupants[block].front().copied();
        let position = head.and_then(|head| self.tokens.binary_search_by_key(&head, |token| token.record.who).ok());
        (position.map_or(Activity::Idle, |position| self.tokens[position].activity()), head)
    }

    pub(super) fn open_window<O: Observer>(&mut self, observation: &mut Observation<O>) {
        self.announced = vec![None; self.occupants.len()];
        for (block, figures) in self.resources.blocks.iter().enumerate() {
            observation
                .observer
                .event(&Event::BlockHistory { block: block as u8, times: figures.idle_until(self.now).times });
        }
    }

    /// Tells of each block whose state has changed, from the window's first admission to its last retirement.
    #[inline]
    pub(super) fn announce_blocks<O: Observer>(&mut self, observation: &mut Observation<O>) {
        if !O::OBSERVES || self.announced.is_empty() {
            return;
        }
        for block in 0..self.announced.len() {
            let (activity, who) = self.state(block);
            if self.announced[block].replace((activity, who)) != Some((activity, who)) {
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
        let line = |(index, block): (usize, &DesignBlock)| match self.state(index) {
            (activity, Some(who)) => {
                format!("  {}: {}, with instruction {} of the run", block.name, activity.name(), who.number)
            }
            (activity, None) => format!("  {}: {}", block.name, activity.name()),
        };
        TimingError::Stuck(self.design.blocks.iter().enumerate().map(line).collect::<Vec<String>>().join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use tandem_shared::Pc;

    use super::*;
    use crate::machines::aras::record::Record;
    use crate::machines::aras::{Config, Design, Plan, Resources};
    use crate::{Machine, Settings};
    use std::sync::Arc;

    #[test]
    fn the_watchdog_reports_each_block_of_a_pipeline_that_cannot_go_on() {
        let settings = Settings::new(Machine::Aras);
        let mut design = Design::clone(settings.design().unwrap());
        design.blocks[1].links.clear();
        let plan = Plan::new(&design, &Config::new(&settings));
        let mut engine = Engine::new(Arc::new(design), Resources::new(&settings, 4));
        let record = Record { who: Instance::real(1, Pc(0)), ..Record::ghost_after(Instance::NOBODY) };
        engine.admit(&record, &plan, &mut Observation::new(())).unwrap();
        let report = engine.drain(&plan, &mut Observation::new(())).unwrap_err().to_string();
        assert!(
            report.ends_with("IF1: idle\n  IF2: successor, with instruction 1 of the run\n  ID: idle\n  EX: idle"),
            "{report}"
        );
    }
}
