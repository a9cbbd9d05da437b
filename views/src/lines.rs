//! The profile by source line: where the time was lost, and why.

use std::cmp::Reverse;

use tandem_shared::Pc;
use tandem_timing::{Blame, Cause, Loss, Profile};

use crate::run::Run;
use crate::subject::Subject;

/// One instruction of the program, and what it cost.
#[derive(Clone, Debug)]
pub(crate) struct LineCost {
    pub(crate) pc: Pc,
    pub(crate) executions: u64,
    /// The time of all its losses.
    pub(crate) lost: u64,
    /// The largest first.
    pub(crate) losses: Vec<Loss>,
}

impl LineCost {
    fn new(pc: Pc, profile: &Profile) -> Self {
        let mut losses = profile.losses_of(pc).to_vec();
        losses.sort_by_key(|loss| Reverse(loss.time));
        let executions = profile.executions.get(pc.index()).copied().unwrap_or(0);
        Self { pc, executions, lost: profile.time_lost(pc), losses }
    }

    fn has_run(&self) -> bool {
        self.executions > 0
    }
}

/// The end of a sentence about the line of `loss`, such as "waited 412 cycles for F6 from line 5 (RAW)".
pub(crate) fn explain(loss: &Loss, subject: Subject<'_>) -> String {
    let Blame { cause, culprit, register, .. } = loss.blame;
    let time = subject.duration(loss.time);
    let label = cause.label();

    if let Some(awaited) = subject.awaited(cause, culprit, register) {
        return format!("waited {time} for {awaited} ({label})");
    }
    match cause {
        Cause::Branch => format!("lost {time} to the wrong path ({label})"),
        Cause::Drain => format!("held up the end for {time} ({label})"),
        _ => format!("lost {time} ({label})"),
    }
}

/// The `most` costliest instructions, the costliest first.
pub(crate) fn costliest(run: &Run<'_>, most: usize) -> Vec<LineCost> {
    costliest_of(costs(run), most)
}

/// The same, of those that ran.
pub(crate) fn costliest_executed(run: &Run<'_>, most: usize) -> Vec<LineCost> {
    costliest_of(costs(run).filter(LineCost::has_run), most)
}

fn costs(run: &Run<'_>) -> impl Iterator<Item = LineCost> {
    run.subject.program().instructions().map(|(pc, _)| LineCost::new(pc, &run.summary.profile))
}

fn costliest_of(costs: impl Iterator<Item = LineCost>, most: usize) -> Vec<LineCost> {
    let mut lines = Vec::new();
    for cost in costs {
        lines.push(cost);

        // Dropping cheap lines along the way keeps a huge program from needing a huge list.
        if lines.len() / 2 > most {
            keep_costliest(&mut lines, most);
        }
    }
    keep_costliest(&mut lines, most);
    lines.sort_by_key(|line| (Reverse(line.lost), line.pc));
    lines
}

/// Of lines that lost alike, those that never ran are dropped first.
fn keep_costliest(lines: &mut Vec<LineCost>, most: usize) {
    if lines.len() > most {
        lines.sort_by_key(|line| (Reverse(line.lost), Reverse(line.has_run()), line.pc));
        lines.truncate(most);
    }
}
