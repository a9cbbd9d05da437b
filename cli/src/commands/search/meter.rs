//! How far a search has come: a bar on a terminal, and anywhere else a line now and then.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::console::Console;

/// Between two lines. A quick search has none.
const INTERVAL: Duration = Duration::from_secs(10);

/// It goes from the terminal when it is dropped.
pub(super) struct Meter {
    bar: ProgressBar,
    latest_line: Mutex<Instant>,
}

impl Meter {
    /// For a `task` of `total` steps.
    pub(super) fn new(task: String, total: u64) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent}%{msg}");
        // It is drawn only if standard error is a terminal.
        let bar = ProgressBar::new(total).with_style(style.unwrap_or(ProgressStyle::default_bar())).with_prefix(task);
        Self { bar, latest_line: Mutex::new(Instant::now()) }
    }

    pub(super) fn show_best(&self, mips: f64) {
        self.bar.set_message(format!(", best about {mips:.1} MIPS"));
    }

    pub(super) fn advance(&self, steps: u64) {
        self.bar.inc(steps);
        let mut latest_line = self.latest_line.lock().unwrap_or_else(PoisonError::into_inner);
        if self.bar.is_hidden() && latest_line.elapsed() >= INTERVAL {
            *latest_line = Instant::now();
            let share = self.bar.position() as f64 / self.bar.length().unwrap_or(1) as f64;
            let line = format!("{}: {:.0}%{}\n", self.bar.prefix(), 100.0 * share, self.bar.message());
            // The search is worth finishing even if nobody can be told of it.
            let _ = Console::Error.print_wrapped(&line);
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
