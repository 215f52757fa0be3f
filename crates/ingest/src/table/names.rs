//! The names by which series are selected.

/// Normalises a name, so that names match whatever their case and spacing.
pub(super) fn normal(name: &str) -> String {
    let words = |part: &str| part.split_whitespace().collect::<Vec<&str>>().join(" ");
    name.to_lowercase()
        .split(',')
        .map(words)
        .collect::<Vec<String>>()
        .join(",")
}

/// The name of a position: "#3" is the third column, "#t3" the third table, and "#s3" the third
/// series of a long table.
pub(super) fn position(kind: &str, index: usize) -> String {
    format!("#{kind}{}", index + 1)
}

pub(super) fn is_position(name: &str) -> bool {
    name.strip_prefix('#')
        .is_some_and(|rest| rest.trim_start_matches(['t', 's']).parse::<usize>().is_ok())
}
