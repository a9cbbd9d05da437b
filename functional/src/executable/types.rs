//! What the global and static variables of a program are made of, by DWARF's entries for them.
//!
//! Only numbers, pointers and arrays of those are known. Damage, or too much to read, only loses types.

use std::collections::HashMap;

use gimli::{
    Abbreviations, AttributeValue, DebugAbbrev, DebugAbbrevOffset, DebugInfo, DebuggingInformationEntry, DwAt,
    EndianSlice, RunTimeEndian, UnitHeader,
};
use tandem_shared::Address;
use tandem_shared::state::ByteOrder;

use super::layout::Layout;
use crate::symbols::Element;

type Bytes<'a> = EndianSlice<'a, RunTimeEndian>;
type Entry<'a> = DebuggingInformationEntry<Bytes<'a>>;

// A forged file can have the same bytes read over and over, so the work is limited.
const MOST_UNITS: usize = 1 << 12;
const LONGEST_ABBREVIATIONS: usize = 1 << 16;
const MOST_ATTRIBUTES: usize = 1 << 25;
/// From a variable to its declaration, and through `typedef`s, qualifiers and arrays.
const MOST_REFERENCES: usize = 16;
const POINTER_BYTES: u8 = 4;

/// The element of each variable whose type is known, by its address.
pub(super) fn elements(bytes: &[u8], layout: &Layout) -> HashMap<Address, Element> {
    let endian = layout.dwarf_endian();
    let tables = layout.section(bytes, ".debug_abbrev").or_empty();
    let mut headers = DebugInfo::new(layout.section(bytes, ".debug_info").or_empty(), endian).units();

    let (mut elements, mut attributes_left) = (HashMap::new(), MOST_ATTRIBUTES);
    for header in std::iter::from_fn(|| headers.next().ok()?).take(MOST_UNITS) {
        let table = tables.get(header.debug_abbrev_offset().0..).unwrap_or_default();
        let table = DebugAbbrev::new(&table[..table.len().min(LONGEST_ABBREVIATIONS)], endian);
        let Ok(abbreviations) = table.abbreviations(DebugAbbrevOffset(0)) else { continue };

        let mut unit = Unit { header: &header, abbreviations: &abbreviations, attributes_left: &mut attributes_left };
        let mut entries = header.entries(&abbreviations);
        while let Ok(Some(entry)) = entries.next_dfs()
            && unit.can_afford(entry)
        {
            if let Some(address) = fixed_address(entry, layout.byte_order) {
                elements.extend(unit.element_of(entry).map(|element| (address, element)));
            }
        }
    }
    elements
}

/// Where `entry` lies, if it is a variable that has one address for the whole run.
fn fixed_address(entry: &Entry<'_>, order: ByteOrder) -> Option<Address> {
    let location = entry.attr_value(gimli::DW_AT_location).filter(|_| entry.tag() == gimli::DW_TAG_variable)?;
    let (&operation, operand) = location.exprloc_value()?.0.slice().split_first()?;
    if operation == gimli::DW_OP_addr.0 { Some(Address(order.word(operand.try_into().ok()?))) } else { None }
}

/// The entries of one source file.
struct Unit<'a, 'b> {
    header: &'b UnitHeader<Bytes<'a>>,
    abbreviations: &'b Abbreviations,
    attributes_left: &'b mut usize,
}

impl<'a> Unit<'a, '_> {
    fn can_afford(&mut self, entry: &Entry<'a>) -> bool {
        *self.attributes_left = self.attributes_left.saturating_sub(1 + entry.attrs().len());
        *self.attributes_left > 0
    }

    /// The entry that the `attribute` of `entry` refers to.
    fn follow(&mut self, entry: &Entry<'a>, attribute: DwAt) -> Option<Entry<'a>> {
        let AttributeValue::UnitRef(offset) = entry.attr_value(attribute)? else { return None };
        self.header.entry(self.abbreviations, offset).ok().filter(|entry| self.can_afford(entry))
    }

    fn element_of(&mut self, variable: &Entry<'a>) -> Option<Element> {
        let (mut entry, mut is_array) = (variable.clone(), false);
        for _ in 0..MOST_REFERENCES {
            match entry.tag() {
                gimli::DW_TAG_pointer_type => return Some(Element::Integer(POINTER_BYTES)),
                gimli::DW_TAG_base_type if is_array && is_character(&entry) => return Some(Element::Text),
                gimli::DW_TAG_base_type => return number(&entry),
                gimli::DW_TAG_array_type => is_array = true,
                _ => {}
            }
            let ways_on = [gimli::DW_AT_type, gimli::DW_AT_specification, gimli::DW_AT_abstract_origin];
            entry = ways_on.into_iter().find_map(|attribute| self.follow(&entry, attribute))?;
        }
        None
    }
}

fn is_character(base_type: &Entry<'_>) -> bool {
    base_type.attr_value(gimli::DW_AT_encoding) == Some(AttributeValue::Encoding(gimli::DW_ATE_signed_char))
}

fn number(base_type: &Entry<'_>) -> Option<Element> {
    let AttributeValue::Encoding(encoding) = base_type.attr_value(gimli::DW_AT_encoding)? else { return None };
    match (encoding, base_type.attr_value(gimli::DW_AT_byte_size)?.u8_value()?) {
        (gimli::DW_ATE_float, bytes @ (4 | 8)) => Some(Element::Real(bytes)),
        (gimli::DW_ATE_signed | gimli::DW_ATE_signed_char, bytes @ (1 | 2 | 4 | 8)) => Some(Element::Integer(bytes)),
        (gimli::DW_ATE_unsigned | gimli::DW_ATE_unsigned_char | gimli::DW_ATE_boolean, bytes @ (1 | 2 | 4 | 8)) => {
            Some(Element::Unsigned(bytes))
        }
        _ => None,
    }
}
