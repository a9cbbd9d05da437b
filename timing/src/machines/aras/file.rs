//! Reading a TOML file of settings and stages.

use std::ops::Range;

use tandem_shared::text::{Line, integer, nearest, printable, quote, same_name};
use tandem_shared::{Diagnostic, Text};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::design::{Design, DesignBlock, MOST_BLOCKS, MOST_SLOTS};
use super::work::{Class, MicroOp};
use super::{lenient, rules};
use crate::settings::Reading;

const BLOCK_KEYS: [&str; 5] = ["name", "ops", "accepts", "links", "slots"];
/// Parsed TOML takes far more memory than its text, and the largest pipeline needs a fraction of this.
const MOST_BYTES: usize = 4 << 20;

/// Reads `text`; a design in it is called `name`.
pub(crate) fn read_file(text: &Text, name: &str, reading: &mut Reading<'_>) {
    if text.statements().map(|(_, code)| code.len() + 1).sum::<usize>() > MOST_BYTES {
        let message = format!("{} is over the limit of 4 MiB of TOML for at most {MOST_BLOCKS} blocks", text.name());
        return reading.errors.push(Diagnostic::new(message));
    }
    let strict = lenient::strict_toml(text);
    let starts = std::iter::once(0).chain(strict.match_indices('\n').map(|(end, _)| end + 1));
    let lines: Vec<(usize, Line<'_>)> = starts.zip(text.lines()).filter(|(_, line)| !line.code().is_empty()).collect();
    if lines.is_empty() {
        return;
    }
    let mut file = File { lines, reading };
    match DeTable::parse(&strict) {
        Ok(table) => file.document(table.get_ref(), name),
        Err(error) if error.message().contains("duplicate key") => {
            file.refuse(error.span().unwrap_or(0..0), "", "this key is already set");
        }
        Err(error) => file.refuse(error.span().unwrap_or(0..0), "", format!("this is not TOML: {}", error.message())),
    }
}

struct File<'a, 'b> {
    /// The lines as they were written, each with where it begins in the strict text.
    lines: Vec<(usize, Line<'a>)>,
    reading: &'a mut Reading<'b>,
}

/// A word of a list, and where it is.
type Word = (String, Range<usize>);

/// A block whose links are still names.
struct Draft {
    block: DesignBlock,
    links: Option<Vec<Word>>,
    span: Range<usize>,
}

fn scalar(value: &DeValue<'_>) -> Option<String> {
    match value {
        DeValue::String(text) => Some(printable(text)),
        DeValue::Integer(number) => Some(number.to_string()),
        DeValue::Float(number) => Some(number.to_string()),
        DeValue::Boolean(switch) => Some(switch.to_string()),
        _ => None,
    }
}

/// The part of `line` that spells `word`, so that an error can underline it.
fn as_written<'a>(line: Line<'a>, word: &str) -> Option<&'a str> {
    let at = line.code().rfind(word).filter(|_| !word.is_empty())?;
    Some(&line.code()[at..at + word.len()])
}

impl<'a> File<'a, '_> {
    fn line(&self, span: &Range<usize>) -> Line<'a> {
        self.lines[self.lines.partition_point(|&(start, _)| start <= span.start).saturating_sub(1)].1
    }

    fn error(&self, span: &Range<usize>, word: &str, message: impl Into<String>) -> Diagnostic {
        let line = self.line(span);
        line.error(as_written(line, word).unwrap_or(line.code()), message)
    }

    fn refuse(&mut self, span: Range<usize>, word: &str, message: impl Into<String>) {
        self.reading.errors.push(self.error(&span, word, message));
    }

    fn document(&mut self, table: &DeTable<'_>, name: &str) {
        for (key, value) in table {
            let (line, key) = (self.line(&key.span()), printable(key.get_ref()));
            match scalar(value.get_ref()) {
                _ if self.reading.errors.is_full() => break,
                _ if same_name(&key, "stage") => self.design(value, name),
                Some(text) => self.reading.entry(
                    line,
                    as_written(line, &key).unwrap_or(&key),
                    as_written(line, &text).unwrap_or(&text),
                ),
                None => self.refuse(value.span(), "", format!("{} is neither one value nor `[[stage]]`", quote(&key))),
            }
        }
    }

    fn tables<'t, 'i>(
        &mut self,
        value: &'t Spanned<DeValue<'i>>,
        header: &str,
    ) -> Vec<(&'t DeTable<'i>, Range<usize>)> {
        let items = value.get_ref().as_array().filter(|items| !items.is_empty());
        let tables =
            items.and_then(|items| items.iter().map(|item| Some((item.get_ref().as_table()?, item.span()))).collect());
        tables.unwrap_or_else(|| {
            self.refuse(value.span(), "", format!("expected one `[[{header}]]` or more, in double brackets"));
            Vec::new()
        })
    }

    fn design(&mut self, stages: &Spanned<DeValue<'_>>, name: &str) {
        let errors_before = self.reading.errors.iter().count();
        let mut drafts: Vec<Draft> = Vec::new();
        for (stage, (table, span)) in self.tables(stages, "stage").into_iter().enumerate() {
            // A stage of one block may be written as that block.
            let blocks = match table.iter().find(|(key, _)| same_name(key.get_ref(), "block")) {
                Some((_, blocks)) if table.len() == 1 => self.tables(blocks, "stage.block"),
                Some(_) => return self.refuse(span, "", "a stage with `[[stage.block]]`s has no keys of its own"),
                None => vec![(table, span)],
            };
            for (table, span) in blocks {
                if self.reading.errors.is_full() {
                    return;
                } else if drafts.len() == MOST_BLOCKS {
                    return self.refuse(span, "", format!("the pipeline is over the limit of {MOST_BLOCKS} blocks"));
                }
                let draft = self.block(table, span, stage, drafts.len());
                if let Some(first) = drafts.iter().find(|other| same_name(&other.block.name, &draft.block.name)) {
                    let (name, line) = (quote(&first.block.name), self.line(&first.span).number);
                    self.refuse(draft.span.clone(), "", format!("there is already a block {name}, on line {line}"));
                }
                drafts.push(draft);
            }
        }
        let mut design =
            Design { name: printable(name), blocks: drafts.iter().map(|draft| draft.block.clone()).collect() };
        for (index, draft) in drafts.iter().enumerate() {
            let next = design.stage(draft.block.stage + 1);
            let known: Vec<(&str, usize)> = next.clone().map(|link| (drafts[link].block.name.as_str(), link)).collect();
            let named = draft.links.as_ref().map(|links| self.choose(links, &known, "a block of the next stage"));
            design.blocks[index].links = named.unwrap_or(next.collect());
        }
        if self.reading.errors.iter().count() == errors_before && !self.reading.errors.is_full() {
            for breach in rules::check(&design) {
                self.refuse(drafts[breach.block].span.clone(), "", breach.message);
            }
            self.reading.design(self.line(&stages.span()), design);
        }
    }

    fn block(&mut self, table: &DeTable<'_>, span: Range<usize>, stage: usize, index: usize) -> Draft {
        let name = format!("B{}", index + 1);
        let block =
            DesignBlock { name, stage, ops: Vec::new(), accepts: Class::ALL.to_vec(), links: Vec::new(), slots: 0 };
        let (mut draft, mut seen) = (Draft { block, links: None, span }, Vec::new());
        for (key, value) in table {
            let known = BLOCK_KEYS.into_iter().find(|known| same_name(known, key.get_ref()));
            match known {
                _ if self.reading.errors.is_full() => break,
                Some(_) if seen.contains(&known) => self.refuse(key.span(), key.get_ref(), "this key is already set"),
                Some("name") => draft.block.name = self.name(value),
                Some("ops") => {
                    draft.span = value.span();
                    let words = self.words(value);
                    draft.block.ops = self.choose(&words, &MicroOp::ALL.map(|op| (op.name(), op)), "a micro-operation");
                }
                Some("accepts") => {
                    let words = self.words(value);
                    let classes = self.choose(&words, &Class::ALL.map(|class| (class.name(), class)), "a class");
                    draft.block.accepts.retain(|class| classes.contains(class));
                }
                Some("links") => draft.links = Some(self.words(value)),
                Some(_) => draft.block.slots = self.slots(value),
                None => self.unknown_key(key.get_ref(), key.span()),
            }
            seen.push(known);
        }
        match (draft.block.ops.is_empty(), draft.block.slots) {
            (true, 0) if !seen.contains(&Some("ops")) && !seen.contains(&None) => {
                self.refuse(draft.span.clone(), "", "a block needs `ops`, or `slots` if it is a buffer");
            }
            (false, 2..) => self.refuse(draft.span.clone(), "", "only a buffer has `slots`, and it has no `ops`"),
            _ => draft.block.slots = draft.block.slots.max(1),
        }
        draft
    }

    fn unknown_key(&mut self, key: &str, span: Range<usize>) {
        let error = self.error(&span, key, format!("a block has no key {}", quote(key)));
        self.reading.errors.push(match nearest(key, BLOCK_KEYS) {
            _ if self.reading.knows(key) => error.help("settings go before the first `[[stage]]`"),
            None => error.help(format!("its keys are {}", BLOCK_KEYS.join(", "))),
            near => error.suggest(near),
        });
    }

    fn name(&mut self, value: &Spanned<DeValue<'_>>) -> String {
        let name = scalar(value.get_ref()).unwrap_or_default();
        if name.trim().is_empty() || name.chars().count() > 64 {
            self.refuse(value.span(), "", "a block's name is text of 1 to 64 characters");
        }
        name
    }

    fn slots(&mut self, value: &Spanned<DeValue<'_>>) -> usize {
        let slots = scalar(value.get_ref()).and_then(|text| u64::try_from(integer(&text).ok()?).ok());
        slots.filter(|slots| (1..=MOST_SLOTS).contains(slots)).unwrap_or_else(|| {
            self.refuse(value.span(), "", format!("`slots` takes a whole number from 1 to {MOST_SLOTS}"));
            1
        }) as usize
    }

    /// An array of words, or one string of them.
    fn words(&mut self, value: &Spanned<DeValue<'_>>) -> Vec<Word> {
        let words = match (value.get_ref(), scalar(value.get_ref())) {
            (DeValue::Array(items), _) => {
                items.iter().map(|item| Some((scalar(item.get_ref())?, item.span()))).collect()
            }
            (_, text) => text.map(|text| {
                text.split([' ', ','])
                    .filter(|word| !word.is_empty())
                    .map(|word| (word.to_owned(), value.span()))
                    .collect()
            }),
        };
        words.unwrap_or_else(|| {
            self.refuse(value.span(), "", "expected a list of names");
            Vec::new()
        })
    }

    /// What each of `words` names among the `known`, which are each `what`.
    fn choose<T: Copy + PartialEq>(&mut self, words: &[Word], known: &[(&str, T)], what: &str) -> Vec<T> {
        let mut chosen = Vec::new();
        for (word, span) in words {
            match known.iter().find(|(name, _)| same_name(name, word)) {
                _ if self.reading.errors.is_full() => break,
                Some((_, item)) if chosen.contains(item) => {
                    self.refuse(span.clone(), word, format!("{} is repeated", quote(word)))
                }
                Some(&(_, item)) => chosen.push(item),
                None => {
                    let names = known.iter().map(|&(name, _)| name);
                    let error = self.error(span, word, format!("{} is not {what}", quote(word)));
                    self.reading.errors.push(match nearest(word, names.clone()) {
                        None if !known.is_empty() => {
                            error.help(format!("those are {}", names.collect::<Vec<&str>>().join(", ")))
                        }
                        near => error.suggest(near),
                    });
                }
            }
        }
        chosen
    }
}
