//! Keeping a user's text as text in every format.

/// Escapes text for HTML and SVG, in an element or in an attribute.
pub(crate) fn escape_markup(text: &str) -> String {
    escape(text, |c| {
        ["&amp;", "&lt;", "&gt;", "&quot;"]
            .get("&<>\"".find(c)?)
            .map(|entity| (*entity).to_owned())
    })
}

/// Replaces what `replacement` knows, and turns control characters into spaces.
pub(crate) fn escape(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    text.chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .map(|c| replacement(c).unwrap_or_else(|| c.to_string()))
        .collect()
}
