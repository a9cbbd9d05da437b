//! The terms in which the floating-point instructions are written. `R` is the format: `f32` or `f64`.

use tandem_shared::Register::Float;
use tandem_shared::instruction::Sign;
use tandem_shared::{Address, Pc};

use super::{Processor, Rules, System, Transfer, raise};
use crate::interpreter::Sink;
use crate::isa::mips32::fault::Fault;
use crate::isa::mips32::fpu::{Control, Operation, Real, Round};
use crate::isa::mips32::word::Decoded;
use crate::standard::Size;

// The control registers that `cfc1` and `ctc1` name. The middle three are parts of the last.
const IMPLEMENTATION: u8 = 0;
const CONDITIONS: u8 = 25;
const EXCEPTIONS: u8 = 26;
const ENABLES: u8 = 28;
const STATUS: u8 = 31;

/// What the 24Kf processor says of its floating-point unit.
const IMPLEMENTATION_BITS: u32 = 0x0073_9300;
const EXCEPTIONS_BITS: u32 = 0x0003_f07c;
const ENABLES_BITS: u32 = 0x0000_0f83;
/// FS is bit 24 of the whole register, but bit 2 among the enables.
const FS: u32 = 1 << 24;
const FS_DISTANCE: u32 = 22;

/// Where compare flag `number` lies in the whole register.
fn flag_position(number: u8) -> u8 {
    if number == 0 { 23 } else { 24 + number }
}

#[inline(always)]
fn size_of<R: Real>() -> Size {
    if R::IS_DOUBLE { Size::Double } else { Size::Word }
}

impl<Y: System, S: Sink> Processor<'_, Y, S> {
    #[inline(always)]
    pub(super) fn real<R: Real>(&self, number: u8) -> R {
        R::of_bits(if R::IS_DOUBLE { self.registers.pair(number) } else { self.registers.word(number) as u64 })
    }

    #[inline(always)]
    pub(super) fn set_word(&mut self, number: u8, bits: i32) -> Transfer<Y> {
        self.registers.set_word(number, bits);
        self.sink.writes_only(&[Float(number)]);
        Ok(None)
    }

    #[inline(always)]
    pub(super) fn set_pair(&mut self, even: u8, bits: u64) -> Transfer<Y> {
        self.registers.set_pair(even, bits);
        self.sink.writes_only(&[Float(even), Float(even | 1)]);
        Ok(None)
    }

    /// Sets a register with no arithmetic, so even a NaN keeps its bits.
    #[inline(always)]
    pub(super) fn set_real<R: Real>(&mut self, number: u8, value: R) -> Transfer<Y> {
        if R::IS_DOUBLE { self.set_pair(number, value.bits()) } else { self.set_word(number, value.bits() as i32) }
    }

    /// Ends an arithmetic instruction. One that raises an exception that is enabled traps, and writes nothing.
    #[inline(always)]
    fn conclude(&mut self) -> Transfer<Y> {
        self.registers.fpu.conclude().map_err(|raised| raise(Fault::FloatingPoint(raised)))?;
        Ok(None)
    }

    #[inline(always)]
    fn set_result<R: Real>(&mut self, i: &Decoded, result: R) -> Transfer<Y> {
        self.conclude()?;
        self.set_real(i.fd(), result)
    }

    #[inline(always)]
    pub(super) fn load_real<R: Real>(&mut self, number: u8, pc: Pc, address: Address) -> Transfer<Y> {
        let bits = self.read(pc, address, size_of::<R>())?;
        self.set_real(number, R::of_bits(bits))
    }

    #[inline(always)]
    pub(super) fn store_real<R: Real>(&mut self, number: u8, pc: Pc, address: Address) -> Transfer<Y> {
        self.write(pc, address, size_of::<R>(), self.real::<R>(number).bits())
    }

    #[inline(always)]
    pub(super) fn move_real_if<R: Real>(&mut self, i: &Decoded, moves: bool) -> Transfer<Y> {
        self.sink.branch(moves);
        self.set_real(i.fd(), self.real::<R>(if moves { i.fs() } else { i.fd() }))
    }

    #[inline(always)]
    pub(super) fn compute<R: Real>(&mut self, i: &Decoded, operation: Operation) -> Transfer<Y> {
        let (left, right): (R, R) = (self.real(i.fs()), self.real(i.ft()));
        let result = self.registers.fpu.compute(operation, left, right);
        self.set_result(i, result)
    }

    #[inline(always)]
    fn root_of_source<R: Real>(&mut self, i: &Decoded) -> R {
        let source = self.real(i.fs());
        self.registers.fpu.compute(Operation::SquareRoot, source, source)
    }

    #[inline(always)]
    pub(super) fn square_root<R: Real>(&mut self, i: &Decoded) -> Transfer<Y> {
        let root: R = self.root_of_source(i);
        self.set_result(i, root)
    }

    #[inline(always)]
    pub(super) fn reciprocal<R: Real>(&mut self, i: &Decoded) -> Transfer<Y> {
        let source = self.real(i.fs());
        let result = self.registers.fpu.compute(Operation::Divide, R::ONE, source);
        self.set_result(i, result)
    }

    #[inline(always)]
    pub(super) fn reciprocal_root<R: Real>(&mut self, i: &Decoded) -> Transfer<Y> {
        let root = self.root_of_source(i);
        let result = self.registers.fpu.compute(Operation::Divide, R::ONE, root);
        self.set_result(i, result)
    }

    /// Adds or subtracts fr, and then gives the result this `sign`. In release 2 the product is rounded first.
    #[inline(always)]
    pub(super) fn multiply_add<R: Real>(&mut self, i: &Decoded, operation: Operation, sign: Sign) -> Transfer<Y> {
        let [fr, fs, ft] = [i.fr(), i.fs(), i.ft()].map(|number| self.real::<R>(number));
        let product = self.registers.fpu.compute(Operation::Multiply, fs, ft);
        let sum = self.registers.fpu.compute(operation, product, fr);
        self.set_result(i, if sign == Sign::Minus { -sum } else { sum })
    }

    #[inline(always)]
    pub(super) fn convert<F: Real, R: Real>(&mut self, i: &Decoded) -> Transfer<Y> {
        let source: F = self.real(i.fs());
        let result: R = self.registers.fpu.convert(source);
        self.set_result(i, result)
    }

    #[inline(always)]
    pub(super) fn convert_integer<R: Real>(&mut self, i: &Decoded, value: i64) -> Transfer<Y> {
        let result: R = self.registers.fpu.of_integer(value);
        self.set_result(i, result)
    }

    #[inline(always)]
    pub(super) fn round_to_word<R: Real>(&mut self, i: &Decoded, rounding: Round) -> Transfer<Y> {
        let source = self.real::<R>(i.fs()).into();
        let word = self.registers.fpu.round_to_integer(source, rounding, i32::BITS);
        self.conclude()?;
        self.set_word(i.fd(), word as i32)
    }

    #[inline(always)]
    pub(super) fn round_to_long<R: Real>(&mut self, i: &Decoded, rounding: Round) -> Transfer<Y> {
        let source = self.real::<R>(i.fs()).into();
        let long = self.registers.fpu.round_to_integer(source, rounding, i64::BITS);
        self.conclude()?;
        self.set_pair(i.fd(), long as u64)
    }

    /// The hardware rounds as its control register says. MARS truncates, to the nearest word that there is.
    #[inline(always)]
    pub(super) fn convert_to_word<R: Real>(&mut self, i: &Decoded) -> Transfer<Y> {
        match Y::RULES {
            Rules::Hardware => self.round_to_word::<R>(i, self.registers.fpu.control.rounding()),
            Rules::Simulator => self.set_word(i.fd(), self.real::<R>(i.fs()).into() as i32),
        }
    }

    #[inline(always)]
    pub(super) fn compare<R: Real>(&mut self, i: &Decoded) -> Transfer<Y> {
        let (left, right): (R, R) = (self.real(i.fs()), self.real(i.ft()));
        let holds = self.registers.fpu.compare(i.imm, left, right);
        self.conclude()?;
        self.registers.set_flag(i.flag, holds);
        Ok(None)
    }

    /// The eight compare flags, each at the `position` of its number.
    #[inline(always)]
    fn flags_at(&self, position: fn(u8) -> u8) -> u32 {
        (0..8).map(|number| u32::from(self.registers.flag(number)) << position(number)).sum()
    }

    #[inline(always)]
    fn set_flags_at(&mut self, position: fn(u8) -> u8, bits: u32) {
        (0..8).for_each(|number| self.registers.set_flag(number, bits >> position(number) & 1 == 1));
    }

    #[inline(always)]
    pub(super) fn control_register(&self, number: u8) -> u32 {
        let control = self.registers.fpu.control.bits();
        match number {
            IMPLEMENTATION => IMPLEMENTATION_BITS,
            CONDITIONS => self.flags_at(|number| number),
            EXCEPTIONS => control & EXCEPTIONS_BITS,
            ENABLES => control & ENABLES_BITS | (control & FS) >> FS_DISTANCE,
            _ => control | self.flags_at(flag_position),
        }
    }

    #[inline(always)]
    pub(super) fn set_control_register(&mut self, number: u8, value: u32) -> Transfer<Y> {
        let old = self.registers.fpu.control.bits();
        let new = match number {
            CONDITIONS => {
                self.set_flags_at(|number| number, value);
                old
            }
            EXCEPTIONS => old & !EXCEPTIONS_BITS | value & EXCEPTIONS_BITS,
            ENABLES => old & EXCEPTIONS_BITS | value & ENABLES_BITS | value << FS_DISTANCE & FS,
            STATUS => {
                self.set_flags_at(flag_position, value);
                value
            }
            _ => old,
        };
        self.registers.fpu.control = Control::of_bits(new);
        self.registers.fpu.control.check().map_err(|raised| raise(Fault::FloatingPoint(raised)))?;
        Ok(None)
    }
}
