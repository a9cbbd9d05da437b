//! Tables as students' simulators print them.

use pretty_assertions::assert_eq;

use super::*;

const HEADER: &str = "Instruction FT ID EX WB RAW WAR WAW Struct";
/// Each row's cells, with a blank as an empty one.
const ROWS: [[&str; 9]; 4] = [
    ["L.D F1, 4(R4)", "6", "7", "15", "16", "N", "N", "N", "N"],
    ["DADDI R1, R1, #+4", "7", "8", "16", "17", "N", "N", "N", "Y"],
    ["BNE R1, R3, top", "8", "18", "", "", "Y", "N", "N", "N"],
    ["HLT", "18", "", "", "", "", "", "", ""],
];
const TOTALS: &str = "\
Total number of access requests for instruction cache: 1025
Number of instruction cache hits: 21
Total number of access requests for data cache: 8
Number of data cache hits: 6
";

/// What `diff` says of two tables.
fn verdict(ours: &str, theirs: &str) -> String {
    let [ours, theirs] = [Text::new("ours", ours), Text::new("theirs", theirs)];
    assert!(is_table(&ours) && is_table(&theirs), "{}", theirs.body());
    let mut findings = Findings::default();
    match compare(&ours, &theirs, &mut findings) {
        Ok(()) => findings.report(),
        Err(Failure::Refused(errors)) => errors.to_string(),
        Err(failure) => panic!("{failure:?}"),
    }
}

#[track_caller]
fn assert_says(ours: &str, theirs: &str, expected: &str) {
    let verdict = verdict(ours, theirs);
    assert!(verdict.contains(expected), "{theirs}\n{verdict}");
}

#[track_caller]
fn assert_same(ours: &str, theirs: &str) {
    assert_says(ours, theirs, "They are the same");
}

/// The rows, each printed by `print`.
fn printed(print: impl Fn(&[&str]) -> String) -> String {
    ROWS.iter().map(|row| print(row) + "\n").collect()
}

fn plain_rows() -> String {
    printed(|row| row.join("  "))
}

fn headed(rows: &str) -> String {
    format!("{HEADER}\n{rows}")
}

#[test]
fn cells_may_be_parted_in_any_usual_way() {
    let header: Vec<&str> = HEADER.split(' ').collect();
    let styles: [fn(&[&str]) -> String; 12] = [
        |row| row.join(","),
        |row| row.join(";"),
        |row| row.join(" ; "),
        |row| row.join("\t"),
        |row| row.join("\t\t"),
        |row| row.join(" || "),
        |row| format!("| {} |\n+---+---+", row.join(" | ")),
        |row| format!("│ {} │\n├───┼───┤", row.join(" │ ")),
        |row| format!("\"{}\"", row.join("\";\"")),
        |row| format!("{row:?}"),
        |row| format!("('{}')", row.join("', '")),
        |row| format!("{}: {} ; as in 3; see 4 // or # 5", row[0], row[1..].join(" ")),
    ];
    for style in styles {
        for header in [style(&header), String::new()] {
            let theirs = format!("{header}\n{}", printed(style));
            assert_same(&plain_rows(), &theirs);
            assert_says(&plain_rows(), &theirs.replace("15", "14"), "column EX: 15 (ours:1) against 14");
        }
    }
}

#[test]
fn a_blank_has_many_spellings() {
    for blank in ["None", "null", "-", "--", "\u{2014}", "N/A", "nan", "_", "0", "00", "-1", "0.0"] {
        let cell = |cell: &&str| if cell.is_empty() { blank.to_owned() } else { cell.to_string() };
        assert_same(&plain_rows(), &printed(|row| row.iter().map(cell).collect::<Vec<_>>().join(" ")));
    }
    assert_same("HLT 3 4", "None HLT None None None 3.0 4.0 None None N N N N");
    assert_same("J end 3", "J end null null 3");
}

#[test]
fn a_row_may_name_its_cells_in_their_order() {
    let ours = "LI R1, 4 3 4 6 7\nHLT 4";
    assert_same(ours, "LI R1, 4 FT=3 ID=4 EX=6 WB=7\nHLT FT=4 ID=0 EX=0 WB=0");
    assert_same(ours, "{'Instruction': 'LI R1, 4', 'FT': 3, 'ID': 4, 'EX': 6, 'WB': 7}\nHLT 4");
    assert_says(ours, "LI R1, 4 FT=3 EX=4 ID=6 WB=7\nHLT 4", "error");
}

#[test]
fn a_semicolon_before_named_cells_or_the_flags_begins_no_comment() {
    for theirs in ["HLT FT=3; ID=4; RAW=Y", "HLT; FT: 3; ID: 4; RAW: Y", "HLT FT=3 ID=4; RAW=Y", "HLT 3 4 ; Y N N N"] {
        assert_same("HLT 3 4 Y N N N", theirs);
        assert_says("HLT 3 4", theirs, "column RAW: N (ours:1) against Y");
    }
    assert_same("HLT 3 4", "; ID 5\nHLT 3 4 ; no RAW\n; Y N N N");
    assert_same("HLT 3 4", "HLT 3 4 N N N N ; EX 5");
}

#[test]
fn a_named_cell_is_no_operand() {
    for theirs in ["BNE FT=5 ID=6", "BNE R1, R3 FT=5 ID=6", "BNE R1, R3 Fetch: 5 Decode: 6"] {
        assert_same("BNE R1, R3, top 5 6", theirs);
    }
    assert_same("J end 5", "J FT=5");
    assert_says("J end 5 6", "J fetch 5 6", "against J FETCH");
}

#[test]
fn a_named_cell_is_in_the_column_that_it_names() {
    for theirs in ["HLT FT=3 WB=4", "HLT FT=3 ID= EX= WB=4", "HLT 3 WB: 4", "HLT FT=3 WB=4 N N N N"] {
        assert_says("HLT 3 4", theirs, "column ID: 4 (ours:1) against nothing");
        assert_same("HLT 3 - - 4", theirs);
    }
    for theirs in ["HLT FT=3 ID=4 WAW=Y", "HLT 3 4 RAW=0 WAW=1", "HLT FT=3 ID=4 RAW= WAR= WAW=Y Struct="] {
        assert_same("HLT 3 4 N N Y N", theirs);
    }
}

#[test]
fn a_blank_keeps_a_later_cycle_in_its_column() {
    for theirs in ["HLT 3 - - 4", "HLT 3 None None 4 N N N N", "HLT,3,,,4,N,N,N,N", "| HLT | 3 | | | 4 | | | | |"] {
        assert_says("HLT 3 4", theirs, "column ID: 4 (ours:1) against nothing");
    }
}

#[test]
fn a_blank_for_the_fetch_is_a_difference_too() {
    for theirs in ["BNE R1 R2 L 0 3 4 N N N N", "BNE,R1,R2,L,None,None,3,4,N,N,N,N"] {
        assert_says("BNE R1 R2 L 3 4", theirs, "column FT: 3 (ours:1) against nothing");
    }
}

#[test]
fn a_cell_that_is_lined_up_with_a_title_is_in_that_column() {
    let header: Vec<&str> = HEADER.split(' ').collect();
    let styles: [fn(&str) -> String; 2] = [|cell| format!("{cell:<7}"), |cell| format!("{cell:>7}")];
    for style in styles {
        let print =
            |row: &[&str]| format!("{:20}", row[0]) + &row[1..].iter().map(|cell| style(cell)).collect::<String>();
        let table = |row: &[&str]| format!("{}\n{}", print(&header), print(row));
        assert_same("HLT 3 4 N Y N N", &table(&["HLT", "3", "4", "", "", "", "Y", "", ""]));
        assert_says("HLT 3 4", &table(&["HLT", "3", "", "", "4"]), "column ID: 4 (ours:1) against nothing");
    }
    // This cycle is under ID only by chance.
    assert_same("LI R1, 1234567 5", &headed("LI R1, 1234567 5"));
    // So is this 12 under EX, as the row above it shows.
    assert_same("NOP 10 11 12 13\nHLT 11 12", &headed("NOP         10    11    12    13\nHLT         11    12"));
}

#[test]
fn a_flag_has_many_spellings() {
    for [yes, no] in [["Yes", "No"], ["True", "False"], ["t", "f"], ["1", "0"], ["Y", "-"], ["Y", ""]] {
        let header = HEADER.replace(' ', "\t");
        let theirs = format!("{header}\nNOP\t1\t2\t3\t4\t{no}\t{no}\t{yes}\t{no}");
        assert_same("NOP 1 2 3 4 N N Y N", &theirs);
        assert_says("NOP 1 2 3 4 N N N N", &theirs, "column WAW: N (ours:1) against Y");
    }
    assert_same("HLT 1 2 Y N N N", "HLT 1 2 1 0 0 0");
}

#[test]
fn an_instruction_is_the_same_in_any_spelling() {
    for (ours, spellings) in [
        ("DADDI R1, R1, #+4", &["daddi r1 r1 4", "DADDUI R01,R01,#4", "addi $1, $r1, 0x4", "daddi(r1, r1, 4)"][..]),
        ("LI R1, -1", &["li r1 #-1", "LI R1, 0xFFFFFFFF"]),
        ("LW R2, 256(R0)", &["lw r2 r0 256", "lw r2 256 r0", "LW R2, #0x100 ( R0 )", "lw r2, r0(256)", "LW"]),
        ("LW R2, 0(R4)", &["lw r2 (r4)", "LW,R2,(R4)", "lw r2 r4 0", "ld r2, 0[r4]"]),
        ("L.D F1, -8(R4)", &["L_D F1 -8 R4", "LD $f1, -8($4)"]),
        ("MUL.D F1, F2, F3", &["MULT.D F1 F2 F3", "multd f1,f2,f3"]),
        ("top: BNE R1, R3, top", &["3 top bne r1 r3 TOP", "3. bne r1 r3 12", "0x0c: top : BNE R1 R3 -4", "BNE"]),
        ("J end", &["j 20", "J", "jump end"]),
        ("J: J J", &["J J", "a: J: J J"]),
        ("end: HLT", &["END HLT", "halt"]),
    ] {
        for theirs in spellings {
            assert_same(&format!("{ours} 5 6 N N N N"), &format!("{theirs} 5 6 N N N N"));
        }
    }
}

#[test]
fn another_instruction_is_a_difference() {
    for (ours, theirs, shown) in [
        ("LW R2, 256(R0)", "lw r2 r0 260", "LW R2, 260(R0)"),
        ("LW R2, 256(R0)", "lw r0 r2 256", "LW R0, 256(R2)"),
        ("LW R2, 256(R0)", "sw", "SW"),
        ("DADDI R1, R1, 4", "daddi r1 r1 #-4", "DADDI R1, R1, -4"),
        ("DADD R1, R1, R4", "add f1 f1 f4", "DADD/DADDI/ADD.D F1, F1, F4"),
        ("J top", "j end", "J END"),
    ] {
        assert_says(&format!("{ours} 5 6"), &format!("{theirs} 5 6"), &format!("against {shown} (theirs:1)"));
    }
}

#[test]
fn totals_may_be_worded_and_laid_out_in_any_usual_way() {
    let ours = plain_rows() + TOTALS;
    for totals in [
        "icache_accesses=1025\nicache_hits=21\nicache_misses=1004\ndCacheRequests=8\ndCacheHits=6",
        "| I-cache requests | 1,025 |\n| I-cache hits | 21 |\n| D-cache requests | 8 |\n| D-cache hits | 6 |",
        "I-cache: requests 1025, hits 21 (2.0%)\nD-cache: requests 8, hits 6, hit rate 0.75",
        "Data cache\n Accesses: 8\n Hits: 6\nInstruction cache\n Accesses: 1025\n Hits: 21",
        "1025 instruction cache requests\n21 instruction cache hits\n8 data cache requests\n6 data cache hits",
        "1. L1 I$ accesses: 1025.\n2. L1 I$ hits: 21.\n3. L1 D$ accesses: 8.\n4. L1 D$ hits: 6.",
        "I-cache: 21 hits, 1025 accesses, hit rate 0.02\nD-cache: 6 hits out of 8 accesses, 2 misses",
        "IC hits: 21 (of 1025 accesses)\nDC hits/accesses: 6/8",
        "Cache Requests Hits\nI-cache 1025 21\nD-cache 8 6",
        "Instruction and data caches: Requests Hits\nI-cache 1025 21\nD-cache 8 6",
        "I-cache D-cache\nRequests 1025 8\nHits 21 6",
        "I-cache requests,I-cache hits,D-cache requests,D-cache hits\n1025,21,8,6",
        "I-cache: 1025 accesses, 21 hits (hit rate 2.0%)\nD-cache: 8 accesses, 6 hits (75 %)",
        "I-cache accesses (hits + misses): 1025\nI-cache hits (no stall): 21\nRequests (data cache): 8\nHits: 6",
        "I-cache requests: 1025; I-cache hits: 21\nD-cache requests: 8; hits: 6 ; was 7\n# 3 hits",
        "Total # of I-cache requests: 1025\n# of I-cache hits: 21\nD-cache #requests 8\nD-cache hits: 6 # 2 hits",
        "Instruction cache requests:\n1025\nInstruction cache hits:\n21\nL1D requests: 8, L1D hits: 6",
        "Cache (4 blocks) requests: 1025\nTimes the cache was hit: 21\nData cache: 8\nData cache hits: 6",
        &format!("I-cache: 2\n{TOTALS}D-cache evictions: 0\nMemory accesses: 3\nDone in 12 ms"),
        &format!("Total cycles: 18\nInstructions executed: 3\nCPI = 6.00\n{TOTALS}End of simulation"),
    ] {
        assert_same(&ours, &(plain_rows() + totals));
        assert_says(&ours, &(plain_rows() + &totals.replace("21", "22")), "I-cache hits: 21 (ours:6) against 22");
    }

    // A spreadsheet pads every line to the same number of cells.
    assert_same(&ours, &(printed(|row| row.join(";")) + &TOTALS.replace(": ", ";").replace('\n', ";;;;;;;\n")));
    assert_says(&ours, &(ours.clone() + "I-cache hits 3"), "a second total of I-cache hits");
    assert_same("HLT 1\nI-cache: 125 requests, 121 hits", "HLT 1\nCache,Requests,Hits\nI-cache,125,121");
}

#[test]
fn totals_may_stand_above_the_header() {
    let ours = plain_rows() + TOTALS;
    let theirs = TOTALS.to_owned() + &headed(&plain_rows());
    assert_same(&ours, &theirs);
    assert_says(&ours, &theirs.replace("21", "22"), "I-cache hits: 21 (ours:6) against 22 (theirs:2)");
    assert_same(&ours, &format!("I-cache hit: 1 cycle\n{}", headed(&ours)));
}

#[test]
fn totals_that_were_not_compared_are_named() {
    let table = plain_rows() + "I-cache requests: 8\nI-cache hits: 6\nD$ lookups: 3";
    assert_says(&table, &table, "found in neither: D-cache requests, D-cache hits\nThey are the same");
    assert_eq!(
        verdict(&(plain_rows() + TOTALS), &(plain_rows() + TOTALS)),
        "ours and theirs: same, 4 rows\nThey are the same.\n"
    );
}

#[test]
fn whatever_stands_above_the_header_is_a_title() {
    let title = "Test 1\nI-Cache: 2\nD-Cache: 1\nLW R1, 0(R2)\nLI R1, 4\nHLT\n\n";
    let header = "No. Inst Fetch Decode Execute Write Back RAW WAR WAW Structural\n";
    assert_same(&plain_rows(), &format!("{title}{header}{}", plain_rows()));
    // A row is no title.
    assert_says(&plain_rows(), &format!("NOP 1\n{header}{}", plain_rows()), "against NOP (theirs:1)");
}

#[test]
fn a_row_that_cannot_be_read_is_refused_and_never_passed_over() {
    for (row, message) in [
        ("NOP", "up to four cycles"),
        ("NOP 1 2 3 4 5", "up to four cycles"),
        ("NOP 1 2 3 4 Y", "four flags or none"),
        ("NOP 1 2 3 4 N N N maybe", "four flags or none"),
        ("NOP 1 2 3 4 RAW", "four flags or none"),
        ("NOP 1 2 ID=3", "up to four cycles"),
        ("NOP FT=1 Struct=Y N", "four flags or none"),
        ("LW R1 R2 R3 1 2", "operands"),
        ("NOP,1,#N/A,3,4", "a spreadsheet's error"),
        ("LI R1,#4,1,2,#REF!", "a spreadsheet's error"),
        ("NOP 1 2 #N/A Y N N N", "a spreadsheet's error"),
        ("FROB R1 1 2 3 4", "expected a row"),
        ("JC top FT=1 ID=2 EX=0 WB=0", "expected a row"),
        ("BLT R1, R2, miss 2 3", "expected a row"),
        ("cycle: JC top 2 3 N N N N", "expected a row"),
        ("NOP # wait 1 2 3 4", "a comment takes the rest of its line"),
        ("1. I-cache: 21 hits, 25 requests", "which number is which"),
        ("I-cache: 25 requests, 21 hits, 4 others", "which number is which"),
    ] {
        assert_says(&plain_rows(), &headed(row), message);
        assert_says(&plain_rows(), &headed(row), "theirs:2:");
    }
}

#[test]
fn a_row_may_have_4096_bytes_before_its_comment() {
    let with_row_of = |bytes: usize| headed(&format!("{:<bytes$}# a remark", "HLT 1"));
    assert_same("HLT 1", &with_row_of(4096));
    assert_says("HLT 1", &with_row_of(4097), "too long to be a row");
}

#[test]
fn a_comment_holds_no_total_in_a_line_longer_than_a_row() {
    let ours = "HLT 1\nI-cache hits: 21";
    let with_total_of = |bytes: usize| format!("HLT 1\n{:<bytes$}", "# of I-cache hits: 22");
    assert_says(ours, &with_total_of(4096), "21 (ours:2) against 22");
    assert_says(ours, &with_total_of(4097), "21 (ours:2) against nothing");
}

#[test]
fn a_table_whose_first_row_cannot_be_read_is_still_a_table() {
    assert_says(&plain_rows(), &format!("NOP\n{}", plain_rows()), "theirs:1:");
}

#[test]
fn a_program_or_a_dump_is_no_table() {
    let texts = ["LW R1, 0(R2)\nHLT", "LI R1, 4", "NOP\nHLT", "0\n---\n5\n7", "R1: 5", "1;2;3", ""];
    assert_eq!(texts.map(|text| is_table(&Text::new("file", text))), [false; 7]);
}

const SCOREBOARD_HEADER: &str = "Instruction Fetch Issue Read Exec Write RAW WAW Struct";
const SCOREBOARD_ROWS: [[&str; 9]; 5] = [
    ["LI R4, 256", "13", "14", "15", "16", "17", "N", "N", "N"],
    ["L.D F1, 4(R4)", "14", "15", "18", "32", "33", "Y", "N", "N"],
    ["ADD.D F1, F2, F2", "15", "34", "35", "37", "38", "N", "Y", "N"],
    ["BNE R1, R3, read", "34", "35", "36", "", "", "N", "N", "N"],
    ["HLT", "48", "", "", "", "", "N", "N", "N"],
];

fn scoreboard_table(header: &str, separator: &str) -> String {
    let rows: String = SCOREBOARD_ROWS.iter().map(|row| row.join(separator) + "\n").collect();
    format!("{header}\n{rows}{TOTALS}")
}

#[test]
fn a_scoreboards_table_is_known_by_its_header_or_by_its_rows() {
    let ours = scoreboard_table(SCOREBOARD_HEADER, "  ");
    for header in [SCOREBOARD_HEADER, "", "FT IS RD EX WB RAW WAW STRUCT", "Fetch Decode Read Execute WriteBack"] {
        for separator in [" ", "\t", ";", " | "] {
            assert_same(&ours, &scoreboard_table(header, separator));
        }
    }
}

#[test]
fn each_cell_of_a_scoreboards_row_is_compared_under_its_own_title() {
    let ours = scoreboard_table(SCOREBOARD_HEADER, " ");
    for (changed, title) in [
        ("9 15 18 32 33 Y N N", "Fetch: 14"),
        ("14 9 18 32 33 Y N N", "Issue: 15"),
        ("14 15 9 32 33 Y N N", "Read: 18"),
        ("14 15 18 9 33 Y N N", "Exec: 32"),
        ("14 15 18 32 9 Y N N", "Write: 33"),
        ("14 15 18 32 33 N N N", "RAW: Y"),
        ("14 15 18 32 33 Y Y N", "WAW: N"),
        ("14 15 18 32 33 Y N Y", "Struct: N"),
    ] {
        assert_says(
            &ours,
            &ours.replace("14 15 18 32 33 Y N N", changed),
            &format!("row 2, `L.D F1, 4(R4)`, column {title}"),
        );
    }
}

#[test]
fn a_column_for_war_is_compared_only_if_both_scoreboards_have_it() {
    let with_war = |flag| format!("Fetch Issue Read Exec Write RAW WAR WAW Struct\nLI R1, 1 1 2 3 4 5 N {flag} N Y");
    assert_same(&with_war("Y"), &format!("{SCOREBOARD_HEADER}\nLI R1, 1 1 2 3 4 5 N N Y"));
    assert_says(&with_war("Y"), &with_war("N"), "column WAR: Y");
}

#[test]
fn a_scoreboards_table_is_not_a_pipelines() {
    let expected = "ours is a table of the scoreboard, and theirs is a table of the pipeline";
    assert_says(&scoreboard_table("", " "), &headed(&plain_rows()), expected);
}

#[test]
fn the_textbooks_four_columns_are_compared_with_those_of_the_same_titles() {
    let ours = format!("{SCOREBOARD_HEADER}\nLI R1, 1 0 1 2 3 4 N N Y");
    assert_same(&ours, "Instruction Issue Read Exec Write\nLI R1, 1 1 2 3 4");
    assert_says(&ours, "Instruction Issue Read Exec Write\nLI R1, 1 1 2 3 5", "column Write: 4");
}
