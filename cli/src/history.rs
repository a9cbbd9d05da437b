//! Showing how a run has come to where it is: its last instructions, and the calls that are open.

use tandem_functional::{Backtrace, DebugInfo, Frame, History};
use tandem_shared::architecture::RegisterFile;
use tandem_shared::{Pc, State};
use tandem_views::layout::{count, grouped, shortened, wrapped};
use tandem_views::values::{self, Listing};

/// A message has no more of a backtrace than this.
const MOST_CALLS: usize = 10;

const ADVICE: &str = "\n`tandem debug` can go back from here. Outputs are written only with `--partial`.\n";

/// What follows the message of a run that has gone wrong and left `state`, in lines of at most `width` columns.
pub(crate) fn render(history: &History, executed: u64, state: &State, width: usize) -> String {
    let History { last, next, backtrace, debug_info: info, .. } = history;
    let mut listing = Listing::new(info.program(), width).reaching(executed + 1);
    let mut text = wrapped("\nThe last instructions, by their numbers in the run:\n", width, 2);
    text.extend(last.iter().map(|executed| listing.executed(executed)));
    text += &listing.next(executed + 1, *next, &sources(*next, state, info));
    if backtrace.depth > 0 {
        text += &format!("\nThe calls that led there:\n{}", calls(*next, backtrace, info, MOST_CALLS, width));
    }
    text + &wrapped(ADVICE, width, 2)
}

/// The values that the instruction at `pc` reads, such as "with R1 = 3".
pub(crate) fn sources(pc: Pc, state: &State, info: &DebugInfo) -> String {
    let architecture = state.architecture();
    let Some(instruction) = info.instruction(pc) else { return String::new() };
    let floats = architecture.file(RegisterFile::Float);
    // Whether a register of one word holds a float or half of a double is not known here.
    let is_clear = |&id: &_| !floats.contains(id) || state.register(id).len() > 1;
    let assignment =
        |id| format!("{} = {}", architecture.name_of(id), values::register(architecture, id, state.register(id)));
    let assignments: Vec<String> = instruction.reads.iter().filter(is_clear).map(assignment).collect();
    if assignments.is_empty() { String::new() } else { format!("with {}", assignments.join(", ")) }
}

/// A line for `pc`, and then for each call that has led there, outwards; but for `most` at most. A recursion has one.
pub(crate) fn calls(pc: Pc, backtrace: &Backtrace, info: &DebugInfo, most: usize, width: usize) -> String {
    let places = std::iter::once(pc).chain(backtrace.frames.iter().map(|frame| frame.call));
    let is_whole = backtrace.frames.len() as u64 == backtrace.depth;
    let callees =
        backtrace.frames.iter().map(|frame: &Frame| frame.callee).chain(is_whole.then(|| info.program().entry()));
    let levels: Vec<Level> = places.zip(callees).map(|(pc, function)| Level { pc, function }).collect();

    let (mut text, mut number) = (String::new(), 0);
    let runs = levels.chunk_by(Level::eq).flat_map(|run| run.chunks(if run.len() > 2 { run.len() } else { 1 }));
    for run in runs.take(most) {
        text += &shortened(&format!("#{number:<2} {}", run[0].describe(info)), width);
        text += "\n";
        if run.len() > 1 {
            text += &format!("    and the same {}\n", count(run.len() as u64 - 1, "more time"));
        }
        number += run.len() as u64;
    }
    if number <= backtrace.depth {
        text += &format!("    and {} further out\n", grouped(backtrace.depth + 1 - number));
    }
    text
}

/// One function that is running, and where it has come to.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Level {
    pc: Pc,
    /// Where it was entered.
    function: Pc,
}

impl Level {
    /// Such as "sort at sort.s:40: jal swap".
    fn describe(self, info: &DebugInfo) -> String {
        let program = info.program();
        let function = info.function_at(if program.is_compiled() { self.pc } else { self.function });
        let name = function.map_or(String::new(), |name| format!("{name} "));
        let Some(instruction) = info.instruction(self.pc) else { return format!("{name}outside the code") };
        let text = instruction.origin.as_ref().map_or(&*instruction.text, |origin| &origin.source);
        let place = if instruction.line > 0 { program.place_of(instruction) } else { instruction.address.to_string() };
        if text.is_empty() { format!("{name}at {place}") } else { format!("{name}at {place}: {text}") }
    }
}
