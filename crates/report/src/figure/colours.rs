//! The colours of every figure. They are Okabe and Ito's palette, which readers with any common
//! colour blindness can tell apart.

use plotters::style::RGBColor;

pub(crate) const BLUE: RGBColor = RGBColor(0, 114, 178);

pub(crate) const RED: RGBColor = RGBColor(213, 94, 0);

pub(crate) const GREEN: RGBColor = RGBColor(0, 158, 115);

pub(crate) const ORANGE: RGBColor = RGBColor(230, 159, 0);

pub(crate) const PURPLE: RGBColor = RGBColor(204, 121, 167);

pub(crate) const INK: RGBColor = RGBColor(34, 34, 34);

pub(crate) const GREY: RGBColor = RGBColor(125, 125, 125);

pub(crate) const SERIES: [RGBColor; 5] = [BLUE, RED, GREEN, PURPLE, ORANGE];

/// Mixes a colour with white. A `strength` of 0 gives white, and 1 the colour itself.
pub(crate) fn tint(RGBColor(red, green, blue): RGBColor, strength: f64) -> RGBColor {
    let mix = |channel: u8| (255.0 - strength * f64::from(255 - channel)).round() as u8;
    RGBColor(mix(red), mix(green), mix(blue))
}
