//! What the tests of several crates share: traces of programs, random programs, small ELF files, and foreign and damaged traces.
//!
//! It knows no machine, so any crate's tests can use it. Whatever goes wrong here panics, and so fails the test.

pub mod elf;
pub mod foreign;
pub mod frames;
pub mod random;
mod random_mips32;
mod random_mips64;
mod testcases;
mod text;
mod trace;

pub use testcases::{root, testcase, testcase_names};
pub use text::{Variation, says, variations};
pub use trace::Trace;
