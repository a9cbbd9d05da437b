//! What an expression stands for.

use tandem_functional::{Element, Integers};
use tandem_shared::{Address, Architecture, Diagnostic, Register, RegisterId};

use super::Scene;
use super::format::{Format, Shown};
use super::number::{Binary, Number};
use super::place::{Array, Extent, Place};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    Number(Number),
    /// An integer register, or a scalar one.
    Integer {
        register: RegisterId,
        number: u8,
    },
    /// Any other register, or a label of data.
    Place(Place),
    ProgramCounter,
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<Expression>, Box<Expression>),
    /// `whole[first]`, or `whole[first..last]`.
    Part {
        whole: Box<Expression>,
        first: Box<Expression>,
        last: Option<Box<Expression>>,
    },
    /// The memory from one address to another, with both ends.
    Range {
        first: Box<Expression>,
        last: Box<Expression>,
    },
    /// `first@count`.
    Repeat {
        first: Box<Expression>,
        count: Box<Expression>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate,
    Not,
    /// The memory at an address.
    Contents,
    AddressOf,
}

pub(super) enum Value {
    Number(Number),
    Place(Place),
}

impl Expression {
    pub(super) fn of_register(register: RegisterId, architecture: &Architecture) -> Self {
        match (architecture.register(register), architecture.words_of(register).len()) {
            (Some(Register::Integer(number) | Register::Scalar(number)), _) => Self::Integer { register, number },
            (Some(Register::Vector(_)), words) => Self::Place(Place::Elements { register, elements: 0..words }),
            _ => Self::Place(Place::Register(register)),
        }
    }

    /// Whether it is true or false, as a comparison is.
    pub(crate) fn is_a_test(&self) -> bool {
        matches!(self, Self::Binary(Binary::Or | Binary::And | Binary::Compare(_), ..) | Self::Unary(Unary::Not, _))
    }

    pub(super) fn value(&self, scene: Scene<'_>) -> Result<Value, Diagnostic> {
        let architecture = scene.state.architecture();
        let memory = |array| Value::Place(Place::Memory(array));
        Ok(match self {
            Self::Number(number) => Value::Number(*number),
            Self::Integer { register, .. } => Value::Place(Place::Register(*register)),
            Self::Place(place) => Value::Place(place.clone()),
            Self::ProgramCounter => {
                let next = scene.pc.and_then(|pc| scene.info.instruction(pc));
                let next = next.ok_or_else(|| Diagnostic::new("`$pc` has no value: no instruction comes next"))?;
                Value::Number(Number::Integer(next.address.0.into()))
            }
            Self::Unary(Unary::Contents, operand) => match operand.value(scene)? {
                Value::Place(Place::Memory(array)) if is_several(array, architecture) => memory(array.of_values(1)),
                _ => memory(Array::at(operand.address(scene)?, architecture)),
            },
            Self::Unary(Unary::AddressOf, operand) => match operand.value(scene)? {
                Value::Place(Place::Memory(array)) => Value::Number(Number::Integer(array.start.0.into())),
                // A label of code is its address already.
                Value::Number(number) => Value::Number(number),
                Value::Place(_) => return Err(Diagnostic::new("a register has no address")),
            },
            Self::Unary(Unary::Negate, operand) => Value::Number(match operand.number(scene)? {
                Number::Integer(integer) => Number::Integer(integer.wrapping_neg()),
                Number::Real(real) => Number::Real(-real),
            }),
            Self::Unary(Unary::Not, operand) => Value::Number(Number::of_truth(!operand.holds(scene)?)),
            Self::Binary(operator, left, right) => {
                let left = left.number(scene)?;
                Value::Number(match operator.shortcut(left) {
                    Some(result) => result,
                    None => operator.apply(left, right.number(scene)?).map_err(Diagnostic::new)?,
                })
            }
            Self::Part { whole, first, last } => {
                let first = first.integer(scene)?;
                let last = last.as_ref().map_or(Ok(first), |last| last.integer(scene))?;
                Value::Place(whole.part(first, last, scene)?)
            }
            Self::Range { first, last } => {
                let (first, last) = (first.address(scene)?, last.address(scene)?);
                let distance = last.0.checked_sub(first.0).ok_or_else(|| Diagnostic::new(ENDS_TOO_SOON))?;
                memory(Array { extent: Extent::Reaching(u64::from(distance) + 1), ..Array::at(first, architecture) })
            }
            Self::Repeat { first, count } => {
                let count = u64::try_from(count.integer(scene)?).ok().filter(|&count| count > 0);
                memory(first.memory(scene)?.of_values(count.ok_or_else(|| Diagnostic::new("a count is at least 1"))?))
            }
        })
    }

    /// The memory that it is, or else one value at the address that it gives.
    pub(crate) fn memory(&self, scene: Scene<'_>) -> Result<Array, Diagnostic> {
        match self.value(scene)? {
            Value::Place(Place::Memory(array)) => Ok(array),
            _ => Ok(Array::at(self.address(scene)?, scene.state.architecture())),
        }
    }

    /// The register or the memory that it is, or else one value at the address that it gives.
    pub(crate) fn place(&self, scene: Scene<'_>) -> Result<Place, Diagnostic> {
        match self.value(scene)? {
            Value::Place(place) => Ok(place),
            Value::Number(_) => Ok(Place::Memory(self.memory(scene)?)),
        }
    }

    /// Its elements from `first` to `last`.
    fn part(&self, first: i64, last: i64, scene: Scene<'_>) -> Result<Place, Diagnostic> {
        let count = last.checked_sub(first).and_then(|distance| u64::try_from(distance).ok());
        let count = count.ok_or_else(|| Diagnostic::new(ENDS_TOO_SOON))? + 1;
        if let Value::Place(Place::Elements { register, elements }) = self.value(scene)? {
            if first < 0 || last >= elements.len() as i64 {
                return Err(Diagnostic::new(format!("the elements are 0 to {}", elements.len() - 1)));
            }
            let start = elements.start + first as usize;
            return Ok(Place::Elements { register, elements: start..start + count as usize });
        }
        if let Value::Place(Place::Register(_) | Place::Real { .. }) = self.value(scene)? {
            return Err(Diagnostic::new("that register has no elements").help("bit 3 of the mask is `VM >> 3 & 1`"));
        }
        let array = self.memory(scene)?;
        let elements = array.count(Format::default(), scene.state.architecture());
        if matches!(array.extent, Extent::Addresses(1..)) && (first < 0 || last as u64 >= elements) {
            let error = Diagnostic::new(format!("the elements are 0 to {}", elements - 1));
            return Err(
                error.help("any word can be reached by its distance in bytes: `*(&table + 40)`, or `*(pointer + 4)`")
            );
        }
        let cell = array.first(Format::default(), scene.state.architecture());
        let start = first.saturating_mul(cell.length().into()).saturating_add(array.start.0.into());
        let start = u32::try_from(start).map_err(|_| Diagnostic::new("that element lies outside memory"))?;
        let element = if array.element == Element::Unknown { Element::Integer(cell.bytes) } else { array.element };
        Ok(Place::Memory(Array { start: Address(start), element, ..array }.of_values(count)))
    }

    /// As in C, an array stands for its address.
    fn number(&self, scene: Scene<'_>) -> Result<Number, Diagnostic> {
        match self.value(scene)? {
            Value::Number(number) => Ok(number),
            Value::Place(Place::Memory(Array { element: Element::Unknown, extent: Extent::Addresses(8), .. }))
                if scene.info.program().is_compiled() =>
            {
                Err(Diagnostic::new("a variable of 8 bytes may be a double, a long long or an array")
                    .help("put `.d` after it for a double, `.l` for a long long, or `&` before it for its address"))
            }
            Value::Place(Place::Memory(array)) if is_several(array, scene.state.architecture()) => {
                Ok(Number::Integer(array.start.0.into()))
            }
            Value::Place(place) => match place.shown(Format::default(), scene)? {
                Shown::One(item) => Ok(item.number()),
                Shown::FloatOrDouble { .. } => Err(Diagnostic::new("that register may hold a float or a double")
                    .help("put `.s` after it for a float, or `.d` for a double")),
                Shown::Many(_) | Shown::Text(_) => {
                    Err(Diagnostic::new("expected one number, and found several").help("choose one, as in `VR1[0]`"))
                }
            },
        }
    }

    fn integer(&self, scene: Scene<'_>) -> Result<i64, Diagnostic> {
        self.number(scene)?.integer().map_err(Diagnostic::new)
    }

    pub(crate) fn address(&self, scene: Scene<'_>) -> Result<Address, Diagnostic> {
        self.number(scene)?.address().map_err(Diagnostic::new)
    }

    pub(crate) fn holds(&self, scene: Scene<'_>) -> Result<bool, Diagnostic> {
        Ok(self.number(scene)?.is_true())
    }

    /// `false` only if the integer registers are enough to show that it does not hold.
    pub(crate) fn may_hold(&self, integers: Integers<'_>) -> bool {
        self.number_from(integers).is_none_or(Number::is_true)
    }

    fn number_from(&self, integers: Integers<'_>) -> Option<Number> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Integer { number, .. } => Some(Number::Integer(integers(*number))),
            Self::Binary(operator, left, right) => {
                let left = left.number_from(integers)?;
                operator.shortcut(left).or_else(|| operator.apply(left, right.number_from(integers)?).ok())
            }
            _ => None,
        }
    }
}

const ENDS_TOO_SOON: &str = "the range ends before it begins";

fn is_several(array: Array, architecture: &Architecture) -> bool {
    array.count(Format::default(), architecture) > 1
}
