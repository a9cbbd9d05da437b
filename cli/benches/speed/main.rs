//! Tandem beside SPIM, llvm-mca, QEMU and Cachegrind: `cargo bench`. `docs/speed.md` says what is measured, and how.
//!
//! Any arguments after `--` are further VMIPS folders to time from start to finish.

#![allow(clippy::print_stdout, reason = "the benchmark is a report")]

mod bodies;
mod busybox;
mod debugging;
mod measure;
mod peers;
#[path = "../../../timing/src/machines/vmips/tests/plain.rs"]
mod plain;
mod random;
mod table;

use std::fs::{self, File};
use std::path::Path;

use tandem_shared::{Block, TraceReader};
use tandem_timing::{Machine, Settings};

use crate::measure::{Bench, FEW_RUNS, MANY_RUNS, RUNS};
use crate::table::{Target, against, heading, milliseconds, row};

/// The benchmark runs itself with this and a trace, so that the plain model is a whole process too.
const PLAIN: &str = "--plain";

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, trace] = &arguments[..]
        && flag == PLAIN
    {
        return run_plain_model(trace);
    }
    let (bench, cli) = (Bench::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
    bench.copy(&cli.join("benches/speed/workloads"), ".");
    ["convolution", "fully-connected"].iter().for_each(|name| bench.copy(&cli.join("../testcases").join(name), name));
    fs::write(bench.path("none"), "").expect("a file");

    busybox::applets(&bench, &cli.join("../target/busybox/busybox"));
    hello(&bench);
    bodies::lengths(&bench);
    print_peers(&bench);
    scalar(&bench, "loop", Target::AtLeast(25.0), 25.0);
    scalar(&bench, "sort", Target::Range { floor: 20.0, goal: 40.0 }, 10.0);
    dynamic_scheduling(&bench);
    standard(&bench);
    debugging::going_back(&bench);
    debugging::values(&bench);
    heading("Vector programs and sweeps");
    vector(&bench);
    for folder in &arguments {
        bench.copy(&cli.join("..").join(folder), "extra");
        start_to_finish(&bench, "extra", &Path::new(folder).file_name().unwrap_or_default().to_string_lossy());
    }
    sweeps(&bench);
    growth(&bench);
}

fn run_plain_model(trace: &str) {
    let (mut reader, mut block) =
        (TraceReader::new(File::open(trace).expect("a file")).expect("a trace"), Block::default());
    let blocks: Vec<Block> =
        std::iter::from_fn(|| reader.read_block(&mut block).expect("a block").then(|| block.clone())).collect();
    println!("{}", plain::run(reader.header(), &blocks, &Settings::new(Machine::Vmips)).cycles);
}

fn hello(bench: &Bench) {
    if bench.best(1, "mipsel-linux-gnu-gcc", "-O2 -g -static hello.c -o hello").is_none() {
        return println!("\nmipsel-linux-gnu-gcc is not installed, so there is no static \"hello\".");
    }
    heading("A static \"hello\"");
    let cost = bench.tandem(MANY_RUNS, "run hello");
    row("`run`, wall time", milliseconds(cost.cpu) + " CPU", Some(1e3 * cost.wall), "ms", Target::AtMost(50.0));
}

fn print_peers(bench: &Bench) {
    println!("\n| Peer, on the loop | M instructions/s |\n|---|---|");
    for (name, rate) in [("SPIM", peers::spim(bench)), ("llvm-mca", peers::mca(bench)), ("QEMU", peers::qemu(bench))] {
        println!("| {name} | {} |", rate.map_or("not installed".to_owned(), |rate| format!("{rate:.1}")));
    }
}

fn scalar(bench: &Bench, name: &str, spim_target: Target, mca_target: f64) {
    use Target::{AtLeast, AtMost};
    let (program, mca) = (format!("{name}.txt"), ("llvm-mca", peers::mca(bench)));
    let on_sort = |target: Target| if name == "sort" { target } else { Target::None };
    let millions = bench.instructions(&program) / 1e6;
    heading(&format!("The {name}, {millions:.1} M instructions"));

    let quiet = bench.tandem(MANY_RUNS, &format!("functional {program}"));
    against("`functional`", millions / quiet.cpu, ("SPIM", peers::spim(bench)), spim_target);
    if name == "loop" {
        against("the same", millions / quiet.cpu, ("QEMU", peers::qemu(bench)), Target::None);
    }
    let traced = bench.tandem(MANY_RUNS, &format!("functional {program} --trace full"));
    row(
        "`functional --trace`",
        milliseconds(traced.cpu),
        Some(traced.cpu / quiet.cpu),
        "x the cost without",
        AtMost(4.0),
    );
    let timing = bench.tandem(RUNS, "timing full");
    against("`timing`, `mips`", millions / timing.cpu, mca, AtLeast(mca_target));
    for (cycles, target) in [(200, AtMost(1.5)), (20_000, Target::None)] {
        let slow = bench.tandem(RUNS, &format!("timing full --set main-memory={cycles}")).cpu;
        row(
            &format!("with `main-memory={cycles}`"),
            milliseconds(slow),
            Some(slow / timing.cpu),
            "x the cost at 2",
            target,
        );
    }
    let run = bench.tandem(MANY_RUNS, &format!("run {program}"));
    row(
        "`run`, wall time",
        milliseconds(run.wall),
        Some(run.wall / timing.wall.max(traced.wall)),
        "x its slower half",
        AtMost(1.2),
    );
    against(
        "`timing`, `aras`, 4SP",
        millions / bench.tandem(FEW_RUNS, "timing full --machine aras").cpu,
        mca,
        on_sort(Target::Range { floor: 5.0, goal: 15.0 }),
    );
    against(
        "`timing`, `aras`, 4PF",
        millions / bench.tandem(FEW_RUNS, "timing full --machine aras --set pipeline=4PF").cpu,
        mca,
        on_sort(Target::Range { floor: 2.5, goal: 8.0 }),
    );
    for (what, options) in [("with `adder=RCA`", "--set adder=RCA"), ("with `l2-cache=yes`", "--set l2-cache=yes")] {
        against(
            what,
            millions / bench.tandem(1, &format!("timing full --machine aras {options}")).cpu,
            mca,
            Target::None,
        );
    }
    let table = (0..FEW_RUNS).map(|_| {
        // Freeing the last run's gigabyte is not part of writing this one.
        drop(fs::remove_file(bench.path("result")));
        bench.tandem(1, &format!("{program} none none none result")).cpu
    });
    against("the course's table, to a file", millions / table.fold(f64::MAX, f64::min), mca, AtLeast(2.0));
    fs::remove_file(bench.path("result")).expect("the table was written");

    bench.tandem(1, &format!("functional {program} --lean --trace lean"));
    for (what, file, most) in [("trace size", "full", 1.5), ("lean trace size", "lean", 0.5)] {
        let bytes = bench.bytes(file);
        row(what, format!("{:.0} kB", bytes / 1e3), Some(bytes / 1e6 / millions), "bytes each", on_sort(AtMost(most)));
    }
}

/// The machines that execute out of order, on the sort.
fn dynamic_scheduling(bench: &Bench) {
    let millions = bench.instructions("sort.txt") / 1e6;
    heading("Out of order, on the sort");
    bench.tandem(1, "functional sort.txt --trace sorted");
    for (name, options, target) in [
        ("`scoreboard`", "--machine scoreboard", Target::Range { floor: 12.0, goal: 40.0 }),
        ("`tomasulo`, `modern`", "--preset modern", Target::Range { floor: 4.0, goal: 15.0 }),
        ("`tomasulo`, `textbook`, with caches", "--machine tomasulo --set perfect-caches=no", Target::None),
    ] {
        let usual = bench.tandem(RUNS, &format!("timing sorted {options}")).cpu;
        against(name, millions / usual, ("llvm-mca", peers::mca(bench)), target);
        let slow = bench.tandem(RUNS, &format!("timing sorted {options} --set main-memory=20000")).cpu;
        row("with `main-memory=20000`", milliseconds(slow), Some(slow / usual), "x the cost", Target::AtMost(1.5));
    }

    let millions = bench.instructions("divide.txt") / 1e6;
    heading("A loop whose divisions wait for a chain of multiplications, on `modern`");
    bench.tandem(1, "functional divide.txt --trace divided");
    for cycles in [4, 40, 40_000] {
        let cost =
            bench.tandem(RUNS, &format!("timing divided --preset modern --set fp-multiplier-cycles={cycles}")).cpu;
        against(
            &format!("`fp-multiplier-cycles={cycles}`"),
            millions / cost,
            ("llvm-mca", peers::mca(bench)),
            Target::None,
        );
    }
}

/// SPIM's own file, beside the same loop in the course's dialect.
fn standard(bench: &Bench) {
    let millions = bench.instructions("spim.s") / 1e6;
    heading(&format!("The loop as SPIM runs it, {millions:.1} M instructions"));
    let quiet = bench.tandem(MANY_RUNS, "functional spim.s --json");
    against("`functional`", millions / quiet.cpu, ("SPIM", peers::spim(bench)), Target::AtLeast(20.0));

    bench.tandem(1, "functional loop.txt --trace course");
    bench.tandem(1, "functional spim.s --trace standard --json");
    let course = bench.tandem(MANY_RUNS, "timing course").cpu;
    for preset in ["textbook", "edumips64", "winmips64", "course"] {
        let cost = bench.tandem(MANY_RUNS, &format!("timing standard --preset {preset}")).cpu;
        let target = if preset == "textbook" { Target::AtMost(1.0) } else { Target::None };
        let rate = format!("{:.1} M/s", millions / cost);
        row(
            &format!("`timing`, preset `{preset}`"),
            rate,
            Some(cost / course),
            "x the cost of the course's loop",
            target,
        );
    }
}

fn start_to_finish(bench: &Bench, folder: &str, name: &str) {
    for command in ["run --out dumps", "--iodir"] {
        let cost = bench.tandem(MANY_RUNS, &format!("{command} {folder}"));
        row(
            &format!("`{command}`, {name}"),
            milliseconds(cost.wall) + " wall",
            Some(1e3 * cost.cpu),
            "ms",
            Target::AtMost(10.0),
        );
    }
}

fn vector(bench: &Bench) {
    bench.tandem(1, "functional convolution --trace vector");
    let plain =
        bench.best(FEW_RUNS, std::env::current_exe().expect("a path"), &format!("{PLAIN} vector")).map(|cost| cost.cpu);
    let own = bench.tandem(RUNS, "timing vector").cpu;
    row(
        "`timing`, convolution",
        milliseconds(own),
        plain.map(|plain| plain / own),
        "x the plain model",
        Target::AtLeast(10.0),
    );
    start_to_finish(bench, "fully-connected", "fully-connected");
}

fn sweeps(bench: &Bench) {
    let sweep = |banks: u32, options: &str| {
        bench
            .tandem(
                FEW_RUNS,
                &format!("sweep fully-connected --vary vdmNumBanks=1..{banks} --vary numLanes=1..10 {options}"),
            )
            .wall
    };
    for (banks, target) in [(10, Target::None), (100, Target::AtMost(2.0))] {
        row(
            &format!("{} settings of fully-connected", 10 * banks),
            "wall time".to_owned(),
            Some(sweep(banks, "")),
            "s",
            target,
        );
    }
    let (one, two) = (sweep(500, "--jobs 1"), sweep(500, "--jobs 2"));
    row("5000 settings, on two cores", format!("{two:.2} s wall"), Some(one / two), "x one core", Target::AtLeast(1.7));
    // Two processes that share nothing show how much a second core gives on this host.
    let apart = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| sweep(500, "--jobs 1"))).map(|run| run.join().expect("a sweep"))
    });
    let apart = apart[0].max(apart[1]);
    row(
        "two such sweeps at once, a core each",
        format!("{apart:.2} s wall"),
        Some(2.0 * one / apart),
        "x one core",
        Target::None,
    );
}

fn growth(bench: &Bench) {
    let source = fs::read_to_string(bench.path("loop.txt")).expect("the loop");
    let sizes = [1_250_000, 12_500_000, 125_000_000];
    for rounds in sizes {
        fs::write(bench.path(&format!("{rounds}.txt")), source.replace("2500000", &rounds.to_string()))
            .expect("a file");
    }
    println!("\n| The loop: CPU time, peak memory | 10^7 instructions | 10^8 | 10^9 |\n|---|---|---|---|");
    for (name, command) in [
        ("functional --trace", "functional N.txt --max-steps 0 --trace N.trace"),
        ("timing", "timing N.trace"),
        ("run --html", "run N.txt --max-steps 0 --html page"),
        ("timing --machine aras", "timing N.trace --machine aras"),
        ("timing --machine scoreboard", "timing N.trace --machine scoreboard"),
        ("timing --preset modern", "timing N.trace --preset modern"),
    ] {
        let cells = sizes.map(|rounds| bench.tandem(1, &command.replace('N', &rounds.to_string())));
        println!(
            "| `{name}` | {} |",
            cells.map(|cost| format!("{:.2} s, {:.1} MiB", cost.cpu, cost.mebibytes)).join(" | ")
        );
    }
    let sort = ["run sort.txt", "run sort.txt --machine aras"].map(|command| bench.tandem(1, command).mebibytes);
    println!("\nOn the sort, `run` peaks at {:.1} MiB with `mips` and {:.1} MiB with `aras`.", sort[0], sort[1]);
}
