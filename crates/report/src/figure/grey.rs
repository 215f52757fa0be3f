//! A figure without colour. Series that differed by it differ by dash, marker or shade.

use super::{Figure, GREY, INK, Layer, Look, Mark, Panel};
use plotters::style::{RGBColor, WHITE};

const MID_GREY: RGBColor = shade(150);
/// The lightest and the darkest class of a map. A black line shows on both.
const MAP_SHADES: (f64, f64) = (235.0, 85.0);
/// Two areas differ by at least this many of the 255 levels of grey.
const LEAST_CONTRAST: u8 = 38;

/// The marks that could be taken for each other.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Solid,
    Dashed,
    Rule,
    Dots,
    Rings,
    Area,
    Cells,
}

impl Family {
    fn of(mark: &Mark) -> Self {
        match mark {
            Mark::Line => Self::Solid,
            Mark::Dashed => Self::Dashed,
            Mark::Vertical | Mark::Horizontal => Self::Rule,
            Mark::Dots => Self::Dots,
            Mark::Rings => Self::Rings,
            Mark::Cells(..) => Self::Cells,
            _ => Self::Area,
        }
    }

    /// The shades and looks for the family's series, from the clearest on. A dashed series keeps
    /// some kind of dash, since a caption may call it that.
    fn styles(self) -> &'static [(RGBColor, Look)] {
        use Look::{Fourth, Second, Third, Usual};
        match self {
            Self::Solid => &[
                (INK, Usual),
                (MID_GREY, Usual),
                (INK, Second),
                (INK, Third),
                (MID_GREY, Second),
                (MID_GREY, Third),
            ],
            Self::Dashed => &[
                (INK, Usual),
                (MID_GREY, Usual),
                (INK, Fourth),
                (MID_GREY, Fourth),
                (MID_GREY, Third),
            ],
            Self::Rule => &[
                (INK, Usual),
                (MID_GREY, Usual),
                (INK, Third),
                (MID_GREY, Fourth),
            ],
            _ => &[
                (INK, Usual),
                (MID_GREY, Second),
                (INK, Third),
                (MID_GREY, Fourth),
                (INK, Second),
            ],
        }
    }
}

/// What one colour of one family becomes.
struct Change {
    family: Family,
    colour: RGBColor,
    shade: RGBColor,
    look: Look,
}

const fn shade(level: u8) -> RGBColor {
    RGBColor(level, level, level)
}

/// The luma of ITU-R BT.601.
fn luma(RGBColor(red, green, blue): RGBColor) -> u8 {
    (0.299 * f64::from(red) + 0.587 * f64::from(green) + 0.114 * f64::from(blue)).round() as u8
}

impl Figure {
    /// The same figure in grey. A series looks the same in every panel.
    #[must_use]
    pub fn in_grey(mut self) -> Self {
        let mut changes = Vec::new();
        for family in [
            Family::Solid,
            Family::Dashed,
            Family::Rule,
            Family::Dots,
            Family::Rings,
        ] {
            changes.extend(restyled(family, self.colours_of(family)));
        }
        changes.extend(shaded_apart(self.colours_of(Family::Area)));
        for panel in &mut self.panels {
            panel.turn_grey(&changes);
        }
        self
    }

    /// The distinct colours of one family, in the order in which they are drawn.
    fn colours_of(&self, family: Family) -> Vec<RGBColor> {
        let mut colours = Vec::new();
        for layer in self.with_insets().flat_map(|panel| &panel.layers) {
            if Family::of(&layer.mark) == family
                && layer.colour != WHITE
                && !colours.contains(&layer.colour)
            {
                colours.push(layer.colour);
            }
        }
        colours
    }
}

/// Gives each of `colours` a style of its own. Black and grey keep theirs.
fn restyled(family: Family, mut colours: Vec<RGBColor>) -> Vec<Change> {
    let mut free = family.styles().to_vec();
    colours.sort_by_key(|&colour| colour != INK && colour != GREY);
    let mut changes = Vec::new();
    for colour in colours {
        if free.is_empty() {
            free = family.styles().to_vec();
        }
        let mid_grey = free.iter().position(|&(shade, _)| shade == MID_GREY);
        let (shade, look) = free.remove(mid_grey.filter(|_| colour == GREY).unwrap_or(0));
        changes.push(Change {
            family,
            colour,
            shade,
            look,
        });
    }
    changes
}

/// Gives each area its own lightness, darkened where it would be too near a lighter one's.
fn shaded_apart(mut colours: Vec<RGBColor>) -> Vec<Change> {
    colours.sort_by_key(|&colour| std::cmp::Reverse(luma(colour)));
    let contrast = LEAST_CONTRAST.min((200 / colours.len().max(1)) as u8);
    let mut ceiling = u8::MAX;
    let mut changes = Vec::new();
    for colour in colours {
        let level = luma(colour).min(ceiling);
        ceiling = level.saturating_sub(contrast);
        changes.push(Change {
            family: Family::Area,
            colour,
            shade: shade(level),
            look: Look::Usual,
        });
    }
    changes
}

impl Panel {
    fn turn_grey(&mut self, changes: &[Change]) {
        let classes = self
            .colour_bar
            .as_ref()
            .map(|bar| bar.colours.clone())
            .unwrap_or_default();
        let of_class = |class: usize| {
            let share = class as f64 / (classes.len().max(2) - 1) as f64;
            shade((MAP_SHADES.0 + share * (MAP_SHADES.1 - MAP_SHADES.0)).round() as u8)
        };
        // A cell without a value is white, and one of any other kind nearly black.
        let mut unclassed = [shade(255), shade(40)].into_iter().cycle();
        for Layer {
            mark, colour, look, ..
        } in &mut self.layers
        {
            let family = Family::of(mark);
            if let Mark::Tile { value, .. } = mark {
                // Even the darkest tile leaves its black text legible.
                *colour = shade((242.0 - 110.0 * value.sqrt()).round() as u8);
            } else if *colour == WHITE {
                // A white line only sets another off from the map beneath.
                continue;
            } else if let Some(change) = changes
                .iter()
                .find(|change| change.family == family && change.colour == *colour)
            {
                *look = change.look;
                *colour = change.shade;
            } else {
                let class = classes.iter().position(|class| class == colour);
                *colour = class
                    .map(of_class)
                    .or_else(|| unclassed.next())
                    .unwrap_or(INK);
            }
        }
        if let Some(bar) = &mut self.colour_bar {
            bar.colours = (0..classes.len()).map(of_class).collect();
        }
        if let Some(inset) = &mut self.inset {
            inset.turn_grey(changes);
        }
    }
}
