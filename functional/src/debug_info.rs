//! What a debugger needs to know of a program, whether it was assembled or compiled.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use tandem_shared::instruction::Origins;
use tandem_shared::state::ByteOrder;
use tandem_shared::{Address, Instruction, Pc, Program, Register, RegisterId, Text};

use crate::executable::Executable;
use crate::isa::{CompiledCode, InstructionSet};
use crate::start_file::Convention;
use crate::symbols::SymbolTable;

/// What a compiled program has in place of a source.
#[derive(Clone, Debug)]
pub(crate) struct Compiled {
    pub(crate) executable: Arc<Executable>,
    pub(crate) code: Arc<dyn CompiledCode>,
}

/// The instructions, the names and the lines of a program. A source file goes by its path, as the program has that.
#[derive(Clone, Debug)]
pub struct DebugInfo {
    program: Arc<Program>,
    set: &'static InstructionSet,
    /// A compiled program's are read when they are first wanted.
    symbols: OnceLock<Arc<SymbolTable>>,
    compiled: Option<Compiled>,
}

impl DebugInfo {
    pub(crate) fn new(
        program: Arc<Program>,
        set: &'static InstructionSet,
        labels: Arc<SymbolTable>,
        compiled: Option<Compiled>,
    ) -> Self {
        let symbols = if compiled.is_some() { OnceLock::new() } else { labels.into() };
        Self { program, set, symbols, compiled }
    }

    /// The program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// How it lays out a value in memory.
    pub fn byte_order(&self) -> ByteOrder {
        self.compiled.as_ref().map_or(self.set.byte_order(), |compiled| compiled.executable.layout.byte_order)
    }

    /// Its labels, or its functions and variables.
    pub fn symbols(&self) -> &SymbolTable {
        let read = || self.compiled.as_ref().map(|compiled| compiled.executable.symbol_table()).unwrap_or_default();
        self.symbols.get_or_init(|| Arc::new(read()))
    }

    /// The register that `name` stands for, in any letter case and any of its spellings.
    pub fn register(&self, name: &str) -> Option<RegisterId> {
        let convention = if self.set.has_host() { Convention::Standard } else { Convention::Course };
        convention.find(self.program.architecture(), name)
    }

    /// Where a function leaves its result, if the instruction set's programs have a rule for that.
    pub fn result_register(&self) -> Option<Register> {
        self.set.result_register()
    }

    /// The stack pointer of a compiled program. No other keeps to rules about one.
    pub fn stack_pointer(&self) -> Option<Register> {
        self.compiled.as_ref().and(self.set.compiled()).map(|compiled| compiled.stack_pointer)
    }

    /// The instruction at `pc`, even if no run has come to it.
    pub fn instruction(&self, pc: Pc) -> Option<&Instruction> {
        if let Some(compiled) = &self.compiled {
            compiled.code.describe(pc, &self.program, &mut Origins::default());
        }
        self.program.instruction(pc)
    }

    /// The position of the instruction at `address`.
    pub fn position_at(&self, address: Address) -> Option<Pc> {
        match &self.compiled {
            Some(compiled) => compiled.code.position_at(address),
            None => self.program.instructions().find(|(_, it)| it.address == address).map(|(pc, _)| pc),
        }
    }

    /// The name of the function that the instruction at `pc` is in. In assembly, that is known only at its label.
    pub fn function_at(&self, pc: Pc) -> Option<&str> {
        let instruction = self.instruction(pc)?;
        let start = instruction.origin.as_ref().map_or(instruction.address, |origin| origin.function_start);
        self.symbols().code_at(start).map(|symbol| symbol.name.as_str())
    }

    /// The positions of the compiled function that the instruction at `pc` is in.
    pub fn function_around(&self, pc: Pc) -> Option<RangeInclusive<Pc>> {
        let Compiled { executable, code } = self.compiled.as_ref()?;
        let addresses = executable.function_around(code.address_of(pc))?;
        let first = code.position_at(Address(addresses.start))?;
        let is_inside = |&pc: &Pc| addresses.contains(&code.address_of(pc).0);
        Some(first..=(first.0..self.program.size() as u32).map(Pc).take_while(is_inside).last()?)
    }

    /// Every source file.
    pub fn paths(&self) -> Vec<&str> {
        match &self.compiled {
            Some(compiled) => compiled.executable.source_paths().iter().map(String::as_str).collect(),
            None => self.texts().map(Text::name).collect(),
        }
    }

    fn texts(&self) -> impl Iterator<Item = &Text> {
        std::iter::once(self.program.source()).chain(self.program.includes())
    }

    /// The source file that has the line of `instruction`, if it has a line.
    pub fn path_of<'a>(&'a self, instruction: &'a Instruction) -> Option<&'a str> {
        match &instruction.origin {
            _ if instruction.line == 0 => None,
            Some(origin) => Some(&origin.path),
            None => self.program.file(instruction.file).map(Text::name),
        }
    }

    /// Line `number` of the file `path`, if that can be had and is so long.
    pub fn source_line(&self, path: &str, number: u32) -> Option<String> {
        match &self.compiled {
            Some(compiled) => compiled.executable.source_line(path, number),
            None => {
                let text = self.texts().find(|text| text.name() == path)?;
                text.lines().find(|line| line.number == number).map(|line| line.text.to_owned())
            }
        }
    }

    /// Where line `number` of `path` begins; if it has no code, the next line that has. There are several such places if
    /// the line is in a macro, or a compiler has put it into several functions.
    pub fn starts_of_line(&self, path: &str, number: u32) -> Vec<Pc> {
        if let Some(Compiled { executable, code }) = &self.compiled {
            return executable.starts_of_line(path, number).into_iter().filter_map(|it| code.position_at(it)).collect();
        }
        let Some(file) = self.texts().position(|text| text.name() == path) else { return Vec::new() };
        let lines_of = |instruction: &Instruction| {
            let locations = [Some(instruction.location()), instruction.macro_line].into_iter().flatten();
            locations.filter(|location| usize::from(location.file) == file).map(|location| location.line)
        };
        let lines = self.program.instructions().flat_map(|(_, instruction)| lines_of(instruction));
        let Some(line) = lines.filter(|&line| line >= number).min() else { return Vec::new() };

        let is_of_line = |pc| self.program.instruction(pc).is_some_and(|it| lines_of(it).any(|its| its == line));
        let begins_line = |&pc: &Pc| is_of_line(pc) && (pc.0 == 0 || !is_of_line(Pc(pc.0 - 1)));
        self.program.instructions().map(|(pc, _)| pc).filter(begins_line).collect()
    }
}
