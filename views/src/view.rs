//! The contract of a detailed view, and the observer that serves several at once.

use std::io;
use std::ops::RangeInclusive;

use tandem_shared::{Block, Header, Program};
use tandem_timing::{Event, Instance, Machine, Observer, Settings, Span, Stage, Stall};

use crate::Run;
use crate::layout::{count, grouped_nanoseconds};
use crate::record::{Collector, Record};

/// Numbers of instructions in a run, from 1.
pub type Window = RangeInclusive<u64>;

/// What is being simulated.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Subject<'a> {
    pub header: &'a Header,
    pub settings: &'a Settings,
}

impl<'a> Subject<'a> {
    pub(crate) fn program(&self) -> &'a Program {
        self.header.program()
    }

    pub(crate) fn machine(&self) -> Machine {
        self.settings.machine()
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
            Stage::Block(block) => self.settings.design().map_or("", |design| &design.blocks[usize::from(block)].name),
            _ => "",
        }
    }

    /// A length of time, with its unit.
    pub(crate) fn duration(&self, time: u64) -> String {
        if self.machine() == Machine::Aras { format!("{} ns", grouped_nanoseconds(time)) } else { count(time, "cycle") }
    }

    /// A stall's cause and culprit, such as "RAW, waiting for F6 from line 5".
    pub(crate) fn reason(&self, stall: &Stall) -> String {
        let culprit = stall.culprit.map(|culprit| culprit.pc);
        match crate::lines::awaited(self.program(), stall.cause, culprit, stall.register) {
            Some(awaited) => format!("{}, waiting for {awaited}", stall.cause.label()),
            None => stall.cause.label().to_owned(),
        }
    }

    /// A ghost of `aras` is no instruction of the program.
    pub(crate) fn text(&self, record: &Record) -> &'a str {
        if record.who.astray > 0 && self.machine() == Machine::Aras {
            "(ghost)"
        } else {
            self.program().text(record.who.pc)
        }
    }
}

/// Something that is made from a run's events.
#[doc(hidden)]
pub trait View {
    /// Whether it is given the events of caches, banks and blocks, besides whole records.
    fn wants_hardware(&self) -> bool {
        false
    }

    /// Whether its records need their resolved text.
    fn wants_resolved(&self) -> bool {
        false
    }

    /// A block of the trace, before the machine has it.
    fn block(&mut self, _block: &Block) {}

    fn event(&mut self, _event: &Event<'_>) {}

    /// An instruction in its window. They come in the order of fetching.
    fn record(&mut self, record: &Record) -> io::Result<()>;

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()>;
}

/// Listens to a machine on behalf of any number of views, so that they cannot disagree.
#[doc(hidden)]
pub struct Views<'a> {
    program: &'a Program,
    views: Vec<(Box<dyn View + 'a>, Window)>,
    collector: Collector,
    wants_hardware: bool,
    wants_resolved: bool,
    error: Option<io::Error>,
}

impl<'a> Views<'a> {
    pub fn new(subject: Subject<'a>) -> Self {
        let (program, collector) = (subject.program(), Collector::default());
        Self { program, views: Vec::new(), collector, wants_hardware: false, wants_resolved: false, error: None }
    }

    /// All windows must begin at the same instruction.
    pub fn add(&mut self, view: impl View + 'a, window: Window) {
        self.wants_hardware |= view.wants_hardware();
        self.wants_resolved |= view.wants_resolved();
        self.views.push((Box::new(view), window));
    }

    pub fn block(&mut self, block: &Block) {
        self.views.iter_mut().for_each(|(view, _)| view.block(block));
    }

    /// The first failure of a view to write, if there has been one.
    pub fn check(&mut self) -> io::Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    pub fn finish(mut self, run: &Run<'_>) -> io::Result<()> {
        self.check()?;
        self.views.iter_mut().try_for_each(|(view, _)| view.finish(run))
    }
}

impl Observer for Views<'_> {
    fn window(&self) -> Window {
        let first = self.views.first().map_or(1, |(_, window)| *window.start());
        first..=self.views.iter().map(|(_, window)| *window.end()).max().unwrap_or(0)
    }

    #[inline(always)]
    fn history(
        &mut self,
        who: Instance,
        stages: impl Iterator<Item = (Stage, Span)>,
        stalls: impl Iterator<Item = Stall>,
    ) {
        self.collector.history(who, stages, stalls);
    }

    fn wants_hardware(&self) -> bool {
        self.wants_hardware
    }

    #[inline(always)]
    fn event(&mut self, event: &Event<'_>) {
        if self.wants_hardware {
            self.views.iter_mut().for_each(|(view, _)| view.event(event));
        }
        self.collector.event(event, self.wants_resolved.then_some(self.program), |record| {
            for (view, window) in &mut self.views {
                if window.contains(&record.who.number) && self.error.is_none() {
                    self.error = view.record(record).err();
                }
            }
        });
    }
}
