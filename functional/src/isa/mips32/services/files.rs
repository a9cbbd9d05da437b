//! Services 13 to 16. Each leaves -1 in `$v0` if it fails.

use super::Call;
use crate::host::{Descriptor, OpenMode, Reply, Request};
use crate::isa::mips32::fault::Fault;
use crate::isa::mips32::memory_map::DATA;
use crate::isa::mips32::simulator::Simulator;
use crate::isa::mips32::state::{A0, A1, A2, V0};

const FAILED: i32 = -1;

/// `$a0` is the name, and `$a1` the flags.
pub(super) fn open(call: &mut Call<'_, '_>, simulator: Simulator) -> Result<(), Fault> {
    let descriptor = match mode(call.registers.integer(A1), simulator) {
        Some(mode) => {
            let path = call.string_at(call.registers.integer(A0))?;
            call.environment.open(call.pc, &path, mode)?
        }
        None => None,
    };
    call.registers.set_integer(V0, descriptor.map_or(FAILED, |descriptor| descriptor.0));
    Ok(())
}

fn mode(flags: i32, simulator: Simulator) -> Option<OpenMode> {
    let writing = OpenMode { writes: true, creates: true, ..OpenMode::default() };
    match (flags, simulator) {
        (0, _) => Some(OpenMode { reads: true, ..OpenMode::default() }),
        (1, _) => Some(OpenMode { truncates: true, ..writing }),
        (9, _) => Some(OpenMode { appends: true, ..writing }),
        (_, Simulator::Mars) => None,
        // SPIM hands the flags to its host. These are Linux's.
        (_, Simulator::Spim) => Some(OpenMode {
            reads: flags & 3 != 1,
            writes: flags & 3 != 0,
            creates: flags & 0x40 != 0,
            must_be_new: false,
            truncates: flags & 0x200 != 0,
            appends: flags & 0x400 != 0,
        }),
    }
}

/// The operands of a read or a write.
struct Operands {
    file: Descriptor,
    buffer: i32,
    /// `None` if it is negative.
    length: Option<usize>,
}

impl Operands {
    fn of(call: &Call<'_, '_>) -> Self {
        let [file, buffer, length] = [A0, A1, A2].map(|register| call.registers.integer(register));
        Self { file: Descriptor(file), buffer, length: usize::try_from(length).ok() }
    }
}

pub(super) fn read(call: &mut Call<'_, '_>) -> Result<(), Fault> {
    let Operands { file, buffer, length } = Operands::of(call);
    // No buffer can be longer than memory, so reading one byte more than that is enough to fault.
    let request = length.map(|length| Request::Read { from: file, most: length.min(DATA.len() + 1) });
    let result = match request.map(|request| call.environment.host.ask(request)).transpose()? {
        Some(Reply::Bytes(bytes)) => call.store_bytes(buffer, &bytes).map(|()| bytes.len() as i32)?,
        _ => FAILED,
    };
    call.registers.set_integer(V0, result);
    Ok(())
}

pub(super) fn write(call: &mut Call<'_, '_>) -> Result<(), Fault> {
    let Operands { file, buffer, length } = Operands::of(call);
    let bytes: Vec<u8> = call.bytes_from(buffer).take(length.unwrap_or(0)).collect::<Result<_, _>>()?;
    let is_done =
        length.is_some() && call.environment.host.ask(Request::Write { to: file, bytes: &bytes })? == Reply::Done;
    call.registers.set_integer(V0, if is_done { bytes.len() as i32 } else { FAILED });
    Ok(())
}

/// This one has no result.
pub(super) fn close(call: &mut Call<'_, '_>) -> Result<(), Fault> {
    call.environment.host.ask(Request::Close(Descriptor(call.registers.integer(A0))))?;
    Ok(())
}
