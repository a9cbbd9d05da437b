//! The `aras` machine.

use std::sync::LazyLock;

use pretty_assertions::assert_eq;
use proptest::prelude::*;
use tandem_shared::Text;
use tandem_timing::detail::{ArasFigures, Figures};
use tandem_timing::{Machine, Settings, Summary};

use crate::plain::aras::{self as plain, Outcome};
use crate::random;
use crate::support::{Trace, WHOLE, says, settings, testcase};

const CHOICES: &[(&str, &str)] = &[
    ("adder", "RCA SEL2 SEL4 SEL8 SEL16 CSA"),
    ("handshake", "0 0.7 5"),
    ("clocked", "no no yes"),
    ("perfect-caches", "no no yes"),
    ("read", "1 3 20"),
    ("write", "3 9"),
    ("resolve", "4 50"),
    ("main-memory", "7 80"),
    ("icache-sets", "1 128"),
    ("dcache-sets", "1 128"),
];
const PRESETS: [&str; 7] = ["3SP", "4SP", "5SP", "6SP", "7SP", "8SP", "4PF"];

fn figures(summary: &Summary) -> &ArasFigures {
    let Figures::Aras(figures) = &summary.figures else { panic!("not aras") };
    figures
}

pub(crate) fn check_against_plain_model(trace: &Trace, settings: &Settings, window: std::ops::RangeInclusive<u64>) {
    let (summary, rows) = trace.rows(settings, WHOLE);
    let retirements = rows.iter().map(|row| (1000.0 * row["retire_ns"].as_f64().unwrap()).round() as u64).collect();
    let blocks: Vec<_> = figures(&summary).blocks.iter().map(|block| block.times).collect();
    assert!(blocks.iter().all(|times| times.iter().sum::<u64>() == summary.time.0));
    assert_eq!(rows.len() as u64, trace.finished.end.instructions);
    assert_eq!(Outcome { time: summary.time.0, retirements, blocks }, plain::run(trace, settings));
    assert_eq!(trace.time(settings), summary);
    let inside = (1..).zip(rows).filter(|(number, _)| window.contains(number)).map(|(_, row)| row).collect();
    assert_eq!(trace.rows(settings, window), (summary, inside));
}

proptest! {
    #![proptest_config(random::seeded(500))]

    #[test]
    fn any_valid_pipeline_retires_each_instruction_once_as_the_plain_model_does(
        program in random::mips_program(),
        pipeline in random::pipeline(),
        choices in random::assignments(CHOICES),
        window in random::window(),
    ) {
        let mut settings = settings(Machine::Aras, &choices);
        match settings.read(&Text::new("pipeline", &pipeline)) {
            Ok(_) => check_against_plain_model(&Trace::of(&program), &settings, window),
            Err(errors) => {
                assert!(errors.iter().all(|error| error.message().starts_with("control rule")), "{errors}");
                return Err(TestCaseError::reject("it breaks the control rule"));
            }
        }
    }
}

#[test]
fn the_presets_and_the_example_pipeline_equal_the_plain_model() {
    let (trace, example) = (Trace::testcase("matrix-multiply"), testcase("pipelines").join("buffered.toml"));
    for pipeline in PRESETS.into_iter().chain(example.to_str()) {
        let mut settings = Settings::new(Machine::Aras);
        settings.set("pipeline", pipeline).unwrap();
        check_against_plain_model(&trace, &settings, 100..=120);
        let mut printed = Settings::new(Machine::Aras);
        printed.read(&Text::new("printed", &settings.to_file())).unwrap();
        assert_eq!(trace.time(&printed), trace.time(&settings));
    }
}

#[test]
fn any_name_of_a_block_survives_being_printed() {
    let file = "[[stage]]\nname = '\u{e14}\u{e36} \"#\\'\nops = 'pc itag idata dec1 dec2 target read resolve logic add long mem write'";
    let [mut first, mut second] = [Machine::Aras; 2].map(Settings::new);
    first.read(&Text::new("mine", file)).unwrap();
    second.read(&Text::new("mine", &first.to_file())).unwrap();
    assert_eq!(first.design(), second.design());
}

#[test]
fn the_worked_examples_come_out() {
    let run = |source, assignments| {
        Trace::of(source).time(&settings(Machine::Aras, &format!("perfect-caches=yes {assignments}")))
    };
    let shares = |summary: &Summary, block: usize| figures(summary).blocks[block].times.map(|time| time / 1000);
    assert_eq!(run("DADDI R1,R0,1\nHLT", "").time.0, 67_000);

    let load = "LW R1,256(R0)\nDADD R2,R1,R1\nHLT";
    let times = ["", "handshake=0", "pipeline=6SP", "pipeline=8SP", "clocked=yes"]
        .map(|assignments| run(load, assignments).time.0);
    assert_eq!(times, [98_000, 73_000, 103_000, 118_000, 156_000]);
    assert_eq!(shares(&run(load, ""), 2), [30, 57, 0, 11, 0]);

    let branch = run("BEQ R0,R0,L\nDADDI R1,R0,1\nL: HLT", "");
    assert_eq!((branch.time.0, shares(&branch, 0)), (105_000, [32, 30, 30, 0, 13]));
    assert_eq!(run("LW R1,256(R0)\nDADDI R2,R0,1\nHLT", "pipeline=4PF perfect-caches=no").time.0, 238_000);
}

#[test]
fn the_slowest_block_bounds_the_throughput() {
    let time = |nops| Trace::of(&"NOP\n".repeat(nops)).time(&settings(Machine::Aras, "perfect-caches=yes")).time.0;
    // ID: the handshake, two halves of decoding and a read.
    assert_eq!(time(101) - time(100), 1000 * (5 + 6 + 6 + 3));
}

static KERNELS: LazyLock<[Trace; 3]> = LazyLock::new(|| ["quicksort", "sieve", "events"].map(Trace::testcase));

fn summaries(assignments: &str) -> [Summary; 3] {
    KERNELS.each_ref().map(|trace| trace.time(&settings(Machine::Aras, assignments)))
}

/// MIPS, as a harmonic mean over the kernels.
fn throughput(assignments: &str) -> f64 {
    3e6 / summaries(assignments).iter().map(|summary| summary.time.0 as f64 / summary.instructions as f64).sum::<f64>()
}

/// For each block, the mean percentage of the time that it is idle, busy and blocked.
fn shares(assignments: &str) -> Vec<[f64; 3]> {
    let summaries = summaries(assignments);
    let mean = |block: usize, activities: &[usize]| {
        let share = |summary: &Summary| {
            activities.iter().map(|&own| figures(summary).blocks[block].times[own]).sum::<u64>() as f64
                / summary.time.0 as f64
        };
        100.0 * summaries.iter().map(share).sum::<f64>() / 3.0
    };
    (0..figures(&summaries[0]).blocks.len())
        .map(|block| [mean(block, &[0]), mean(block, &[1]), mean(block, &[3, 4])])
        .collect()
}

#[test]
fn fetch_is_the_busiest_of_three_stages() {
    assert_eq!(shares("pipeline=3SP").iter().map(|[_, busy, _]| busy.round()).collect::<Vec<_>>(), [79.0, 69.0, 46.0]);
}

#[test]
fn decode_is_the_busiest_of_four_stages_and_blocks_fetch() {
    let shares = shares("pipeline=4SP");
    let rounded = |column: usize| shares.iter().map(|block| block[column].round()).collect::<Vec<_>>();
    assert_eq!(
        (rounded(1), rounded(2), rounded(0)[0]),
        (vec![49.0, 49.0, 71.0, 47.0], vec![30.0, 30.0, 8.0, 0.0], 0.0)
    );
}

#[test]
fn parallel_blocks_beat_every_linear_pipeline() {
    let all = PRESETS.map(|preset| throughput(&format!("pipeline={preset}")));
    assert_eq!(all.map(|mips| (100.0 * mips).round()), [3145.0, 3225.0, 3493.0, 3363.0, 3406.0, 3283.0, 3782.0]);
    assert!(all[..6].iter().all(|&linear| linear < all[6]));
}

#[test]
fn carry_select_lies_between_the_other_adders_and_is_best_with_eight_fields() {
    for pipeline in ["4SP", "6SP", "8SP", "4PF"] {
        let [ripple, select @ .., sum] = ["RCA", "SEL2", "SEL4", "SEL8", "SEL16", "CSA"]
            .map(|adder| throughput(&format!("pipeline={pipeline} adder={adder}")));
        assert!(select.iter().all(|&mips| ripple < mips && mips < sum && mips <= select[2]), "{pipeline}");
        assert!(select[2] > 1.015 * select[0].max(select[3]), "{pipeline}");
    }
}

#[test]
fn real_carry_chains_are_over_twice_as_long_as_those_of_random_operands() {
    let mean = |summary: Summary| {
        let chains = &figures(&summary).carry_chains;
        (0..).zip(chains).map(|(length, count)| length * count).sum::<u64>() as f64 / chains.iter().sum::<u64>() as f64
    };
    let means = summaries("").map(mean);
    assert_eq!(means.map(|mean| (10.0 * mean).round()), [102.0, 98.0, 132.0]);
    assert!(means.iter().all(|&mean| mean > 2.0 * 4.3795));
}

#[test]
fn a_quicker_handshake_favours_the_deeper_pipeline() {
    let is_deeper_faster = |deep, shallow, h| {
        throughput(&format!("pipeline={deep} handshake={h}")) > throughput(&format!("pipeline={shallow} handshake={h}"))
    };
    assert_eq!([0.0, 3.0, 3.5].map(|h| is_deeper_faster("8SP", "6SP", h)), [true, true, false]);
    assert_eq!([7.0, 8.0].map(|h| is_deeper_faster("6SP", "4SP", h)), [true, false]);
}

#[test]
fn a_pipeline_that_breaks_a_rule_is_refused_at_its_line() {
    const IF: &str = "[[stage]]\nname = 'IF'\nops = 'pc itag idata'\n";
    const ID: &str = "[[stage]]\nname = 'ID'\nops = 'dec1 dec2 target read resolve'\n";
    let ex = |rest: &str| format!("{IF}{ID}[[stage]]\nname = 'EX'\n{rest}\n");
    let all = "ops = 'logic add long mem write'";
    for (file, line, message) in [
        (ex("ops = 'logic add long write mem'"), 9, "sequence rule: a load would write before mem, on IF -> ID -> EX"),
        (ex("ops = 'logic add long write'"), 9, "a load would write before mem"),
        (ex("ops = 'read logic add long mem write'"), 9, "a logic instruction would read twice, on IF -> ID -> EX"),
        (
            ex(&format!("{all}\naccepts = 'logic add load store jump'")),
            6,
            "a long instruction would reach a dead end without long, on IF -> ID",
        ),
        (ex(all).replace("idata'", "idata'\naccepts = 'load'"), 3, "a class is known only after the last dec2"),
        (
            format!(
                "{IF}[[stage]]\nname = 'A'\nops = 'dec1 dec2 read logic add long mem'\n[[stage]]\nops = 'target resolve write'"
            ),
            6,
            "control rule: a load would mem in A",
        ),
        (ex("ops = 'logic add long memm write'"), 9, "did you mean `mem`?"),
        (ex(&format!("{all}\nlinks = ['WB']")), 10, "`WB` is not a block of the next stage"),
        (ex(&format!("{all}\nhandshake = 2")), 10, "settings go before the first `[[stage]]`"),
        (ex(&format!("{all}\nslots = 2")), 9, "only a buffer has `slots`"),
        (ex("slots = 0"), 9, "from 1 to 256"),
        (ex(all).replace("'EX'", "'id'"), 9, "there is already a block `ID`"),
        (ex("ops = ['logic'"), 9, "this is not TOML"),
        ("[[stages]]\nops = 'pc'".to_owned(), 1, "`stages` is neither one value nor `[[stage]]`"),
        ("[[stage]]\nslots = 1\n".repeat(257), 513, "over the limit of 256 blocks"),
        ("read = 0".to_owned(), 1, "`read` takes 0.001 to 2^20 ns"),
        ("\nhandshake = -1".to_owned(), 2, "`handshake` takes 0 to 2^20 ns"),
        ("handshake = 0.0001".to_owned(), 1, "in whole picoseconds"),
        ("handshake = nan".to_owned(), 1, "not `nan`"),
        ("handshake = 1\nHandshake = 1".to_owned(), 2, "already set"),
        ("pipeline = 9SP".to_owned(), 1, "neither a preset pipeline nor a file"),
    ] {
        let errors = Settings::new(Machine::Aras).read(&Text::new("mine.toml", &file)).unwrap_err();
        says(&errors.to_string(), &[&format!("mine.toml:{line}:"), message]);
    }
}
