//! Micro-operations, and which of them each class of instruction needs.

use crate::class::Class;

/// The smallest piece of an instruction's work that a designer can give to a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MicroOp {
    /// Working out the next address to fetch.
    Pc,
    /// Checking the instruction cache's tags.
    Itag,
    /// Reading the instruction cache's data.
    Idata,
    Dec1,
    Dec2,
    /// Adding a branch's offset.
    Target,
    /// Reading the sources, and reserving the destination.
    Read,
    /// Deciding a branch or jump.
    Resolve,
    Logic,
    Add,
    /// Multiplication, division or floating point.
    Long,
    Mem,
    /// Writing the destination, which ends its reservation.
    Write,
}

use MicroOp::{Add, Dec1, Dec2, Idata, Itag, Logic, Long, Mem, Pc, Read, Resolve, Target, Write};

impl MicroOp {
    pub(super) const ALL: [Self; 13] =
        [Pc, Itag, Idata, Dec1, Dec2, Target, Read, Resolve, Logic, Add, Long, Mem, Write];

    pub(super) fn name(self) -> &'static str {
        match self {
            Pc => "pc",
            Itag => "itag",
            Idata => "idata",
            Dec1 => "dec1",
            Dec2 => "dec2",
            Target => "target",
            Read => "read",
            Resolve => "resolve",
            Logic => "logic",
            Add => "add",
            Long => "long",
            Mem => "mem",
            Write => "write",
        }
    }

    /// Whether it is the work of a functional unit.
    pub(super) fn executes(self) -> bool {
        matches!(self, Logic | Add | Long | Mem)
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
    #[inline]
    pub(super) fn of(ops: &[MicroOp]) -> Self {
        Self(ops.iter().fold(0, |set, &op| set | 1 << op as u16))
    }

    /// All that an instruction of `class` can need. One with no destination does without `write`.
    pub(super) fn for_class(class: Class) -> Self {
        let own: &[MicroOp] = match class {
            Class::Logic => &[Read, Logic, Write],
            Class::Add => &[Read, Add, Write],
            Class::Long => &[Read, Long, Write],
            Class::Load => &[Read, Add, Mem, Write],
            Class::Store => &[Read, Add, Mem],
            Class::Branch => &[Target, Read, Resolve],
            Class::Jump => &[Read, Resolve, Write],
            Class::Halt => &[],
        };
        Self::of(&[Pc, Itag, Idata, Dec1, Dec2]).with(Self::of(own))
    }

    #[inline]
    pub(super) fn has(self, op: MicroOp) -> bool {
        self.0 >> op as u16 & 1 == 1
    }

    pub(super) fn has_any(self, ops: &[MicroOp]) -> bool {
        !self.within(Self::of(ops)).is_empty()
    }

    /// Whether one of them uses the adder.
    #[inline]
    pub(super) fn adds(self) -> bool {
        self.has(Add) || self.has(Target)
    }

    #[inline]
    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// It, with `op` too if that `is_wanted`.
    #[inline]
    pub(super) fn with_if(self, is_wanted: bool, op: MicroOp) -> Self {
        Self(self.0 | u16::from(is_wanted) << op as u16)
    }

    #[inline]
    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline]
    pub(super) fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(super) fn count(self) -> u32 {
        self.0.count_ones()
    }
}

/// The micro-operations of an instruction follow from its class, and from whether it has a destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Recipe {
    pub(super) class: Class,
    pub(super) has_destination: bool,
}

impl Recipe {
    pub(super) const COUNT: usize = 2 * Class::ALL.len();
    pub(super) const GHOST: Self = Self { class: Class::Logic, has_destination: false };

    /// Every recipe, by its [`Recipe::index`].
    pub(super) fn all() -> [Self; Self::COUNT] {
        std::array::from_fn(|index| Self { class: Class::ALL[index / 2], has_destination: index % 2 == 1 })
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        2 * self.class as usize + usize::from(self.has_destination)
    }

    /// The micro-operation whose end frees the destinations. No pipeline has to give a store or a branch a `write`, so
    /// one that has a destination all the same writes it in its last.
    pub(super) fn writes_in(self) -> MicroOp {
        match self.class {
            Class::Store => Mem,
            Class::Branch => Resolve,
            Class::Logic | Class::Add | Class::Long | Class::Load | Class::Jump | Class::Halt => Write,
        }
    }

    pub(super) fn ops(self) -> MicroOps {
        let all = MicroOps::for_class(self.class);
        if self.has_destination { all } else { all.without(MicroOps::of(&[Write])) }
    }
}
