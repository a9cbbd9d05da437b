//! The interactive page: one file that holds its script, its styles and its data.

mod data;
mod registers;

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::{Value as Json, json};
use tandem_shared::program::Code;
use tandem_timing::detail::{CacheLine, Class, Shape};
use tandem_timing::{Cache, Event, Machine, Time};

use self::data::{Access, Parts, Row, SourceLine, Stall};
use self::registers::Registers;
use crate::lines::{self, LineCost};
use crate::record::{Fate, Record};
use crate::view::{Subject, View, Window};
use crate::{Run, report};

const TEMPLATE: &str = include_str!("../../page/page.html");
const STYLES: &str = include_str!("../../page/page.css");
/// Each after those that it imports.
const SCRIPTS: [&str; 9] = [
    include_str!("../../page/common.js"),
    include_str!("../../page/player.js"),
    include_str!("../../page/summary.js"),
    include_str!("../../page/chart.js"),
    include_str!("../../page/registers.js"),
    include_str!("../../page/mips.js"),
    include_str!("../../page/vmips.js"),
    include_str!("../../page/aras.js"),
    include_str!("../../page/main.js"),
];

const USUAL_INSTRUCTIONS: u64 = 2000;
const MOST_INSTRUCTIONS: u64 = 10_000;
/// Stages and stalls, of about 100 bytes each. A deep pipeline has so many that its window ends sooner.
const MOST_DETAILS: usize = 60_000;
/// Of a longer source, the page shows the costliest lines.
const MOST_LINES: usize = 3000;
/// The page draws no more of a cache than this.
const MOST_CACHE_LINES: u32 = 256;

#[doc(hidden)]
pub struct Page<'a, W> {
    subject: Subject<'a>,
    out: W,
    window: Window,
    registers: Registers,
    rows: Vec<Row<'a>>,
    parts: Parts,
    details: usize,

    /// When the window's last instruction and all before it had gone.
    closed: Option<Time>,
}

fn cache_line(cache: Cache, line: CacheLine) -> Option<data::CacheLine> {
    (line.index < MOST_CACHE_LINES).then_some((cache as usize, line.index, line.block.0, line.dirty))
}

impl<'a, W: Write> Page<'a, W> {
    /// A page of as much of `wanted` as stays quick to open.
    pub fn new(subject: Subject<'a>, wanted: Option<Window>, out: W) -> Self {
        let (first, last) = wanted.unwrap_or(1..=USUAL_INSTRUCTIONS).into_inner();
        let window = first..=last.min(first.saturating_add(MOST_INSTRUCTIONS - 1));
        let registers = Registers::new(subject.header, window.clone());
        Self { subject, out, window, registers, rows: Vec::new(), parts: Parts::default(), details: 0, closed: None }
    }

    pub fn window(&self) -> Window {
        self.window.clone()
    }

    /// The machine's dimensions.
    fn hardware(&self) -> Json {
        let settings = self.subject.settings;
        let cache = |name: &str| {
            let Shape { sets, ways, block_words } = Shape::of(settings, name);
            json!({ "sets": sets, "ways": ways, "bytes": 4 * block_words, "shown": (sets * ways).min(MOST_CACHE_LINES.into()) })
        };
        match (settings.design(), self.subject.machine()) {
            (Some(design), _) => {
                let blocks = design.blocks.iter().map(|block| {
                    json!({ "name": block.name, "stage": block.stage, "ops": block.op_names(), "links": block.links, "slots": block.slots })
                });
                json!({ "blocks": blocks.collect::<Json>() })
            }
            (None, Machine::Vmips) => {
                json!({ "banks": settings.get("vdmNumBanks"), "busy": settings.get("vdmBankBusyTime") })
            }
            (None, _) => json!({ "caches": [cache("icache"), cache("dcache")] }),
        }
    }
}

fn source<'a>(run: &Run<'a>) -> Vec<SourceLine<'a>> {
    let program = run.subject.program();
    let costs: BTreeMap<u32, LineCost> =
        lines::costliest(run, MOST_LINES).into_iter().map(|cost| (program.line(cost.pc), cost)).collect();
    let is_whole = program.source().lines().nth(MOST_LINES).is_none();
    let lines = program.source().lines().filter(|line| is_whole || costs.contains_key(&line.number)).map(|line| {
        let cost = costs.get(&line.number);
        let why = cost.iter().flat_map(|cost| &cost.losses).take(3).map(|loss| lines::explain(run, loss)).collect();
        let text = line.text.char_indices().nth(200).map_or(line.text, |(end, _)| &line.text[..end]);
        SourceLine {
            line: line.number,
            text,
            executions: cost.map(|cost| cost.executions),
            lost: cost.map_or(0, |cost| cost.lost),
            why,
        }
    });
    lines.collect()
}

/// The modules as one script: the page may load nothing, so they share a scope instead of importing.
fn script() -> String {
    let mut is_import = false;
    let lines = SCRIPTS.iter().flat_map(|module| module.lines()).filter(|line| {
        let is_dropped = is_import || line.starts_with("import ");
        is_import = is_dropped && !line.ends_with(';');
        !is_dropped
    });
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}

/// Writes JSON inside a `<script>` element, which users' text must not be able to close.
struct InScript<W>(W);

impl<W: Write> Write for InScript<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (index, part) in bytes.split(|&byte| byte == b'<').enumerate() {
            self.0.write_all(if index == 0 { b"" } else { b"\\u003c" })?;
            self.0.write_all(part)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: Write> View for Page<'_, W> {
    fn wants_hardware(&self) -> bool {
        true
    }

    fn block(&mut self, block: &tandem_shared::Block) {
        self.registers.block(block);
    }

    fn event(&mut self, event: &Event<'_>) {
        let parts = &mut self.parts;
        match *event {
            Event::Resident { cache, line } => parts.resident.extend(cache_line(cache, line)),
            Event::CacheAccess { who, cache, span, address, hit, line, .. } if self.window.contains(&who.number) => {
                let (start, end, line) = (span.start.0, span.end.0, line.and_then(|line| cache_line(cache, line)));
                parts.accesses.push(Access {
                    cache: cache as usize,
                    start,
                    end,
                    address: address.0,
                    hit,
                    bus: false,
                    line,
                });
            }
            Event::BusGrant { who, .. } if self.window.contains(&who.number) => {
                parts.accesses.last_mut().into_iter().for_each(|access| access.bus = true);
            }
            Event::BankRequest { who, bank, span, .. } if self.window.contains(&who.number) => {
                parts.requests.push((who.number, bank, span.start.0));
            }
            Event::BlockHistory { times, .. } => {
                parts.history.push(times);
                parts.activities.push(Vec::new());
            }
            Event::Block { block, at, activity, .. } if self.closed.is_none_or(|closed| at <= closed) => {
                parts.activities[usize::from(block)].push((at.0, activity as usize));
            }
            _ => {}
        }
    }

    fn record(&mut self, record: &Record) -> io::Result<()> {
        if self.details > MOST_DETAILS {
            return Ok(());
        }
        self.details += record.stages.len() + record.stalls.len();
        let (who, flushed, subject) = (record.who, record.fate != Fate::Retired, self.subject);
        let stalls = record.stalls.iter().map(|stall| Stall {
            start: stall.span.start.0,
            end: stall.span.end.0,
            cause: stall.cause.name(),
            reason: subject.reason(stall),
            culprit: stall.culprit.map(|culprit| (culprit.number, culprit.astray > 0)),
        });
        let class = match subject.program().code() {
            Code::Mips(code) if !flushed => Some(Class::of(code[who.pc.index()].kind()).name()),
            _ => None,
        };
        self.rows.push(Row {
            number: who.number,
            line: subject.program().line(who.pc),
            text: subject.text(record),
            class,
            flushed,
            start: record.life.start.0,
            end: record.life.end.0,
            stages: record
                .stages
                .iter()
                .map(|&(stage, span)| (subject.stage_name(stage), span.start.0, span.end.0))
                .collect(),
            stalls: stalls.collect(),
            writes: self.registers.result(who.number).filter(|_| !flushed),
        });
        if who.number == *self.window.end() || self.details > MOST_DETAILS {
            self.window = *self.window.start()..=who.number;
            self.closed = self.rows.iter().map(|row| Time(row.end)).max();
        }
        Ok(())
    }

    fn finish(&mut self, run: &Run<'_>) -> io::Result<()> {
        let registers = &self.registers.start[..if self.subject.machine() == Machine::Vmips { 8 } else { 32 }];
        let causes = run.summary.breakdown().into_iter().map(|(cause, cycles)| (cause.name(), cause.label(), cycles));
        let about = json!({
            "file": self.subject.program().source().name(),
            "machine": report::machine_name(run),
            "summary": crate::json::summary(run),
            "breakdown": causes.collect::<Vec<(&str, &str, u64)>>(),
            "hardware": self.hardware(),
            "registers": (!self.subject.header.is_lean()).then_some(registers),
        });
        let page = TEMPLATE.replacen("/* styles */", STYLES, 1).replacen("/* script */", &script(), 1);
        let (head, tail) = page.split_once("/* data */").unwrap_or_default();
        self.out.write_all(head.as_bytes())?;
        serde_json::to_writer(InScript(&mut self.out), &(about, source(run), &self.rows, &self.parts))?;
        self.out.write_all(tail.as_bytes())?;
        self.out.flush()
    }
}
