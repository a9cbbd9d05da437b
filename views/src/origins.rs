//! The profile of a compiled program, by what its instructions were made from: by function, and by line of the source.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use tandem_shared::instruction::Origin;
use tandem_shared::{Instruction, Pc, Program};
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
    let name = instruction.origin.as_deref().map(|Origin { function, .. }| &**function);
    name.filter(|name| !name.is_empty()).unwrap_or(UNKNOWN_FUNCTION)
}

/// Every function that ran, the costliest first.
pub(crate) fn functions<'a>(run: &Run<'a>) -> Vec<Group<'a>> {
    grouped_by(run, function_of)
}

/// Every line that ran, the costliest first. An instruction that came from no line stands alone among them.
pub(crate) fn source_lines<'a>(run: &Run<'a>) -> Vec<Group<'a>> {
    grouped_by(run, lines::Place::of)
}

/// Every instruction that ran, each alone, by rising address.
pub(crate) fn instructions<'a>(run: &Run<'a>) -> impl Iterator<Item = Group<'a>> {
    let (program, unit, profile) = (run.subject.program(), run.subject.time_unit(), &run.summary.profile);
    let mut losses: HashMap<Pc, Vec<Loss>> = HashMap::new();
    for loss in profile.losses.iter().map(|&loss| charged_to_its_access(loss, program)) {
        losses.entry(loss.blame.pc).or_default().push(loss);
    }
    program.instructions().filter_map(move |(pc, first)| {
        let cost = InstructionCost::new(pc, &losses.remove(&pc).unwrap_or_default(), run);
        // An instruction of a warm-up can hold up the end, and one on the wrong path can miss.
        (cost.executions > 0 || cost.lost > 0).then(|| Group { first, members: vec![cost], unit })
    })
}

/// A compiler mixes the instructions of several lines, so it is chance which line stands behind a slow load or store.
/// The time that the data cache takes is therefore charged to the access itself.
fn charged_to_its_access(mut loss: Loss, program: &Program) -> Loss {
    let is_cache_delay = matches!(loss.blame.cause, Cause::DcacheMiss | Cause::WriteThrough);
    if let Some(access) = loss.blame.culprit.take_if(|&mut pc| is_cache_delay && program.instruction(pc).is_some()) {
        loss.blame.pc = access;
        loss.blame.register = None;
    }
    loss
}

fn grouped_by<'a, Key: Ord>(run: &Run<'a>, key: fn(&'a Instruction) -> Key) -> Vec<Group<'a>> {
    let mut groups: BTreeMap<Key, Group<'a>> = BTreeMap::new();
    for single in instructions(run) {
        match groups.get_mut(&key(single.first)) {
            Some(group) => group.members.extend(single.members),
            None => _ = groups.insert(key(single.first), single),
        }
    }
    let mut groups: Vec<Group<'a>> = groups.into_values().collect();
    groups.sort_by_cached_key(|group| Reverse(group.cost()));
    groups
}
