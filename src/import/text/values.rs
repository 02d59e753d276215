//! Numbers and dates as people and spreadsheets spell them.

use jiff::civil::Date;

/// A finite number with a decimal point or a decimal comma.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    let respelled = || text.replace(',', ".").replace('\u{2212}', "-").parse().ok();
    text.parse().ok().or_else(respelled).filter(|value: &f64| value.is_finite())
}

/// A whole number that is not negative. A spreadsheet's `3.0` is 3, but `3.000` could be 3000 and
/// is refused.
#[inline]
pub fn whole_number(text: &str) -> Option<u32> {
    text.parse().ok().or_else(|| {
        let (whole, fraction) = text.split_once(['.', ','])?;
        matches!(fraction, "0" | "00").then(|| whole.parse().ok())?
    })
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
    if let Some(digits) = whole_number(text).filter(|digits| (1e7..1e8).contains(&(*digits).into()))
    {
        return civil(digits / 10_000, digits / 100 % 100, digits % 100);
    }
    let parts: Vec<&str> =
        text.split(['-', '/', '.', ' ', ',']).filter(|part| !part.is_empty()).collect();
    let [first, second, third] = parts[..] else { return Err(DateFault::Unreadable) };
    let value = |part: &str| part.parse::<u32>().map_err(|_| DateFault::Unreadable);
    let reading = |year: &str, month: &str, day: &str| {
        civil(value(year)?, month_named(month).map_or_else(|| value(month), Ok)?, value(day)?)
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

fn month_named(name: &str) -> Option<u32> {
    let months = "january february march april may june july august september october november \
                  december";
    let name = name.to_lowercase();
    let is_named = |month: &str| name.len() >= 3 && month.starts_with(&name);
    (1..).zip(months.split(' ')).find_map(|(number, month)| is_named(month).then_some(number))
}

fn civil(year: u32, month: u32, day: u32) -> Result<Date, DateFault> {
    let date =
        || Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok();
    date().ok_or(DateFault::Unreadable)
}
