//! Compiled programs, in files made here. `cli/tests/outside` holds real ones against QEMU.

mod calls;
mod instructions;
mod start;
mod translation;

use tandem_testing::elf::{Order, executable};

use crate::testing::Ran;
use crate::{Execution, Options, Sandbox};

/// Ends the run, and changes only `$v0`.
const EXIT: &str = "li $v0, 4246|syscall";

fn run_in(order: Order, code: &str, data: &[u8], options: &Options, sandbox: Sandbox) -> Ran {
    let file = executable(order, &format!("{code}|{EXIT}"), data);
    Ran::of_execution(Execution::of_executable("folder/a.out", file, options).unwrap(), sandbox)
}

fn run_with_data(code: &str, data: &[u8]) -> Ran {
    run_in(Order::Little, code, data, &Options::default(), Sandbox::default())
}

fn run(code: &str) -> Ran {
    run_with_data(code, &[])
}
