//! The loop of a scalar interpreter.

use tandem_shared::Pc;

use super::{Progress, Stop};

/// Where control goes after an instruction, if not to the next one.
pub(crate) type Transfer<F> = Result<Option<Pc>, Stop<F>>;

/// Calls `execute` for each instruction that runs, from `pc` on, until one stops or `budget` have run.
///
/// Instructions are counted only at taken transfers. Between two, the budget is just an earlier end of the code.
#[inline(always)]
pub(crate) fn run_code<I, F>(
    code: &[I],
    pc: Pc,
    budget: u64,
    mut execute: impl FnMut(&I, Pc) -> Transfer<F>,
) -> Progress<F> {
    let mut pc = pc.index();
    let mut left = budget as usize;
    let stop = 'run: loop {
        let start = pc;
        let reachable = &code[..code.len().min(start.saturating_add(left))];
        loop {
            let Some(instruction) = reachable.get(pc) else {
                left -= pc - start;
                break 'run None;
            };
            match execute(instruction, Pc(pc as u32)) {
                Ok(None) => pc += 1,
                Ok(Some(target)) => {
                    left -= pc + 1 - start;
                    pc = target.index();
                    break;
                }
                Err(stop) => {
                    left -= pc - start + usize::from(stop.has_executed());
                    break 'run Some(stop);
                }
            }
        }
    };
    Progress { pc: Pc(pc as u32), executed: budget - left as u64, stop }
}

/// The same, where each transfer has a delay slot: the instruction after it, which runs before control goes.
///
/// A run may stop between the two. `after_slot` then has where control is to go. It also stops where control has gone,
/// if `hands_over` says so of that place.
#[inline(always)]
pub(crate) fn run_code_with_slots<I, F>(
    code: &[I],
    pc: Pc,
    after_slot: &mut Option<Pc>,
    budget: u64,
    mut hands_over: impl FnMut(Pc) -> bool,
    mut execute: impl FnMut(&I, Pc) -> Transfer<F>,
) -> Progress<F> {
    let mut pc = pc.index();
    let mut left = budget as usize;
    let mut pending = *after_slot;
    let stop = 'run: loop {
        if let Some(target) = pending {
            let Some(slot) = code.get(pc).filter(|_| left > 0) else { break None };
            if let Err(stop) = execute(slot, Pc(pc as u32)) {
                left -= usize::from(stop.has_executed());
                break Some(stop);
            }
            left -= 1;
            pc = target.index();
            if hands_over(target) {
                pending = None;
                break None;
            }
        }

        let start = pc;
        let reachable = &code[..code.len().min(start.saturating_add(left))];
        loop {
            let Some(instruction) = reachable.get(pc) else {
                left -= pc - start;
                pending = None;
                break 'run None;
            };
            match execute(instruction, Pc(pc as u32)) {
                Ok(None) => pc += 1,
                Ok(Some(target)) => {
                    pc += 1;
                    left -= pc - start;
                    pending = Some(target);
                    break;
                }
                Err(stop) => {
                    left -= pc - start + usize::from(stop.has_executed());
                    pending = None;
                    break 'run Some(stop);
                }
            }
        }
    };
    *after_slot = pending;
    Progress { pc: Pc(pc as u32), executed: budget - left as u64, stop }
}
