//! The base settings of a sweep. The axes that choose a settings file or a machine choose among them, and all other
//! axes set keys over that.

use tandem_shared::Diagnostic;
use tandem_shared::text::{quote, same_name};
use tandem_timing::{Machine, Settings};
use tandem_views::sweep::{Axis, Grid};

use super::arguments::Arguments;
use crate::arguments::{Assignment, MachineArguments};
use crate::configuring::{ForeignKeys, machine_of_preset};
use crate::console;
use crate::failure::{Failure, Result};

/// The name of the axis that several `--config` files make. It comes first.
pub(super) const CONFIG: &str = "config";
const MACHINE: &str = "machine";
const PRESET: &str = "preset";

/// One value of an axis that chooses the machine.
#[derive(Clone, Debug, Default)]
struct Choice {
    /// With none, the preset or the program says which.
    machine: Option<Machine>,
    preset: Option<String>,
}

#[derive(Debug)]
pub(super) struct Bases {
    /// What gives each base: for each settings file, one for each of `choices`.
    pub(super) arguments: Vec<MachineArguments>,
    has_config_axis: bool,
    /// The number of the axis that chooses the machine.
    machine_axis: Option<usize>,
    choices: Vec<Choice>,
}

pub(super) fn has_config_axis(arguments: &Arguments) -> bool {
    arguments.config.len() > 1
}

impl Bases {
    pub(super) fn of(arguments: &Arguments, grid: &mut Grid) -> Result<Self> {
        let named = grid.axes.iter().position(|axis| same_name(&axis.key, MACHINE));
        let machine_axis =
            named.or_else(|| grid.axes.iter().position(|axis| leads_to_another_machine(axis, arguments)));
        let mut choices = vec![Choice::default()];
        if let Some(axis) = machine_axis.map(|index| &mut grid.axes[index]) {
            let of_preset = |name: &str| Ok(Choice { machine: None, preset: Some(name.to_owned()) });
            let choice = if named.is_some() { machine_and_preset } else { of_preset };
            choices = axis.values.iter().map(|value| choice(value.trim())).collect::<Result<_>>()?;
            axis.base = axis.values[0].clone();
        }
        if named.is_some() && arguments.machine.is_some() {
            console::warn_of_no_effect("--machine", "`--vary machine` chooses the machines");
        }

        let mut configs: Vec<_> = arguments.config.iter().cloned().map(Some).collect();
        if configs.is_empty() {
            configs.push(None);
        }
        let mut all = Vec::new();
        for config in configs {
            all.extend(
                choices.iter().map(|choice| MachineArguments { config: config.clone(), ..choice.over(arguments) }),
            );
        }
        Ok(Self { arguments: all, has_config_axis: has_config_axis(arguments), machine_axis, choices })
    }

    /// Which base a point with these `positions` on the axes has.
    pub(super) fn at(&self, positions: &[Option<usize>]) -> usize {
        let config = if self.has_config_axis { positions[0] } else { None };
        let choice = self.machine_axis.and_then(|axis| positions[axis]);
        config.unwrap_or(0) * self.choices.len() + choice.unwrap_or(0)
    }

    /// Whether axis number `axis` sets keys, rather than choosing a base.
    pub(super) fn sets_keys(&self, axis: usize) -> bool {
        let is_config_axis = self.has_config_axis && axis == 0;
        !is_config_axis && self.machine_axis != Some(axis)
    }

    /// The keys that the axis of machines has taken, so that no other may vary them.
    pub(super) fn keys_taken(&self) -> Vec<&'static str> {
        let has_presets = self.choices.iter().any(|choice| choice.preset.is_some());
        has_presets.then_some(PRESET).into_iter().collect()
    }

    /// Says which machine each preset runs on, if they differ. `bases` are those of one input.
    pub(super) fn warn_if_presets_change_machine(&self, bases: &[Settings]) {
        let bases = &bases[..self.choices.len()];
        if self.choices[0].machine.is_some() || one_for_each_machine(bases).len() == 1 {
            return;
        }
        let pair = |base: &Settings| format!("{} on `{}`", quote(base.preset().unwrap_or_default()), base.machine());
        let pairs: Vec<String> = bases.iter().map(pair).collect();
        let warning = Diagnostic::new(format!("the presets run on different machines: {}", pairs.join(", ")));
        console::warn(warning.help("`--machine` keeps them on one"));
    }

    pub(super) fn foreign_keys(&self) -> ForeignKeys {
        if self.machine_axis.is_some() { ForeignKeys::Skipped } else { ForeignKeys::Refused }
    }
}

impl Choice {
    /// The sweep's `arguments`, with this in place of their machine and preset.
    fn over(&self, arguments: &Arguments) -> MachineArguments {
        let mut set = arguments.set.clone();
        // Like any value of an axis, it overrides a preset that a file or `--set` names.
        set.extend(self.preset.clone().map(|value| Assignment { key: PRESET.to_owned(), value }));
        let is_built_in = |name: &String| Machine::ALL.iter().any(|machine| machine.has_preset(name));
        let preset = match &self.preset {
            Some(_) => self.preset.clone().filter(is_built_in),
            None => arguments.preset.clone(),
        };
        MachineArguments {
            machine: self.machine.or(arguments.machine),
            preset,
            config: None,
            set,
            warm_up: arguments.warm_up,
        }
    }
}

/// Whether `axis` varies the preset, and has one that chooses its own machine, as `--preset` would.
fn leads_to_another_machine(axis: &Axis, arguments: &Arguments) -> bool {
    let chooses = |value: &String| machine_of_preset(value.trim()).is_some();
    arguments.machine.is_none() && same_name(&axis.key, PRESET) && axis.values.iter().any(chooses)
}

/// Reads `tomasulo`, or `tomasulo:modern`.
fn machine_and_preset(value: &str) -> Result<Choice> {
    let (name, preset) = match value.split_once(':') {
        Some((name, preset)) => (name, Some(preset.trim().to_owned())),
        None => (value, None),
    };
    let Some(&machine) = Machine::ALL.iter().find(|machine| same_name(machine.name(), name)) else {
        let names: Vec<&str> = Machine::ALL.iter().map(|machine| machine.name()).collect();
        let help = format!("those are {}; a preset may follow a colon, as in `mips:textbook`", names.join(", "));
        return Err(Failure::with_help(format!("{} is not a machine", quote(name)), help));
    };
    Ok(Choice { machine: Some(machine), preset })
}

/// The first of `bases` for each machine among them.
pub(super) fn one_for_each_machine(bases: &[Settings]) -> Vec<&Settings> {
    let mut distinct: Vec<&Settings> = Vec::new();
    for base in bases {
        if distinct.iter().all(|other| other.machine() != base.machine()) {
            distinct.push(base);
        }
    }
    distinct
}

/// Refuses `key` if none of the `machines` has it or they differ on its meaning, and warns if only some do.
pub(super) fn explain_if_lacking(key: &str, machines: &[&Settings]) -> Result {
    let (having, lacking): (Vec<&Settings>, Vec<&Settings>) =
        machines.iter().partition(|it| it.spelling(key).is_some());
    if let Some(other) = having.iter().find(|other| other.spelling(key) != having[0].spelling(key)) {
        let meaning = |base: &Settings| format!("`{}` on `{}`", base.spelling(key).unwrap_or_default(), base.machine());
        let message = format!("{} is {}, but {}", quote(key), meaning(having[0]), meaning(other));
        return Err(Failure::with_help(
            message,
            "name the key that you mean in full, or compare settings files with `--config`",
        ));
    }
    let Some(&first_lacking) = lacking.first() else { return Ok(()) };
    if having.is_empty() {
        // Trying to set it gives the error, with its advice.
        return Ok(first_lacking.clone().set(key, "")?);
    }
    let message = format!("{} is a setting of {}, and not of {}", quote(key), listed(&having), listed(&lacking));
    console::warn(Diagnostic::new(message).help(format!("it changes nothing in the runs on {}", listed(&lacking))));
    Ok(())
}

fn listed(machines: &[&Settings]) -> String {
    machines.iter().map(|settings| format!("`{}`", settings.machine())).collect::<Vec<_>>().join(" or ")
}
