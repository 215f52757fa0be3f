//! Tables as LaTeX that fit between one-inch margins, in type of up to 12 points.

use crate::document::Table;
use crate::text::escape::escape;

/// The width in points of a line on A4 paper.
const LINE: f64 = 452.0;
/// The width in points of a line in LaTeX's default article.
const SHORT_LINE: f64 = 345.0;
/// The space in points beside each column.
const GUTTER: f64 = 6.0;
/// The type sizes to try, each with its points in a 12-point document.
const SIZES: [(&str, f64); 4] = [
    ("small", 10.95),
    ("footnotesize", 10.0),
    ("scriptsize", 8.5),
    ("tiny", 7.4),
];
/// A table of more lines than this may break across pages.
const LINES_ON_A_PAGE: f64 = 40.0;
/// A word with more letters than this may break anywhere.
const LONGEST_WORD: usize = 16;
/// The letters beyond ASCII that every LaTeX can set.
const LATIN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿČčŁłŒœŠšŽž‘’“”—…";
const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi \
                     o pi rho varsigma sigma tau upsilon phi chi psi omega";
const CAPITALS: &str =
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P _ Sigma T Upsilon Phi X Psi Omega";
const SYMBOLS: [(char, &str); 16] = [
    ('†', r"$\dagger$"),
    ('·', r"$\cdot$"),
    ('′', "$'$"),
    ('≤', r"$\le$"),
    ('±', r"$\pm$"),
    ('√', r"$\surd$"),
    ('−', "$-$"),
    ('²', "$^2$"),
    ('½', "1/2"),
    ('–', "--"),
    ('<', "$<$"),
    ('>', "$>$"),
    ('|', "$|$"),
    ('\\', r"\textbackslash{}"),
    ('^', r"\textasciicircum{}"),
    ('~', r"\textasciitilde{}"),
];

/// A table whose cells are printed.
struct Printed<'a> {
    caption: &'a str,
    header: &'a Vec<String>,
    rows: Vec<Vec<String>>,
}

/// A column's width in ems: with every possible break, and with its cells unbroken.
struct Room {
    least: f64,
    natural: f64,
}

/// Typesets a table as a `tabular`, which needs no package, or as a `longtable` if it is long.
pub(super) fn latex(table: &Table) -> String {
    let numeric = table.numeric_columns();
    let table = &Printed {
        caption: &table.caption,
        header: &table.header,
        rows: table.printed_rows(),
    };
    let unbroken = |column: usize| {
        cells(table, column)
            .chain([table.header[column].as_str()])
            .map(ems)
            .fold(0.0, f64::max)
    };
    if (0..numeric.len())
        .map(|column| 12.0 * unbroken(column) + 12.0)
        .sum::<f64>()
        <= SHORT_LINE
    {
        let columns: String = numeric
            .iter()
            .map(|&is_numeric| if is_numeric { 'r' } else { 'l' })
            .collect();
        let body = environment(
            table,
            &columns,
            table.rows.len() as f64,
            &|_, cell| plain(cell),
            r"\\",
        );
        return format!("% {}\n{body}", plain(table.caption));
    }

    let rooms: Vec<Room> = (0..numeric.len())
        .map(|column| room(table, column, numeric[column]))
        .collect();
    let least: f64 = rooms.iter().map(|room| room.least).sum();
    let natural: f64 = rooms.iter().map(|room| room.natural).sum();
    let ems_at = |points: f64| (LINE - GUTTER * rooms.len() as f64) / points;
    // Smaller type is better than narrow columns of words, down to a footnote's.
    let fits = |&(size, points): &(&str, f64)| {
        ems_at(points) >= if size == "small" { natural } else { least }
    };
    let (size, points) = SIZES
        .into_iter()
        .find(fits)
        .unwrap_or(SIZES[SIZES.len() - 1]);
    let wants = |room: &Room| libm::pow(room.natural - room.least, 0.85) + 0.01;
    let spare = ems_at(points) - least;
    let wanted = rooms.iter().map(wants).sum::<f64>();
    let width = |room: &Room| {
        if spare < 0.0 {
            room.least
        } else {
            room.least + spare * wants(room) / wanted
        }
    };
    let widths: Vec<f64> = rooms.iter().map(width).collect();
    let total = widths.iter().sum::<f64>() * points + GUTTER * widths.len() as f64;
    let column = |width: &f64| {
        format!(
            r"p{{\dimexpr{:.3}\linewidth-2\tabcolsep\relax}}",
            (width * points + GUTTER) / total - 5e-4
        )
    };

    let lines = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(cell, width)| (ems(cell) / width).ceil())
            .fold(1.0, f64::max)
    };
    let cell = |column: usize, text: &str| {
        format!(
            r"\ragged{} {}",
            if numeric[column] { "left" } else { "right" },
            plain(text)
        )
    };
    let columns: String = widths.iter().map(column).collect();
    let body = environment(
        table,
        &columns,
        table.rows.iter().map(lines).sum(),
        &cell,
        r"\tabularnewline",
    );
    format!(
        "% {}\n{{\\{size}\\setlength{{\\tabcolsep}}{{{}pt}}\\noindent\n{}}}\n",
        plain(table.caption),
        GUTTER / 2.0,
        body.trim_end()
    )
}

/// Writes the `tabular` or `longtable` for a table of this many printed `lines`. `cell` typesets a
/// cell, and `end` ends a row.
fn environment(
    table: &Printed,
    columns: &str,
    lines: f64,
    cell: &dyn Fn(usize, &str) -> String,
    end: &str,
) -> String {
    let line = |row: &Vec<String>| {
        let cells: Vec<String> = row
            .iter()
            .enumerate()
            .map(|(column, text)| cell(column, text))
            .collect();
        format!("{} {end}\n", cells.join(" & "))
    };
    let (name, needs, head) = if lines > LINES_ON_A_PAGE {
        (
            "longtable",
            "% Needs the longtable package, and no table environment around it.\n",
            "\\endhead\n",
        )
    } else {
        ("tabular", "", "")
    };
    let rows: String = table.rows.iter().map(line).collect();
    format!(
        "{needs}\\begin{{{name}}}{{{columns}}}\n\\hline\n{}\\hline\n{head}{rows}\\hline\n\\\
         end{{{name}}}\n",
        line(table.header)
    )
}

fn cells<'a>(table: &'a Printed, column: usize) -> impl Iterator<Item = &'a str> {
    table.rows.iter().map(move |row| row[column].as_str())
}

/// The least and the natural width of a column.
fn room(table: &Printed, column: usize, is_numeric: bool) -> Room {
    let piece = |word: &str| {
        if word.chars().count() > LONGEST_WORD {
            8.0
        } else {
            ems(word).min(10.0)
        }
    };
    let widest_word = |text: &str| text.split(' ').map(piece).fold(1.0, f64::max);
    let natural = cells(table, column)
        .map(ems)
        .fold(widest_word(&table.header[column]), f64::max);
    let least = cells(table, column)
        .chain([table.header[column].as_str()])
        .map(widest_word)
        .fold(0.0, f64::max);
    Room {
        least: if is_numeric {
            natural.min(least.max(6.0))
        } else {
            least.max(natural.min(5.0))
        },
        natural,
    }
}

/// Estimates the width of `text` in Computer Modern, erring on the wide side.
fn ems(text: &str) -> f64 {
    let width = |c: char| match c {
        ' ' | '.' | ',' | ':' | ';' | '\'' | 'i' | 'l' | 'j' | 'f' => 0.33,
        't' | 'r' | 's' | '(' | ')' => 0.41,
        '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | '/' => 0.52,
        'm' | 'M' | 'W' | '%' => 0.95,
        'w' => 0.75,
        'b'..='z' => 0.57,
        _ if is_unknown(c) => 4.6,
        _ => 0.8,
    };
    text.chars().map(width).sum()
}

/// Whether plain LaTeX has no way to set this character.
fn is_unknown(c: char) -> bool {
    !c.is_ascii() && !LATIN.contains(c) && command(c).is_none()
}

/// The LaTeX for a Greek letter or a symbol.
fn command(c: char) -> Option<String> {
    if c.is_ascii_alphanumeric() {
        return None;
    }
    let unaccented = "άέήίόύώ"
        .chars()
        .zip("αεηιουω".chars())
        .find(|pair| pair.0 == c)
        .map_or(c, |pair| pair.1);
    let letter = |names: &'static str, first: char| {
        names
            .split(' ')
            .nth((unaccented as usize).checked_sub(first as usize)?)
    };
    match letter(GREEK, 'α')
        .or(letter(CAPITALS, 'Α'))
        .filter(|name| *name != "_")
    {
        Some(name) if name.len() == 1 => Some(name.to_owned()),
        Some(name) => Some(format!("$\\{name}$")),
        None => SYMBOLS
            .iter()
            .find(|symbol| symbol.0 == c)
            .map(|symbol| symbol.1.to_owned()),
    }
}

/// Escapes `text`, and lets its long words break.
fn plain(text: &str) -> String {
    let word = |word: &str| {
        let may_break = if word.chars().count() > LONGEST_WORD || ems(word) > 10.0 {
            r"\allowbreak{}"
        } else {
            ""
        };
        escape(word, |c| {
            let set = match c {
                _ if is_unknown(c) => format!("{{[}}U+{:04X}]", c as u32),
                // After \\, a bracket or a star would be read as an argument.
                '[' | '*' => format!("{{{c}}}"),
                '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
                _ => command(c).unwrap_or(c.to_string()),
            };
            Some(set + may_break)
        })
    };
    let escaped = text.split(' ').map(word).collect::<Vec<String>>().join(" ");
    let signed = escaped
        .strip_prefix('-')
        .filter(|rest| !rest.starts_with('-'))
        .map_or(escaped.clone(), |rest| format!("$-${rest}"));
    signed.replace(r"$\gamma$\_c", r"$\gamma_c$")
}
