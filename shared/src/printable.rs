//! Users' text, made safe to show.

/// `text` on one line, with nothing that a terminal or a log would act on.
pub fn printable(text: &str) -> String {
    text.chars().map(|character| if character.is_control() { '\u{fffd}' } else { character }).collect()
}
