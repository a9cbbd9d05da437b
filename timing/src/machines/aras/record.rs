//! From steps of the trace to what a pipeline needs to know of each instruction.

use rustc_hash::FxHashMap;
use tandem_shared::instruction::{Addition, DelaySlot, Flow, Operand, Sign, Work};
use tandem_shared::trace::{Access, Step};
use tandem_shared::{Address, Header, Instruction, Pc, RegisterId, RegisterSet};

use super::adder::Propagate;
use super::config::Config;
use super::micro_op::{MicroOp, Recipe};
use crate::by_position::ByPosition;
use crate::class::Class;
use crate::event::Instance;
use crate::figures::{Bin, ClassCount};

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

/// One fetched instruction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub(super) who: Instance,
    pub(super) recipe: Recipe,
    pub(super) reads: RegisterSet,
    pub(super) writes: RegisterSet,
    /// The micro-operation whose end frees `writes`.
    pub(super) writes_in: MicroOp,
    /// Whether its `read` waits until every older instruction has retired.
    pub(super) is_system_call: bool,
    pub(super) fetch_address: Address,
    pub(super) data_address: Address,
    pub(super) sequel: Sequel,
    /// The picoseconds of its `add` or `target`.
    pub(super) addition: u64,
    /// The picoseconds of its `long`.
    pub(super) long: u64,
}

impl Record {
    /// An instruction that is fetched and decoded, and has nothing to do.
    pub(super) const BLANK: Self = Self {
        who: Instance::NOBODY,
        recipe: Recipe::GHOST,
        reads: RegisterSet::EMPTY,
        writes: RegisterSet::EMPTY,
        writes_in: MicroOp::Write,
        is_system_call: false,
        fetch_address: Address(0),
        data_address: Address(0),
        sequel: Sequel::GoesOn,
        addition: 0,
        long: 0,
    };

    /// The wrong-path instruction that follows `who`.
    #[inline]
    pub(super) fn ghost_after(who: Instance) -> Self {
        Self { who: who.wrong_path_successor(who.pc.plus(1)), ..Self::BLANK }
    }

    #[inline]
    pub(super) fn is_ghost(&self) -> bool {
        self.who.is_wrong_path()
    }
}

/// What every execution of one instruction of the program has in common.
#[derive(Clone, Copy, Debug)]
struct Template {
    record: Record,
    addition: Option<Addition>,
    delay_slot: DelaySlot,
}

/// Follows the registers through the trace, to time each addition from its operands.
#[derive(Debug)]
pub(super) struct Records {
    config: Config,
    templates: ByPosition<Template>,
    /// The low word of each register, which is all that the adder takes.
    registers: [i32; RegisterId::COUNT],
    instructions: u64,
    pub(super) executions: Vec<u64>,
    /// How many additions took each time.
    addition_times: FxHashMap<u64, u64>,
    /// How many had a longest carry chain of each length.
    carry_chains: [u64; 33],
}

impl Records {
    pub(super) fn new(header: &Header, config: Config) -> Self {
        let start_value = |index: usize| RegisterId::new(index).map_or(0, |id| header.start_value(id) as i32);
        Self {
            config,
            templates: ByPosition::new(
                header.program(),
                Template { record: Record::BLANK, addition: None, delay_slot: DelaySlot::None },
            ),
            registers: std::array::from_fn(start_value),
            instructions: 0,
            executions: vec![0; header.program().size()],
            addition_times: FxHashMap::default(),
            carry_chains: [0; 33],
        }
    }

    pub(super) fn learn(&mut self, pc: Pc, instruction: &Instruction) {
        let Instruction { reads, writes, address, .. } = *instruction;
        let recipe = Recipe { class: Class::of(instruction), has_destination: !writes.is_empty() };
        let long = match instruction.work {
            Work::FloatAdd => self.config.long_add,
            Work::Multiply | Work::FloatMultiply => self.config.long_multiply,
            Work::Divide | Work::FloatDivide => self.config.long_divide,
            Work::Logic | Work::Add | Work::Shuffle => 0,
        };
        let template = Template {
            record: Record {
                recipe,
                reads,
                writes,
                writes_in: recipe.writes_in(),
                is_system_call: instruction.flow == Flow::SystemCall,
                fetch_address: address,
                long,
                ..Record::BLANK
            },
            addition: recipe.ops().adds().then(|| instruction.addition.unwrap_or(UNKNOWN_ADDITION)),
            delay_slot: instruction.delay_slot,
        };
        self.templates.insert(pc, template);
    }

    #[inline(always)]
    pub(super) fn record(&mut self, step: &Step<'_>) -> Record {
        if self.instructions == self.config.warm_up {
            self.forget_counts();
        }
        self.instructions += 1;
        self.executions[step.pc.index()] += 1;
        let Template { mut record, addition, delay_slot } = self.templates[step.pc];
        record.who = Instance::real(self.instructions, step.pc);
        record.sequel = match delay_slot {
            _ if self.config.has_perfect_branches => Sequel::GoesOn,
            DelaySlot::None if step.taken => Sequel::Ghosts,
            DelaySlot::Always | DelaySlot::IfTaken if step.taken => Sequel::SlotThenGhosts,
            DelaySlot::IfTaken => Sequel::Ghosts,
            DelaySlot::None | DelaySlot::Always => Sequel::GoesOn,
        };
        if let Access::At(address) = step.access {
            record.data_address = address;
        }
        if let Some(addition) = addition {
            record.addition = self.add(addition);
        }
        for result in step.results {
            self.registers[result.register.index()] = result.value as i32;
        }
        record
    }

    #[cold]
    fn forget_counts(&mut self) {
        self.executions.fill(0);
        self.addition_times.clear();
        self.carry_chains.fill(0);
    }

    /// Counts `addition`, and gives its time.
    #[inline(always)]
    fn add(&mut self, addition: Addition) -> u64 {
        let value = |operand: Operand| match operand {
            Operand::Register(register) => self.registers[register.index()],
            Operand::Constant(constant) => constant,
        };
        let propagate = Propagate::of(value(addition.left), addition.sign, value(addition.right));
        let time = self.config.adder.delay(propagate);
        self.carry_chains[propagate.chain() as usize] += 1;
        *self.addition_times.entry(time).or_default() += 1;
        time
    }

    pub(super) fn addition_times(&self) -> Vec<Bin> {
        let mut bins: Vec<Bin> = self.addition_times.iter().map(|(&value, &count)| Bin { value, count }).collect();
        bins.sort_unstable_by_key(|bin| bin.value);
        bins
    }

    pub(super) fn carry_chains(&self) -> Vec<Bin> {
        (0..).zip(self.carry_chains).map(|(value, count)| Bin { value, count }).collect()
    }

    pub(super) fn mix(&self) -> Vec<ClassCount> {
        let mut mix = Class::ALL.map(|class| ClassCount { class, count: 0 });
        for (pc, executions) in (0..).map(Pc).zip(&self.executions) {
            mix[self.templates[pc].record.recipe.class as usize].count += executions;
        }
        mix.to_vec()
    }
}
