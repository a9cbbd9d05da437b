//! The interpreter of compiled programs: the processor, as a process of Linux has it.

use std::cell::Cell;

use tandem_shared::{Address, Pc, Program};

use super::code::DecodedCode;
use super::fault::Fault;
use super::kernel::{Call, Kernel};
use super::space::{AddressSpace, BadAccess, PageTable, Protection};
use super::translation::{Guest, Heat, Translator};
use super::watch::Watch;
use crate::interpreter::{Environment, Interpreter, Progress, Sink, Stop, Turn, run_code_with_slots};
use crate::isa::mips32::fault::Fault as InstructionFault;
use crate::isa::mips32::fpu::Nan;
use crate::isa::mips32::memory_map::Code;
use crate::isa::mips32::processor::{Exception, Processor, Request, Rules, System};
use crate::isa::mips32::state::{A3, Registers, SP, V0};
use crate::standard::Size;

#[derive(Clone, Debug)]
pub(super) struct Process {
    registers: Registers,
    pages: PageTable,
    supervisor: Supervisor,
}

/// What takes over whenever the processor stops.
#[derive(Clone, Debug)]
struct Supervisor {
    code: DecodedCode,
    translator: Translator,
    kernel: Kernel,
    watch: Watch,
    /// Where control goes after the next instruction, if that is in the delay slot of a transfer that was taken.
    after_slot: Option<Pc>,
    is_traced: bool,
}

impl Process {
    pub(super) fn new(code: DecodedCode, translator: Translator, pages: PageTable, kernel: Kernel) -> Self {
        let supervisor = Supervisor { code, translator, kernel, watch: Watch::Off, after_slot: None, is_traced: false };
        Self { registers: Registers::new(Nan::LEGACY), pages, supervisor }
    }
}

impl Interpreter for Process {
    type Fault = Fault;

    #[inline(never)]
    fn run(&mut self, turn: Turn<'_>, sink: impl Sink) -> Progress<Fault> {
        self.supervisor.begin_turn(&sink);
        let Turn { program, state, environment, pc, budget } = turn;
        let mut progress = Progress { pc, executed: 0, stop: None };
        self.registers.load(state);
        let Some(memory) = state.memory_mut() else { return progress };

        let space = AddressSpace { pages: &mut self.pages, memory };
        let system = Linux { space, code: self.supervisor.code.file.extent };
        let mut processor = Processor { registers: &mut self.registers, system, environment, sink };
        while progress.stop.is_none() && progress.executed < budget {
            self.supervisor.run(&mut processor, program, budget, &mut progress);
        }
        environment.calls.drop_abandoned(Address(self.registers.integer(SP) as u32));
        self.registers.store(state);
        progress
    }

    fn advice(&self, _: &Program) -> Option<String> {
        let advice = "the last of what it printed may be missing; with `--tty` each line appears at once";
        self.supervisor.kernel.may_hold_output_back().then(|| advice.to_owned())
    }

    fn after_slot(&self) -> Option<Pc> {
        self.supervisor.after_slot
    }

    fn watch(&mut self, starts: Vec<Address>) {
        self.supervisor.watch = Watch::Call(starts);
    }
}

impl Supervisor {
    /// Code that has run untraced must be reached anew, to be described.
    fn begin_turn<S: Sink>(&mut self, _sink: &S) {
        if S::NEEDS_DESCRIPTIONS && !self.is_traced {
            self.code.forget_all();
        }
        self.is_traced = S::NEEDS_DESCRIPTIONS;
    }

    /// Lets the processor run until it stops or `progress` has used up `budget`, and then does what it asks for.
    #[inline(always)]
    fn run<S: Sink>(
        &mut self,
        processor: &mut Processor<'_, Linux<'_>, S>,
        program: &Program,
        budget: u64,
        progress: &mut Progress<Fault>,
    ) {
        let first = progress.pc;
        let is_watched = self.watch.is_at(first, &self.code);
        // What is watched is forgotten as soon as it has run, so no translation ever holds it.
        let may_translate = !S::IS_DEBUGGING && !is_watched;
        let mut heat = if may_translate { self.translator.heat() } else { Heat::default() };
        let ran = run_code_with_slots(
            &self.code.decoded,
            first,
            &mut self.after_slot,
            if is_watched { 1 } else { budget - progress.executed },
            |target| heat.is_hot(target),
            #[inline(always)]
            |i, pc| processor.execute(i, pc),
        );
        if is_watched {
            self.watch.renew(first, processor.registers, &mut self.code);
        }
        progress.pc = ran.pc;
        progress.executed += ran.executed;
        if may_translate && ran.stop.is_none() && progress.executed < budget {
            let Processor { registers, system, environment, sink } = processor;
            let guest =
                Guest { code: &self.code, registers, space: &mut system.space, calls: &mut environment.calls, sink };
            self.after_slot = self.translator.run(guest, progress, budget);
        }
        progress.stop = ran.stop.and_then(|stop| {
            stop.or_handle(|exception| match exception {
                Exception::Request(request) => self.grant(request, processor, program, progress).err(),
                Exception::Fault(fault) => Some(Stop::Fault(explain(*fault, processor.system.space.pages, &self.code))),
            })
        });
    }

    /// Does what the instruction that `progress` has come to asks for, and moves that on if the instruction is done.
    #[inline(always)]
    fn grant(
        &mut self,
        request: Request,
        processor: &mut Processor<'_, Linux<'_>, impl Sink>,
        program: &Program,
        progress: &mut Progress<Fault>,
    ) -> Result<(), Stop<Fault>> {
        let (pc, now) = (progress.pc, processor.environment.executed + progress.executed);
        let mut next = pc.plus(1);
        let mut exit_status = None;
        match request {
            Request::Decode if self.watch.is_met(pc, processor.registers, &mut self.code) => return Err(Stop::Watch),
            Request::Decode => return Ok(self.code.decode(pc, program, &mut processor.sink)?),
            Request::Annul => next = pc.plus(2).min(Pc(self.code.file.extent.size)),
            Request::ReadHardware => {
                let instruction = self.code.decoded[pc.index()];
                let value = hardware_register(instruction.rd, now).ok_or(Fault::Reserved(instruction.imm as u32))?;
                if instruction.rt != 0 {
                    processor.registers.set_integer(instruction.rt, value as i32);
                    processor.record_all(pc, [instruction.rt]);
                }
                next = self.after_slot.take().unwrap_or(next);
            }
            Request::SystemCall => {
                let Processor { registers, system, environment, .. } = processor;
                let call = Call { registers, space: &mut system.space, environment, pc, now, work: Cell::new(0) };
                exit_status = self.kernel.serve(call)?;
                processor.sink.served(&mut processor.environment.filled);
                processor.record_all(pc, [V0, A3]);
            }
        }
        progress.executed += 1;
        if let Some(status) = exit_status {
            return Err(Stop::Exit(status));
        }
        progress.pc = next;
        Ok(())
    }
}

/// What `rdhwr` reads from the register `number`, after so many `instructions`.
fn hardware_register(number: u8, instructions: u64) -> Option<u32> {
    // The processor's number, the bytes that `synci` covers, the count of cycles, and the cycles of each of its ticks.
    [0, 32, instructions as u32, 2].get(usize::from(number)).copied()
}

/// `fault`, in the terms of a compiled program.
#[cold]
fn explain(fault: Fault, pages: &PageTable, code: &DecodedCode) -> Fault {
    let may_have_been_written = |address| match pages.protection(address) {
        Protection::Unmapped | Protection::Nothing => false,
        Protection::Read => code.file.executable.word_at(address).is_none(),
        Protection::WriteBesideCode | Protection::Write => true,
    };
    match fault {
        Fault::Instruction(InstructionFault::Reserved(word)) => Fault::Reserved(word as u32),
        Fault::Instruction(InstructionFault::Jump(target)) if may_have_been_written(target) => {
            Fault::JumpToData(target)
        }
        other => other,
    }
}

/// The world of a compiled program.
struct Linux<'a> {
    space: AddressSpace<'a>,
    code: Code,
}

impl System for Linux<'_> {
    type Fault = Fault;
    type BadAccess = BadAccess;

    const RULES: Rules = Rules::Hardware;

    #[inline(always)]
    fn code(&self) -> Code {
        self.code
    }

    #[inline(always)]
    fn load(&self, address: Address, size: Size) -> Result<u64, BadAccess> {
        self.space.load(address, size)
    }

    #[inline(always)]
    fn store(&mut self, address: Address, size: Size, value: u64) -> Result<(), BadAccess> {
        self.space.store(address, size, value)
    }

    #[inline(always)]
    fn fault_of(&self, bad: BadAccess, stack_pointer: Address) -> Fault {
        self.space.fault_of(bad, stack_pointer)
    }

    #[inline(always)]
    fn bits_below(&self, address: Address) -> u32 {
        self.space.bits_below(address)
    }

    /// Only a system call does.
    #[inline(always)]
    fn ends_run(&mut self, _: u8, _: Address, _: Pc, _: &mut Environment) -> bool {
        false
    }
}
