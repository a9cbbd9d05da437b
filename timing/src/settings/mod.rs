//! A machine and the values of its keys. Each machine's table says what the keys are.

mod file;
mod key;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use file::Reading;
pub use key::Value;
pub(crate) use key::{Key, Kind};
use tandem_shared::text::{nearest, plain, quote, same_name};
use tandem_shared::{Diagnostic, Diagnostics, Header, Isa, Text};

use crate::Cause;
use crate::machines::aras::{self, Design};
use crate::machines::{mips, vmips};

/// A timing model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Machine {
    /// A four-stage pipeline with caches on a shared bus.
    Mips,
    /// A vector processor with banked memory.
    Vmips,
    /// Asynchronous pipelines that the user designs.
    Aras,
}

impl Machine {
    /// The machine that an instruction set runs on unless another is chosen.
    pub fn for_isa(isa: Isa) -> Self {
        if isa == Isa::Vmips { Self::Vmips } else { Self::Mips }
    }

    /// The instruction set that it runs.
    pub fn isa(self) -> Isa {
        if self == Self::Vmips { Isa::Vmips } else { Isa::Mips }
    }

    /// Its name in commands and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mips => "mips",
            Self::Vmips => "vmips",
            Self::Aras => "aras",
        }
    }

    /// Checks that it runs programs of `isa`.
    #[doc(hidden)]
    pub fn check(self, isa: Isa) -> Result<(), Diagnostic> {
        if self.isa() == isa {
            return Ok(());
        }
        let error = Diagnostic::new(format!("the `{self}` machine runs {} programs, and this is {isa}", self.isa()));
        Err(error.help(format!("use `--machine {}`", Self::for_isa(isa))))
    }

    /// The causes of its breakdown. `aras` has no cycles to divide up.
    #[doc(hidden)]
    pub fn causes(self) -> &'static [Cause] {
        match self {
            Self::Mips => &mips::CAUSES,
            Self::Vmips => &vmips::CAUSES,
            Self::Aras => &[],
        }
    }

    fn keys(self) -> &'static [Key] {
        match self {
            Self::Mips => mips::KEYS,
            Self::Vmips => vmips::KEYS,
            Self::Aras => aras::KEYS,
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The one key whose value is not a number: it brings a design, and any values in the design's file.
pub(crate) const PIPELINE: &str = "pipeline";

/// What a name on the left of `=` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Target {
    Key(usize),
    /// A `mips` unit's line: this key is its cycles, and the next says whether it is pipelined.
    Unit(usize),
    Pipeline,
}

/// A machine with a value for each of its keys.
#[derive(Clone, Debug)]
pub struct Settings {
    machine: Machine,
    /// What was set, by position in the machine's table. It overrides what a pipeline's file says.
    given: Vec<Option<u64>>,
    from_pipeline: Vec<Option<u64>>,
    /// Where a file set each key, as an error with no message yet.
    places: Vec<Option<Arc<Diagnostic>>>,
    design: Option<Arc<Design>>,
    pipeline_files: Vec<PathBuf>,
}

impl Settings {
    /// Every key at its default.
    pub fn new(machine: Machine) -> Self {
        Self { design: (machine == Machine::Aras).then(aras::default_design), ..Self::bare(machine) }
    }

    /// As [`Settings::new`], but without the default pipeline.
    pub(crate) fn bare(machine: Machine) -> Self {
        let unset = vec![None; machine.keys().len()];
        Self {
            machine,
            places: vec![None; unset.len()],
            given: unset.clone(),
            from_pipeline: unset,
            design: None,
            pipeline_files: Vec::new(),
        }
    }

    /// The machine that these are for.
    pub fn machine(&self) -> Machine {
        self.machine
    }

    /// Sets one key. Keys and words ignore letter case, spaces, hyphens and underscores.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Diagnostics> {
        let key = plain(key);
        match self.find(&key) {
            Some(Target::Pipeline) => self.choose_pipeline(value.trim(), Path::new(""), Diagnostic::new),
            Some(target) => Ok(self.assign(target, plain(value).trim()).map(drop).map_err(Diagnostic::new)?),
            None => Err(self.unknown(&key, Diagnostic::new).into()),
        }
    }

    /// Sets the keys in a settings file, and gives a warning for each that the machine does not have.
    pub fn read(&mut self, text: &Text) -> Result<Vec<Diagnostic>, Diagnostics> {
        let mut reading = Reading::new(self, text);
        match reading.machine() {
            Machine::Aras => aras::read_file(text, text.name(), &mut reading),
            _ => reading.plain_lines(),
        }
        reading.finish()
    }

    /// Checks what no one key can: that the values go together, and with the trace that begins with `header`.
    #[doc(hidden)]
    pub fn check(&self, header: &Header) -> Result<(), Diagnostic> {
        self.machine.check(header.program().isa())?;
        match self.machine {
            Machine::Mips => mips::check(self),
            Machine::Vmips => vmips::check(self),
            Machine::Aras => aras::check(self, header),
        }
    }

    /// Every key with its value, in the order of the table.
    #[doc(hidden)]
    pub fn values(&self) -> Vec<(&'static str, Value)> {
        let names = self.design.iter().map(|_| PIPELINE).chain(self.machine.keys().iter().map(|key| key.name));
        names.map(|name| (name, self.value(name))).collect()
    }

    /// The value of the key that the table spells `name`; any other name stands for the pipeline.
    #[doc(hidden)]
    pub fn value(&self, name: &str) -> Value {
        match self.machine.keys().iter().find(|key| key.name == name) {
            Some(key) => key.value(self.get(name)),
            None => Value::Word(self.design.as_ref().map(|design| design.name.clone()).unwrap_or_default()),
        }
    }

    /// The table's own spelling of the key `typed`.
    #[doc(hidden)]
    pub fn spelling(&self, typed: &str) -> Option<&'static str> {
        self.find(&plain(typed)).map(|target| match target {
            Target::Key(index) | Target::Unit(index) => self.machine.keys()[index].name,
            Target::Pipeline => PIPELINE,
        })
    }

    /// The `aras` pipeline.
    #[doc(hidden)]
    pub fn design(&self) -> Option<&Arc<Design>> {
        self.design.as_ref()
    }

    /// The files that `pipeline` has named.
    #[doc(hidden)]
    pub fn pipeline_files(&self) -> &[PathBuf] {
        &self.pipeline_files
    }

    /// The stored value of a key in the machine's table. A key that follows another gives that one's.
    #[doc(hidden)]
    pub fn get(&self, name: &str) -> u64 {
        let keys = self.machine.keys();
        let index = keys.iter().position(|key| key.name == name).expect("a machine asks only for its own keys");
        let default = || keys[index].parse(keys[index].default).expect("a default is in its key's range");
        match (keys[index].kind, self.given[index].or(self.from_pipeline[index]).unwrap_or_else(default)) {
            (Kind::CountOr(other), 0) => self.get(other),
            (_, value) => value,
        }
    }

    /// An error at the line that set the first of `names` that a file did set.
    pub(crate) fn error(&self, names: &[&str], message: impl Into<String>) -> Diagnostic {
        let place = |name: &&str| self.places[self.machine.keys().iter().position(|key| key.name == *name)?].as_deref();
        names.iter().find_map(place).cloned().unwrap_or(Diagnostic::new("")).reworded(message)
    }

    pub(crate) fn is_on(&self, name: &str) -> bool {
        self.get(name) != 0
    }

    /// Whether the key `name` is set to `word`.
    pub(crate) fn is(&self, name: &str, word: &str) -> bool {
        self.machine.keys().iter().any(|key| key.name == name && key.parse(word) == Ok(self.get(name)))
    }

    fn find(&self, typed: &str) -> Option<Target> {
        let position =
            |typed: &str| self.machine.keys().iter().position(|key| key.names().any(|n| same_name(n, typed)));
        let pipeline = (self.machine == Machine::Aras && same_name(typed, PIPELINE)).then_some(Target::Pipeline);
        pipeline.or(position(typed).map(Target::Key)).or_else(|| position(&format!("{typed} cycles")).map(Target::Unit))
    }

    fn unknown(&self, typed: &str, at: impl Fn(String) -> Diagnostic) -> Diagnostic {
        let names = self.machine.keys().iter().flat_map(Key::names);
        let units = names.clone().filter_map(|name| name.strip_suffix("-cycles"));
        let pipeline = self.design.iter().map(|_| PIPELINE);
        let error = at(format!("the `{}` machine has no setting {}", self.machine, quote(typed)));
        let mut others = [Machine::Mips, Machine::Vmips, Machine::Aras]
            .into_iter()
            .filter(|other| other.isa() == self.machine.isa());
        if let Some(other) = others.find(|&other| Self::bare(other).find(typed).is_some()) {
            return error.help(format!("`--machine {other}` has it"));
        }
        match nearest(typed, units.chain(names).chain(pipeline)) {
            Some(name) => error.suggest(Some(name)),
            None => error.help(format!("`tandem settings {}` lists its settings", self.machine)),
        }
    }

    /// Gives the positions of the keys that were set.
    fn assign(&mut self, target: Target, value: &str) -> Result<std::ops::Range<usize>, String> {
        let (first, parts) = match (target, value.split_once([',', ' ', '\t'])) {
            (Target::Unit(first), Some((cycles, pipelined))) => {
                (first, vec![cycles, pipelined.trim_start_matches([',', ' ', '\t'])])
            }
            (Target::Unit(first) | Target::Key(first), _) => (first, vec![value]),
            (Target::Pipeline, _) => return Ok(0..0),
        };
        for (index, part) in (first..).zip(&parts) {
            (self.given[index], self.places[index]) = (Some(self.machine.keys()[index].parse(part)?), None);
        }
        Ok(first..first + parts.len())
    }

    /// Takes the preset `name`, or else the file of that name in `folder`.
    fn choose_pipeline(
        &mut self,
        name: &str,
        folder: &Path,
        at: impl Fn(String) -> Diagnostic,
    ) -> Result<(), Diagnostics> {
        let mut own = Self::bare(self.machine);
        if let Some(preset) = aras::preset(name) {
            own.design = Some(preset);
        } else {
            let path = folder.join(name);
            if !path.is_file() {
                let presets: Vec<&str> = aras::preset_names().collect();
                let error = at(format!("{} is neither a preset pipeline nor a file", quote(name)));
                return Err(error.help(format!("the presets are {}", presets.join(", "))).into());
            }
            own.read_pipeline(&Text::read(&path)?, name)?;
            self.pipeline_files.push(path);
        }
        (self.design, self.from_pipeline) = (own.design, own.given);
        Ok(())
    }

    /// Reads a file that must hold stages, and calls the design `name`. Nobody sees warnings here, so they are errors.
    pub(crate) fn read_pipeline(&mut self, text: &Text, name: &str) -> Result<Arc<Design>, Diagnostics> {
        let mut reading = Reading::new(self, text).strict();
        aras::read_file(text, name, &mut reading);
        reading.finish()?;
        Ok(self.design.clone().ok_or_else(|| Diagnostic::new(format!("{} has no `[[stage]]`", text.name())))?)
    }
}
