//! A machine together with the values of its keys.

use std::path::PathBuf;
use std::sync::Arc;

use tandem_shared::{Diagnostic, Diagnostics, Header, Text};

use crate::declaration::{Declaration, Hardware};
use crate::event::Stage;
use crate::figures::Figure;
use crate::machines::Machine;
use crate::parts::warm_up::WARM_UP;
use crate::parts::{cache, predictor};
use crate::settings::{Owner, Structure, Value, Values, named_owner};

/// A machine with a value for each of its keys.
///
/// ```
/// use tandem_timing::{Machine, Settings, Value};
///
/// let mut settings = Settings::new(Machine::Mips);
/// settings.set("Main memory", "20")?;
/// assert_eq!(settings.value("main-memory"), Some(Value::Count(20)));
/// # Ok::<(), tandem_shared::Diagnostics>(())
/// ```
#[derive(Clone, Debug)]
pub struct Settings {
    machine: Machine,
    values: Values,
}

fn owner(machine: Machine) -> Owner {
    let declaration = machine.declaration();
    Owner { name: declaration.name, isa: declaration.isa, schema: declaration.schema, all: all_owners }
}

fn all_owners() -> Vec<Owner> {
    Machine::ALL.iter().copied().map(owner).collect()
}

impl Machine {
    /// The machine that a settings file names in a line such as `machine = "aras"`, if it has one.
    pub fn named_in(text: &Text) -> Result<Option<Self>, Diagnostic> {
        let Some(named) = named_owner(text, &all_owners())? else { return Ok(None) };
        Ok(Self::ALL.iter().copied().find(|machine| machine.name() == named.name))
    }

    /// The machine that a course's settings file is written for, if the form of its lines tells.
    ///
    /// ```
    /// use tandem_shared::Text;
    /// use tandem_timing::Machine;
    ///
    /// let implied = |line| Machine::implied_by(&Text::new("config.txt", line));
    /// assert_eq!(implied("FP adder: 4, yes"), Some(Machine::Mips));
    /// assert_eq!(implied("FP adder: 2, 4"), Some(Machine::Scoreboard));
    /// assert_eq!(implied("FP adder: 4, 1"), None);
    /// ```
    pub fn implied_by(text: &Text) -> Option<Self> {
        let own_lines = |machine: &Self| {
            let entries = text.statements().filter_map(|(_, code)| code.split_once([':', '=']));
            entries.filter(|(key, value)| (machine.declaration().recognises)(key.trim(), value.trim())).count()
        };
        Self::ALL.iter().copied().max_by_key(own_lines).filter(|machine| own_lines(machine) > 0)
    }

    /// Whether it has a built-in preset called `name`.
    pub fn has_preset(self, name: &str) -> bool {
        self.declaration().schema.has_preset(name)
    }
}

impl Settings {
    /// Every key at its default.
    pub fn new(machine: Machine) -> Self {
        Self::for_dialect(machine, None)
    }

    /// Every key at its default for a program in `dialect`, for which the machine may have a preset.
    ///
    /// ```
    /// use tandem_timing::{Machine, Settings};
    ///
    /// assert_eq!(Settings::for_dialect(Machine::Mips, Some("mars")).preset(), Some("textbook"));
    /// assert_eq!(Settings::for_dialect(Machine::Mips, None).preset(), Some("course"));
    /// ```
    pub fn for_dialect(machine: Machine, dialect: Option<&str>) -> Self {
        Self { machine, values: Values::new(owner(machine), dialect) }
    }

    /// The machine that these are for.
    pub fn machine(&self) -> Machine {
        self.machine
    }

    /// What the machine says of itself under these settings. Its stages, columns and causes can depend on them.
    pub fn declaration(&self) -> &'static Declaration {
        let usual = self.machine.declaration();
        (usual.variant)(&self.values).unwrap_or(usual)
    }

    /// Takes the built-in preset `name` in place of the present one. Keys that are set, before or after, override it.
    pub fn choose_preset(&mut self, name: &str) -> Result<(), Diagnostics> {
        Ok(self.values.choose_preset(name)?)
    }

    /// The name of the preset, or of the file in its place, if the machine has presets.
    pub fn preset(&self) -> Option<&str> {
        self.values.preset()
    }

    /// Sets one key. Keys and words ignore letter case, spaces, hyphens and underscores.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Diagnostics> {
        self.values.set(key, value)
    }

    /// Sets the keys in a settings file, and gives a warning for each that the machine does not have, and for each
    /// comment that looks like a value.
    pub fn read(&mut self, text: &Text) -> Result<Vec<Diagnostic>, Diagnostics> {
        self.values.read(text)
    }

    /// Checks what no one key can: that the values go together, and with the trace that begins with `header`.
    /// [`Simulation::new`](crate::Simulation::new) does so too.
    pub fn check(&self, header: &Header) -> Result<(), Diagnostic> {
        let program = header.program();
        self.machine.check(program.architecture())?;
        (self.machine.declaration().check)(&self.values, header)?;
        cache::check(&self.values)?;
        predictor::check(&self.values)?;
        self.machine.check_instructions(program, header.sections(), &self.values)
    }

    /// The value of `key`, if the machine has it.
    pub fn value(&self, key: &str) -> Option<Value> {
        self.values.value(key)
    }

    /// Every key with its value, in the order of the machine's table.
    pub fn values(&self) -> Vec<(&'static str, Value)> {
        self.values.all()
    }

    /// The machine's own spelling of `key`, if it has it.
    pub fn spelling(&self, key: &str) -> Option<&'static str> {
        self.values.spelling(key)
    }

    /// Whether a value of `key` can be the name of a file, whose contents then become settings.
    pub fn can_name_a_file(&self, key: &str) -> bool {
        self.values.can_name_a_file(key)
    }

    /// The files that were read because a key named them.
    pub fn named_files(&self) -> &[PathBuf] {
        self.values.named_files()
    }

    /// A commented settings file that gives these values.
    pub fn to_file(&self) -> String {
        self.values.to_file()
    }

    /// The same, but with a line that names the machine, for [`Machine::named_in`] to find.
    pub fn to_file_with_machine(&self) -> String {
        self.values.to_file_with_machine()
    }

    /// A text that is the same for equal settings. A later release that adds a key gives the same text.
    pub fn fingerprint(&self) -> String {
        self.values.fingerprint()
    }

    /// The same settings, but with a clock if these have none, and without if they have; if the machine has that choice.
    pub fn twin(&self) -> Option<Self> {
        let switch = self.machine.declaration().twin?;
        let mut twin = self.clone();
        twin.values.put(switch, !self.values.get(switch));
        Some(twin)
    }

    /// The dimensions of the parts whose events the machine announces.
    pub fn hardware(&self) -> Hardware {
        (self.machine.declaration().hardware)(&self.values)
    }

    /// The named figures that a run has under these settings, beyond [those that it always has](Declaration::figures).
    pub fn optional_figures(&self) -> Vec<Figure> {
        [&cache::optional_figures(&self.values), predictor::optional_figures(&self.values)].concat()
    }

    /// How many instructions at the start of a trace are timed, but not counted.
    pub fn warm_up(&self) -> u64 {
        self.values.get(WARM_UP)
    }

    /// What the machine calls `stage`; empty if it has no such one.
    pub fn stage_name(&self, stage: Stage) -> &str {
        if let (Stage::Block(block), Some(structure)) = (stage, self.values.structure()) {
            return structure.block_name(block.into());
        }
        let stages = self.declaration().stages;
        stages.iter().find(|declared| declared.stage == stage).map_or("", |declared| declared.name)
    }

    pub(crate) fn with_structure(&self, structure: Arc<dyn Structure>) -> Self {
        let mut settings = self.clone();
        settings.values.put_structure(structure);
        settings
    }

    pub(crate) fn without_warm_up(&self) -> Self {
        let mut settings = self.clone();
        settings.values.put(WARM_UP, 0);
        settings
    }

    pub(crate) fn stored(&self) -> &Values {
        &self.values
    }
}
