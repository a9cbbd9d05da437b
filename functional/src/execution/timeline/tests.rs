use std::io::{self, Cursor, Read};
use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;
use tandem_shared::instruction::Link;
use tandem_shared::state::{ByteOrder, Cell, Space};
use tandem_shared::{Address, Outcome, RegisterId, RegisterSet};
use tandem_testing::elf::{Order, executable};
use tandem_testing::random::{
    linux_program, mars_program, mips_program, mips64_program, seeded, vmips_memories, vmips_program,
};

use super::*;
use crate::testing::{Captured, lines_of, options_for, start};
use crate::{Finished, Options, Sandbox, StateFile, load};

#[derive(Clone, Debug)]
enum Source {
    Course(String),
    Vector(String),
    Standard(&'static str, String),
    Compiled(Order, String),
}

fn any_source() -> impl Strategy<Value = Source> {
    prop_oneof![
        mips_program().prop_map(Source::Course),
        vmips_program().prop_map(Source::Vector),
        mips64_program().prop_map(|code| Source::Standard("edumips64", code)),
        mars_program().prop_map(|code| Source::Standard("mars", code)),
        linux_program().prop_map(|code| Source::Compiled(Order::Little, code)),
        linux_program().prop_map(|code| Source::Compiled(Order::Big, code)),
    ]
}

impl Source {
    fn start(&self, sandbox: Sandbox) -> Execution {
        let execution = match self {
            Self::Course(code) => start(code, &[], &Options::default()),
            Self::Vector(code) => {
                let [scalars, indices] = vmips_memories();
                let files = [(StateFile::ScalarMemory, &*scalars), (StateFile::VectorMemory, &*indices)];
                start(code, &files, &Options::default())
            }
            Self::Standard(dialect, code) => {
                let assembled = load(lines_of(code), &options_for(dialect)).unwrap();
                Execution::new(Arc::new(assembled.program), assembled.start, &Options::default()).unwrap()
            }
            Self::Compiled(order, code) => {
                Execution::of_executable("a.out", executable(*order, code, &[]), &Options::default()).unwrap()
            }
        };
        execution.with_host(sandbox.into())
    }

    /// A timeline with so many copies that they are soon thinned out.
    fn timeline(&self, output: &Captured) -> Timeline {
        Timeline::with_interval(self.start(sandbox(output)), 4)
    }

    /// A plain run of at most so many instructions.
    fn plain(&self, instructions: u64, output: &Captured) -> Finished {
        let mut execution = self.start(sandbox(output));
        execution.runner.step_limit = instructions;
        execution.finish()
    }

    fn steps(&self) -> Vec<Executed> {
        let mut timeline = Timeline::new(self.start(sandbox(&Captured::default())));
        std::iter::from_fn(|| timeline.step()).collect()
    }
}

fn sandbox(output: &Captured) -> Sandbox {
    let input: String = (0..2000).map(|number| format!("{number}\n")).collect();
    Sandbox::default().with_input(Cursor::new(input)).with_output(output.clone())
}

/// Stops at every event.
struct Everything(Lookout);

impl Search for Everything {
    type Hit = ();

    fn lookout(&self) -> Lookout {
        self.0.clone()
    }

    fn judge(&mut self, _: Event, _: &Moment<'_>) -> Option<()> {
        Some(())
    }
}

/// The registers that `step` wrote, with both of a pair.
fn registers_written(step: &Executed, state: &State) -> RegisterSet {
    let mut registers = RegisterSet::EMPTY;
    for written in &step.effects.registers {
        let count = written.words.len() / state.register(written.register).len();
        registers |= (0..count).filter_map(|next| RegisterId::new(written.register.index() + next)).collect();
    }
    registers
}

proptest! {
    #![proptest_config(seeded(90))]

    #[test]
    fn going_back_and_forth_gives_the_state_of_a_plain_run(source in any_source(), places in vec(0..=100_u64, 6)) {
        let (output, plain_output) = (Captured::default(), Captured::default());
        let whole = source.plain(u64::MAX, &plain_output);
        let mut timeline = source.timeline(&output);
        for place in places.into_iter().chain([100, 0, 100]) {
            let executed = whole.executed * place / 100;
            timeline.go_to(executed);
            prop_assert_eq!(timeline.now().executed, executed);
            prop_assert!(timeline.now().state == &source.plain(executed, &Captured::default()).state, "{}", executed);
        }
        timeline.go_to(u64::MAX);
        prop_assert_eq!(&timeline.ending().unwrap().outcome, &whole.end.outcome);
        prop_assert_eq!(output.bytes(), plain_output.bytes());
    }

    #[test]
    fn the_effects_of_an_instruction_are_all_that_it_changed(source in any_source()) {
        let mut timeline = Timeline::new(source.start(sandbox(&Captured::default())));
        let order = timeline.debug_info().byte_order();
        for _ in 0..60 {
            let before = timeline.now().state.clone();
            let Some(step) = timeline.step() else { break };
            let (after, effects) = (timeline.now().state, &step.effects);

            let written = registers_written(&step, after);
            for (id, _) in after.architecture().registers().filter(|&(id, _)| !written.contains(id)) {
                prop_assert_eq!(before.register(id), after.register(id));
            }
            // Code can be loaded too, but no random program does that.
            for load in &effects.loads {
                prop_assert_eq!(before.read(load.cell, order), Some(load.value));
            }
            if let (Some(first), Some(last)) = (effects.stores.first(), effects.stores.last()) {
                prop_assert_eq!(before.read(first.cell, order), Some(first.old));
                prop_assert_eq!(after.read(last.cell, order), Some(last.new));
            }
            for (address, _) in after.memory().iter().flat_map(|memory| memory.words()) {
                let word = Cell::of_bytes(address, 4);
                prop_assert!(before.word(address) == after.word(address) || effects.writes(&word.span()));
            }
        }
    }

    #[test]
    fn a_search_either_way_stops_at_just_the_instructions_that_it_looks_out_for(
        source in any_source(),
        choices in [0..1000_usize, 0..1000, 0..1000],
    ) {
        let steps = source.steps();
        let mut timeline = source.timeline(&Captured::default());
        let state = timeline.now().state.clone();
        let [arrival, writer, storer] = choices.map(|choice| steps.iter().cycle().skip(choice).take(steps.len()));
        let lookout = Lookout {
            positions: arrival.map(|step| step.pc).take(1).collect(),
            registers: writer.flat_map(|step| registers_written(step, &state).iter().last()).take(1).collect(),
            memory: storer.flat_map(|step| &step.effects.stores).map(|store| store.cell.span()).take(1).collect(),
        };
        let writes = |step: &Executed| {
            registers_written(step, &state).overlaps(lookout.registers)
                || lookout.memory.iter().any(|span| step.effects.writes(span))
        };
        let arrives = |step: &Executed| lookout.positions.contains(&step.pc);

        let mut expected: Vec<u64> = steps.iter().filter(|it| writes(it)).map(|step| step.number).collect();
        expected.extend(steps.iter().skip(1).filter(|it| arrives(it)).map(|step| step.number - 1));
        expected.sort_unstable();
        expected.dedup();
        let mut search = Everything(lookout.clone());
        let mut stops = Vec::new();
        while timeline.run_forward(&mut search) == Pause::Hit(()) {
            stops.push(timeline.now().executed);
        }
        prop_assert_eq!(stops, expected);

        let last_writer = steps.iter().rfind(|it| writes(it)).cloned();
        prop_assert_eq!(timeline.last_writer(lookout.clone()), last_writer.map_or(Pause::NoFurther, Pause::Hit));
        for step in steps.iter().rev().filter(|it| writes(it) || arrives(it)).take(12) {
            prop_assert_eq!(timeline.run_backward(&mut search), Pause::Hit(()));
            prop_assert_eq!(timeline.now().executed, step.number - 1);
        }
    }

    #[test]
    fn the_depth_is_the_calls_less_the_returns(source in any_source()) {
        let mut timeline = Timeline::new(source.start(sandbox(&Captured::default())));
        let info = timeline.debug_info();
        let (mut depth, mut after_slot) = (0, 0);
        while let Some(step) = timeline.step() {
            let change = match info.instruction(step.pc).unwrap().link {
                Link::Call => 1,
                Link::Return => -1,
                Link::None => 0,
            };
            depth += if info.program().is_compiled() { std::mem::replace(&mut after_slot, change) } else { change };
            prop_assert_eq!(timeline.now().depth as i64, depth);
        }
    }

    #[test]
    fn the_history_of_a_run_that_goes_wrong_is_its_last_instructions(source in any_source(), limit in 1..200_u64) {
        let (output, plain_output) = (Captured::default(), Captured::default());
        let mut execution = source.start(sandbox(&output));
        execution.runner.step_limit = limit;
        let finished = execution.with_history().finish();
        prop_assert_eq!(finished.history.is_none(), source.plain(limit, &plain_output).end.outcome.is_success());
        prop_assert_eq!(output.bytes(), plain_output.bytes());
        if let Some(history) = finished.history {
            let end = finished.executed as usize;
            prop_assert_eq!(&history.last, &source.steps()[end.saturating_sub(8)..end]);
        }
    }
}

#[test]
fn an_instruction_that_faults_halfway_has_changed_nothing() {
    // The first 32 elements are stored, and the next lies past the end of memory.
    let files = [(StateFile::ScalarMemory, "131040\n7")];
    let source = "LS SR1 SR0 0\nLS SR2 SR0 1\nADDVS VR1 VR0 SR2\nSV VR1 SR1\nHALT";
    let last_word = |state: &State| state.read(Cell::word(Space::VectorWords, Address(131_071)), ByteOrder::Little);
    assert_eq!(last_word(&start(source, &files, &Options::default()).finish().state), Some(7));

    let mut timeline = Timeline::new(start(source, &files, &Options::default()));
    timeline.go_to(u64::MAX);
    assert!(matches!(timeline.ending().unwrap().outcome, Outcome::Faulted(_)));
    assert_eq!((timeline.now().executed, last_word(timeline.now().state)), (3, Some(0)));
}

#[test]
fn the_copies_of_a_long_run_stay_few() {
    let mut timeline = Timeline::with_interval(start("L: DADDI R1, R1, 1\nJ L", &[], &Options::default()), 2);
    timeline.go_to(1_000_000);
    assert!((16..=32).contains(&timeline.checkpoints.count()));
    timeline.go_to(333_334);
    assert_eq!(timeline.now().state.registers()[1], 166_667);
}

/// An input that has nothing to give the first time that it is asked.
struct Hesitant(Option<Cursor<&'static str>>);

impl Read for Hesitant {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(text) = &mut self.0 else {
            self.0 = Some(Cursor::new("42\n"));
            return Err(io::ErrorKind::WouldBlock.into());
        };
        text.read(buffer)
    }
}

#[test]
fn a_read_that_is_interrupted_is_made_again() {
    let source = Source::Standard("mars", "li $v0, 5|syscall|move $a0, $v0|li $v0, 17|syscall".to_owned());
    let mut timeline = Timeline::new(source.start(Sandbox::default().with_typed_input(Hesitant(None))));
    let mut search = Everything(Lookout::default());
    assert_eq!((timeline.run_forward(&mut search), timeline.now().executed), (Pause::Interrupted, 1));
    assert_eq!(timeline.run_forward(&mut search), Pause::NoFurther);
    assert_eq!(timeline.ending().unwrap().exit_status, Some(42));
}

#[test]
fn a_rerun_reads_and_writes_nothing() {
    let source =
        Source::Standard("mars", "li $v0, 5|syscall|move $a0, $v0|li $v0, 1|syscall|li $v0, 5|syscall".to_owned());
    let output = Captured::default();
    let mut timeline = source.timeline(&output);
    timeline.go_to(2);
    // It has the first number from the record, drops what it prints, and stops at the second read.
    assert_eq!((timeline.rerun(100).finish().executed, output.bytes().len()), (6, 0));
    timeline.go_to(u64::MAX);
    assert_eq!((output.bytes(), timeline.now().state.registers()[2]), (b"0".to_vec(), 1));
}
