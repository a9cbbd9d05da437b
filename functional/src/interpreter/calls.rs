//! The calls that have not returned yet.

use tandem_shared::{Address, Pc};

/// With this many open calls, the outer half are only counted from then on.
const MOST_FRAMES: usize = 1 << 16;
/// A return may skip this many calls, as one does that gives up a search.
const MOST_SKIPPED: usize = 16;

/// A call that has not returned yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The instruction that made the call.
    pub call: Pc,
    /// Where the function that it called begins.
    pub callee: Pc,
    /// Where that is to come back to.
    pub return_to: Pc,
    /// As it was at the call. Only a compiled program keeps to rules about it, so for any other it is 0.
    pub(crate) stack_pointer: Address,
}

impl Frame {
    /// A call that has no delay slot.
    #[inline(always)]
    pub(crate) fn new(call: Pc, callee: Pc) -> Self {
        Self { call, callee, return_to: call.plus(1), stack_pointer: Address(0) }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct CallStack {
    /// The outermost first.
    frames: Vec<Frame>,
    /// How many more there are, further out.
    forgotten: u64,
    /// The latest call to have returned, and the jump that did it. The delay slot of that jump is still inside the call.
    returned: Option<Return>,
}

#[derive(Clone, Copy, Debug)]
struct Return {
    frame: Frame,
    jump: Pc,
}

/// The calls that have led to some instruction.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backtrace {
    /// The innermost first. Of a very deep recursion, the outer ones are missing.
    pub frames: Vec<Frame>,
    /// How many there are in all.
    pub depth: u64,
}

impl CallStack {
    #[inline(always)]
    pub(crate) fn call(&mut self, frame: Frame) {
        if self.frames.len() == MOST_FRAMES {
            self.forget_outer_half();
        }
        self.frames.push(frame);
    }

    /// A compiled program's `call`, which has a delay slot.
    #[inline(always)]
    pub(crate) fn enter(&mut self, call: Pc, callee: Pc, stack_pointer: Address) {
        // Code that only wants to know its own address calls the place that it would return to.
        let return_to = call.plus(2);
        if callee != return_to {
            self.unwind(stack_pointer);
            self.call(Frame { call, callee, return_to, stack_pointer });
        }
    }

    #[cold]
    fn forget_outer_half(&mut self) {
        self.frames.drain(..MOST_FRAMES / 2);
        self.forgotten += MOST_FRAMES as u64 / 2;
    }

    /// A jump through a register goes to `target`. That is a return if an open call is to come back there.
    pub(crate) fn jump(&mut self, target: Pc) {
        match self.frames.iter().rev().take(MOST_SKIPPED).position(|frame| frame.return_to == target) {
            Some(skipped) => self.frames.truncate(self.frames.len() - skipped - 1),
            None => self.return_from_forgotten(),
        }
    }

    /// The same for a compiled program's `jump` through `$ra`, which has a delay slot.
    #[inline(always)]
    pub(crate) fn leave(&mut self, jump: Pc, target: Pc, stack_pointer: Address) {
        if self.frames.last().is_none_or(|frame| frame.return_to != target) {
            self.return_from_forgotten();
            self.drop_abandoned(stack_pointer);
        }
        self.returned = self.frames.pop_if(|frame| frame.return_to == target).map(|frame| Return { frame, jump });
    }

    /// Drops the calls that `longjmp` or an exception has left. Only those raise the `stack_pointer` above a call's own.
    #[cold]
    pub(crate) fn drop_abandoned(&mut self, stack_pointer: Address) {
        if self.frames.last().is_some_and(|frame| frame.stack_pointer < stack_pointer) {
            self.unwind(stack_pointer);
        }
    }

    #[cold]
    fn return_from_forgotten(&mut self) {
        if self.frames.is_empty() {
            self.forgotten = self.forgotten.saturating_sub(1);
        }
    }

    /// Drops the calls that must be over, since the function that has this `stack_pointer` is running.
    #[inline(always)]
    fn unwind(&mut self, stack_pointer: Address) {
        while self.frames.pop_if(|frame| frame.stack_pointer <= stack_pointer).is_some() {}
    }

    /// The open calls, the innermost first. If the run is in the delay `slot` of a call or a return, that has not
    /// happened yet.
    fn open(&self, slot: Option<Pc>) -> impl Iterator<Item = &Frame> {
        let is_before_slot = |transfer: Pc| slot == Some(transfer.plus(1));
        let unreturned = self.returned.as_ref().filter(|it| is_before_slot(it.jump)).map(|it| &it.frame);
        let made = match self.frames.split_last() {
            Some((innermost, outer)) if is_before_slot(innermost.call) => outer,
            _ => &self.frames,
        };
        unreturned.into_iter().chain(made.iter().rev())
    }

    pub(crate) fn depth(&self, slot: Option<Pc>) -> u64 {
        self.forgotten + self.open(slot).size_hint().0 as u64
    }

    pub(crate) fn innermost(&self, slot: Option<Pc>) -> Option<Frame> {
        self.open(slot).next().copied()
    }

    pub(crate) fn backtrace(&self, slot: Option<Pc>) -> Backtrace {
        Backtrace { frames: self.open(slot).copied().collect(), depth: self.depth(slot) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stack_of(calls: impl IntoIterator<Item = u32>) -> CallStack {
        let mut stack = CallStack::default();
        calls.into_iter().for_each(|call| stack.call(Frame::new(Pc(call), Pc(100))));
        stack
    }

    #[test]
    fn a_jump_ends_the_calls_out_to_the_one_that_it_goes_back_to() {
        for (target, depth) in [(31, 2), (21, 1), (11, 0), (30, 3)] {
            let mut stack = stack_of([10, 20, 30]);
            stack.jump(Pc(target));
            assert_eq!(stack.depth(None), depth, "{target}");
        }
    }

    #[test]
    fn a_delay_slot_is_on_the_near_side_of_its_call_or_return() {
        let mut stack = stack_of([10]);
        assert_eq!([Some(Pc(11)), None].map(|slot| stack.depth(slot)), [0, 1]);
        stack.leave(Pc(105), Pc(11), Address(0));
        assert_eq!([Some(Pc(106)), None].map(|slot| stack.depth(slot)), [1, 0]);
    }

    #[test]
    fn a_deep_recursion_is_counted_all_the_way_down_and_up() {
        let depth = 3 * MOST_FRAMES as u64;
        let mut stack = stack_of((0..depth).map(|_| 10));
        assert!(stack.depth(None) == depth && stack.backtrace(None).frames.len() <= MOST_FRAMES);
        (1..depth).for_each(|_| stack.jump(Pc(11)));
        assert_eq!(stack.depth(None), 1);
    }
}
