//! Users' text, made safe to show.

/// `text` on one line, with nothing that a terminal or a log would act on, or that XML forbids.
pub fn printable(text: &str) -> String {
    let shown = |character: char| if is_printable(character) { character } else { char::REPLACEMENT_CHARACTER };
    // Nearly all text is printable, and is quicker to copy whole.
    if text.chars().all(is_printable) { text.to_owned() } else { text.chars().map(shown).collect() }
}

/// Whether [`printable`] keeps `character`.
pub fn is_printable(character: char) -> bool {
    let parts_lines = matches!(character, '\u{2028}' | '\u{2029}');
    let reorders_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let is_no_character = matches!(character, '\u{fffe}' | '\u{ffff}');
    !(character.is_control() || parts_lines || reorders_text || is_no_character)
}
