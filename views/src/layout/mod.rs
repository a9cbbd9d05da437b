//! Numbers and columns as people read them.

mod fitting;
mod table;

pub use table::Table;
pub use tandem_shared::text::{USUAL_WIDTH, width_of, wrapped};

/// No terminal is wider, and `format!` can pad to this much.
pub(crate) const WIDEST: usize = 65_000;

pub(crate) const PICOSECONDS_PER_NANOSECOND: u64 = 1000;

/// The end of a bar, by how many eighths of a character it fills.
const BAR_ENDS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

/// `number` with commas between its thousands.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.char_indices() {
        let digits_left = digits.len() - index;
        if index > 0 && digits_left.is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `number` of `thing`, in the plural unless there is one.
pub fn count(number: u64, thing: &str) -> String {
    let ending = if number == 1 { "" } else { "s" };
    format!("{} {thing}{ending}", grouped(number))
}

/// Picoseconds as exact nanoseconds, with no trailing zeros and no commas.
pub(crate) fn nanoseconds(picoseconds: u64) -> String {
    format!("{}{}", picoseconds / PICOSECONDS_PER_NANOSECOND, decimals(picoseconds))
}

/// Picoseconds as exact nanoseconds, with commas between the thousands.
pub(crate) fn grouped_nanoseconds(picoseconds: u64) -> String {
    format!("{}{}", grouped(picoseconds / PICOSECONDS_PER_NANOSECOND), decimals(picoseconds))
}

/// What follows the whole nanoseconds, such as ".25". It is empty if nothing does.
fn decimals(picoseconds: u64) -> String {
    let thousandths = picoseconds % PICOSECONDS_PER_NANOSECOND;
    if thousandths == 0 {
        return String::new();
    }
    format!(".{thousandths:03}").trim_end_matches('0').to_owned()
}

/// `part` divided by `whole`, or 0 if there is nothing to divide by.
pub(crate) fn ratio(part: u64, whole: u64) -> f64 {
    if whole == 0 { 0.0 } else { part as f64 / whole as f64 }
}

pub(crate) fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * ratio(part, whole))
}

/// A bar that is `width` long when `share` is 1. It is rounded up, so that even a tiny share shows.
fn bar(share: f64, width: usize) -> String {
    let eighths = ((8 * width) as f64 * share.min(1.0)).ceil() as usize;
    "█".repeat(eighths / 8) + BAR_ENDS[eighths % 8]
}

/// `text`, cut to `width` columns. If it is cut, it ends with an ellipsis.
pub fn shortened(text: &str, width: usize) -> String {
    if width_of(text) <= width {
        return text.to_owned();
    }
    let Some(room) = width.checked_sub(1) else { return String::new() };
    let mut start: String = as_many_as_fit(text.chars(), room).collect();
    start.push('…');
    start
}

/// The first of `characters`, up to `width` columns of them.
fn as_many_as_fit(characters: impl Iterator<Item = char>, width: usize) -> impl Iterator<Item = char> {
    let mut used = 0;
    characters.take_while(move |character| {
        used += width_of(character.encode_utf8(&mut [0; 4]));
        used <= width
    })
}

/// The spaces that bring `text` up to `width` columns. `format!` would count characters, and refuses a width over 65,535.
pub(crate) fn padding(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(width_of(text)))
}

/// Lines of at most `width` columns, with as many of `entries` on each as fit, and `gap` between them.
pub(crate) fn packed(entries: impl IntoIterator<Item = String>, gap: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for entry in entries {
        match lines.last_mut() {
            Some(line) if width_of(line) + gap.len() + width_of(&entry) <= width => {
                *line += gap;
                *line += &entry;
            }
            _ => lines.extend(wrapped(&entry, width, 0).lines().map(str::to_owned)),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_every_digit() {
        assert_eq!([0, 999, 1000, 16_777_216].map(grouped), ["0", "999", "1,000", "16,777,216"]);
        assert_eq!([0, 1, 4400, 10_000].map(nanoseconds), ["0", "0.001", "4.4", "10"]);
    }

    #[test]
    fn a_bar_is_rounded_up_to_an_eighth_of_a_character() {
        // A quarter of 30 characters is 7 and a half.
        assert_eq!(bar(0.25, 30), "█".repeat(7) + "▌");
        assert_eq!(bar(0.000_001, 30), "▏");
        assert_eq!(bar(0.0, 30), "");
    }

    #[test]
    fn only_text_that_is_too_long_is_cut() {
        assert_eq!(shortened("größe", 5), "größe");
        assert_eq!(shortened("größe", 4), "grö…");
        assert_eq!([0, 1, 2, 3, 4].map(|width| shortened("加法", width)), ["", "…", "…", "加…", "加法"]);
    }
}
