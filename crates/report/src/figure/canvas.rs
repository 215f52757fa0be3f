//! plotters' SVG backend, in CSS pixels.

use super::{INK, Point};
use crate::render::escape_markup;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// plotters rounds to whole units, so it draws on a canvas this many times finer.
const FINE: f64 = 4.0;
/// plotters draws each dash as an element of its own. Solid strokes get even widths instead, and
/// dashed ones these odd widths, to which the pattern is added afterwards.
const DASHED: [(u32, &str); 2] = [(5, "14 12"), (7, "26 16")];

pub(super) struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

#[derive(Clone, Copy)]
pub(super) enum Stroke {
    Hair = 4,
    Rule = 5,
    Line = 6,
    Dashed = 7,
}

pub(super) fn svg(width: f64, height: f64, description: &str, paint: impl FnOnce(&Canvas)) -> String {
    let (mut svg, size) = (String::new(), fine((width, height)));
    {
        let canvas = Canvas(SVGBackend::with_string(&mut svg, (size.0 as u32, size.1 as u32)).into_drawing_area());
        canvas.rectangle((0.0, 0.0), (width, height), WHITE);
        paint(&canvas);
    }
    let body = svg.split_once('\n').map_or("</svg>", |(_, body)| body);
    let body = DASHED.iter().fold(body.to_owned(), |body, (width, dashes)| {
        body.replace(
            &format!("stroke-width=\"{width}\""),
            &format!("stroke-width=\"{width}\" stroke-dasharray=\"{dashes}\""),
        )
    });
    let body = [
        " opacity=\"1\"",
        " text-anchor=\"start\"",
        " stroke=\"none\"",
        " font-family=\"sans-serif\"",
        " fill=\"#222222\"",
    ]
    .iter()
    .fold(body, |body, inherited| body.replace(inherited, ""));
    let body = body
        .replace("\">\n", "\">")
        .replace("\n</text>", "</text>")
        .replace("γ_c", "γ<tspan baseline-shift=\"sub\" font-size=\"75%\">c</tspan>");
    let body: String = body.lines().map(|line| as_path(line).unwrap_or(line.to_owned()) + "\n").collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{}\" viewBox=\"0 0 {} {}\" role=\"img\" \
         aria-label=\"{}\" font-family=\"Helvetica, Arial, sans-serif\" fill=\"#222222\" \
         stroke-linejoin=\"round\">\n{body}",
        height.round(),
        size.0,
        size.1,
        escape_markup(description)
    )
}

/// A polyline or a polygon as a path of steps, which takes half the room.
fn as_path(element: &str) -> Option<String> {
    let (tag, rest) = element.strip_prefix("<poly")?.split_once(' ')?;
    let (attributes, points) = rest.strip_suffix("\"/>")?.split_once("points=\"")?;
    let (mut steps, mut last) = (String::new(), None);
    for point in points.split_whitespace() {
        let (x, y) = point.split_once(',')?;
        let (x, y): (i32, i32) = (x.parse().ok()?, y.parse().ok()?);
        steps += &last.map_or(format!("m{x} {y}"), |(from_x, from_y)| format!(" {} {}", x - from_x, y - from_y));
        last = Some((x, y));
    }
    Some(format!("<path {attributes}d=\"{}{}\"/>", steps.replace(" -", "-"), if tag == "gon" { "z" } else { "" }))
}

/// A generous guess, since no font is at hand to measure.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    text.chars().map(|c| if " .,:;il()1".contains(c) { 0.42 } else { 0.58 }).sum::<f64>() * size
}

// Drawing into a string cannot fail, so the results are dropped.
impl Canvas<'_> {
    pub fn path(&self, points: impl IntoIterator<Item = Point>, colour: RGBColor, stroke: Stroke) {
        let mut points: Vec<(i32, i32)> = points.into_iter().map(fine).collect();
        points.dedup();
        let _ = self.0.draw(&PathElement::new(points, colour.stroke_width(stroke as u32)));
    }

    pub fn polygon(&self, points: impl IntoIterator<Item = Point>, colour: RGBColor) {
        let _ = self.0.draw(&Polygon::new(points.into_iter().map(fine).collect::<Vec<_>>(), colour.filled()));
    }

    pub fn rectangle(&self, corner: Point, opposite: Point, colour: RGBColor) {
        let _ = self.0.draw(&Rectangle::new([fine(corner), fine(opposite)], colour.filled()));
    }

    pub fn circle(&self, centre: Point, colour: RGBColor, filled: bool) {
        let (radius, style) =
            if filled { (10, colour.filled()) } else { (18, colour.stroke_width(Stroke::Line as u32)) };
        let _ = self.0.draw(&Circle::new(fine(centre), radius, style));
    }

    pub fn text(&self, text: &str, at: Point, size: f64, anchor: HPos, turn: FontTransform) {
        let text: String = text.chars().filter(|c| !c.is_control() && !('\u{fffe}'..='\u{ffff}').contains(c)).collect();
        // plotters divides a font's size by 1.24.
        let font = ("sans-serif", (size * FINE).round() * 1.24).into_font().transform(turn);
        if !text.is_empty() {
            let _ = self.0.draw(&Text::new(text, fine(at), font.color(&INK).pos(Pos::new(anchor, VPos::Center))));
        }
    }
}

fn fine((x, y): Point) -> (i32, i32) {
    ((x * FINE).round() as i32, (y * FINE).round() as i32)
}
