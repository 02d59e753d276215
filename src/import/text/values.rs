//! Numbers and dates as people and spreadsheets spell them.

use jiff::civil::Date;
use unicode_normalization::UnicodeNormalization;

/// A finite number with a decimal point or a decimal comma.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let respelled = || plain(text).replace(',', ".").parse().ok();
    text.parse().ok().or_else(respelled).filter(|value: &f64| value.is_finite())
}

/// With ASCII digits, signs and spaces in place of their wide and typographic forms.
fn plain(text: &str) -> String {
    text.nfkc().map(|c| if c == '\u{2212}' { '-' } else { c }).collect()
}

/// A [`number`] that can reach the thousands, and so can have marks between its digits, as in
/// `7 200` or `1,250.5`. `7,200` and `7.200` have two readings, and are refused.
pub fn quantity(text: &str) -> Option<f64> {
    let text = plain(text.trim());
    let Some(mark) = text.chars().find(|c| !c.is_ascii_digit()) else { return number(&text) };
    let end = text.find(|c: char| c != mark && !c.is_ascii_digit()).unwrap_or(text.len());
    let groups: Vec<&str> = text[..end].split(mark).collect();
    let is_grouped = ",. '\u{2019}".contains(mark)
        && (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    match &text[end..] {
        fraction if !is_grouped || fraction.starts_with(['e', 'E']) => number(&text),
        "" if groups.len() == 2 && ",.".contains(mark) => None,
        fraction => number(&format!("{}{fraction}", groups.concat())),
    }
}

/// A [`quantity`] that is whole and not negative, such as `3` or a spreadsheet's `3.0`.
#[inline]
pub fn whole_number(text: &str) -> Option<u32> {
    let respelled = || {
        let value = quantity(text)?;
        Some(value as u32).filter(|&whole| f64::from(whole) == value)
    };
    text.parse().ok().or_else(|| if text.is_empty() { None } else { respelled() })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum DateFault {
    #[error("could be two different dates; write it year first, as in 20260512")]
    Ambiguous,
    #[error("is not a date; write it year first, as in 20260512")]
    Unreadable,
}

/// `20260512`, `2026-05-12`, and any other order of day, month and year that has one reading only.
pub fn date(text: &str) -> Result<Date, DateFault> {
    let text = without_midnight(text.trim());
    // A spreadsheet's 2.02605E+07 has lost its last digits.
    let digits = whole_number(text).filter(|_| !text.contains(['e', 'E']));
    if let Some(digits @ 10_000_000..100_000_000) = digits {
        return civil(digits / 10_000, digits / 100 % 100, digits % 100);
    }
    let parts = text.split(|c: char| c.is_whitespace() || "-/.,年月日년월일".contains(c));
    let parts = Vec::from_iter(parts.filter(|part| !part.is_empty()).map(without_ordinal));
    match parts[..] {
        [first, second, third] => date_of([first, second, third]),
        [weekday, first, second, third] => {
            let weekday = number_named(weekday, &WEEKDAYS).ok_or(DateFault::Unreadable)?;
            let date = date_of([first, second, third])?;
            let agrees = date.weekday().to_monday_one_offset() as u32 == weekday;
            agrees.then_some(date).ok_or(DateFault::Unreadable)
        }
        _ => Err(DateFault::Unreadable),
    }
}

fn date_of([first, second, third]: [&str; 3]) -> Result<Date, DateFault> {
    let value = |part: &str| part.parse::<u32>().map_err(|_| DateFault::Unreadable);
    let reading = |year: &str, month: &str, day: &str| {
        let month = number_named(month, &MONTHS).map_or_else(|| value(month), Ok)?;
        civil(value(year)?, month, value(day)?)
    };
    match (first.len(), third.len()) {
        (4, ..=2) if value(first).is_ok() => reading(first, second, third),
        (_, 4) => match (reading(third, second, first), reading(third, first, second)) {
            (Ok(one), Ok(other)) if one != other => Err(DateFault::Ambiguous),
            (one, other) => one.or(other),
        },
        (..=2, 2) if value(first).and(value(third)).is_ok() => Err(DateFault::Ambiguous),
        _ => Err(DateFault::Unreadable),
    }
}

/// Spreadsheets and data frames add a time to a date.
fn without_midnight(text: &str) -> &str {
    let times = [" 00:00:00", "T00:00:00", "T00:00:00Z", " 00:00", " 0:00"];
    times.iter().find_map(|time| text.strip_suffix(time)).unwrap_or(text)
}

/// `13th` becomes `13`.
fn without_ordinal(part: &str) -> &str {
    let bare = ["st", "nd", "rd", "th"].iter().find_map(|ending| part.strip_suffix(ending));
    bare.filter(|bare| bare.parse::<u8>().is_ok()).unwrap_or(part)
}

#[rustfmt::skip]
pub const MONTHS: [&str; 12] = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
];
pub const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Its place among `names`, from 1. Three letters are enough.
fn number_named(name: &str, names: &[&str]) -> Option<u32> {
    let name = name.to_lowercase();
    let is_named = |whole: &str| name.len() >= 3 && whole.starts_with(&name);
    (1..).zip(names).find_map(|(number, whole)| is_named(whole).then_some(number))
}

fn civil(year: u32, month: u32, day: u32) -> Result<Date, DateFault> {
    let date =
        || Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok();
    date().ok_or(DateFault::Unreadable)
}
