//! The options that say how a program is executed.

use clap::Args;
use tandem_functional::{BranchOffsets, Division, InstructionSet, OpenChoice, Options, Unaligned};
use tandem_shared::Architecture;
use tandem_shared::trace::Detail;

use super::parsers::{self, choice};
use crate::console::warn_of_no_effect;

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Execution")]
pub(crate) struct ExecutionArguments {
    #[arg(long, value_name = "N", value_parser = parsers::large_number, help = max_steps_help())]
    max_steps: Option<u64>,
    /// Leave register results out of the trace
    #[arg(long)]
    lean: bool,
    /// What the offset of a VMIPS branch counts [default: instructions]
    #[arg(long, value_name = "WHAT", ignore_case = true)]
    #[arg(value_parser = choice([("instructions", BranchOffsets::Instructions), ("lines", BranchOffsets::Lines)]))]
    branch_offsets: Option<BranchOffsets>,
    /// How VMIPS division rounds [default: truncate]
    #[arg(long, value_name = "HOW", ignore_case = true)]
    #[arg(value_parser = choice([("truncate", Division::Truncate), ("floor", Division::Floor)]))]
    division: Option<Division>,
    /// What a MIPS address that is no multiple of 4 does [default: error]
    #[arg(long, value_name = "WHAT", ignore_case = true)]
    #[arg(value_parser = choice([("error", Unaligned::Error), ("round-down", Unaligned::RoundDown)]))]
    unaligned: Option<Unaligned>,
}

fn max_steps_help() -> String {
    let (usual, compiled) = (Options::DEFAULT_MAX_STEPS, Options::COMPILED_MAX_STEPS);
    format!("Stop with exit code 4 after N instructions; 0 for no limit [default: {usual}, or if compiled {compiled}]")
}

/// An option that only some instruction sets have a use for.
struct ChoiceOption {
    name: &'static str,
    choice: OpenChoice,
    is_given: bool,
}

impl ExecutionArguments {
    /// The options that change what a program computes. A journal's checksum covers this text, so it must not change.
    pub(crate) fn fingerprint(&self) -> String {
        let Options { branch_offsets, division, unaligned, .. } = self.options(Detail::Full);
        format!("{branch_offsets:?} {division:?} {unaligned:?}")
    }

    /// The options for an assembled program, whose trace is `needed` in this detail. A lean one is faster.
    pub(crate) fn options(&self, needed: Detail) -> Options {
        let mut options = Options::default();
        options.max_steps = self.step_limit(Options::DEFAULT_MAX_STEPS);
        options.lean = self.lean || needed == Detail::Lean;
        options.branch_offsets = self.branch_offsets.unwrap_or(options.branch_offsets);
        options.division = self.division.unwrap_or(options.division);
        options.unaligned = self.unaligned.unwrap_or(options.unaligned);
        options
    }

    /// `None` if there is no limit.
    pub(crate) fn step_limit(&self, default: u64) -> Option<u64> {
        Some(self.max_steps.unwrap_or(default)).filter(|&steps| steps > 0)
    }

    /// Whether the user has chosen the step limit.
    pub(crate) fn has_step_limit(&self) -> bool {
        self.max_steps.is_some()
    }

    /// Nothing reads register results.
    pub(crate) fn warn_if_lean(&self) {
        if self.lean {
            warn_of_no_effect("--lean", "no trace is saved, and nothing here reads register results");
        }
    }

    /// Warns of each option that programs of `architectures` have no use for.
    pub(crate) fn warn_of_other_sets(&self, architectures: &[&Architecture]) {
        for ChoiceOption { name, choice, .. } in self.given_choices() {
            let sets: Vec<_> = InstructionSet::all().iter().filter(|set| set.leaves_open(choice)).collect();
            if !sets.iter().any(|set| architectures.contains(&&*set.architecture())) {
                let names: Vec<String> = sets.iter().map(ToString::to_string).collect();
                warn_of_no_effect(name, &format!("it is only for {} programs", names.join(" and ")));
            }
        }
    }

    /// Nothing is executed, so every option that was given gets a warning.
    pub(crate) fn warn_of_all(&self, why: &str) {
        if self.max_steps.is_some() {
            warn_of_no_effect("--max-steps", why);
        }
        if self.lean {
            warn_of_no_effect("--lean", why);
        }
        for option in self.given_choices() {
            warn_of_no_effect(option.name, why);
        }
    }

    fn given_choices(&self) -> impl Iterator<Item = ChoiceOption> {
        let options = [
            ChoiceOption {
                name: "--branch-offsets",
                choice: OpenChoice::BranchOffsets,
                is_given: self.branch_offsets.is_some(),
            },
            ChoiceOption { name: "--division", choice: OpenChoice::Division, is_given: self.division.is_some() },
            ChoiceOption { name: "--unaligned", choice: OpenChoice::Unaligned, is_given: self.unaligned.is_some() },
        ];
        options.into_iter().filter(|option| option.is_given)
    }
}
