//! Tests of the `tandem` command. Each library has its own.

mod advice;
mod commands;
mod compatibility;
mod compiled;
mod debug;
mod diff;
mod docs;
mod earlier_journals;
mod failures;
mod folders;
mod input;
mod layers;
mod machines;
mod memory;
mod options;
mod search;
mod standard;
mod start_state;
mod streams;
mod support;
mod sweep;
mod testcases;
mod trace;
mod values;
mod views;
mod width;
