//! Two dumps, value by value.

use tandem_functional::{DumpFile, PlacedValue, Values};
use tandem_shared::{Diagnostic, State, Text};
use tandem_views::layout::{count, grouped};

use super::findings::Findings;
use crate::console;
use crate::executing::PARTIAL_MARK;
use crate::failure::{Failure, Result};

/// How many stretches of differences are listed.
const MOST_STRETCHES: usize = 20;
/// How many values of a stretch are shown.
const MOST_VALUES: usize = 4;

/// One side's values of a dump.
pub(super) struct Side {
    name: String,
    values: Values,
}

impl Side {
    pub(super) fn read(dump: &DumpFile, text: &Text) -> Result<Self> {
        let values = dump.read(text)?;
        if values.given == 0 {
            return Err(Failure::new(format!("{} holds no values, so there is nothing to compare", text.name())));
        }
        if let Some(why) = text.body().lines().last().and_then(|line| line.strip_prefix(PARTIAL_MARK)) {
            console::warn(Diagnostic::new(format!("{} is partial: {why}", text.name())));
        }
        Ok(Self { name: text.name().to_owned(), values })
    }

    /// `None` if `dump` is of another instruction set than `state`.
    pub(super) fn of_state(dump: &DumpFile, name: &str, state: &State) -> Option<Self> {
        let values = dump.values(state)?;
        Some(Self { name: name.to_owned(), values })
    }

    /// Its name, and which dump it is if the name does not say.
    pub(super) fn title(&self, dump: &DumpFile) -> String {
        if self.name.to_lowercase().ends_with(".txt") {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, dump.file_name())
        }
    }
}

/// Which dump the one or two `files` are.
pub(super) fn identify(files: &[&Text]) -> Result<&'static DumpFile> {
    let recognised: Vec<&DumpFile> = files.iter().filter_map(|text| recognise(text)).collect();
    if let [ours, theirs] = recognised[..]
        && ours != theirs
    {
        return Err(Failure::new(format!(
            "{} looks like {} and {} like {}, which cannot be compared",
            files[0].name(),
            ours.file_name(),
            files[1].name(),
            theirs.file_name()
        )));
    }
    if let Some(&dump) = recognised.first() {
        return Ok(dump);
    }

    // Two plain lists of words can be compared whatever they are.
    match DumpFile::for_lists(files) {
        Some(dump) if files.len() > 1 => Ok(dump),
        _ => {
            let message = format!("cannot tell which dump {} is", files[0].name());
            Err(Failure::with_help(message, "give it a name like SRF.txt, VDMEMOP.txt or reg_out.txt"))
        }
    }
}

/// Which dump `text` is: by its title, its name or its shape.
fn recognise(text: &Text) -> Option<&'static DumpFile> {
    DumpFile::titled(text).or_else(|| DumpFile::named(text.file_name())).or_else(|| DumpFile::shaped_like(text))
}

/// Neighbouring positions that all differ.
struct Stretch {
    first: u32,
    last: u32,
    length: usize,
    /// The first few values of each side.
    ours: Vec<i64>,
    theirs: Vec<i64>,
}

impl Stretch {
    fn new(position: u32, ours: i64, theirs: i64) -> Self {
        Self { first: position, last: position, length: 1, ours: vec![ours], theirs: vec![theirs] }
    }

    fn extend(&mut self, position: u32, ours: i64, theirs: i64) {
        self.last = position;
        self.length += 1;
        if self.length <= MOST_VALUES {
            self.ours.push(ours);
            self.theirs.push(theirs);
        }
    }

    fn describe(&self, dump: &DumpFile) -> String {
        let place = if self.length == 1 {
            dump.place(self.first)
        } else {
            format!("{} to {} ({} values)", dump.place(self.first), dump.place(self.last), self.length)
        };
        format!("  {place}: {} against {}", self.show(dump, &self.ours), self.show(dump, &self.theirs))
    }

    fn show(&self, dump: &DumpFile, values: &[i64]) -> String {
        let mut words: Vec<String> = values.iter().map(|&value| dump.show(self.first, value)).collect();
        if self.length > MOST_VALUES {
            words.push("...".to_owned());
        }
        words.join(" ")
    }
}

/// Where two dumps differ.
#[derive(Default)]
struct Differences {
    /// The first few stretches.
    listed: Vec<Stretch>,
    /// How many positions differ, listed or not.
    total: usize,
}

impl Differences {
    /// Walks the values that are not zero, on both sides at once, by rising position.
    fn between(dump: &DumpFile, ours: &Values, theirs: &Values) -> Self {
        let mut differences = Self::default();
        let mut ours = Unread(&ours.nonzero);
        let mut theirs = Unread(&theirs.nonzero);
        while let Some(position) = [ours.position(), theirs.position()].into_iter().flatten().min() {
            let our_value = ours.take(position);
            let their_value = theirs.take(position);
            if our_value != their_value {
                differences.add(dump, position, our_value, their_value);
            }
        }
        differences
    }

    fn add(&mut self, dump: &DumpFile, position: u32, ours: i64, theirs: i64) {
        self.total += 1;
        if let Some(stretch) = self.listed.last_mut()
            && dump.follows(stretch.last, position)
        {
            stretch.extend(position, ours, theirs);
        } else if self.listed.len() < MOST_STRETCHES {
            self.listed.push(Stretch::new(position, ours, theirs));
        }
    }

    fn unlisted(&self) -> usize {
        let listed: usize = self.listed.iter().map(|stretch| stretch.length).sum();
        self.total - listed
    }
}

/// The part of [`Values::nonzero`] that is still to be compared.
struct Unread<'a>(&'a [PlacedValue]);

impl Unread<'_> {
    /// Where its next value is.
    fn position(&self) -> Option<u32> {
        self.0.first().map(|next| next.position)
    }

    /// The value at `position`, which is zero unless it is the next one here.
    fn take(&mut self, position: u32) -> i64 {
        match self.0.split_first() {
            Some((next, rest)) if next.position == position => {
                self.0 = rest;
                next.value
            }
            _ => 0,
        }
    }
}

pub(super) fn compare(dump: &DumpFile, ours: &Side, theirs: &Side, findings: &mut Findings) {
    let mut title = format!("{} and {}", ours.name, theirs.name);
    if !title.to_lowercase().contains(".txt") {
        title += &format!(" ({})", dump.file_name());
    }

    let differences = Differences::between(dump, &ours.values, &theirs.values);
    if differences.total == 0 {
        findings.same(format!("{title}: same"));
        return;
    }

    // A doubt about how a file was read may explain a difference.
    console::warn_of_all([&ours.values.warnings[..], &theirs.values.warnings].concat());
    findings.different(format!("{title}: {}", count(differences.total as u64, "difference")));
    for stretch in &differences.listed {
        findings.note(stretch.describe(dump));
    }
    if differences.unlisted() > 0 {
        findings.note(format!("  and {} more", grouped(differences.unlisted() as u64)));
    }

    if ours.values.given != theirs.values.given && !dump.is_sparse() {
        let shorter = if ours.values.given < theirs.values.given { ours } else { theirs };
        let length = count(shorter.values.given as u64, "value");
        findings.note(format!("  {} ends after {length}; the rest count as 0", shorter.name));
    }
}
