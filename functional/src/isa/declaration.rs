//! What an instruction set's folder tells the rest of Tandem.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use object::elf;
use tandem_shared::instruction::Origins;
use tandem_shared::state::ByteOrder;
use tandem_shared::{Address, Architecture, Diagnostic, Diagnostics, Isa, Pc, Program, Register, State, Text};

use crate::assembled::Assembled;
use crate::dialect::{COURSE, Dialect};
use crate::dump::DumpFile;
use crate::executable::Executable;
use crate::interpreter::AnyInterpreter;
use crate::neighbour::{Advice, Neighbour};
use crate::options::{OpenChoice, Options};
use crate::standard::Outline;
use crate::start_file::StartFile;
use crate::table::Mnemonic;

/// Decodes a program, or says why it cannot be executed.
type NewInterpreter = fn(&Program, &Options) -> Result<Box<dyn AnyInterpreter>, Diagnostic>;

/// An instruction set that Tandem can assemble and execute. It displays as its name in capitals.
///
/// ```
/// use std::sync::Arc;
/// use tandem_functional::{Execution, InstructionSet, Options};
/// use tandem_shared::Text;
///
/// // Run the starter example of every set.
/// let options = Options::default();
/// for set in InstructionSet::all() {
///     let text = |name| {
///         let file = set.starter_files().iter().find(|file| file.name == name);
///         Text::new(name, file.map_or("", |file| file.text))
///     };
///     let assembled = set.assemble(text(set.program_file_name()), &options)?;
///     let (program, mut state) = (assembled.program, assembled.start);
///     for file in set.start_files() {
///         file.load(&text(file.file_name()), &mut state)?;
///     }
///     let finished = Execution::new(Arc::new(program), state, &options)?.finish();
///     assert_eq!(finished.error, None);
/// }
/// # Ok::<(), tandem_shared::Diagnostics>(())
/// ```
pub struct InstructionSet {
    pub(super) name: &'static str,
    pub(super) architecture: fn() -> Arc<Architecture>,
    /// That of its assembled programs.
    pub(super) byte_order: ByteOrder,
    /// Where a function leaves its result, if its programs have a rule for that.
    pub(super) result_register: Option<Register>,
    /// The first is the usual one.
    pub(super) dialects: &'static [&'static Dialect],

    pub(super) program_file_name: &'static str,
    pub(super) start_files: &'static [&'static StartFile],
    /// Those that are read only where an option names them. A folder's file of that name may be for something else.
    pub(super) other_start_files: &'static [&'static StartFile],
    pub(super) dumps: &'static [&'static DumpFile],
    pub(super) starter_files: &'static [StarterFile],
    pub(super) open_choices: &'static [OpenChoice],

    pub(super) mnemonic: fn(&str) -> Option<Mnemonic>,
    pub(super) neighbours: &'static [Neighbour],
    pub(super) likeness: fn(&Text) -> usize,
    /// Whether a statement has something that only this set's assembly has, among those with directives.
    pub(super) is_marked: fn(&Outline<'_>) -> bool,
    pub(super) assemble: fn(Text, &Options) -> Result<Assembled, Diagnostics>,
    pub(super) interpreter: NewInterpreter,
    /// `None` if it runs no compiled programs.
    pub(super) compiled: Option<&'static Compiled>,
}

/// How an instruction set runs compiled programs.
pub(crate) struct Compiled {
    /// What their files call it.
    pub(crate) machine: elf::Machine,
    /// A command that makes one.
    pub(crate) command: &'static str,
    pub(crate) stack_pointer: Register,
    pub(crate) launch: fn(&Arc<Executable>, &Options) -> Result<Launched, Diagnostic>,
}

/// A program just before its first instruction.
pub(crate) struct Launched {
    pub(crate) program: Arc<Program>,
    pub(crate) start: State,
    pub(crate) interpreter: Box<dyn AnyInterpreter>,
    /// `None` if it was assembled, and so is described already.
    pub(crate) code: Option<Arc<dyn CompiledCode>>,
}

/// The instructions of a compiled program, whether or not its run has come to them.
pub(crate) trait CompiledCode: fmt::Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn address_of(&self, pc: Pc) -> Address;

    fn position_at(&self, address: Address) -> Option<Pc>;

    /// Describes the instruction at `pc` in `program`, unless there is none or that has been done.
    fn describe(&self, pc: Pc, program: &Program, origins: &mut Origins);
}

/// One file of the example that a new folder starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StarterFile {
    /// Its name in the folder.
    pub name: &'static str,
    /// What it holds.
    pub text: &'static str,
}

impl InstructionSet {
    /// Its name in lower case, as commands and JSON have it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Which of the courses' sets it is, if either.
    pub fn isa(&self) -> Isa {
        self.architecture().isa()
    }

    /// Its registers.
    pub fn architecture(&self) -> Arc<Architecture> {
        (self.architecture)()
    }

    /// The forms of its assembly.
    pub fn dialects(&self) -> &'static [&'static Dialect] {
        self.dialects
    }

    /// Whether its programs read and write through a [`Host`](crate::Host). The courses' have only their state.
    pub fn has_host(&self) -> bool {
        !self.dialects.contains(&&COURSE)
    }

    /// Its registers and memories before any start file is read.
    pub fn new_state(&self) -> State {
        State::of(self.architecture())
    }

    /// What its program is called in a folder.
    pub fn program_file_name(&self) -> &'static str {
        self.program_file_name
    }

    /// The files of a folder that give its start state, in the order that they are read.
    pub fn start_files(&self) -> &'static [&'static StartFile] {
        self.start_files
    }

    /// The start file that the command line's `option` names for this set, whether or not a folder may have it.
    pub fn start_file(&self, option: &str) -> Option<&'static StartFile> {
        self.start_files.iter().chain(self.other_start_files).copied().find(|file| file.option() == option)
    }

    /// The files that its final state is written in.
    pub fn dumps(&self) -> &'static [&'static DumpFile] {
        self.dumps
    }

    /// A small example: a program, and then its start files.
    pub fn starter_files(&self) -> &'static [StarterFile] {
        self.starter_files
    }

    /// Whether `choice` makes any difference to it.
    pub fn leaves_open(&self, choice: OpenChoice) -> bool {
        self.open_choices.contains(&choice)
    }

    /// The mnemonic that `word` stands for, in any letter case and any of its spellings.
    pub fn mnemonic(&self, word: &str) -> Option<Mnemonic> {
        (self.mnemonic)(word)
    }

    /// The mnemonics that another dialect calls `word`: `MULT.D` is `MUL.D`. Where there are several, the operands tell which.
    pub fn equivalents(&self, word: &str) -> Vec<Mnemonic> {
        match Neighbour::find(self.neighbours, word).map(|neighbour| neighbour.advice) {
            Some(Advice::Rename(names)) => names.iter().filter_map(|name| self.mnemonic(name)).collect(),
            Some(Advice::Expand(_) | Advice::Explain(_)) | None => Vec::new(),
        }
    }

    /// Assembles `source` as a program of this set, whatever [`Options::isa`] says, or gives all its errors.
    pub fn assemble(&self, source: Text, options: &Options) -> Result<Assembled, Diagnostics> {
        (self.assemble)(source, options)
    }

    /// How much `source` reads like its assembly; 0 if not at all.
    pub(crate) fn likeness(&self, source: &Text) -> usize {
        (self.likeness)(source)
    }

    pub(crate) fn is_marked_by(&self, statement: &Outline<'_>) -> bool {
        (self.is_marked)(statement)
    }

    pub(crate) fn byte_order(&self) -> ByteOrder {
        self.byte_order
    }

    pub(crate) fn result_register(&self) -> Option<Register> {
        self.result_register
    }

    pub(crate) fn compiled(&self) -> Option<&'static Compiled> {
        self.compiled
    }

    /// An interpreter for `program`, which is of this set.
    pub(crate) fn interpreter(
        &self,
        program: &Program,
        options: &Options,
    ) -> Result<Box<dyn AnyInterpreter>, Diagnostic> {
        (self.interpreter)(program, options)
    }
}

impl PartialEq for InstructionSet {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for InstructionSet {}

impl fmt::Debug for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("InstructionSet").field("name", &self.name).finish_non_exhaustive()
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name.to_uppercase())
    }
}
