//! Settings files, read and written.

use std::path::Path;
use std::sync::Arc;

use tandem_shared::text::{Line, quote};
use tandem_shared::{Diagnostic, Diagnostics, Text};

use super::{Key, Kind, Machine, Settings, Target, Value};
use crate::machines::aras::Design;

const MOST_WARNINGS: usize = 20;

/// A settings file that is being read.
pub(crate) struct Reading<'a> {
    settings: &'a mut Settings,
    text: &'a Text,
    /// The line that set each key; the last entry is for the pipeline.
    lines: Vec<Option<u32>>,
    /// Set for a file that `pipeline` named.
    is_strict: bool,
    warnings: Vec<Diagnostic>,
    pub(crate) errors: Diagnostics,
}

impl<'a> Reading<'a> {
    pub(super) fn new(settings: &'a mut Settings, text: &'a Text) -> Self {
        let lines = vec![None; settings.given.len() + 1];
        Self { settings, text, lines, is_strict: false, warnings: Vec::new(), errors: Diagnostics::default() }
    }

    pub(super) fn strict(self) -> Self {
        Self { is_strict: true, ..self }
    }

    pub(super) fn machine(&self) -> Machine {
        self.settings.machine
    }

    /// Whether the machine has the key `typed`.
    pub(crate) fn knows(&self, typed: &str) -> bool {
        self.settings.find(typed).is_some()
    }

    /// Reads lines of `key: value` or `key = value`.
    pub(super) fn plain_lines(&mut self) {
        if let Some((line, code)) = self.text.statements().find(|(_, code)| code.eq_ignore_ascii_case("[[stage]]")) {
            let error = line.error(code, format!("this is a pipeline's file, and the machine is `{}`", self.machine()));
            return self.errors.push(error.help("use `--machine aras`"));
        }
        for (line, code) in self.text.statements() {
            match code.split_once([':', '=']) {
                Some((key, value)) => self.entry(line, key.trim_ascii(), value.trim_ascii()),
                None => self.errors.push(line.error(code, "expected `key: value` or `key = value`")),
            }
            if self.errors.is_full() {
                break;
            }
        }
    }

    /// Takes one key of the file.
    pub(crate) fn entry(&mut self, line: Line<'_>, key: &str, value: &str) {
        let result = match self.settings.find(key) {
            None if self.is_strict => Err(self.settings.unknown(key, |message| line.error(key, message)).into()),
            None => {
                if self.warnings.len() < MOST_WARNINGS {
                    self.warnings.push(self.settings.unknown(key, |message| line.error(key, message)).into_warning());
                }
                Ok(())
            }
            Some(Target::Pipeline) if self.is_strict => {
                Err(line.error(key, "a pipeline's own file cannot name another pipeline").into())
            }
            Some(Target::Pipeline) => self.once(line, key, self.lines.len() - 1).and_then(|()| {
                let folder = Path::new(self.text.name()).parent().unwrap_or(Path::new(""));
                self.settings.choose_pipeline(value, folder, |message| line.error(value, message))
            }),
            Some(target) => match self.settings.assign(target, value) {
                Ok(mut keys) => keys.try_for_each(|index| {
                    self.settings.places[index] = Some(Arc::new(line.error(line.code(), "")));
                    self.once(line, key, index)
                }),
                Err(message) => Err(line.error(value, message).into()),
            },
        };
        self.errors.keep(result.and_then(|()| Ok(line.check_semicolon()?)));
    }

    /// Takes the stages of the file, which begin on `line`.
    pub(crate) fn design(&mut self, line: Line<'_>, design: Design) {
        let first = self.once(line, "pipeline", self.lines.len() - 1);
        self.errors.keep(first);
        self.settings.design = Some(Arc::new(design));
        self.settings.from_pipeline.fill(None);
    }

    fn once(&mut self, line: Line<'_>, key: &str, index: usize) -> Result<(), Diagnostics> {
        match self.lines[index].replace(line.number) {
            Some(first) => Err(line.error(key, format!("{} is already set on line {first}", quote(key))).into()),
            None => Ok(()),
        }
    }

    pub(super) fn finish(self) -> Result<Vec<Diagnostic>, Diagnostics> {
        self.errors.sorted().or(self.warnings)
    }
}

impl Settings {
    /// What differs from the defaults, and the design. A later release that adds a key gives the same text.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> String {
        let usual = Self::bare(self.machine);
        let changed =
            self.machine.keys().iter().filter(|key| self.get(key.name) != usual.get(key.name) || self.is_pinned(key));
        let values: String = changed.map(|key| format!("{}={}\n", key.name, self.value(key.name))).collect();
        let design = self.design.as_ref().map(|design| design.to_toml()).unwrap_or_default();
        values + &design.lines().filter(|line| !line.starts_with('#')).collect::<String>()
    }

    /// Whether `key` could follow another, but has a number of its own.
    fn is_pinned(&self, key: &Key) -> bool {
        let mut given = self.machine.keys().iter().zip(&self.given);
        matches!(key.kind, Kind::CountOr(_))
            && given.any(|(own, value)| own.name == key.name && value.is_some_and(|value| value > 0))
    }

    /// A commented settings file that gives these values.
    #[doc(hidden)]
    pub fn to_file(&self) -> String {
        let mut file = format!("# Settings of the `{}` machine. Use them with `--config FILE`.\n", self.machine);
        file += match self.machine {
            Machine::Mips => "# A unit may also have one line, as in the course's files: `FP adder: 4, yes`.\n",
            Machine::Vmips => "",
            Machine::Aras => "# In place of the stages at the end, `pipeline = \"4SP\"` can name a preset or a file.\n",
        };
        for key in self.machine.keys() {
            let follows = matches!(key.kind, Kind::CountOr(_)) && !self.is_pinned(key);
            let value = match (self.machine, key.value(if follows { 0 } else { self.get(key.name) })) {
                (Machine::Aras, Value::Word(word)) => format!("\"{word}\""),
                (Machine::Aras, Value::Switch(on)) => on.to_string(),
                (_, value) => value.to_string(),
            };
            let separator = if self.machine == Machine::Mips { ":" } else { " =" };
            file += &format!("\n# {} ({})\n{}{separator} {value}\n", key.meaning, key.range(), key.name);
        }
        file + &self.design.as_ref().map(|design| design.to_toml()).unwrap_or_default()
    }
}
