//! Text that goes into Tandem, and text that comes out.

/// Asserts that each of `parts` is somewhere in `text`, where it may be wrapped.
#[track_caller]
pub fn says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    let unwrapped = text.split("\n ").map(str::trim_start).collect::<Vec<_>>().join(" ");
    for part in parts {
        assert!(text.contains(part) || unwrapped.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// A text file as it might come from someone else's computer.
pub struct Variation {
    /// What is unusual about it.
    pub name: &'static str,
    /// The file.
    pub bytes: Vec<u8>,
}

/// `text` in the forms that must all mean the same, by `docs/input.md`.
pub fn variations(text: &str) -> Vec<Variation> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let no_break_spaces = commented(text, "#").replace(' ', "\u{a0}");

    let forms: [(&str, Vec<u8>); 17] = [
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last newline", text.trim_end().into()),
        ("UTF-8 with a mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 with no mark", windows.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("Windows-1252", no_break_spaces.chars().map(|letter| letter as u8).collect()),
        ("upper case", text.to_uppercase().into()),
        ("lower case", text.to_lowercase().into()),
        ("tabs", text.replace(' ', "\t").replace('\n', "\t\n\t").into()),
        ("typographic minus signs", text.replace('-', "\u{2212}").into()),
        ("vertical tabs", commented(text, "#").replace('\n', "\u{b}").into()),
        ("full-width forms", text.chars().map(full_width).collect::<String>().into()),
        ("soft hyphens", text.replace('D', "D\u{ad}").replace('e', "e\u{ad}").into()),
        ("semicolons", commented(text, ";").into()),
        ("slashes", commented(text, "//").into()),
    ];
    forms.into_iter().map(|(name, bytes)| Variation { name, bytes }).collect()
}

/// `text` with a comment above each line and another after it, each beginning with `mark`.
fn commented(text: &str, mark: &str) -> String {
    let mut result = String::new();
    for line in text.lines() {
        result += &format!("{mark} caf\u{e9}\n\n{line} {mark} note\n");
    }
    result
}

/// Unicode has a wide form of each visible ASCII character, in the same order from U+FF01.
fn full_width(character: char) -> char {
    if character.is_ascii_graphic() { char::from_u32(character as u32 - 0x21 + 0xff01).unwrap() } else { character }
}
