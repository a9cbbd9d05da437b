//! What all plots are drawn with. Lengths are in pixels, which count from the top left corner.
//!
//! [`svg`] gives an [`Area`] to draw on. [`Axes`], made of two [`Scale`]s, draw themselves there and give a [`Frame`](axes::Frame),
//! which says at which pixel a pair of values lies. A [`Pen`] draws lines and markers, a [`Font`](font::Font) writes any text
//! safely, and a [`Legend`] or a [`ColourScale`] says what the colours mean.

pub(crate) mod axes;
mod bounds;
mod canvas;
mod colour_scale;
pub(crate) mod colours;
pub(crate) mod font;
mod legend;
mod numbers;
mod pen;
mod scale;

pub(crate) use axes::Axes;
pub(crate) use bounds::Bounds;
pub(crate) use canvas::{Area, Drawn, Pixel, Size, part, svg};
pub(crate) use colour_scale::{Better, ColourScale};
pub(crate) use legend::{Entry, Legend, Sample};
pub(crate) use numbers::Multiple;
pub(crate) use pen::{Pen, Stroke};
pub(crate) use scale::{Group, Scale, Tick};
