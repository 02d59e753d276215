//! When two spellings are the same name.

use unicode_normalization::UnicodeNormalization;

/// Without their dots. They count only at the end of a name.
#[rustfmt::skip]
const LEGAL_FORMS: &[&str] = &[
    "gmbh", "ggmbh", "mbh", "ag", "kg", "kgaa", "ohg", "gbr", "ug", "ev", "eg", "egen", "se", "co",
    "ltd", "limited", "plc", "llp", "llc", "inc", "corp", "cic", "sa", "sas", "sarl", "sagl", "srl",
    "spa", "sl", "slu", "bv", "nv", "ab", "as", "aps", "oy", "oyj", "sro", "doo", "kft", "zrt",
    "sdn", "bhd", "pty", "pte",
];

/// Those that stand in front, or that are written without a space.
const LEADING_FORMS: &[&str] = &["тов", "ооо", "ао"];
const JOINED_FORMS: &[&str] = &["株式会社", "股份有限公司", "有限公司", " sp z oo"];

/// A word shorter than this is too easily one letter away from another.
const MIN_MISSPELT_WORD: usize = 8;

/// A name as it is shown and typed: composed accents, and one space between words.
pub fn tidied(name: &str) -> String {
    let composed: String = name.nfc().collect();
    let words = composed.split(|letter: char| letter.is_whitespace() || letter.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// The words of a name without case, accents, punctuation and legal form.
pub fn words(spelling: &str) -> Vec<String> {
    let mut plain = String::new();
    for letter in spelling.nfkd().flat_map(char::to_lowercase) {
        match letter {
            '\u{300}'..='\u{36f}' | '.' | '\'' | '’' => {}
            'ß' => plain.push_str("ss"),
            'æ' => plain.push_str("ae"),
            'ø' => plain.push('o'),
            'ł' => plain.push('l'),
            'đ' => plain.push('d'),
            'ı' => plain.push('i'),
            // Japanese voicing marks and a plus tell names apart.
            '\u{3099}' | '\u{309a}' | '+' => plain.push(letter),
            _ => plain.push(if letter.is_alphanumeric() { letter } else { ' ' }),
        }
    }
    let plain = JOINED_FORMS.iter().fold(plain, |plain, form| plain.replace(form, " "));
    let mut words: Vec<String> = plain.split_whitespace().map(String::from).collect();
    while matches!(&words[..], [_, .., last] if LEGAL_FORMS.contains(&last.as_str())) {
        words.pop();
    }
    if matches!(&words[..], [first, _, ..] if LEADING_FORMS.contains(&first.as_str())) {
        words.remove(0);
    }
    words
}

/// Equal for all spellings of one name.
pub fn key(spelling: &str) -> String {
    Some(words(spelling).concat()).filter(|key| !key.is_empty()).unwrap_or_else(|| spelling.into())
}

/// Whether two names differ by one slip within one long word. A digit or a changed first or last
/// letter is no slip: that is how related systems are told apart.
pub fn is_slip(one: &[String], other: &[String]) -> bool {
    let mut differing = one.iter().zip(other).filter(|(a, b)| a != b);
    let (Some((a, b)), None) = (differing.next(), differing.next()) else { return false };
    let (longer, shorter) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    let are_letters = a.bytes().chain(b.bytes()).all(|byte| byte.is_ascii_lowercase());
    if one.len() != other.len() || longer.len() < MIN_MISSPELT_WORD || !are_letters {
        return false;
    }
    let is_ending_changed = shorter.starts_with(&longer[..longer.len() - 1]);
    let is_plural = longer.strip_suffix('s') == Some(shorter);
    a[..1] == b[..1] && strsim::osa_distance(a, b) == 1 && (is_plural || !is_ending_changed)
}
