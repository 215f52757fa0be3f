//! The labels and colours that every section shares.

use crate::figure::{BLUE, RED};
use plotters::style::RGBColor;
use solowell_model::Sides;
use solowell_study::Set;

pub(super) const REGIMES: Sides<&str> = Sides {
    lower: "Lower regime",
    upper: "Upper regime",
};

pub(super) const REGIME_COLOURS: Sides<RGBColor> = Sides {
    lower: BLUE,
    upper: RED,
};

pub(super) const CAPITAL: &str = "Capital k, relative to trend";

pub(super) fn colour_of(set: Set) -> RGBColor {
    match set {
        Set::Given => BLUE,
        Set::Fitted => RED,
    }
}
