//! The names that a program gives to its data.

use tandem_shared::Address;
use tandem_shared::text::printable;

/// No view has room for more of a name.
const MOST_CHARACTERS: usize = 60;

/// A name for some of a program's data, for a [`Page`](crate::Page) or [`Advice`](crate::Advice) to show beside its addresses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataLabel {
    pub(crate) name: String,
    pub(crate) address: Address,
    pub(crate) bytes: u32,
}

impl DataLabel {
    /// The `name` of so many `bytes` at `address`.
    pub fn new(name: &str, address: Address, bytes: u32) -> Self {
        Self { name: printable(name).chars().take(MOST_CHARACTERS).collect(), address, bytes }
    }

    pub(crate) fn covers(&self, address: Address) -> bool {
        address.0.checked_sub(self.address.0).is_some_and(|offset| offset < self.bytes)
    }
}
