//! The instruction of a row, in whatever spelling a simulator gave it.

use std::fmt;

use tandem_functional::{InstructionSet, LastOperand, Mnemonic};
use tandem_shared::text::word;
use tandem_shared::{Isa, Register};

use super::cells::{is_number, whole_number};
use super::form::{PIPELINE, is_title};

const MOST_OPERANDS: usize = 3;
/// A jump is done in ID or Issue, so its row has no more cycles than this.
const CYCLES_OF_A_JUMP: usize = 2;

#[derive(Clone, Debug)]
pub(super) struct Instruction {
    /// Never empty. Another dialect's name may stand for several, as `ADD` does.
    mnemonics: Vec<Mnemonic>,
    /// Empty if the table leaves them out.
    operands: Vec<Operand>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Operand {
    Register(Register),
    Number(i32),
    Address {
        offset: i32,
        base: Register,
    },
    Label(String),
    /// What a simulator has put in place of a label: an address, a position or a distance.
    Place(i32),
}

impl Instruction {
    /// Reads the instruction that `words` begin with, and leaves them just after it.
    pub(super) fn read(words: &mut &[&str]) -> Option<Self> {
        let mnemonics = mnemonics(next_word(words)?);
        let mnemonic = *mnemonics.first()?;

        let mut operands = Vec::new();
        if has_operands(mnemonic, words) {
            for position in 1..=mnemonic.operands {
                if begins_with_named_cells(words) {
                    break;
                }
                let kind = if position == mnemonic.operands { mnemonic.last_operand } else { LastOperand::Other };
                operands.push(operand(kind, words)?);
            }
        }
        // A simulator may print the operands that an instruction does not have.
        for _ in mnemonic.operands..MOST_OPERANDS {
            let mut ahead = *words;
            if next_word(&mut ahead).is_some_and(|word| matches!(word, "NONE" | "NULL")) {
                *words = ahead;
            }
        }
        Some(Self { mnemonics, operands })
    }

    /// Whether the two can be one instruction. What either leaves out is not held against it.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let agree = |(ours, theirs): (&Operand, &Operand)| match (ours, theirs) {
            (Operand::Label(_), Operand::Place(_)) | (Operand::Place(_), Operand::Label(_)) => true,
            _ => ours == theirs,
        };
        self.mnemonics.iter().any(|mnemonic| other.mnemonics.contains(mnemonic))
            && self.operands.iter().zip(&other.operands).all(agree)
    }
}

/// Whether `word` is a mnemonic of the course's own.
pub(super) fn is_mnemonic(word: &str) -> bool {
    InstructionSet::of(Isa::Mips).is_some_and(|set| set.mnemonic(word).is_some())
}

/// The mnemonics that `word` may stand for.
pub(super) fn mnemonics(word: &str) -> Vec<Mnemonic> {
    let Some(set) = InstructionSet::of(Isa::Mips) else { return Vec::new() };
    // A simulator may print the name of a constant, which can have no dot.
    let word = word.replace('_', ".");
    if let Some(mnemonic) = set.mnemonic(&word) {
        return vec![mnemonic];
    }
    // With no operands, another dialect's `END` or `STOP` cannot be told from a remark.
    set.equivalents(&word).into_iter().filter(|mnemonic| mnemonic.operands > 0).collect()
}

/// Some tables give only the mnemonic, and then the cycles follow at once.
fn has_operands(mnemonic: Mnemonic, words: &[&str]) -> bool {
    let is_cycle = |word: &&&str| word.bytes().all(|byte| byte.is_ascii_digit()) && whole_number(word) != Some(0);
    let numbers = words.iter().filter(|word| !word.is_empty()).take_while(is_cycle).count();
    let is_jump = mnemonic.operands == 1 && mnemonic.last_operand == LastOperand::Target;
    numbers == 0 || (is_jump && numbers > CYCLES_OF_A_JUMP)
}

/// Whether `words` begin as `FT=5` or `Fetch=5 Decode=6` do. `fetch` alone may well be a label.
fn begins_with_named_cells(mut words: &[&str]) -> bool {
    let Some(title) = next_word(&mut words).filter(|word| PIPELINE.column_named(word) == Some(0)) else { return false };
    let has_cycle = next_word(&mut words).is_some_and(is_number);
    has_cycle && (title == PIPELINE.columns[0].title || next_word(&mut words).is_some_and(is_title))
}

fn next_word<'a>(words: &mut &[&'a str]) -> Option<&'a str> {
    let position = words.iter().position(|word| !word.is_empty())?;
    let word = words[position];
    *words = &words[position + 1..];
    Some(word)
}

fn operand(kind: LastOperand, words: &mut &[&str]) -> Option<Operand> {
    let first = next_word(words)?;
    match kind {
        LastOperand::Address => {
            // The offset may come before the base register, or after it.
            let second = next_word(words)?;
            let address = |offset, base| Some(Operand::Address { offset: number(offset)?, base: register(base)? });
            address(first, second).or_else(|| address(second, first))
        }
        LastOperand::Target => Some(number(first).map_or_else(|| Operand::Label(first.to_owned()), Operand::Place)),
        _ => register(first).map(Operand::Register).or_else(|| number(first).map(Operand::Number)),
    }
}

fn number(text: &str) -> Option<i32> {
    word(text.strip_prefix('#').unwrap_or(text)).ok()
}

/// `R1`, `R01`, `$R1` and `$1` are one register.
pub(super) fn register(word: &str) -> Option<Register> {
    let name = word.strip_prefix('$').unwrap_or(word);
    match name.split_at_checked(1)? {
        ("R", digits) => digits.parse().ok().map(Register::Integer),
        ("F", digits) => digits.parse().ok().map(Register::Float),
        _ => word.strip_prefix('$')?.parse().ok().map(Register::Integer),
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.mnemonics.iter().map(|mnemonic| mnemonic.name).collect();
        f.write_str(&names.join("/"))?;
        for (position, operand) in self.operands.iter().enumerate() {
            write!(f, "{} {operand}", if position == 0 { "" } else { "," })?;
        }
        Ok(())
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Register(register) => write!(f, "{register}"),
            Self::Number(number) | Self::Place(number) => write!(f, "{number}"),
            Self::Address { offset, base } => write!(f, "{offset}({base})"),
            Self::Label(label) => f.write_str(label),
        }
    }
}
