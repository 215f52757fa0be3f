//! The labels and colours that every section shares.

use crate::figure::{BLUE, RED};
use plotters::style::RGBColor;
use solowell_model::Sides;
use solowell_study::Set;

pub(crate) const REGIMES: Sides<&str> = Sides {
    lower: "Lower regime",
    upper: "Upper regime",
};

pub(crate) const REGIME_COLOURS: Sides<RGBColor> = Sides {
    lower: BLUE,
    upper: RED,
};

pub(crate) const CAPITAL: &str = "Capital k, relative to trend";

pub(crate) fn colour_of(set: Set) -> RGBColor {
    match set {
        Set::Given => BLUE,
        Set::Fitted => RED,
    }
}
