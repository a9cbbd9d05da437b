//! The observer that serves several views at once.

use std::io;

use tandem_shared::{Block, Program};
use tandem_timing::{Event, Instance, Observer, Stall, Visit};

use crate::collector::Collector;
use crate::described::Described;
use crate::run::Run;
use crate::subject::Subject;
use crate::view::{View, Window};

/// A view, and the instructions that it shows.
struct Subscriber<'a> {
    view: Box<dyn View + 'a>,
    window: Window,
}

/// Observes a machine on behalf of any number of views, so that they cannot disagree.
///
/// [`add`](Self::add) the views, and make this the observer of a [`Simulation`](tandem_timing::Simulation). Give each
/// block of the trace to [`block`](Self::block) and then to the simulation. At the end, call [`finish`](Self::finish).
pub struct Views<'a> {
    program: &'a Program,
    subscribers: Vec<Subscriber<'a>>,
    collector: Collector,
    described: Described,
    wants_hardware: bool,
    wants_resolved: bool,
    /// An observer cannot fail, so a view's failure is kept until it is asked for.
    error: Option<io::Error>,
}

impl<'a> Views<'a> {
    /// An observer of `subject` with no views yet.
    pub fn new(subject: Subject<'a>) -> Self {
        Self {
            program: subject.program(),
            subscribers: Vec::new(),
            collector: Collector::default(),
            described: Described::new(subject.header),
            wants_hardware: false,
            wants_resolved: false,
            error: None,
        }
    }

    /// Adds a `view` of the instructions in `window`. All windows must begin at the same instruction.
    pub fn add(&mut self, view: impl View + 'a, window: Window) {
        self.wants_hardware |= view.wants_hardware();
        self.wants_resolved |= view.wants_resolved();
        self.subscribers.push(Subscriber { view: Box::new(view), window });
    }

    /// Shows every view the block of the trace that the machine is about to be given.
    pub fn block(&mut self, block: &Block) {
        self.described.add(block.sections());
        for subscriber in &mut self.subscribers {
            subscriber.view.block(block);
        }
    }

    /// The first failure of a view to write, if there has been one.
    pub fn check(&mut self) -> io::Result<()> {
        match self.error.take() {
            Some(error) => Err(error),
            None => self.collector.check(),
        }
    }

    /// Lets every view finish its output.
    pub fn finish(mut self, run: &Run<'_>) -> io::Result<()> {
        self.check()?;
        for subscriber in &mut self.subscribers {
            subscriber.view.finish(run)?;
        }
        Ok(())
    }
}

impl Observer for Views<'_> {
    fn window(&self) -> Window {
        let first = self.subscribers.first().map_or(1, |subscriber| *subscriber.window.start());
        let last = self.subscribers.iter().map(|subscriber| *subscriber.window.end()).max().unwrap_or(0);
        first..=last
    }

    #[inline(always)]
    fn history(&mut self, who: Instance, visits: impl Iterator<Item = Visit>, stalls: impl Iterator<Item = Stall>) {
        self.collector.history(who, visits, stalls);
    }

    fn wants_hardware(&self) -> bool {
        self.wants_hardware
    }

    #[inline(always)]
    fn event(&mut self, event: &Event<'_>) {
        if self.wants_hardware {
            for subscriber in &mut self.subscribers {
                subscriber.view.event(event);
            }
        }

        let program_to_resolve = if self.wants_resolved { Some(self.program) } else { None };
        self.collector.event(event, program_to_resolve, |record| {
            self.described.hide_the_rest(record);
            for Subscriber { view, window } in &mut self.subscribers {
                if window.contains(&record.who.number)
                    && self.error.is_none()
                    && let Err(error) = view.record(record)
                {
                    self.error = Some(error);
                }
            }
        });
    }
}
