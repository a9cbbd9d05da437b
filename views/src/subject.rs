//! What is being simulated, and the words that every view uses for its parts.

use tandem_shared::{Header, Pc, Program, Register};
use tandem_timing::{Cause, Machine, Settings, Stage, Stall};

use crate::record::{Record, is_on_wrong_path};
use crate::time_unit::TimeUnit;

/// What is being simulated: a program on a machine.
#[derive(Clone, Copy, Debug)]
pub struct Subject<'a> {
    /// The header of the trace, which holds the program.
    pub header: &'a Header,
    /// The machine and its parameters.
    pub settings: &'a Settings,
}

impl<'a> Subject<'a> {
    pub(crate) fn program(&self) -> &'a Program {
        self.header.program()
    }

    pub(crate) fn machine(&self) -> Machine {
        self.settings.machine()
    }

    pub(crate) fn time_unit(&self) -> TimeUnit {
        TimeUnit::of(self.machine())
    }

    /// A length of time, with its unit.
    pub(crate) fn duration(&self, time: u64) -> String {
        self.time_unit().duration(time)
    }

    /// The machine's own name for `stage`.
    pub(crate) fn stage_name(&self, stage: Stage) -> &'a str {
        match stage {
            Stage::Fetch => "IF",
            Stage::Decode => "ID",
            Stage::DataQueue => "data queue",
            Stage::ComputeQueue => "compute queue",
            Stage::ScalarQueue => "scalar queue",
            Stage::Integer if self.machine() == Machine::Vmips => "SCALAR",
            Stage::Integer => "IU",
            Stage::Memory => "MEM",
            Stage::Adder => "ADD",
            Stage::Multiplier => "MUL",
            Stage::Divider => "DIV",
            Stage::Shuffle => "SHUFFLE",
            Stage::WriteBack => "WB",
            Stage::Block(block) => self.block_name(block.into()),
            _ => "",
        }
    }

    /// The name of a block of an `aras` pipeline.
    pub(crate) fn block_name(&self, block: usize) -> &'a str {
        match self.settings.design() {
            Some(design) => &design.blocks[block].name,
            None => "",
        }
    }

    /// The instruction as it is written in the source.
    pub(crate) fn text(&self, record: &Record) -> &'a str {
        if is_on_wrong_path(record.who) && self.fetches_ghosts() {
            return "(ghost)";
        }
        self.program().text(record.who.pc)
    }

    /// Whether the wrong path is made of ghosts, which take up room but are no instructions of the program.
    fn fetches_ghosts(&self) -> bool {
        self.machine() == Machine::Aras
    }

    /// A stall's cause and culprit, such as "RAW, waiting for F6 from line 5".
    pub(crate) fn reason(&self, stall: &Stall) -> String {
        let culprit = stall.culprit.map(|culprit| culprit.pc);
        match self.awaited(stall.cause, culprit, stall.register) {
            Some(awaited) => format!("{}, waiting for {awaited}", stall.cause.label()),
            None => stall.cause.label().to_owned(),
        }
    }

    /// What was waited for, such as "F6 from line 5". It is `None` if no line of the source is to blame.
    pub(crate) fn awaited(&self, cause: Cause, culprit: Option<Pc>, register: Option<Register>) -> Option<String> {
        let line = self.program().line(culprit?);
        if line == 0 {
            return None;
        }

        Some(match register {
            Some(register) if cause == Cause::War => format!("line {line} to read {register}"),
            Some(register) => format!("{register} from line {line}"),
            None => format!("line {line}"),
        })
    }
}
