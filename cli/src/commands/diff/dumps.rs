//! Two dumps, value by value.

use std::path::Path;

use tandem_functional::{Dump, Values};
use tandem_shared::{State, Text};
use tandem_views::layout::{count, grouped};

use super::Findings;
use crate::failure::{Failure, Result};

const MOST_RUNS: usize = 20;
const MOST_VALUES: usize = 4;

/// One side's values of a dump.
pub(super) struct Side {
    pub(super) name: String,
    values: Values,
}

impl Side {
    pub(super) fn read(dump: Dump, text: &Text) -> Result<Self> {
        match dump.read(text)? {
            Values { given: 0, .. } => {
                Err(Failure::new(format!("{} holds no values, so there is nothing to compare", text.name())))
            }
            values => Ok(Self { name: text.name().to_owned(), values }),
        }
    }

    /// Its name, and which dump it is if the name does not say.
    pub(super) fn title(&self, dump: Dump) -> String {
        if self.name.to_lowercase().ends_with(".txt") {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, dump.file_name())
        }
    }

    pub(super) fn of(dump: Dump, name: &str, state: &State) -> Option<Self> {
        Some(Self { name: name.to_owned(), values: dump.values(state)? })
    }
}

/// Which dump `files` are, by their shapes or their names.
pub(super) fn identify(files: &[&Text]) -> Result<Dump> {
    let named = |text: &Text| Dump::named(&Path::new(text.name()).file_name()?.to_string_lossy());
    let kinds: Vec<Dump> = files.iter().filter_map(|text| named(text).or_else(|| Dump::shaped_like(text))).collect();
    match (&kinds[..], files) {
        ([first, second], [a, b]) if first != second => {
            let (first, second) = (first.file_name(), second.file_name());
            Err(Failure::new(format!(
                "{} looks like {first} and {} like {second}, which cannot be compared",
                a.name(),
                b.name()
            )))
        }
        ([kind, ..], _) => Ok(*kind),
        ([], [only]) => Err(Failure::with_help(
            format!("cannot tell which dump {} is", only.name()),
            "give it a name like SRF.txt, VDMEMOP.txt or reg_out.txt",
        )),
        // Two plain lists of words. Binary ones are the MIPS course's.
        ([], _) if files.iter().any(|text| text.statements().any(|(_, code)| code.len() == 32)) => Ok(Dump::Data),
        ([], _) => Ok(Dump::VectorMemory),
    }
}

/// Each position at which the two differ, rising, with both values.
fn differences<'a>(a: &'a Values, b: &'a Values) -> impl Iterator<Item = (u32, [i64; 2])> {
    let mut sides = [a, b].map(|side| side.nonzero.iter().peekable());
    let all = std::iter::from_fn(move || {
        let position = sides.iter_mut().filter_map(|side| side.peek().map(|(position, _)| *position)).min()?;
        Some((
            position,
            sides.each_mut().map(|side| side.next_if(|(own, _)| *own == position).map_or(0, |&(_, value)| value)),
        ))
    });
    all.filter(|(_, [a, b])| a != b)
}

/// Neighbouring positions that all differ.
struct Run {
    first: u32,
    last: u32,
    length: usize,
    values: Vec<[i64; 2]>,
}

pub(super) fn compare(dump: Dump, a: &Side, b: &Side, findings: &mut Findings) {
    let (mut runs, mut total) = (Vec::<Run>::new(), 0);
    for (position, values) in differences(&a.values, &b.values) {
        total += 1;
        let has_room = runs.len() < MOST_RUNS;
        match runs.last_mut().filter(|run| dump.follows(run.last, position)) {
            Some(run) => {
                (run.last, run.length) = (position, run.length + 1);
                run.values.extend((run.length <= MOST_VALUES).then_some(values));
            }
            None if has_room => runs.push(Run { first: position, last: position, length: 1, values: vec![values] }),
            None => {}
        }
    }
    let title = format!("{} and {}", a.name, b.name);
    let title = if title.to_lowercase().contains(".txt") { title } else { format!("{title} ({})", dump.file_name()) };
    if total == 0 {
        return findings.same(format!("{title}: same"));
    }
    findings.different(format!("{title}: {}", count(total as u64, "difference")));
    for run in &runs {
        let side = |side: usize| {
            let values = run.values.iter().map(|values| dump.show(values[side]));
            values.chain((run.length > MOST_VALUES).then(|| "...".to_owned())).collect::<Vec<String>>().join(" ")
        };
        let place = match run.length {
            1 => dump.place(run.first),
            length => format!("{} to {} ({length} values)", dump.place(run.first), dump.place(run.last)),
        };
        findings.lines.push(format!("  {place}: {} against {}", side(0), side(1)));
    }
    let unlisted = total - runs.iter().map(|run| run.length).sum::<usize>();
    findings.lines.extend((unlisted > 0).then(|| format!("  and {} more", grouped(unlisted as u64))));
    let shorter = if a.values.given < b.values.given { a } else { b };
    if a.values.given != b.values.given && dump != Dump::Data {
        findings.lines.push(format!(
            "  {} ends after {}; the rest count as 0",
            shorter.name,
            count(shorter.values.given as u64, "value")
        ));
    }
}
