//! The headers of an ELF file: what it is for, and what goes where in memory.

use std::ops::Range;

use gimli::RunTimeEndian;
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader};
use object::{Endianness, elf};
use tandem_shared::Address;
use tandem_shared::state::ByteOrder;

use super::string_at;

type Header = elf::FileHeader32<Endianness>;
type Section = elf::SectionHeader32<Endianness>;

/// A linker makes two to four.
const MOST_SEGMENTS: usize = 16;

/// Whether a file that begins with `head` is a compiled program, in the format ELF.
pub fn begins_like_an_executable(head: &[u8]) -> bool {
    head.starts_with(&elf::ELFMAG)
}

fn endianness(byte_order: ByteOrder) -> Endianness {
    match byte_order {
        ByteOrder::Little => Endianness::Little,
        ByteOrder::Big => Endianness::Big,
    }
}

/// Why a file cannot be run. Each goes on a sentence that begins with its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unfit {
    #[error("is cut short or damaged: {0}")]
    Damaged(&'static str),
    #[error("is a 64-bit program, and Tandem runs only 32-bit ones")]
    Wide,
    #[error("is dynamically linked, and Tandem runs only programs that have their libraries in them")]
    Dynamic,
    #[error("is an object file, which has not been linked")]
    Unlinked,
    #[error("is an ELF file, but no program")]
    NoProgram,
}

/// What the first bytes say, which lie alike in every kind of ELF file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Identity {
    pub(crate) machine: elf::Machine,
    byte_order: ByteOrder,
    is_64_bit: bool,
}

impl Identity {
    pub(crate) fn read(bytes: &[u8]) -> Result<Self, Unfit> {
        let head = bytes.first_chunk::<20>().filter(|head| begins_like_an_executable(*head));
        let &[_, _, _, _, class, data, .., first, second] = head.ok_or(Unfit::Damaged("it has no ELF header"))?;
        let (byte_order, machine) = match data {
            1 => (ByteOrder::Little, u16::from_le_bytes([first, second])),
            2 => (ByteOrder::Big, u16::from_be_bytes([first, second])),
            _ => return Err(Unfit::Damaged("it names no byte order")),
        };
        Ok(Self { machine: elf::Machine(machine), byte_order, is_64_bit: class == 2 })
    }

    /// What people call its architecture.
    pub(crate) fn architecture(self) -> String {
        let name = match self.machine {
            elf::EM_386 => "x86",
            elf::EM_X86_64 => "x86-64",
            elf::EM_ARM => "ARM",
            elf::EM_AARCH64 => "AArch64",
            elf::EM_RISCV => "RISC-V",
            elf::EM_PPC | elf::EM_PPC64 => "PowerPC",
            elf::EM_SPARC | elf::EM_SPARCV9 => "SPARC",
            other => return format!("the architecture that ELF numbers {}", other.0),
        };
        name.to_owned()
    }
}

/// A part of the file that goes into memory. Zeros follow its bytes there.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub(crate) addresses: Range<u32>,
    pub(crate) in_file: Range<usize>,
    pub(crate) is_writable: bool,
    is_executable: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) byte_order: ByteOrder,
    /// What only its architecture gives a meaning.
    pub(crate) flags: u32,
    pub(crate) entry: Address,
    pub(crate) segments: Vec<Segment>,
    /// From the first byte of code to the last. It has the entry.
    pub(crate) code: Range<u32>,
    /// Where the table of program headers is in memory, or 0, and its number of entries. The C library reads it.
    pub(crate) headers: Address,
    pub(crate) header_count: u32,
}

impl Layout {
    pub(crate) fn read(bytes: &[u8], identity: Identity) -> Result<Self, Unfit> {
        if identity.is_64_bit {
            return Err(Unfit::Wide);
        }
        let endian = endianness(identity.byte_order);
        let header = Header::parse(bytes).map_err(|_| Unfit::Damaged("its ELF header is not whole"))?;
        let programs = header.program_headers(endian, bytes);
        let programs = programs.map_err(|_| Unfit::Damaged("its table of segments is not whole"))?;
        match header.e_type(endian) {
            elf::ET_REL => return Err(Unfit::Unlinked),
            elf::ET_DYN => return Err(Unfit::Dynamic),
            elf::ET_EXEC if programs.iter().any(|it| it.p_type(endian) == elf::PT_INTERP) => {
                return Err(Unfit::Dynamic);
            }
            elf::ET_EXEC => {}
            _ => return Err(Unfit::NoProgram),
        }

        let mut segments = Vec::new();
        for program in programs.iter().filter(|it| it.p_type(endian) == elf::PT_LOAD && it.p_memsz(endian) > 0) {
            if segments.len() == MOST_SEGMENTS {
                return Err(Unfit::Damaged("it has more than 16 segments"));
            }
            segments.push(segment(program, endian, bytes)?);
        }
        let table = header.e_phoff(endian) as usize;
        let holder = segments.iter().find(|segment| segment.in_file.contains(&table));
        let mut layout = Self {
            byte_order: identity.byte_order,
            flags: header.e_flags(endian).0,
            entry: Address(header.e_entry(endian)),
            code: 0..0,
            headers: Address(holder.map_or(0, |it| it.addresses.start + (table - it.in_file.start) as u32)),
            header_count: programs.len() as u32,
            segments,
        };
        layout.code = layout.find_code(bytes).ok_or(Unfit::Damaged("it starts outside its code"))?;
        Ok(layout)
    }

    /// Constants share a segment with the code, and only the sections, if there are any, tell the two apart.
    fn find_code(&self, bytes: &[u8]) -> Option<Range<u32>> {
        let endian = endianness(self.byte_order);
        let executable = self.segments.iter().filter(|segment| segment.is_executable);
        let in_segments = spanning(executable.map(|segment| segment.addresses.clone()))?;

        let sections = self.sections(bytes).iter().filter(|it| it.sh_flags(endian).0 & elf::SHF_EXECINSTR.0 != 0);
        let in_sections =
            spanning(sections.map(|it| it.sh_addr(endian)..it.sh_addr(endian).saturating_add(it.sh_size(endian))));
        let in_sections = in_sections.filter(|it| in_segments.start <= it.start && it.end <= in_segments.end);
        in_sections.into_iter().chain([in_segments]).find(|code| code.contains(&self.entry.0))
    }

    /// Linux runs a file whatever its sections say, so a damaged table is as good as none.
    fn sections<'a>(&self, bytes: &'a [u8]) -> &'a [Section] {
        let sections = Header::parse(bytes).and_then(|it| it.section_headers(endianness(self.byte_order), bytes));
        sections.unwrap_or_default()
    }

    /// Its byte order, as the reader of DWARF takes it.
    pub(super) fn dwarf_endian(&self) -> RunTimeEndian {
        match self.byte_order {
            ByteOrder::Little => RunTimeEndian::Little,
            ByteOrder::Big => RunTimeEndian::Big,
        }
    }

    /// Whether its header names a table of sections that cannot be read.
    pub(super) fn has_lost_its_sections(&self, bytes: &[u8]) -> bool {
        Header::parse(bytes).and_then(|it| it.section_headers(endianness(self.byte_order), bytes)).is_err()
    }

    /// What the first section called `name` holds.
    pub(super) fn section<'a>(&self, bytes: &'a [u8], name: &str) -> Contents<'a> {
        let endian = endianness(self.byte_order);
        let sections = self.sections(bytes);
        let names = Header::parse(bytes).ok().and_then(|it| sections.get(usize::from(it.e_shstrndx(endian).0)));
        let names = names.and_then(|section| section.data(endian, bytes).ok()).unwrap_or_default();

        match sections.iter().find(|it| string_at(names, it.sh_name(endian) as usize) == name.as_bytes()) {
            None => Contents::Bytes(&[]),
            Some(section) if section.sh_flags(endian).0 & elf::SHF_COMPRESSED.0 != 0 => Contents::Compressed,
            Some(section) => section.data(endian, bytes).map_or(Contents::Cut, Contents::Bytes),
        }
    }

    /// The bytes of the first segment of this `kind`.
    pub(crate) fn note<'a>(&self, bytes: &'a [u8], kind: elf::ProgramType) -> Option<&'a [u8]> {
        let endian = endianness(self.byte_order);
        let programs = Header::parse(bytes).ok()?.program_headers(endian, bytes).ok()?;
        programs.iter().find(|program| program.p_type(endian) == kind)?.data(endian, bytes).ok()
    }

    pub(super) fn endianness(&self) -> Endianness {
        endianness(self.byte_order)
    }
}

/// What a section holds. One that is not there holds no bytes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Contents<'a> {
    Bytes(&'a [u8]),
    Compressed,
    Cut,
}

impl<'a> Contents<'a> {
    pub(super) fn or_empty(self) -> &'a [u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Compressed | Self::Cut => &[],
        }
    }
}

fn segment(program: &elf::ProgramHeader32<Endianness>, endian: Endianness, bytes: &[u8]) -> Result<Segment, Unfit> {
    let (start, size) = (program.p_vaddr(endian), program.p_memsz(endian));
    let end = start.checked_add(size).filter(|_| program.p_filesz(endian) <= size);
    let data = program.data(endian, bytes).map_err(|()| Unfit::Damaged("a segment lies past its end"))?;
    let offset = (program.p_offset(endian) as usize).min(bytes.len());
    Ok(Segment {
        addresses: start..end.ok_or(Unfit::Damaged("a segment's sizes make no sense"))?,
        in_file: offset..offset + data.len(),
        is_writable: program.p_flags(endian).0 & elf::PF_W.0 != 0,
        is_executable: program.p_flags(endian).0 & elf::PF_X.0 != 0,
    })
}

/// The least range that covers all of `ranges`.
fn spanning(ranges: impl Iterator<Item = Range<u32>>) -> Option<Range<u32>> {
    ranges.filter(|range| !range.is_empty()).reduce(|all, next| all.start.min(next.start)..all.end.max(next.end))
}
