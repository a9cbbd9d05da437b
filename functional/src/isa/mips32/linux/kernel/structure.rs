//! The bytes of a C structure, in a program's byte order.

use tandem_shared::state::ByteOrder;

/// Each method adds a field, with no padding.
pub(crate) struct Structure {
    order: ByteOrder,
    bytes: Vec<u8>,
}

impl Structure {
    pub(crate) fn new(order: ByteOrder) -> Self {
        Self { order, bytes: Vec::new() }
    }

    fn number<const N: usize>(self, mut low_end_first: [u8; N]) -> Self {
        if self.order == ByteOrder::Big {
            low_end_first.reverse();
        }
        self.bytes(&low_end_first)
    }

    pub(super) fn half(self, value: u16) -> Self {
        self.number(value.to_le_bytes())
    }

    pub(crate) fn word(self, value: u32) -> Self {
        self.number(value.to_le_bytes())
    }

    pub(crate) fn words(self, values: &[u32]) -> Self {
        values.iter().fold(self, |structure, &value| structure.word(value))
    }

    pub(super) fn long(self, value: u64) -> Self {
        self.number(value.to_le_bytes())
    }

    pub(super) fn bytes(mut self, bytes: &[u8]) -> Self {
        self.bytes.extend(bytes);
        self
    }

    /// Adds zeros, up to `offset`.
    pub(super) fn zeros_to(mut self, offset: usize) -> Self {
        self.bytes.resize(offset, 0);
        self
    }

    pub(crate) fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}
