//! What a sweep will run, all checked before the first run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crc32fast::Hasher;
use tandem_shared::text::{quote, same_name};
use tandem_timing::Settings;
use tandem_views::sweep::{Axis, FigureList, Grid, Results};

use super::arguments::Arguments;
use super::bases::{Bases, CONFIG, explain_if_lacking, has_config_axis, one_for_each_machine};
use super::journal::Checksums;
use super::runs::{MOST_RUNS, TOO_MANY_RUNS};
use super::{axis, values};
use crate::arguments::Assignment;
use crate::console;
use crate::failure::{Failure, Result};
use crate::inputs::{Input, Inputs, Snapshot, Source};
use crate::outputs::Outputs;

pub(super) struct Plan {
    /// At least one.
    pub(super) inputs: Vec<Input>,
    /// All but the runs.
    pub(super) results: Results,
    pub(super) figures: FigureList,
    bases: Bases,
    /// The files that the axes' values name, by path. Each run reads its own again.
    axis_files: BTreeMap<PathBuf, Snapshot>,
}

/// A plan, and apart from it what threads cannot share.
pub(super) struct Planned {
    pub(super) plan: Plan,
    /// As in [`Inputs`].
    pub(super) open_sources: Vec<Option<Source>>,
}

impl Plan {
    pub(super) fn make(arguments: &Arguments, outputs: &mut Outputs) -> Result<Planned> {
        let mut grid = grid(arguments)?;
        let bases = Bases::of(arguments, &mut grid)?;

        let reading = arguments.reading();
        let Inputs { inputs, open_sources } = reading.open(&bases.arguments, bases.foreign_keys(), outputs)?;
        let machines = one_for_each_machine(&inputs[0].bases);
        check_machines(&inputs, &machines)?;
        bases.warn_if_presets_change_machine(&inputs[0].bases);
        for Assignment { key, .. } in &arguments.set {
            explain_if_lacking(key, &machines)?;
        }
        let figures = FigureList::new(machines[0].machine());
        let machine_names: Vec<&str> = machines.iter().map(|base| base.machine().name()).collect();
        if arguments.one_at_a_time && arguments.vary.is_empty() {
            console::warn_of_no_effect("--one-at-a-time", "no key is varied");
        }
        reading.check_options(&inputs)?;

        let results = Results {
            machine: machine_names.join(", "),
            programs: names(&arguments.inputs.paths),
            grid,
            further: Vec::new(),
            runs: Vec::new(),
        };
        let mut plan = Self { inputs, results, figures, bases, axis_files: BTreeMap::new() };
        plan.check_axes(outputs)?;
        check_size(&plan.results.grid, plan.inputs.len())?;
        for point in 0..plan.results.grid.points() {
            plan.check_point(point)?;
        }
        plan.results.further = plan.figures.names();
        Ok(Planned { plan, open_sources })
    }

    /// The settings of `input` at `point`.
    pub(super) fn settings(&self, input: &Input, point: usize) -> Result<Settings> {
        let positions = self.results.grid.positions(point);

        let mut settings = input.bases[self.bases.at(&positions)].clone();
        for (index, axis) in self.key_axes() {
            if let Some(position) = positions[index] {
                axis::set(axis, &axis.values[position], &mut settings)?;
            }
        }
        for path in settings.named_files() {
            self.axis_files.get(path).map_or(Ok(()), Snapshot::check)?;
        }
        Ok(settings)
    }

    /// Checksums of what the names in the plan stand for, so that an edited program or file is not taken for the same.
    pub(super) fn checksums(&self, arguments: &Arguments) -> Result<Checksums> {
        let mut hasher = Hasher::new();
        hasher.update(arguments.execution.fingerprint().as_bytes());
        for input in &self.inputs {
            input.hash(&mut hasher)?;
        }
        self.hash_named_values(self.inputs[0].first_base(), &mut hasher)?;

        let mut later_bases = None;
        for base in self.inputs.iter().flat_map(|input| &input.bases).skip(1) {
            if self.key_axes().any(|(_, axis)| base.can_name_a_file(&axis.key)) {
                self.hash_named_values(base, later_bases.get_or_insert_with(Hasher::new))?;
            }
        }
        Ok(Checksums { fingerprint: hasher.finalize(), later_bases: later_bases.map(Hasher::finalize) })
    }

    /// Adds to a checksum what `base` becomes under each value that can name a file.
    fn hash_named_values(&self, base: &Settings, hasher: &mut Hasher) -> Result {
        let mut settings = base.clone();
        for (_, axis) in self.key_axes().filter(|(_, axis)| base.can_name_a_file(&axis.key)) {
            for value in &axis.values {
                settings.set(&axis.key, value)?;
                hasher.update(settings.fingerprint().as_bytes());
            }
        }
        Ok(())
    }

    /// Whether `run` reads a file that only [`Checksums::later_bases`] covers in full.
    pub(super) fn needs_later_bases(&self, run: usize) -> bool {
        let grid = &self.results.grid;
        let positions = grid.positions(run % grid.points());
        let names_a_file = |(index, axis): (usize, &Axis)| {
            positions[index]
                .is_some_and(|position| self.axis_files.contains_key(Path::new(axis.values[position].trim())))
        };
        self.bases.at(&positions) > 0 && self.key_axes().any(names_a_file)
    }

    /// Each axis that sets keys, with its number.
    fn key_axes(&self) -> impl Iterator<Item = (usize, &Axis)> {
        self.results.grid.axes.iter().enumerate().filter(|&(index, _)| self.bases.sets_keys(index))
    }

    /// Checks the values of each axis that sets keys, finds its base, and refuses a key that is varied twice.
    fn check_axes(&mut self, outputs: &mut Outputs) -> Result {
        let mut varied = self.bases.keys_taken();
        for (_, axis) in self.results.grid.axes.iter_mut().enumerate().filter(|&(index, _)| self.bases.sets_keys(index))
        {
            for path in axis::check_and_find_base(axis, &self.inputs)? {
                outputs.protect([&path]);
                self.axis_files.insert(path.clone(), Snapshot::of(&path)?);
            }
            for typed in axis::keys(axis) {
                let Some(key) = self.inputs[0].bases.iter().find_map(|base| base.spelling(typed)) else { continue };
                if varied.contains(&key) {
                    return Err(varied_twice(typed));
                }
                varied.push(key);
            }
        }
        Ok(())
    }

    /// Checks the settings of `point` against every input, and notes their figures. It notes its followers too: the
    /// keys that are not being varied there, but leave their base values because they follow one that is.
    fn check_point(&mut self, point: usize) -> Result {
        let mut all_settings = Vec::new();
        for input in &self.inputs {
            all_settings.push(self.settings(input, point)?);
        }
        for (settings, input) in all_settings.iter().zip(&self.inputs) {
            settings.check(&input.header)?;
            self.figures.include(settings);
        }

        let grid = &mut self.results.grid;
        let positions = grid.positions(point);
        for (index, axis) in grid.axes.iter().enumerate().filter(|&(index, _)| self.bases.sets_keys(index)) {
            let is_varied_here = positions[index].is_some();
            if is_varied_here {
                continue;
            }
            let value = axis::common_value(axis, &all_settings);
            if value != axis.base {
                grid.followers.push((point, index, value));
            }
        }
        Ok(())
    }
}

/// Checks that the `inputs` agree on the machine of each base, and that the `machines` can be compared.
fn check_machines(inputs: &[Input], machines: &[&Settings]) -> Result {
    let agrees =
        |input: &Input| input.bases.iter().map(Settings::machine).eq(inputs[0].bases.iter().map(Settings::machine));
    if !inputs.iter().all(agrees) {
        let help = "choose one with `--machine`, and sweep MIPS and VMIPS programs separately";
        return Err(Failure::with_help("the inputs are for different machines", help));
    }
    if let Some(other) = machines.iter().find(|other| other.declaration().unit != machines[0].declaration().unit) {
        let message =
            format!("`{}` and `{}` do not count time in the same unit", machines[0].machine(), other.machine());
        return Err(Failure::with_help(message, "sweep them separately: cycles are not nanoseconds"));
    }
    Ok(())
}

fn varied_twice(key: &str) -> Failure {
    Failure::with_help(format!("{} is varied twice", quote(key)), "give all its values in one list")
}

/// The axes as they were typed. The base of one that sets keys is found later, once the inputs have been read.
fn grid(arguments: &Arguments) -> Result<Grid> {
    let mut grid = Grid { axes: Vec::new(), one_at_a_time: arguments.one_at_a_time, followers: Vec::new() };
    if has_config_axis(arguments) {
        let values = names(&arguments.config);
        let base = values[0].clone();
        grid.axes.push(Axis { key: CONFIG.to_owned(), values, base, base_position: Some(0) });
    }

    for Assignment { key, value: list } in &arguments.vary {
        if grid.axes.iter().any(|earlier| same_name(&earlier.key, key)) {
            return Err(varied_twice(key));
        }
        let values = values::expand(list).map_err(|why| Failure::new(format!("cannot vary {}: {why}", quote(key))))?;
        // Until the base is known it is taken to be among the values, which never counts a run too many.
        grid.axes.push(Axis { key: key.clone(), values, base: String::new(), base_position: Some(0) });
        check_size(&grid, arguments.inputs.paths.len())?;
    }
    Ok(grid)
}

fn names(paths: &[PathBuf]) -> Vec<String> {
    paths.iter().map(|path| path.display().to_string()).collect()
}

fn check_size(grid: &Grid, inputs: usize) -> Result {
    if grid.points().saturating_mul(inputs) > MOST_RUNS {
        return Err(Failure::new(TOO_MANY_RUNS));
    }
    Ok(())
}
