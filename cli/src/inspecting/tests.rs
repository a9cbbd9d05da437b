use std::sync::Arc;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_functional::{Execution, Options, load};
use tandem_shared::Text;
use tandem_testing::random::seeded;

use super::*;

const MARS: &str = r#"
        .data
count:  .word -3
table:  .half 1, 2
        .half 3
ratio:  .double 0.5, 2.25
name:   .asciiz "Ann\n"
        .align 2
room:   .space 8
        .text
main:   la $s0, table
        li $t0, -1
        l.d $f2, ratio
        mov.s $f6, $f2
        mov.d $f8, $f2
"#;

/// What `--print` would give for each of `queries` after `source` has run, or else the error.
fn answers<const N: usize>(source: &str, queries: [&str; N]) -> [String; N] {
    let assembled = load(Text::new("prog.s", source), &Options::default()).unwrap();
    let execution = Execution::new(Arc::new(assembled.program), assembled.start, &Options::default()).unwrap();
    let execution = execution.with_symbols(assembled.symbols);
    let (info, state) = (execution.debug_info(), execution.finish().state);
    queries.map(|text| {
        let scene = Scene { info: &info, state: &state, pc: None };
        let answer = Query::parse(text, Format::default(), &info).and_then(|query| query.answer(scene));
        answer.map_or_else(|error| error.message().to_owned(), |shown| shown.to_string())
    })
}

#[track_caller]
fn check<const N: usize>(source: &str, cases: [(&str, &str); N]) {
    assert_eq!(answers(source, cases.map(|(query, _)| query)), cases.map(|(_, answer)| answer));
}

#[test]
fn a_label_is_printed_as_what_it_was_declared() {
    check(
        MARS,
        [
            ("count", "-3"),
            ("table", "{1, 2, 3}"),
            ("ratio", "{0.5, 2.25}"),
            ("name", r#""Ann\n""#),
            ("room", "{0, 0}"),
            ("main", "4194304 (0x400000)"),
        ],
    );
}

#[test]
fn memory_is_reached_by_index_address_range_and_count() {
    check(
        MARS,
        [
            ("table[1..2]", "{2, 3}"),
            ("ratio[1]", "2.25"),
            ("ratio[2]", "the elements are 0 to 1"),
            ("count[-1]", "the elements are 0 to 0"),
            ("name[0]", "'A'"),
            ("*$s0:half", "1"),
            ("-4($s0)", "-3"),
            ("-2($s0):half", "-1"),
            ("table-3($t0)", "-3"),
            ("-4($s0) - -4($s0)", "0"),
            ("count + 4", "1"),
            ("room.d + 0.5", "0.5"),
            ("*(table + 4):half", "3"),
            ("&ratio - &count", "16"),
            ("$s0@2:half", "{1, 2}"),
            ("0x10010010..0x10010018:double", "{0.5, 2.25}"),
            ("0x10010010..0x1001001f:double", "{0.5, 2.25}"),
        ],
    );
}

#[test]
fn a_format_chooses_the_notation_and_the_size() {
    check(
        MARS,
        [
            ("$t0:hex", "0xffffffff"),
            ("$t0:unsigned", "4294967295"),
            ("$t0:binary,byte", "0b11111111"),
            ("count:hex,half", "{0xfffd, 0xffff}"),
            ("*&name:string", r#""Ann\n""#),
            ("65:char", "'A'"),
            ("count:hexx", "`hexx` is no format"),
        ],
    );
}

#[test]
fn a_narrow_register_is_a_float_or_half_of_a_double() {
    // 0.5 is 0x3fe00000_00000000, and 0x3fe00000 as a float is 1.75.
    check(
        MARS,
        [
            ("$f2", "0.5 as a double, 0.0 as a float"),
            ("$f3", "1.75"),
            ("$f6", "0.0"),
            ("$f8", "0.5"),
            ("$f2:double", "0.5"),
            ("$f2.d * 3", "1.5"),
            ("$f2 > 0", "that register may hold a float or a double"),
        ],
    );
}

#[test]
fn a_float_equals_what_it_is_printed_as_and_a_name_of_two_places_is_refused() {
    let source = ".macro own\n.data\nits: .word 1\n.text\n.end_macro\nown\nown\nnop\n.data\ntenth: .float 0.1";
    check(source, [("tenth == 0.1", "1"), ("its", "the program has 2 things called `its`")]);
}

#[test]
fn a_double_of_the_courses_mips_has_its_high_word_first() {
    check(
        "LUI R1, 0x3ff8\nSW R1, 256(R0)\nL.D F2, 256(R0)",
        [("*0x100:double", "1.5"), ("f2 == 1.5", "1"), ("*0xfc", "there is no memory at 0xfc")],
    );
}

#[test]
fn a_vector_machine_has_elements_and_two_memories() {
    check(
        "POP SR1\nADDVS VR1 VR0 SR1\nSS SR1 SR0 2\nSV VR1 SR1\nHALT",
        [
            ("VR1", "{64 (64 times)}"),
            ("VR1[63] + 1", "65"),
            ("VR1[64]", "the elements are 0 to 63"),
            ("SDMEM[1..3]", "{0, 64, 0}"),
            ("63..64", "{0, 64}"),
            ("*131072", "there is no memory at VDMEM[131072]"),
            ("VM[0]", "that register has no elements"),
        ],
    );
}

#[test]
fn operators_bind_as_people_expect() {
    check(
        MARS,
        [
            ("1 + 2 * 3 << 1", "14"),
            ("6 & 1 == 0", "1"),
            ("7 / 2 + 7 / 2.0", "6.5"),
            ("$t0 == 0xffffffff && $t0 < 0", "1"),
            ("0 && 1 / 0", "0"),
            ("1 % 0", "that divides by zero"),
            ("1e-3", "0.001"),
            ("$t0 = 1", "expected an operator, and found `=`"),
        ],
    );
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_query_panics(queries in proptest::array::uniform32(r"(table|name|\$f2|\$t0|-1|0x7fffffffffffffff|9|é|\.\.|:byte|:real|[-*&@\[\]()<'/]){1,7}")) {
        prop_assert!(answers(MARS, queries.each_ref().map(String::as_str)).iter().all(|answer| !answer.is_empty()));
    }
}
