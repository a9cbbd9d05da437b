//! The ways in which each mnemonic can be written, real and pseudo, and which of them some operands fit.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::operand::{Operand, Part, Value};
use super::pseudo::PSEUDOS;
use crate::isa::mips32::field::Field;
use crate::isa::mips32::table::{Row, TABLE};

/// One way to write a mnemonic.
pub(super) struct Form {
    /// Its operands, as `pseudo.rs` spells them.
    pub(super) slots: Vec<&'static str>,
    pub(super) meaning: Meaning,
}

pub(super) enum Meaning {
    Real(&'static Row),
    /// Its expansion, and the mnemonic that `*` stands for there.
    Pseudo {
        expansion: &'static str,
        star: &'static str,
    },
}

static FORMS: LazyLock<HashMap<&str, Vec<Form>>> = LazyLock::new(|| {
    let mut forms: HashMap<&str, Vec<Form>> = HashMap::new();
    for row in TABLE {
        let slots = row.fields.iter().filter_map(|&field| slot_of(field)).collect();
        forms.entry(row.mnemonic).or_default().push(Form { slots, meaning: Meaning::Real(row) });
    }
    for pseudo in PSEUDOS {
        for name in pseudo.mnemonics.split(' ') {
            let (mnemonic, star) = name.split_once('=').unwrap_or((name, name));
            let slots = pseudo.operands.split_terminator(", ").collect();
            let meaning = Meaning::Pseudo { expansion: pseudo.expansion, star };
            forms.entry(mnemonic).or_default().push(Form { slots, meaning });
        }
    }
    forms
});

/// The forms of `mnemonic`, which is in lower case, with any real one first. There are none if it is no mnemonic.
pub(super) fn forms_of(mnemonic: &str) -> &'static [Form] {
    FORMS.get(mnemonic).map_or(&[], Vec::as_slice)
}

/// Every mnemonic that a program can use, in no order.
pub(super) fn mnemonics() -> impl Iterator<Item = &'static str> {
    FORMS.keys().copied().filter(|mnemonic| !mnemonic.contains('-'))
}

fn slot_of(field: Field) -> Option<&'static str> {
    Some(match field {
        Field::Rs => "rs",
        Field::Rt | Field::RtOut | Field::RtInOut => "rt",
        Field::Rd | Field::RdTwice | Field::Kernel => "rd",
        Field::Fs(_) | Field::FsOut => "fs",
        Field::Ft(_) | Field::FtOut(_) => "ft",
        Field::Fd(_) => "fd",
        Field::FlagIn | Field::FlagOut => "flag",
        Field::Shift => "shift",
        Field::Signed => "simm",
        Field::Unsigned => "uimm",
        Field::Code => "code",
        Field::Offset => "simm(rs)",
        Field::Near | Field::Far => "label",
        // The rest are no operands, or only compiled programs have them.
        _ => return None,
    })
}

impl Form {
    /// How many of the first `operands` fit.
    pub(super) fn fitting(&self, operands: &[Operand]) -> usize {
        self.slots.iter().zip(operands).take_while(|(slot, operand)| fits(slot, operand)).count()
    }

    pub(super) fn takes(&self, operands: &[Operand]) -> bool {
        self.slots.len() == operands.len() && self.fitting(operands) == operands.len()
    }
}

/// The numbers that `slot` takes, if it takes only numbers.
pub(super) fn range_of(slot: &str) -> Option<RangeInclusive<i32>> {
    Some(match slot {
        "flag" => 0..=7,
        "shift" => 0..=31,
        "code" => 0..=1023,
        "simm" => i16::MIN.into()..=i16::MAX.into(),
        "uimm" => 0..=u16::MAX.into(),
        "imm" => i32::MIN..=i32::MAX,
        _ => return None,
    })
}

fn fits(slot: &str, operand: &Operand) -> bool {
    match operand {
        Operand::Register(_) => matches!(slot, "rd" | "rs" | "rt"),
        Operand::FloatRegister(_) => matches!(slot, "fd" | "fs" | "ft"),
        Operand::Real(_) => slot == "real",
        Operand::Skip => slot == "label",
        Operand::Value(value) => slot == "place" || value_fits(slot, value),
        Operand::Indexed { offset: None, .. } => slot == "place" || slot.ends_with("(rs)"),
        Operand::Indexed { offset: Some(offset), .. } => {
            slot == "place" || slot.strip_suffix("(rs)").is_some_and(|slot| value_fits(slot, offset))
        }
    }
}

pub(super) fn value_fits(slot: &str, value: &Value) -> bool {
    match (value.known(), value.part) {
        (Some(number), _) => {
            matches!(slot, "addr" | "real") || range_of(slot).is_some_and(|range| range.contains(&number))
        }
        (None, Part::Whole) => matches!(slot, "addr" | "label"),
        (None, Part::Lo) => slot == "simm",
        (None, Part::Upper | Part::Lower | Part::Hi) => slot == "uimm",
    }
}
