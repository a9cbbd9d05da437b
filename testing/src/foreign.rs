//! Traces of `toy`, an instruction set that Tandem does not know. They are made as another tool would make them.

use std::sync::{Arc, LazyLock};

use tandem_shared::architecture::{RegisterDefinition, RegisterFile, Results};
use tandem_shared::instruction::{Addition, DelaySlot, Flow, Link, MemoryAccess, Operand, Sign, Work};
use tandem_shared::trace::{Detail, Recorder, Step};
use tandem_shared::{
    Address, Architecture, Block, End, Header, Instruction, Outcome, Pc, Program, RegisterId, RegisterSet, Section,
    State, Text,
};

use crate::trace::Trace;

/// The address of position 0.
pub const CODE: u32 = 0x40_0000;

/// | Registers | Numbers | Bits | Results |
/// |---|---|---|---|
/// | `$0` to `$31` | 0 to 31 | 32 | recorded |
/// | `$f0` to `$f63` | 32 to 95 | 32 | left out |
/// | `hi` and `lo` | 96 and 97 | 32 | recorded |
/// | `acc` | 98 | 64 | recorded |
static TOY: LazyLock<Arc<Architecture>> = LazyLock::new(|| {
    let mut registers = Vec::new();
    for number in 0..32 {
        registers.push(RegisterDefinition::new(format!("${number}"), RegisterFile::Integer, 1, Results::Recorded));
    }
    for number in 0..64 {
        registers.push(RegisterDefinition::new(format!("$f{number}"), RegisterFile::Float, 1, Results::LeftOut));
    }
    for (name, words) in [("hi", 1), ("lo", 1), ("acc", 2)] {
        registers.push(RegisterDefinition::new(name, RegisterFile::Special, words, Results::Recorded));
    }
    Architecture::new("toy", registers).unwrap()
});

/// The register called `name`.
pub fn register(name: &str) -> RegisterId {
    let (id, _) = TOY.registers().find(|(_, register)| register.name == name).expect("toy has the register");
    id
}

/// The registers called `names`, with spaces between.
pub fn registers(names: &str) -> RegisterSet {
    names.split_whitespace().map(register).collect()
}

/// An instruction that does `work` on the registers named in `reads`, and leaves it in those of `writes`.
pub fn compute(work: Work, writes: &str, reads: &str) -> Instruction {
    let mut instruction = Instruction::default();
    instruction.text = format!("{writes} = {reads}").into();
    instruction.work = work;
    instruction.writes = registers(writes);
    instruction.reads = registers(reads);
    instruction
}

/// A load of `bytes` into `writes`, from the address in `base`.
pub fn load(bytes: u8, writes: &str, base: &str) -> Instruction {
    let mut instruction = compute(Work::Logic, writes, base);
    instruction.access = Some(MemoryAccess::load(bytes, registers(base)));
    instruction
}

/// A store of `bytes` of `data`, to the address in `base`.
pub fn store(bytes: u8, data: &str, base: &str) -> Instruction {
    let mut instruction = compute(Work::Logic, "", &format!("{data} {base}"));
    instruction.access = Some(MemoryAccess::store(bytes, registers(base), registers(data)));
    instruction
}

/// An instruction that uses no registers, and after which control goes as `flow` says.
pub fn control(flow: Flow) -> Instruction {
    let mut instruction = Instruction::default();
    instruction.text = format!("{flow:?}").into();
    instruction.flow = flow;
    instruction
}

/// A branch or a jump to the position `target`.
pub fn transfer(flow: Flow, target: u32) -> Instruction {
    let mut instruction = control(flow);
    instruction.target = Pc(target);
    instruction
}

/// An instruction that does nothing.
pub fn nop() -> Instruction {
    control(Flow::Next)
}

/// The instruction that ends a run.
pub fn halt() -> Instruction {
    control(Flow::Halt)
}

/// A program of `size` positions, none of which is described yet.
pub fn program(size: usize, source: &str) -> Program {
    Program::new(TOY.clone(), Text::new("toy.s", source), size).unwrap()
}

/// Describes `instructions` from the position `first` on. All of a program's must have one size.
pub fn describe(program: &Program, first: u32, mut instructions: Vec<Instruction>) -> Section {
    for (position, instruction) in (first..).zip(&mut instructions) {
        instruction.address = Address(CODE + position * u32::from(instruction.size));
    }
    program.describe(Pc(first), instructions).unwrap()
}

/// Makes a trace from what a test says that each instruction did, in the order of the run.
pub struct Builder {
    header: Header,
    start: State,
    recorder: Recorder,
    blocks: Vec<Block>,
    /// The instructions that have run since the last block.
    in_block: u32,
}

impl Builder {
    /// Begins a run of `instructions`, which have no source.
    pub fn of(instructions: Vec<Instruction>) -> Self {
        let program = program(instructions.len(), "");
        describe(&program, 0, instructions);
        Self::new(program)
    }

    /// Begins a run of `program` from a state of zeros. What it has described so far goes into the header.
    pub fn new(program: Program) -> Self {
        Self::starting_from(program, State::of(TOY.clone()))
    }

    fn starting_from(program: Program, start: State) -> Self {
        let recorder = Recorder::new(&program);
        let header = Header::new(Arc::new(program), &start, Detail::Full);
        Self { header, start, recorder, blocks: Vec::new(), in_block: 0 }
    }

    /// Begins a run of `program` from the integer registers that the `course`'s began with.
    fn starting_as(course: &Trace, program: Program) -> Self {
        let mut start = State::of(TOY.clone());
        start.file_mut(RegisterFile::Integer).copy_from_slice(course.start.registers());
        Self::starting_from(program, start)
    }

    /// Runs the instruction at `pc`, which does what `step` of another run did, and goes on to `next`.
    fn repeat(&mut self, step: &Step<'_>, pc: Pc, next: Pc) {
        match self.header.program().instruction(pc).unwrap().flow {
            Flow::Branch => self.recorder.branch(step.taken),
            Flow::Indirect => self.recorder.operand(next.0 as i32),
            Flow::Next | Flow::Jump | Flow::SystemCall | Flow::Halt => {}
        }
        for address in step.access.addresses() {
            self.recorder.address(pc, address);
        }
        let words: Vec<i32> = step.results.iter().map(|result| result.value as i32).collect();
        self.write(pc.0, &words);
    }

    /// Describes more of the program, just before the block that is under way.
    pub fn describe(&mut self, first: u32, instructions: Vec<Instruction>) {
        self.recorder.section(describe(self.header.program(), first, instructions));
    }

    /// Runs `count` instructions that resolve nothing.
    pub fn run(&mut self, count: u32) {
        self.in_block += count;
    }

    /// Runs the instruction at `position`, which writes `words` to its recorded registers.
    pub fn write(&mut self, position: u32, words: &[i32]) {
        if let [first, further @ ..] = words {
            self.recorder.result(Pc(position), *first);
            for &word in further {
                self.recorder.further_result(word);
            }
        }
        self.run(1);
    }

    /// Runs the load or store at `position`, which writes no recorded register.
    pub fn access(&mut self, position: u32, address: u32) {
        self.recorder.address(Pc(position), Address(address));
        self.run(1);
    }

    /// Runs a conditional branch that is taken.
    pub fn take_branch(&mut self) {
        self.recorder.branch(true);
        self.run(1);
    }

    /// Runs a conditional branch that is not taken.
    pub fn pass_branch(&mut self) {
        self.recorder.branch(false);
        self.run(1);
    }

    /// Runs an indirect jump.
    pub fn jump_to(&mut self, position: u32) {
        self.recorder.operand(position as i32);
        self.run(1);
    }

    /// Ends the block, if anything has run in it.
    pub fn end_block(&mut self) {
        if self.in_block == 0 {
            return;
        }
        let mut block = Block::default();
        self.recorder.finish_block(self.in_block, &mut block);
        self.blocks.push(block);
        self.in_block = 0;
    }

    /// Ends the run. Its final state is left as its first.
    pub fn finish(mut self) -> Trace {
        self.end_block();
        let instructions = self.blocks.iter().map(|block| u64::from(block.instructions())).sum();
        let end = End::new(instructions, Outcome::Halted);
        Trace { header: self.header, state: self.start.clone(), start: self.start, blocks: self.blocks, end }
    }
}

/// When a trace describes its instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Describing {
    /// All in its header.
    AtOnce,
    /// Each just before the block that first runs it, in blocks of so many instructions.
    Lazily(u32),
}

/// The run of a MIPS program, as one of `toy` whose descriptions are the same but for `edit`.
///
/// R0 to R31 become `$0` to `$31`, and F0 to F31 become `$f0` to `$f31`.
pub fn translated(course: &Trace, describing: Describing, edit: fn(&mut Instruction)) -> Trace {
    let original = course.header.program();
    let description = |pc: Pc| {
        let mut instruction = original.instruction(pc).unwrap().clone();
        edit(&mut instruction);
        instruction
    };

    let toy = program(original.size(), original.source().body());
    if describing == Describing::AtOnce {
        toy.describe(Pc(0), original.instructions().map(|(pc, _)| description(pc))).unwrap();
    }
    let block_length = match describing {
        Describing::AtOnce => Block::capacity(&TOY),
        Describing::Lazily(length) => length,
    };

    let mut builder = Builder::starting_as(course, toy);
    let toy = builder.header.program().clone();

    let walked = course.walk(|step| {
        if toy.instruction(step.pc).is_none() {
            builder.recorder.section(toy.describe(step.pc, [description(step.pc)]).unwrap());
        }
        builder.repeat(step, step.pc, step.next);
        if builder.in_block == block_length {
            builder.end_block();
        }
    });
    walked.unwrap();
    Trace { end: course.end.clone(), ..builder.finish() }
}

/// The run of a MIPS program, as one of `toy` with another instruction after each. After a transfer, that is in a delay
/// slot, which some branches annul. Instruction n is at byte 4n, as in the course.
pub fn with_delay_slots(course: &Trace) -> Trace {
    let original = course.header.program();
    let toy = program(2 * original.size(), "");
    for (pc, instruction) in original.instructions() {
        let mut first = instruction.clone();
        first.target = Pc(2 * first.target.0);
        if first.flow.is_transfer() {
            let annuls = first.flow == Flow::Branch && pc.0 % 2 == 0;
            first.delay_slot = if annuls { DelaySlot::IfTaken } else { DelaySlot::Always };
        }
        if first.flow == Flow::Branch {
            let (next, target) = (2 * pc.0 as i32 + 1, first.target.0 as i32);
            let (left, right) = (Operand::Constant(4 * next), Operand::Constant(4 * (target - next)));
            first.addition = Some(Addition { left, sign: Sign::Plus, right });
            // The low word of the encoding is the target.
            first.encoding += u64::from(instruction.target.0);
        }
        let mut second = compute([Work::Logic, Work::Logic, Work::FloatAdd][pc.index() % 3], "$f1", "$1 $f2");
        first.address = Address(8 * pc.0);
        second.address = first.address.plus(4);
        toy.describe(Pc(2 * pc.0), [first, second]).unwrap();
    }

    let mut builder = Builder::starting_as(course, toy);
    let toy = builder.header.program().clone();
    let walked = course.walk(|step| {
        let pc = Pc(2 * step.pc.0);
        builder.repeat(step, pc, Pc(2 * step.next.0));
        let first = toy.instruction(pc).unwrap();
        if first.flow != Flow::Halt && (step.taken || first.delay_slot != DelaySlot::IfTaken) {
            builder.run(1);
        }
    });
    walked.unwrap();
    builder.finish()
}

/// Three turns of a loop with all that the courses' sets lack, but for delay slots.
pub fn tour() -> Trace {
    let mut count = compute(Work::Add, "$1", "$1");
    count.addition =
        Some(Addition { left: Operand::Register(register("$1")), sign: Sign::Plus, right: Operand::Constant(1) });
    let mut call = transfer(Flow::Jump, 4);
    call.link = Link::Call;
    call.writes = registers("$31");
    let mut back = control(Flow::Indirect);
    back.link = Link::Return;
    back.reads = registers("$31");

    let main = vec![
        count,
        compute(Work::Multiply, "hi lo", "$1"),
        compute(Work::Add, "acc", "acc lo"),
        load(8, "$f62 $f63", "$1"),
        store(1, "lo", "$1"),
        call,
        transfer(Flow::Branch, 20),
        control(Flow::SystemCall),
    ];
    let subroutine = vec![compute(Work::FloatAdd, "$f0 $f1", "$f62 $f63"), back];

    let program = program(40, "").starting_at(Pc(20)).unwrap();
    describe(&program, 20, main);
    let mut builder = Builder::new(program);
    for turn in 1..=3 {
        builder.write(20, &[turn]);
        builder.write(21, &[0, turn * turn]);
        builder.write(22, &[turn, -turn]);
        builder.access(23, 64 * turn as u32);
        builder.access(24, turn as u32);
        builder.write(25, &[26]);
        if turn == 1 {
            builder.end_block();
            builder.describe(4, subroutine.clone());
        }
        builder.run(1);
        builder.jump_to(26);
        if turn < 3 {
            builder.take_branch();
        }
    }
    builder.pass_branch();
    builder.run(1);
    builder.finish()
}
