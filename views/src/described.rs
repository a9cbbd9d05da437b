//! Which instructions the trace has described so far.
//!
//! The program may already have more, if its trace is being read ahead. A view must not show those, or what it shows
//! would depend on the host. Only the wrong path can come to one.

use tandem_shared::{Header, Pc, Section};
use tandem_timing::Instance;

use crate::record::Record;

/// A position that no program has.
const NOWHERE: Pc = Pc(u32::MAX);

pub(crate) struct Described {
    /// By position.
    is_described: Vec<bool>,
    undescribed: usize,
}

impl Described {
    pub(crate) fn new(header: &Header) -> Self {
        let size = header.program().size();
        let mut described = Self { is_described: vec![false; size], undescribed: size };
        described.add(header.sections());
        described
    }

    pub(crate) fn add(&mut self, sections: &[Section]) {
        for pc in sections.iter().flat_map(|section| section.pcs()) {
            if let Some(is_described @ false) = self.is_described.get_mut(pc.index()) {
                *is_described = true;
                self.undescribed -= 1;
            }
        }
    }

    /// Makes `record` forget where any instruction is that has not been described yet.
    #[inline]
    pub(crate) fn hide_the_rest(&self, record: &mut Record) {
        if self.undescribed == 0 {
            return;
        }
        self.hide(&mut record.who);
        for culprit in record.stalls.iter_mut().filter_map(|stall| stall.culprit.as_mut()) {
            self.hide(culprit);
        }
    }

    fn hide(&self, who: &mut Instance) {
        if who.is_wrong_path() && self.is_described.get(who.pc.index()) != Some(&true) {
            who.pc = NOWHERE;
        }
    }
}
