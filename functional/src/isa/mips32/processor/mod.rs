//! The MIPS32 processor. `execute` has a line for each instruction, in the terms that this file and `float` define.
//!
//! It works in a [`System`], which has its memory: that of the simulators MARS and SPIM, or a process of Linux.

mod execute;
mod float;
mod system;

use tandem_shared::state::{join_words, split_words};
use tandem_shared::{Address, Pc};

pub(super) use self::system::{Rules, System};
use super::fault::{Fault, Slip};
use super::state::{Registers, SP};
use super::word::Decoded;
use crate::interpreter::{self, Environment, Frame, Sink, Stop};
use crate::standard::{RETURN_ADDRESS, Size};

/// The register that `rdhwr` reads the thread pointer from.
pub(super) const USER_LOCAL: u8 = 29;

/// A one for each bit from the lowest up to `top`.
#[inline(always)]
pub(super) fn bits_up_to(top: u8) -> u32 {
    u32::MAX >> (31 - (top & 31))
}

/// What takes control away from the program.
pub(super) enum Exception<F> {
    /// The system must finish the instruction.
    Request(Request),
    /// It is boxed so that what every instruction returns stays small.
    Fault(Box<F>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Request {
    SystemCall,
    /// The instruction has been reached for the first time.
    Decode,
    /// It is a branch-likely that is not taken, so its delay slot is to be skipped.
    Annul,
    /// It reads a register of the hardware that only the system knows.
    ReadHardware,
}

type Stopping<Y> = Stop<Exception<<Y as System>::Fault>>;
type Transfer<Y> = interpreter::Transfer<Exception<<Y as System>::Fault>>;

#[cold]
fn raise<F: From<Fault>>(fault: Fault) -> Stop<Exception<F>> {
    raise_own(fault.into())
}

#[cold]
fn raise_own<F>(fault: F) -> Stop<Exception<F>> {
    Stop::Fault(Exception::Fault(Box::new(fault)))
}

#[inline(always)]
fn request<F>(request: Request) -> interpreter::Transfer<Exception<F>> {
    Err(Stop::Fault(Exception::Request(request)))
}

/// All that an instruction can reach.
pub(super) struct Processor<'a, Y, S> {
    pub(super) registers: &'a mut Registers,
    pub(super) system: Y,
    pub(super) environment: &'a mut Environment,
    pub(super) sink: S,
}

impl<Y: System, S: Sink> Processor<'_, Y, S> {
    #[inline(always)]
    fn record(&mut self, pc: Pc, result: i32) -> Transfer<Y> {
        self.sink.result(pc, result);
        Ok(None)
    }

    /// `$zero` stays 0.
    #[inline(always)]
    fn set(&mut self, number: u8, pc: Pc, value: i32) -> Transfer<Y> {
        if number == 0 {
            return Ok(None);
        }
        self.registers.set_integer(number, value);
        self.record(pc, value)
    }

    /// `value` is `None` if it overflows.
    #[inline(always)]
    fn set_checked(&mut self, number: u8, pc: Pc, value: Option<i32>) -> Transfer<Y> {
        self.set(number, pc, value.ok_or_else(|| raise(Fault::Overflow))?)
    }

    #[inline(always)]
    fn move_if(&mut self, i: &Decoded, pc: Pc, moves: bool) -> Transfer<Y> {
        self.sink.branch(moves);
        self.set(i.rd, pc, self.registers.integer(if moves { i.rs } else { i.rd }))
    }

    /// HI and LO as one number.
    #[inline(always)]
    fn hi_lo(&self) -> u64 {
        join_words(self.registers.lo, self.registers.hi)
    }

    #[inline(always)]
    fn set_hi_lo(&mut self, pc: Pc, value: u64) -> Transfer<Y> {
        [self.registers.lo, self.registers.hi] = split_words(value);
        self.sink.result(pc, self.registers.hi);
        self.sink.further_result(self.registers.lo);
        Ok(None)
    }

    /// `mul` leaves its product in HI and LO too, as both simulators do.
    #[inline(always)]
    fn multiply_into(&mut self, number: u8, pc: Pc, product: u64) -> Transfer<Y> {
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

    /// The simulators leave HI and LO alone, with a warning. On the hardware they mean nothing, and a compiler tests
    /// the divisor itself; they get what QEMU gives them.
    #[cold]
    fn divide_by_zero(&mut self, pc: Pc, dividend: i32) -> Transfer<Y> {
        if Y::RULES == Rules::Hardware {
            return self.set_hi_lo(pc, join_words(dividend, 0));
        }
        self.environment.slip(pc, &Slip::Division);
        self.set_hi_lo(pc, self.hi_lo())
    }

    #[inline(always)]
    fn trap_if(&self, holds: bool, code: i32) -> Transfer<Y> {
        if holds { Err(raise(Fault::of_trap(code))) } else { Ok(None) }
    }

    /// Records the integer registers in `writes`, which the system has just set for the instruction at `pc`.
    pub(super) fn record_all(&mut self, pc: Pc, writes: impl IntoIterator<Item = u8>) {
        let mut results = writes.into_iter().map(|number| self.registers.integer(number));
        if let Some(first) = results.next() {
            self.sink.result(pc, first);
        }
        results.for_each(|further| self.sink.further_result(further));
    }

    #[inline(always)]
    fn stack_pointer(&self) -> Address {
        Address(self.registers.integer(SP) as u32)
    }

    #[inline(always)]
    fn fetch(&self, address: Address, size: Size) -> Result<u64, Stopping<Y>> {
        self.system.load(address, size).map_err(|bad| raise_own(self.system.fault_of(bad, self.stack_pointer())))
    }

    #[inline(always)]
    fn read(&mut self, pc: Pc, address: Address, size: Size) -> Result<u64, Stopping<Y>> {
        let value = self.fetch(address, size)?;
        self.sink.load(size.cell_at(address), value);
        self.sink.address(pc, address);
        Ok(value)
    }

    #[inline(always)]
    fn write(&mut self, pc: Pc, address: Address, size: Size, value: u64) -> Transfer<Y> {
        self.sink.store(size.cell_at(address), value, || self.system.load(address, size).unwrap_or(0));
        let stored = self.system.store(address, size, value);
        stored.map_err(|bad| raise_own(self.system.fault_of(bad, self.stack_pointer())))?;
        self.sink.address(pc, address);
        Ok(None)
    }

    #[inline(always)]
    fn load(&mut self, i: &Decoded, pc: Pc, size: Size, extend: impl Fn(u64) -> i32) -> Transfer<Y> {
        let value = self.read(pc, self.address(i), size)?;
        self.set(i.rt, pc, extend(value))
    }

    /// Loads what `combine` makes of the word that the address lies in, and of how many of its bits lie below that.
    #[inline(always)]
    fn load_part(&mut self, i: &Decoded, pc: Pc, combine: impl Fn(u32, u32) -> i32) -> Transfer<Y> {
        let address = self.address(i);
        let word = self.read(pc, Address(address.0 & !3), Size::Word)?;
        self.set(i.rt, pc, combine(word as u32, self.system.bits_below(address)))
    }

    /// Replaces that word with what `combine` makes of the same two.
    #[inline(always)]
    fn store_part(&mut self, i: &Decoded, pc: Pc, combine: impl Fn(i32, u32) -> i32) -> Transfer<Y> {
        let address = self.address(i);
        let word = self.fetch(Address(address.0 & !3), Size::Word)?;
        let combined = combine(word as i32, self.system.bits_below(address));
        self.write(pc, Address(address.0 & !3), Size::Word, combined as u64)
    }

    #[inline(always)]
    fn load_linked(&mut self, i: &Decoded, pc: Pc) -> Transfer<Y> {
        self.registers.linked = Some(self.address(i));
        self.load(i, pc, Size::Word, |word| word as i32)
    }

    /// With one processor, nothing can come between `ll` and `sc`. The simulators do not even ask for the `ll`.
    #[inline(always)]
    fn store_conditional(&mut self, i: &Decoded, pc: Pc, value: i32) -> Transfer<Y> {
        let address = self.address(i);
        let stores = self.registers.linked.take() == Some(address) || Y::RULES == Rules::Simulator;
        if stores {
            self.write(pc, address, Size::Word, value as u64)?;
        } else {
            self.sink.address(pc, address);
        }
        self.set(i.rt, pc, stores.into())
    }

    #[inline(always)]
    fn branch(&mut self, i: &Decoded, taken: bool) -> Transfer<Y> {
        self.sink.branch(taken);
        Ok(taken.then_some(i.target()))
    }

    #[inline(always)]
    fn branch_likely(&mut self, i: &Decoded, taken: bool) -> Transfer<Y> {
        self.sink.branch(taken);
        if taken { Ok(Some(i.target())) } else { request(Request::Annul) }
    }

    /// A call comes back to the instruction after it and any delay slot.
    #[inline(always)]
    fn return_position(pc: Pc) -> Pc {
        pc.plus(if Y::RULES == Rules::Hardware { 2 } else { 1 })
    }

    #[inline(always)]
    fn return_address(&self, pc: Pc) -> i32 {
        self.system.code().address_of(Self::return_position(pc)).0 as i32
    }

    /// A compiled program's calls are always followed, so that a fault inside a library can name the line that led there.
    #[inline(always)]
    fn note_call(&mut self, call: Pc, callee: Pc) {
        self.system.note_call();
        if Y::RULES == Rules::Simulator && S::IS_DEBUGGING {
            self.environment.calls.call(Frame::new(call, callee));
        } else if Y::RULES == Rules::Hardware {
            let stack_pointer = self.stack_pointer();
            self.environment.calls.enter(call, callee, stack_pointer);
        }
    }

    /// The same for a jump through the register `number`. A compiled program returns only through `$ra`.
    #[inline(always)]
    fn note_jump(&mut self, number: u8, pc: Pc, target: Pc) {
        if Y::RULES == Rules::Simulator && S::IS_DEBUGGING {
            self.environment.calls.jump(target);
        } else if Y::RULES == Rules::Hardware && number == RETURN_ADDRESS {
            let stack_pointer = self.stack_pointer();
            self.environment.calls.leave(pc, target, stack_pointer);
        }
    }

    /// Sets `$ra` for a branch that calls if it is `taken`, and gives that back. MARS links only if it is.
    #[inline(always)]
    fn link_if(&mut self, i: &Decoded, pc: Pc, taken: bool) -> Result<bool, Stopping<Y>> {
        if taken {
            self.note_call(pc, i.target());
        }
        let links = taken || Y::RULES == Rules::Hardware;
        let link = if links { self.return_address(pc) } else { self.registers.integer(RETURN_ADDRESS) };
        self.set(RETURN_ADDRESS, pc, link)?;
        Ok(taken)
    }

    #[inline(always)]
    fn call(&mut self, link: u8, pc: Pc, target: Pc) -> Transfer<Y> {
        self.note_call(pc, target);
        self.set(link, pc, self.return_address(pc))?;
        Ok(Some(target))
    }

    /// A jump to the `address` in the register `number`.
    #[inline(always)]
    fn jump_through(&mut self, number: u8, pc: Pc, address: i32) -> Transfer<Y> {
        if self.system.ends_run(number, Address(address as u32), pc, self.environment) {
            self.sink.operand(self.system.code().size as i32);
            return Err(Stop::Return);
        }
        let target = self.target_at(address)?;
        self.note_jump(number, pc, target);
        Ok(Some(target))
    }

    /// Where a jump to `address` goes, which may be just past the last instruction.
    #[inline(always)]
    fn target_at(&mut self, address: i32) -> Result<Pc, Stopping<Y>> {
        let address = Address(address as u32);
        let target = self.system.code().position_at(address).ok_or_else(|| raise(Fault::Jump(address)))?;
        self.sink.operand(target.0 as i32);
        Ok(target)
    }
}
