//! Tables as CSV and as LaTeX.

use super::escape;
use crate::document::Table;
use crate::numbers::ABSENT;

const SYMBOLS: [(char, &str); 21] = [
    ('α', r"$\alpha$"),
    ('β', r"$\beta$"),
    ('γ', r"$\gamma$"),
    ('ε', r"$\varepsilon$"),
    ('η', r"$\eta$"),
    ('λ', r"$\lambda$"),
    ('μ', r"$\mu$"),
    ('σ', r"$\sigma$"),
    ('τ', r"$\tau$"),
    ('ν', r"$\nu$"),
    ('≤', r"$\le$"),
    ('√', r"$\surd$"),
    ('−', "$-$"),
    ('²', "$^2$"),
    ('–', "--"),
    ('<', "$<$"),
    ('>', "$>$"),
    ('|', "$|$"),
    ('\\', r"\textbackslash{}"),
    ('^', r"\textasciicircum{}"),
    ('~', r"\textasciitilde{}"),
];

pub(super) fn csv(table: &Table) -> String {
    let field = |cell: &String| match cell.as_str() {
        ABSENT => String::new(),
        // A spreadsheet would run this as a formula.
        text if text.starts_with(['=', '+', '@']) || (text.starts_with('-') && text.contains(['(', '!', '|'])) => {
            format!("'{text}")
        }
        text => text.to_owned(),
    };
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in [&table.header].into_iter().chain(&table.rows) {
        // Writing to memory cannot fail.
        let _ = writer.write_record(row.iter().map(field));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// A bare `tabular`, which needs no package.
pub(super) fn latex(table: &Table) -> String {
    let longest = |column: usize| table.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let is_wordy = (0..table.header.len()).any(|column| longest(column) > 80);
    let weight = |column: usize| (longest(column) as f64).sqrt();
    let total: f64 = (0..table.header.len()).map(weight).sum();
    let columns = table.numeric_columns().into_iter().enumerate().map(|(column, numeric)| match numeric {
        _ if is_wordy => format!("p{{{:.2}\\linewidth}}", 0.8 * weight(column) / total),
        true => "r".to_owned(),
        false => "l".to_owned(),
    });
    let line = |row: &Vec<String>| row.iter().map(|cell| plain(cell)).collect::<Vec<String>>().join(" & ") + " \\\\\n";
    format!(
        "% {}\n\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
        plain(&table.caption),
        columns.collect::<String>(),
        line(&table.header),
        table.rows.iter().map(line).collect::<String>()
    )
}

fn plain(text: &str) -> String {
    let escaped = escape(text, |c| match SYMBOLS.iter().find(|symbol| symbol.0 == c) {
        Some((_, command)) => Some((*command).to_owned()),
        // After \\, a bracket or a star would be read as an argument.
        None if "[*".contains(c) => Some(format!("{{{c}}}")),
        None => "&%$#_{}".contains(c).then(|| format!("\\{c}")),
    });
    let signed = escaped
        .strip_prefix('-')
        .filter(|rest| !rest.starts_with('-'))
        .map_or(escaped.clone(), |rest| format!("$-${rest}"));
    signed.replace(r"$\gamma$\_c", r"$\gamma_c$")
}
