//! From steps of the trace to what a pipeline needs to know of each instruction.

use rustc_hash::FxHashMap;
use tandem_shared::isa::Operand;
use tandem_shared::isa::mips::{Instruction, Kind};
use tandem_shared::trace::{Access, Step};
use tandem_shared::{Address, Header, Pc, Register};

use super::adder::{Adder, Propagate};
use super::config::Config;
use super::plan::Shape;
use super::work::Class;
use crate::Instance;

#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub(super) who: Instance,
    pub(super) shape: Shape,
    /// Registers are bits, by slot.
    pub(super) reads: u64,
    pub(super) writes: u64,
    pub(super) address: Address,
    pub(super) is_taken: bool,
    /// The picoseconds of its `add` or `target`, and of its `long`.
    pub(super) addition: u64,
    pub(super) long: u64,
}

impl Record {
    /// The wrong-path instruction that follows `who`.
    #[inline]
    pub(super) fn ghost_after(who: Instance) -> Self {
        let who = Instance { astray: who.astray + 1, pc: who.pc.plus(1), ..who };
        Self {
            who,
            shape: Shape::GHOST,
            reads: 0,
            writes: 0,
            address: Address(0),
            is_taken: false,
            addition: 0,
            long: 0,
        }
    }

    #[inline]
    pub(super) fn is_ghost(&self) -> bool {
        self.who.astray > 0
    }
}

/// The MIPS register in `slot`.
pub(super) fn register(slot: usize) -> Register {
    if slot < 32 { Register::Integer(slot as u8) } else { Register::Float(slot as u8 - 32) }
}

/// A register that holds 0 for ever, for an operand that is only a constant.
const ZERO: u8 = 32;

/// What an instruction's adder is given: `a + constants.0` and `b + constants.1`.
#[derive(Clone, Copy, Debug)]
struct Addition {
    a: u8,
    b: u8,
    constants: (i32, i32),
    subtracts: bool,
}

impl Addition {
    fn of(instruction: &Instruction, pc: Pc) -> Option<Self> {
        let (a, subtracts) = (instruction.a, instruction.kind() == Kind::Subtract);
        let has_second_register =
            instruction.definition().operands.iter().any(|operand| matches!(operand, Operand::B(_)));
        match Class::of(instruction.kind()) {
            Class::Branch => {
                let next = pc.plus(1).address().0 as i32;
                Some(Self {
                    a: ZERO,
                    b: ZERO,
                    constants: (next, instruction.target().address().0 as i32 - next),
                    subtracts,
                })
            }
            Class::Add if has_second_register => Some(Self { a, b: instruction.b, constants: (0, 0), subtracts }),
            Class::Add | Class::Load | Class::Store => {
                Some(Self { a, b: ZERO, constants: (0, instruction.imm), subtracts })
            }
            _ => None,
        }
    }
}

/// Follows the registers through the trace, to time each addition from its operands.
#[derive(Debug)]
pub(super) struct Records {
    templates: Vec<(Record, Option<Addition>)>,
    registers: [i32; 64],
    adder: Adder,
    pub(super) instructions: u64,
    pub(super) executions: Vec<u64>,
    addition_times: FxHashMap<u64, u64>,
    pub(super) carry_chains: [u64; 33],
}

impl Records {
    pub(super) fn new(header: &Header, code: &[Instruction], config: &Config) -> Self {
        let template = |(pc, instruction): (Pc, &Instruction)| {
            let long = match instruction.kind() {
                Kind::FpAdd => config.long_add,
                Kind::Multiply => config.long_multiply,
                Kind::Divide => config.long_divide,
                _ => 0,
            };
            let (reads, writes) = instruction.slots();
            let shape = Shape::new(Class::of(instruction.kind()), writes != 0);
            let record = Record { shape, reads, writes, long, ..Record::ghost_after(Instance::NOBODY) };
            (record, Addition::of(instruction, pc))
        };
        Self {
            templates: header.program().pcs().zip(code).map(template).collect(),
            registers: std::array::from_fn(|number| header.registers().get(number).copied().unwrap_or(0)),
            adder: config.adder,
            instructions: 0,
            executions: vec![0; code.len()],
            addition_times: FxHashMap::default(),
            carry_chains: [0; 33],
        }
    }

    #[inline(always)]
    pub(super) fn record(&mut self, step: &Step<'_>) -> Record {
        self.instructions += 1;
        self.executions[step.pc.index()] += 1;
        let (mut record, addition) = self.templates[step.pc.index()];
        (record.who, record.is_taken) = (Instance::real(self.instructions, step.pc), step.taken);
        if let Access::At(address) = step.access {
            record.address = address;
        }
        if let Some(Addition { a, b, constants, subtracts }) = addition {
            let operand =
                |register: u8, constant: i32| self.registers[usize::from(register) % 64].wrapping_add(constant);
            let propagate = Propagate::of(operand(a, constants.0), operand(b, constants.1), subtracts);
            record.addition = self.adder.delay(propagate);
            self.carry_chains[propagate.chain() as usize] += 1;
            *self.addition_times.entry(record.addition).or_default() += 1;
        }
        if let Some((register, value)) = step.result {
            self.registers[usize::from(register) % 32] = value;
        }
        record
    }

    pub(super) fn addition_times(&self) -> Vec<(u64, u64)> {
        let mut times: Vec<(u64, u64)> = self.addition_times.iter().map(|(&time, &count)| (time, count)).collect();
        times.sort_unstable();
        times
    }

    pub(super) fn mix(&self) -> [(Class, u64); 8] {
        let executed = || self.templates.iter().zip(&self.executions);
        Class::ALL.map(|class| (class, executed().filter(|(t, _)| t.0.shape.class() == class).map(|(_, n)| n).sum()))
    }
}
