//! Refusing TOML that is too deep or too long to be a config, before a parser spends the stack on
//! it.

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

/// The limit on the nesting of keys. The deepest real key has four parts.
const DEEPEST: usize = 12;
const LONGEST_WORD: usize = 4_096;
const MOST_WORDS: usize = 20_000;

/// Refuses TOML that is too deep or too long, with an error that names the line.
pub(super) fn require_within_limits(text: &str) -> Result<(), String> {
    // The dots so far in the key or value at each level of brackets.
    let mut dots = vec![0];
    let mut words = 0;
    for token in Source::new(text).lex() {
        let level = dots.len() - 1;
        match token.kind() {
            TokenKind::Whitespace | TokenKind::Comment => continue,
            TokenKind::Dot => dots[level] += 1,
            TokenKind::Comma | TokenKind::Newline => dots[level] = 0,
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => dots.push(0),
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                dots.truncate(level.max(1))
            }
            _ => words += 1,
        }
        let fault = if dots.len() + dots.iter().sum::<usize>() > DEEPEST {
            "its keys are nested more deeply than any setting's"
        } else if token.span().len() > LONGEST_WORD {
            "it has a key or a value that is longer than any setting's"
        } else if words > MOST_WORDS {
            "it has more keys and values than there are settings"
        } else {
            continue;
        };
        return Err(format!(
            "line {}: {fault}",
            1 + text[..token.span().start()].matches('\n').count()
        ));
    }
    Ok(())
}
