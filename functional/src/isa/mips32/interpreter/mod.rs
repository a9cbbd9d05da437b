//! The MIPS32 interpreter. `execute` has a line for each instruction, in the terms that this file defines.

mod calls;
mod execute;

use std::sync::Arc;

use tandem_shared::state::{join_words, split_words};
use tandem_shared::{Address, Diagnostic, Pc, Program, RegisterSet};

use self::calls::Calls;
use super::fault::{Fault, Slip};
use super::memory_map::Code;
use super::services::{Call, Services};
use super::simulator::Simulator;
use super::space::AddressSpace;
use super::state::{Registers, SP, integers_among};
use super::word::{Decoded, Word};
use crate::interpreter::{self, Environment, Interpreter, Progress, Sink, Stop, Turn, run_code};
use crate::standard::{RETURN_ADDRESS, Size};

#[derive(Clone, Debug)]
pub(super) struct Mips32 {
    code: Code,
    /// These three are by position.
    words: Arc<[u32]>,
    decoded: Arc<[Decoded]>,
    writes: Arc<[RegisterSet]>,
    calls: Calls,
    simulator: Simulator,
    services: Services,
}

impl Mips32 {
    pub(super) fn new(program: &Program) -> Result<Self, Diagnostic> {
        let (Some(first), Some(simulator)) = (program.instruction(Pc(0)), program.dialect().and_then(Simulator::named))
        else {
            return Err(Diagnostic::new("cannot execute the program: Tandem's MIPS32 assembler did not make it"));
        };
        let code = Code { start: first.address, size: program.size() as u32 };
        let mut words = vec![0; program.size()];
        let mut decoded = vec![Decoded::ABSENT; program.size()];
        let mut writes = vec![RegisterSet::EMPTY; program.size()];
        for (pc, instruction) in program.instructions() {
            writes[pc.index()] = instruction.writes;
            words[pc.index()] = instruction.encoding as u32;
            decoded[pc.index()] = Word::new(instruction.encoding as u32, pc, code).decoded();
        }
        let (words, decoded, writes) = (words.into(), decoded.into(), writes.into());
        Ok(Self {
            code,
            words,
            decoded,
            writes,
            calls: Calls::new(program),
            simulator,
            services: Services::new(simulator),
        })
    }
}

impl Interpreter for Mips32 {
    type Fault = Fault;

    #[inline(never)]
    fn run(&mut self, Turn { state, environment, pc, budget }: Turn<'_>, sink: impl Sink) -> Progress<Fault> {
        let mut registers = Registers::of(state);
        let Some(data) = state.memory_mut() else {
            return Progress { pc, executed: 0, stop: None };
        };
        let memory = AddressSpace { data, code: self.code, words: &self.words };
        let (calls, simulator) = (&mut self.calls, self.simulator);
        let mut core = Core { registers: &mut registers, memory, environment, calls, simulator, sink };

        // As on the real machine, a system call leaves the program, is served, and comes back to the next instruction.
        let mut progress = Progress { pc, executed: 0, stop: None };
        while progress.stop.is_none() {
            let left = budget - progress.executed;
            let ran = run_code(
                &self.decoded,
                progress.pc,
                left,
                #[inline(always)]
                |i, pc| core.execute(i, pc),
            );
            progress.pc = ran.pc;
            progress.executed += ran.executed;
            let Some(stop) = ran.stop else { break };
            progress.stop = stop.or_handle(|exception| match exception {
                Exception::Fault(fault) => Some(Stop::Fault(*fault)),
                Exception::SystemCall => {
                    core.serve(&mut self.services, self.writes[progress.pc.index()], &mut progress)
                }
            });
        }
        registers.store(state);
        progress
    }
}

/// What takes control away from the program.
enum Exception {
    SystemCall,
    /// It is boxed so that what every instruction returns stays small.
    Fault(Box<Fault>),
}

type Transfer = interpreter::Transfer<Exception>;

#[cold]
fn raise(fault: Fault) -> Stop<Exception> {
    Stop::Fault(Exception::Fault(Box::new(fault)))
}

/// All that an instruction can reach.
struct Core<'a, S> {
    registers: &'a mut Registers,
    memory: AddressSpace<'a>,
    environment: &'a mut Environment,
    calls: &'a mut Calls,
    simulator: Simulator,
    sink: S,
}

impl<S: Sink> Core<'_, S> {
    /// The float in `$f` `number`.
    #[inline(always)]
    fn s(&self, number: u8) -> f32 {
        self.registers.single(number)
    }

    /// The double there and in the next.
    #[inline(always)]
    fn d(&self, even: u8) -> f64 {
        self.registers.double(even)
    }

    #[inline(always)]
    fn record(&mut self, pc: Pc, result: i32) -> Transfer {
        self.sink.result(pc, result);
        Ok(None)
    }

    /// `$zero` stays 0.
    #[inline(always)]
    fn set(&mut self, number: u8, pc: Pc, value: i32) -> Transfer {
        if number == 0 {
            return Ok(None);
        }
        self.registers.set_integer(number, value);
        self.record(pc, value)
    }

    /// `value` is `None` if it overflows.
    #[inline(always)]
    fn set_checked(&mut self, number: u8, pc: Pc, value: Option<i32>) -> Transfer {
        self.set(number, pc, value.ok_or_else(|| raise(Fault::Overflow))?)
    }

    #[inline(always)]
    fn move_if(&mut self, i: &Decoded, pc: Pc, moves: bool) -> Transfer {
        self.sink.branch(moves);
        self.set(i.rd, pc, self.registers.integer(if moves { i.rs } else { i.rd }))
    }

    /// HI and LO as one number.
    #[inline(always)]
    fn hi_lo(&self) -> u64 {
        join_words(self.registers.lo, self.registers.hi)
    }

    #[inline(always)]
    fn set_hi_lo(&mut self, pc: Pc, value: u64) -> Transfer {
        [self.registers.lo, self.registers.hi] = split_words(value);
        self.sink.result(pc, self.registers.hi);
        self.sink.further_result(self.registers.lo);
        Ok(None)
    }

    /// `mul` leaves its product in HI and LO too, as both simulators do.
    #[inline(always)]
    fn multiply_into(&mut self, number: u8, pc: Pc, product: u64) -> Transfer {
        if number == 0 {
            return self.set_hi_lo(pc, product);
        }
        [self.registers.lo, self.registers.hi] = split_words(product);
        self.set(number, pc, self.registers.lo)?;
        self.sink.further_result(self.registers.hi);
        self.sink.further_result(self.registers.lo);
        Ok(None)
    }

    #[inline(always)]
    fn address(&self, i: &Decoded) -> Address {
        Address(self.registers.integer(i.rs).wrapping_add(i.imm) as u32)
    }

    #[inline(always)]
    fn fetch(&self, address: Address, size: Size) -> Result<u64, Stop<Exception>> {
        self.memory.load(address, size).map_err(|bad| raise(bad.fault(self.registers.integer(SP))))
    }

    #[inline(always)]
    fn read(&mut self, pc: Pc, address: Address, size: Size) -> Result<u64, Stop<Exception>> {
        let value = self.fetch(address, size)?;
        self.sink.address(pc, address);
        Ok(value)
    }

    #[inline(always)]
    fn write(&mut self, pc: Pc, address: Address, size: Size, value: u64) -> Transfer {
        self.memory.store(address, size, value).map_err(|bad| raise(bad.fault(self.registers.integer(SP))))?;
        self.sink.address(pc, address);
        Ok(None)
    }

    #[inline(always)]
    fn load(&mut self, i: &Decoded, pc: Pc, size: Size, extend: impl Fn(u64) -> i32) -> Transfer {
        let value = self.read(pc, self.address(i), size)?;
        self.set(i.rt, pc, extend(value))
    }

    /// Loads what `combine` makes of the word that the address lies in, and of how many of its bits lie below that.
    #[inline(always)]
    fn load_part(&mut self, i: &Decoded, pc: Pc, combine: impl Fn(u32, u32) -> i32) -> Transfer {
        let Address(address) = self.address(i);
        let word = self.read(pc, Address(address & !3), Size::Word)?;
        self.set(i.rt, pc, combine(word as u32, 8 * (address % 4)))
    }

    /// Replaces that word with what `combine` makes of the same two.
    #[inline(always)]
    fn store_part(&mut self, i: &Decoded, pc: Pc, combine: impl Fn(i32, u32) -> i32) -> Transfer {
        let Address(address) = self.address(i);
        let word = self.fetch(Address(address & !3), Size::Word)?;
        self.write(pc, Address(address & !3), Size::Word, combine(word as i32, 8 * (address % 4)) as u64)
    }

    #[inline(always)]
    fn branch(&mut self, i: &Decoded, taken: bool) -> Transfer {
        self.sink.branch(taken);
        Ok(taken.then_some(i.target()))
    }

    /// With no delay slot, a call comes back to the very next instruction.
    #[inline(always)]
    fn return_address(&self, pc: Pc) -> i32 {
        self.memory.code.address_of(pc.plus(1)).0 as i32
    }

    /// MARS links only if the branch is taken.
    #[inline(always)]
    fn branch_and_link(&mut self, i: &Decoded, pc: Pc, taken: bool) -> Transfer {
        self.calls.open += i64::from(taken);
        let link = if taken { self.return_address(pc) } else { self.registers.integer(RETURN_ADDRESS) };
        self.set(RETURN_ADDRESS, pc, link)?;
        self.branch(i, taken)
    }

    #[inline(always)]
    fn call(&mut self, link: u8, pc: Pc, target: Pc) -> Transfer {
        self.calls.open += 1;
        self.set(link, pc, self.return_address(pc))?;
        Ok(Some(target))
    }

    /// A jump to the `address` in the register `number`.
    #[inline(always)]
    fn jump_through(&mut self, number: u8, pc: Pc, address: i32) -> Transfer {
        let is_return = self.calls.returns_through(number);
        // A run begins with 0 in `$ra`.
        if is_return && address == 0 {
            if self.calls.open > 0 {
                self.environment.slip(pc, &Slip::EarlyReturn);
            }
            self.sink.operand(self.memory.code.size as i32);
            return Err(Stop::Return);
        }
        self.calls.open -= i64::from(is_return);
        Ok(Some(self.target_at(address)?))
    }

    /// Where a jump to `address` goes. One to just past the last instruction ends the run.
    #[inline(always)]
    fn target_at(&mut self, address: i32) -> Result<Pc, Stop<Exception>> {
        let address = Address(address as u32);
        let target = self.memory.code.position_at(address).ok_or_else(|| raise(Fault::Jump(address)))?;
        self.sink.operand(target.0 as i32);
        Ok(target)
    }

    #[inline(always)]
    fn set_word(&mut self, number: u8, bits: i32) -> Transfer {
        self.registers.set_word(number, bits);
        Ok(None)
    }

    #[inline(always)]
    fn set_pair(&mut self, even: u8, bits: u64) -> Transfer {
        self.registers.set_pair(even, bits);
        Ok(None)
    }

    #[inline(always)]
    fn set_single(&mut self, number: u8, value: f32) -> Transfer {
        self.set_word(number, if value.is_nan() { self.simulator.nan().single } else { value.to_bits() } as i32)
    }

    #[inline(always)]
    fn set_double(&mut self, even: u8, value: f64) -> Transfer {
        self.set_pair(even, if value.is_nan() { self.simulator.nan().double } else { value.to_bits() })
    }

    #[inline(always)]
    fn set_flag(&mut self, i: &Decoded, holds: bool) -> Transfer {
        self.registers.set_flag(i.flag, holds);
        Ok(None)
    }

    #[inline(always)]
    fn move_single_if(&mut self, i: &Decoded, moves: bool) -> Transfer {
        self.sink.branch(moves);
        self.set_word(i.fd(), self.registers.word(if moves { i.fs() } else { i.fd() }))
    }

    #[inline(always)]
    fn move_double_if(&mut self, i: &Decoded, moves: bool) -> Transfer {
        self.sink.branch(moves);
        self.set_pair(i.fd(), self.registers.pair(if moves { i.fs() } else { i.fd() }))
    }

    /// Serves the system call that `progress` has come to, which `writes` these registers, and moves that on. Gives the
    /// end of the run, if it is that.
    fn serve(
        &mut self,
        services: &mut Services,
        writes: RegisterSet,
        progress: &mut Progress<Fault>,
    ) -> Option<Stop<Fault>> {
        let pc = progress.pc;
        let now = self.environment.executed + progress.executed;
        let call = Call { registers: self.registers, memory: &mut self.memory, environment: self.environment, pc, now };
        let exit_status = match services.serve(call) {
            Ok(exit_status) => exit_status,
            Err(fault) => return Some(Stop::Fault(fault)),
        };
        let mut results = integers_among(writes).map(|number| self.registers.integer(number));
        if let Some(first) = results.next() {
            self.sink.result(pc, first);
        }
        results.for_each(|further| self.sink.further_result(further));
        progress.executed += 1;
        if exit_status.is_none() {
            progress.pc = pc.plus(1);
        }
        exit_status.map(Stop::Exit)
    }
}
