//! What the directives of a program have declared each part of its data to be, so that a label can be printed as that.

use std::ops::Range;

use tandem_shared::Address;

use super::labels::Labels;
use crate::symbols::{Element, Meaning, Symbol};

#[derive(Debug)]
struct Declaration {
    addresses: Range<Address>,
    element: Element,
}

#[derive(Debug, Default)]
pub(crate) struct Declarations(Vec<Declaration>);

impl Declarations {
    /// A list that goes on from the one before, as an array does on its next line, is part of that.
    pub(crate) fn add(&mut self, addresses: Range<Address>, element: Element) {
        match self.0.last_mut() {
            _ if addresses.is_empty() => {}
            Some(last) if last.element == element && last.addresses.end == addresses.start => {
                last.addresses.end = addresses.end;
            }
            _ => self.0.push(Declaration { addresses, element }),
        }
    }

    /// The symbols of `labels`, which are of data unless `is_code` says otherwise. Data reaches to the next label, or to
    /// the end of what was declared alike.
    pub(crate) fn symbols(mut self, labels: &Labels, is_code: impl Fn(Address) -> bool) -> Vec<Symbol> {
        self.0.sort_by_key(|declaration| declaration.addresses.start);
        let mut starts: Vec<Address> = labels.addresses().collect();
        starts.sort_unstable();
        labels.symbols(|address| {
            if is_code(address) {
                return Meaning::Code;
            }
            let begun = self.0.partition_point(|declaration| declaration.addresses.start <= address);
            let Some(declared) = self.0[..begun].last().filter(|it| it.addresses.contains(&address)) else {
                return Meaning::Data { bytes: 0, element: Element::Unknown };
            };
            let next = starts.get(starts.partition_point(|&start| start <= address));
            let end = next.map_or(declared.addresses.end, |&next| next.min(declared.addresses.end));
            Meaning::Data { bytes: end.0 - address.0, element: declared.element }
        })
    }
}
