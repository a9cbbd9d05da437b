//! What is being simulated, and the words that every view uses for its parts.

use tandem_shared::{Address, Header, Pc, Program, Register};
use tandem_timing::declaration::{Declaration, StageName, WrongPath};
use tandem_timing::{Cause, Loss, Settings, Stage, Stall, Summary, TimeUnit};

use crate::expansion::expansion;
use crate::record::Record;
use crate::time_unit::ShowTime;

/// What is being simulated: a program on a machine.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    pub(crate) header: &'a Header,
    pub(crate) settings: &'a Settings,
    pub(crate) machine: &'static Declaration,
}

impl<'a> Subject<'a> {
    /// The trace that begins with `header`, under `settings`.
    pub fn new(header: &'a Header, settings: &'a Settings) -> Self {
        Self { header, settings, machine: settings.declaration() }
    }

    pub(crate) fn program(&self) -> &'a Program {
        self.header.program()
    }

    pub(crate) fn time_unit(&self) -> TimeUnit {
        self.machine.unit
    }

    /// A length of time, with its unit.
    pub(crate) fn duration(&self, time: u64) -> String {
        self.time_unit().duration(time)
    }

    /// The machine's own name for `stage`.
    pub(crate) fn stage_name(&self, stage: Stage) -> &'a str {
        self.settings.stage_name(stage)
    }

    /// The name of a block of a pipeline that the user designed.
    pub(crate) fn block_name(&self, block: usize) -> &'a str {
        self.stage_name(Stage::Block(block as u8))
    }

    /// What the machine declares of `stage`; nothing, for a block.
    pub(crate) fn declared(&self, stage: Stage) -> Option<&'static StageName> {
        self.machine.stages.iter().find(|declared| declared.stage == stage)
    }

    /// `stages` in the order in which the machine lists them.
    pub(crate) fn in_order(&self, stages: impl Iterator<Item = Stage>) -> Vec<Stage> {
        let position = |stage: Stage| self.machine.stages.iter().take_while(|declared| declared.stage != stage).count();
        let mut stages: Vec<Stage> = stages.collect();
        stages.sort_by_key(|&stage| (position(stage), stage));
        stages
    }

    /// The instruction as it is written in the source.
    #[inline]
    pub(crate) fn text(&self, record: &Record) -> &'a str {
        if self.is_ghost(record) {
            return "(ghost)";
        }
        match self.program().instruction(record.who.pc) {
            Some(instruction) => &instruction.text,
            // The wrong path can lead to code that the run has not come to, and so the trace has not described.
            None => "(not described)",
        }
    }

    /// The real instruction, if its line says something else.
    #[inline]
    pub(crate) fn expansion(&self, record: &Record) -> Option<&'a str> {
        expansion(self.program(), record.who.pc).filter(|_| !self.is_ghost(record))
    }

    #[inline]
    fn is_ghost(&self, record: &Record) -> bool {
        record.who.is_wrong_path() && self.machine.wrong_path == WrongPath::Ghosts
    }

    /// The name of the file that has the line of the instruction at `pc`, if that is not the program's own file.
    pub(crate) fn included_file(&self, pc: Pc) -> Option<&'a str> {
        let instruction = self.program().instruction(pc)?;
        let is_elsewhere = instruction.file > 0 || (instruction.origin.is_some() && instruction.line > 0);
        is_elsewhere.then(|| self.program().file_name_of(instruction))
    }

    /// The address of the instruction at `pc`, if that is all there is to find it by, since it came from no line.
    fn address_for_no_line(&self, pc: Pc) -> Option<Address> {
        let instruction = self.program().instruction(pc).filter(|instruction| instruction.line == 0)?;
        Some(instruction.address)
    }

    /// The address of the instruction at `pc`, unless its line tells it from all others. A compiled line has many.
    pub(crate) fn telling_address(&self, pc: Pc) -> Option<Address> {
        let instruction = self.program().instruction(pc).filter(|it| it.line == 0 || it.origin.is_some())?;
        Some(instruction.address)
    }

    /// What the program's instruction set calls `register`.
    pub(crate) fn register_name(&self, register: Register) -> &'a str {
        self.program().architecture().register_name(register)
    }

    /// The line of the instruction at `pc`, such as "5" or "lib.s:5", or its address if it came from none.
    pub(crate) fn line_or_address(&self, pc: Pc) -> String {
        let line = self.program().line(pc);
        match (self.address_for_no_line(pc), self.included_file(pc)) {
            (Some(address), _) => address.to_string(),
            (None, Some(file)) => format!("{file}:{line}"),
            (None, None) => line.to_string(),
        }
    }

    /// Where the instruction at `pc` is, in a sentence: "line 5", "address 0x40", or if it was compiled "sort.c:5".
    pub(crate) fn place(&self, pc: Pc) -> String {
        let place = self.line_or_address(pc);
        match self.program().instruction(pc) {
            Some(instruction) if instruction.line > 0 && instruction.origin.is_some() => place,
            Some(instruction) if instruction.line > 0 => format!("line {place}"),
            _ => format!("address {place}"),
        }
    }

    /// A stall's cause and culprit, such as "RAW, waiting for F6 from line 5".
    pub(crate) fn reason(&self, stall: &Stall) -> String {
        let culprit = stall.culprit.map(|culprit| culprit.pc);
        match self.awaited(stall.cause, culprit, stall.register) {
            Some(awaited) => format!("{}, waiting for {awaited}", stall.cause.label()),
            None => stall.cause.label().to_owned(),
        }
    }

    /// The unit that a wait with this `cause` and `culprit` was for, if it was for one that the machine names.
    pub(crate) fn busy_unit(&self, cause: Cause, culprit: Option<Pc>) -> Option<Stage> {
        let occupant = self.program().instruction(culprit.filter(|_| cause == Cause::BusyUnit)?)?;
        self.machine.busy_unit(occupant)
    }

    /// The part of the busy unit in the breakdown of `summary` that was a wait for `unit`.
    pub(crate) fn waited_for(&self, unit: Stage, summary: &Summary) -> u64 {
        let is_for_unit = |loss: &&Loss| self.busy_unit(loss.blame.cause, loss.blame.culprit) == Some(unit);
        summary.profile.losses.iter().filter(is_for_unit).map(|loss| loss.time).sum()
    }

    /// What was waited for, such as "F6 from line 5". It is `None` if no instruction of the program is to blame.
    pub(crate) fn awaited(&self, cause: Cause, culprit: Option<Pc>, register: Option<Register>) -> Option<String> {
        let culprit = culprit.filter(|&pc| self.program().instruction(pc).is_some())?;
        let place = self.place(culprit);
        if let Some(unit) = self.busy_unit(cause, Some(culprit)) {
            return Some(format!("{place} to leave {}", self.stage_name(unit)));
        }
        Some(match register.map(|register| self.register_name(register)) {
            Some(register) if cause == Cause::War => format!("{place} to read {register}"),
            Some(register) => format!("{register} from {place}"),
            None => place,
        })
    }
}
