//! What Linux does to start a program: it maps the file's segments, and puts the arguments on a stack.

use std::ffi::OsString;
use std::sync::Arc;

use tandem_shared::architecture::RegisterFile;
use tandem_shared::{Address, Diagnostic, Program, State, Text};

use super::abi;
use super::code::{CodeInFile, DecodedCode};
use super::kernel::{Kernel, Structure, USER};
use super::process::Process;
use super::space::{AddressSpace, MAPPABLE, PAGE, PageTable, Protection, STACK, pages_of};
use super::translation::Translator;
use crate::executable::{Executable, Segment};
use crate::isa::declaration::Launched;
use crate::isa::mips32::memory_map::{Code, INSTRUCTION_BYTES};
use crate::isa::mips32::state::{SP, architecture};
use crate::options::Options;

/// A quarter of the stack, as on Linux.
const MOST_ARGUMENT_BYTES: usize = 2 << 20;

// The kinds of entry in the auxiliary vector, in which the kernel tells the C library about the process.
const AT_NULL: u32 = 0;
const AT_PHDR: u32 = 3;
const AT_PHENT: u32 = 4;
const AT_PHNUM: u32 = 5;
const AT_PAGESZ: u32 = 6;
const AT_ENTRY: u32 = 9;
const AT_UID: u32 = 11;
const AT_EUID: u32 = 12;
const AT_GID: u32 = 13;
const AT_EGID: u32 = 14;
const AT_CLKTCK: u32 = 17;
const AT_SECURE: u32 = 23;
const AT_RANDOM: u32 = 25;

pub(super) fn launch(executable: &Arc<Executable>, options: &Options) -> Result<Launched, Diagnostic> {
    abi::check(executable)?;
    let layout = &executable.layout;
    let refusal = |what: &str| Diagnostic::new(format!("{} {what}", executable.name));

    let start = Address(layout.code.start / INSTRUCTION_BYTES * INSTRUCTION_BYTES);
    let code = Code { start, size: (layout.code.end - start.0).div_ceil(INSTRUCTION_BYTES) };
    let entry = code.position_at(layout.entry).ok_or_else(|| refusal("is damaged: it starts between instructions"))?;
    // One more position stands for all that lies past the code, so that running on there is a fault.
    let program = Program::new(architecture(), Text::new(executable.name.as_str(), ""), code.size as usize + 1)
        .and_then(|program| program.in_dialect(Program::COMPILED_DIALECT)?.starting_at(entry))
        .map_err(|_| {
            let error = refusal("is over the limit of 2^20 instructions, which is 4 MiB of code");
            error.help("`-Os -ffunction-sections -Wl,--gc-sections` makes a program smaller")
        })?;

    let mut state = State::of(architecture());
    let mut pages = PageTable::new(layout.code.clone(), layout.byte_order);
    let memory = state.memory_mut().ok_or_else(|| refusal("has no memory to run in"))?;
    let mut space = AddressSpace { pages: &mut pages, memory };
    map_segments(executable, &mut space).map_err(refusal)?;

    let end_of_data = layout.segments.iter().map(|segment| segment.addresses.end).max().unwrap_or(0);
    let mut kernel = Kernel::new(program.file_name(), end_of_data.next_multiple_of(PAGE), options);
    let stack_pointer = fill_stack(executable, program.file_name(), options, &mut kernel, &mut space)?;
    state.file_mut(RegisterFile::Integer)[usize::from(SP)] = stack_pointer.0 as i32;

    let code = CodeInFile { executable: executable.clone(), extent: code, floats: abi::float_registers(executable) };
    let translator = if options.only_interprets { Translator::idle() } else { Translator::new(program.size()) };
    let interpreter = Box::new(Process::new(DecodedCode::new(code.clone()), translator, pages, kernel));
    Ok(Launched { program: Arc::new(program), start: state, interpreter, code: Some(Arc::new(code)) })
}

fn map_segments(executable: &Executable, space: &mut AddressSpace<'_>) -> Result<(), &'static str> {
    const TOO_LARGE: &str = "is over the limit of 256 MiB of memory, with its static data and its stack of 8 MiB";
    let mut segments: Vec<&Segment> = executable.layout.segments.iter().collect();
    // A page that two segments share is writable if either is.
    segments.sort_by_key(|segment| segment.is_writable);

    for segment in &segments {
        let protection = if segment.is_writable { Protection::Write } else { Protection::Read };
        if segment.addresses.start >= MAPPABLE.end {
            return Err("lies where a program of Linux cannot: link it at an address under 0x77000000");
        }
        if segment.addresses.end > MAPPABLE.end || !space.pages.protect(&segment.addresses, protection) {
            return Err(TOO_LARGE);
        }
    }
    if !space.pages.protect(&STACK, Protection::Write) {
        return Err(TOO_LARGE);
    }
    let mut bytes_left = executable.bytes.len();
    for segment in &segments {
        bytes_left = bytes_left.checked_sub(segment.in_file.len()).ok_or("is damaged: its segments overlap")?;
        space.fill(Address(segment.addresses.start), &executable.bytes[segment.in_file.clone()]);
    }
    for page in segments.iter().flat_map(|segment| pages_of(&segment.addresses)) {
        if space.pages.protection(page) == Protection::Read {
            space.memory.leave_out_page(page);
        }
    }
    Ok(())
}

/// Lays out the top of the stack, and gives the stack pointer. From there up it has the number of arguments, a pointer to
/// each, one to each variable of the environment, the auxiliary vector, and then the bytes that those point to.
///
/// The first argument is the program's `name` without its folders, so that a run does not depend on where the file is.
fn fill_stack(
    executable: &Executable,
    name: &str,
    options: &Options,
    kernel: &mut Kernel,
    space: &mut AddressSpace<'_>,
) -> Result<Address, Diagnostic> {
    let arguments = [&[OsString::from(name)], &options.arguments[..]].concat();
    let all_texts = || arguments.iter().chain(&options.environment);
    if all_texts().map(|text| text.len() + 1 + size_of::<u32>()).sum::<usize>() > MOST_ARGUMENT_BYTES {
        return Err(Diagnostic::new("the program's arguments and environment are over the limit of 2 MiB"));
    }
    let mut bytes = kernel.random_bytes(16);
    let bytes_at = (STACK.end - (bytes.len() + all_texts().map(|text| text.len() + 1).sum::<usize>()) as u32) & !15;

    let mut table = Structure::new(space.pages.byte_order).word(arguments.len() as u32);
    for list in [&arguments, &options.environment] {
        for text in list {
            table = table.word(bytes_at + bytes.len() as u32);
            bytes.extend(text.as_encoded_bytes().iter().chain(&[0]));
        }
        table = table.word(0);
    }
    let layout = &executable.layout;
    let auxiliary_vector = [
        [AT_PHDR, layout.headers.0],
        [AT_PHENT, 32],
        [AT_PHNUM, layout.header_count],
        [AT_PAGESZ, PAGE],
        [AT_ENTRY, layout.entry.0],
        [AT_UID, USER],
        [AT_EUID, USER],
        [AT_GID, USER],
        [AT_EGID, USER],
        [AT_CLKTCK, 100],
        [AT_SECURE, 0],
        [AT_RANDOM, bytes_at],
        [AT_NULL, 0],
    ];
    let table = table.words(auxiliary_vector.as_flattened()).into_bytes();

    let stack_pointer = Address((bytes_at - table.len() as u32) & !15);
    space.fill(Address(bytes_at), &bytes);
    space.fill(stack_pointer, &table);
    Ok(stack_pointer)
}
