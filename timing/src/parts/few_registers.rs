//! The few registers that nearly any instruction names, in a form that takes no loop to go through.

use tandem_shared::{RegisterId, RegisterSet};

/// A set of registers that mostly has from 1 to `N`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FewRegisters<const N: usize> {
    /// If it has so many, they, with the last repeated.
    listed: Option<[RegisterId; N]>,
    all: RegisterSet,
}

impl<const N: usize> FewRegisters<N> {
    pub(crate) const NONE: Self = Self { listed: None, all: RegisterSet::EMPTY };

    pub(crate) fn new(all: RegisterSet) -> Self {
        let mut registers = all.iter();
        let listed = all.iter().last().map(|last| std::array::from_fn(|_| registers.next().unwrap_or(last)));
        Self { listed: listed.filter(|_| registers.next().is_none()), all }
    }

    /// Visits each, rising. It may visit the last several times.
    #[inline(always)]
    pub(crate) fn for_each(&self, visit: impl FnMut(RegisterId)) {
        match self.listed {
            Some(listed) => listed.into_iter().for_each(visit),
            None => self.all.iter().for_each(visit),
        }
    }

    #[inline(always)]
    pub(crate) fn any(&self, test: impl Fn(RegisterId) -> bool) -> bool {
        let mut is_found = false;
        self.for_each(|register| is_found |= test(register));
        is_found
    }
}
