//! What an axis of a sweep does to settings.

use std::path::PathBuf;

use tandem_shared::text::quote;
use tandem_shared::{Diagnostic, Diagnostics};
use tandem_timing::Settings;
use tandem_views::sweep::Axis;

use super::bases::{explain_if_lacking, one_for_each_machine};
use crate::failure::Result;
use crate::inputs::Input;

/// What is shown for an axis that has no one value.
const SEVERAL: &str = "(own)";

/// Keys joined by `+` are varied together.
pub(super) fn keys(axis: &Axis) -> impl Iterator<Item = &str> {
    axis.key.split('+')
}

/// Gives `value` to each key of `axis` that the machine has.
pub(super) fn set(axis: &Axis, value: &str, settings: &mut Settings) -> Result<(), Diagnostics> {
    for key in keys(axis) {
        if settings.spelling(key).is_some() {
            settings.set(key, value)?;
        }
    }
    Ok(())
}

/// The value that `axis` has in all of `settings`, or [`SEVERAL`]. Folders can differ, and so can joined keys.
pub(super) fn common_value<'a>(axis: &Axis, settings: impl IntoIterator<Item = &'a Settings>) -> String {
    let mut values = Vec::new();
    for settings in settings {
        for key in keys(axis) {
            values.extend(settings.value(key));
        }
    }
    match values.split_first() {
        Some((first, rest)) if rest.iter().all(|value| value == first) => first.to_string(),
        _ => SEVERAL.to_owned(),
    }
}

/// Checks each value of `axis`, and notes its value in the base settings and which of its values that is.
/// Gives the files that its values name.
pub(super) fn check_and_find_base(axis: &mut Axis, inputs: &[Input]) -> Result<Vec<PathBuf>> {
    let machines = one_for_each_machine(&inputs[0].bases);
    for key in keys(axis) {
        explain_if_lacking(key, &machines)?;
    }
    let base_value = common_value(axis, inputs.iter().map(Input::first_base));

    let mut errors = Diagnostics::default();
    let mut base_position = None;
    let mut files = Vec::new();
    for (index, &base) in machines.iter().enumerate() {
        for (position, value) in axis.values.iter().enumerate() {
            let mut settings = base.clone();
            errors.keep(set(axis, value, &mut settings));
            files.extend_from_slice(&settings.named_files()[base.named_files().len()..]);
            if errors.is_full() {
                break;
            }

            let has_base_value = index == 0 && base_value != SEVERAL && common_value(axis, [&settings]) == base_value;
            if base_position.is_none() && has_base_value && settings.values() == base.values() {
                base_position = Some(position);
            }
        }
        // The next machine would most likely refuse the same values.
        if errors.iter().next().is_some() {
            if machines.len() > 1 {
                errors.push(explain_refusal(axis, base));
            }
            break;
        }
    }

    axis.base = base_value;
    axis.base_position = base_position;
    Ok(errors.or(files)?)
}

/// Says which of several machines has refused a value of `axis`.
fn explain_refusal(axis: &Axis, base: &Settings) -> Diagnostic {
    let error = Diagnostic::new(format!("`{}` cannot take every value of {}", base.machine(), quote(&axis.key)));
    if !base.can_name_a_file(&axis.key) {
        return error;
    }
    error.help("give each machine its own preset, as in `--vary machine=mips:textbook,tomasulo:modern`")
}
