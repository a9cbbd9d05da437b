//! Makes strict TOML of what Tandem accepts in any settings file, line for line.

use tandem_shared::Text;
use tandem_shared::text::opens_comment;

/// Drops comments, folds the case of headers, allows `key: value`, and quotes bare keys and values.
pub(super) fn strict_toml(text: &Text) -> String {
    text.lines().map(|line| strict_line(without_comment(line.text).trim_ascii()) + "\n").collect()
}

fn without_comment(line: &str) -> &str {
    let (mut quote, mut is_escaped) = (None, false);
    for (at, byte) in line.bytes().enumerate() {
        match (quote, byte) {
            (None, _) if opens_comment(&line.as_bytes()[at..]) => return &line[..at],
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte && !is_escaped => quote = None,
            _ => {}
        }
        is_escaped = quote == Some(b'"') && byte == b'\\' && !is_escaped;
    }
    line
}

fn strict_line(code: &str) -> String {
    let is_key =
        |key: &str| !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b" \t-_".contains(&byte));
    match code.split_once(['=', ':']).map(|(key, value)| (key.trim_ascii(), value.trim_ascii())) {
        Some((key, value)) if is_key(key) => {
            let is_toml =
                value.starts_with(['"', '\'', '[', '{']) || value.ends_with([',', ']', '}']) || value.contains('\'');
            if is_toml { format!("'{key}' = {value}") } else { format!("'{key}' = '{value}'") }
        }
        _ if code.starts_with("[[") => code.to_ascii_lowercase(),
        _ => code.to_owned(),
    }
}
