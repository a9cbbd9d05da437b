//! Two final states.

use std::collections::BTreeSet;

use tandem_functional::{DumpFile, InstructionSet};
use tandem_shared::{Address, End, State};
use tandem_views::layout::{count, grouped};

use super::dumps::{self, Side};
use super::findings::Findings;
use crate::failure::Result;
use crate::traces::TraceFile;

/// How many differences are listed, where there are no dumps to group them by.
const MOST_LISTED: usize = 20;

/// The state that a trace ends with.
pub(super) struct FinalState {
    /// What messages call the trace.
    pub(super) name: String,
    pub(super) state: State,
}

impl FinalState {
    /// Reads the rest of `trace`, and also gives how its run ended.
    pub(super) fn read(trace: TraceFile) -> Result<(End, Self)> {
        let name = trace.name.clone();
        let (end, state) = trace.finish_with_state()?;
        Ok((end, Self { name, state }))
    }

    /// Its `dump`, if its instruction set has that one.
    pub(super) fn side(&self, dump: &DumpFile) -> Option<Side> {
        let set = InstructionSet::with_architecture(self.state.architecture());
        if set.is_some_and(|set| !set.dumps().contains(&dump)) {
            return None;
        }
        Side::of_state(dump, &self.name, &self.state)
    }
}

/// Both states are of one architecture.
pub(super) fn compare(ours: &FinalState, theirs: &FinalState, findings: &mut Findings) {
    let Some(set) = InstructionSet::with_architecture(ours.state.architecture()) else {
        compare_without_dumps(ours, theirs, findings);
        return;
    };
    for &dump in set.dumps() {
        if let Some(ours) = ours.side(dump)
            && let Some(theirs) = theirs.side(dump)
        {
            dumps::compare(dump, &ours, &theirs, findings);
        }
    }
}

/// For an instruction set that Tandem knows only from its traces.
fn compare_without_dumps(ours: &FinalState, theirs: &FinalState, findings: &mut Findings) {
    let blank = State::of(ours.state.architecture().clone());
    if let Some(side) = [ours, theirs].into_iter().find(|side| side.state == blank) {
        findings.note(format!("{} gives no final state, so those are not compared", side.name));
        return;
    }

    let title = format!("{} and {} (final states)", ours.name, theirs.name);
    let mut differences = register_differences(&ours.state, &theirs.state);
    differences.extend(memory_differences(&ours.state, &theirs.state));
    if differences.is_empty() {
        findings.same(format!("{title}: same"));
        return;
    }

    findings.different(format!("{title}: {}", count(differences.len() as u64, "difference")));
    for Difference { place, ours, theirs } in differences.iter().take(MOST_LISTED) {
        match place {
            Place::Register(name) => findings.note(format!("  {name}: {ours} against {theirs}")),
            Place::Memory(address) => findings.note(format!("  {address}: {ours} against {theirs}")),
        }
    }
    if differences.len() > MOST_LISTED {
        findings.note(format!("  and {} more", grouped((differences.len() - MOST_LISTED) as u64)));
    }
}

struct Difference<'a> {
    place: Place<'a>,
    ours: i64,
    theirs: i64,
}

enum Place<'a> {
    Register(&'a str),
    Memory(Address),
}

fn register_differences<'a>(ours: &'a State, theirs: &State) -> Vec<Difference<'a>> {
    let mut differences = Vec::new();
    for (id, register) in ours.architecture().registers() {
        if let (Some(ours), Some(theirs)) = (ours.value(id), theirs.value(id))
            && ours != theirs
        {
            differences.push(Difference { place: Place::Register(&register.name), ours, theirs });
        }
    }
    differences
}

fn memory_differences(ours: &State, theirs: &State) -> Vec<Difference<'static>> {
    let (Some(ours), Some(theirs)) = (ours.memory(), theirs.memory()) else { return Vec::new() };
    let addresses = ours.words().chain(theirs.words()).map(|(address, _)| address);
    let differing: BTreeSet<Address> =
        addresses.filter(|&address| ours.read(address) != theirs.read(address)).collect();
    let difference = |address: Address| Difference {
        place: Place::Memory(address),
        ours: ours.read(address).into(),
        theirs: theirs.read(address).into(),
    };
    differing.into_iter().map(difference).collect()
}
