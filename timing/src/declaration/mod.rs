//! What a machine says of itself.
//!
//! Settings, reports, rows, JSON, sweeps, exports and the page are all drawn from a machine's [`Declaration`], and
//! know no machine by name.
//!
//! ```
//! use tandem_timing::Machine;
//!
//! let keys: Vec<&str> = Machine::Mips.declaration().columns.iter().map(|column| column.key).collect();
//! assert_eq!(keys, ["if", "id", "ex", "wb", "raw", "war", "waw", "struct"]);
//! ```

pub(crate) mod changes;
mod columns;
mod datapath;
mod hardware;
pub(crate) mod space;
mod stages;

pub use columns::{Cell, Column, History};
pub(crate) use datapath::Readiness;
pub use datapath::{Bypass, Datapath, Forward, Forwarding, Journey, StageShape};
pub use hardware::{BankShape, BlockShape, CacheShape, CacheShapes, Hardware, PipelineShape, Pool};
pub use stages::{Role, StageName};
use tandem_shared::instruction::DelaySlot;
use tandem_shared::{Diagnostic, Header, Instruction, Isa};

use self::changes::Ideas;
use self::space::Space;
use crate::cause::Cause;
use crate::event::Stage;
use crate::figures::Figure;
use crate::settings::{Key, Schema, Values};
use crate::time::TimeUnit;

/// All that is known of a machine outside its own folder.
#[derive(Debug)]
pub struct Declaration {
    /// Its name in commands and JSON.
    pub name: &'static str,
    /// The instruction set that it was made for.
    pub isa: Isa,
    /// What its time counts.
    pub unit: TimeUnit,
    /// The causes that its time is divided among.
    pub causes: &'static [Cause],
    /// Its stages, in the order in which views list them. The blocks of a pipeline that the user designs come after.
    pub stages: &'static [StageName],
    /// What its row for an instruction has, after the instruction's text.
    pub columns: &'static [Column],
    /// What it fetches after a transfer that it did not foresee.
    pub wrong_path: WrongPath,
    /// Whether the row of a fetch that was flushed has flags too, which are all N.
    pub flags_every_row: bool,

    /// Whether its time can depend on the values in registers, which a lean trace leaves out.
    pub uses_results: bool,
    /// Whether it replays much more slowly than a program executes, so that an endless loop is better found first.
    pub is_slow: bool,
    /// The settings file that `tandem new` writes.
    pub settings_file: SettingsFile,
    /// The program that `tandem new` writes, if not its instruction set's own example.
    pub starter: Option<&'static str>,

    /// Its named figures: those of each of its parts, and its own.
    pub(crate) figures: &'static [&'static [Figure]],
    /// Its keys and presets.
    pub(crate) schema: &'static Schema,
    /// Checks what no one key can: that the values go together, and with the trace that begins with the header.
    pub(crate) check: fn(&Values, &Header) -> Result<(), Diagnostic>,
    /// What an instruction has that the machine has no rule for, if anything.
    pub(crate) lacks: fn(&Instruction) -> Option<&'static str>,
    /// The key that says how many there are of the unit or station that an instruction needs, if it may be 0.
    pub(crate) resource: fn(&Instruction, &Values) -> Option<Key<u64>>,
    /// Whether a key with this value, in a course's settings file, can be meant only for this machine.
    pub(crate) recognises: fn(key: &str, value: &str) -> bool,
    /// The dimensions of the parts whose events it announces.
    pub(crate) hardware: fn(&Values) -> Hardware,
    /// The unit that executes an instruction, if a wait for a busy unit is to name it.
    pub(crate) unit_of: fn(&Instruction) -> Option<Stage>,
    /// Adds the changes to it that a designer might try, beyond those to the shared parts.
    pub(crate) changes: fn(&mut Ideas<'_>),
    /// Whether an instruction that waits for an operand keeps the next from beginning, so that their order matters.
    pub(crate) waits_for_operands: bool,
    /// The pipelines that a search can try, if the user designs them.
    pub(crate) space: Option<&'static Space>,
    /// The switch that `--twin` turns the other way.
    pub(crate) twin: Option<Key<bool>>,
    /// The declaration that stands in for this one, under values that give it other stages, columns or causes.
    pub(crate) variant: fn(&Values) -> Option<&'static Declaration>,
}

impl Declaration {
    /// A scalar machine with a clock and nothing else. Each machine says how it differs.
    pub(crate) const PLAIN: Self = Self {
        name: "",
        isa: Isa::Mips,
        unit: TimeUnit::Cycle,
        causes: &[Cause::Issue],
        stages: &[],
        columns: &[],
        figures: &[],
        wrong_path: WrongPath::Instructions,
        flags_every_row: false,
        uses_results: false,
        is_slow: true,
        settings_file: SettingsFile::Named("settings.txt"),
        starter: None,
        schema: &Schema::EMPTY,
        check: |_, _| Ok(()),
        lacks: delay_slot,
        resource: |_, _| None,
        recognises: |_, _| false,
        hardware: |_| Hardware::default(),
        unit_of: |_| None,
        changes: |_| {},
        waits_for_operands: true,
        space: None,
        twin: None,
        variant: |_| None,
    };

    /// Its named figures, which are those that a sweep keeps of each run.
    pub fn figures(&self) -> impl Iterator<Item = Figure> + use<> {
        self.figures.iter().copied().flatten().copied()
    }

    /// The unit that was waited for, if `culprit` is that of a [busy unit](Cause::BusyUnit) and the machine names it.
    pub fn busy_unit(&self, culprit: &Instruction) -> Option<Stage> {
        (self.unit_of)(culprit)
    }
}

/// [`Declaration::lacks`] for a machine that has no rule for delay slots.
fn delay_slot(instruction: &Instruction) -> Option<&'static str> {
    match instruction.delay_slot {
        DelaySlot::None => None,
        DelaySlot::Always | DelaySlot::IfTaken => Some("a delay slot"),
    }
}

/// What a machine fetches on the wrong path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrongPath {
    /// The instructions that are there.
    Instructions,
    /// Ghosts: they take time and room, but stand for no instruction of the program.
    Ghosts,
}

/// A machine's settings file in a program's folder, by its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SettingsFile {
    /// A course's file, which is read whenever the folder is run, unless it is meant for another machine.
    Course(&'static str),
    /// One that is read if it names its machine, or if `--config` names it.
    Named(&'static str),
}

impl SettingsFile {
    /// The file's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Course(name) | Self::Named(name) => name,
        }
    }
}
