//! The first bytes of a trace, which tell it from a text file.

/// The high first byte and the line ends show a file that was mangled as text.
pub(crate) const MAGIC: [u8; 8] = *b"\x89TNDM\r\n\x1a";
/// The bytes before the line ends, which survive such mangling.
const NAME_BYTES: usize = 5;

/// Whether a file that begins with `head` is meant to be a trace. No text begins so.
pub fn begins_like_a_trace(head: &[u8]) -> bool {
    head.len() >= 2 && MAGIC.starts_with(&head[..head.len().min(NAME_BYTES)])
}
