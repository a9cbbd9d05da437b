//! Parsers for the values of options.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tandem_functional::{Dialect, InstructionSet};
use tandem_timing::Machine;
use tandem_views::Window;

/// Parses one of `words`, in any letter case, to its value.
pub(crate) fn choice<T>(words: impl IntoIterator<Item = (&'static str, T)>) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    let words: Vec<(&str, T)> = words.into_iter().collect();
    let known = PossibleValuesParser::new(words.iter().map(|&(word, _)| word));
    known.try_map(move |typed| match words.iter().find(|(word, _)| word.eq_ignore_ascii_case(&typed)) {
        Some(&(_, value)) => Ok(value),
        None => Err(typed),
    })
}

pub(crate) fn machine() -> impl TypedValueParser<Value = Machine> {
    choice(Machine::ALL.iter().map(|&machine| (machine.name(), machine)))
}

pub(super) fn isa() -> impl TypedValueParser<Value = &'static InstructionSet> {
    choice(InstructionSet::all().iter().map(|&set| (set.name(), set)))
}

pub(super) fn dialect() -> impl TypedValueParser<Value = &'static Dialect> {
    choice(Dialect::all().into_iter().map(|dialect| (dialect.name(), dialect)))
}

/// `KEY=VALUE`, as it was typed.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub(crate) key: String,
    pub(crate) value: String,
}

pub(crate) fn assignment(text: &str) -> Result<Assignment, &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    Ok(Assignment { key: key.trim().to_owned(), value: value.to_owned() })
}

/// A number of instructions or bytes, which may have commas as the report prints it, or a power of ten as in `5e6`.
pub(crate) fn large_number(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a whole number, such as 5000000, 5,000,000 or 5e6";
    let (digits, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    if digits.split(',').skip(1).any(|group| group.len() != 3) {
        return Err(EXPECTED);
    }
    let number: u64 = digits.replace(',', "").parse().map_err(|_| EXPECTED)?;
    let factor = power.parse().ok().and_then(|power| 10_u64.checked_pow(power)).ok_or(EXPECTED)?;
    number.checked_mul(factor).ok_or(EXPECTED)
}

const EXPECTED_WINDOW: &str = "expected FROM..TO, the numbers of the first and last instructions, such as 1..50";

/// Parses `FROM..TO`, where either end may be left out.
pub(crate) fn window(text: &str) -> Result<Window, &'static str> {
    let (from, to) = text.split_once("..").ok_or(EXPECTED_WINDOW)?;
    let first = window_end(from)?.unwrap_or(1).max(1);
    let last = window_end(to)?.unwrap_or(u64::MAX);
    if last < first {
        return Err("the window ends before it begins; instructions count from 1");
    }
    Ok(first..=last)
}

/// `None` for an end that is left out.
fn window_end(text: &str) -> Result<Option<u64>, &'static str> {
    let text = text.trim();
    if text.is_empty() {
        return Ok(None);
    }
    let number = text.parse().map_err(|_| EXPECTED_WINDOW)?;
    Ok(Some(number))
}
