//! Compiled programs: how soon one starts, and BusyBox beside QEMU and Cachegrind.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::measure::{Bench, Cost, FEW_RUNS, MANY_RUNS};
use crate::table::{Target, heading, milliseconds, row};

const APPLETS: [&str; 4] = ["gzip -9", "bzip2", "sed s/1/x/g", "awk {s+=$1}END{print(s/NR)}"];
const NUMBERS: u32 = 200_000;
const CACHEGRIND: &str = "--tool=cachegrind --cache-sim=yes --branch-sim=yes --cachegrind-out-file=counts";

pub(crate) fn hello(bench: &Bench) {
    if bench.best(1, "mipsel-linux-gnu-gcc", "-O2 -g -static hello.c -o hello").is_none() {
        return println!("\nmipsel-linux-gnu-gcc is not installed, so there is no static \"hello\".");
    }
    heading("A static \"hello\"");
    let cost = bench.tandem(MANY_RUNS, "run hello");
    row("`run`, wall time", milliseconds(cost.cpu) + " CPU", Some(1e3 * cost.wall), "ms", Target::AtMost(50.0));
}

/// `file` is BusyBox for MIPS.
pub(crate) fn busybox(bench: &Bench, file: &Path) {
    if fs::copy(file, bench.path("busybox")).is_err() {
        return println!("\nBusyBox is not there: `scripts/busybox.sh target/busybox` fetches it.");
    }
    let numbers = shuffled_numbers();
    write_lines(&bench.path("numbers"), numbers.iter());
    for applet in APPLETS {
        time_applet(bench, applet);
    }

    heading("BusyBox on ten times the input");
    write_lines(&bench.path("more"), (0..10).flat_map(|_| &numbers));
    let cost = bench.tandem(1, &format!("run busybox -- {} < more", APPLETS[2]));
    row(
        "`run`, `sed`: peak memory",
        format!("{:.1} s wall", cost.wall),
        Some(cost.mebibytes),
        "MiB",
        Target::AtMost(128.0),
    );
}

fn time_applet(bench: &Bench, applet: &str) {
    let words = format!("{applet} < numbers");
    let millions = bench.instructions(&format!("busybox -- {words}")) / 1e6;
    heading(&format!("BusyBox's `{applet}`, {millions:.0} M instructions"));
    let speed = |seconds: f64| format!("{seconds:.2} s, {:.0} M/s", millions / seconds);

    let qemu = bench.best(FEW_RUNS, "qemu-mipsel", &format!("busybox {words}"));
    let alone = bench.tandem(FEW_RUNS, &format!("functional busybox -- {words}")).cpu;
    row("`functional`", speed(alone), qemu.map(|qemu| alone / qemu.cpu), "x QEMU's time", Target::None);

    // Valgrind finds the host's own BusyBox on the path.
    let cachegrind: Option<Cost> = bench
        .best(1, "busybox", "true")
        .and_then(|_| bench.best(FEW_RUNS, "valgrind", &format!("{CACHEGRIND} busybox {words}")));
    let run = bench.tandem(FEW_RUNS, &format!("run busybox -- {words}"));
    row(
        "`run`, wall time",
        speed(run.wall),
        cachegrind.map(|it| run.wall / it.wall),
        "x Cachegrind's time",
        Target::None,
    );
    row("`run`, peak memory", "with the guest's own".to_owned(), Some(run.mebibytes), "MiB", Target::AtMost(128.0));

    bench.tandem(1, &format!("functional busybox --lean --trace lean -- {words}"));
    let bytes = bench.bytes("lean");
    row(
        "lean trace size",
        format!("{:.0} MB", bytes / 1e6),
        Some(bytes / 1e6 / millions),
        "bytes each",
        Target::AtMost(1.0),
    );
}

/// 1 to [`NUMBERS`], in an order that is random but always the same.
fn shuffled_numbers() -> Vec<u32> {
    let mut numbers: Vec<u32> = (1..=NUMBERS).collect();
    let mut state: u64 = 1;
    for last in (1..numbers.len()).rev() {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        numbers.swap(last, (state >> 33) as usize % (last + 1));
    }
    numbers
}

/// The text is never held whole, since that would show in every later [`Cost::mebibytes`].
fn write_lines<'a>(path: &Path, numbers: impl Iterator<Item = &'a u32>) {
    let mut file = BufWriter::new(File::create(path).expect("a file"));
    for number in numbers {
        writeln!(file, "{number}").expect("a line");
    }
    file.flush().expect("a file");
}
