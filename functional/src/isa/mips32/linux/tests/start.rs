//! Which files are taken, and what a program finds when it starts.

use pretty_assertions::assert_eq;
use tandem_shared::Address;
use tandem_testing::elf::{CODE, Order, executable};

use super::{EXIT, run_in};
use crate::testing::says;
use crate::{Execution, Options, Sandbox};

// Where some fields of the file's headers are.
const CLASS: usize = 4;
const TYPE: usize = 16;
const MACHINE: usize = 18;
const ENTRY: usize = 24;
const FLAGS: usize = 36;
const CODE_SIZE: usize = 52 + 20;
const DATA_TYPE: usize = 84;
const DATA_SIZE: usize = 84 + 20;

fn start_with(offset: usize, bytes: &[u8]) -> Result<Execution, String> {
    let mut file = executable(Order::Little, EXIT, &[]);
    file[offset..offset + bytes.len()].copy_from_slice(bytes);
    Execution::of_executable("a.out", file, &Options::default()).map_err(|error| error.to_string())
}

#[test]
fn a_file_that_cannot_run_is_refused_with_what_to_do() {
    for (offset, bytes, parts) in [
        (CLASS, &[2][..], ["a.out is a 64-bit program", "mipsel-linux-gnu-gcc -O2 -g -static"]),
        (MACHINE, &[62], ["a program for x86-64", "mipsel-linux-gnu-gcc"]),
        (MACHINE, &[243], ["a program for RISC-V", "mipsel-linux-gnu-gcc"]),
        (TYPE, &[1], ["an object file", "leave out `-c`"]),
        (TYPE, &[3], ["dynamically linked", "`-static`"]),
        (DATA_TYPE, &[3], ["dynamically linked", "`-static`"]),
        (TYPE, &[4], ["no program", "mipsel-linux-gnu-gcc"]),
        (FLAGS + 3, &[0x90], ["release 6", "`-march=mips32r2`"]),
        (FLAGS + 3, &[0x74], ["MIPS16", "without `-mips16`"]),
        (FLAGS + 3, &[0x72], ["microMIPS", "without `-mmicromips`"]),
        (FLAGS, &[0x20], ["n32", "`-mabi=32`"]),
        (FLAGS + 1, &[0x14], ["NaNs of 2008", "`-mnan=legacy`"]),
        (ENTRY, &[0, 0, 0x50], ["starts outside its code", "compile it again"]),
        (ENTRY, &[1], ["damaged", "between instructions"]),
        (CODE_SIZE, &[0, 0, 0x40], ["limit of 2^20 instructions", "-Os"]),
    ] {
        says(start_with(offset, bytes).unwrap_err(), &parts);
    }
}

#[test]
fn static_data_may_take_all_the_memory_that_the_stack_and_the_code_leave() {
    let room: u32 = (256 << 20) - (8 << 20) - 4096;
    assert!(start_with(DATA_SIZE, &room.to_le_bytes()).is_ok());
    says(start_with(DATA_SIZE, &(room + 1).to_le_bytes()).unwrap_err(), &["limit of 256 MiB"]);
}

#[test]
fn the_stack_has_the_arguments_the_environment_and_the_auxiliary_vector() {
    let options = Options { arguments: vec!["one".into()], environment: vec!["A=b".into()], ..Options::default() };
    for order in Order::ALL {
        let ran = run_in(order, "nop", &[], &options, Sandbox::default());
        let word = |address: u32| ran.finished.state.word(Address(address)).unwrap() as u32;
        let byte = |address: u32| order.words(&[word(address & !3)])[address as usize % 4];
        let text = |address: u32| (address..).map(byte).take_while(|&it| it != 0).map(char::from).collect::<String>();

        let stack_pointer = ran.register("$sp") as u32;
        assert_eq!(stack_pointer % 8, 0);
        let stack: Vec<u32> = (0..40).map(|index| word(stack_pointer + 4 * index)).collect();
        assert_eq!([stack[0], stack[3], stack[5]], [2, 0, 0]);
        assert_eq!([stack[1], stack[2], stack[4]].map(text), ["a.out", "one", "A=b"]);

        // AT_PHNUM, AT_PAGESZ and AT_ENTRY.
        let entries: Vec<&[u32]> = stack[6..].chunks(2).take_while(|entry| entry[0] != 0).collect();
        for entry in [[5, 2], [6, 4096], [9, CODE]] {
            assert!(entries.contains(&&entry[..]), "{entry:?}");
        }
    }
}
