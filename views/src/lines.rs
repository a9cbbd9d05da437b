//! The profile by source line: where the time was lost, and why.

use std::cmp::Reverse;
use std::collections::HashMap;

use tandem_shared::instruction::Location;
use tandem_shared::{Address, Instruction, Pc, Program};
use tandem_timing::{Blame, Cause, Loss, TimeUnit};

use crate::expansion::are_of_one_expansion;
use crate::run::Run;
use crate::subject::Subject;

/// One instruction of the program, and what it cost.
#[derive(Clone, Debug)]
pub(crate) struct InstructionCost {
    pub(crate) pc: Pc,
    pub(crate) executions: u64,
    /// Fewer than `executions`, if it can share a cycle with others.
    pub(crate) useful_cycles: u64,
    /// The time of all its losses.
    pub(crate) lost: u64,
    /// The largest first.
    pub(crate) losses: Vec<Loss>,
}

impl InstructionCost {
    /// The instruction at `pc`, which is charged with `losses`.
    fn new(pc: Pc, losses: &[Loss], run: &Run<'_>) -> Self {
        let profile = &run.summary.profile;
        let executions = profile.executions.get(pc.index()).copied().unwrap_or(0);
        let useful_cycles = profile.useful_cycles().get(pc.index()).copied().unwrap_or(0);
        let lost = losses.iter().map(|loss| loss.time).fold(0, u64::saturating_add);
        Self { pc, executions, useful_cycles, lost, losses: by_reason(losses, run.subject.program()) }
    }

    fn rank(&self) -> Rank {
        Rank { lost: Reverse(self.lost), never_ran: self.executions == 0, pc: self.pc }
    }
}

/// One line of the source, and what it cost.
#[derive(Clone, Debug)]
pub(crate) struct LineCost {
    /// Its instruction, or those of its expansion in their order. There is at least one.
    pub(crate) instructions: Vec<InstructionCost>,
}

impl LineCost {
    /// The position of its first instruction.
    pub(crate) fn pc(&self) -> Pc {
        self.instructions[0].pc
    }

    /// How often the run came to it.
    pub(crate) fn executions(&self) -> u64 {
        self.instructions[0].executions
    }

    pub(crate) fn lost(&self) -> u64 {
        self.instructions.iter().map(|instruction| instruction.lost).fold(0, u64::saturating_add)
    }

    fn rank(&self) -> Rank {
        Rank { lost: Reverse(self.lost()), ..self.instructions[0].rank() }
    }
}

/// The order in which costs are kept, when there are too many. Of those that lost alike, those that ran come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    lost: Reverse<u64>,
    never_ran: bool,
    pc: Pc,
}

/// Where views say that an instruction is.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Place<'a> {
    Assembled(Location),
    Compiled { path: &'a str, line: u32 },
    WithNoLine(Address),
}

impl<'a> Place<'a> {
    pub(crate) fn of(instruction: &'a Instruction) -> Self {
        match &instruction.origin {
            _ if instruction.line == 0 => Self::WithNoLine(instruction.address),
            Some(origin) => Self::Compiled { path: &origin.path, line: instruction.line },
            None => Self::Assembled(instruction.location()),
        }
    }
}

/// `losses`, the largest first. Those that would read the same, since their culprits share a line, are added up.
pub(crate) fn by_reason<'a>(losses: impl IntoIterator<Item = &'a Loss>, program: &Program) -> Vec<Loss> {
    let culprit = |pc| program.instruction(pc).map(Place::of);
    let mut sums: Vec<Loss> = Vec::new();
    let mut positions = HashMap::new();
    for loss in losses {
        let reason = (loss.blame.cause, loss.blame.register, loss.blame.culprit.map(culprit));
        let position = *positions.entry(reason).or_insert(sums.len());
        match sums.get_mut(position) {
            Some(sum) => sum.time = sum.time.saturating_add(loss.time),
            None => sums.push(*loss),
        }
    }
    sums.sort_by_key(|loss| Reverse(loss.time));
    sums
}

/// The end of a sentence about the line of `loss`, such as "waited 412 cycles for F6 from line 5 (RAW)".
pub(crate) fn explain(loss: &Loss, subject: Subject<'_>) -> String {
    let Blame { cause, culprit, register, .. } = loss.blame;
    let time = subject.duration(loss.time);
    let label = cause.label();

    if let Some(awaited) = subject.awaited(cause, culprit, register) {
        return format!("waited {time} for {awaited} ({label})");
    }
    let is_on_critical_path = subject.time_unit() == TimeUnit::Picosecond;
    match cause {
        Cause::Handshake | Cause::Fetch | Cause::Decode | Cause::Execution | Cause::Clock if is_on_critical_path => {
            format!("took {time} of the critical path ({label})")
        }
        Cause::Branch => format!("lost {time} to the wrong path ({label})"),
        Cause::Execution => format!("held up commit for {time} ({label})"),
        Cause::Drain => format!("held up the end for {time} ({label})"),
        _ => format!("lost {time} ({label})"),
    }
}

/// The `most` costliest lines, the costliest first.
pub(crate) fn costliest(run: &Run<'_>, most: usize) -> Vec<LineCost> {
    let program = run.subject.program();
    let mut costs = instruction_costs(run).peekable();
    let lines = std::iter::from_fn(|| {
        let mut line = LineCost { instructions: vec![costs.next()?] };
        while let Some(next) = costs.next_if(|next| are_of_one_expansion(program, line.pc(), next.pc)) {
            line.instructions.push(next);
        }
        Some(line)
    });
    costliest_of(lines, LineCost::rank, most)
}

/// The `most` costliest instructions of those that ran, the costliest first.
pub(crate) fn costliest_executed(run: &Run<'_>, most: usize) -> Vec<InstructionCost> {
    costliest_of(instruction_costs(run).filter(|cost| cost.executions > 0), InstructionCost::rank, most)
}

/// Every instruction that is described, in the program's order.
pub(crate) fn instruction_costs(run: &Run<'_>) -> impl Iterator<Item = InstructionCost> {
    let program = run.subject.program();
    let mut losses = run.summary.profile.losses.clone();
    losses.iter_mut().for_each(|loss| charge_compiled_access(&mut loss.blame, program));
    losses.sort_by_key(|loss| loss.blame.pc);
    program.instructions().map(move |(pc, _)| {
        let own = losses.partition_point(|loss| loss.blame.pc < pc)..losses.partition_point(|loss| loss.blame.pc <= pc);
        InstructionCost::new(pc, &losses[own], run)
    })
}

/// A compiler mixes the instructions of several lines, so it is chance which line stands behind a slow load or store.
/// In a compiled program, the time that the data cache takes is therefore charged to the access itself.
fn charge_compiled_access(blame: &mut Blame, program: &Program) {
    if let (Cause::DcacheMiss | Cause::WriteThrough, Some(access)) = (blame.cause, blame.culprit)
        && program.instruction(access).is_some_and(|instruction| instruction.origin.is_some())
    {
        blame.pc = access;
        blame.culprit = None;
        blame.register = None;
    }
}

fn costliest_of<Cost>(costs: impl Iterator<Item = Cost>, rank: fn(&Cost) -> Rank, most: usize) -> Vec<Cost> {
    let keep_costliest = |kept: &mut Vec<Cost>| {
        kept.sort_by_cached_key(rank);
        kept.truncate(most);
    };
    let mut kept = Vec::new();
    for cost in costs {
        kept.push(cost);

        // Dropping cheap ones along the way keeps a huge program from needing a huge list.
        if kept.len() / 2 > most {
            keep_costliest(&mut kept);
        }
    }
    keep_costliest(&mut kept);
    // Having run decides only which are kept. Those that lost alike are shown in the program's order.
    kept.sort_by_cached_key(|cost| Rank { never_ran: false, ..rank(cost) });
    kept
}
