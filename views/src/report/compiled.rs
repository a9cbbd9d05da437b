//! The sections of the report that show where a compiled program spent its time.

use std::cmp::Reverse;

use tandem_shared::text::plain_name;
use tandem_timing::Cause;

use super::source::{list, lost_title, main_loss};
use super::style::{Format, INDENT};
use crate::layout::{Table, grouped, percent, ratio, shortened};
use crate::origins::{self, Function, Group, UNKNOWN_FUNCTION};
use crate::run::Run;
use crate::time_unit::ShowTime;

const COSTLIEST_FUNCTIONS: usize = 8;
const COSTLIEST_LINES: usize = 5;
/// How many causes are named beside a function.
const MAIN_CAUSES: usize = 2;
/// The most characters of a function's name, and of a line.
const NAME_WIDTH: usize = 32;
const LINE_WIDTH: usize = 72;

pub(super) fn sections(run: &Run<'_>, format: Format) -> String {
    let (functions, mut lines) = (origins::functions(run), origins::source_lines(run));
    let whole = lines.iter().map(Group::cost).fold(0, u64::saturating_add);
    let mut text = String::new();
    if functions.iter().any(|function| function.code.function() != UNKNOWN_FUNCTION) {
        let (heading, most) = match format.style.listing {
            true => ("Functions, costliest first", usize::MAX),
            false => ("Costliest functions", COSTLIEST_FUNCTIONS),
        };
        text += &format.section(heading, &function_table(run, functions.iter().take(most), whole, format));
    }
    if format.style.listing {
        lines.sort_by_cached_key(|line| Reverse(line.lost()));
        return text + &format.section("Source, costliest first", &listing(run, &lines, format));
    }

    let (mut with_line, mut without): (Vec<&Group<'_>>, Vec<_>) = lines.iter().partition(|line| line.first.line > 0);
    with_line.truncate(COSTLIEST_LINES);
    // A library's instructions matter only where they cost as much as the program's own lines.
    without.retain(|instruction| with_line.last().is_none_or(|line| instruction.cost() > line.cost()));
    without.truncate(COSTLIEST_LINES);
    for (heading, groups) in [("Costliest lines", with_line), ("Costliest instructions with no line", without)] {
        if !groups.is_empty() {
            text += &format.section(heading, &line_table(run, &groups, whole, format));
        }
    }
    text + &format.lines(advice(&lines))
}

/// What to do if the report can show none of the program's `lines`, or none of their text.
fn advice(lines: &[Group<'_>]) -> &'static str {
    let mut with_line = lines.iter().filter(|line| line.first.line > 0).peekable();
    if with_line.peek().is_none() {
        "  No line is known. For lines, compile with -g, and do not strip.\n"
    } else if with_line.all(|line| line.text().is_empty()) {
        "  No source file was found. --source-dir names their folder.\n"
    } else {
        ""
    }
}

/// `name`, in no more than [`NAME_WIDTH`]. A long one loses its brackets, and then its start, since its end tells most.
fn fitted(name: &str) -> String {
    if name.chars().count() <= NAME_WIDTH {
        return name.to_owned();
    }
    let plain: Vec<char> = plain_name(name).chars().collect();
    if plain.len() <= NAME_WIDTH {
        return String::from_iter(plain);
    }
    format!("…{}", String::from_iter(&plain[plain.len() - (NAME_WIDTH - 1)..]))
}

/// Each of `functions` with its share of the `whole` cost.
fn function_table<'a>(
    run: &Run<'_>,
    functions: impl Iterator<Item = &'a Function<'a>>,
    whole: u64,
    format: Format,
) -> String {
    let unit = run.subject.time_unit();
    let mut table = Table::new("~>>>~");
    table.row(["", unit.title(), "share", "instructions", "lost most to"]);
    for Function { code, distinction } in functions {
        table.row([
            fitted(code.function()) + distinction,
            unit.grouped(code.cost()),
            percent(code.cost(), whole),
            grouped(code.instructions()),
            main_causes(code),
        ]);
    }
    format.table(&table)
}

/// Such as "D-cache miss 61%, RAW 8%", of the cost of `group`.
fn main_causes(group: &Group<'_>) -> String {
    let mut causes: Vec<(Cause, u64)> = group.by_cause().into_iter().filter(|it| it.0 != Cause::Issue).collect();
    causes.sort_by_key(|&(_, time)| Reverse(time));
    let shares = causes.iter().take(MAIN_CAUSES).map(|&(cause, time)| (cause, 100.0 * ratio(time, group.cost())));
    let named =
        shares.filter(|&(_, share)| share >= 1.0).map(|(cause, share)| format!("{} {share:.0}%", cause.label()));
    named.collect::<Vec<String>>().join(", ")
}

/// Each of `lines`, and beneath it a sentence about what it lost.
fn line_table(run: &Run<'_>, lines: &[&Group<'_>], whole: u64, format: Format) -> String {
    let unit = run.subject.time_unit();
    let mut table = Table::new(">>~");
    table.row([unit.title(), "share"]);
    for line in lines {
        let text = format!("{}  {}", place(run, line), shortened(line.text(), LINE_WIDTH));
        table.row([unit.grouped(line.cost()), percent(line.cost(), whole), text]);
        if line.lost() > 0 {
            table.row(["", "", &format!("{INDENT}{}", main_loss(run, &line.losses(run.subject.program())))]);
        }
    }
    format.table(&table)
}

/// Such as "sort.c:12", or where there is no line or no text of it, "0x4012a0 in memset".
fn place(run: &Run<'_>, line: &Group<'_>) -> String {
    let place = run.subject.line_or_address(line.members[0].pc);
    let has_source = line.first.line > 0 && !line.text().is_empty();
    if has_source || line.function() == UNKNOWN_FUNCTION {
        return place;
    }
    // A line of a header may have been inlined into many functions.
    let is_in_one = line.singles(run.subject.program()).all(|single| single.function() == line.function());
    format!("{place} in {}{}", fitted(line.function()), if is_in_one { "" } else { " and others" })
}

/// Every line that ran, and beneath it its instructions with every reason for which they lost time.
fn listing(run: &Run<'_>, lines: &[Group<'_>], format: Format) -> String {
    let (program, unit) = (run.subject.program(), run.subject.time_unit());
    let mut table = Table::new("~>>~~");
    table.row(["line", "executions", lost_title(unit), "source", "why"]);
    for line in lines {
        if line.first.line == 0 {
            list(run, &line.members[0], place(run, line), line.text(), &mut table);
            continue;
        }
        table.row([place(run, line), String::new(), unit.grouped(line.lost()), shortened(line.text(), LINE_WIDTH)]);
        for member in &line.members {
            let Some(instruction) = program.instruction(member.pc) else { continue };
            let (address, text) = (instruction.address, &instruction.text);
            list(run, member, format!("{INDENT}{address}"), &format!("{INDENT}{text}"), &mut table);
        }
    }
    format.table(&table)
}
