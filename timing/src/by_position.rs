//! What a machine keeps of each instruction of a program.

use std::ops::{Index, IndexMut};

use tandem_shared::{Pc, Program};

/// So many consecutive positions are a page.
const PAGE: usize = 256;

/// A `T` for each position. A large binary runs little of its code, so only the positions that are written take room.
#[derive(Clone, Debug)]
pub(crate) struct ByPosition<T> {
    /// For each page of the program, which of `places` it has.
    pages: Vec<u32>,
    /// For each position of a page, where its item is. The first stands for all the pages that have not been written.
    places: Vec<[u32; PAGE]>,
    /// The first stands for all the positions that have not been.
    items: Vec<T>,
}

/// Where an item is. It is quicker to find by this than by its position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ItemId(u32);

impl<T: Clone> ByPosition<T> {
    pub(crate) fn new(program: &Program, unwritten: T) -> Self {
        Self { pages: vec![0; program.size().div_ceil(PAGE)], places: vec![[0; PAGE]], items: vec![unwritten] }
    }

    /// Makes it as it was when new.
    pub(crate) fn clear(&mut self) {
        self.pages.fill(0);
        self.places.truncate(1);
        self.items.truncate(1);
    }

    /// Each position that has been written, in order, with its item.
    pub(crate) fn written(&self) -> impl Iterator<Item = (Pc, &T)> {
        let places = self.pages.iter().flat_map(|&page| self.places[page as usize]);
        (0..).map(Pc).zip(places).filter(|&(_, place)| place > 0).map(|(pc, place)| (pc, &self.items[place as usize]))
    }

    /// Where the item of `pc` is, which stays so once that has been written.
    #[inline(always)]
    pub(crate) fn id(&self, pc: Pc) -> ItemId {
        ItemId(self.places[self.pages[pc.index() / PAGE] as usize][pc.index() % PAGE])
    }

    /// Gives `pc` an item of its own, and says where that is.
    #[cold]
    fn add(&mut self, pc: Pc) -> usize {
        let page = &mut self.pages[pc.index() / PAGE];
        if *page == 0 {
            *page = self.places.len() as u32;
            self.places.push([0; PAGE]);
        }
        self.places[*page as usize][pc.index() % PAGE] = self.items.len() as u32;
        self.items.push(self.items[0].clone());
        self.items.len() - 1
    }
}

impl<T: Clone> Index<Pc> for ByPosition<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, pc: Pc) -> &T {
        &self[self.id(pc)]
    }
}

impl<T> Index<ItemId> for ByPosition<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: ItemId) -> &T {
        &self.items[id.0 as usize]
    }
}

impl<T: Clone> IndexMut<Pc> for ByPosition<T> {
    #[inline(always)]
    fn index_mut(&mut self, pc: Pc) -> &mut T {
        let place = match self.id(pc) {
            ItemId(0) => self.add(pc),
            ItemId(place) => place as usize,
        };
        &mut self.items[place]
    }
}

#[cfg(test)]
mod tests {
    use tandem_testing::Trace;

    use super::*;

    #[test]
    fn only_the_positions_that_are_written_change_on_either_side_of_a_page() {
        let header = Trace::of(&"NOP\n".repeat(3 * PAGE + 1)).header;
        let mut table = ByPosition::new(header.program(), 7);
        let [last_of_first, first_of_second, last] = [PAGE - 1, PAGE, 3 * PAGE].map(|index| Pc(index as u32));
        for pc in [last, first_of_second, last_of_first, last] {
            table[pc] += 1;
        }
        assert_eq!(table.written().collect::<Vec<_>>(), [(last_of_first, &8), (first_of_second, &8), (last, &9)]);
        assert_eq!([table[Pc(0)], table[Pc(2 * PAGE as u32)]], [7, 7]);
        table.clear();
        assert_eq!((table.written().count(), table[last]), (0, 7));
    }
}
