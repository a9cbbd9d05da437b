//! What an instruction set says of itself: its name and its registers.

mod courses;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

use crate::hardware::{Address, Register};
use crate::register_set::{RegisterId, RegisterSet};

const LONGEST_NAME: usize = 32;

/// The instruction set of a program, as far as code needs to tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Isa {
    /// The MIPS course's scalar set.
    Mips,
    /// The vector set.
    Vmips,
    /// Any other scalar set. [`Architecture::name`] says which.
    Other,
}

impl Isa {
    /// The name in lower case, as commands and JSON have it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mips => "mips",
            Self::Vmips => "vmips",
            Self::Other => "other",
        }
    }

    /// Whether it has vector registers, and so needs a vector machine.
    pub fn is_vector(self) -> bool {
        match self {
            Self::Vmips => true,
            Self::Mips | Self::Other => false,
        }
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name().to_uppercase())
    }
}

/// What the registers of one file are for. Each has its variant of [`Register`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegisterFile {
    /// Integers and addresses.
    Integer,
    /// Floating-point numbers.
    Float,
    /// Other numbers that a scalar set has, such as HI and LO.
    Special,
    /// The flags that comparisons set. Some machines never wait for them.
    Flag,
    /// The integers of the vector set.
    Scalar,
    /// Vectors.
    Vector,
    /// The vector length.
    Length,
    /// The vector mask.
    Mask,
}

impl RegisterFile {
    /// The file that `register` is in.
    #[inline]
    pub fn of(register: Register) -> Self {
        match register {
            Register::Integer(_) => Self::Integer,
            Register::Float(_) => Self::Float,
            Register::Special(_) => Self::Special,
            Register::Flag(_) => Self::Flag,
            Register::Scalar(_) => Self::Scalar,
            Register::Vector(_) => Self::Vector,
            Register::Length => Self::Length,
            Register::Mask => Self::Mask,
        }
    }

    /// Its register `number`.
    pub fn register(self, number: u8) -> Register {
        match self {
            Self::Integer => Register::Integer(number),
            Self::Float => Register::Float(number),
            Self::Special => Register::Special(number),
            Self::Flag => Register::Flag(number),
            Self::Scalar => Register::Scalar(number),
            Self::Vector => Register::Vector(number),
            Self::Length => Register::Length,
            Self::Mask => Register::Mask,
        }
    }
}

/// Whether a trace holds each value that is written to a register, unless it is lean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Results {
    /// It does, so the register can be an adder's operand, and views show its value.
    Recorded,
    /// It holds only the first value and the last.
    LeftOut,
}

/// One register of an architecture.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RegisterDefinition {
    /// What programs call it, such as `R4` or `$t0`.
    pub name: String,
    /// The file that it is in.
    pub file: RegisterFile,
    /// Its width, in words of 32 bits.
    pub words: usize,
    /// Whether a trace holds its values.
    pub results: Results,
}

impl RegisterDefinition {
    /// The register `name` of `file`, which is `words` words wide.
    pub fn new(name: impl Into<String>, file: RegisterFile, words: usize, results: Results) -> Self {
        Self { name: name.into(), file, words, results }
    }
}

/// Why a name and a list of registers make no architecture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InvalidArchitecture(pub(crate) &'static str);

/// An instruction set's name and registers. It displays as its name in capitals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Architecture {
    isa: Isa,
    name: String,
    /// The registers of one file stand together.
    registers: Vec<RegisterDefinition>,
    /// No data lies below this.
    lowest_address: Address,
    /// Where each register begins among the words of all the registers, and then where the last ends.
    first_words: Vec<usize>,
    files: Vec<FileLayout>,
}

/// One file's registers, and where they lie among the words of all the registers.
#[derive(Clone, Debug, PartialEq, Eq)]
struct FileLayout {
    file: RegisterFile,
    registers: RegisterSet,
    words: Range<usize>,
}

impl Architecture {
    /// The architecture of one of the courses. That of [`Isa::Other`] has no registers.
    pub fn of(isa: Isa) -> Arc<Self> {
        static MIPS: LazyLock<Arc<Architecture>> = LazyLock::new(|| Arc::new(courses::mips()));
        static VMIPS: LazyLock<Arc<Architecture>> = LazyLock::new(|| Arc::new(courses::vmips()));
        match isa {
            Isa::Mips => MIPS.clone(),
            Isa::Vmips => VMIPS.clone(),
            Isa::Other => Arc::new(Self::scalar(isa.name(), Vec::new())),
        }
    }

    /// A scalar instruction set called `name`, with one memory of bytes. A course's name goes only with its own registers.
    pub fn new(name: &str, registers: Vec<RegisterDefinition>) -> Result<Arc<Self>, InvalidArchitecture> {
        if let Some(isa) = [Isa::Mips, Isa::Vmips].into_iter().find(|isa| isa.name() == name) {
            let course = Self::of(isa);
            if course.registers != registers {
                return Err(InvalidArchitecture("its instruction set has a course's name, but other registers"));
            }
            return Ok(course);
        }
        if !is_lower_case_name(name) {
            return Err(InvalidArchitecture("its instruction set's name is not 1 to 32 of a-z, 0-9, `-` and `_`"));
        }
        check_scalar_registers(&registers).map_err(InvalidArchitecture)?;
        Ok(Arc::new(Self::scalar(name, registers)))
    }

    fn scalar(name: &str, registers: Vec<RegisterDefinition>) -> Self {
        Self::laid_out(Isa::Other, name, registers, Address(0))
    }

    fn laid_out(isa: Isa, name: &str, registers: Vec<RegisterDefinition>, lowest_address: Address) -> Self {
        let mut first_words = vec![0];
        let mut files: Vec<FileLayout> = Vec::new();
        let mut next = 0;
        for (id, register) in (0..).map_while(RegisterId::new).zip(&registers) {
            let words = next..next + register.words;
            next = words.end;
            first_words.push(next);
            match files.last_mut() {
                Some(last) if last.file == register.file => {
                    last.registers |= RegisterSet::of(id);
                    last.words.end = next;
                }
                _ => files.push(FileLayout { file: register.file, registers: RegisterSet::of(id), words }),
            }
        }
        Self { isa, name: name.to_owned(), registers, lowest_address, first_words, files }
    }

    /// Which of the courses' sets it is, if either.
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// Its name in lower case, as commands and JSON have it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it has vector registers, and so needs a vector machine.
    pub fn is_vector(&self) -> bool {
        self.isa.is_vector()
    }

    /// The lowest address of data.
    pub fn lowest_address(&self) -> Address {
        self.lowest_address
    }

    /// Its registers, in the order of their [`RegisterId`]s.
    pub fn registers(&self) -> impl Iterator<Item = (RegisterId, &RegisterDefinition)> {
        (0..).map_while(RegisterId::new).zip(&self.registers)
    }

    /// The register `id`, if it has so many.
    pub fn definition(&self, id: RegisterId) -> Option<&RegisterDefinition> {
        self.registers.get(id.index())
    }

    /// The registers of `file`.
    pub fn file(&self, file: RegisterFile) -> RegisterSet {
        self.files.iter().find(|it| it.file == file).map_or(RegisterSet::EMPTY, |it| it.registers)
    }

    /// The registers whose results a trace holds.
    pub fn recorded(&self) -> RegisterSet {
        self.registers().map(|(id, _)| id).filter(|&id| self.is_recorded(id)).collect()
    }

    pub(crate) fn is_recorded(&self, id: RegisterId) -> bool {
        self.definition(id).is_some_and(|register| register.results == Results::Recorded)
    }

    /// The register `id` by its kind and number, as events have it.
    pub fn register(&self, id: RegisterId) -> Option<Register> {
        let file = self.definition(id)?.file;
        let first = self.registers.iter().position(|register| register.file == file)?;
        Some(file.register((id.index() - first) as u8))
    }

    /// The place of `register` in the list, if it has that one.
    pub fn id(&self, register: Register) -> Option<RegisterId> {
        let file = RegisterFile::of(register);
        let first = self.registers.iter().position(|register| register.file == file)?;
        let id = RegisterId::new(first + usize::from(register.number()))?;
        if self.definition(id)?.file == file { Some(id) } else { None }
    }

    /// Those of `registers` that it has, as a set.
    pub fn set_of(&self, registers: impl IntoIterator<Item = Register>) -> RegisterSet {
        registers.into_iter().filter_map(|register| self.id(register)).collect()
    }

    /// What programs call `register`; empty if it has no such one.
    pub fn register_name(&self, register: Register) -> &str {
        self.id(register).map_or("", |id| self.name_of(id))
    }

    /// What programs call the register `id`; empty if it has no such one.
    pub fn name_of(&self, id: RegisterId) -> &str {
        self.definition(id).map_or("", |register| &register.name)
    }

    /// The register that holds the high word of a double in `id`, if floating-point registers are too narrow for one.
    pub fn pair_of(&self, id: RegisterId) -> Option<RegisterId> {
        let next = RegisterId::new(id.index() + 1)?;
        let is_narrow = |id| self.definition(id).is_some_and(|it| it.file == RegisterFile::Float && it.words == 1);
        if is_narrow(id) && is_narrow(next) { Some(next) } else { None }
    }

    /// Where the register `id` lies among the words of all the registers; nowhere, if it has no such one.
    pub fn words_of(&self, id: RegisterId) -> Range<usize> {
        match self.first_words.get(id.index()..) {
            Some(&[first, end, ..]) => first..end,
            _ => 0..0,
        }
    }

    /// The same for a whole `file`.
    pub(crate) fn words_of_file(&self, file: RegisterFile) -> Range<usize> {
        self.files.iter().find(|known| known.file == file).map_or(0..0, |known| known.words.clone())
    }

    /// How many words all the registers have.
    pub(crate) fn words(&self) -> usize {
        self.first_words.last().copied().unwrap_or(0)
    }
}

impl fmt::Display for Architecture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name.to_uppercase())
    }
}

/// Names go into every report and export, so they hold nothing that any of those would have to escape.
fn is_name(name: &str, punctuation: &str) -> bool {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || punctuation.contains(letter);
    (1..=LONGEST_NAME).contains(&name.len()) && name.chars().all(is_allowed)
}

/// Whether `name` will do for an instruction set or a dialect.
pub(crate) fn is_lower_case_name(name: &str) -> bool {
    is_name(name, "-_") && !name.bytes().any(|letter| letter.is_ascii_uppercase())
}

fn check_scalar_registers(registers: &[RegisterDefinition]) -> Result<(), &'static str> {
    if registers.len() > RegisterId::COUNT {
        return Err("it has more than 128 registers");
    }
    for (index, register) in registers.iter().enumerate() {
        let earlier = &registers[..index];
        let begins_file = earlier.last().is_none_or(|last| last.file != register.file);
        if !is_name(&register.name, "$%._") {
            return Err("a register's name is not 1 to 32 letters, digits, `$`, `%`, `.` and `_`");
        } else if earlier.iter().any(|other| other.name == register.name) {
            return Err("two registers have one name");
        } else if !matches!(
            register.file,
            RegisterFile::Integer | RegisterFile::Float | RegisterFile::Special | RegisterFile::Flag
        ) {
            return Err("a scalar instruction set has a register of the vector set's");
        } else if !(1..=2).contains(&register.words) {
            return Err("a register is neither one word wide nor two");
        } else if begins_file && earlier.iter().any(|other| other.file == register.file) {
            return Err("the registers of one file do not stand together");
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn register(name: &str, file: RegisterFile) -> RegisterDefinition {
        RegisterDefinition::new(name, file, 1, Results::Recorded)
    }

    #[test]
    fn a_register_is_numbered_within_its_file_and_keeps_its_own_name() {
        let files = [("$t0", RegisterFile::Integer), ("hi", RegisterFile::Special), ("lo", RegisterFile::Special)];
        let architecture = Architecture::new("toy", files.map(|(name, file)| register(name, file)).to_vec()).unwrap();
        let third = RegisterId::new(2).unwrap();
        assert_eq!(architecture.register(third), Some(Register::Special(1)));
        assert_eq!(architecture.id(Register::Special(1)), Some(third));
        assert_eq!(architecture.register_name(Register::Special(1)), "lo");
        assert_eq!(architecture.id(Register::Integer(1)), None);
        assert_eq!((architecture.isa(), architecture.to_string().as_str()), (Isa::Other, "TOY"));
    }

    #[test]
    fn what_views_and_machines_could_not_rely_on_is_refused() {
        let (integer, float) = (RegisterFile::Integer, RegisterFile::Float);
        let many = |count| (0..count).map(|number| register(&format!("r{number}"), integer)).collect();
        assert!(Architecture::new("toy", many(128)).is_ok());
        for (name, registers, reason) in [
            ("toy", many(129), "more than 128"),
            ("mips", many(32), "a course's name"),
            ("", many(1), "name is not"),
            ("Toy", many(1), "name is not"),
            ("toy", vec![register("a\\n", integer)], "name is not"),
            ("toy", vec![register("a", integer), register("a", float)], "one name"),
            ("toy", vec![register("a", RegisterFile::Mask)], "vector"),
            ("toy", vec![RegisterDefinition::new("a", integer, 3, Results::LeftOut)], "wide"),
            ("toy", vec![register("a", integer), register("b", float), register("c", integer)], "together"),
        ] {
            let error = Architecture::new(name, registers).unwrap_err().to_string();
            assert!(error.contains(reason), "{error}");
        }
    }
}
