//! Matching, suggesting and quoting the names that people type.

/// No name is this long, and comparing longer ones would be slow.
const LONGEST_NAME: usize = 64;
/// A part of a name counts as this near to it, however much is left out.
const ABBREVIATION_EDITS: usize = 2;

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|letter| !matches!(letter, ' ' | '\t' | '-' | '_')).map(|letter| letter.to_ascii_lowercase())
}

fn short(name: &str) -> String {
    letters(name).take(LONGEST_NAME).collect()
}

/// Equality that ignores letter case, spaces, hyphens and underscores.
pub fn same_name(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

/// The known name that `typed` is closest to, unless they have little in common.
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = short(typed);
    let scored = known.into_iter().filter_map(|name| {
        let letters = short(name);
        let edits = strsim::osa_distance(&typed, &letters);
        let abbreviates = typed.len() >= 3 && letters.contains(&typed);
        let is_close = 2 * edits <= typed.len().max(letters.len());
        if abbreviates {
            Some((edits.min(ABBREVIATION_EDITS), name))
        } else if is_close {
            Some((edits, name))
        } else {
            None
        }
    });
    scored.min_by_key(|&(edits, _)| edits).map(|(_, name)| name)
}

/// Whether `typed` is `name` with one letter added, lost, changed or swapped with the next, by [`same_name`]'s rules.
pub fn is_one_slip_from(typed: &str, name: &str) -> bool {
    strsim::osa_distance(&short(typed), &short(name)) <= 1
}

/// `text` in backquotes, cut short if it is long.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}
