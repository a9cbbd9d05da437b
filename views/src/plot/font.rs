//! Text in a plot. It may be a user's, so it is made printable here, and plotters escapes it.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use tandem_shared::text::{printable, width_of};

use super::canvas::{Area, Drawn, Pixel, SLANT};
use super::colours::{FAINT_INK, INK};

/// The first three have letters of the same widths, so text fits wherever the figure is shown.
const FAMILY: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";
/// plotters divides the size of a font by this.
const PLOTTERS_FACTOR: f64 = 1.24;

#[derive(Clone, Copy)]
pub(crate) struct Font {
    pub(crate) size: i32,
    pub(crate) colour: RGBColor,
    pub(crate) style: FontStyle,
}

/// How text lies about its pixel, which is always halfway up the letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// It reads upwards, with its middle at the pixel.
    Upright,
    /// It rises at a slant, and ends at the pixel.
    Slanted,
}

impl Font {
    /// For ticks, legends and the labels of points.
    pub(crate) const LABEL: Self = Self { size: 12, colour: INK, style: FontStyle::Normal };
    /// For the titles of axes.
    pub(crate) const TITLE: Self = Self { size: 13, ..Self::LABEL };
    pub(crate) const HEADING: Self = Self { style: FontStyle::Bold, ..Self::TITLE };
    pub(crate) const REMARK: Self = Self { colour: FAINT_INK, ..Self::LABEL };
    /// For a number on a bar or in a cell.
    pub(crate) const VALUE: Self = Self { size: 11, ..Self::LABEL };

    /// About how wide `text` is. Only the program that shows the figure knows exactly.
    pub(crate) fn width(self, text: &str) -> i32 {
        let ems: f64 = printable(text).chars().map(width_in_ems).sum();
        let boldness = if matches!(self.style, FontStyle::Bold) { 1.08 } else { 1.0 };
        (ems * boldness * f64::from(self.size)).ceil() as i32
    }

    /// The width of the widest of `texts`.
    pub(crate) fn widest<'a>(self, texts: impl IntoIterator<Item = &'a str>) -> i32 {
        texts.into_iter().map(|text| self.width(text)).max().unwrap_or(0)
    }

    /// `text`, no wider than `room`. It loses its middle, since names that are alike often differ only at one end.
    pub(crate) fn fitted(self, text: &str, room: i32) -> String {
        if self.width(text) <= room {
            return text.to_owned();
        }
        let characters: Vec<char> = text.chars().collect();
        let mut fitted = String::new();
        for kept in 0..characters.len() {
            let start = &characters[..kept.div_ceil(2)];
            let end = &characters[characters.len() - kept / 2..];
            let longer: String = start.iter().chain(&['…']).chain(end).collect();
            if self.width(&longer) > room {
                break;
            }
            fitted = longer;
        }
        fitted
    }

    pub(crate) fn write(self, area: &Area<'_>, text: &str, at: Pixel, anchor: Anchor) -> Drawn {
        if text.is_empty() {
            return Ok(());
        }
        let font = FontDesc::new(FontFamily::Name(FAMILY), f64::from(self.size) * PLOTTERS_FACTOR, self.style);
        let font = match anchor {
            Anchor::Start | Anchor::Middle | Anchor::End => font,
            Anchor::Upright => font.transform(FontTransform::Rotate270),
            Anchor::Slanted => font.transform(SLANT),
        };
        let along = match anchor {
            Anchor::Start => HPos::Left,
            Anchor::Middle | Anchor::Upright => HPos::Center,
            Anchor::End | Anchor::Slanted => HPos::Right,
        };
        area.draw_text(&printable(text), &font.color(&self.colour).pos(Pos::new(along, VPos::Center)), at)
    }
}

/// Roughly Helvetica's widths. An em is the size of the font.
fn width_in_ems(character: char) -> f64 {
    match character {
        ' ' | '.' | ',' | ':' | ';' | '/' | 'f' | 'i' | 'j' | 'l' | 't' | 'I' => 0.28,
        '-' | '(' | ')' | 'r' => 0.34,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' | char::REPLACEMENT_CHARACTER => 0.95,
        'A'..='Z' | '&' => 0.72,
        _ => 0.56 * width_of(character.encode_utf8(&mut [0; 4])) as f64,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plot::canvas::{Size, svg};

    #[test]
    fn text_that_is_too_wide_keeps_both_its_ends() {
        let fitted = Font::LABEL.fitted("settings/with-a-very-long-name-17", 100);
        assert!(fitted.starts_with("sett") && fitted.contains('…') && fitted.ends_with("-17"), "{fitted}");
        assert!(Font::LABEL.width(&fitted) <= 100);
        assert_eq!(Font::LABEL.fitted("short", 100), "short");
        assert_eq!(Font::LABEL.fitted("short", 0), "");
    }

    #[test]
    fn text_stays_text() {
        let write = |area: &Area<'_>| Font::LABEL.write(area, "<b>\u{1b}\"rotate(90,", (0, 0), Anchor::Slanted);
        let figure = svg(Size { width: 9, height: 9 }, write).unwrap();
        assert!(figure.contains("&lt;b&gt;�&quot;rotate(90,"), "{figure}");
        assert!(figure.contains("transform=\"rotate(-45,"), "{figure}");
    }
}
