//! The words and marks of a written date, in the languages of statistical offices.

use std::borrow::Cow;

/// The names of the months in English and, where they differ, in German, French, Spanish, Italian,
/// Portuguese and Dutch.
const MONTHS: [&[&str]; 12] = [
    &[
        "january", "januar", "janvier", "enero", "gennaio", "janeiro", "januari",
    ],
    &[
        "february",
        "februar",
        "février",
        "febrero",
        "febbraio",
        "fevereiro",
        "februari",
    ],
    &[
        "march", "märz", "mrz", "mars", "marzo", "março", "maart", "mrt",
    ],
    &["april", "avril", "abril", "aprile"],
    &["may", "mai", "mayo", "maggio", "maio", "mei"],
    &["june", "juni", "juin", "junio", "giugno", "junho"],
    &["july", "juli", "juillet", "julio", "luglio", "julho"],
    &["august", "août", "agosto", "augustus"],
    &[
        "september",
        "septembre",
        "septiembre",
        "settembre",
        "setembro",
    ],
    &[
        "october", "oktober", "octobre", "octubre", "ottobre", "outubro",
    ],
    &["november", "novembre", "noviembre", "novembro"],
    &[
        "december",
        "dezember",
        "décembre",
        "diciembre",
        "dicembre",
        "dezembro",
    ],
];
const QUARTER_WORDS: &str = "q t k qtr qrt quarter quartal qu vj vierteljahr tr tri trim \
                             trimestre trimestrul kw kwartaal kwartał kv kvt kvartal kvartalet \
                             nelj neljännes čtvrtletí štvrťrok negyedév çeyrek кв квартал τρίμηνο";
const ORDINALS: [&str; 4] = [
    "i first erstes premier primer primero primo primeiro eerste",
    "ii second zweites deuxième segundo secondo tweede",
    "iii third drittes troisième tercer tercero terzo terceiro derde",
    "iv fourth viertes quatrième cuarto quarto vierde",
];
/// Status marks, ordinal endings, and the small words around a year.
const IGNORED: &str = "p r e f prel prelim preliminary prov provisional rev revised est estimate \
                       forecast st nd rd th er re ère eme ème o º ª de del do of г года yr cy year";
/// Chinese, Japanese and Korean dates put their words where ours have separators and marks.
const EAST_ASIAN: [(&str, &str); 23] = [
    ("四半期", " q "),
    ("季度", " q "),
    ("季", " q "),
    ("/4분기", " q "),
    ("분기", " q "),
    ("月期", " m "),
    ("月", " m "),
    ("월", " m "),
    ("日", " "),
    ("일", " "),
    ("年", " "),
    ("년", " "),
    ("第", " "),
    ("一", "1"),
    ("二", "2"),
    ("三", "3"),
    ("四", "4"),
    ("期", " "),
    ("Ⅰ", "I"),
    ("Ⅱ", "II"),
    ("Ⅲ", "III"),
    ("Ⅳ", "IV"),
    ("〜", "-"),
];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾ᵃᵇᶜᵈᵉᵖʳ*†‡#";
const LONGEST_DATE: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Token {
    /// A run of digits, as its value and its length.
    Digits(i32, usize),
    QuarterMark,
    MonthMark,
    /// A Roman numeral or an ordinal word, up to four.
    Ordinal(i32),
    MonthName(i32),
}

/// Removes a footnote's mark from the end of `text`, such as "[note 2]", "1)", "2/" or "¹".
pub(crate) fn without_footnote(text: &str) -> &str {
    let text = text.trim_end_matches(|c: char| c.is_whitespace() || SUPERSCRIPTS.contains(c));
    let bracketed = text
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('['))
        .map(|(before, _)| before);
    let is_mark = |mark: &str| {
        (1..=2).contains(&mark.len()) && mark.chars().all(|c| c.is_ascii_alphanumeric())
    };
    let closed = || {
        let (before, mark) = text
            .strip_suffix([')', '/'])?
            .rsplit_once([' ', '\u{a0}'])?;
        (is_mark(mark) && !before.contains('(')).then_some(before)
    };
    match bracketed
        .or_else(closed)
        .filter(|before| !before.is_empty())
    {
        Some(before) => without_footnote(before),
        None => text,
    }
}

fn westernised(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let narrow = |c: char| {
        if ('！'..='～').contains(&c) {
            char::from((c as u32 - 0xfee0) as u8)
        } else {
            c
        }
    };
    let text: String = text.chars().map(narrow).collect();
    EAST_ASIAN
        .iter()
        .fold(text, |text, (word, plain)| text.replace(word, plain))
        .into()
}

/// Splits a date into tokens. Returns `None` if some word or sign cannot be part of a date.
pub(crate) fn tokens(text: &str) -> Option<Vec<Token>> {
    let text = westernised(Some(text).filter(|text| text.len() <= LONGEST_DATE)?);
    let mut tokens = Vec::new();
    let mut rest = &*text;
    while let Some(first) = rest.chars().next() {
        let run = |belongs: fn(char) -> bool| {
            rest.split_at(rest.find(|c: char| !belongs(c)).unwrap_or(rest.len()))
        };
        let (word, after) = match first {
            '0'..='9' => run(|c| c.is_ascii_digit()),
            _ if first.is_whitespace() || "-/.:,_'’–—~*()°".contains(first) => {
                ("", &rest[first.len_utf8()..])
            }
            _ if first.is_alphabetic() => run(char::is_alphabetic),
            _ => return None,
        };
        rest = after;
        if first.is_ascii_digit() {
            tokens.push(Token::Digits(word.parse().ok()?, word.len()));
        } else if !word.is_empty() {
            let lowercase = word.to_lowercase();
            if !is_among(&lowercase, IGNORED) {
                tokens.push(token(&lowercase).or_else(|| flagged_month(word))?);
            }
        }
    }
    Some(tokens)
}

pub(crate) fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// Whether `text` has one of these words, in any case.
pub(crate) fn has_any(text: &str, words: &str) -> bool {
    text.to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .any(|word| is_among(word, words))
}

fn token(word: &str) -> Option<Token> {
    let place = |found: Option<usize>| found.map(|at| at as i32 + 1);
    let month =
        || {
            place(MONTHS.iter().position(|names| {
                word.len() >= 3 && names.iter().any(|name| name.starts_with(word))
            }))
        };
    match word {
        "m" | "mm" => Some(Token::MonthMark),
        _ if is_among(word, QUARTER_WORDS) => Some(Token::QuarterMark),
        _ => place(ORDINALS.iter().position(|words| is_among(word, words)))
            .map(Token::Ordinal)
            .or_else(|| month().map(Token::MonthName)),
    }
}

/// Parses a month's name with a status flag glued to it, such as EneroP or Febr.
fn flagged_month(word: &str) -> Option<Token> {
    let name = word.strip_suffix(['P', 'R', 'E', 'F', 'p', 'r'])?;
    let is_set_apart = name.ends_with(char::is_lowercase) && word.ends_with(char::is_uppercase);
    // Without a change of case, only the commonest flags count, and "mayor" is a word.
    let is_common = word.ends_with(['P', 'R', 'p', 'r']) && !word.eq_ignore_ascii_case("mayor");
    token(&name.to_lowercase())
        .filter(|token| matches!(token, Token::MonthName(_)) && (is_set_apart || is_common))
}

/// Splits a date from the time of day that follows it.
pub(crate) fn split_time(text: &str) -> Option<(&str, &str)> {
    let at = text[..text.find(':')?]
        .rfind([' ', 'T'])
        .filter(|&at| at >= 6)?;
    Some((&text[..at], &text[at + 1..]))
}

pub(crate) fn without_time(text: &str) -> &str {
    split_time(text).map_or(text, |(date, _)| date)
}
