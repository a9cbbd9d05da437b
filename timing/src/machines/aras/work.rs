//! Micro-operations, and which of them each class of instruction needs.

use tandem_shared::isa::mips::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum MicroOp {
    Pc, Itag, Idata, Dec1, Dec2, Target, Read, Resolve, Logic, Add, Long, Mem, Write,
}

use MicroOp::{Add, Dec1, Dec2, Idata, Itag, Logic, Long, Mem, Pc, Read, Resolve, Target, Write};

impl MicroOp {
    pub(super) const ALL: [Self; 13] =
        [Pc, Itag, Idata, Dec1, Dec2, Target, Read, Resolve, Logic, Add, Long, Mem, Write];

    pub(super) fn name(self) -> &'static str {
        const NAMES: [&str; 13] = [
            "pc", "itag", "idata", "dec1", "dec2", "target", "read", "resolve", "logic", "add", "long", "mem", "write",
        ];
        NAMES[self as usize]
    }

    /// What must come before it, in an instruction that needs both.
    pub(super) fn predecessors(self) -> &'static [Self] {
        match self {
            Pc | Itag => &[],
            Idata => &[Itag],
            Dec1 => &[Pc, Idata],
            Dec2 => &[Dec1],
            Target | Read => &[Dec2],
            Resolve => &[Target, Read],
            Logic | Add | Long => &[Read],
            Mem => &[Add],
            Write => &[Mem, Logic, Add, Long, Resolve],
        }
    }
}

/// A set of micro-operations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct MicroOps(u16);

impl MicroOps {
    pub(super) fn of(ops: &[MicroOp]) -> Self {
        Self(ops.iter().fold(0, |set, &op| set | 1 << op as u16))
    }

    #[inline]
    pub(super) fn has(self, op: MicroOp) -> bool {
        self.0 >> op as u16 & 1 == 1
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// What a block can accept or refuse an instruction by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
#[doc(hidden)]
pub enum Class {
    Logic, Add, Long, Load, Store, Branch, Jump, Halt,
}

impl Class {
    pub const ALL: [Self; 8] =
        [Self::Logic, Self::Add, Self::Long, Self::Load, Self::Store, Self::Branch, Self::Jump, Self::Halt];

    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Logic => Self::Logic,
            Kind::Add | Kind::Subtract => Self::Add,
            Kind::FpAdd | Kind::Multiply | Kind::Divide => Self::Long,
            Kind::Load { .. } => Self::Load,
            Kind::Store { .. } => Self::Store,
            Kind::Branch => Self::Branch,
            Kind::Jump => Self::Jump,
            Kind::Halt => Self::Halt,
        }
    }

    pub fn name(self) -> &'static str {
        ["logic", "add", "long", "load", "store", "branch", "jump", "halt"][self as usize]
    }

    /// One instruction of the class, in a sentence.
    pub(super) fn example(self) -> String {
        match self {
            Self::Add => "an add".to_owned(),
            Self::Logic | Self::Long => format!("a {} instruction", self.name()),
            _ => format!("a {}", self.name()),
        }
    }

    /// What an instruction of this class needs; one with no destination does without `write`.
    pub(super) fn needs(self, has_destination: bool) -> MicroOps {
        let own: &[MicroOp] = match self {
            Self::Logic => &[Read, Logic, Write],
            Self::Add => &[Read, Add, Write],
            Self::Long => &[Read, Long, Write],
            Self::Load => &[Read, Add, Mem, Write],
            Self::Store => &[Read, Add, Mem],
            Self::Branch => &[Target, Read, Resolve],
            Self::Jump => &[Read, Resolve, Write],
            Self::Halt => &[],
        };
        let dropped: &[MicroOp] = if has_destination { &[] } else { &[Write] };
        MicroOps::of(&[Pc, Itag, Idata, Dec1, Dec2]).with(MicroOps::of(own)).without(MicroOps::of(dropped))
    }
}
