//! Loops of random instructions, whose bodies differ only in length.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use crate::measure::{Bench, FEW_RUNS};
use crate::random::Random;
use crate::table::{Target, heading, row};

/// A body is repeated until it has had so many instructions, with those that its branches skip.
const RUN: usize = 100_000_000;
const LENGTHS: [usize; 4] = [1000, 10_000, 100_000, 1_000_000];

pub(crate) fn lengths(bench: &Bench) {
    let millions = LENGTHS.map(|length| {
        write_loop(bench, length).expect("a file");
        bench.tandem(1, &format!("functional body.txt --max-steps 0 --lean --trace body-{length}"));
        bench.instructions("body.txt --max-steps 0") / 1e6
    });
    for preset in ["embedded", "course"] {
        heading(&format!("`timing` of a random body, preset `{preset}`"));
        let mut shortest = None;
        for (length, millions) in LENGTHS.into_iter().zip(millions) {
            let cost = bench.tandem(FEW_RUNS, &format!("timing body-{length} --preset {preset}"));
            let nanoseconds = 1e3 * cost.cpu / millions;
            let target = if length == 100_000 { Target::Range { floor: 3.0, goal: 1.5 } } else { Target::None };
            let measured = format!("{nanoseconds:.1} ns each, {:.0} MiB", cost.mebibytes);
            let ratio = nanoseconds / *shortest.get_or_insert(nanoseconds);
            row(&format!("{length} instructions"), measured, Some(ratio), "x the shortest", target);
        }
    }
}

/// Half are integer operations, a quarter loads and stores in 1 KiB, and an eighth each floating point and forward branches.
fn write_loop(bench: &Bench, length: usize) -> io::Result<()> {
    let (mut file, mut random) = (BufWriter::new(File::create(bench.path("body.txt"))?), Random::new());
    writeln!(file, "LI R30, {}\nLI R29, 256", RUN / length)?;
    for line in 0..length {
        let [to, left, right] = [(); 3].map(|()| 1 + random.below(20));
        let number = random.below(256);
        let instruction = match random.below(16) {
            0..5 => format!("{} R{to}, R{left}, R{right}", ["DADD", "DSUB", "AND", "OR"][number % 4]),
            5..8 => format!("DADDI R{to}, R{left}, {number}"),
            8..11 => format!("LW R{to}, {}(R29)", 4 * number),
            11 => format!("SW R{to}, {}(R29)", 4 * number),
            12..14 => format!("{}.D F{to}, F{left}, F{right}", ["ADD", "MUL"][number % 2]),
            _ => format!("{} R{left}, R{right}, L{}", ["BEQ", "BNE"][number % 2], length.min(line + 2 + number / 64)),
        };
        writeln!(file, "L{line}: {instruction}")?;
    }
    writeln!(file, "L{length}: DSUBI R30, R30, 1\nBNE R30, R0, L0\nHLT")?;
    file.flush()
}
