//! Timing a stream of blocks on a machine.
//!
//! The blocks come from a function, `produce`, which gives each in turn to a [`Consumer`]. So a replay is the same
//! whether they come from a running program, a file or memory.

use tandem_shared::{Diagnostic, End, Header};
use tandem_timing::{Ensemble, Settings, Simulation, Summary, TimingError};
use tandem_views::{Run, Subject, Views};

use crate::failure::{Failure, Result};
use crate::traces::{self, Consumer};

/// What messages call a trace that comes straight from a running program.
pub(crate) const UNSAVED_TRACE: &str = "the trace";

/// What is to be timed, and what the report says of it.
#[derive(Clone, Copy)]
pub(crate) struct Replay<'a> {
    pub(crate) header: &'a Header,
    pub(crate) settings: &'a Settings,
    /// What messages call the trace.
    pub(crate) name: &'a str,
    /// The files that were read, as the report lists them.
    pub(crate) files: &'a [String],
}

/// What a replay with views found.
pub(crate) struct Timed {
    pub(crate) summary: Summary,
    /// The same under the twin's settings, if there were any.
    pub(crate) twin: Option<Summary>,
    pub(crate) end: End,
}

/// A replay that is over, and the views that saw it.
pub(crate) struct Observed<'v> {
    pub(crate) timed: Timed,
    pub(crate) views: Views<'v>,
}

impl Replay<'_> {
    /// What a view is told before the run.
    pub(crate) fn subject(&self) -> Subject<'_> {
        Subject::new(self.header, self.settings)
    }

    /// What a view is told after the run.
    pub(crate) fn finished_run<'a>(&'a self, timed: &'a Timed) -> Run<'a> {
        let run = Run::new(self.header, self.settings, &timed.summary).with_files(self.files).with_end(&timed.end);
        match &timed.twin {
            Some(twin) => run.with_twin(twin),
            None => run,
        }
    }

    /// Times the blocks that `produce` gives, with no observer.
    pub(crate) fn time<T>(&self, produce: impl FnOnce(Consumer<'_>) -> Result<T>) -> Result<Summary> {
        let mut simulation = Simulation::new(self.header, self.settings, ())?;
        produce(&mut |block| simulation.feed(block).map_err(|error| self.failure(error)))?;
        self.finish_unobserved(simulation)
    }

    /// The same, and in the same pass under the first of `others`: as many as there is memory for. They must all have
    /// its [common ground](tandem_timing::CommonGround). Gives what `keep` makes of each summary.
    pub(crate) fn time_with<T>(
        &self,
        others: &[Settings],
        produce: impl FnOnce(Consumer<'_>) -> Result,
        keep: impl Fn(&Summary) -> T,
    ) -> Result<Vec<T>> {
        if others.is_empty() {
            return Ok(vec![keep(&self.time(produce)?)]);
        }
        let mut ensemble = Ensemble::new(self.header, [self.settings].into_iter().chain(others).cloned().collect())?;
        produce(&mut |block| ensemble.feed(block).map_err(|error| self.failure(error)))?;
        ensemble.finish().map(|summary| Ok(keep(&summary.map_err(|error| self.failure(error))?))).collect()
    }

    /// Times the blocks that `produce` gives while `views` observe, and finishes the views.
    pub(crate) fn time_with_views(
        &self,
        views: Views<'_>,
        produce: impl FnOnce(Consumer<'_>) -> Result<End>,
    ) -> Result<Timed> {
        let Observed { timed, views } = self.observe(views, None, produce)?;
        views.finish(&self.finished_run(&timed))?;
        Ok(timed)
    }

    /// The same, under `twin_settings` too if there are any, but the views have yet to be finished.
    pub(crate) fn observe<'v>(
        &self,
        views: Views<'v>,
        twin_settings: Option<&Settings>,
        produce: impl FnOnce(Consumer<'_>) -> Result<End>,
    ) -> Result<Observed<'v>> {
        let mut simulation = Simulation::new(self.header, self.settings, views)?;
        let mut twin = match twin_settings {
            Some(settings) => Some(Simulation::new(self.header, settings, ())?),
            None => None,
        };

        let end = produce(&mut |block| {
            simulation.observer().block(block);
            simulation.feed(block).map_err(|error| self.failure(error))?;
            if let Some(twin) = &mut twin {
                twin.feed(block).map_err(|error| self.failure(error))?;
            }
            simulation.observer().check()?;
            Ok(())
        })?;

        let (summary, views) = simulation.finish().map_err(|error| self.failure(error))?;
        let twin = match twin {
            Some(twin) => Some(self.finish_unobserved(twin)?),
            None => None,
        };
        Ok(Observed { timed: Timed { summary, twin, end }, views })
    }

    fn finish_unobserved(&self, simulation: Simulation<()>) -> Result<Summary> {
        let (summary, ()) = simulation.finish().map_err(|error| self.failure(error))?;
        Ok(summary)
    }

    fn failure(&self, error: TimingError) -> Failure {
        match error {
            TimingError::Trace(error) => traces::unreadable(self.name, error),
            TimingError::Unsupported(diagnostic) => diagnostic.into(),
            other => with_lines_of_help(&other.to_string()).into(),
        }
    }
}

/// The first line of `text` is the message, and each further one is a line of help.
fn with_lines_of_help(text: &str) -> Diagnostic {
    let mut lines = text.lines().map(str::trim);
    let mut diagnostic = Diagnostic::new(lines.next().unwrap_or_default());
    for line in lines {
        diagnostic = diagnostic.help(line);
    }
    diagnostic
}
