//! From a mnemonic and its operands to real instructions, by the rows of `pseudo.rs`.

use super::form::{Form, Meaning, forms_of, value_fits};
use super::operand::{Operand, Part, Value, integer_register};
use crate::isa::mips32::table::Row;

/// The register that is kept for the assembler.
const AT: u8 = 1;
const REGISTERS: u8 = 32;

/// An instruction of the table, with an operand for each of its written fields.
#[derive(Debug)]
pub(super) struct RealInstruction {
    pub(super) row: &'static Row,
    pub(super) operands: Vec<Operand>,
}

/// The real instructions that `form` makes of `operands`, which fit it.
/// `None` if it needs the register after one, and that is the last.
pub(super) fn expand(form: &Form, operands: Vec<Operand>) -> Option<Vec<RealInstruction>> {
    let mut reals = Vec::new();
    expand_into(form, operands, &mut reals)?;
    Some(reals)
}

fn expand_into(form: &Form, operands: Vec<Operand>, reals: &mut Vec<RealInstruction>) -> Option<()> {
    let (expansion, star) = match form.meaning {
        Meaning::Real(row) => {
            reals.push(RealInstruction { row, operands });
            return Some(());
        }
        Meaning::Pseudo { expansion, star } => (expansion, star),
    };
    let mut expander = Expander { slots: &form.slots, operands: &operands, reals };
    for instruction in expansion.split("; ") {
        let (mnemonic, texts) = instruction.split_once(' ')?;
        let operands = texts.split(", ").map(|text| expander.operand(text)).collect::<Option<_>>()?;
        expander.emit(if mnemonic == "*" { star } else { mnemonic }, operands)?;
    }
    Some(())
}

/// One use of a pseudo-instruction.
struct Expander<'a> {
    slots: &'a [&'static str],
    /// One for each slot.
    operands: &'a [Operand],
    reals: &'a mut Vec<RealInstruction>,
}

impl Expander<'_> {
    fn emit(&mut self, mnemonic: &str, operands: Vec<Operand>) -> Option<()> {
        let form = forms_of(mnemonic).iter().find(|form| form.takes(&operands))?;
        expand_into(form, operands, self.reals)
    }

    /// What `text`, an operand in an expansion, stands for.
    fn operand(&mut self, text: &str) -> Option<Operand> {
        if let Some((before, inside)) = text.strip_suffix(')').and_then(|text| text.rsplit_once('(')) {
            return match (self.operand(inside)?, before) {
                (Operand::Register(base), offset) => {
                    let Operand::Value(offset) = self.operand(offset)? else { return None };
                    Some(Operand::Indexed { offset: Some(offset), base })
                }
                (argument, function) => apply(function, argument).map(Operand::Value),
            };
        }
        if let Some((name, step)) = text.split_once('+') {
            let step: u8 = step.parse().ok()?;
            return match self.named(name)? {
                Operand::Register(number) if number + step < REGISTERS => Some(Operand::Register(number + step)),
                Operand::FloatRegister(number) if number + step < REGISTERS => {
                    Some(Operand::FloatRegister(number + step))
                }
                Operand::Value(address) => self.reach(address, None, step),
                Operand::Indexed { offset: None, base } => {
                    Some(Operand::Indexed { offset: Some(Value::of(step.into())), base })
                }
                Operand::Indexed { offset: Some(offset), base } => self.reach(offset, Some(base), step),
                _ => None,
            };
        }
        match (text, text.parse()) {
            ("%skip", _) => Some(Operand::Skip),
            (_, Ok(number)) => Some(Operand::Value(Value::of(number))),
            _ => integer_register(text).map(Operand::Register).or_else(|| self.named(text)),
        }
    }

    /// The user's operand in the slot `name`, or its half of the slot `name(rs)`.
    fn named(&self, name: &str) -> Option<Operand> {
        self.slots.iter().zip(self.operands).find_map(|(&slot, operand)| match (slot.strip_suffix("(rs)"), operand) {
            (Some(_), Operand::Indexed { base, .. }) if name == "rs" => Some(Operand::Register(*base)),
            (Some(first), Operand::Indexed { offset, .. }) if name == first => offset.clone().map(Operand::Value),
            _ => (slot == name).then(|| operand.clone()),
        })
    }

    /// An operand for the address `step` bytes on from `offset(base)`, after the instructions that it needs.
    fn reach(&mut self, offset: Value, base: Option<u8>, step: u8) -> Option<Operand> {
        if let Some(base) = base.filter(|_| step == 0 && value_fits("simm", &offset)) {
            return Some(Operand::Indexed { offset: Some(offset), base });
        }
        let offset = Value { number: offset.number.wrapping_add(step.into()), ..offset };
        self.emit("lui", vec![Operand::Register(AT), Operand::Value(Value { part: Part::Hi, ..offset.clone() })])?;
        if let Some(base) = base {
            self.emit("addu", [AT, AT, base].map(Operand::Register).to_vec())?;
        }
        Some(Operand::Indexed { offset: Some(Value { part: Part::Lo, ..offset }), base: AT })
    }
}

/// What `function`, such as `%hi`, makes of `argument`.
fn apply(function: &str, argument: Operand) -> Option<Value> {
    let number = match &argument {
        Operand::Real(number) => Some(*number),
        Operand::Value(value) => value.known().map(f64::from),
        _ => None,
    };
    let part = |part| if let Operand::Value(value) = argument { Some(Value { part, ..value }) } else { None };
    match function {
        "%upper" => part(Part::Upper),
        "%lower" => part(Part::Lower),
        "%hi" => part(Part::Hi),
        "%lo" => part(Part::Lo),
        // What a rotation shifts the other way.
        "%rest" => Some(Value::of((32 - number? as i32) % 32)),
        "%single" => Some(Value::of((number? as f32).to_bits() as i32)),
        "%low-word" => Some(Value::of(number?.to_bits() as i32)),
        "%high-word" => Some(Value::of((number?.to_bits() >> 32) as i32)),
        _ => None,
    }
}
