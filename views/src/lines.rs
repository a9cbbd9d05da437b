//! The profile by source line.

use std::cmp::Reverse;

use tandem_shared::{Pc, Program, Register};
use tandem_timing::Cause;
use tandem_timing::detail::Blame;

use crate::Run;

/// One instruction of the program, and what it cost.
#[derive(Clone, Debug)]
pub(crate) struct LineCost {
    pub(crate) pc: Pc,
    pub(crate) executions: u64,
    pub(crate) lost: u64,
    /// The largest first.
    pub(crate) losses: Vec<(Blame, u64)>,
}

/// Every instruction, in the order of the program.
pub(crate) fn costs<'a>(run: &Run<'a>) -> impl Iterator<Item = LineCost> + use<'a> {
    let profile = &run.summary.profile;
    let mut rest = &profile.losses[..];
    run.subject.program().pcs().zip(&profile.executions).map(move |(pc, &executions)| {
        let (own, later) = rest.split_at(rest.iter().take_while(|(blame, _)| blame.pc == pc).count());
        rest = later;
        let mut losses = own.to_vec();
        losses.sort_by_key(|&(_, time)| Reverse(time));
        LineCost { pc, executions, lost: own.iter().fold(0, |sum: u64, loss| sum.saturating_add(loss.1)), losses }
    })
}

/// The `most` costliest instructions, the costliest first.
pub(crate) fn costliest(run: &Run<'_>, most: usize) -> Vec<LineCost> {
    let mut lines: Vec<LineCost> = Vec::new();
    let prune = |lines: &mut Vec<LineCost>| {
        lines.sort_by_key(|line| (Reverse(line.lost), line.pc));
        lines.truncate(most);
    };
    for line in costs(run) {
        lines.push(line);
        if lines.len() / 2 > most {
            prune(&mut lines);
        }
    }
    prune(&mut lines);
    lines
}

/// What was waited for, such as "F6 from line 5".
pub(crate) fn awaited(
    program: &Program,
    cause: Cause,
    culprit: Option<Pc>,
    register: Option<Register>,
) -> Option<String> {
    let line = Some(program.line(culprit?)).filter(|&line| line > 0)?;
    Some(match register {
        Some(register) if cause == Cause::War => format!("line {line} to read {register}"),
        Some(register) => format!("{register} from line {line}"),
        None => format!("line {line}"),
    })
}

/// One loss as the end of a sentence about its line, such as "waited 412 cycles for F6 from line 5 (RAW)".
pub(crate) fn explain(run: &Run<'_>, &(blame, time): &(Blame, u64)) -> String {
    let (time, cause) = (run.subject.duration(time), blame.cause.label());
    match (awaited(run.subject.program(), blame.cause, blame.culprit, blame.register), blame.cause) {
        (Some(awaited), _) => format!("waited {time} for {awaited} ({cause})"),
        (None, Cause::Branch) => format!("lost {time} to the wrong path ({cause})"),
        (None, Cause::Drain) => format!("held up the end for {time} ({cause})"),
        (None, _) => format!("lost {time} ({cause})"),
    }
}
