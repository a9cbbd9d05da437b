//! Where the commands treat one machine differently from another.

use tandem_timing::{Machine, Settings};

use crate::failure::{Failure, Result};

/// What the command line calls each machine.
pub(crate) const NAMES: &[(&str, Machine)] =
    &[("mips", Machine::Mips), ("vmips", Machine::Vmips), ("aras", Machine::Aras)];

/// Whether its timing can depend on register results, which a lean trace leaves out.
pub(crate) fn reads_results(machine: Machine) -> bool {
    machine == Machine::Aras
}

/// Whether timing on it is so much slower than executing that a dry run is worth its cost.
pub(crate) fn is_slow_to_time(machine: Machine) -> bool {
    machine != Machine::Mips
}

/// Whether it is a course's machine. Such a machine is the default for its instruction set, and the settings file in
/// a program's folder is meant for it.
pub(crate) fn is_from_a_course(machine: Machine) -> bool {
    machine != Machine::Aras
}

/// Refuses `option`, which needs an asynchronous pipeline, on any other machine.
pub(crate) fn check_asynchronous(machine: Machine, option: &str) -> Result {
    if machine != Machine::Aras {
        return Err(Failure::with_help(format!("`{option}` is for the `aras` machine"), "add `--machine aras`"));
    }
    Ok(())
}

/// The same pipeline with a clock if it has none, and without if it has one.
pub(crate) fn twin_of(settings: &Settings) -> Result<Settings> {
    let is_clocked = settings.get("clocked") != 0;
    let mut twin = settings.clone();
    twin.set("clocked", if is_clocked { "no" } else { "yes" })?;
    Ok(twin)
}

/// Whether a value of `key` can be the name of a file, whose contents then become settings.
pub(crate) fn key_can_name_a_file(settings: &Settings, key: &str) -> bool {
    settings.spelling(key) == Some("pipeline")
}

/// The refusal of a sweep whose inputs do not all run on one machine.
pub(crate) fn mixed_in_one_sweep() -> Failure {
    Failure::with_help("the inputs are for different machines", "sweep MIPS and VMIPS programs separately")
}
