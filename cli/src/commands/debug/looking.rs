//! The commands that show values, and where they came from.

use tandem_functional::{Element, Meaning, Pause};
use tandem_shared::architecture::RegisterFile;
use tandem_shared::text::quote;
use tandem_shared::{Address, Pc};
use tandem_views::layout::{Table, count, shortened, width_of, wrapped};
use tandem_views::values;

use super::session::Session;
use super::vocabulary::number;
use crate::failure::{Failure, Result};
use crate::inspecting::{Array, Format, LOCALS, Notation, Place, Query, named_address, parse};
use crate::{history, registers};

const MOST_IN_A_ROW: usize = 8;
const MOST_STRINGS: u64 = 1000;

/// What follows the `/` that `text` may begin with, and then the rest.
fn split_letters(text: &str) -> (&str, &str) {
    match text.strip_prefix('/') {
        Some(rest) => rest.split_once(' ').unwrap_or((rest, "")),
        None => ("", text),
    }
}

impl Session {
    /// The register or the memory that `text` stands for. A number is an address.
    pub(super) fn place(&self, text: &str) -> Result<Place> {
        let expression = parse(text, &self.info)?;
        if expression.is_a_test() {
            return Err(Failure::with_help(
                "expected a register or memory, and found a test",
                "write `watch R1 if R1 > 9`",
            ));
        }
        Ok(expression.place(self.scene())?)
    }

    fn query(&self, text: &str) -> Result<Query> {
        let (letters, what) = split_letters(text);
        Ok(Query::parse(what, Format::of_letters(letters)?, &self.info)?)
    }

    pub(super) fn print(&mut self, text: &str) -> Result {
        self.show(&self.query(text)?.line(self.scene(), self.width())?)
    }

    pub(super) fn display(&mut self, text: &str) -> Result {
        let query = self.query(text)?;
        self.show(&query.line(self.scene(), self.width())?)?;
        self.displayed.push(query);
        Ok(())
    }

    pub(super) fn undisplay(&mut self, _: &str) -> Result {
        self.displayed.clear();
        Ok(())
    }

    pub(super) fn examine(&mut self, text: &str) -> Result {
        let (letters, what) = split_letters(text);
        let (digits, letters) =
            letters.split_at(letters.find(|it: char| !it.is_ascii_digit()).unwrap_or(letters.len()));
        let count = if digits.is_empty() { None } else { Some(number(digits)?) };
        let format = Format::of_letters(letters)?;
        let expression = parse(what, &self.info)?;
        let memory = expression.memory(self.scene())?.as_declared(&self.info);

        let is_code_label = self.info.symbols().named(what.trim()).iter().any(|symbol| symbol.meaning == Meaning::Code);
        let is_code = is_code_label || what.trim() == "$pc";
        self.show(&match format.notation {
            Some(Notation::Instruction) => self.instructions(memory.start, count.unwrap_or(1))?,
            None if is_code => self.instructions(memory.start, count.unwrap_or(1))?,
            Some(Notation::Text) => self.strings(memory, count.unwrap_or(1))?,
            _ => self.rows(count.map_or(memory, |count| memory.of_values(count)), format)?,
        })
    }

    /// The values of `array`, with an address before each row.
    fn rows(&self, array: Array, format: Format) -> Result<String> {
        let items = array.items(format, self.scene())?;
        let addresses: Vec<String> = items.iter().map(|&(cell, _)| named_address(cell, &self.info) + ":").collect();
        let values: Vec<String> = items.iter().map(|(_, item)| item.plain()).collect();
        let widest = |texts: &[String]| texts.iter().map(|text| width_of(text)).max().unwrap_or(0);
        let (address_width, value_width) = (widest(&addresses), widest(&values) + 2);
        let fitting = (self.width().saturating_sub(address_width) / value_width).clamp(1, MOST_IN_A_ROW);

        let mut text = String::new();
        let in_a_row = 1 << fitting.ilog2();
        for (address, row) in addresses.iter().step_by(in_a_row).zip(values.chunks(in_a_row)) {
            text += &format!("{address:address_width$}");
            text.extend(row.iter().map(|value| format!("{value:>value_width$}")));
            text += "\n";
        }
        Ok(text)
    }

    fn strings(&self, first: Array, count: u64) -> Result<String> {
        let (mut array, mut text) = (Array { element: Element::Text, ..first }.of_values(1), String::new());
        for _ in 0..count.min(MOST_STRINGS) {
            let (bytes, cells) = (array.text(self.scene())?, array.items(Format::default(), self.scene())?);
            text += &format!("{}:  {}\n", named_address(cells[0].0, &self.info), values::quoted(&bytes));
            array.start = array.start.plus(bytes.len() as u32 + 1);
        }
        Ok(wrapped(&text, self.width(), 2))
    }

    fn instructions(&self, start: Address, count: u64) -> Result<String> {
        let first = self.position_at(start)?;
        let mut text = String::new();
        for pc in (first.0..).map(Pc).take(count as usize) {
            let Some(instruction) = self.info.instruction(pc) else { break };
            let mark = if self.next_pc() == Some(pc) { "=>" } else { "" };
            let is_rewritten = !instruction.disassembly.is_empty() && !self.info.program().architecture().is_vector();
            let real = if is_rewritten { &instruction.disassembly } else { &instruction.text };
            text += &(shortened(&format!("{mark:2} {}:  {real}", instruction.address), self.width()) + "\n");
        }
        Ok(text)
    }

    pub(super) fn who(&mut self, text: &str) -> Result {
        let place = self.place(text)?;
        // This refuses a place that the program does not have.
        place.shown(Format::default(), self.scene())?;
        match self.timeline.last_writer(place.lookout(self.info.program().architecture())) {
            Pause::Hit(writer) => {
                let ago = count(self.timeline.now().executed + 1 - writer.number, "instruction");
                self.say(&format!("{text} was last written {ago} ago:"))?;
                self.show(&self.listing().executed(&writer))
            }
            Pause::NoFurther => self.say(&format!("No instruction has written {text}.")),
            Pause::Interrupted => self.say("Interrupted."),
        }
    }

    pub(super) fn backtrace(&mut self, most: u64) -> Result {
        let (pc, backtrace) = (self.timeline.now().pc, self.timeline.backtrace());
        self.show(&history::calls(pc, &backtrace, &self.info, most as usize, self.width()))
    }

    pub(super) fn info(&mut self, text: &str) -> Result {
        let (topic, rest) = text.split_once(' ').unwrap_or((text, ""));
        let is = |name: &str| !topic.is_empty() && name.starts_with(topic);
        if is("registers") && !rest.is_empty() {
            rest.split_whitespace().try_for_each(|name| self.print(name))
        } else if is("registers") || is("all-registers") {
            self.registers()
        } else if is("float") {
            let table = registers::float_table(self.timeline.now().state, self.width());
            self.show(table.as_deref().unwrap_or("Every floating-point register is zero.\n"))
        } else if is("breakpoints") || is("watchpoints") {
            let stops = self.stops.descriptions();
            self.say(&if stops.is_empty() { "There is no breakpoint or watch.".to_owned() } else { stops.join("\n") })
        } else if is("labels") {
            self.labels(rest.trim())
        } else if is("locals") || is("args") {
            Err(Failure::with_help("the debugger does not know a function's own variables", LOCALS))
        } else {
            let message =
                if topic.is_empty() { "expected a topic".to_owned() } else { format!("{} is no topic", quote(topic)) };
            Err(Failure::with_help(message, "the topics are `registers`, `breakpoints` and `labels`"))
        }
    }

    /// Of those that are no integers, only the ones that are not zero.
    fn registers(&mut self) -> Result {
        let (state, width) = (self.timeline.now().state, self.width());
        let architecture = state.architecture();
        let integers = registers::integers(architecture) | architecture.file(RegisterFile::Special);
        let mut text = registers::integer_table(state, integers, width)
            + &registers::float_table(state, width).unwrap_or_default();
        for (id, register) in
            architecture.registers().filter(|(id, it)| !integers.contains(*id) && it.file != RegisterFile::Float)
        {
            if register.file == RegisterFile::Length || state.register(id).iter().any(|&word| word != 0) {
                let value = values::register(architecture, id, state.register(id));
                text += &wrapped(&format!("  {} = {value}\n", register.name), width, 4);
            }
        }
        self.show(&text)
    }

    /// Those that have `part` in their names.
    fn labels(&mut self, part: &str) -> Result {
        let mut table = Table::new("<<<");
        let symbols: Vec<_> = self.info.symbols().iter().filter(|symbol| symbol.name.contains(part)).collect();
        for symbol in &symbols {
            let meaning = match symbol.meaning {
                Meaning::Code => "code".to_owned(),
                Meaning::Data { bytes, .. } => count(bytes.into(), "byte"),
            };
            table.row([symbol.address.to_string(), meaning, symbol.name.clone()]);
        }
        if symbols.is_empty() {
            self.say("There is no such label.")
        } else {
            self.show(&table.fitted("", self.width()))
        }
    }
}
