//! A program as machines and views know it: its source, and a description of each instruction.

use std::sync::{Arc, OnceLock};

use crate::architecture::{Architecture, Isa, is_lower_case_name};
use crate::diagnostic::Diagnostic;
use crate::hardware::Pc;
use crate::instruction::{Instruction, Location};
use crate::text::{Line, Text};

/// Room for descriptions is made this many at a time, so code that never runs takes next to none.
const PAGE_INSTRUCTIONS: usize = 16;

type Page = Box<[OnceLock<Instruction>; PAGE_INSTRUCTIONS]>;

/// Why some descriptions make no program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidProgram(pub(crate) &'static str);

/// Consecutive instructions that were described together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Section {
    pub(crate) first: Pc,
    pub(crate) length: u32,
}

impl Section {
    /// The section of the one instruction at `pc`.
    pub fn of(pc: Pc) -> Self {
        Self { first: pc, length: 1 }
    }

    /// Sorts `sections`, and joins those that are neighbours.
    pub(crate) fn join(sections: &mut Vec<Self>) {
        sections.sort_unstable_by_key(|section| section.first);
        sections.dedup_by(|later, earlier| {
            let are_neighbours = earlier.first.plus(earlier.length) == later.first;
            if are_neighbours {
                earlier.length += later.length;
            }
            are_neighbours
        });
    }

    /// The position of each, rising.
    pub fn pcs(self) -> impl DoubleEndedIterator<Item = Pc> {
        (self.first.0..self.first.0 + self.length).map(Pc)
    }
}

/// A program.
///
/// An assembler describes all its instructions at once. A large binary runs few of its own, so a trace may instead
/// describe each [`Section`] just before it is first needed. A description never changes once it is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    architecture: Arc<Architecture>,
    dialect: Option<String>,
    source: Text,
    includes: Vec<Text>,
    size: usize,
    entry: Pc,
    pages: Box<[OnceLock<Page>]>,
}

impl Program {
    /// The most instructions that a program may have.
    pub const MOST_INSTRUCTIONS: usize = 1 << 20;

    /// The most files that a program may include.
    pub const MOST_INCLUDES: usize = 255;

    /// The dialect of both courses' programs, which is all that a trace of format 1 can hold.
    pub const COURSE_DIALECT: &str = "course";

    /// The dialect of a program that was compiled, and not written in assembly.
    pub const COMPILED_DIALECT: &str = "elf";

    /// A program of `size` instructions, none of which is described yet.
    pub fn new(architecture: Arc<Architecture>, source: Text, size: usize) -> Result<Self, InvalidProgram> {
        if !(1..=Self::MOST_INSTRUCTIONS).contains(&size) {
            return Err(InvalidProgram("its program does not have 1 to 2^20 instructions"));
        }
        let pages = vec![OnceLock::new(); size.div_ceil(PAGE_INSTRUCTIONS)].into_boxed_slice();
        Ok(Self { architecture, dialect: None, source, includes: Vec::new(), size, entry: Pc(0), pages })
    }

    /// The same program, noted as written in `dialect`.
    pub fn in_dialect(self, dialect: &str) -> Result<Self, InvalidProgram> {
        if !is_lower_case_name(dialect) {
            return Err(InvalidProgram("its dialect's name is not 1 to 32 of a-z, 0-9, `-` and `_`"));
        }
        Ok(Self { dialect: Some(dialect.to_owned()), ..self })
    }

    /// The same program, with the files that its source includes.
    pub fn including(self, includes: Vec<Text>) -> Result<Self, InvalidProgram> {
        if includes.len() > Self::MOST_INCLUDES {
            return Err(InvalidProgram("its program includes more than 255 files"));
        }
        Ok(Self { includes, ..self })
    }

    /// The same program, but starting at `entry` and not at its first instruction.
    pub fn starting_at(self, entry: Pc) -> Result<Self, InvalidProgram> {
        if entry.index() >= self.size {
            return Err(InvalidProgram("its program starts beyond its last instruction"));
        }
        Ok(Self { entry, ..self })
    }

    /// Takes the descriptions of the instructions from `first` on, none of which may have one yet.
    pub fn describe(
        &self,
        first: Pc,
        instructions: impl IntoIterator<Item = Instruction>,
    ) -> Result<Section, InvalidProgram> {
        let mut section = Section { first, length: 0 };
        for instruction in instructions {
            let index = first.index() + section.length as usize;
            if index >= self.size {
                return Err(InvalidProgram("an instruction lies beyond the end of its program"));
            }
            instruction.check(&self.architecture).map_err(InvalidProgram)?;
            let last_file = instruction.macro_line.map_or(0, |location| location.file).max(instruction.file);
            if self.file(last_file).is_none() {
                return Err(InvalidProgram("an instruction is from a file that its program does not include"));
            }
            let page = self.pages[index / PAGE_INSTRUCTIONS].get_or_init(empty_page);
            if page[index % PAGE_INSTRUCTIONS].set(instruction).is_err() {
                return Err(InvalidProgram("an instruction is described twice"));
            }
            section.length += 1;
        }
        Ok(section)
    }

    /// Its instruction set.
    pub fn isa(&self) -> Isa {
        self.architecture.isa()
    }

    /// Its instruction set's name and registers.
    pub fn architecture(&self) -> &Arc<Architecture> {
        &self.architecture
    }

    /// How many instructions it has, which is at least one.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The instruction that runs first.
    pub fn entry(&self) -> Pc {
        self.entry
    }

    /// The form of assembly that it was written in, such as `mars`, if that is known.
    pub fn dialect(&self) -> Option<&str> {
        self.dialect.as_deref()
    }

    /// Whether a compiler made it. Its instructions then have an [`Origin`](crate::instruction::Origin), and it has no source.
    pub fn is_compiled(&self) -> bool {
        self.dialect() == Some(Self::COMPILED_DIALECT)
    }

    /// The file that it was assembled from.
    pub fn source(&self) -> &Text {
        &self.source
    }

    /// The source's name without its folders, so that a trace or a report does not depend on where it was made.
    pub fn file_name(&self) -> &str {
        self.source.file_name()
    }

    /// The files that its source includes, directly or not.
    pub fn includes(&self) -> &[Text] {
        &self.includes
    }

    /// Its source for 0, and for n the nth file that it includes.
    pub fn file(&self, number: u16) -> Option<&Text> {
        match number.checked_sub(1) {
            None => Some(&self.source),
            Some(index) => self.includes.get(usize::from(index)),
        }
    }

    /// The name, without its folders, of the file that has the line of `instruction`. With no line it is the program's.
    pub fn file_name_of<'a>(&'a self, instruction: &'a Instruction) -> &'a str {
        match &instruction.origin {
            Some(origin) if instruction.line > 0 => origin.file_name(),
            _ => self.file(instruction.file).unwrap_or(&self.source).file_name(),
        }
    }

    /// That name with the line of `instruction`, such as `sort.c:12`, or with its address if it came from no line.
    pub fn place_of(&self, instruction: &Instruction) -> String {
        let file = self.file_name_of(instruction);
        match instruction.line {
            0 => format!("{file}:{}", instruction.address),
            line => format!("{file}:{line}"),
        }
    }

    /// The instruction at `pc`, if it has been described.
    #[inline]
    pub fn instruction(&self, pc: Pc) -> Option<&Instruction> {
        let page = self.pages.get(pc.index() / PAGE_INSTRUCTIONS)?.get()?;
        page[pc.index() % PAGE_INSTRUCTIONS].get()
    }

    /// Each instruction that has been described, by rising position.
    pub fn instructions(&self) -> impl Iterator<Item = (Pc, &Instruction)> {
        let used_pages = self.pages.iter().enumerate().filter(|(_, page)| page.get().is_some());
        used_pages.flat_map(|(number, _)| {
            let first = Pc((number * PAGE_INSTRUCTIONS) as u32);
            self.instructions_in(Section { first, length: PAGE_INSTRUCTIONS as u32 })
        })
    }

    /// Each instruction of `section`, by rising position.
    pub fn instructions_in(&self, section: Section) -> impl DoubleEndedIterator<Item = (Pc, &Instruction)> {
        section.pcs().filter_map(|pc| Some((pc, self.instruction(pc)?)))
    }

    /// All that has been described, as the fewest sections.
    pub(crate) fn sections(&self) -> Vec<Section> {
        let mut sections: Vec<Section> = self.instructions().map(|(pc, _)| Section::of(pc)).collect();
        Section::join(&mut sections);
        sections.shrink_to_fit();
        sections
    }

    /// The source line of the instruction at `pc`, counted from 1; 0 outside the program.
    pub fn line(&self, pc: Pc) -> u32 {
        self.instruction(pc).map_or(0, |instruction| instruction.line)
    }

    /// The instruction at `pc` as it was written, with its label; empty outside the program.
    #[inline]
    pub fn text(&self, pc: Pc) -> &str {
        self.instruction(pc).map_or("", |instruction| &instruction.text)
    }

    /// An error that shows the line of the instruction at `pc`; for one in a macro, that line and the macro's use.
    pub fn error(&self, pc: Pc, message: String) -> Diagnostic {
        let Some(instruction) = self.instruction(pc) else { return Diagnostic::new(message) };
        if let Some(origin) = &instruction.origin {
            return origin.error(instruction.line, message);
        }
        let Some(line) = self.line_at(instruction.location()) else { return Diagnostic::new(message) };
        match instruction.macro_line.and_then(|location| self.line_at(location)) {
            Some(inner) => inner.error(inner.code(), message).note(line.error(line.code(), "the macro is used here")),
            None => line.error(line.code(), message),
        }
    }

    fn line_at(&self, location: Location) -> Option<Line<'_>> {
        self.file(location.file)?.lines().find(|line| line.number == location.line)
    }
}

fn empty_page() -> Page {
    Box::new([const { OnceLock::new() }; PAGE_INSTRUCTIONS])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hardware::Register;
    use crate::instruction::{Addition, DelaySlot, Flow, MemoryAccess, Operand, Sign, Work};
    use crate::register_set::{RegisterId, RegisterSet};

    fn program(size: usize) -> Program {
        Program::new(Architecture::of(Isa::Mips), Text::new("empty", ""), size).unwrap()
    }

    fn nops(count: usize) -> Vec<Instruction> {
        vec![Instruction::default(); count]
    }

    #[test]
    fn sections_may_come_in_any_order_but_not_overlap_or_pass_the_end() {
        let program = program(200);
        program.describe(Pc(190), nops(10)).unwrap();
        program.describe(Pc(60), nops(10)).unwrap();
        program.describe(Pc(70), nops(1)).unwrap();
        assert_eq!(program.sections(), [Section { first: Pc(60), length: 11 }, Section { first: Pc(190), length: 10 }]);
        assert!(program.instruction(Pc(70)).is_some() && program.instruction(Pc(71)).is_none());
        assert!(program.describe(Pc(70), nops(1)).unwrap_err().0.contains("twice"));
        assert!(program.describe(Pc(200), nops(1)).unwrap_err().0.contains("beyond"));
    }

    #[test]
    fn a_description_that_contradicts_itself_is_refused() {
        let mips = Architecture::of(Isa::Mips);
        let (r1, f1) = (mips.id(Register::Integer(1)).unwrap(), mips.id(Register::Float(1)).unwrap());
        let adding = |id| Some(Addition { left: Operand::Register(id), sign: Sign::Plus, right: Operand::Constant(1) });
        let load = |bytes, base| Some(MemoryAccess::load(bytes, base));
        let storing_load =
            load(4, RegisterSet::EMPTY).map(|load| MemoryAccess { data_registers: RegisterSet::of(r1), ..load });
        let nop = Instruction::default;
        for (instruction, reason) in [
            (Instruction { size: 0, ..nop() }, "no bytes"),
            (Instruction { text: "a\nb".into(), ..nop() }, "control character"),
            (Instruction { writes: RegisterSet::of(RegisterId::new(64).unwrap()), ..nop() }, "does not have"),
            (Instruction { is_vector: true, ..nop() }, "vectors"),
            (Instruction { work: Work::Shuffle, ..nop() }, "vectors"),
            (Instruction { delay_slot: DelaySlot::Always, ..nop() }, "no branch"),
            (Instruction { addition: adding(r1), ..nop() }, "not among"),
            (Instruction { addition: adding(f1), reads: RegisterSet::of(f1), ..nop() }, "not recorded"),
            (Instruction { access: load(3, RegisterSet::EMPTY), ..nop() }, "1, 2, 4 or 8"),
            (Instruction { access: load(4, RegisterSet::EMPTY), flow: Flow::Jump, ..nop() }, "transfers"),
            (Instruction { access: load(4, RegisterSet::of(r1)), ..nop() }, "not among"),
            (Instruction { target: Pc(1), ..nop() }, "has a target"),
            (Instruction { is_conditional: true, flow: Flow::Halt, ..nop() }, "conditional move"),
            (Instruction { zero_writes: RegisterSet::of(RegisterId::new(64).unwrap()), ..nop() }, "does not have"),
            (Instruction { file: 1, ..nop() }, "does not include"),
            (Instruction { macro_line: Some(Location { file: 1, line: 1 }), ..nop() }, "does not include"),
            (Instruction { access: storing_load, reads: RegisterSet::of(r1), ..nop() }, "registers to store"),
        ] {
            let error = program(1).describe(Pc(0), [instruction]).unwrap_err().to_string();
            assert!(error.contains(reason), "{error}");
        }
    }

    #[test]
    fn an_error_in_an_included_macro_shows_its_line_and_its_use() {
        let program = Program::new(Architecture::of(Isa::Mips), Text::new("main.s", "\nstop"), 1).unwrap();
        let program = program.including(vec![Text::new("lib.s", "\n\nbreak")]).unwrap();
        let macro_line = Some(Location { file: 1, line: 3 });
        program.describe(Pc(0), [Instruction { line: 2, macro_line, ..Instruction::default() }]).unwrap();
        let error = program.error(Pc(0), "it broke".to_owned()).to_string();
        assert!(error.find("lib.s:3").unwrap() < error.find("main.s:2").unwrap(), "{error}");
    }

    #[test]
    fn a_vector_program_has_no_indirect_jump_and_sets_its_length_only_with_a_scalar_instruction() {
        let vmips = Architecture::of(Isa::Vmips);
        let set_length = Instruction { writes: vmips.set_of([Register::Length]), ..Instruction::default() };
        let describe = |instruction| {
            let program = Program::new(vmips.clone(), Text::new("empty", ""), 1).unwrap();
            program.describe(Pc(0), [instruction]).is_ok()
        };
        assert!(describe(set_length.clone()));
        assert!(!describe(Instruction { is_vector: true, ..set_length }));
        assert!(!describe(Instruction { flow: Flow::Indirect, ..Instruction::default() }));
    }
}
