//! The width of text, and a title or an axis's label fitted to its room.

/// The size in CSS pixels of a label that has room.
const USUAL_SIZE: f64 = 13.0;
/// A label is shrunk to this size before it is broken into lines.
const SIZE_BEFORE_BREAKING: f64 = 10.5;
/// No text is smaller than this many CSS pixels, which is just over the 7 points that journals ask.
pub(super) const SMALLEST_TEXT: f64 = 9.5;
/// The estimate of a width errs on the wide side, and a label may use this share of it.
const TIGHTNESS: f64 = 0.92;

/// Text in lines that fit.
pub(super) struct Label {
    pub lines: Vec<String>,
    /// The size of the text, in CSS pixels.
    pub size: f64,
}

impl Label {
    /// Fits `text` within `room` CSS pixels.
    pub fn fitted(text: &str, room: f64) -> Self {
        let size_for = |line: &str| room / text_width(line, TIGHTNESS);
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if size_for(&format!("{line} {word}")) >= SIZE_BEFORE_BREAKING => {
                    *line += &format!(" {word}");
                }
                _ => lines.push(word.to_owned()),
            }
        }
        let size = lines
            .iter()
            .map(|line| size_for(line))
            .fold(USUAL_SIZE, f64::min);
        Self {
            size: size.max(SMALLEST_TEXT),
            lines,
        }
    }

    /// The distance from one line to the next.
    pub fn leading(&self) -> f64 {
        self.size + 2.0
    }

    /// The room that the lines after the first take.
    pub fn further_lines(&self) -> f64 {
        self.lines.len().saturating_sub(1) as f64 * self.leading()
    }
}

/// Estimates the width of `text`, erring on the wide side, since no font is at hand to measure.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let ems = |c: char| match c {
        ' ' | '.' | ',' | ':' | ';' | 'i' | 'l' | '(' | ')' | '1' => 0.42,
        'm' | 'w' | 'M' | 'W' | '%' => 0.88,
        'A'..='Z' => 0.7,
        _ => 0.58,
    };
    text.chars().map(ems).sum::<f64>() * size
}
