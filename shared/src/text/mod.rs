//! The one reader that every text file passes through, and the vocabulary for parsing what it gives.

mod buffer;
mod comment;
mod decode;
mod document;
mod function_name;
mod line;
mod names;
mod number;
mod plain;

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use buffer::{LineWriter, NUMBER_BYTES, TextBuffer};
pub use comment::{opens_comment, opens_immediate};
use encoding_rs::{Encoding, UTF_8};
pub use function_name::plain_name;
pub use line::Line;
pub use names::{is_one_slip_from, nearest, quote, same_name};
pub use number::{NumberError, integer, word};
pub use plain::plain;

use self::decode::Decoded;
use crate::diagnostic::Diagnostic;
pub use crate::printable::{is_printable, printable};
use crate::signature::begins_like_a_trace;
pub use crate::width::{USUAL_WIDTH, width_of, wrapped};

const MOST_BYTES: u64 = 64 << 20;

/// A text file, decoded, with its line ends, spaces, letters and punctuation made plain.
#[derive(Clone, Debug)]
pub struct Text {
    name: String,
    body: String,
    /// The body with only its line ends made plain, if that differs.
    as_written: Option<String>,
    encoding: &'static Encoding,
}

/// Two texts are equal if they read the same.
impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.body == other.body
    }
}

impl Eq for Text {}

impl Text {
    /// Reads UTF-8, UTF-16 or Windows-1252, of at most 64 MiB.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let name = path.as_ref().display().to_string();
        let unreadable = |error: std::io::Error| Diagnostic::new(format!("cannot read {name}: {error}"));
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        check_size(&name, size)?;
        let mut bytes = Vec::with_capacity(size as usize);
        // A pipe or a device has no size to check beforehand.
        file.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        Self::decode(name, &bytes)
    }

    /// Decodes the bytes of a file; `name` is what messages call it.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let name = name.into();
        check_size(&name, bytes.len() as u64)?;
        if begins_like_a_trace(bytes) {
            let error = Diagnostic::new(format!("{name} is a trace, not a text file"));
            return Err(error.help("`tandem timing` replays a trace; a piped one is named `-`"));
        }
        let Some(Decoded { characters, encoding }) = decode::decode(bytes) else {
            if let Some(what) = document::binary(bytes) {
                return Err(not_plain_text(&name, what));
            }
            let error =
                Diagnostic::new(format!("{name} is not a text file: it holds a zero byte, or a broken character"));
            return Err(error.help("save it as plain text, in UTF-8, UTF-16 or Windows-1252"));
        };
        if let Some(what) = document::marked_up(&characters) {
            return Err(not_plain_text(&name, what));
        }
        Ok(Self { encoding, ..Self::new(name, &characters) })
    }

    /// Text that is already in memory.
    pub fn new(name: impl Into<String>, body: &str) -> Self {
        let name = printable(&name.into());
        let lines = plain::with_plain_line_ends(body);
        if plain::is_plain_ascii(&lines) {
            return Self { name, body: lines, as_written: None, encoding: UTF_8 };
        }
        Self { name, body: plain::with_plain_characters(&lines), as_written: Some(lines), encoding: UTF_8 }
    }

    /// What messages call this file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its name without its folders.
    pub fn file_name(&self) -> &str {
        self.name.rsplit(std::path::is_separator).next().unwrap_or_default()
    }

    /// The whole text; its lines end in `\n`.
    pub fn body(&self) -> &str {
        &self.body
    }

    /// The same lines as [`Text::body`], with every character as it was written. That is not safe to show, but it is
    /// what a program's strings hold.
    pub fn as_written(&self) -> &str {
        self.as_written.as_deref().unwrap_or(&self.body)
    }

    /// The bytes that `part` of [`Text::as_written`] has in the file. Those of a file in UTF-16 are given in UTF-8.
    pub fn bytes_of<'a>(&self, part: &'a str) -> Cow<'a, [u8]> {
        let (bytes, _, _) = self.encoding.encode(part);
        bytes
    }

    /// Every line, blank ones included.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let mut rest = self.body.as_str();
        let mut number = 0;
        std::iter::from_fn(move || {
            if rest.is_empty() {
                return None;
            }
            // Lines are mostly too short for the standard search to pay for starting.
            let end = rest.bytes().position(|byte| byte == b'\n').unwrap_or(rest.len());
            let text = &rest[..end];
            rest = rest.get(end + 1..).unwrap_or_default();
            number += 1;
            Some(Line { file: &self.name, number, text })
        })
    }

    /// The lines that hold more than a comment, each with that part of it.
    pub fn statements(&self) -> impl Iterator<Item = (Line<'_>, &str)> {
        self.lines().map(|line| (line, line.code())).filter(|(_, code)| !code.is_empty())
    }
}

fn check_size(name: &str, size: u64) -> Result<(), Diagnostic> {
    if size > MOST_BYTES {
        return Err(Diagnostic::new(format!("{name} is over the limit of 64 MiB for a text file")));
    }
    Ok(())
}

fn not_plain_text(name: &str, what: &str) -> Diagnostic {
    let error = Diagnostic::new(format!("{name} is {what}, not plain text"));
    error.help("save its text as plain text, or paste that into a text editor; renaming the file is not enough")
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    fn body(bytes: &[u8]) -> String {
        Text::decode("file", bytes).unwrap().body
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "A\u{a0}\u{2013}1 # \u{e9}\r\nB\r";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms = [
            text.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            [b"\xfe\xff", &big[..]].concat(),
            little,
            big,
            b"A\xa0\x961 # \xe9\r\nB\r\x1a".to_vec(),
        ];
        for form in forms {
            assert_eq!(body(&form), "A -1 # \u{e9}\nB\n", "{form:?}");
        }
    }

    #[test]
    fn what_was_written_gives_its_bytes_back_and_has_the_same_lines() {
        let every_high_byte: Vec<u8> = (0x80..=0xff).collect();
        for line in [&every_high_byte[..], "\u{201c}e\u{301}\u{a0}\u{1b}".as_bytes()] {
            let text = Text::decode("file", &[b"a\r", line, b"\r\nb"].concat()).unwrap();
            let lines: Vec<&str> = text.as_written().split('\n').collect();
            assert_eq!((lines.len(), text.lines().count()), (3, 3));
            assert_eq!(text.bytes_of(lines[1]), line);
        }
        let wide = Text::decode("file", b"\xff\xfe\xe9\0").unwrap();
        assert_eq!(wide.bytes_of(wide.as_written()), "\u{e9}".as_bytes());
    }

    #[test]
    fn binary_and_cut_files_are_refused() {
        for bytes in [&b"\x7fELF\0\0\0\x01"[..], b"\xff\xfeA\0B", b"\xff\xfe\0\0A\0\0\0"] {
            assert!(Text::decode("file", bytes).unwrap_err().message().starts_with("file is not a text file"));
        }
    }

    #[test]
    fn a_document_is_named_for_what_it_is() {
        let zip = |member: &str| [b"PK\x03\x04\x14\0\0\0", member.as_bytes()].concat();
        let utf_16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for (bytes, what) in [
            (b"{\\rtf1\\ansi\nHLT}".to_vec(), "rich text (RTF)"),
            (b"{\\rtf1\\ansi\nHLT}\r\n\0".to_vec(), "rich text (RTF)"),
            (utf_16("\u{feff}\n<html>\nHLT"), "a web page (HTML)"),
            (b"<?xml version=\"1.0\"?><w:wordDocument>".to_vec(), "an XML document"),
            (b"%PDF-1.7\n%\xe2\xe3".to_vec(), "a PDF"),
            (b"%PDF-1.7\nstream\0".to_vec(), "a PDF"),
            (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0".to_vec(), "a Word, Excel or PowerPoint file"),
            (b"\x89PNG\r\n\x1a\n\0\0\0\r".to_vec(), "a picture"),
            (zip("word/document.xml"), "a Word document"),
            (zip("xl/workbook.xml"), "an Excel workbook"),
            (zip("mimetypeapplication/vnd.oasis.opendocument.text"), "an OpenDocument file"),
            (zip("inst.txt"), "a ZIP archive"),
        ] {
            assert_eq!(Text::decode("file", &bytes).unwrap_err().message(), format!("file is {what}, not plain text"));
        }
    }

    #[test]
    fn a_label_that_is_spelt_like_a_pictures_signature_is_text() {
        assert_eq!(body(b"BM: NOP"), "BM: NOP");
        assert_eq!(body(b"GIF89a: NOP"), "GIF89a: NOP");
    }

    #[test]
    fn all_three_comment_marks_end_a_statement() {
        let text = Text::new("file", "a # x\n\n; y\n b//z\nc/d;e");
        let found: Vec<_> = text.statements().map(|(line, code)| (line.number, code)).collect();
        assert_eq!(found, [(1, "a"), (4, "b"), (5, "c/d")]);
    }

    #[test]
    fn an_error_on_a_huge_line_stays_short() {
        let text = Text::new("file", &"\u{e9}".repeat(100_000));
        let message = text.lines().next().unwrap().error(&text.body[150_000..190_000], "bad").to_string();
        assert!(message.contains("file:1") && message.len() < 1_000, "{message}");
    }
}
