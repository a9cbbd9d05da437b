//! A line on the terminal that shows how far a long run has come.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// The line appears only once the terminal has been quiet for this long.
const PATIENCE: Duration = Duration::from_secs(1);

struct Line {
    /// `None` while it is not shown.
    bar: Option<ProgressBar>,
    began: Option<Instant>,
    quiet_since: Option<Instant>,
    /// Whether the terminal's last line is unfinished, and would be drawn over.
    is_mid_line: bool,
}

fn line() -> MutexGuard<'static, Line> {
    static LINE: Mutex<Line> = Mutex::new(Line { bar: None, began: None, quiet_since: None, is_mid_line: false });
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Line {
    fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
        self.quiet_since = None;
    }
}

/// Notes that so many `instructions` are done.
pub(crate) fn show(instructions: u64) {
    let mut line = line();
    let began = *line.began.get_or_insert_with(Instant::now);
    if line.is_mid_line || line.quiet_since.get_or_insert_with(Instant::now).elapsed() < PATIENCE {
        return;
    }
    // It is drawn only if standard error is a terminal.
    let bar = line.bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{human_pos} instructions after {elapsed}");
        let bar = ProgressBar::no_length().with_style(style.unwrap_or(ProgressStyle::default_spinner()));
        bar.with_elapsed(began.elapsed())
    });
    bar.set_position(instructions);
}

/// A bar for so many runs, of which some are `done`. It is drawn only if standard error is a terminal.
pub(crate) fn of_runs(done: u64, total: u64) -> ProgressBar {
    let progress = if io::stderr().is_terminal() { ProgressBar::new(total) } else { ProgressBar::hidden() };
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left");
    progress.set_style(style.unwrap_or(ProgressStyle::default_bar()));
    progress.set_position(done);
    progress
}

/// Takes the line away, until the terminal has been quiet again.
pub(crate) fn clear() {
    line().clear();
}

/// A standard stream, for which the line makes way if that is a terminal.
pub(crate) struct SharedTerminal<Stream> {
    stream: Stream,
    is_terminal: bool,
}

impl<Stream: IsTerminal> SharedTerminal<Stream> {
    pub(crate) fn new(stream: Stream) -> Self {
        Self { is_terminal: stream.is_terminal(), stream }
    }
}

impl<Stream: Write> Write for SharedTerminal<Stream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.stream.write(bytes);
        }
        let mut line = line();
        line.clear();
        let written = self.stream.write(bytes)?;
        if let Some(&last) = bytes[..written].last() {
            line.is_mid_line = last != b'\n';
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

impl<Stream: io::Read> io::Read for SharedTerminal<Stream> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.stream.read(buffer);
        }
        clear();
        let length = self.stream.read(buffer)?;
        // The terminal has echoed what was typed.
        line().is_mid_line &= buffer[..length].last() != Some(&b'\n');
        Ok(length)
    }
}
