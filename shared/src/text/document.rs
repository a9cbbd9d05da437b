//! Telling a document from the plain text that it shows.

use infer::{archive, doc, text};

/// What a file is, if its first `characters` are those of a format that is written in text.
pub(super) fn marked_up(characters: &str) -> Option<&'static str> {
    let start = characters.trim_start().as_bytes();
    if archive::is_rtf(start) {
        Some("rich text (RTF)")
    } else if archive::is_pdf(start) {
        Some("a PDF")
    } else if text::is_html(start) {
        Some("a web page (HTML)")
    } else if text::is_xml(start) {
        Some("an XML document")
    } else {
        None
    }
}

/// What a file is, if its `bytes` are no text and are of a format that people mistake for text.
pub(super) fn binary(bytes: &[u8]) -> Option<&'static str> {
    if archive::is_zip(bytes) {
        Some(zipped(bytes))
    } else if doc::is_doc(bytes) {
        Some("a Word, Excel or PowerPoint file")
    } else if archive::is_pdf(bytes) {
        Some("a PDF")
    } else if archive::is_rtf(bytes) {
        Some("rich text (RTF)")
    } else if archive::is_gz(bytes) {
        Some("a compressed file (gzip)")
    } else if infer::is_image(bytes) {
        Some("a picture")
    } else {
        None
    }
}

/// Today's documents are ZIP archives, which differ in the names of their members, whatever their order.
fn zipped(bytes: &[u8]) -> &'static str {
    let holds = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
    if holds(b"word/document") {
        "a Word document"
    } else if holds(b"xl/workbook") {
        "an Excel workbook"
    } else if holds(b"ppt/presentation") {
        "a PowerPoint presentation"
    } else if holds(b"vnd.oasis.opendocument") {
        "an OpenDocument file"
    } else if holds(b"Index/Document.iwa") {
        "a Pages, Numbers or Keynote document"
    } else {
        "a ZIP archive"
    }
}
