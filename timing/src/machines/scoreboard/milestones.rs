//! What an observer needs to draw the scoreboard's tables.

use super::pipeline::{Context, Issued, Stages, Step};
use crate::event::{Instance, Milestone};
use crate::in_order::{Op, Pipeline};
use crate::observer::Observer;
use crate::time::Time;

impl Stages {
    /// Announces a milestone of `who`, if the machine holds that or any other instruction of the window.
    fn announce<O: Observer>(&self, who: Instance, milestone: Milestone, at: Time, context: &mut Context<'_, O>) {
        let mut held = self.executing().chain(self.fetch.as_ref().map(|fetch| &fetch.op));
        if O::OBSERVES && held.any(|op| context.observation.covers_hardware(op.who)) {
            context.observation.milestone(who, milestone, at);
        }
    }

    pub(super) fn announce_end_of_step<O: Observer>(&self, issued: &Issued, context: &mut Context<'_, O>) {
        let who = issued.op.who;
        let milestones: &[Milestone] = match issued.step {
            Step::Issue => &[Milestone::Issue { pool: context.needs(who).unit.map(|kind| kind as usize) }],
            Step::Read => &[Milestone::Start { address: None }],
            Step::Execute => &[Milestone::Finish],
            Step::Write => &[Milestone::Write, Milestone::Release],
        };
        for &milestone in milestones {
            self.announce(who, milestone, issued.op.done, context);
        }
    }

    /// If `fetched` is the window's first, announces how far the older ones have come. Their steps' cycles have been
    /// forgotten, so all are given as the last.
    pub(super) fn announce_if_window_opens<O: Observer>(&self, fetched: Instance, context: &mut Context<'_, O>) {
        if !O::OBSERVES || fetched.number != context.observation.first || fetched.is_wrong_path() {
            return;
        }
        for issued in &self.issued {
            if issued.step == Step::Issue {
                self.announce_end_of_step(issued, context);
            }
            for step in [Step::Issue, Step::Read, Step::Execute].into_iter().filter(|&step| step < issued.step) {
                let op = Op { done: self.now.previous(), ..issued.op };
                self.announce_end_of_step(&Issued { op, step }, context);
            }
        }
    }
}
