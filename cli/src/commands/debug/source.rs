//! Places in the source: finding them, listing them, and stopping at them.

use std::path::Path;

use tandem_functional::Meaning;
use tandem_shared::text::{nearest, printable, quote};
use tandem_shared::{Address, Diagnostic, Pc};
use tandem_views::layout::{count, shortened};

use super::session::{Session, SourceLine};
use super::stops::{Condition, Lifetime, Stop, Trigger};
use super::vocabulary::number;
use crate::failure::{Failure, Result};
use crate::inspecting::{Format, parse};

const LINES_LISTED: u32 = 10;
const TAB: &str = "    ";

impl Session {
    /// The line that the run is at, or else that of the innermost call that has one, or else that of `main`.
    fn current_line(&self) -> Result<SourceLine> {
        let calls = self.timeline.backtrace().frames.into_iter().map(|frame| frame.call);
        let others = self.positions("main").unwrap_or_default().into_iter().chain([self.info.program().entry()]);
        let mut candidates = std::iter::once(self.timeline.now().pc).chain(calls).chain(others);
        let line = candidates.find_map(|pc| self.line_of(pc));
        line.ok_or_else(|| {
            Failure::with_help("the program has no lines", "compile it with `-g`; `x/10i $pc` shows its code")
        })
    }

    /// The line that `text` gives by its number, such as `12` or `sort.c:12`, if it does.
    fn numbered_line(&self, text: &str) -> Result<Option<SourceLine>> {
        let (file, number) = text.rsplit_once(':').unwrap_or(("", text));
        let Ok(number) = number.trim().parse() else { return Ok(None) };
        if file.is_empty() {
            return Ok(Some(SourceLine { number, ..self.current_line()? }));
        }
        let paths = self.info.paths();
        let Some(path) = paths.iter().find(|path| Path::new(path).ends_with(file)) else {
            let names = paths.iter().filter_map(|path| Path::new(path).file_name()?.to_str());
            let error = Diagnostic::new(format!("{} is none of the program's source files", quote(file)));
            return Err(error.suggest(nearest(file, names)).into());
        };
        Ok(Some(SourceLine { path: (*path).to_owned(), number }))
    }

    pub(super) fn position_at(&self, address: Address) -> Result<Pc> {
        self.info.position_at(address).ok_or_else(|| Failure::new(format!("no instruction is at {address}")))
    }

    /// The instructions that `text` stands for: a line, a label, a function or `*ADDRESS`. There is at least one.
    pub(super) fn positions(&self, text: &str) -> Result<Vec<Pc>> {
        if let Some(address) = text.strip_prefix('*').or(text.starts_with("0x").then_some(text)) {
            let address = parse(address, &self.info)?.address(self.scene())?;
            return Ok(vec![self.position_at(address)?]);
        }
        if let Some(SourceLine { path, number }) = self.numbered_line(text)? {
            let positions = self.info.starts_of_line(&path, number);
            if positions.is_empty() {
                return Err(Failure::new(format!("{} has no code at line {number}, or after it", file_name(&path))));
            }
            return Ok(positions);
        }

        let symbols = self.info.symbols();
        let named = symbols.named(text);
        let code = named.iter().filter(|symbol| symbol.meaning == Meaning::Code);
        let positions: Vec<Pc> = code.filter_map(|symbol| self.info.position_at(symbol.address)).collect();
        match named.first() {
            _ if !positions.is_empty() => Ok(positions),
            Some(symbol) if symbol.meaning == Meaning::Code => {
                Err(Failure::new(format!("no instruction follows {}", quote(text))))
            }
            Some(_) => Err(Failure::with_help(
                format!("{} is data, and not code", quote(text)),
                "`watch` stops when it changes",
            )),
            None => {
                let known =
                    symbols.iter().filter(|symbol| symbol.meaning == Meaning::Code).map(|symbol| symbol.name.as_str());
                let error = Diagnostic::new(format!("{} is no line, label or function", quote(text)));
                Err(error.suggest(nearest(text, known)).into())
            }
        }
    }

    /// What comes before any `if` in `text`, and the condition after that.
    fn split_condition<'a>(&self, text: &'a str) -> Result<(&'a str, Option<Condition>)> {
        let is_word = |&(at, _): &(usize, &str)| {
            (at == 0 || text[..at].ends_with(' '))
                && text[at + 2..].chars().next().is_none_or(|next| matches!(next, ' ' | '('))
        };
        let Some((at, _)) = text.match_indices("if").find(is_word) else { return Ok((text, None)) };
        let condition = text[at + 2..].trim();
        Ok((text[..at].trim(), Some(Condition { text: condition.to_owned(), test: parse(condition, &self.info)? })))
    }

    pub(super) fn add_breakpoint(&mut self, text: &str, lifetime: Lifetime) -> Result {
        let (place, condition) = self.split_condition(text)?;
        let positions = self.positions(if place.is_empty() { "*$pc" } else { place })?;
        let first = self.info.instruction(positions[0]);
        let mut subject = first.map(|first| self.info.program().place_of(first)).unwrap_or_default();
        if positions.len() > 1 {
            subject += &format!(" and {}", count(positions.len() as u64 - 1, "other place"));
        }
        let description = self.stops.add(Stop { trigger: Trigger::Arrival(positions), subject, condition, lifetime });
        self.say(&description)
    }

    pub(super) fn add_watch(&mut self, text: &str) -> Result {
        let (what, condition) = self.split_condition(text)?;
        let place = self.place(what)?;
        let value = place.shown(Format::default(), self.scene())?;
        let trigger = Trigger::Change { place, value };
        let description =
            self.stops.add(Stop { trigger, subject: what.to_owned(), condition, lifetime: Lifetime::Lasting });
        self.say(&description)
    }

    pub(super) fn delete(&mut self, text: &str) -> Result {
        let numbers = text.split_whitespace().map(number).collect::<Result<Vec<u64>>>()?;
        if let Some(missing) = numbers.iter().find(|&&number| !self.stops.has(number)) {
            return Err(Failure::with_help(
                format!("there is no breakpoint or watch {missing}"),
                "`info breakpoints` lists them",
            ));
        }
        self.stops.remove(&numbers);
        Ok(())
    }

    pub(super) fn list(&mut self, text: &str) -> Result {
        let (text, last) = text.split_once(',').map_or((text, None), |(first, last)| (first.trim(), Some(last.trim())));
        let last = last.map(|last| number(last).map(|last| last.min(u32::MAX.into()) as u32)).transpose()?;
        let before = if last.is_some() { 0 } else { LINES_LISTED / 2 };
        let around = |line: SourceLine| SourceLine { number: line.number.saturating_sub(before).max(1), ..line };
        let SourceLine { path, number: first } = match (text, self.next_listed.clone()) {
            ("", Some(next)) => next,
            ("", None) => around(self.current_line()?),
            _ => around(match self.numbered_line(text)? {
                Some(line) => line,
                None => self
                    .line_of(self.positions(text)?[0])
                    .ok_or_else(|| Failure::new(format!("{} has no line", quote(text))))?,
            }),
        };

        let current = self.next_pc().and_then(|pc| self.line_of(pc)).filter(|line| line.path == path);
        let end = last.map_or(first.saturating_add(LINES_LISTED), |last| last.max(first).saturating_add(1));
        let mut lines = String::new();
        for number in first..end {
            let Some(text) = self.info.source_line(&path, number) else { break };
            let mark = if current.as_ref().is_some_and(|line| line.number == number) { "=>" } else { "" };
            let line = format!("{mark:2} {number:4}  {}", printable(&text.replace('\t', TAB)));
            lines += &(shortened(line.trim_end(), self.width()) + "\n");
        }
        if lines.is_empty() {
            return Err(match self.info.source_line(&path, 1) {
                Some(_) => Failure::new(format!("{} ends before line {first}", file_name(&path))),
                None => {
                    Failure::with_help(format!("cannot find {}", file_name(&path)), "`--source-dir` names its folder")
                }
            });
        }
        self.next_listed = Some(SourceLine { path, number: end });
        self.show(&lines)
    }
}

fn file_name(path: &str) -> String {
    printable(path.rsplit(['/', '\\']).next().unwrap_or(path))
}
