//! The interpreter of programs for MARS and SPIM: the processor, with their memory and their services.

mod calls;

use std::sync::Arc;

use tandem_shared::{Address, Diagnostic, Pc, Program, RegisterSet};

use self::calls::Calls;
use super::fault::{Fault, Slip};
use super::memory_map::Code;
use super::processor::{Exception, Processor, Rules, System};
use super::services::{Call, Services, registers_of};
use super::simulator::Simulator;
use super::space::{AddressSpace, BadAccess};
use super::state::{Registers, V0, integers_among};
use super::word::{Decoded, Word};
use crate::interpreter::{Environment, Interpreter, Progress, Sink, Stop, Turn, run_code};
use crate::standard::Size;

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
    fn run(&mut self, Turn { state, environment, pc, budget, .. }: Turn<'_>, sink: impl Sink) -> Progress<Fault> {
        let mut registers = Registers::new(self.simulator.nan());
        registers.load(state);
        let Some(data) = state.memory_mut() else {
            return Progress { pc, executed: 0, stop: None };
        };
        let memory = AddressSpace { data, code: self.code, words: &self.words };
        let system = Simulated { memory, calls: &mut self.calls };
        let mut processor = Processor { registers: &mut registers, system, environment, sink };

        // As on the real machine, a system call leaves the program, is served, and comes back to the next instruction.
        let mut progress = Progress { pc, executed: 0, stop: None };
        while progress.stop.is_none() {
            let left = budget - progress.executed;
            let ran = run_code(
                &self.decoded,
                progress.pc,
                left,
                #[inline(always)]
                |i, pc| processor.execute(i, pc),
            );
            progress.pc = ran.pc;
            progress.executed += ran.executed;
            let Some(stop) = ran.stop else { break };
            progress.stop = stop.or_handle(|exception| match exception {
                Exception::Fault(fault) => Some(Stop::Fault(*fault)),
                // The simulators' instructions ask for nothing but system calls.
                Exception::Request(_) => {
                    serve(&mut processor, &mut self.services, self.writes[progress.pc.index()], &mut progress)
                }
            });
        }
        registers.store(state);
        progress
    }
}

/// The world of a program for MARS or SPIM.
struct Simulated<'a> {
    memory: AddressSpace<'a>,
    calls: &'a mut Calls,
}

impl System for Simulated<'_> {
    type Fault = Fault;
    type BadAccess = BadAccess;

    const RULES: Rules = Rules::Simulator;

    #[inline(always)]
    fn code(&self) -> Code {
        self.memory.code
    }

    #[inline(always)]
    fn load(&self, address: Address, size: Size) -> Result<u64, BadAccess> {
        self.memory.load(address, size)
    }

    #[inline(always)]
    fn store(&mut self, address: Address, size: Size, value: u64) -> Result<(), BadAccess> {
        self.memory.store(address, size, value)
    }

    fn fault_of(&self, bad: BadAccess, stack_pointer: Address) -> Fault {
        bad.fault(stack_pointer.0 as i32)
    }

    #[inline(always)]
    fn bits_below(&self, address: Address) -> u32 {
        8 * (address.0 % 4)
    }

    #[inline(always)]
    fn note_call(&mut self) {
        self.calls.open += 1;
    }

    /// A run begins with 0 in `$ra`, so a return to there is the return from `main`.
    #[inline(always)]
    fn ends_run(&mut self, register: u8, target: Address, pc: Pc, environment: &mut Environment) -> bool {
        let is_return = self.calls.returns_through(register);
        if is_return && target == Address(0) {
            if self.calls.open > 0 {
                environment.slip(pc, &Slip::EarlyReturn);
            }
            return true;
        }
        self.calls.open -= i64::from(is_return);
        false
    }
}

/// Serves the system call that `progress` has come to, which `writes` these registers, and moves that on. Gives the end
/// of the run, if it is that.
fn serve(
    processor: &mut Processor<'_, Simulated<'_>, impl Sink>,
    services: &mut Services,
    writes: RegisterSet,
    progress: &mut Progress<Fault>,
) -> Option<Stop<Fault>> {
    let Processor { registers, system, environment, .. } = processor;
    let (pc, now) = (progress.pc, environment.executed + progress.executed);
    let service = registers.integer(V0);
    let exit_status = match services.serve(Call { registers, memory: &mut system.memory, environment, pc, now }) {
        Ok(exit_status) => exit_status,
        Err(fault) => return Some(Stop::Fault(fault)),
    };
    processor.sink.writes_only(registers_of(service).map_or(&[], |used| used.results));
    processor.sink.served(&mut processor.environment.filled);
    processor.record_all(pc, integers_among(writes));
    progress.executed += 1;
    if exit_status.is_none() {
        progress.pc = pc.plus(1);
    }
    exit_status.map(Stop::Exit)
}
