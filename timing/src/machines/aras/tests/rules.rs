//! A pipeline that breaks a design rule, or is badly written, is refused at its line.

use tandem_shared::Text;
use tandem_testing::says;

use crate::{Machine, Settings};

/// Lines 1 to 3 of a file.
const FETCH: &str = "[[stage]]\nname = 'IF'\nops = 'pc itag idata'\n";
/// Lines 4 to 6.
const DECODE: &str = "[[stage]]\nname = 'ID'\nops = 'dec1 dec2 target read resolve'\n";
/// What a third stage needs to keep the rules.
const EXECUTE_OPS: &str = "ops = 'logic add long mem write'";

/// A pipeline of IF, ID and EX, with `keys` for EX from line 9 on. A broken rule is shown at its block's `ops`.
fn with_execute(keys: &str) -> String {
    format!("{FETCH}{DECODE}[[stage]]\nname = 'EX'\n{keys}\n")
}

#[track_caller]
fn assert_refused(file: &str, line: u32, message: &str) {
    let errors = Settings::new(Machine::Aras).read(&Text::new("mine.toml", file)).unwrap_err();
    says(errors, &[&format!("mine.toml:{line}:"), message]);
}

#[test]
fn a_path_must_give_each_micro_operation_once_and_in_order() {
    let swapped = with_execute("ops = 'logic add long write mem'");
    assert_refused(&swapped, 9, "sequence rule: a load would write before mem, on IF -> ID -> EX");

    let missing = with_execute("ops = 'logic add long write'");
    assert_refused(&missing, 9, "a load would write before mem");

    let repeated = with_execute("ops = 'read logic add long mem write'");
    assert_refused(&repeated, 9, "a logic instruction would read twice, on IF -> ID -> EX");
}

#[test]
fn no_class_may_reach_a_dead_end() {
    // EX does not take it, so the path ends in ID.
    let file = with_execute(&format!("{EXECUTE_OPS}\naccepts = 'logic add load store jump'"));
    assert_refused(&file, 6, "a long instruction would reach a dead end without long, on IF -> ID");
}

#[test]
fn a_block_cannot_filter_by_class_before_decoding() {
    let file = with_execute(EXECUTE_OPS).replace("idata'", "idata'\naccepts = 'load'");
    assert_refused(&file, 3, "a class is known only after the last dec2");
}

#[test]
fn memory_cannot_be_accessed_before_an_earlier_branch_resolves() {
    let second = "[[stage]]\nname = 'A'\nops = 'dec1 dec2 read logic add long mem'\n";
    let third = "[[stage]]\nops = 'target resolve write'";
    assert_refused(&format!("{FETCH}{second}{third}"), 6, "control rule: a load would mem in A");
}

#[test]
fn a_name_must_stand_for_one_thing() {
    assert_refused(&with_execute("ops = 'logic add long memm write'"), 9, "did you mean `mem`?");

    let unknown_link = with_execute(&format!("{EXECUTE_OPS}\nlinks = ['WB']"));
    assert_refused(&unknown_link, 10, "`WB` is not a block of the next stage");

    let same_name = with_execute(EXECUTE_OPS).replace("'EX'", "'id'");
    assert_refused(&same_name, 9, "there is already a block `ID`");
}

#[test]
fn only_a_buffer_has_slots_and_it_has_at_least_one() {
    assert_refused(&with_execute(&format!("{EXECUTE_OPS}\nslots = 2")), 9, "only a buffer has `slots`");
    assert_refused(&with_execute("slots = 0"), 9, "from 1 to 256");
}

#[test]
fn a_file_must_be_toml_with_its_settings_before_its_stages() {
    assert_refused(&with_execute("ops = ['logic'"), 9, "this is not TOML");
    assert_refused("[[stages]]\nops = 'pc'", 1, "`stages` is neither one value nor `[[stage]]`");

    let late_setting = with_execute(&format!("{EXECUTE_OPS}\nhandshake = 2"));
    assert_refused(&late_setting, 10, "settings go before the first `[[stage]]`");
}

#[test]
fn a_pipeline_has_at_most_256_blocks() {
    // Each stage takes two lines.
    assert_refused(&"[[stage]]\nslots = 1\n".repeat(257), 2 * 256 + 1, "over the limit of 256 blocks");
}
