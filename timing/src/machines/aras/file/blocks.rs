//! The keys of one block.

use tandem_shared::text::{integer, nearest, quote, same_name};

use super::source::{Item, Source, Span, Table, Word, scalar};
use crate::class::Class;
use crate::machines::aras::design::{DesignBlock, MOST_SLOTS};
use crate::machines::aras::micro_op::MicroOp;

const LONGEST_NAME: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum BlockKey {
    Name,
    Ops,
    Accepts,
    Links,
    Slots,
}

const KEYS: [(&str, BlockKey); 5] = [
    ("name", BlockKey::Name),
    ("ops", BlockKey::Ops),
    ("accepts", BlockKey::Accepts),
    ("links", BlockKey::Links),
    ("slots", BlockKey::Slots),
];

/// A block whose links are still names.
pub(super) struct Draft {
    pub(super) block: DesignBlock,
    pub(super) links: Option<Vec<Word>>,
    /// What an error about the whole block points at: its `ops`, or else its header.
    pub(super) span: Span,
}

impl Draft {
    /// The block of `table`, which is in `stage` and has `earlier` blocks before it.
    pub(super) fn read(source: &mut Source<'_>, table: &Table<'_, '_>, stage: usize, earlier: usize) -> Self {
        let block = DesignBlock {
            name: format!("B{}", earlier + 1),
            stage,
            ops: Vec::new(),
            accepts: Class::ALL.to_vec(),
            links: Vec::new(),
            slots: 1,
        };
        let mut draft = Self { block, links: None, span: table.span.clone() };
        let mut seen = Vec::new();
        let mut has_unknown_key = false;
        for (typed, item) in table.entries {
            if source.has_given_up() {
                break;
            }
            let Some(&(_, key)) = KEYS.iter().find(|(name, _)| same_name(name, typed.get_ref())) else {
                refuse_unknown_key(source, typed.get_ref(), &typed.span());
                has_unknown_key = true;
                continue;
            };
            if seen.contains(&key) {
                source.report(source.error(&typed.span(), typed.get_ref(), "this key is already set"));
            } else {
                draft.take(source, key, item);
                seen.push(key);
            }
        }

        // An unknown key may be one of these misspelt, and has its error already.
        if !seen.contains(&BlockKey::Ops) && !seen.contains(&BlockKey::Slots) && !has_unknown_key {
            source.refuse(&draft.span, "a block needs `ops`, or `slots` if it is a buffer");
        } else if !draft.block.ops.is_empty() && draft.block.slots > 1 {
            source.refuse(&draft.span, "only a buffer has `slots`, and it has no `ops`");
        }
        draft
    }

    fn take(&mut self, source: &mut Source<'_>, key: BlockKey, item: &Item<'_>) {
        match key {
            BlockKey::Name => self.block.name = name(source, item),
            BlockKey::Ops => {
                self.span = item.span();
                let words = source.words(item);
                self.block.ops = source.choose(&words, &MicroOp::ALL.map(|op| (op.name(), op)), "a micro-operation");
            }
            BlockKey::Accepts => {
                let words = source.words(item);
                let classes = source.choose(&words, &Class::ALL.map(|class| (class.name(), class)), "a class");
                self.block.accepts.retain(|class| classes.contains(class));
            }
            BlockKey::Links => self.links = Some(source.words(item)),
            BlockKey::Slots => self.block.slots = slots(source, item),
        }
    }
}

fn refuse_unknown_key(source: &mut Source<'_>, typed: &str, span: &Span) {
    let names = KEYS.map(|(name, _)| name);
    let error = source.error(span, typed, format!("a block has no key {}", quote(typed)));
    let error = if source.contents.knows(typed) {
        error.help("settings go before the first `[[stage]]`")
    } else if let Some(near) = nearest(typed, names) {
        error.suggest(Some(near))
    } else {
        error.help(format!("its keys are {}", names.join(", ")))
    };
    source.report(error);
}

fn name(source: &mut Source<'_>, item: &Item<'_>) -> String {
    let name = scalar(item).unwrap_or_default();
    if name.trim().is_empty() || name.chars().count() > LONGEST_NAME {
        source.refuse(&item.span(), format!("a block's name is text of 1 to {LONGEST_NAME} characters"));
    }
    name
}

fn slots(source: &mut Source<'_>, item: &Item<'_>) -> usize {
    match scalar(item).map(|text| integer(&text)) {
        Some(Ok(slots)) if (1..=MOST_SLOTS as i64).contains(&slots) => slots as usize,
        _ => {
            source.refuse(&item.span(), format!("`slots` takes a whole number from 1 to {MOST_SLOTS}"));
            1
        }
    }
}
