//! The debugger's commands: their names, their help, and what each does.

use tandem_shared::Diagnostic;
use tandem_shared::text::{nearest, quote};
use tandem_views::layout::{Table, wrapped};

use super::session::{Calls, Session, Stride};
use super::stops::Lifetime;
use crate::arguments::parsers::large_number;
use crate::failure::{Failure, Result};

/// It is given what follows the name of its command.
type Action = fn(&mut Session, &str) -> Result;

struct Command {
    name: &'static str,
    /// Any beginning of a name will do too, if no other has it.
    short: &'static str,
    /// What follows the name, for `help`. If that is nothing, nothing may.
    operands: &'static str,
    help: &'static str,
    /// Whether an empty line does it again.
    repeats: bool,
    action: Action,
}

/// A command that an empty line repeats.
const fn moving(
    name: &'static str,
    short: &'static str,
    operands: &'static str,
    help: &'static str,
    action: Action,
) -> Command {
    Command { repeats: true, ..other(name, short, operands, help, action) }
}

const fn other(
    name: &'static str,
    short: &'static str,
    operands: &'static str,
    help: &'static str,
    action: Action,
) -> Command {
    Command { name, short, operands, help, repeats: false, action }
}

#[rustfmt::skip]
const COMMANDS: &[Command] = &[
    moving("step", "s", "[N]", "Run a line, or N; go into calls", |it, n| it.step(Stride::Line, Calls::Enter, count(n)?)),
    moving("next", "n", "[N]", "The same, but run each call to its end", |it, n| it.step(Stride::Line, Calls::Pass, count(n)?)),
    moving("stepi", "si", "[N]", "`step` by instructions", |it, n| it.step(Stride::Instruction, Calls::Enter, count(n)?)),
    moving("nexti", "ni", "[N]", "`next` by instructions", |it, n| it.step(Stride::Instruction, Calls::Pass, count(n)?)),
    moving("finish", "fin", "", "Run until this function returns", |it, _| it.finish()),
    moving("continue", "c", "[N]", "Run to a breakpoint or watch, or the Nth", |it, n| it.resume(count(n)?)),
    other("run", "r", "", "Start a new run, and continue", |it, _| it.restart()),
    other("start", "", "", "Start a new run, and stop at `main`", |it, _| it.start()),
    other("until", "u", "WHERE", "Run to there", Session::until),

    moving("back", "", "[N]", "Undo an instruction, or N", |it, n| it.back(count(n)?)),
    moving("reverse-step", "rs", "[N]", "Undo a line, or N", |it, n| it.reverse_step(Stride::Line, Calls::Enter, count(n)?)),
    moving("reverse-next", "rn", "[N]", "The same, with each call as a whole", |it, n| it.reverse_step(Stride::Line, Calls::Pass, count(n)?)),
    moving("reverse-stepi", "rsi", "[N]", "The same as `back`", |it, n| it.back(count(n)?)),
    moving("reverse-nexti", "rni", "[N]", "`reverse-next` by instructions", |it, n| it.reverse_step(Stride::Instruction, Calls::Pass, count(n)?)),
    moving("reverse-finish", "", "", "Go back to the call of this function", |it, _| it.reverse_finish()),
    moving("reverse-continue", "rc", "[N]", "Run back to a breakpoint or watch", |it, n| it.reverse_resume(count(n)?)),
    other("goto", "", "N", "Go to just before instruction N of the run", |it, n| it.go_before(number(n)?)),

    other("break", "b", "WHERE [if TEST]", "Stop at a line, a label or a function", |it, text| it.add_breakpoint(text, Lifetime::Lasting)),
    other("tbreak", "tb", "WHERE [if TEST]", "The same, but only once", |it, text| it.add_breakpoint(text, Lifetime::Once)),
    other("watch", "wa", "WHAT [if TEST]", "Stop when a register or memory changes", Session::add_watch),
    other("delete", "d", "[N...]", "Remove these breakpoints and watches, or all", Session::delete),

    other("print", "p", "[/F] WHAT", "Show a value: `p R1`, `p/x total`, `p a[2]`", Session::print),
    other("x", "", "[/NF] ADDRESS", "Show N values in memory: `x/4f 0x100`", Session::examine),
    other("display", "", "[/F] WHAT", "Print it at every stop", Session::display),
    other("undisplay", "", "", "Stop all that", Session::undisplay),
    other("who", "", "WHAT", "Name the instruction that last wrote it", Session::who),
    other("info", "i", "TOPIC", "List `registers`, `breakpoints` or `labels`", Session::info),
    moving("list", "l", "[WHERE[,LAST]]", "Show the source, here or there", Session::list),
    other("backtrace", "bt", "[N]", "Show the calls that led here", |it, n| it.backtrace(if n.is_empty() { 40 } else { count(n)? })),
    other("frame", "f", "", "Show the next instruction", |it, _| it.show_place()),
    other("pipeline", "", "[N]", "Chart the N instructions on each side of this", |it, n| it.pipeline(if n.is_empty() { 5 } else { count(n)? })),
    other("help", "h", "[COMMAND]", "Show this list", help),
    other("quit", "q", "", "Leave; so does Ctrl-D", Session::quit),
];

/// gdb's other words for some of them.
const SYNONYMS: [(&str, &str); 4] = [("where", "backtrace"), ("exit", "quit"), ("br", "break"), ("advance", "until")];

/// What to do in place of gdb's commands that are missing.
const MISSING: [(&[&str], &str); 5] = [
    (&["disassemble", "disas"], "`x/10i $pc` shows the next instructions"),
    (&["disable", "enable", "condition", "clear"], "`delete` the breakpoint, and set it again, with any `if`"),
    (&["ignore"], "`continue N` runs to the Nth stop"),
    (&["up", "down"], "`backtrace` shows the calls, and `reverse-finish` goes back to the latest"),
    (&["set", "return", "jump", "call"], "a run cannot be changed, so that it is the same every time"),
];

const TERMS: &str = "
WHERE is a line (`12`, `sort.c:12`), a label, a function, or `*ADDRESS`.
WHAT is a register (`R1`, `$t0`, `VR1[3]`), a label (`total`, `table[2]`), memory (`*0x100`, `4($sp)`, `0x100..0x11c`, `*$sp@4`), or a sum of those.
TEST compares them, as C does: `R1 > 9 && total != 0`.
F is a notation: d decimal, u unsigned, x hex, o octal, t binary, c character, s string, f floating-point or i instruction. It may have a size too: b, h, w or g, for 1, 2, 4 or 8 bytes.
An empty line repeats a command that moves. Ctrl-C stops the program.
";

/// The first word of `line`, and the rest.
fn split(line: &str) -> (&str, &str) {
    let (word, rest) = line.split_at(line.find([' ', '/']).unwrap_or(line.len()));
    (word, rest.trim())
}

fn find(word: &str) -> Result<&'static Command, Diagnostic> {
    let word = word.to_lowercase();
    let word = SYNONYMS.iter().find(|(synonym, _)| *synonym == word).map_or(word.as_str(), |(_, name)| name);
    if let Some(command) = COMMANDS.iter().find(|it| it.name == word || (it.short == word && !word.is_empty())) {
        return Ok(command);
    }
    let candidates: Vec<&Command> =
        COMMANDS.iter().filter(|it| it.name.starts_with(word) && !word.is_empty()).collect();
    match candidates[..] {
        [command] => Ok(command),
        [] => {
            let error = Diagnostic::new(format!("{} is no command", quote(word)));
            if let Some((_, help)) = MISSING.iter().find(|(names, _)| names.contains(&word)) {
                return Err(error.help(*help));
            }
            Err(error.suggest(nearest(word, COMMANDS.iter().map(|command| command.name))).help("`help` lists them"))
        }
        _ => {
            let names: Vec<&str> = candidates.iter().map(|command| command.name).collect();
            Err(Diagnostic::new(format!("{} may be any of {}", quote(word), names.join(", "))))
        }
    }
}

/// Does what `line` says.
pub(super) fn obey(line: &str, session: &mut Session) -> Result {
    let (word, operands) = split(line);
    let command = find(word)?;
    if command.operands.is_empty() && !operands.is_empty() {
        return Err(Failure::new(format!("`{}` takes nothing after it", command.name)));
    }
    (command.action)(session, operands)
}

/// What an empty line after `line` stands for. A listing goes on from where it has come to.
pub(super) fn repetition_of(line: &str) -> &str {
    match find(split(line).0) {
        Ok(command) if command.name == "list" => command.name,
        Ok(command) if command.repeats => line,
        _ => "",
    }
}

/// A number that is at least 1.
pub(super) fn number(text: &str) -> Result<u64> {
    match large_number(text) {
        Ok(number @ 1..) => Ok(number),
        _ if text.is_empty() => Err(Failure::new("expected a number")),
        _ => Err(Failure::new(format!("expected a number from 1 on, such as 20 or 5e6, and found {}", quote(text)))),
    }
}

fn count(text: &str) -> Result<u64> {
    if text.is_empty() { Ok(1) } else { number(text) }
}

fn help(session: &mut Session, word: &str) -> Result {
    let commands = if word.is_empty() { COMMANDS } else { std::slice::from_ref(find(word)?) };
    let mut table = Table::new("<<<");
    for Command { name, short, operands, help, .. } in commands {
        table.row([&format!("{name} {operands}"), *short, *help]);
    }
    let width = session.width();
    session.show(&(table.fitted("", width) + &wrapped(TERMS, width, 2)))
}
