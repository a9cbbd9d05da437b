//! From the numbers that a scoreboard keeps registers by, to the registers that events name.

use std::ops::Index;

use tandem_shared::{Architecture, Register, RegisterId};

/// Each register of an architecture, which its [`RegisterId`] indexes.
#[derive(Clone, Debug)]
pub(crate) struct Registers([Option<Register>; RegisterId::COUNT]);

impl Registers {
    pub(crate) fn of(architecture: &Architecture) -> Self {
        Self(std::array::from_fn(|index| architecture.register(RegisterId::new(index)?)))
    }
}

impl Index<RegisterId> for Registers {
    type Output = Option<Register>;

    #[inline]
    fn index(&self, id: RegisterId) -> &Option<Register> {
        &self.0[id.index()]
    }
}
