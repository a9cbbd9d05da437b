//! A place that one command runs to, such as the return from a call.

use std::ops::RangeInclusive;

use tandem_functional::{Backtrace, DebugInfo, Event, Integers, Lookout, Moment, Search};
use tandem_shared::{Pc, State};

#[derive(Clone, Debug)]
pub(super) struct Goal {
    pc: Pc,
    /// A recursion comes there with more open calls than this, too.
    most_depth: u64,
    callers: Option<Callers>,
}

/// The compiled functions that an exception or `longjmp` may come back to, anywhere, in place of a return.
#[derive(Clone, Debug)]
struct Callers {
    functions: Vec<RangeInclusive<Pc>>,
    /// The number of the stack pointer, and a value that it has at least once the call is over.
    stack_pointer: u8,
    least: i64,
}

impl Goal {
    pub(super) fn at_any_depth(pc: Pc) -> Self {
        Self { pc, most_depth: u64::MAX, callers: None }
    }

    /// The call that the run is in at `moment`, if it is in one.
    pub(super) fn call(moment: &Moment<'_>) -> Option<Self> {
        Some(Self { pc: moment.frame?.call, most_depth: moment.depth - 1, callers: None })
    }

    /// The end of that call.
    pub(super) fn end_of_call(moment: &Moment<'_>, backtrace: &Backtrace, info: &DebugInfo) -> Option<Self> {
        let callers = Callers::of(moment.state, backtrace, info);
        Some(Self { pc: moment.frame?.return_to, most_depth: moment.depth - 1, callers })
    }

    fn is_at(&self, pc: Pc) -> bool {
        self.pc == pc || self.callers.iter().flat_map(|callers| &callers.functions).any(|it| it.contains(&pc))
    }
}

impl Callers {
    fn of(state: &State, backtrace: &Backtrace, info: &DebugInfo) -> Option<Self> {
        let stack_pointer = info.stack_pointer()?;
        let least = state.value(state.architecture().id(stack_pointer)?)?;
        let mut functions: Vec<RangeInclusive<Pc>> = Vec::new();
        for frame in &backtrace.frames {
            if !functions.iter().any(|function| function.contains(&frame.call)) {
                functions.extend(info.function_around(frame.call));
            }
        }
        Some(Self { functions, stack_pointer: stack_pointer.number(), least })
    }
}

impl Search for Goal {
    type Hit = ();

    fn lookout(&self) -> Lookout {
        let mut lookout = Lookout::default();
        lookout.positions.push(self.pc);
        for function in self.callers.iter().flat_map(|callers| &callers.functions) {
            lookout.positions.extend((function.start().0..=function.end().0).map(Pc));
        }
        lookout
    }

    fn may_stop(&self, pc: Pc, integers: Integers<'_>) -> bool {
        self.callers.as_ref().is_none_or(|callers| integers(callers.stack_pointer) >= callers.least) && self.is_at(pc)
    }

    fn judge(&mut self, event: Event, moment: &Moment<'_>) -> Option<()> {
        (event == Event::Arrival && moment.depth <= self.most_depth && self.is_at(moment.pc)).then_some(())
    }
}
