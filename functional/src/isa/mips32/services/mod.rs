//! The system calls of MARS and SPIM, which they call services. `$v0` chooses one.

mod files;
mod printing;
mod random;
mod reading;
mod registers;

use tandem_shared::state::split_words;
use tandem_shared::{Address, Pc};

use self::random::Generators;
pub(super) use self::registers::registers_of;
use super::fault::Fault;
use super::memory_map::{DATA, HEAP};
use super::simulator::Simulator;
use super::space::{AddressSpace, BadAccess};
use super::state::{A0, A1, F0, F12, Registers, SP, V0};
use crate::interpreter::Environment;
use crate::standard::Size;

/// The clock counts each instruction as a microsecond.
const INSTRUCTIONS_A_MILLISECOND: u64 = 1000;
/// The milliseconds slept wrap round here, so that adding to them cannot overflow.
const LONGEST_SLEEP: u64 = 1 << 62;

/// One system call, and all that it can reach.
pub(super) struct Call<'a, 'm> {
    pub(super) registers: &'a mut Registers,
    pub(super) memory: &'a mut AddressSpace<'m>,
    pub(super) environment: &'a mut Environment,
    pub(super) pc: Pc,
    /// How many instructions have run.
    pub(super) now: u64,
}

/// What the services remember from one call to the next.
#[derive(Clone, Debug)]
pub(super) struct Services {
    simulator: Simulator,
    /// The first byte of the heap that has not been given out.
    heap_end: Address,
    milliseconds_slept: u64,
    generators: Generators,
}

impl Services {
    pub(super) fn new(simulator: Simulator) -> Self {
        Self { simulator, heap_end: HEAP, milliseconds_slept: 0, generators: Generators::default() }
    }

    /// Does what `call` asks. Gives the exit status if that is to end the run.
    pub(super) fn serve(&mut self, mut call: Call<'_, '_>) -> Result<Option<i32>, Fault> {
        let simulator = self.simulator;
        let (a0, a1) = (call.registers.integer(A0), call.registers.integer(A1));
        match call.registers.integer(V0) {
            1 => call.print(a0.to_string())?,
            2 => call.print(printing::float(call.registers.single(F12), simulator))?,
            3 => call.print(printing::double(call.registers.double(F12), simulator))?,
            4 => call.print(call.string_at(a0)?)?,
            5 => call.registers.set_integer(V0, reading::integer(&mut call.environment.host, simulator)?),
            6 => call.registers.set_word(F0, reading::float(&mut call.environment.host, simulator)?.to_bits() as i32),
            7 => call.registers.set_pair(F0, reading::double(&mut call.environment.host, simulator)?.to_bits()),
            8 => {
                let bytes = reading::string(&mut call.environment.host, a1, simulator)?;
                call.store_bytes(a0, &bytes)?;
            }
            9 => call.registers.set_integer(V0, self.allocate(a0)?.0 as i32),
            10 => return Ok(Some(0)),
            11 => call.print([a0 as u8])?,
            12 => call.registers.set_integer(V0, reading::character(&mut call.environment.host, simulator)?),
            13 => files::open(&mut call, simulator)?,
            14 => files::read(&mut call)?,
            15 => files::write(&mut call)?,
            16 => files::close(&mut call)?,
            17 => return Ok(Some(a0)),
            30 => {
                let [low, high] = split_words(call.now / INSTRUCTIONS_A_MILLISECOND + self.milliseconds_slept);
                call.registers.set_integer(A0, low);
                call.registers.set_integer(A1, high);
            }
            // Sleeping moves the clock on, and takes none of the host's time.
            32 => self.milliseconds_slept = (self.milliseconds_slept + a0.max(0) as u64) % LONGEST_SLEEP,
            34 => call.print(format!("{a0:#010x}"))?,
            35 => call.print(format!("{a0:032b}"))?,
            36 => call.print((a0 as u32).to_string())?,
            40 => self.generators.get(a0)?.seed(a1.into()),
            41 => call.registers.set_integer(A0, self.generators.get(a0)?.integer()),
            42 => call.registers.set_integer(A0, self.generators.get(a0)?.integer_under(a1)?),
            43 => call.registers.set_word(F0, self.generators.get(a0)?.float().to_bits() as i32),
            44 => call.registers.set_pair(F0, self.generators.get(a0)?.double().to_bits()),
            number @ (31 | 33) => return Err(Fault::UnsupportedService { number, what: "sound" }),
            number @ 50..=59 => return Err(Fault::UnsupportedService { number, what: "a dialogue box" }),
            number => return Err(Fault::UnknownService(number)),
        }
        Ok(None)
    }

    /// Gives out so many `bytes` of the heap. What follows them begins on a word.
    fn allocate(&mut self, bytes: i32) -> Result<Address, Fault> {
        let end = u32::try_from(bytes).ok().map(|bytes| (self.heap_end.0 + bytes).next_multiple_of(4));
        let end = end.filter(|&end| end <= DATA.end).ok_or(Fault::Heap(bytes))?;
        Ok(std::mem::replace(&mut self.heap_end, Address(end)))
    }
}

impl Call<'_, '_> {
    fn print(&mut self, text: impl AsRef<[u8]>) -> Result<(), Fault> {
        Ok(self.environment.host.print(text.as_ref())?)
    }

    fn fault(&self, bad: BadAccess) -> Fault {
        bad.fault(self.registers.integer(SP))
    }

    /// The bytes from `address` on, which end with a fault where memory does.
    fn bytes_from(&self, address: i32) -> impl Iterator<Item = Result<u8, Fault>> {
        let byte = move |offset| self.memory.load(Address(address as u32).plus(offset), Size::Byte);
        (0..).map(move |offset| byte(offset).map(|byte| byte as u8).map_err(|bad| self.fault(bad)))
    }

    /// The bytes from `address` up to a zero.
    fn string_at(&self, address: i32) -> Result<Vec<u8>, Fault> {
        self.bytes_from(address).take_while(|byte| *byte != Ok(0)).collect()
    }

    fn store_bytes(&mut self, address: i32, bytes: &[u8]) -> Result<(), Fault> {
        for (offset, &byte) in (0..).zip(bytes) {
            let stored = self.memory.store(Address(address as u32).plus(offset), Size::Byte, byte.into());
            stored.map_err(|bad| self.fault(bad))?;
        }
        self.environment.note_fill(Address(address as u32), bytes);
        Ok(())
    }
}
