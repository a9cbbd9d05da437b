//! What an instruction needs of the pipeline, under one model's rules.

use tandem_shared::architecture::RegisterFile;
use tandem_shared::instruction::{Direction, Flow, Work};
use tandem_shared::{Architecture, Instruction, RegisterSet};

use super::rules::{IntegerUnits, OperandWait, ReaderWait, Rules, Stores, SystemCall, WawCheck};
use crate::machines::mips::config::Config;
use crate::parts::units::Unit;

/// What an instruction of the program needs. The default stands for one that has not been described.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub(super) unit: Unit,
    /// Whether it loads or stores.
    pub(super) accesses_memory: bool,
    /// Whether it is a branch or a jump, which uses its sources in ID itself.
    pub(super) is_transfer: bool,
    /// Whether it stays in ID until every older instruction has reached WB.
    pub(super) waits_for_all_older: bool,
    pub(super) sources: Sources,
    pub(super) destinations: Destinations,
    pub(super) ready_in: ReadyIn,
}

/// The registers that an instruction reads, by where it waits for them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sources {
    pub(super) in_decode: RegisterSet,
    pub(super) in_first_stage: RegisterSet,
    /// The value of a store that needs it only in MEM.
    pub(super) stored: RegisterSet,
}

impl Sources {
    #[inline]
    pub(super) fn all(&self) -> RegisterSet {
        self.in_decode | self.late()
    }

    /// Those that it has not read when it leaves ID.
    #[inline]
    pub(super) fn late(&self) -> RegisterSet {
        self.in_first_stage | self.stored
    }
}

/// The registers that an instruction writes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Destinations {
    pub(super) all: RegisterSet,
    /// Those that readers still wait for once it has left its first stage.
    pub(super) awaited: RegisterSet,
    /// Those for which it makes the model's check for an earlier writer.
    pub(super) checked: RegisterSet,
}

/// The stage in whose last cycle a reader can have an instruction's result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum ReadyIn {
    #[default]
    Unit,
    Memory,
    WriteBack,
}

impl Needs {
    pub(super) fn of(instruction: &Instruction, architecture: &Architecture, config: &Config<Rules>) -> Self {
        let rules = &config.rules;
        let is_call = instruction.flow == Flow::SystemCall;
        let unit = unit(instruction, rules);
        let ready_in = if !config.forwarding || (is_call && rules.system_call == SystemCall::ResultInWriteBack) {
            ReadyIn::WriteBack
        } else if instruction.access.is_some() {
            ReadyIn::Memory
        } else {
            ReadyIn::Unit
        };
        Self {
            unit,
            accesses_memory: instruction.access.is_some(),
            is_transfer: instruction.flow.is_transfer(),
            waits_for_all_older: is_call && rules.system_call == SystemCall::WaitsForAllOlder,
            sources: sources(instruction, architecture, config),
            destinations: destinations(instruction, unit, architecture, rules),
            ready_in,
        }
    }
}

fn unit(instruction: &Instruction, rules: &Rules) -> Unit {
    let is_integer_work = matches!(instruction.work, Work::Multiply | Work::Divide);
    if instruction.flow != Flow::Next || (is_integer_work && rules.integer_multiply_and_divide == IntegerUnits::Ex) {
        Unit::Integer
    } else {
        Unit::for_work(instruction.work)
    }
}

fn sources(instruction: &Instruction, architecture: &Architecture, config: &Config<Rules>) -> Sources {
    let rules = &config.rules;
    let all = instruction.reads | instruction.zero_reads;
    if !config.forwarding || instruction.flow.is_transfer() {
        return Sources { in_decode: all, ..Sources::default() };
    }
    let stored = late_store_data(instruction, architecture, rules);
    match rules.operand_wait {
        OperandWait::InDecode => Sources { in_decode: all - stored, in_first_stage: RegisterSet::EMPTY, stored },
        OperandWait::InFirstStage => Sources { in_decode: RegisterSet::EMPTY, in_first_stage: all - stored, stored },
    }
}

/// What a store can do without until MEM: its value, unless that is part of its address too.
fn late_store_data(instruction: &Instruction, architecture: &Architecture, rules: &Rules) -> RegisterSet {
    let Some(store) = instruction.access.filter(|access| access.direction == Direction::Store) else {
        return RegisterSet::EMPTY;
    };
    // A description names no register where the instruction has the hard-wired zero.
    let or_zero = |registers: RegisterSet| if registers.is_empty() { instruction.zero_reads } else { registers };
    let data = or_zero(store.data_registers) - or_zero(store.address_registers);
    match rules.late_store_data {
        Stores::All => data,
        Stores::OfIntegers => data - architecture.file(RegisterFile::Float),
    }
}

/// A register that causes no hazard in the model is left out here, so nobody waits for it.
fn destinations(instruction: &Instruction, unit: Unit, architecture: &Architecture, rules: &Rules) -> Destinations {
    let floats = architecture.file(RegisterFile::Float);
    let hi_and_lo = architecture.file(RegisterFile::Special);

    let mut real = instruction.writes;
    if !rules.compare_flags_delay {
        real -= architecture.file(RegisterFile::Flag);
    }
    if rules.hi_and_lo_are_one && real.overlaps(hi_and_lo) {
        real |= hi_and_lo;
    }
    let with_zero = real | instruction.zero_writes;
    let all = if rules.zero_register == ReaderWait::Never { real } else { with_zero };
    let awaited = if rules.zero_register == ReaderWait::AsUsual { with_zero } else { real };

    let is_load = instruction.access.is_some_and(|access| access.direction == Direction::Load);
    let checked = match rules.waw_check {
        WawCheck::FloatsInDecode => all & floats,
        WawCheck::InFirstStage if unit == Unit::Divider => RegisterSet::EMPTY,
        WawCheck::InFirstStage if is_load => all & floats,
        WawCheck::InFirstStage => all,
    };
    Destinations { all, awaited, checked }
}
