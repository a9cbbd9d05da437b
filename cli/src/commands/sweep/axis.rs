//! What an axis of a sweep does to settings.

use std::path::PathBuf;

use tandem_shared::Diagnostics;
use tandem_timing::Settings;
use tandem_views::sweep::Axis;

use super::input::Input;
use crate::failure::Result;

/// What is shown for an axis that has no one value.
const SEVERAL: &str = "(own)";

/// Keys joined by `+` are varied together.
pub(super) fn keys(axis: &Axis) -> impl Iterator<Item = &str> {
    axis.key.split('+')
}

/// Gives `value` to each key of `axis`.
pub(super) fn set(axis: &Axis, value: &str, settings: &mut Settings) -> Result<(), Diagnostics> {
    for key in keys(axis) {
        settings.set(key, value)?;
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
    let base = inputs[0].first_base();
    let base_value = common_value(axis, inputs.iter().map(Input::first_base));
    let has_unknown_key = keys(axis).any(|key| base.spelling(key).is_none());

    let mut errors = Diagnostics::default();
    let mut base_position = None;
    let mut files = Vec::new();
    for (position, value) in axis.values.iter().enumerate() {
        let mut settings = base.clone();
        errors.keep(set(axis, value, &mut settings));
        files.extend_from_slice(&settings.named_files()[base.named_files().len()..]);
        // An unknown key would fail in the same way for every value.
        if errors.is_full() || has_unknown_key {
            break;
        }

        let has_base_value = base_value != SEVERAL && common_value(axis, [&settings]) == base_value;
        if base_position.is_none() && has_base_value && settings.values() == base.values() {
            base_position = Some(position);
        }
    }

    axis.base = base_value;
    axis.base_position = base_position;
    Ok(errors.or(files)?)
}
