//! Colours that stand for numbers, and the strip that says which.

use plotters::prelude::*;

use super::bounds::Bounds;
use super::canvas::{Area, Drawn, Pixel, Size};
use super::font::{Anchor, Font};
use super::numbers::Multiple;

const STEPS: i32 = 50;
const STEP_WIDTH: i32 = 4;
const STRIP: Size = Size { width: STEPS * STEP_WIDTH, height: 10 };
const ROW_HEIGHT: i32 = 18;
const GAP: i32 = 6;

/// Which numbers are the better ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Better {
    Lower,
    Higher,
}

/// The colours are those of viridis, which grow lighter evenly, even in grey. The lightest is always the best.
#[derive(Clone)]
pub(crate) struct ColourScale {
    pub(crate) title: String,
    pub(crate) bounds: Bounds,
    pub(crate) better: Better,
}

impl ColourScale {
    pub(crate) const HEIGHT: i32 = 2 * ROW_HEIGHT;

    pub(crate) fn colour(&self, value: f64) -> RGBColor {
        let Bounds { least, most } = self.bounds;
        let lead_over_worst = match self.better {
            Better::Lower => most - value,
            Better::Higher => value - least,
        };
        let goodness = lead_over_worst / (most - least);
        ViridisRGB::get_color(if goodness.is_finite() { goodness.clamp(0.0, 1.0) } else { 0.5 })
    }

    /// Draws the strip, with its numbers at its ends and its title beneath, below and to the right of `corner`.
    pub(crate) fn draw(&self, area: &Area<'_>, corner: Pixel) -> Drawn {
        let Bounds { least, most } = self.bounds;
        let [lowest, highest] = [least, most].map(|value| Multiple::for_numbers_to(most).rounded(value, most));
        let (left, top) = corner;
        let middle = top + ROW_HEIGHT / 2;

        let start = left + Font::LABEL.width(&lowest) + GAP;
        for step in 0..STEPS {
            let colour = self.colour(least + (most - least) * f64::from(step) / f64::from(STEPS - 1));
            let x = start + step * STEP_WIDTH;
            let corners = [(x, middle - STRIP.height / 2), (x + STEP_WIDTH, middle + STRIP.height / 2)];
            area.draw(&Rectangle::new(corners, colour.filled()))?;
        }
        Font::LABEL.write(area, &lowest, (start - GAP, middle), Anchor::End)?;
        Font::LABEL.write(area, &highest, (start + STRIP.width + GAP, middle), Anchor::Start)?;

        let title = match self.better {
            Better::Lower => format!("← {}: lower is better", self.title),
            Better::Higher => format!("{}: higher is better →", self.title),
        };
        Font::LABEL.write(area, &title, (start + STRIP.width / 2, middle + ROW_HEIGHT), Anchor::Middle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plot::colours::lightness;

    #[test]
    fn the_better_number_is_the_lighter_whichever_way_is_better() {
        let scale = |better| ColourScale { title: String::new(), bounds: Bounds { least: 1.0, most: 9.0 }, better };
        let [lower, higher] = [Better::Lower, Better::Higher].map(scale);
        assert!(lightness(lower.colour(2.0)) > lightness(lower.colour(3.0)));
        assert!(lightness(higher.colour(3.0)) > lightness(higher.colour(2.0)));
    }
}
