//! The sink for one instruction, whose every value is wanted.

use tandem_shared::effects::{Effects, Filled, Load, Store, Written};
use tandem_shared::instruction::Flow;
use tandem_shared::state::Cell;
use tandem_shared::trace::Recorder;
use tandem_shared::{Address, Instruction, Pc, Register, RegisterSet, Section, State};

use super::{Sink, Tracing};

pub(crate) struct Stepping<'a> {
    /// The instruction may be part of a trace too.
    tracing: Tracing<'a>,
    effects: Effects,
    /// Whether it is taken, if it is a branch, or whether it writes, if it is a conditional move.
    condition_holds: bool,
    written: Option<Vec<Register>>,
}

impl<'a> Stepping<'a> {
    pub(crate) fn new(tracing: Tracing<'a>) -> Self {
        Self { tracing, effects: Effects::default(), condition_holds: false, written: None }
    }

    pub(crate) fn is_taken(&self, instruction: &Instruction) -> bool {
        instruction.flow == Flow::Branch && self.condition_holds
    }

    /// What `instruction` did, now that it has left `state`.
    pub(crate) fn into_effects(mut self, instruction: &Instruction, state: &State) -> Effects {
        let registers = match self.written {
            _ if instruction.is_conditional && !self.condition_holds => RegisterSet::EMPTY,
            Some(registers) => state.architecture().set_of(registers),
            None => instruction.writes,
        };
        let mut registers = registers.iter().peekable();
        while let Some(register) = registers.next() {
            let mut words = state.register(register).to_vec();
            if let Some(high) = registers.next_if(|&next| state.architecture().pair_of(register) == Some(next)) {
                words.extend(state.register(high));
            }
            self.effects.registers.push(Written { register, words });
        }
        self.effects
    }

    fn record(&mut self, entry: impl FnOnce(&mut Recorder)) {
        if let Tracing::Lean(recorder) | Tracing::Full(recorder) = &mut self.tracing {
            entry(recorder);
        }
    }

    fn record_result(&mut self, entry: impl FnOnce(&mut Recorder)) {
        if let Tracing::Full(recorder) = &mut self.tracing {
            entry(recorder);
        }
    }
}

// Inlining these into every instruction would gain little, and take minutes to compile.
impl Sink for &mut Stepping<'_> {
    const NEEDS_DESCRIPTIONS: bool = true;
    const IS_DEBUGGING: bool = true;

    #[inline(never)]
    fn section(&mut self, section: Section) {
        self.record(|recorder| recorder.section(section));
    }

    #[inline(never)]
    fn branch(&mut self, taken: bool) {
        self.condition_holds = taken;
        self.record(|recorder| recorder.branch(taken));
    }

    #[inline(never)]
    fn address(&mut self, pc: Pc, address: Address) {
        self.record(|recorder| recorder.address(pc, address));
    }

    #[inline(never)]
    fn operand(&mut self, value: i32) {
        self.record(|recorder| recorder.operand(value));
    }

    #[inline(never)]
    fn result(&mut self, pc: Pc, value: i32) {
        self.record_result(|recorder| recorder.result(pc, value));
    }

    #[inline(never)]
    fn further_result(&mut self, value: i32) {
        self.record_result(|recorder| recorder.further_result(value));
    }

    #[inline(never)]
    fn load(&mut self, cell: Cell, value: u64) {
        self.effects.loads.push(Load { cell, value: value & cell.mask() });
    }

    #[inline(never)]
    fn store(&mut self, cell: Cell, new: u64, old: impl FnOnce() -> u64) {
        self.effects.stores.push(Store { cell, old: old() & cell.mask(), new: new & cell.mask() });
    }

    #[inline(never)]
    fn writes_only(&mut self, registers: &[Register]) {
        self.written = Some(registers.to_vec());
    }

    #[inline(never)]
    fn served(&mut self, filled: &mut Vec<Filled>) {
        self.effects.filled.append(filled);
    }
}
