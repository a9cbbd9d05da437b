//! What the fuzz targets share: whatever a reader accepts is carried through to timing and every view.

#[path = "../../testing/src/frames.rs"]
mod frames;

use std::io::{Cursor, sink};
use std::sync::{Arc, LazyLock};

use tandem_functional::{Assembled, Dialect, Execution, Options, Region, Sandbox, StateFile, load};
use tandem_shared::{Block, Isa, Text, TraceReader, TraceWriter};
use tandem_timing::{Machine, Settings, Simulation, Summary};
use tandem_views::{Chart, JsonReport, Kanata, Page, Perfetto, Rows, Run, Subject, Vcd, Views, Window};

const MOST_STEPS: u64 = 400;
const STEPS_THAT_MAKE_CODE_HOT: u64 = 20_000;
const WINDOW: Window = 3..=40;

/// The traces of a tour of each instruction set: MIPS, VMIPS, MIPS32 and MIPS64.
pub static TOURS: LazyLock<[Vec<u8>; 4]> = LazyLock::new(|| {
    let scalars = Some(include_str!("../../testcases/vmips-tour/SDMEM.txt"));
    [
        (include_str!("../../testcases/mips-tour/inst.txt"), None),
        (include_str!("../../testcases/vmips-tour/Code.asm"), scalars),
        (include_str!("../../testcases/mars-newton/program.s"), Some("2\n")),
        (include_str!("../../testcases/edumips64-gcd/program.s"), None),
    ]
    .map(|(code, input)| record(Text::new("tour", code), input, Options::default()).expect("the tours run"))
});

/// The trace of `source`, if it assembles and ends well. `input` is a VMIPS program's scalar memory, and a standard
/// program's standard input.
pub fn record(source: Text, input: Option<&str>, mut options: Options) -> Option<Vec<u8>> {
    options.max_steps = Some(MOST_STEPS);
    let Assembled { program, start: mut state, warnings, .. } =
        load(source, &options).map_err(|errors| errors.to_string()).ok()?;
    assert!(warnings.iter().all(|warning| warning.to_string().starts_with("warning")));
    if let Some(scalars) = input.filter(|_| program.isa() == Isa::Vmips) {
        StateFile::ScalarMemory.load(&Text::new("scalars", scalars), &mut state).ok()?;
    }

    let sandbox = Sandbox::default().with_input(Cursor::new(input.unwrap_or_default().to_owned()));
    trace_of(Execution::new(Arc::new(program), state, &options).ok()?.with_host(sandbox.into()))
}

/// `None` if the run does not end well.
fn trace_of(mut execution: Execution) -> Option<Vec<u8>> {
    execution.fast_forward();
    let mut block = Block::default();
    let mut writer = TraceWriter::new(Vec::new(), execution.header(), execution.state()).ok()?;
    while execution.next_block(&mut block) {
        writer.write_block(&block).ok()?;
    }

    let finished = execution.finish();
    let trace = writer.finish(&finished.end, &finished.state).ok()?;
    if let Some(error) = finished.error {
        assert!(!error.to_string().is_empty());
        return None;
    }
    Some(trace)
}

/// Replays `trace` before every view; `None` if it is refused.
pub fn replay(trace: &[u8], settings: &Settings) -> Option<Summary> {
    let (mut reader, _) = TraceReader::with_start_state(trace).ok()?;
    let header = reader.header().clone();
    settings.check(&header).ok()?;

    let subject = Subject::new(&header, settings);
    let mut views = Views::new(subject);
    views.add(Rows::new(subject, sink()), WINDOW);
    views.add(JsonReport::new(subject, sink()).ok()?, WINDOW);
    views.add(Chart::new(subject, sink()), WINDOW);
    views.add(Kanata::new(subject, sink()).ok()?, WINDOW);
    views.add(Perfetto::new(subject, sink()).ok()?, WINDOW);
    views.add(Page::new(subject, Some(WINDOW), sink()), WINDOW);
    if let Ok(vcd) = Vcd::new(subject, sink()) {
        views.add(vcd, WINDOW);
    }

    let mut simulation = Simulation::new(&header, settings, views).ok()?;
    let mut block = Block::default();
    while reader.read_block(&mut block).ok()? {
        simulation.observer().block(&block);
        simulation.feed(&block).ok()?;
    }
    let (end, _) = reader.finish_with_state().ok()?;
    if !end.outcome.is_success() {
        return None;
    }

    let (summary, views) = simulation.finish().ok()?;
    let run = Run::new(&header, settings, &summary);
    views.finish(&run).ok()?;
    assert!(!run.report().is_empty());
    run.write_callgrind(sink()).ok()?;
    assert_eq!(summary.breakdown().iter().map(|(_, time)| time).sum::<u64>(), summary.time.0);
    Some(summary)
}

/// Each machine to replay on, with a key and its value.
const MACHINES: [(Machine, &str, &str); 9] = [
    (Machine::Mips, "forwarding", "no"),
    (Machine::Mips, "branch-predictor", "two-bit"),
    (Machine::Mips, "model", "textbook"),
    (Machine::Mips, "model", "edumips64"),
    (Machine::Mips, "model", "winmips64"),
    (Machine::Vmips, "chaining", "yes"),
    (Machine::Vmips, "model", "published"),
    (Machine::Aras, "adder", "SEL4"),
    (Machine::Aras, "pipeline", "4PF"),
];

/// How many of the machines take `trace`.
pub fn replay_on_all(trace: &[u8]) -> usize {
    (0..MACHINES.len() as u8).filter_map(|choice| replay_on(choice, trace)).count()
}

/// Runs `bytes` as a program in one of `dialects`, with its first line as its input too. If it ends well, every scalar
/// machine must time it.
pub fn run_standard(dialects: [&str; 2], bytes: &[u8]) {
    let Ok(source) = Text::decode("source", bytes) else { return };
    let input = source.lines().next().map(|line| format!("{}\n", line.text.trim_start_matches(['#', ';'])).repeat(3));
    let mut options = Options::default();
    options.dialect = Dialect::named(dialects[bytes.len() % 2]);
    if let Some(trace) = record(source, input.as_deref(), options) {
        replay_on_all_scalar(&trace);
    }
}

/// Runs `bytes` as a compiled program, and traces a part of its run that their number chooses. If that ends well, every
/// scalar machine must time it.
pub fn run_compiled(bytes: &[u8]) {
    assert_translation_changes_nothing(bytes);
    let mut options = Options::default();
    options.max_steps = Some(MOST_STEPS);
    let mut region = Region::default();
    region.function = bytes.len().is_multiple_of(3).then(|| "main".to_owned());
    region.skip = bytes.len() as u64 % 5;
    region.length = Some(MOST_STEPS / 4);

    let execution = Execution::of_executable("a.out", bytes.to_vec(), &options).and_then(|it| it.with_region(region));
    if let Some(trace) = execution.map_err(|error| error.to_string()).ok().and_then(trace_of) {
        replay_on_all_scalar(&trace);
    }
}

fn assert_translation_changes_nothing(bytes: &[u8]) {
    let [translated, interpreted] = [false, true].map(|only_interprets| {
        let mut options = Options::default();
        options.max_steps = Some(STEPS_THAT_MAKE_CODE_HOT);
        options.only_interprets = only_interprets;
        let mut execution = Execution::of_executable("a.out", bytes.to_vec(), &options).ok()?;
        let mut block = Block::default();
        execution.next_block(&mut block);
        let finished = execution.finish();
        Some((block, finished.end, finished.state))
    });
    assert!(translated == interpreted);
}

fn replay_on_all_scalar(trace: &[u8]) {
    let scalar_machines = (0..MACHINES.len() as u8).filter(|&choice| !is_vector_machine(choice));
    assert_eq!(replay_on_all(trace), scalar_machines.count());
}

/// Whether the machine that `choice` stands for is the vector processor.
pub fn is_vector_machine(choice: u8) -> bool {
    MACHINES[usize::from(choice) % MACHINES.len()].0 == Machine::Vmips
}

/// Replays `trace` on one of the machines, as `choice` says; `None` if that one refuses it.
pub fn replay_on(choice: u8, trace: &[u8]) -> Option<Summary> {
    let (machine, key, value) = MACHINES[usize::from(choice) % MACHINES.len()];
    let mut settings = Settings::new(machine);
    settings.set(key, value).expect("the machine has the key");
    replay(trace, &settings)
}

/// `trace` with `edits` made to its records, and its checksums made right again.
pub fn damaged(trace: &[u8], edits: &[u8]) -> Vec<u8> {
    let mut records = frames::unpack(trace);
    frames::damage(&mut records, edits);
    frames::pack(&records)
}

/// Reads a settings file, and times a tour under it if it is accepted.
pub fn configure(machine: Machine, bytes: &[u8]) {
    let Ok(text) = Text::decode("settings", bytes) else { return };
    let mut settings = Settings::new(machine);
    if let Err(errors) = settings.read(&text) {
        return assert!(errors.to_string().starts_with("error"));
    }
    let tour = &TOURS[usize::from(machine == Machine::Vmips)];
    let mut again = Settings::new(machine);
    again.read(&Text::new("again", &settings.to_file())).expect("printed settings can be read");
    let header = TraceReader::new(&tour[..]).expect("the tour is whole").header().clone();
    if settings.check(&header).is_ok() {
        assert_eq!(
            replay(tour, &settings).expect("valid settings run"),
            replay(tour, &again).expect("so do printed ones")
        );
    }
}
