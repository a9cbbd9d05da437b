//! Tests of the `aras` machine. The rules and the delays that they quote are those of `docs/aras.md`.

mod block_times;
mod critical_path;
mod equivalence;
mod findings;
mod plain;
mod random_pipeline;
mod rules;
mod worked_examples;

const PRESETS: [&str; 7] = ["3SP", "4SP", "5SP", "6SP", "7SP", "8SP", "4PF"];

/// The programs of `docs/studies.md`.
const KERNELS: [&str; 3] = ["quicksort", "sieve", "events"];
