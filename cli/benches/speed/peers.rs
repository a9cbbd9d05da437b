//! The peers that are given the loop. Each rate is millions of instructions a second, or `None` if it is not installed.
//!
//! A shared host changes its speed from one minute to the next, so a peer is run again beside each thing that it is set against.

use crate::measure::{Bench, FEW_RUNS};

pub(crate) fn spim(bench: &Bench) -> Option<f64> {
    // SPIM makes a system call for each instruction, which is not its simulator's fault.
    bench.best(FEW_RUNS, "spim", "-file spim.s").map(|cost| 20.0 / cost.user)
}

pub(crate) fn mca(bench: &Bench) -> Option<f64> {
    let arguments = "-mtriple=riscv64 -mcpu=rocket-rv64 -iterations=250000 mca.s";
    bench.best(FEW_RUNS, "llvm-mca", arguments).map(|cost| 2.0 / cost.cpu)
}

pub(crate) fn qemu(bench: &Bench) -> Option<f64> {
    bench.best(1, "mips-linux-gnu-as", "qemu.s -o qemu.o")?;
    bench.best(1, "mips-linux-gnu-ld", "qemu.o -o qemu")?;
    bench.best(FEW_RUNS, "qemu-mips", "qemu").map(|cost| 2000.0 / cost.cpu)
}
