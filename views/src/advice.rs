//! What would make a run faster: the changes to the machine that gained most, and the hints for the program in words.

use tandem_shared::{Address, Pc};
use tandem_timing::Time;
use tandem_timing::advice::{Change, FewBanks, Filler, Hint, SetConflict, TooClose, Touch};

use crate::data_label::DataLabel;
use crate::layout::{count, grouped};
use crate::subject::Subject;

const MOST_CHANGES: usize = 5;
/// A change that saves less than one part in so many of the run is not worth making.
pub(crate) const NEGLIGIBLE: u64 = 200;

/// What would make a run faster, for [`Run::with_advice`](crate::Run::with_advice).
#[derive(Clone, Debug)]
pub struct Advice {
    pub(crate) trials: Vec<Trial>,
    pub(crate) hints: Vec<Hint>,
    labels: Vec<DataLabel>,
}

/// A change to the machine, and the time that the trace took with it.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub(crate) change: Change,
    pub(crate) time: Time,
}

impl Advice {
    /// Advice with these `hints`, which call the program's data by its `labels`, and no change yet.
    pub fn new(hints: Vec<Hint>, labels: Vec<DataLabel>) -> Self {
        Self { trials: Vec::new(), hints, labels }
    }

    /// Notes that the trace took so much `time` when it was replayed with `change`.
    pub fn add_trial(&mut self, change: Change, time: Time) {
        self.trials.push(Trial { change, time });
    }

    /// The few that save most of the run's `time`, the best first. Each is the best for its part.
    pub(crate) fn best_trials(&self, time: Time) -> Vec<&Trial> {
        let saves_enough = |trial: &&Trial| time - trial.time >= time.0.div_ceil(NEGLIGIBLE).max(1);
        let mut gainers: Vec<&Trial> = self.trials.iter().filter(saves_enough).collect();
        gainers.sort_by_key(|trial| trial.time);

        let mut best: Vec<&Trial> = Vec::new();
        for trial in gainers {
            if best.len() < MOST_CHANGES && best.iter().all(|better| better.change.part != trial.change.part) {
                best.push(trial);
            }
        }
        best
    }

    /// The evidence for `hint`, and then what to do.
    pub(crate) fn in_words(&self, hint: &Hint, subject: Subject<'_>) -> String {
        match hint {
            Hint::TooClose(hint) => too_close(hint, subject),
            Hint::FewBanks(hint) => few_banks(hint, subject),
            Hint::SetConflict(hint) => self.set_conflict(hint, subject),
        }
    }

    fn set_conflict(&self, hint: &SetConflict, subject: Subject<'_>) -> String {
        let [first, second] = hint.rivals;
        let describe = |Touch { pc, address, .. }: Touch| match self.name_of(address) {
            Some(name) => format!("`{name}` in {} (at {address})", subject.place(pc)),
            None => format!("the data of {} (at {address})", subject.place(pc)),
        };
        let misses = grouped(hint.misses);
        let rule = format!("Addresses a multiple of {} apart share a set", count(hint.way_bytes, "byte"));
        let block = count(hint.block_bytes, "byte");

        let is_one_array = match [first, second].map(|rival| self.name_of(rival.address)) {
            [None, None] => first.pc == second.pc,
            [one, other] => one == other,
        };
        if is_one_array {
            format!(
                "{misses} conflict misses come from {} evicting itself (at {}). {rule}: make its rows a block ({block}) \
                 longer, or go through it in the order of its addresses.",
                describe(first),
                second.address
            )
        } else {
            format!(
                "{misses} conflict misses come from {} and {} evicting each other. {rule}: move one of them by a block ({block}).",
                describe(first),
                describe(second)
            )
        }
    }

    fn name_of(&self, address: Address) -> Option<&str> {
        self.labels.iter().find(|label| label.covers(address)).map(|label| label.name.as_str())
    }
}

/// An instruction with its place.
fn named(pc: Pc, subject: Subject<'_>) -> String {
    format!("`{}` in {}", subject.program().text(pc), subject.place(pc))
}

fn too_close(hint: &TooClose, subject: Subject<'_>) -> String {
    let (consumer, producer) = (subject.place(hint.consumer), subject.place(hint.producer));
    let result = hint.register.map_or("a result", |register| subject.register_name(register));
    let remedy = match hint.filler {
        Some(Filler::Later(pc)) => format!("Move {} to just before {consumer}.", named(pc, subject)),
        Some(Filler::Earlier(pc)) => format!("Move {} to just after {producer}.", named(pc, subject)),
        None => "No line nearby is free to fill that time. Unrolling the loop may give some.".to_owned(),
    };
    let waited = subject.duration(hint.waited);
    let executions = count(hint.executions, "execution");
    format!("{} waited for {result} from {producer}: {waited} in {executions}. {remedy}", named(hint.consumer, subject))
}

fn few_banks(hint: &FewBanks, subject: Subject<'_>) -> String {
    let pattern = hint.stride.map_or("its indices fall".to_owned(), |stride| format!("its stride of {stride} falls"));
    let remedy = match (hint.stride, hint.better_stride) {
        (_, Some(stride)) => format!("Pad the rows of its data, for a stride of {stride}, which uses them all."),
        (Some(0), None) => "All its elements are one word, for which a scalar would do.".to_owned(),
        (_, None) => "Pad the rows of its data, so that they begin in different banks.".to_owned(),
    };
    let lost = subject.duration(hint.lost);
    let banks = format!("{} of the {} banks", hint.used, hint.banks);
    format!("{} cost {lost} in bank conflicts: {pattern} into {banks}. {remedy}", named(hint.pc, subject))
}
