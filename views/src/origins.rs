//! The profile of a compiled program, by what its instructions were made from: by function, and by line of the source.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use tandem_shared::{Instruction, Program};
use tandem_timing::{Cause, Loss, TimeUnit};

use crate::lines::{self, InstructionCost};
use crate::run::Run;

/// What all the code is called that no symbol covers.
pub(crate) const UNKNOWN_FUNCTION: &str = "(unknown)";

/// Instructions that ran and belong together, and what they cost.
#[derive(Clone, Debug)]
pub(crate) struct Group<'a> {
    /// The first, which has the function or the line that they share.
    pub(crate) first: &'a Instruction,
    /// By rising address. There is at least one.
    pub(crate) members: Vec<InstructionCost>,
    unit: TimeUnit,
}

impl<'a> Group<'a> {
    pub(crate) fn function(&self) -> &'a str {
        function_of(self.first)
    }

    /// Its line of the source; if it has none, its one instruction.
    pub(crate) fn text(&self) -> &'a str {
        match &self.first.origin {
            Some(origin) if self.first.line > 0 => &origin.source,
            _ => &self.first.text,
        }
    }

    /// Each of its instructions alone.
    pub(crate) fn singles(&self, program: &'a Program) -> impl Iterator<Item = Self> {
        self.members.iter().filter_map(|member| {
            Some(Self { first: program.instruction(member.pc)?, members: vec![member.clone()], unit: self.unit })
        })
    }

    /// How many instructions were executed.
    pub(crate) fn instructions(&self) -> u64 {
        self.members.iter().map(|member| member.executions).sum()
    }

    pub(crate) fn lost(&self) -> u64 {
        self.members.iter().map(|member| member.lost).fold(0, u64::saturating_add)
    }

    /// Its cycles, useful and lost. Without a clock no time is an instruction's alone, and this is what it waited.
    pub(crate) fn cost(&self) -> u64 {
        self.by_cause().values().copied().fold(0, u64::saturating_add)
    }

    /// The parts of that cost.
    pub(crate) fn by_cause(&self) -> BTreeMap<Cause, u64> {
        let mut sums = BTreeMap::new();
        if self.unit == TimeUnit::Cycle {
            sums.insert(Cause::Issue, self.instructions());
        }
        for loss in self.members.iter().flat_map(|member| &member.losses) {
            let sum: &mut u64 = sums.entry(loss.blame.cause).or_default();
            *sum = sum.saturating_add(loss.time);
        }
        sums
    }

    /// Its losses, the largest first. The source has no registers, so those of a line are not told apart.
    pub(crate) fn losses(&self, program: &Program) -> Vec<Loss> {
        let mut losses: Vec<Loss> = self.members.iter().flat_map(|member| &member.losses).copied().collect();
        if self.first.line > 0 {
            losses.iter_mut().for_each(|loss| loss.blame.register = None);
        }
        lines::by_reason(&losses, program)
    }
}

/// Whether the instructions of `program` say what they were compiled from.
pub(crate) fn are_known(program: &Program) -> bool {
    program.instructions().any(|(_, instruction)| instruction.origin.is_some())
}

pub(crate) fn function_of(instruction: &Instruction) -> &str {
    instruction.function().unwrap_or(UNKNOWN_FUNCTION)
}

/// A function that ran.
pub(crate) struct Function<'a> {
    /// If another of its name ran too, its file or else its address follows in brackets.
    pub(crate) name: String,
    pub(crate) code: Group<'a>,
}

/// Every function that ran, the costliest first.
pub(crate) fn functions<'a>(run: &Run<'a>) -> Vec<Function<'a>> {
    // A function's code is all in one piece. Where a name comes again after other code, it is another function's.
    let mut piece = 0;
    let mut previous = None;
    let groups = grouped_by(run, |instruction| {
        if instruction.function() != previous {
            piece += 1;
        }
        previous = instruction.function();
        instruction.function().map(|_| piece)
    });

    let mut namesakes: HashMap<&str, usize> = HashMap::new();
    groups.iter().for_each(|group| *namesakes.entry(group.function()).or_default() += 1);
    let named = |code: Group<'a>| {
        let name = match &code.first.origin {
            _ if namesakes[code.function()] == 1 => code.function().to_owned(),
            Some(origin) if code.first.line > 0 => format!("{} ({})", code.function(), origin.file_name()),
            _ => format!("{} ({})", code.function(), code.first.address),
        };
        Function { name, code }
    };
    groups.into_iter().map(named).collect()
}

/// Every line that ran, the costliest first. An instruction that came from no line stands alone among them.
pub(crate) fn source_lines<'a>(run: &Run<'a>) -> Vec<Group<'a>> {
    grouped_by(run, lines::Place::of)
}

/// The instructions that ran, in a group for each `key`, which is asked about them by rising address.
fn grouped_by<'a, Key: Ord>(run: &Run<'a>, mut key: impl FnMut(&'a Instruction) -> Key) -> Vec<Group<'a>> {
    let (program, unit) = (run.subject.program(), run.subject.time_unit());
    let mut groups: BTreeMap<Key, Group<'a>> = BTreeMap::new();
    // An instruction of a warm-up can hold up the end, and one on the wrong path can miss.
    for cost in lines::instruction_costs(run).filter(|cost| cost.executions > 0 || cost.lost > 0) {
        let Some(first) = program.instruction(cost.pc) else { continue };
        groups.entry(key(first)).or_insert(Group { first, members: Vec::new(), unit }).members.push(cost);
    }
    let mut groups: Vec<Group<'a>> = groups.into_values().collect();
    groups.sort_by_cached_key(|group| Reverse(group.cost()));
    groups
}
