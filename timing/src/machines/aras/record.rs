//! From the trace to what a pipeline needs to know of each instruction.

use tandem_shared::instruction::{Addition, DelaySlot, Flow, Operand, Sign, Work};
use tandem_shared::trace::{BlockResults, RegisterValue, Route, Segment};
use tandem_shared::{Address, Header, Instruction, Pc, RegisterId, RegisterSet};

use super::adder::Propagate;
use super::additions::AdditionCounts;
use super::config::Config;
use super::micro_op::{MicroOp, Recipe};
use crate::by_position::ByPosition;
use crate::class::Class;
use crate::event::Instance;
use crate::figures::ClassCount;
use crate::parts::few_registers::FewRegisters;

/// The additions of so many visits fit in the host's first cache.
const AT_A_TIME: usize = 256;

/// What stands for the addition of an instruction that needs the adder and does not say for what: the slowest.
const UNKNOWN_ADDITION: Addition =
    Addition { left: Operand::Constant(-1), sign: Sign::Plus, right: Operand::Constant(0) };

/// What fetch does once an instruction has entered the pipeline. It assumes that nothing is taken or annulled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sequel {
    /// It is right, and goes on.
    GoesOn,
    /// It admits ghosts, until the instruction resolves.
    Ghosts,
    /// The same, but after the instruction in the delay slot.
    SlotThenGhosts,
}

impl Sequel {
    pub(super) const ALL: [Self; 3] = [Self::GoesOn, Self::Ghosts, Self::SlotThenGhosts];
}

/// What every execution of one instruction of the program has in common.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    pub(super) recipe: Recipe,
    pub(super) reads: RegisterSet,
    pub(super) writes: RegisterSet,
    /// Both of those, and the ones that it reserves.
    pub(super) registers: FewRegisters<3>,
    pub(super) destinations: FewRegisters<1>,
    /// The micro-operation whose end frees `writes`.
    pub(super) writes_in: MicroOp,
    /// Whether its `read` waits until every older instruction has retired.
    pub(super) is_system_call: bool,
    pub(super) fetch_address: Address,
    /// The picoseconds of its `long`.
    pub(super) long: u64,
    pub(super) addition: Option<Addition>,
    /// If it is not taken, and if it is.
    pub(super) sequels: [Sequel; 2],
}

impl Needs {
    /// Those of an instruction that is fetched and decoded, and has nothing to do.
    pub(super) const NONE: Self = Self {
        recipe: Recipe::GHOST,
        reads: RegisterSet::EMPTY,
        writes: RegisterSet::EMPTY,
        registers: FewRegisters::NONE,
        destinations: FewRegisters::NONE,
        writes_in: MicroOp::Write,
        is_system_call: false,
        fetch_address: Address(0),
        long: 0,
        addition: None,
        sequels: [Sequel::GoesOn; 2],
    };

    pub(super) fn of(instruction: &Instruction, config: &Config) -> Self {
        let Instruction { reads, writes, address, .. } = *instruction;
        let recipe = Recipe { class: Class::of(instruction), has_destination: !writes.is_empty() };
        let long = match instruction.work {
            _ if recipe.class != Class::Long => 0,
            Work::FloatAdd => config.long_add,
            Work::Multiply | Work::FloatMultiply => config.long_multiply,
            Work::Divide | Work::FloatDivide => config.long_divide,
            Work::Logic | Work::Add | Work::Shuffle => 0,
        };
        let sequels = match instruction.delay_slot {
            _ if config.has_perfect_branches => [Sequel::GoesOn; 2],
            DelaySlot::None => [Sequel::GoesOn, Sequel::Ghosts],
            DelaySlot::Always => [Sequel::GoesOn, Sequel::SlotThenGhosts],
            DelaySlot::IfTaken => [Sequel::Ghosts, Sequel::SlotThenGhosts],
        };
        Self {
            recipe,
            reads,
            writes,
            registers: FewRegisters::new(reads | writes),
            destinations: FewRegisters::new(if recipe.ops().has(MicroOp::Read) { writes } else { RegisterSet::EMPTY }),
            writes_in: recipe.writes_in(),
            is_system_call: instruction.flow == Flow::SystemCall,
            fetch_address: address,
            long,
            addition: recipe.ops().adds().then(|| instruction.addition.unwrap_or(UNKNOWN_ADDITION)),
            sequels,
        }
    }
}

/// One fetched instruction. It has its own copy of its needs only if it must be kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record<N = Needs> {
    pub(super) who: Instance,
    pub(super) needs: N,
    pub(super) data_address: Address,
    pub(super) sequel: Sequel,
    /// The picoseconds of its `add` or `target`.
    pub(super) addition: u64,
}

pub(super) type RecordRef<'a> = Record<&'a Needs>;

impl RecordRef<'_> {
    /// An instruction that is fetched and decoded, and has nothing to do.
    pub(super) const BLANK: Self = Self {
        who: Instance::NOBODY,
        needs: &Needs::NONE,
        data_address: Address(0),
        sequel: Sequel::GoesOn,
        addition: 0,
    };

    /// The wrong-path instruction that follows `who`.
    #[inline]
    pub(super) fn ghost_after(who: Instance) -> Self {
        Self { who: who.wrong_path_successor(who.pc.plus(1)), ..Self::BLANK }
    }

    #[inline]
    pub(super) fn kept(self) -> Record {
        let Self { who, needs, data_address, sequel, addition } = self;
        Record { who, needs: *needs, data_address, sequel, addition }
    }
}

impl Record {
    #[inline(always)]
    pub(super) fn as_ref(&self) -> RecordRef<'_> {
        let Self { who, data_address, sequel, addition, .. } = *self;
        Record { who, needs: &self.needs, data_address, sequel, addition }
    }
}

impl<N> Record<N> {
    #[inline]
    pub(super) fn is_ghost(&self) -> bool {
        self.who.is_wrong_path()
    }
}

/// What the trace says of one instruction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Traced<'a> {
    pub(super) pc: Pc,
    pub(super) taken: bool,
    pub(super) data_address: Address,
    pub(super) results: &'a [RegisterValue],
}

/// Follows the registers through the trace, to time each addition from its operands.
#[derive(Debug)]
pub(super) struct Records {
    pub(super) config: Config,
    /// The low word of each register, which is all that the adder takes.
    registers: [i32; RegisterId::COUNT],
    instructions: u64,
    pub(super) executions: Vec<u64>,
    pub(super) additions: AdditionCounts,
}

impl Records {
    pub(super) fn new(header: &Header, config: Config) -> Self {
        let start_value = |index: usize| RegisterId::new(index).map_or(0, |id| header.start_value(id) as i32);
        Self {
            config,
            registers: std::array::from_fn(start_value),
            instructions: 0,
            executions: vec![0; header.program().size()],
            additions: AdditionCounts::new(config.adder),
        }
    }

    /// The record of the next instruction, which it counts.
    #[inline(always)]
    pub(super) fn record<'a>(&mut self, traced: Traced<'_>, needs: &'a ByPosition<Needs>) -> RecordRef<'a> {
        let Traced { pc, taken, data_address, results } = traced;
        if self.instructions == self.config.warm_up {
            self.forget_counts();
        }
        self.instructions += 1;
        let needs = &needs[pc];
        let addition = self.follow(pc, needs, results).map_or(0, |propagate| self.additions.count(propagate));
        let sequel = needs.sequels[usize::from(taken)];
        Record { who: Instance::real(self.instructions, pc), needs, data_address, sequel, addition }
    }

    /// Counts all the instructions of `route`, none of which may be in the warm-up, and makes no records.
    #[inline(never)]
    pub(super) fn count_all(&mut self, route: Route<'_>, results: &mut BlockResults<'_>, needs: &ByPosition<Needs>) {
        if self.instructions == self.config.warm_up {
            self.forget_counts();
        }
        // The host overlaps the work on many carry chains if that has a loop to itself.
        let mut propagates = Vec::with_capacity(AT_A_TIME * Segment::LONGEST as usize);
        for visits in route.visits.chunks(AT_A_TIME) {
            for visit in visits {
                for pc in route.segments[visit.segment.index()].pcs() {
                    if let Some(propagate) = self.follow(pc, &needs[pc], results.of(pc)) {
                        propagates.push(propagate);
                    }
                }
            }
            for propagate in propagates.drain(..) {
                self.additions.count(propagate);
            }
        }
        self.instructions += route.visits.last().map_or(0, |last| u64::from(last.instructions));
    }

    /// Counts the instruction at `pc`, and takes its `results`. Says which bits pass a carry on, if it adds.
    #[inline(always)]
    fn follow(&mut self, pc: Pc, needs: &Needs, results: &[RegisterValue]) -> Option<Propagate> {
        self.executions[pc.index()] += 1;
        let value = |operand: Operand| match operand {
            Operand::Register(register) => self.registers[register.index()],
            Operand::Constant(constant) => constant,
        };
        let propagate = needs.addition.map(|it| Propagate::of(value(it.left), it.sign, value(it.right)));
        let mut write = |result: &RegisterValue| self.registers[result.register.index()] = result.value as i32;
        match results {
            [only] => write(only),
            results => results.iter().for_each(write),
        }
        propagate
    }

    /// The number in the run of the next instruction.
    pub(super) fn next_number(&self) -> u64 {
        self.instructions + 1
    }

    #[cold]
    fn forget_counts(&mut self) {
        self.executions = vec![0; self.executions.len()];
        self.additions = AdditionCounts::new(self.config.adder);
    }

    pub(super) fn mix(&self, needs: &ByPosition<Needs>) -> Vec<ClassCount> {
        let mut mix = Class::ALL.map(|class| ClassCount { class, count: 0 });
        for (pc, executions) in (0..).map(Pc).zip(&self.executions) {
            mix[needs[pc].recipe.class as usize].count += executions;
        }
        mix.to_vec()
    }
}
