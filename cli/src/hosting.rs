//! Giving a standard or compiled program its input, its output and its folders.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use same_file::Handle;
use tandem_functional::{Execution, Host, Permission, Sandbox};
use tandem_shared::Diagnostic;
use tempfile::SpooledTempFile;

use crate::arguments::HostArguments;
use crate::console::{self, Console};
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;
use crate::paths::{is_standard_output, is_standard_stream};
use crate::progress::SharedTerminal;
use crate::writer::Output;

/// Why the options for a host have no effect on a program that has none.
pub(crate) const HAS_NO_HOST: &str = "a course's program neither reads nor writes";
/// More input than this, of what several programs are to read, waits in a temporary file.
const MOST_BYTES_IN_MEMORY: usize = 1 << 20;

/// Whether a program has left a line unfinished in the place where Tandem's messages go.
static IS_MID_LINE: AtomicBool = AtomicBool::new(false);
static IS_OUTPUT_MID_LINE: AtomicBool = AtomicBool::new(false);

/// Ends any such line, so that what Tandem says begins on its own.
pub(crate) fn end_line() {
    if IS_MID_LINE.swap(false, Ordering::Relaxed) {
        // If standard error cannot be written, the message that follows will find that too.
        let _ = Console::Error.print("\n");
    }
}

/// The same for standard output, where the debugger speaks.
pub(crate) fn end_line_of_output() {
    if IS_OUTPUT_MID_LINE.swap(false, Ordering::Relaxed) {
        IS_MID_LINE.fetch_and(!is_with_messages(Console::Out), Ordering::Relaxed);
        let _ = Console::Out.print("\n");
    }
    end_line();
}

/// Whether the program may have standard output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StandardOutput {
    Free,
    /// An option has asked for something else there.
    Claimed,
}

/// Makes the hosts of one command's programs. Each reads the whole input, and all write to one output.
pub(crate) struct Hosting<'a> {
    arguments: &'a HostArguments,
    standard_output: StandardOutput,
    /// Each is opened for the first program that needs it.
    input: Option<SharedInput>,
    output: Option<SharedOutput>,
}

impl<'a> Hosting<'a> {
    pub(crate) fn new(arguments: &'a HostArguments, standard_output: StandardOutput) -> Self {
        Self { arguments, standard_output, input: None, output: None }
    }

    /// The host of a command's only `execution`.
    pub(crate) fn only_host(mut self, execution: &Execution, outputs: &mut Outputs) -> Result<Host> {
        if !execution.instruction_set().has_host() {
            self.arguments.warn_of_all(HAS_NO_HOST);
            return Ok(Host::default());
        }
        let input = self.open_input(execution)?;
        self.host(input, outputs)
    }

    /// The same, for a program that is being debugged. Unless it has a file, it reads `typed` in place of standard input.
    pub(crate) fn debugged_host(
        mut self,
        execution: &Execution,
        typed: impl Read + Send + 'static,
        outputs: &mut Outputs,
    ) -> Result<Host> {
        if !execution.instruction_set().has_host() || self.input_file().is_some() {
            return self.only_host(execution, outputs);
        }
        self.complete(Sandbox::default().with_typed_input(typed), outputs)
    }

    /// The host of the next `execution` of several.
    pub(crate) fn next_host(&mut self, execution: &Execution, outputs: &mut Outputs) -> Result<Host> {
        // A person types each program's input afresh.
        if self.is_typed() {
            return self.host(self.open_input(execution)?, outputs);
        }
        let input = match self.input.clone() {
            Some(input) => input,
            None => SharedInput::new(self.open_input(execution)?),
        };
        self.input = Some(input.clone());
        self.host(input, outputs)
    }

    fn host(&mut self, input: impl Read + Send + 'static, outputs: &mut Outputs) -> Result<Host> {
        let sandbox = Sandbox::default();
        self.complete(
            if self.is_typed() { sandbox.with_typed_input(input) } else { sandbox.with_input(input) },
            outputs,
        )
    }

    /// Gives a `sandbox` that has its input all the rest.
    fn complete(&mut self, sandbox: Sandbox, outputs: &mut Outputs) -> Result<Host> {
        let mut sandbox = sandbox.with_max_output(self.arguments.max_output());
        for (folders, permission) in
            [(&self.arguments.dir, Permission::Write), (&self.arguments.read_dir, Permission::Read)]
        {
            for folder in folders {
                let refusal = |error| Failure::new(format!("cannot grant the folder {}: {error}", folder.display()));
                sandbox.grant(folder, permission).map_err(refusal)?;
            }
        }

        let output = match self.output.clone() {
            Some(output) => output,
            None => self.open_output(outputs)?,
        };
        self.output = Some(output.clone());
        Ok(sandbox.with_output(output).with_errors(SharedOutput::of_console(Console::Error)).into())
    }

    /// The file that `--stdin` names, unless that is standard input after all.
    fn input_file(&self) -> Option<&Path> {
        self.arguments.stdin.as_deref().filter(|path| !is_standard_stream(path))
    }

    fn is_typed(&self) -> bool {
        self.input_file().is_none() && io::stdin().is_terminal()
    }

    fn open_input(&self, execution: &Execution) -> Result<NamedReader> {
        let Some(path) = self.input_file() else {
            let stream = SharedTerminal::new(io::stdin());
            let holds_prompts_back = execution.header().program().is_compiled() && !execution.options().has_terminal;
            let input: Box<dyn Read + Send> =
                if self.is_typed() && holds_prompts_back { Box::new(Unprompted(stream)) } else { Box::new(stream) };
            return Ok(NamedReader { name: "standard input".to_owned(), input });
        };
        let file = File::open(path).map_err(|error| Failure::unreadable(path, &error))?;
        Ok(NamedReader { name: path.display().to_string(), input: Box::new(file) })
    }

    fn open_output(&self, outputs: &mut Outputs) -> Result<SharedOutput> {
        let output = match (&self.arguments.stdout, self.standard_output) {
            (Some(path), _) => {
                let meets_messages = is_standard_output(path) && is_with_messages(Console::Out);
                SharedOutput {
                    out: Arc::new(Mutex::new(outputs.create_lasting(path)?)),
                    meets_messages,
                    is_standard_output: is_standard_output(path),
                }
            }
            (None, StandardOutput::Free) => SharedOutput::of_console(Console::Out),
            (None, StandardOutput::Claimed) => SharedOutput::of_console(Console::Error),
        };
        if self.standard_output == StandardOutput::Free {
            outputs.leave_standard_output();
        }
        Ok(output)
    }
}

/// Whether what is written to `console` ends up among Tandem's messages.
fn is_with_messages(console: Console) -> bool {
    console == Console::Error || matches!((Handle::stdout(), Handle::stderr()), (Ok(out), Ok(error)) if out == error)
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone)]
struct SharedOutput {
    out: Arc<Mutex<Output>>,
    meets_messages: bool,
    is_standard_output: bool,
}

impl SharedOutput {
    fn of_console(console: Console) -> Self {
        Self {
            out: Arc::new(Mutex::new(console.writer())),
            meets_messages: is_with_messages(console),
            is_standard_output: console == Console::Out,
        }
    }
}

impl Write for SharedOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.out).write_all(bytes)?;
        if let Some(&last) = bytes.last() {
            if self.meets_messages {
                IS_MID_LINE.store(last != b'\n', Ordering::Relaxed);
            }
            if self.is_standard_output {
                IS_OUTPUT_MID_LINE.store(last != b'\n', Ordering::Relaxed);
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        lock(&self.out).flush()
    }
}

/// What a person types for a program that may have shown no prompt. They are told that it is waiting.
struct Unprompted<Input>(Input);

impl<Input: Read> Read for Unprompted<Input> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let warning = Diagnostic::new("the program waits for you to type, and may be holding its prompt back");
        console::warn(warning.help("with `--tty` its prompts and lines appear at once"));
        self.0.read(buffer)
    }
}

/// A reader whose errors say what could not be read.
struct NamedReader {
    name: String,
    input: Box<dyn Read + Send>,
}

impl Read for NamedReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let named = |error: io::Error| io::Error::new(error.kind(), format!("cannot read {}: {error}", self.name));
        self.input.read(buffer).map_err(named)
    }
}

/// One of several readers of an input that may be a pipe. What one has read is kept for the others.
#[derive(Clone)]
struct SharedInput {
    source: Arc<Mutex<KeptInput>>,
    position: u64,
}

struct KeptInput {
    kept: SpooledTempFile,
    rest: NamedReader,
}

impl SharedInput {
    fn new(rest: NamedReader) -> Self {
        let source = KeptInput { kept: SpooledTempFile::new(MOST_BYTES_IN_MEMORY), rest };
        Self { source: Arc::new(Mutex::new(source)), position: 0 }
    }
}

impl Read for SharedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let KeptInput { kept, rest } = &mut *lock(&self.source);
        kept.seek(io::SeekFrom::Start(self.position))?;
        let mut length = kept.read(buffer)?;
        if length == 0 {
            length = rest.read(buffer)?;
            kept.write_all(&buffer[..length])?;
        }
        self.position += length as u64;
        Ok(length)
    }
}
