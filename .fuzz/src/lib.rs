//! What the fuzz targets share: whatever a reader accepts is carried through to timing and every view.

#[path = "../../testing/src/frames.rs"]
mod frames;

use std::io::sink;
use std::sync::{Arc, LazyLock};

use tandem_functional::{Execution, Options, StateFile, assemble};
use tandem_shared::{Block, Isa, Outcome, State, Text, TraceReader, TraceWriter};
use tandem_timing::{Machine, Settings, Simulation, Summary, TimeUnit};
use tandem_views::{Chart, JsonReport, Kanata, Page, Perfetto, Rows, Run, Subject, Vcd, Views, Window};

const MOST_STEPS: u64 = 400;
const WINDOW: Window = 3..=40;

/// The traces of a tour of each instruction set.
pub static TOURS: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| {
    let scalars = Some(include_str!("../../testcases/vmips-tour/SDMEM.txt"));
    [
        (include_str!("../../testcases/mips-tour/inst.txt"), None),
        (include_str!("../../testcases/vmips-tour/Code.asm"), scalars),
    ]
    .map(|(code, scalars)| record(Text::new("tour", code), scalars, Options::default()).expect("the tours run"))
});

/// The trace of `source`, if it assembles and ends well.
pub fn record(source: Text, scalars: Option<&str>, mut options: Options) -> Option<Vec<u8>> {
    options.max_steps = Some(MOST_STEPS);
    let program = assemble(source, &options).map_err(|errors| errors.to_string()).ok()?;
    let mut state = State::new(program.isa());
    if let Some(scalars) = scalars.filter(|_| program.isa() == Isa::Vmips) {
        StateFile::ScalarMemory.load(&Text::new("scalars", scalars), &mut state).ok()?;
    }

    let mut execution = Execution::new(Arc::new(program), state, &options).ok()?;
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
    if !matches!(end.outcome, Outcome::Halted | Outcome::RanOffEnd) {
        return None;
    }

    let (summary, views) = simulation.finish().ok()?;
    let run = Run::new(&header, settings, &summary);
    views.finish(&run).ok()?;
    assert!(!run.report().is_empty());
    if summary.unit == TimeUnit::Cycle {
        assert_eq!(summary.breakdown().iter().map(|(_, cycles)| cycles).sum::<u64>(), summary.time.0);
    }
    Some(summary)
}

/// Replays `trace` on one of six machines, as `choice` says; `None` if that one refuses it.
pub fn replay_on(choice: u8, trace: &[u8]) -> Option<Summary> {
    let (machine, key, value) = [
        (Machine::Mips, "forwarding", "no"),
        (Machine::Mips, "branch-predictor", "two-bit"),
        (Machine::Vmips, "chaining", "yes"),
        (Machine::Vmips, "model", "published"),
        (Machine::Aras, "adder", "SEL4"),
        (Machine::Aras, "pipeline", "4PF"),
    ][usize::from(choice) % 6];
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
