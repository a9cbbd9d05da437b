//! Tests of the whole simulator, through its libraries and through its command.

mod aras;
mod assembler;
mod commands;
mod diff;
mod docs;
mod execution;
mod failures;
mod frames;
mod input;
mod mips;
mod plain;
mod random;
mod support;
mod sweep;
mod testcases;
mod trace;
mod views;
mod vmips;
