//! The chart of the instructions around the next one.

use tandem_shared::Block;
use tandem_views::{Chart, Views};

use super::session::Session;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::replay::{Replay, UNSAVED_TRACE};
use crate::{hosting, interrupt};

/// An instruction can be held up by later ones, which want the same bus or unit. So these many more are timed.
const LOOKAHEAD: u64 = 256;

impl Session {
    /// Charts the instructions within `reach` of the next. The run is timed from its start, so the cycles are true.
    pub(super) fn pipeline(&mut self, reach: u64) -> Result {
        let next = self.timeline.now().executed + 1;
        let window = next.saturating_sub(reach).max(1)..=next.saturating_add(reach);
        let mut execution = self.timeline.rerun(window.end().saturating_add(LOOKAHEAD));
        let header = execution.header().clone().allowing_partial();
        self.settings.check(&header)?;

        hosting::end_line_of_output();
        let replay = Replay { header: &header, settings: &self.settings, name: UNSAVED_TRACE, files: &[] };
        let mut views = Views::new(replay.subject());
        views.add(Chart::new(replay.subject(), Console::Out.writer()).with_width(self.width()).marking(next), window);
        let timed = replay.time_with_views(views, |consume| {
            let mut block = Block::default();
            while execution.next_block(&mut block) {
                if interrupt::was_pressed() {
                    return Err(Failure::new("the chart was interrupted"));
                }
                consume(&block)?;
            }
            Ok(execution.finish().end)
        })?;
        if timed.end.instructions == 0 {
            self.say("No instruction can run, so there is nothing to chart.")
        } else {
            Ok(())
        }
    }
}
