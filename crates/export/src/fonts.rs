//! Which font draws each character.
//!
//! usvg's own fallback shapes a whole line in one font after another, and mixes the glyphs by their
//! position. That fails for a script whose letters join. So each run of characters that the usual
//! font lacks is put in a span of its own, with a font that has them.

use resvg::usvg::fontdb::{Database, FaceInfo, Family, ID, Query, Style, Weight};
use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

/// The built-in font, and those of the system.
pub(crate) static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = built_in();
    fonts.load_system_fonts();
    const LIKE_ARIAL: &str = "Liberation Sans";
    if fonts.faces().any(|face| family_of(face) == LIKE_ARIAL) {
        fonts.set_sans_serif_family(LIKE_ARIAL);
    }
    Arc::new(fonts)
});

pub(crate) fn built_in() -> Database {
    let mut fonts = Database::new();
    fonts.load_font_data(notosans::REGULAR_TTF.to_vec());
    fonts.set_sans_serif_family("Noto Sans");
    fonts
}

fn family_of(face: &FaceInfo) -> &str {
    face.families.first().map_or("", |(name, _)| name)
}

/// Those of `letters` for which the font has no glyph.
fn lacking(fonts: &Database, font: ID, letters: &BTreeSet<char>) -> BTreeSet<char> {
    let without_glyph = fonts.with_face_data(font, |data, index| {
        let face = ttf_parser::Face::parse(data, index).ok()?;
        Some(
            letters
                .iter()
                .copied()
                .filter(|&letter| face.glyph_index(letter).is_none())
                .collect(),
        )
    });
    without_glyph.flatten().unwrap_or_else(|| letters.clone())
}

/// One font, with the characters that it is to draw.
struct Fallback<'a> {
    family: &'a str,
    letters: BTreeSet<char>,
}

/// Returns `svg` with a font named for each character that its usual one lacks, and the characters
/// that no font has.
pub(crate) fn with_fallbacks(svg: &str, fonts: &Database) -> (String, BTreeSet<char>) {
    let usual = fonts.query(&Query {
        families: &[
            Family::Name("Helvetica"),
            Family::Name("Arial"),
            Family::SansSerif,
        ],
        ..Query::default()
    });
    let letters: BTreeSet<char> = drawn_letters(svg)
        .filter(|(letter, is_drawn)| *is_drawn && !letter.is_ascii())
        .map(|(letter, _)| letter)
        .collect();
    let mut missing = usual.map_or_else(|| letters.clone(), |font| lacking(fonts, font, &letters));
    let mut fallbacks = Vec::new();
    while let Some(fallback) = best_font(fonts, &missing) {
        missing.retain(|letter| !fallback.letters.contains(letter));
        fallbacks.push(fallback);
    }

    let mut marked = String::with_capacity(svg.len());
    let mut open: Option<&str> = None;
    for (letter, is_drawn) in drawn_letters(svg) {
        let fallback = fallbacks
            .iter()
            .find(|fallback| is_drawn && fallback.letters.contains(&letter));
        let family = fallback.map(|fallback| fallback.family);
        if family != open {
            marked.extend(open.map(|_| "</tspan>"));
            marked.extend(family.map(|family| format!("<tspan font-family=\"'{family}'\">")));
            open = family;
        }
        marked.push(letter);
    }
    (marked, missing)
}

/// The font that has the most of `letters`, if any has one. A plain sans serif breaks a tie.
fn best_font<'a>(fonts: &'a Database, letters: &BTreeSet<char>) -> Option<Fallback<'a>> {
    letters.first()?;
    let is_plain = |face: &&FaceInfo| {
        face.style == Style::Normal
            && !family_of(face).contains(['\'', '"', '&', '<'])
            && !family_of(face).starts_with('.')
    };
    let rank = |face: &&FaceInfo| {
        (
            lacking(fonts, face.id, letters).len(),
            face.monospaced,
            face.weight != Weight::NORMAL,
            !family_of(face).contains("Sans"),
        )
    };
    let best = fonts.faces().filter(is_plain).min_by_key(rank)?;
    let has = letters - &lacking(fonts, best.id, letters);
    (!has.is_empty()).then(|| Fallback {
        family: family_of(best),
        letters: has,
    })
}

/// Each character of `svg`, with whether it is the content of a text element.
fn drawn_letters(svg: &str) -> impl Iterator<Item = (char, bool)> {
    let mut is_in_tag = false;
    let mut is_in_text = false;
    svg.char_indices().map(move |(at, letter)| {
        if letter == '<' {
            is_in_tag = true;
            is_in_text =
                svg[at..].starts_with("<text") || (is_in_text && !svg[at..].starts_with("</text"));
        }
        let is_drawn = is_in_text && !is_in_tag;
        is_in_tag &= letter != '>';
        (letter, is_drawn)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_drawn_characters_that_no_font_has_are_missing() {
        let svg = "<svg><title>国</title><text id='語'>γ 日<tspan>本</tspan></text></svg>";
        let (marked, missing) = with_fallbacks(svg, &built_in());
        assert_eq!(
            (marked.as_str(), String::from_iter(missing).as_str()),
            (svg, "日本")
        );
    }

    #[test]
    #[ignore = "needs a font with Arabic letters; .ci/run installs one and runs this"]
    fn a_word_whose_letters_join_is_set_whole_in_one_font() {
        let (marked, missing) = with_fallbacks("<text>GDP مصر 2</text>", &FONTS);
        assert!(
            missing.is_empty() && marked.contains("'\">مصر</tspan> 2"),
            "{marked}"
        );
    }
}
