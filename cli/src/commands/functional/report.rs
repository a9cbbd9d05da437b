//! What `tandem functional` says of a run, to a person and to a program.

use serde_json::{Value as Json, json};
use tandem_functional::Finished;
use tandem_shared::architecture::RegisterFile;
use tandem_shared::state::join_words;
use tandem_shared::{Outcome, Program, State};
use tandem_views::layout::{count, grouped, wrapped};
use tandem_views::why_partial;

use crate::registers;
use crate::traces::ending;

/// `printed` has what `--print` asked for.
pub(super) fn json(program: &Program, finished: &Finished, files: &[String], printed: Vec<Json>) -> String {
    let state = &finished.state;
    let integers = registers::integers(state.architecture()).iter().filter_map(|id| state.value(id));
    let mut object = json!({
        "isa": program.architecture().name(),
        "dialect": program.dialect(),
        "instructions": finished.end.instructions,
        "executed": finished.executed,
        "exit_status": finished.end.exit_status,
        "registers": integers.collect::<Vec<i64>>(),
        "float_bits": float_bits(state),
        "doubles": doubles(state),
        "files": files,
    });
    if !printed.is_empty() {
        object["printed"] = printed.into();
    }
    if let Some(why) = why_partial(&finished.end.outcome) {
        object["partial"] = json!(true);
        object["ending"] = json!(why);
    }
    format!("{object}\n")
}

/// Each floating-point register in hexadecimal, with as many digits as it has room for.
fn float_bits(state: &State) -> Vec<String> {
    let digits = |id| state.register(id).iter().rev().map(|word| format!("{word:08x}")).collect();
    state.architecture().file(RegisterFile::Float).iter().map(digits).collect()
}

/// What each floating-point register holds, or each pair of them if they have one word.
fn doubles(state: &State) -> Vec<f64> {
    let (pairs, _) = state.file(RegisterFile::Float).as_chunks();
    pairs.iter().map(|&[low, high]| f64::from_bits(join_words(low, high))).collect()
}

pub(super) fn text(program: &Program, finished: &Finished, files: &[String], width: usize) -> String {
    let ending = match &finished.end.outcome {
        // That is how the trace ended, and not the run.
        Outcome::Cut => "stopped".to_owned(),
        // The error that follows says why.
        Outcome::Faulted(_) => "faulted".to_owned(),
        outcome => ending(outcome),
    };
    let mut text = format!("{}: {ending} after {}", program.architecture(), count(finished.executed, "instruction"));
    if finished.end.instructions < finished.executed {
        text += &format!(", with {} in the part to trace", grouped(finished.end.instructions));
    }
    if let Some(why) = why_partial(&finished.end.outcome) {
        text += &format!("\nPartial: {why}");
    }
    text += &format!("\nRead {}\n", files.join(", "));
    if let (Some(dialect), Some(status)) = (program.dialect(), finished.end.exit_status) {
        text += &format!("Dialect {dialect}, exit status {status}\n");
    }

    let state = &finished.state;
    text = wrapped(&text, width, 2)
        + "\n"
        + &registers::integer_table(state, registers::integers(state.architecture()), width);
    match registers::float_table(state, width) {
        Some(table) => format!("{text}\n{table}"),
        None => text,
    }
}
