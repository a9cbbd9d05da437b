//! The headline: BusyBox, beside QEMU, Cachegrind and llvm-mca.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::measure::{Bench, FEW_RUNS};
use crate::peers;
use crate::random::Random;
use crate::table::{Target, heading, row};

const APPLETS: [&str; 4] = ["gzip -9", "bzip2", "sed s/1/x/g", "awk {s+=$1}END{print(s/NR)}"];
const NUMBERS: u32 = 200_000;
const CACHEGRIND: &str = "--tool=cachegrind --cache-sim=yes --branch-sim=yes --cachegrind-out-file=counts";
const MOST_MEMORY: Target = Target::AtMost(128.0);

/// A machine that replays the applets, on a tenth of the input.
struct Machine {
    name: &'static str,
    options: &'static str,
    floor: f64,
    goal: f64,
}

const MACHINES: [Machine; 4] = [
    Machine { name: "`scoreboard`", options: "--machine scoreboard", floor: 12.0, goal: 40.0 },
    Machine { name: "`tomasulo`, `modern`", options: "--preset modern", floor: 4.0, goal: 15.0 },
    Machine { name: "`aras`, 4SP", options: "--machine aras", floor: 5.0, goal: 15.0 },
    Machine { name: "`aras`, 4PF", options: "--machine aras --set pipeline=4PF", floor: 2.5, goal: 8.0 },
];

/// One applet's figure for something that has a mean.
struct Figure {
    what: &'static str,
    /// Millions of instructions a second.
    rate: f64,
    ratio: Option<f64>,
    unit: &'static str,
    target: Target,
}

/// `file` is BusyBox for MIPS.
pub(crate) fn applets(bench: &Bench, file: &Path) {
    if fs::copy(file, bench.path("busybox")).is_err() {
        return println!("\nBusyBox is not there: `scripts/busybox.sh target/busybox` fetches it.");
    }
    let numbers = shuffled_numbers();
    write_lines(&bench.path("numbers"), numbers.iter());
    write_lines(&bench.path("fewer"), numbers.iter().take(numbers.len() / 10));
    write_lines(&bench.path("more"), (0..10).flat_map(|_| &numbers));

    let figures = APPLETS.map(|applet| time_applet(bench, applet));
    heading("BusyBox: the geometric mean of the applets");
    for (index, Figure { what, unit, target, .. }) in figures[0].iter().enumerate() {
        let mean = |of: fn(&Figure) -> Option<f64>| {
            let product: Option<f64> = figures.iter().map(|applet| of(&applet[index])).product();
            product.map(|product| product.powf(1.0 / APPLETS.len() as f64))
        };
        row(what, format!("{:.1} M/s", mean(|it| Some(it.rate)).unwrap_or(0.0)), mean(|it| it.ratio), unit, *target);
    }
    APPLETS.into_iter().for_each(|applet| settings(bench, applet));
    growth(bench);
}

fn time_applet(bench: &Bench, applet: &str) -> Vec<Figure> {
    let words = format!("{applet} < numbers");
    let millions = bench.instructions(&format!("busybox -- {words}")) / 1e6;
    heading(&format!("BusyBox's `{applet}`, {millions:.0} M instructions"));
    let mut figures = Vec::new();
    let mut add = |figure: Figure| {
        row(figure.what, format!("{:.1} M/s", figure.rate), figure.ratio, figure.unit, Target::None);
        figures.push(figure);
    };

    // Valgrind finds the host's own BusyBox on the path.
    let has_busybox = bench.best(1, "busybox", "true");
    let cachegrind =
        has_busybox.and_then(|_| bench.best(FEW_RUNS, "valgrind", &format!("{CACHEGRIND} busybox {words}")));
    let run = bench.tandem(FEW_RUNS, &format!("run busybox -- {words}"));
    let (ratio, target) = (cachegrind.map(|it| run.wall / it.wall), Target::Range { floor: 2.5, goal: 1.0 });
    add(Figure { what: "`run`, wall time", rate: millions / run.wall, ratio, unit: "x Cachegrind's time", target });

    let qemu = bench.best(FEW_RUNS, "qemu-mipsel", &format!("busybox {words}"));
    let targets = [
        ("`functional`", "", Target::Range { floor: 5.0, goal: 2.0 }),
        ("with `--interpret`", "--interpret", Target::None),
    ];
    for (what, options, target) in targets {
        let cost = bench.tandem(FEW_RUNS, &format!("functional busybox {options} -- {words}")).cpu;
        add(Figure { what, rate: millions / cost, ratio: qemu.map(|it| cost / it.cpu), unit: "x QEMU's time", target });
    }

    let mut replay = |what: &'static str, arguments: &str, millions: f64, target: Target| {
        let (mca, rate) = (peers::mca(bench), millions / bench.tandem(FEW_RUNS, &format!("timing {arguments}")).cpu);
        add(Figure { what, rate, ratio: mca.map(|mca| rate / mca), unit: "x llvm-mca", target });
    };
    bench.tandem(1, &format!("functional busybox --lean --trace lean -- {words}"));
    replay("`timing`, `embedded`", "lean", millions, Target::Range { floor: 25.0, goal: 100.0 });
    bench.tandem(1, &format!("functional busybox --trace full -- {applet} < fewer"));
    let fewer = bench.instructions(&format!("busybox -- {applet} < fewer")) / 1e6;
    for Machine { name, options, floor, goal } in MACHINES {
        replay(name, &format!("full {options}"), fewer, Target::Range { floor, goal });
    }

    row("`run`, peak memory", "with the guest's own".to_owned(), Some(run.mebibytes), "MiB", MOST_MEMORY);
    let bytes = bench.bytes("lean");
    row(
        "lean trace size",
        format!("{:.0} MB", bytes / 1e6),
        Some(bytes / 1e6 / millions),
        "bytes each",
        Target::AtMost(1.0),
    );
    figures
}

/// What a sweep saves, and what many ways cost.
fn settings(bench: &Bench, applet: &str) {
    heading(&format!("`{applet}` on a tenth of the input, under other settings"));
    bench.tandem(1, &format!("functional busybox --lean --trace lean -- {applet} < fewer"));
    let apart: f64 =
        (1..=32).map(|cycles| bench.tandem(1, &format!("timing lean --set main-memory={cycles}")).cpu).sum();
    let sweep = bench.tandem(FEW_RUNS, "sweep lean --vary main-memory=1..32 --jobs 2");
    let target = Target::Range { floor: 0.6, goal: 0.25 };
    row("a sweep of 32 latencies", format!("{:.1} s", sweep.cpu), Some(sweep.cpu / apart), "x 32 replays", target);
    row("its peak memory", "with two jobs".to_owned(), Some(sweep.mebibytes), "MiB", MOST_MEMORY);

    let four_ways = bench.tandem(FEW_RUNS, "timing lean").cpu;
    let one_set = "--set icache-sets=1 --set icache-ways=512 --set dcache-sets=1 --set dcache-ways=512";
    let cost = bench.tandem(FEW_RUNS, &format!("timing lean {one_set}")).cpu;
    row("fully associative caches", format!("{cost:.2} s"), Some(cost / four_ways), "x 4-way ones", Target::None);
}

fn growth(bench: &Bench) {
    heading(&format!("`run` of `{}`, by the length of its input", APPLETS[2]));
    for (what, file) in [("a tenth", "fewer"), ("as above", "numbers"), ("ten times", "more")] {
        let cost = bench.tandem(1, &format!("run busybox -- {} < {file}", APPLETS[2]));
        row(what, format!("{:.1} s wall", cost.wall), Some(cost.mebibytes), "MiB", MOST_MEMORY);
    }
}

/// 1 to [`NUMBERS`], in an order that is random but always the same.
fn shuffled_numbers() -> Vec<u32> {
    let (mut numbers, mut random): (Vec<u32>, _) = ((1..=NUMBERS).collect(), Random::new());
    for last in (1..numbers.len()).rev() {
        numbers.swap(last, random.below(last + 1));
    }
    numbers
}

/// The text is never held whole, since that would show in every later [`Cost::mebibytes`](crate::measure::Cost).
fn write_lines<'a>(path: &Path, numbers: impl Iterator<Item = &'a u32>) {
    let mut file = BufWriter::new(File::create(path).expect("a file"));
    for number in numbers {
        writeln!(file, "{number}").expect("a line");
    }
    file.flush().expect("a file");
}
