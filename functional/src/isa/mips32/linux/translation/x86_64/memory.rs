//! Loads and stores.

use dynasmrt::{DynasmApi, DynasmLabelApi};
use tandem_shared::instruction::Direction::{self, Load, Store};
use tandem_shared::state::ByteOrder;

use super::writer::{Place, Writer, double, float, integer};
use crate::isa::mips32::linux::space::{PAGE, Protection};
use crate::isa::mips32::table::Op;
use crate::isa::mips32::word::Decoded;
use crate::standard::Size;

const PAGE_BITS: i8 = PAGE.ilog2() as i8;

/// What a load or store moves.
#[derive(Clone, Copy, Debug)]
struct Move {
    direction: Direction,
    size: Size,
}

fn move_of(i: &Decoded) -> Option<Move> {
    let (direction, size) = match i.op {
        Op::Lb | Op::Lbu => (Load, Size::Byte),
        Op::Lh | Op::Lhu => (Load, Size::Half),
        Op::Lw | Op::Lwl | Op::Lwr | Op::Lwc1 => (Load, Size::Word),
        Op::Ldc1 => (Load, Size::Double),
        Op::Sb => (Store, Size::Byte),
        Op::Sh => (Store, Size::Half),
        Op::Sw | Op::Swl | Op::Swr | Op::Swc1 => (Store, Size::Word),
        Op::Sdc1 => (Store, Size::Double),
        _ => return None,
    };
    Some(Move { direction, size })
}

/// Whether `i` is one that is translated here.
pub(super) fn has(i: &Decoded) -> bool {
    move_of(i).is_some()
}

impl Writer {
    pub(super) fn access(&mut self, i: &Decoded, place: Place) {
        let Some(Move { direction, size }) = move_of(i) else { return };
        self.get(i.rs);
        if i.imm != 0 {
            x64!(self; add eax, i.imm);
        }
        match i.op {
            Op::Lwl | Op::Swl => self.part_of_word(3),
            Op::Lwr | Op::Swr => self.part_of_word(0),
            _ => {}
        }
        self.locate(direction, size, place);

        let rt = integer(i.rt);
        match i.op {
            Op::Lb => x64!(self; movsx eax, BYTE [pages + rdx]),
            Op::Lbu => x64!(self; movzx eax, BYTE [pages + rdx]),
            Op::Lh => x64!(self; movsx eax, WORD [pages + rdx]),
            Op::Lhu => x64!(self; movzx eax, WORD [pages + rdx]),
            Op::Lw => x64!(self; mov eax, [pages + rdx]),
            Op::Sb => x64!(self; mov eax, [guest + rt]; mov [pages + rdx], al),
            Op::Sh => x64!(self; mov eax, [guest + rt]; mov [pages + rdx], ax),
            Op::Sw => x64!(self; mov eax, [guest + rt]; mov [pages + rdx], eax),
            Op::Lwc1 => return x64!(self; mov eax, [pages + rdx]; mov [guest + float(i.ft())], eax),
            Op::Swc1 => x64!(self; mov eax, [guest + float(i.ft())]; mov [pages + rdx], eax),
            Op::Ldc1 => {
                x64!(self; mov rax, [pages + rdx]);
                self.order_words();
                return x64!(self; mov [guest + double(i.ft())], rax);
            }
            Op::Sdc1 => {
                x64!(self; mov rax, [guest + double(i.ft())]);
                self.order_words();
                x64!(self; mov [pages + rdx], rax);
            }
            // These find the bits that would change, and shift out those that must not.
            Op::Lwl => x64!(self; mov eax, [guest + rt]; shr eax, cl; xor eax, [pages + rdx]; shl eax, cl),
            Op::Lwr => x64!(self; mov eax, [guest + rt]; shl eax, cl; xor eax, [pages + rdx]; shr eax, cl),
            Op::Swl => x64!(self; mov eax, [pages + rdx]; shl eax, cl; xor eax, [guest + rt]; shr eax, cl),
            Op::Swr => x64!(self; mov eax, [pages + rdx]; shr eax, cl; xor eax, [guest + rt]; shl eax, cl),
            _ => {}
        }
        match i.op {
            Op::Lwl | Op::Lwr => x64!(self; xor eax, [guest + rt]),
            Op::Swl | Op::Swr => x64!(self; xor [pages + rdx], eax),
            _ => {}
        }
        if direction == Load {
            self.set(i.rt, place.pc);
        }
    }

    /// Rounds the address in `eax` down to its word, and puts into `cl` how many bits its byte is from the word's byte
    /// `end`, counted from the low one.
    fn part_of_word(&mut self, end: i32) {
        x64!(self; mov ecx, eax; xor ecx, end ^ self.flip(Size::Byte); shl ecx, 3; and eax, !3);
    }

    /// Finds how far into `pages` the value at the address in `eax` is, and puts that into `edx`. `ecx` is kept.
    fn locate(&mut self, direction: Direction, size: Size, place: Place) {
        let refusal = self.refusal(place);
        let needed = if direction == Load { Protection::Read } else { Protection::Write };
        if size != Size::Byte {
            x64!(self; test al, size.bytes() as i8 - 1; jnz =>refusal);
        }
        x64!(self
            ; mov edx, eax
            ; shr edx, PAGE_BITS
            ; cmp BYTE [protections + rdx], needed as i8
            ; jb =>refusal
            ; mov edx, [page_table + rdx * 4]
            ; shl edx, PAGE_BITS
        );
        if direction == Store {
            // The pages that have never been written all share the first.
            x64!(self; jz =>refusal);
        }
        self.log_address(place.pc);
        x64!(self; and eax, PAGE as i32 - 1; or edx, eax);
        if self.flip(size) != 0 {
            x64!(self; xor edx, self.flip(size));
        }
    }

    /// The two words of the double in `rax` change places, if memory has the high one first.
    fn order_words(&mut self) {
        if self.byte_order == ByteOrder::Big {
            x64!(self; rol rax, 32);
        }
    }

    /// What turns the address of a value of `size` into its place in its word, counted from the low end.
    fn flip(&self, size: Size) -> i32 {
        if self.byte_order == ByteOrder::Big { 3 & !(size.bytes() as i32 - 1) } else { 0 }
    }
}
