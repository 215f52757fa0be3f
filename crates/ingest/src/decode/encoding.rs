//! Which encoding a text has, where it does not say.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// Windows-1252's no-break space, €, £, °, º, – and ’, which say nothing of a language.
const SIGNS: [u8; 7] = [0xa0, 0x80, 0xa3, 0xb0, 0xba, 0x96, 0x92];
/// With fewer other bytes beyond ASCII, a guess is worse than assuming Windows-1252.
const ENOUGH: usize = 6;
const SAMPLED: usize = 1 << 18;

/// Decodes text as UTF-8, UTF-16, or whichever legacy encoding is likeliest.
pub fn to_text(bytes: &[u8]) -> Cow<'_, str> {
    decode(bytes).0
}

/// Decodes text, and also names its encoding if that is a guess other than Windows-1252.
pub(super) fn decode(bytes: &[u8]) -> (Cow<'_, str>, Option<&'static str>) {
    let head = &bytes[..bytes.len().min(512)];
    let mostly_zero = |parity: usize| {
        3 * head
            .iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
            > head.len()
    };
    let guess: &'static Encoding = match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => legacy(bytes),
    };
    // A byte-order mark overrides the guess.
    let (text, used, _) = guess.decode(bytes);
    (
        text,
        (![UTF_8, UTF_16LE, UTF_16BE, WINDOWS_1252].contains(&used)).then(|| used.name()),
    )
}

fn legacy(bytes: &[u8]) -> &'static Encoding {
    let tells = |byte: &&u8| !byte.is_ascii() && !SIGNS.contains(byte);
    let lines = bytes
        .split_inclusive(|&byte| byte == b'\n')
        .filter(|line| line.iter().any(|byte| tells(&byte)));
    let sample: Vec<u8> = lines.flatten().copied().take(SAMPLED).collect();
    let has_a_run = sample
        .array_windows()
        .any(|run: &[u8; 4]| !run.iter().any(u8::is_ascii));
    if sample.iter().filter(tells).count() < ENOUGH && !has_a_run {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    detector.guess(None, Utf8Detection::Deny)
}
