//! The lines of standard input: the debugger's commands, and between them whatever the program reads.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal, Read};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustyline::error::ReadlineError;
use rustyline::{Config, DefaultEditor};
use tandem_shared::Diagnostic;
use tandem_shared::text::{Line, printable};

use super::vocabulary::repetition_of;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::hosting::end_line_of_output;

const PROMPT: &str = "(tandem) ";
const PROGRAMS_PROMPT: &str = "(input) ";
/// A script's line is taken in pieces of this length, so that one with no end cannot fill the memory.
const LONGEST_LINE: u64 = 1 << 20;

/// The debugger and the program share one, so that each gets its own lines of what is typed ahead.
type Editor = Arc<Mutex<DefaultEditor>>;

pub(super) enum Input {
    Terminal {
        editor: Editor,
        /// What an empty line stands for.
        repetition: String,
    },
    Script {
        /// How many lines have been read, by the program too.
        lines: Arc<AtomicU32>,
        /// The line of the latest command.
        latest: u32,
    },
}

impl Input {
    pub(super) fn open() -> Result<Self> {
        if !io::stdin().is_terminal() {
            return Ok(Self::Script { lines: Arc::default(), latest: 0 });
        }
        // Pasted lines are then taken one by one.
        let editor =
            DefaultEditor::with_config(Config::builder().bracketed_paste(false).build()).map_err(unreadable)?;
        Ok(Self::Terminal { editor: Arc::new(Mutex::new(editor)), repetition: String::new() })
    }

    pub(super) fn is_script(&self) -> bool {
        matches!(self, Self::Script { .. })
    }

    /// `None` at the end of the input.
    pub(super) fn next_command(&mut self) -> Result<Option<String>> {
        end_line_of_output();
        loop {
            let line = match self {
                Self::Terminal { editor, repetition } => typed_command(editor, repetition)?,
                Self::Script { lines, latest } => {
                    scripted_command(lines).inspect(|_| *latest = lines.load(Ordering::Relaxed))?
                }
            };
            if !line.as_ref().is_some_and(|line| is_blank(line)) {
                return Ok(line);
            }
        }
    }

    /// `error`, which the latest `command` has caused. That of a script shows its line.
    pub(super) fn placed(&self, error: Diagnostic, command: &str) -> Diagnostic {
        match self {
            Self::Script { latest, .. } if error.line().is_none() => {
                Line { file: "standard input", number: *latest, text: command }.blame(error)
            }
            _ => error,
        }
    }

    pub(super) fn for_the_program(&self) -> ProgramInput {
        let source = match self {
            Self::Terminal { editor, .. } => Source::Terminal(editor.clone()),
            Self::Script { lines, .. } => Source::Script(lines.clone()),
        };
        ProgramInput { source, rest: VecDeque::new() }
    }
}

fn is_blank(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}

fn unreadable(error: impl std::fmt::Display) -> Failure {
    Failure::new(format!("cannot read standard input: {error}"))
}

fn typed_command(editor: &Editor, repetition: &mut String) -> Result<Option<String>> {
    let mut editor = editor.lock().unwrap_or_else(PoisonError::into_inner);
    let line = match editor.readline(PROMPT) {
        Ok(line) => printable(line.replace('\t', " ").trim()),
        Err(ReadlineError::Interrupted) => return Ok(Some(String::new())),
        Err(ReadlineError::Eof) => return Ok(None),
        Err(error) => return Err(unreadable(error)),
    };
    if line.is_empty() {
        return Ok(Some(repetition.clone()));
    }
    editor.add_history_entry(&line).map_err(unreadable)?;
    *repetition = repetition_of(&line).to_owned();
    Ok(Some(line))
}

/// Each command is printed too, so that what comes out reads as it would on a terminal.
fn scripted_command(lines: &AtomicU32) -> Result<Option<String>> {
    let bytes = script_line(lines).map_err(unreadable)?;
    if bytes.is_empty() {
        return Ok(None);
    }
    let text = String::from_utf8_lossy(&bytes).replace('\t', " ");
    let line = printable(text.trim_start_matches('\u{feff}').trim());
    if !is_blank(&line) {
        Console::Out.print(&format!("{PROMPT}{line}\n"))?;
    }
    Ok(Some(line))
}

fn script_line(lines: &AtomicU32) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line)?;
    lines.fetch_add(1, Ordering::Relaxed);
    Ok(line)
}

/// Standard input, as the program has it: a line at a time, so that it takes none of the commands that follow.
#[derive(Clone)]
pub(super) struct ProgramInput {
    source: Source,
    rest: VecDeque<u8>,
}

#[derive(Clone)]
enum Source {
    Terminal(Editor),
    Script(Arc<AtomicU32>),
}

impl Read for ProgramInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() {
            self.rest = VecDeque::from(match &self.source {
                Source::Terminal(editor) => typed_line(editor)?,
                Source::Script(lines) => script_line(lines)?,
            });
        }
        self.rest.read(buffer)
    }
}

fn typed_line(editor: &Editor) -> io::Result<Vec<u8>> {
    end_line_of_output();
    match editor.lock().unwrap_or_else(PoisonError::into_inner).readline(PROGRAMS_PROMPT) {
        Ok(line) => Ok((line + "\n").into_bytes()),
        Err(ReadlineError::Eof) => Ok(Vec::new()),
        // The run pauses before the instruction that reads.
        Err(ReadlineError::Interrupted) => Err(io::ErrorKind::WouldBlock.into()),
        Err(error) => Err(io::Error::other(format!("cannot read standard input: {error}"))),
    }
}
