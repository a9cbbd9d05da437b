//! WinMIPS64's terminal: two doublewords in memory. A store to CONTROL is a command, and DATA is its operand.

use std::ops::Range;

use tandem_shared::state::Memory;
use tandem_shared::text::quote;
use tandem_shared::{Address, Pc};

use super::calls::string_at;
use super::fault::{Fault, Slip};
use super::simulator::Simulator;
use crate::host::Host;
use crate::interpreter::Environment;
use crate::standard::{ByteMemory, Size};

const CONTROL: Address = Address(0x1_0000);
pub(super) const DATA: Address = Address(0x1_0008);
pub(super) const ADDRESSES: Range<u64> = CONTROL.0 as u64..DATA.0 as u64 + 8;

const NOTHING: u64 = 0;
const PRINT_UNSIGNED: u64 = 1;
const PRINT_SIGNED: u64 = 2;
const PRINT_DOUBLE: u64 = 3;
const PRINT_STRING: u64 = 4;
const DRAW_DOT: u64 = 5;
const CLEAR_TEXT: u64 = 6;
const CLEAR_DOTS: u64 = 7;
const READ_NUMBER: u64 = 8;
const READ_KEY: u64 = 9;

const ENTER: u8 = b'\r';

#[derive(Clone, Debug, Default)]
pub(super) struct Terminal {
    /// Whether the last key was a carriage return. A line feed after one is no second key.
    is_after_return: bool,
}

impl Terminal {
    /// Carries out the command that the store at `pc` has put into CONTROL.
    #[cold]
    pub(super) fn obey(&mut self, pc: Pc, memory: &mut Memory, environment: &mut Environment) -> Result<(), Fault> {
        let data = memory.load(DATA, Size::Double);
        let host = &mut environment.host;
        match memory.load(CONTROL, Size::Word) {
            // What has been printed cannot be taken back.
            NOTHING | CLEAR_TEXT => {}
            PRINT_UNSIGNED => host.print(format!("{data}\n").as_bytes())?,
            PRINT_SIGNED => host.print(format!("{}\n", data as i64).as_bytes())?,
            PRINT_DOUBLE => host.print(format!("{:.6}\n", f64::from_bits(data)).to_lowercase().as_bytes())?,
            PRINT_STRING => host.print(&string_at(memory, u64::from(data as u32), Simulator::Win)?)?,
            READ_NUMBER => fill(DATA, &read_number(host)?.to_le_bytes(), memory, environment)?,
            READ_KEY => fill(DATA, &[self.read_key(host)?], memory, environment)?,
            command @ (DRAW_DOT | CLEAR_DOTS) => environment.slip(pc, &Slip::Graphics(command)),
            command => environment.slip(pc, &Slip::UnknownCommand(command)),
        }
        fill(CONTROL, &NOTHING.to_le_bytes(), memory, environment)
    }

    fn read_key(&mut self, host: &mut Host) -> Result<u8, Fault> {
        loop {
            let &key = host.read_within_line(1)?.first().ok_or(Fault::EndOfInput)?;
            let was_after_return = std::mem::replace(&mut self.is_after_return, key == b'\r');
            match key {
                b'\n' if was_after_return => {}
                b'\n' => return Ok(ENTER),
                _ => return Ok(key),
            }
        }
    }
}

fn fill(address: Address, bytes: &[u8], memory: &mut Memory, environment: &mut Environment) -> Result<(), Fault> {
    environment.note_fill(address, bytes);
    Ok(memory.store_bytes(address, bytes)?)
}

/// A line with a point in it is a double, and any other an integer.
fn read_number(host: &mut Host) -> Result<u64, Fault> {
    let line = host.read_line()?.ok_or(Fault::EndOfInput)?;
    let line = String::from_utf8_lossy(&line);
    let text = line.trim();
    let bits = if text.contains('.') {
        text.parse().map(f64::to_bits).ok()
    } else {
        text.parse().map(i64::cast_unsigned).or_else(|_| text.parse()).ok()
    };
    bits.ok_or_else(|| Fault::NotANumber(quote(text).into()))
}
