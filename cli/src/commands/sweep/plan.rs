//! What a sweep will run, all checked before the first run.

use std::path::PathBuf;

use crc32fast::Hasher;
use tandem_shared::Diagnostics;
use tandem_shared::text::quote;
use tandem_timing::Settings;
use tandem_views::sweep::{Axis, Grid, Results, figure_names};

use super::input::{Input, Source};
use super::{Arguments, MOST_RUNS, too_many_runs, values};
use crate::failure::{Failure, Result};
use crate::outputs::Outputs;

/// The axis that several `--config` files make.
const CONFIG: &str = "config";
/// What is shown for a held key that has no one value.
const SEVERAL: &str = "(own)";

pub(super) struct Plan {
    pub(super) inputs: Vec<Input>,
    /// All but the runs.
    pub(super) results: Results,
    has_config_axis: bool,
}

impl Plan {
    pub(super) fn new(arguments: &Arguments, outputs: &mut Outputs) -> Result<(Self, Vec<Option<Source>>)> {
        let names = |paths: &[PathBuf]| paths.iter().map(|path| path.display().to_string()).collect::<Vec<String>>();
        let has_config_axis = arguments.config.len() > 1;
        let mut grid = Grid { axes: Vec::new(), one_at_a_time: arguments.one_at_a_time, followers: Vec::new() };
        if let [base, _, ..] = &names(&arguments.config)[..] {
            grid.axes.push(Axis {
                key: CONFIG.to_owned(),
                values: names(&arguments.config),
                base: base.clone(),
                base_position: Some(0),
            });
        }
        for (key, list) in &arguments.vary {
            let values =
                values::expand(list).map_err(|why| Failure::new(format!("cannot vary {}: {why}", quote(key))))?;
            // Until the base is known it is taken to be among the values, which never counts a run too many.
            grid.axes.push(Axis { key: key.clone(), values, base: String::new(), base_position: Some(0) });
            check_size(&grid, arguments.inputs.len())?;
        }
        let opened = arguments.inputs.iter().map(|path| Input::open(path, arguments, outputs));
        let (inputs, sources): (Vec<Input>, Vec<Option<Source>>) =
            opened.collect::<Result<Vec<(Input, Option<Source>)>>>()?.into_iter().unzip();
        let machine = inputs[0].bases[0].machine();
        if inputs.iter().any(|input| input.bases[0].machine() != machine) {
            return Err(Failure::with_help(
                "the inputs are for different machines",
                "sweep MIPS and VMIPS programs separately",
            ));
        }
        let mut varied = Vec::new();
        for axis in &mut grid.axes[usize::from(has_config_axis)..] {
            settle(axis, &inputs, outputs)?;
            for key in keys(axis).map(|key| (key, inputs[0].bases[0].spelling(key))) {
                if varied.contains(&key.1) {
                    return Err(Failure::with_help(
                        format!("{} is varied twice", quote(key.0)),
                        "give all its values in one list",
                    ));
                }
                varied.push(key.1);
            }
        }
        check_size(&grid, inputs.len())?;
        let results = Results {
            machine: machine.name().to_owned(),
            programs: names(&arguments.inputs),
            grid,
            further: figure_names(machine),
            runs: Vec::new(),
        };
        let mut plan = Self { inputs, results, has_config_axis };
        (0..plan.results.grid.points()).try_for_each(|point| plan.check(point))?;
        Ok((plan, sources))
    }

    /// Checks the settings of `point` against every input, and notes what its held keys really are.
    fn check(&mut self, point: usize) -> Result {
        let settings =
            self.inputs.iter().map(|input| self.settings(input, point)).collect::<Result<Vec<Settings>>>()?;
        settings.iter().zip(&self.inputs).try_for_each(|(settings, input)| settings.check(&input.header))?;
        let positions = self.results.grid.positions(point);
        let Grid { axes, followers, .. } = &mut self.results.grid;
        for (index, axis) in
            axes.iter().enumerate().skip(self.has_config_axis.into()).filter(|&(index, _)| positions[index].is_none())
        {
            followers.extend(
                Some(held_value(axis, settings.iter()))
                    .filter(|value| *value != axis.base)
                    .map(|value| (point, index, value)),
            );
        }
        Ok(())
    }

    pub(super) fn settings(&self, input: &Input, point: usize) -> Result<Settings> {
        let mut choices = self.results.grid.axes.iter().zip(self.results.grid.positions(point));
        let config = if self.has_config_axis { choices.next().and_then(|(_, position)| position) } else { None };
        let mut settings = input.bases[config.unwrap_or(0)].clone();
        for (axis, position) in choices {
            position.map_or(Ok(()), |position| set(&mut settings, axis, &axis.values[position]))?;
        }
        Ok(settings)
    }

    /// A checksum of what the names in the plan stand for, so that an edited program or file is not taken for the same.
    pub(super) fn fingerprint(&self, arguments: &Arguments) -> Result<u32> {
        let mut hasher = Hasher::new();
        hasher.update(arguments.execution.choices().as_bytes());
        self.inputs.iter().try_for_each(|input| input.hash(&mut hasher))?;
        let mut settings = self.inputs[0].bases[0].clone();
        for axis in
            self.results.grid.axes.iter().filter(|axis| self.inputs[0].bases[0].spelling(&axis.key) == Some("pipeline"))
        {
            for value in &axis.values {
                settings.set(&axis.key, value)?;
                hasher.update(settings.fingerprint().as_bytes());
            }
        }
        Ok(hasher.finalize())
    }
}

fn check_size(grid: &Grid, inputs: usize) -> Result {
    if grid.points().saturating_mul(inputs) > MOST_RUNS { Err(Failure::new(too_many_runs())) } else { Ok(()) }
}

/// Keys joined by `+` are varied together.
fn keys(axis: &Axis) -> impl Iterator<Item = &str> {
    axis.key.split('+')
}

fn set(settings: &mut Settings, axis: &Axis, value: &str) -> Result<(), Diagnostics> {
    keys(axis).try_for_each(|key| settings.set(key, value))
}

/// The value of `axis` in all of `settings`. Folders can differ, and so can joined keys.
fn held_value<'a>(axis: &Axis, settings: impl Iterator<Item = &'a Settings>) -> String {
    let mut values =
        settings.flat_map(|settings| keys(axis).filter_map(|key| Some(settings.value(settings.spelling(key)?))));
    let common = values.next().filter(|first| values.all(|value| value == *first));
    common.map_or(SEVERAL.to_owned(), |value| value.to_string())
}

/// Checks each value of `axis`, and finds its base.
fn settle(axis: &mut Axis, inputs: &[Input], outputs: &mut Outputs) -> Result {
    let (base, usual) = (&inputs[0].bases[0], held_value(axis, inputs.iter().map(|input| &input.bases[0])));
    let (mut errors, mut base_position) = (Diagnostics::default(), None);
    for (position, value) in axis.values.iter().enumerate() {
        let mut settings = base.clone();
        errors.keep(set(&mut settings, axis, value));
        outputs.protect(settings.pipeline_files());
        // An unknown key would fail in the same way for every value.
        if errors.is_full() || keys(axis).any(|key| base.spelling(key).is_none()) {
            break;
        } else if usual != SEVERAL
            && held_value(axis, [&settings].into_iter()) == usual
            && settings.values() == base.values()
        {
            base_position = base_position.or(Some(position));
        }
    }
    (axis.base, axis.base_position) = (usual, base_position);
    Ok(errors.or(())?)
}
