//! A plotters backend that writes compact SVG.
//!
//! plotters' own SVG backend has no subscripts, and makes each dash an element of its own. This one
//! has both, and its units are a fraction of a CSS pixel, because plotters rounds coordinates to
//! whole units.

use super::label::SMALLEST_TEXT;
use crate::text::escape::escape_markup;
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};
use std::cell::Cell;
use std::convert::Infallible;

/// The number of the backend's units in one CSS pixel.
pub(super) const UNITS_PER_PIXEL: f64 = 4.0;
/// The colour that the document gives to text, so that no element need repeat it.
const TEXT_COLOUR: &str = "#222222";
type Written = Result<(), DrawingErrorKind<Infallible>>;

/// The lengths of each dash and of the gap after it, in the backend's units.
pub(super) type Dashes = &'static [u32];

/// What has been drawn. Elements that share their style are grouped, so that it is written once.
#[derive(Default)]
pub(super) struct Elements {
    /// The shapes, in the order in which they cover one another.
    shapes: Vec<Group>,
    /// The texts, which lie above all shapes.
    texts: Vec<Group>,
}

struct Group {
    /// The attributes that the members share.
    style: String,
    members: Vec<String>,
}

impl Group {
    fn markup(&self) -> String {
        match &self.members[..] {
            [only] => only.replacen(' ', &format!(" {} ", self.style), 1) + "\n",
            members => format!("<g {}>{}</g>\n", self.style, members.concat()),
        }
    }
}

/// Adds an SVG element to `elements` for each thing that plotters draws.
pub(super) struct SvgBackend<'a> {
    pub elements: &'a mut Elements,
    pub size: (u32, u32),
    /// The pattern of the lines that are drawn next. plotters' styles cannot hold one, so the
    /// caller sets it here.
    pub dashes: &'a Cell<Option<Dashes>>,
}

/// Wraps `elements` in an SVG document of `size` units, with a `description` for screen readers.
pub(super) fn document(
    elements: &Elements,
    (width, height): (u32, u32),
    description: &str,
) -> String {
    let elements: String = elements
        .shapes
        .iter()
        .chain(&elements.texts)
        .map(Group::markup)
        .collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 \
         {width} {height}\" role=\"img\" aria-label=\"{}\" font-family=\"Helvetica, Arial, \
         sans-serif\" fill=\"{TEXT_COLOUR}\" stroke-linejoin=\"round\">\n{elements}</svg>\n",
        f64::from(width) / UNITS_PER_PIXEL,
        (f64::from(height) / UNITS_PER_PIXEL).round(),
        escape_markup(description)
    )
}

impl SvgBackend<'_> {
    fn add_shape(&mut self, style: String, element: String) -> Written {
        let shapes = &mut self.elements.shapes;
        match shapes.last_mut().filter(|group| group.style == style) {
            Some(group) => group.members.push(element),
            None => shapes.push(Group {
                style,
                members: vec![element],
            }),
        }
        Ok(())
    }

    fn add_text(&mut self, style: String, element: String) -> Written {
        let texts = &mut self.elements.texts;
        match texts.iter_mut().find(|group| group.style == style) {
            Some(group) => group.members.push(element),
            None => texts.push(Group {
                style,
                members: vec![element],
            }),
        }
        Ok(())
    }

    /// The attributes that fill a shape, or that stroke its outline.
    fn paint(&self, style: &impl BackendStyle, is_filled: bool) -> String {
        let colour = hexadecimal(style.color());
        if is_filled {
            return format!("fill=\"{colour}\"");
        }
        let mut attributes = format!(
            "fill=\"none\" stroke=\"{colour}\" stroke-width=\"{}\"",
            style.stroke_width()
        );
        if let Some(dashes) = self.dashes.get() {
            let lengths: Vec<String> = dashes.iter().map(u32::to_string).collect();
            attributes += &format!(" stroke-dasharray=\"{}\"", lengths.join(" "));
        }
        attributes
    }
}

impl DrawingBackend for SvgBackend<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Written {
        Ok(())
    }

    fn present(&mut self) -> Written {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Written {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Written {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        is_filled: bool,
    ) -> Written {
        let width = right - left;
        let height = bottom - top;
        if width <= 0 || height <= 0 {
            return Ok(());
        }
        let paint = self.paint(style, is_filled);
        self.add_shape(
            paint,
            format!("<path d=\"m{left} {top}h{width}v{height}h-{width}z\"/>"),
        )
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Written {
        let paint = self.paint(style, false);
        self.add_shape(paint, format!("<path d=\"{}\"/>", path_data(points)))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Written {
        let paint = self.paint(style, true);
        self.add_shape(paint, format!("<path d=\"{}z\"/>", path_data(points)))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        is_filled: bool,
    ) -> Written {
        let paint = self.paint(style, is_filled);
        self.add_shape(
            paint,
            format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>"),
        )
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Written {
        let content = text_content(text, style.size());
        if content.is_empty() {
            return Ok(());
        }
        let baseline = match style.anchor().v_pos {
            VPos::Top => "0.8em",
            VPos::Center => "0.5ex",
            VPos::Bottom => "-0.5ex",
        };
        let mut place = format!("x=\"{x}\" y=\"{y}\" dy=\"{baseline}\"");
        let mut attributes = format!("font-size=\"{}\"", style.size());
        attributes += match style.anchor().h_pos {
            HPos::Left => "",
            HPos::Center => " text-anchor=\"middle\"",
            HPos::Right => " text-anchor=\"end\"",
        };
        let degrees = match style.transform() {
            FontTransform::None => 0,
            FontTransform::Rotate90 => 90,
            FontTransform::Rotate180 => 180,
            FontTransform::Rotate270 => 270,
        };
        if degrees != 0 {
            place += &format!(" transform=\"rotate({degrees} {x} {y})\"");
        }
        let colour = hexadecimal(style.color());
        if colour != TEXT_COLOUR {
            attributes += &format!(" fill=\"{colour}\"");
        }
        self.add_text(attributes, format!("<text {place}>{content}</text>"))
    }
}

pub(super) fn hexadecimal(colour: BackendColor) -> String {
    let (red, green, blue) = colour.rgb;
    format!("#{red:02X}{green:02X}{blue:02X}")
}

/// Writes each point relative to the one before, which takes half the room. Repeated points are
/// dropped.
fn path_data(points: impl IntoIterator<Item = BackendCoord>) -> String {
    let mut points: Vec<BackendCoord> = points.into_iter().collect();
    points.dedup();
    let Some((x, y)) = points.first() else {
        return String::new();
    };
    let mut data = format!("m{x} {y}");
    for [from, to] in points.array_windows() {
        for step in [to.0 - from.0, to.1 - from.1] {
            // A minus sign separates two numbers as well as a space does.
            if step >= 0 {
                data.push(' ');
            }
            data += &step.to_string();
        }
    }
    data
}

/// Escapes `text`, drops the characters that XML forbids, and sets the c of γ_c as a subscript.
fn text_content(text: &str, size: f64) -> String {
    let is_allowed = |c: &char| !c.is_control() && !('\u{fffe}'..='\u{ffff}').contains(c);
    let allowed: String = text.chars().filter(is_allowed).collect();
    let parts: Vec<String> = allowed.split("γ_c").map(escape_markup).collect();
    let small = (0.75 * size).max(SMALLEST_TEXT * UNITS_PER_PIXEL).round();
    parts.join(&format!(
        "γ<tspan baseline-shift=\"sub\" font-size=\"{small}\">c</tspan>"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_written_in_relative_steps() {
        assert_eq!(
            path_data([(10, 20), (13, 20), (13, 20), (11, 15)]),
            "m10 20 3 0-2-5"
        );
    }

    #[test]
    fn text_is_escaped_and_only_the_critical_gain_has_a_subscript() {
        assert_eq!(
            text_content("a_c <\u{7} γ_c", 60.0),
            "a_c &lt; γ<tspan baseline-shift=\"sub\" font-size=\"45\">c</tspan>"
        );
    }
}
