//! From bytes to characters.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The characters of a text file, and what they were in.
pub(super) struct Decoded<'a> {
    pub(super) characters: Cow<'a, str>,
    pub(super) encoding: &'static Encoding,
}

/// `None` if `bytes` are no text file.
pub(super) fn decode(bytes: &[u8]) -> Option<Decoded<'_>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let characters = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..])?;
    (!characters.contains('\0')).then_some(Decoded { characters, encoding })
}

/// Text that is mostly ASCII shows UTF-16 by the zero in every other byte.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(1024)];
    let zeros = |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if odd > 4 * even && 8 * odd > head.len() {
        UTF_16LE
    } else if even > 4 * odd && 8 * even > head.len() {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
