//! The registers that each service uses, besides the `$v0` that chooses it.

use tandem_shared::Register::{self, Float, Integer};

use crate::isa::mips32::state;

const V0: Register = Integer(state::V0);
const A0: Register = Integer(state::A0);
const A1: Register = Integer(state::A1);
const A2: Register = Integer(state::A2);
const FLOAT_ARGUMENT: &[Register] = &[Float(state::F12)];
const DOUBLE_ARGUMENT: &[Register] = &[Float(state::F12), Float(state::F12 + 1)];
const FLOAT_RESULT: &[Register] = &[Float(state::F0)];
const DOUBLE_RESULT: &[Register] = &[Float(state::F0), Float(state::F0 + 1)];

pub(in crate::isa::mips32) struct ServiceRegisters {
    pub(in crate::isa::mips32) arguments: &'static [Register],
    pub(in crate::isa::mips32) results: &'static [Register],
}

/// `None` if there is no such `service`.
pub(in crate::isa::mips32) fn registers_of(service: i32) -> Option<ServiceRegisters> {
    let uses = |arguments, results| Some(ServiceRegisters { arguments, results });
    match service {
        1 | 4 | 11 | 16 | 17 | 32 | 34..=36 => uses(&[A0], &[]),
        2 => uses(FLOAT_ARGUMENT, &[]),
        3 => uses(DOUBLE_ARGUMENT, &[]),
        5 | 12 => uses(&[], &[V0]),
        6 => uses(&[], FLOAT_RESULT),
        7 => uses(&[], DOUBLE_RESULT),
        8 | 40 => uses(&[A0, A1], &[]),
        9 => uses(&[A0], &[V0]),
        10 => uses(&[], &[]),
        13 => uses(&[A0, A1], &[V0]),
        14 | 15 => uses(&[A0, A1, A2], &[V0]),
        30 => uses(&[], &[A0, A1]),
        41 => uses(&[A0], &[A0]),
        42 => uses(&[A0, A1], &[A0]),
        43 => uses(&[A0], FLOAT_RESULT),
        44 => uses(&[A0], DOUBLE_RESULT),
        _ => None,
    }
}
