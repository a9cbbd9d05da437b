//! The basic blocks that are translated together. Adding code is slow for the host, so a hot block brings its neighbours.

use std::collections::HashSet;

use dynasmrt::{DynasmApi, DynasmLabelApi};
use tandem_shared::Pc;

use super::control::Transfer;
use super::writer::{Place, Then, Writer};
use super::{arithmetic, memory};
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::Decoded;

const MOST_BLOCKS: usize = 64;
const LONGEST_BODY: usize = 48;

/// Straight-line code that can all be translated.
pub(super) struct BasicBlock<'a> {
    pub(super) first: Pc,
    body: &'a [Decoded],
    /// If it has none, control just goes on.
    ending: Option<Ending<'a>>,
}

/// A branch or jump, and the instruction in its delay slot.
#[derive(Clone, Copy)]
pub(super) struct Ending<'a> {
    pub(super) transfer: Transfer,
    pub(super) instruction: &'a Decoded,
    pub(super) slot: &'a Decoded,
}

fn is_plain(instruction: &Decoded) -> bool {
    arithmetic::has(instruction) || memory::has(instruction)
}

impl<'a> BasicBlock<'a> {
    /// The one that begins at `first`, if all of it has been decoded and can be translated.
    fn at(first: Pc, code: &'a [Decoded]) -> Option<Self> {
        let code = code.get(first.index()..)?;
        let (body, rest) = code.split_at(code.iter().take(LONGEST_BODY).take_while(|it| is_plain(it)).count());
        let ending = match rest {
            _ if body.len() == LONGEST_BODY => None,
            [instruction, slot, ..] if is_plain(slot) => {
                Some(Ending { transfer: Transfer::of(instruction)?, instruction, slot })
            }
            _ => return None,
        };
        Some(Self { first, body, ending })
    }

    fn length(&self) -> u32 {
        self.body.len() as u32 + if self.ending.is_some() { 2 } else { 0 }
    }

    /// The position after its last.
    fn end(&self) -> Pc {
        self.first.plus(self.length())
    }
}

/// The block at `first`, and some of those that it leads to, as far as they are `wanted`. Each is followed by the one
/// after it in the program, if possible.
pub(super) fn find(first: Pc, code: &[Decoded], wanted: impl Fn(Pc) -> bool) -> Vec<BasicBlock<'_>> {
    let (mut blocks, mut seen, mut leads) = (Vec::new(), HashSet::new(), vec![first]);
    while let Some(pc) = leads.pop().filter(|_| blocks.len() < MOST_BLOCKS) {
        let Some(block) = BasicBlock::at(pc, code).filter(|_| wanted(pc) && seen.insert(pc)) else { continue };
        let transfer = block.ending.map(|ending| ending.instruction);
        leads.extend(transfer.filter(|it| !matches!(it.op, Op::Jr | Op::Jalr)).map(Decoded::target));
        if transfer.is_none_or(|it| !matches!(it.op, Op::J | Op::Jr)) {
            leads.push(block.end());
        }
        blocks.push(block);
    }
    blocks
}

impl Writer {
    /// Writes `blocks`, and says where each begins.
    pub(super) fn batch(&mut self, blocks: &[BasicBlock<'_>]) -> Vec<usize> {
        self.labels = blocks.iter().map(|block| (block.first, self.code.new_dynamic_label())).collect();
        let mut offsets = Vec::new();
        for (index, block) in blocks.iter().enumerate() {
            offsets.push(self.code.offset().0);
            self.block(block);
            let may_go_on = block.ending.is_none_or(|ending| ending.transfer.is_conditional());
            if may_go_on && blocks.get(index + 1).is_none_or(|next| next.first != block.end()) {
                self.go_to(block.end());
            }
        }
        self.write_refusals();
        offsets
    }

    /// The whole block is taken from the budget as it begins, and a refusal gives back what has not run.
    fn block(&mut self, block: &BasicBlock<'_>) {
        let mut place = Place { pc: block.first, left: block.length(), then: Then::Next };
        let (label, refusal) = (self.labels[&block.first], self.refusal(place));
        x64!(self; =>label; sub budget, place.left as i32; jb =>refusal);
        for instruction in block.body {
            self.plain(instruction, place);
            place = Place { pc: place.pc.plus(1), left: place.left - 1, ..place };
        }
        if let Some(Ending { transfer, instruction, slot }) = block.ending {
            self.transfer(transfer, instruction, place, |writer, then| {
                writer.plain(slot, Place { pc: place.pc.plus(1), left: 1, then });
            });
        }
    }

    fn plain(&mut self, instruction: &Decoded, place: Place) {
        if memory::has(instruction) { self.access(instruction, place) } else { self.compute(instruction, place) }
    }
}
