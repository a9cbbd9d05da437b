//! All that sets the three five-stage models apart. The numbers are those of the rules in `docs/five-stage.md`.

use crate::parts::units::Unit::{self, Adder, Divider, Integer, Multiplier};

/// Hennessy and Patterson's pipeline.
pub(crate) const TEXTBOOK: Rules = Rules {
    memory_priority: [Divider, Multiplier, Adder, Integer],
    late_store_data: Stores::All,
    waw_check: WawCheck::FloatsInDecode,
    integer_multiply_and_divide: IntegerUnits::LongUnits,
    bubble: Bubble::Vanishes,
    operand_wait: OperandWait::InDecode,
    zero_register: ReaderWait::Never,
    failed_move: ReaderWait::AsUsual,
    system_call: SystemCall::WaitsForAllOlder,
    compare_flags_delay: true,
    hi_and_lo_are_one: false,
};

/// That of EduMIPS64 1.4.1.
pub(crate) const EDUMIPS64: Rules = Rules {
    memory_priority: [Divider, Multiplier, Adder, Integer],
    late_store_data: Stores::OfIntegers,
    waw_check: WawCheck::FloatsInDecode,
    integer_multiply_and_divide: IntegerUnits::Ex,
    bubble: Bubble::WaitsForEx,
    operand_wait: OperandWait::InDecode,
    zero_register: ReaderWait::AsUsual,
    failed_move: ReaderWait::AsUsual,
    system_call: SystemCall::ResultInWriteBack,
    compare_flags_delay: false,
    hi_and_lo_are_one: true,
};

/// That of WinMIPS64 1.60.
pub(crate) const WINMIPS64: Rules = Rules {
    memory_priority: [Multiplier, Adder, Divider, Integer],
    late_store_data: Stores::All,
    waw_check: WawCheck::InFirstStage,
    integer_multiply_and_divide: IntegerUnits::LongUnits,
    bubble: Bubble::Vanishes,
    operand_wait: OperandWait::InFirstStage,
    zero_register: ReaderWait::WhileInFirstStage,
    failed_move: ReaderWait::WhileInFirstStage,
    system_call: SystemCall::WaitsForAllOlder,
    compare_flags_delay: false,
    hi_and_lo_are_one: true,
};

/// One model of the pipeline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    /// The order in which the units advance in a cycle, and so in which they get MEM (rules 3 and 10).
    pub(super) memory_priority: [Unit; 4],
    /// The stores that, with forwarding, leave ID without the value that they store (rule 4).
    pub(super) late_store_data: Stores,
    /// Rule 5.
    pub(super) waw_check: WawCheck,
    /// Rule 6.
    pub(super) integer_multiply_and_divide: IntegerUnits,
    /// Rule 7.
    pub(super) bubble: Bubble,
    /// Rule 8.
    pub(super) operand_wait: OperandWait,
    /// How long a write to the hard-wired zero is waited for (rule 9).
    pub(super) zero_register: ReaderWait,
    /// The same for a conditional move whose condition does not hold.
    pub(super) failed_move: ReaderWait,
    /// Rule 11.
    pub(super) system_call: SystemCall,
    /// Whether the flag that a floating-point compare sets is waited for like any register (rule 12).
    pub(crate) compare_flags_delay: bool,
    /// Whether a reader of HI or LO waits for a writer of either (rule 13).
    pub(super) hi_and_lo_are_one: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stores {
    All,
    OfIntegers,
}

/// How two writes to one register are kept in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WawCheck {
    /// The second writer of a floating-point register stays in ID until the first one's last cycle in MEM.
    FloatsInDecode,
    /// A writer stays in its unit's first stage while another long unit has started on a writer of the same register.
    /// Divides and integer loads do not.
    InFirstStage,
}

/// Where integer multiplies and divides are done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum IntegerUnits {
    /// In the multiplier and the divider.
    LongUnits,
    /// In one cycle of EX.
    Ex,
}

/// What becomes of the empty place in ID that a wasted fetch leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bubble {
    /// It is gone after a cycle.
    Vanishes,
    /// It needs EX to be free, as an instruction does.
    WaitsForEx,
}

/// Where an instruction waits for an operand that will be forwarded. A branch always waits in ID.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum OperandWait {
    InDecode,
    /// In its unit's first stage, so that instructions for other units can pass.
    InFirstStage,
}

/// How long the readers of a register wait for a write that does not change it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ReaderWait {
    Never,
    /// Only while the writer is in its unit's first stage.
    WhileInFirstStage,
    /// As for any write.
    AsUsual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SystemCall {
    /// It stays in ID until every older instruction has reached WB.
    WaitsForAllOlder,
    /// It waits only for its sources, but its result is never forwarded.
    ResultInWriteBack,
}
