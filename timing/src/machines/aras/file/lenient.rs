//! Makes strict TOML of what Tandem accepts in any settings file, line for line.

use tandem_shared::Text;
use tandem_shared::text::opens_comment;

/// Drops comments, folds the case of headers, allows `key: value`, and quotes bare keys and values.
pub(super) fn strict_toml(text: &Text) -> String {
    text.lines().map(|line| strict_line(without_comment(line.text).trim_ascii()) + "\n").collect()
}

/// A comment does not begin inside quotes.
fn without_comment(line: &str) -> &str {
    let mut open_quote = None;
    let mut is_escaped = false;
    for (at, byte) in line.bytes().enumerate() {
        match open_quote {
            None if opens_comment(&line.as_bytes()[at..]) => return &line[..at],
            None if byte == b'"' || byte == b'\'' => open_quote = Some(byte),
            Some(quote) if quote == byte && !is_escaped => open_quote = None,
            _ => {}
        }
        is_escaped = open_quote == Some(b'"') && byte == b'\\' && !is_escaped;
    }
    line
}

fn strict_line(code: &str) -> String {
    if let Some((key, value)) = code.split_once(['=', ':'])
        && is_bare_key(key.trim_ascii())
    {
        let (key, value) = (key.trim_ascii(), value.trim_ascii());
        return if is_toml(value) { format!("'{key}' = {value}") } else { format!("'{key}' = '{value}'") };
    }
    if code.starts_with("[[") { code.to_ascii_lowercase() } else { code.to_owned() }
}

fn is_bare_key(key: &str) -> bool {
    !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b" \t-_".contains(&byte))
}

/// Whether `value` is written as TOML already, or is a part of something that is.
fn is_toml(value: &str) -> bool {
    value.starts_with(['"', '\'', '[', '{']) || value.ends_with([',', ']', '}']) || value.contains('\'')
}
