//! The ways in which a value can be written.

use std::fmt;

use serde_json::{Value as Json, json};
use tandem_shared::Diagnostic;
use tandem_shared::text::{nearest, quote};
use tandem_views::values;

use super::number::Number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Decimal,
    Unsigned,
    Hexadecimal,
    Octal,
    Binary,
    Character,
    Real,
    /// Characters, up to a zero.
    Text,
    Instruction,
}

/// What a user has chosen. The rest follows from what is shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Format {
    pub(crate) notation: Option<Notation>,
    /// The size of each value.
    pub(crate) bytes: Option<u8>,
}

/// One choice, by its word and by gdb's letter.
struct Choice {
    word: &'static str,
    letter: Option<char>,
    format: Format,
}

const fn notation(word: &'static str, letter: char, notation: Notation) -> Choice {
    Choice { word, letter: Some(letter), format: Format { notation: Some(notation), bytes: None } }
}

const fn size(word: &'static str, letter: char, bytes: u8) -> Choice {
    Choice { word, letter: Some(letter), format: Format { notation: None, bytes: Some(bytes) } }
}

const fn real(word: &'static str, bytes: u8) -> Choice {
    Choice { word, letter: None, format: Format { notation: Some(Notation::Real), bytes: Some(bytes) } }
}

const CHOICES: [Choice; 15] = [
    notation("decimal", 'd', Notation::Decimal),
    notation("unsigned", 'u', Notation::Unsigned),
    notation("hex", 'x', Notation::Hexadecimal),
    notation("octal", 'o', Notation::Octal),
    notation("binary", 't', Notation::Binary),
    notation("char", 'c', Notation::Character),
    notation("string", 's', Notation::Text),
    notation("real", 'f', Notation::Real),
    notation("instruction", 'i', Notation::Instruction),
    real("float", 4),
    real("double", 8),
    size("byte", 'b', 1),
    size("half", 'h', 2),
    size("word", 'w', 4),
    size("doubleword", 'g', 8),
];

impl Format {
    fn with(self, other: Self) -> Self {
        Self { notation: other.notation.or(self.notation), bytes: other.bytes.or(self.bytes) }
    }

    /// The same, with such `words` as `hex,byte` over it.
    pub(super) fn with_words(self, words: &str) -> Result<Self, Diagnostic> {
        words.split(',').map(str::trim).try_fold(self, |format, word| {
            let choice = CHOICES.iter().find(|choice| choice.word.eq_ignore_ascii_case(word));
            choice.map(|choice| format.with(choice.format)).ok_or_else(|| {
                let known = CHOICES.map(|choice| choice.word);
                let error = Diagnostic::new(format!("{} is no format", quote(word))).suggest(nearest(word, known));
                error.help(format!("the formats are {}", known.join(", ")))
            })
        })
    }

    /// That of such `letters` as `xb`.
    pub(crate) fn of_letters(letters: &str) -> Result<Self, Diagnostic> {
        letters.chars().try_fold(Self::default(), |format, letter| {
            let choice = CHOICES.iter().find(|choice| choice.letter == Some(letter));
            choice.map(|choice| format.with(choice.format)).ok_or_else(|| {
                let known = CHOICES.iter().filter_map(|choice| Some(format!("{} {}", choice.letter?, choice.word)));
                let error = Diagnostic::new(format!("{} is no letter of a format", quote(&letter.to_string())));
                error.help(format!("the letters are {}", known.collect::<Vec<String>>().join(", ")))
            })
        })
    }

    /// A number that is in no place, and so has no size of its own.
    pub(super) fn number(self, number: Number) -> Result<Shown, Diagnostic> {
        let item = match (number, self.notation) {
            (_, Some(Notation::Text | Notation::Instruction)) => {
                return Err(Diagnostic::new("that format is for memory").help("`*` before an address gives its memory"));
            }
            (Number::Integer(integer), Some(Notation::Real)) => Item::new((integer as f64).to_bits(), 8, self.notation),
            (Number::Integer(integer), _) => {
                let fits_a_word =
                    i32::try_from(integer).is_ok() || (self.notation.is_some() && u32::try_from(integer).is_ok());
                let is_signed = matches!(self.notation, None | Some(Notation::Decimal));
                let usual = if fits_a_word && !(is_signed && integer > i32::MAX.into()) { 4 } else { 8 };
                Item::new(integer as u64, self.bytes.unwrap_or(usual), self.notation)
            }
            (Number::Real(real), notation) => Item::new(real.to_bits(), 8, notation.or(Some(Notation::Real))),
        };
        Ok(Shown::One(item))
    }
}

/// One value. It displays as its notation says; with none, as an integer that has its hexadecimal too if it is large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Item {
    bits: u64,
    bytes: u8,
    notation: Option<Notation>,
}

impl Item {
    pub(super) fn new(bits: u64, bytes: u8, notation: Option<Notation>) -> Self {
        Self { bits: bits & u64::MAX >> (64 - 8 * bytes), bytes, notation }
    }

    pub(super) fn number(self) -> Number {
        match (self.notation, self.bytes) {
            // A float equals the decimal that it is printed as, which as a double it would not.
            (Some(Notation::Real), 4) => Number::Real(self.plain().parse().unwrap_or(f64::NAN)),
            (Some(Notation::Real), _) => Number::Real(f64::from_bits(self.bits)),
            (Some(Notation::Unsigned), _) => Number::Integer(self.bits as i64),
            _ => Number::Integer(values::signed(self.bits, self.bytes)),
        }
    }

    /// In a list, which has no room for two notations.
    pub(crate) fn plain(self) -> String {
        Self { notation: self.notation.or(Some(Notation::Decimal)), ..self }.to_string()
    }

    /// A number, if that is how it is written and JSON has it.
    fn json(self) -> Json {
        let text = self.plain();
        let is_number = matches!(self.notation, None | Some(Notation::Decimal | Notation::Unsigned | Notation::Real));
        text.parse().ok().filter(|_| is_number).unwrap_or(Json::String(text))
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bits, bytes, notation } = *self;
        let width = usize::from(bytes);
        match notation {
            None => f.write_str(&values::integer(bits, bytes)),
            Some(Notation::Decimal) => write!(f, "{}", values::signed(bits, bytes)),
            Some(Notation::Unsigned) => write!(f, "{bits}"),
            Some(Notation::Hexadecimal | Notation::Instruction) => write!(f, "0x{bits:00$x}", 2 * width),
            Some(Notation::Octal) => write!(f, "0o{bits:o}"),
            Some(Notation::Binary) => write!(f, "0b{bits:00$b}", 8 * width),
            Some(Notation::Character | Notation::Text) => write!(f, "'{}'", (bits as u8).escape_ascii()),
            Some(Notation::Real) => f.write_str(&values::real(bits, bytes)),
        }
    }
}

/// What is printed of an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shown {
    One(Item),
    Many(Vec<Item>),
    Text(Vec<u8>),
    /// A register that a program may use for a float, or with the next for a double.
    FloatOrDouble {
        float: Item,
        double: Item,
    },
}

impl Shown {
    /// Such as "from 1 to 2". Of a list, it gives the first element that differs in `new`.
    pub(crate) fn change_to(&self, new: &Self) -> String {
        if let (Self::Many(old), Self::Many(new)) = (self, new) {
            let mut changes = old.iter().zip(new).enumerate().filter(|(_, (old, new))| old != new);
            if let Some((index, (old, new))) = changes.next() {
                let others = match changes.count() {
                    0 => String::new(),
                    more => format!(", and {more} more"),
                };
                return format!("element {index} from {old} to {new}{others}");
            }
        }
        format!("from {self} to {new}")
    }

    pub(super) fn json(&self) -> Json {
        match self {
            Self::One(item) => item.json(),
            Self::Many(items) => items.iter().map(|item| item.json()).collect(),
            Self::Text(bytes) => json!(String::from_utf8_lossy(bytes)),
            Self::FloatOrDouble { float, double } => json!({ "float": float.json(), "double": double.json() }),
        }
    }
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::One(item) => item.fmt(f),
            Self::Many(items) => f.write_str(&values::list(items.iter().map(|item| item.plain()))),
            Self::Text(bytes) => f.write_str(&values::quoted(bytes)),
            Self::FloatOrDouble { float, double } => write!(f, "{double} as a double, {float} as a float"),
        }
    }
}
