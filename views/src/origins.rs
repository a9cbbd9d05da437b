//! The profile of a compiled program, by what its instructions were made from: by function, and by line of the source.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use tandem_shared::{Address, Instruction, Program};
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

    /// The source file of its first instruction, if that has a line.
    fn file_name(&self) -> Option<&'a str> {
        match &self.first.origin {
            Some(origin) if self.first.line > 0 => Some(origin.file_name()),
            _ => None,
        }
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

    /// Its cycles, useful and lost. Without a clock, its part of the critical path.
    pub(crate) fn cost(&self) -> u64 {
        self.by_cause().values().copied().fold(0, u64::saturating_add)
    }

    /// The parts of that cost.
    pub(crate) fn by_cause(&self) -> BTreeMap<Cause, u64> {
        let mut sums = BTreeMap::new();
        if self.unit == TimeUnit::Cycle {
            sums.insert(Cause::Issue, self.members.iter().map(|member| member.useful_cycles).sum());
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
    pub(crate) code: Group<'a>,
    /// What tells it from others of its name that ran: its file, or else its address, in brackets after a space.
    pub(crate) distinction: String,
}

impl Function<'_> {
    pub(crate) fn name(&self) -> String {
        format!("{}{}", self.code.function(), self.distinction)
    }
}

/// Every function that ran, the costliest first.
pub(crate) fn functions<'a>(run: &Run<'a>) -> Vec<Function<'a>> {
    let start_of = |instruction: &Instruction| instruction.origin.as_ref().map_or(Address(0), |it| it.function_start);
    let groups = grouped_by(run, |instruction| (start_of(instruction), instruction.function()));

    let mut with_name: HashMap<&str, usize> = HashMap::new();
    let mut with_name_and_file: HashMap<(&str, Option<&str>), usize> = HashMap::new();
    for code in &groups {
        *with_name.entry(code.function()).or_default() += 1;
        *with_name_and_file.entry((code.function(), code.file_name())).or_default() += 1;
    }
    let told_apart = |code: Group<'a>| {
        let distinction = match code.file_name() {
            _ if with_name[code.function()] == 1 => String::new(),
            Some(file) if with_name_and_file[&(code.function(), Some(file))] == 1 => format!(" ({file})"),
            _ => format!(" ({})", start_of(code.first)),
        };
        Function { code, distinction }
    };
    groups.into_iter().map(told_apart).collect()
}

/// Every line that ran, the costliest first. An instruction that came from no line stands alone among them.
pub(crate) fn source_lines<'a>(run: &Run<'a>) -> Vec<Group<'a>> {
    grouped_by(run, lines::Place::of)
}

/// The instructions that ran, in a group for each `key`.
fn grouped_by<'a, Key: Ord>(run: &Run<'a>, key: impl Fn(&'a Instruction) -> Key) -> Vec<Group<'a>> {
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
