//! Where the commands treat one instruction set differently from another.

use std::path::Path;

use tandem_functional::Dump;
use tandem_shared::program::Code;
use tandem_shared::{Isa, Pc, Program};

use crate::failure::Failure;

/// What the command line calls each instruction set.
pub(crate) const NAMES: &[(&str, Isa)] = &[("mips", Isa::Mips), ("vmips", Isa::Vmips)];

/// What a folder calls its program, if that is of the instruction set `isa`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ProgramFile {
    pub(crate) isa: Isa,
    pub(crate) name: &'static str,
}

pub(crate) const PROGRAM_FILES: &[ProgramFile] =
    &[ProgramFile { isa: Isa::Mips, name: "inst.txt" }, ProgramFile { isa: Isa::Vmips, name: "Code.asm" }];

/// The refusal of a folder that has a program for more than one instruction set.
pub(crate) fn several_programs(folder: &Path) -> Failure {
    let message = format!("{} holds both inst.txt (MIPS) and Code.asm (VMIPS)", folder.display());
    Failure::with_help(message, "choose one with `--isa mips` or `--isa vmips`")
}

/// The refusal of a folder that has no program, or none for the instruction set that was `chosen`.
pub(crate) fn no_program(folder: &Path, chosen: Option<Isa>) -> Failure {
    let message = match PROGRAM_FILES.iter().find(|file| chosen == Some(file.isa)) {
        Some(ProgramFile { isa, name }) => format!("{} holds no {name}, so no {isa} program", folder.display()),
        None => format!("{} holds neither inst.txt (MIPS) nor Code.asm (VMIPS)", folder.display()),
    };
    Failure::with_help(message, "name the assembly file itself, or start a folder with `tandem new`")
}

/// The dumps of every instruction set.
pub(crate) fn all_dumps() -> Vec<Dump> {
    [Dump::of(Isa::Mips), Dump::of(Isa::Vmips)].concat()
}

/// What comes before the number in the name of an integer or scalar register.
pub(crate) fn register_prefix(isa: Isa) -> &'static str {
    if isa == Isa::Vmips { "SR" } else { "R" }
}

/// Whether its traces grow so fast that an endless loop should be found before one is saved.
pub(crate) fn has_bulky_traces(isa: Isa) -> bool {
    isa == Isa::Vmips
}

/// Whether `tandem trace --show` puts the register result after an instruction.
pub(crate) fn shows_results(isa: Isa) -> bool {
    isa == Isa::Mips
}

/// Whether resolving an instruction replaces its operands, so that `tandem diff` shows its source text as well.
pub(crate) fn resolving_hides_operands(isa: Isa) -> bool {
    isa == Isa::Vmips
}

/// Whether two programs have the same instruction at `pc`, which must be inside both.
pub(crate) fn have_same_instruction(ours: &Program, theirs: &Program, pc: Pc) -> bool {
    let index = pc.index();
    match (ours.code(), theirs.code()) {
        (Code::Mips(ours), Code::Mips(theirs)) => ours[index] == theirs[index],
        (Code::Vmips(ours), Code::Vmips(theirs)) => ours[index] == theirs[index],
        (Code::Mips(_), Code::Vmips(_)) | (Code::Vmips(_), Code::Mips(_)) => false,
    }
}
