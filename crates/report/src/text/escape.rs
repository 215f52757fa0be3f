//! Keeping a user's text as text in every format.

/// Escapes text for HTML and SVG, in an element or in an attribute.
pub(crate) fn escape_markup(text: &str) -> String {
    escape(text, |c| match c {
        '&' => Some("&amp;".to_owned()),
        '<' => Some("&lt;".to_owned()),
        '>' => Some("&gt;".to_owned()),
        '"' => Some("&quot;".to_owned()),
        _ => None,
    })
}

/// Replaces what `replacement` knows, and turns control characters into spaces.
pub(crate) fn escape(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        let c = if c.is_control() { ' ' } else { c };
        match replacement(c) {
            Some(replaced) => escaped += &replaced,
            None => escaped.push(c),
        }
    }
    escaped
}
