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
