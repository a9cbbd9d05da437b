//! Settings on their own, with a table that is no machine's.

use tandem_shared::{Isa, Text};

use super::{Key, Owner, Preset, PresetKey, Schema, Value, Values};

const WIDTH: Key<u64> = Key::count("width", 1, "Instructions in a cycle");
const DEPTH: Key<u64> = Key::count("depth", 5, "Stages");
const UNLISTED: Key<u64> = Key::count("unlisted", 7, "A key of a shared part");

static PRESETS: [Preset; 2] = [Preset::new("small", ""), Preset::new("large", "width = 4\ndepth = 12")];
static SCHEMA: Schema = Schema {
    keys: &[&WIDTH, &DEPTH.with_default(3)],
    presets: Some(PresetKey { name: "core", presets: &PRESETS, default: &PRESETS[0], dialects: &[], structure: None }),
    ..Schema::EMPTY
};

fn values() -> Values {
    Values::new(Owner { name: "toy", isa: Isa::Other, schema: &SCHEMA, all: Vec::new }, None)
}

#[test]
fn a_key_has_its_tables_default_or_its_own_if_the_table_does_not_list_it() {
    assert_eq!(values().get(DEPTH), 3);
    assert_eq!(values().get(UNLISTED), 7);
    assert!(values().set("unlisted", "1").is_err());
}

#[test]
fn a_preset_lies_under_what_the_user_sets_whichever_comes_first() {
    for file in ["core = large\nwidth = 2", "width = 2\ncore = large"] {
        let mut values = values();
        values.read(&Text::new("file", file)).unwrap();
        assert_eq!([values.get(WIDTH), values.get(DEPTH)], [2, 12]);
        assert_eq!(values.value("core"), Some(Value::Word("large".to_owned())));
    }
}

#[test]
fn nothing_is_left_of_a_preset_once_another_is_chosen() {
    let mut values = values();
    values.set("core", "large").unwrap();
    values.set("core", "SMALL").unwrap();
    assert_eq!([values.get(WIDTH), values.get(DEPTH)], [1, 3]);
}
