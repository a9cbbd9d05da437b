//! What a machine keeps of each instruction of a program.

use std::ops::Index;

use tandem_shared::{Pc, Program};

/// A `T` for each position. A large binary runs little of its code, so only what has been described takes room.
#[derive(Clone, Debug)]
pub(crate) struct ByPosition<T> {
    /// For each position, where its item is.
    places: Vec<u32>,
    /// The first stands for all that has not been described.
    items: Vec<T>,
}

impl<T> ByPosition<T> {
    pub(crate) fn new(program: &Program, undescribed: T) -> Self {
        Self { places: vec![0; program.size()], items: vec![undescribed] }
    }

    /// The memory that its items take.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.items[..])
    }

    pub(crate) fn insert(&mut self, pc: Pc, item: T) {
        self.places[pc.index()] = self.items.len() as u32;
        self.items.push(item);
    }
}

impl<T> Index<Pc> for ByPosition<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, pc: Pc) -> &T {
        &self.items[self.places[pc.index()] as usize]
    }
}
