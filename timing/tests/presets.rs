//! Presets: which one a program gets, how another is chosen, and what lies over it.

use pretty_assertions::assert_eq;
use tandem_shared::Text;
use tandem_testing::says;
use tandem_timing::{Machine, Settings, Value};

#[test]
fn the_dialect_of_a_program_chooses_the_preset_of_mips() {
    for (dialect, preset) in [
        (None, "course"),
        (Some("course"), "course"),
        (Some("mars"), "textbook"),
        (Some("spim"), "textbook"),
        (Some("edumips64"), "edumips64"),
        (Some("winmips64"), "winmips64"),
        (Some("a stranger's"), "course"),
    ] {
        assert_eq!(Settings::for_dialect(Machine::Mips, dialect).preset(), Some(preset), "{dialect:?}");
    }
}

#[test]
fn no_other_machine_minds_the_dialect() {
    assert_eq!(Settings::for_dialect(Machine::Aras, Some("mars")).preset(), Some("4SP"));
    assert_eq!(Settings::for_dialect(Machine::Vmips, Some("mars")).preset(), None);
}

#[test]
fn only_edumips64_and_the_course_start_without_forwarding() {
    for (preset, forwards) in [("course", false), ("textbook", true), ("edumips64", false), ("winmips64", true)] {
        let mut settings = Settings::new(Machine::Mips);
        settings.choose_preset(preset).unwrap();
        assert_eq!(settings.value("forwarding"), Some(Value::Switch(forwards)), "{preset}");
    }
}

#[test]
fn a_preset_lies_under_what_is_set_before_it_and_after() {
    let mut settings = Settings::new(Machine::Mips);
    settings.read(&Text::new("config.txt", "FP multiplier: 6")).unwrap();
    settings.choose_preset("textbook").unwrap();
    settings.set("forwarding", "no").unwrap();

    assert_eq!(settings.value("fp-multiplier-cycles"), Some(Value::Count(6)));
    assert_eq!(settings.value("forwarding"), Some(Value::Switch(false)));
    assert_eq!(settings.value("fp-divider-cycles"), Some(Value::Count(24)));
}

#[test]
fn a_preset_leaves_nothing_of_the_one_before_and_the_courses_has_an_empty_fingerprint() {
    let mut settings = Settings::for_dialect(Machine::Mips, Some("winmips64"));
    assert_ne!(settings.fingerprint(), "");
    settings.set("preset", "course").unwrap();
    assert_eq!(settings.fingerprint(), "");
}

#[test]
fn the_pipelines_of_aras_are_its_presets() {
    let mut settings = Settings::new(Machine::Aras);
    settings.choose_preset("7sp").unwrap();
    assert_eq!(settings.preset(), Some("7SP"));
    assert_eq!(settings.hardware().pipeline.unwrap().blocks.len(), 7);
}

#[test]
fn a_wrong_name_is_refused_with_the_right_ones() {
    let listing = "the presets are course, textbook, edumips64, winmips64";
    let mut settings = Settings::new(Machine::Mips);
    says(settings.choose_preset("4SP").unwrap_err(), &["the `mips` machine has no preset `4SP`", listing]);
    says(settings.set("preset", "4SP").unwrap_err(), &["`4SP` is neither a preset nor a file", listing]);
    assert_eq!(settings.preset(), Some("course"));
}

#[test]
fn a_machine_without_presets_says_so() {
    says(Settings::new(Machine::Vmips).choose_preset("course").unwrap_err(), &["the `vmips` machine has no presets"]);
}
