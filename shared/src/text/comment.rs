//! Comments, and the values that can be mistaken for them.

use super::line::Line;
use super::names::{quote, same_name};
use super::number::{NumberError, integer};
use crate::diagnostic::Diagnostic;

/// What spreadsheets put in a cell that has no value: in English, and then as other languages have the commonest.
const SPREADSHEET_ERRORS: &str = "\
    #N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #FIELD! #BLOCKED! #CONNECT! #BUSY! #UNKNOWN! \
    #PYTHON! #ERROR! #GETTING_DATA \
    #NV #BEZUG! #WERT! #ZAHL! #VALEUR! #NOM? #NOMBRE! #NUL! #N/D #¡REF! #¡VALOR! #¡DIV/0! #¿NOMBRE? #¡NUM! #¡NULO! \
    #VALOR! #NOME? #NÚM! #RIF! #VALORE! #N/B #VERW! #WAARDE! #NAAM? #GETAL! #DEEL/0! #Н/Д #ССЫЛКА! #ЗНАЧ! #ДЕЛ/0! \
    #ИМЯ? #ЧИСЛО! #ПУСТО! #LEEG! #NULLO! #ÜBERLAUF!";
/// None of them has more bytes.
const LONGEST_ERROR: usize = 16;

/// Whether `rest` begins with `#`, `;` or `//`.
#[inline]
pub fn opens_comment(rest: &[u8]) -> bool {
    matches!(rest, [b'#' | b';', ..] | [b'/', b'/', ..])
}

/// Whether `rest` begins as a textbook writes an immediate: `#8`, `#-8` or `#+8`. Where one may stand, that is no comment.
pub fn opens_immediate(rest: &[u8]) -> bool {
    matches!(rest, [b'#', b'0'..=b'9', ..] | [b'#', b'-' | b'+', b'0'..=b'9', ..])
}

impl<'a> Line<'a> {
    /// What precedes any comment, trimmed.
    #[inline]
    pub fn code(&self) -> &'a str {
        self.text[..self.start_of_comment()].trim_ascii()
    }

    /// Its comment with the mark that opens it, trimmed; empty if it has none.
    pub fn comment(&self) -> &'a str {
        self.text[self.start_of_comment()..].trim_ascii()
    }

    /// What its comment says: that without its marks, or the empty cells of a spreadsheet's row.
    pub fn remark(&self) -> &'a str {
        self.comment().trim_matches(['#', ';', '/', ',', ' ', '\t'])
    }

    #[inline]
    fn start_of_comment(&self) -> usize {
        let bytes = self.text.as_bytes();
        (0..bytes.len()).find(|&at| opens_comment(&bytes[at..])).unwrap_or(bytes.len())
    }

    /// Refuses `4;5` and `4;no`: a spreadsheet parts values so, and a comment would swallow the second.
    pub fn check_semicolon(&self) -> Result<(), Diagnostic> {
        let after = self.text.trim_ascii_start()[self.code().len()..].strip_prefix(';');
        let next = after.and_then(|after| after.split(';').next()).unwrap_or_default().trim_ascii();
        if integer(next) != Err(NumberError::Malformed) || same_name(next, "yes") || same_name(next, "no") {
            let error = self.error(next, format!("{} is either a second value or a comment", quote(next)));
            return Err(error.help("if it is a comment, put a space before the `;`"));
        }
        Ok(())
    }

    /// Refuses a spreadsheet's error cell, such as `#N/A`, where it would be taken for a comment.
    pub fn check_error_cell(&self) -> Result<(), Diagnostic> {
        self.check_error_cell_in(self.comment())
    }

    /// The same, for a reader that finds this line's `comment` by rules of its own.
    pub fn check_error_cell_in(&self, comment: &str) -> Result<(), Diagnostic> {
        let cells = comment.trim_start_matches([';', ' ', '\t']);
        let cell = cells.split([' ', '\t', ',', ';', '|']).next().unwrap_or_default();
        if !cell.starts_with('#') || cell.len() > LONGEST_ERROR {
            return Ok(());
        }

        // `#N/D is the quotient` is a remark.
        let begins_a_remark =
            cells[cell.len()..].trim_start_matches(' ').starts_with(|next: char| next.is_alphabetic() || next == '=');
        if begins_a_remark && !cell.ends_with(['!', '?']) {
            return Ok(());
        }

        let in_capitals = cell.to_uppercase();
        if SPREADSHEET_ERRORS.split(' ').any(|error| error == in_capitals) {
            let error = self.error(cell, format!("{} is a spreadsheet's error, in place of a value", quote(cell)));
            return Err(
                error.help("mend that cell and save the file again; if it is a comment, put a space after the `#`")
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(text: &str) -> Line<'_> {
        Line { file: "file", number: 1, text }
    }

    #[test]
    fn a_line_parts_into_its_code_and_its_comment() {
        let line = line(" 5 ;; seven ;; ");
        assert_eq!([line.code(), line.comment(), line.remark()], ["5", ";; seven ;;", "seven"]);
    }

    #[test]
    fn every_error_cell_is_known_in_any_case_and_among_other_cells() {
        for error in SPREADSHEET_ERRORS.split(' ') {
            for text in [error.to_lowercase(), format!("{error};;"), format!("1,{error},3"), format!(";{error} # x")] {
                assert!(line(&text).check_error_cell().is_err(), "{text}");
            }
        }
    }

    #[test]
    fn a_comment_is_no_error_cell() {
        for text in ["# N/A", "#note", "#TODO!", "#NAME of the array", "5 # was #N/A", "5", "#N/D is it", "#NV = 4"] {
            assert_eq!(line(text).check_error_cell(), Ok(()), "{text}");
        }
    }
}
