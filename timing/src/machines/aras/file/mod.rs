//! Reading a TOML file of settings and stages.

mod blocks;
mod lenient;
mod source;

use std::sync::Arc;

use tandem_shared::text::{printable, quote, same_name};
use tandem_shared::{Diagnostic, Text};
use toml::de::DeTable;

use self::blocks::Draft;
use self::source::{Item, Source, Table, as_written, scalar};
use super::design::{Design, MOST_BLOCKS};
use super::rules;
use crate::settings::Contents;

/// Parsed TOML takes far more memory than its text, and the largest pipeline needs a fraction of this.
const MOST_BYTES: usize = 4 << 20;

/// Reads `text` into `contents`; a design in it is called `name`.
pub(super) fn read(text: &Text, name: &str, contents: &mut dyn Contents) {
    if text.statements().map(|(_, code)| code.len() + 1).sum::<usize>() > MOST_BYTES {
        let message = format!("{} is over the limit of 4 MiB of TOML for at most {MOST_BLOCKS} blocks", text.name());
        contents.errors().push(Diagnostic::new(message));
        return;
    }
    let strict = lenient::strict_toml(text);
    let Some(mut source) = Source::new(text, &strict, contents) else { return };
    match DeTable::parse(&strict) {
        Ok(table) => read_document(&mut source, table.get_ref(), name),
        Err(error) => {
            let span = error.span().unwrap_or(0..0);
            if error.message().contains("duplicate key") {
                source.refuse(&span, "this key is already set");
            } else {
                source.refuse(&span, format!("this is not TOML: {}", error.message()));
            }
        }
    }
}

fn read_document(source: &mut Source<'_>, table: &DeTable<'_>, name: &str) {
    for (key, item) in table {
        if source.has_given_up() {
            break;
        }
        let line = source.line(&key.span());
        let key = printable(key.get_ref());
        if same_name(&key, "stage") {
            read_design(source, item, name);
        } else if let Some(value) = scalar(item) {
            let key = as_written(line, &key).unwrap_or(&key);
            source.contents.entry(line, key, as_written(line, &value).unwrap_or(&value));
        } else {
            source.refuse(&item.span(), format!("{} is neither one value nor `[[stage]]`", quote(&key)));
        }
    }
}

fn read_design(source: &mut Source<'_>, stages: &Item<'_>, name: &str) {
    let errors_before = source.error_count();
    let Some(drafts) = read_stages(source, stages) else { return };
    let design = link(source, &drafts, name);
    if source.error_count() > errors_before || source.has_given_up() {
        return;
    }
    for breach in rules::check(&design) {
        source.refuse(&drafts[breach.block].span, breach.message);
    }
    source.contents.structure(source.line(&stages.span()), Arc::new(design));
}

/// The blocks of every stage; `None` after an error that leaves no point in going on.
fn read_stages(source: &mut Source<'_>, stages: &Item<'_>) -> Option<Vec<Draft>> {
    let mut drafts: Vec<Draft> = Vec::new();
    for (stage, table) in source.tables(stages, "stage").into_iter().enumerate() {
        for table in blocks_of_stage(source, table)? {
            if source.has_given_up() {
                return None;
            }
            if drafts.len() == MOST_BLOCKS {
                source.refuse(&table.span, format!("the pipeline is over the limit of {MOST_BLOCKS} blocks"));
                return None;
            }
            let draft = Draft::read(source, &table, stage, drafts.len());
            if let Some(first) = drafts.iter().find(|other| same_name(&other.block.name, &draft.block.name)) {
                let line = source.line(&first.span).number;
                let message = format!("there is already a block {}, on line {line}", quote(&first.block.name));
                source.refuse(&draft.span, message);
            }
            drafts.push(draft);
        }
    }
    Some(drafts)
}

/// A stage of one block may be written as that block.
fn blocks_of_stage<'t, 'i>(source: &mut Source<'_>, stage: Table<'t, 'i>) -> Option<Vec<Table<'t, 'i>>> {
    let Some((_, blocks)) = stage.entries.iter().find(|(key, _)| same_name(key.get_ref(), "block")) else {
        return Some(vec![stage]);
    };
    if stage.entries.len() > 1 {
        source.refuse(&stage.span, "a stage with `[[stage.block]]`s has no keys of its own");
        return None;
    }
    Some(source.tables(blocks, "stage.block"))
}

/// The design, with each block's links found by name. A block that names none has all of the next stage.
fn link(source: &mut Source<'_>, drafts: &[Draft], name: &str) -> Design {
    let mut design = Design { name: printable(name), blocks: drafts.iter().map(|draft| draft.block.clone()).collect() };
    for (index, draft) in drafts.iter().enumerate() {
        let next_stage = design.stage(draft.block.stage + 1);
        design.blocks[index].links = match &draft.links {
            None => next_stage.collect(),
            Some(links) => {
                let known: Vec<(&str, usize)> =
                    next_stage.map(|link| (drafts[link].block.name.as_str(), link)).collect();
                source.choose(links, &known, "a block of the next stage")
            }
        };
    }
    design
}
