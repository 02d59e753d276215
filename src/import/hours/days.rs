//! The days that a sentence of opening hours names: dates, weeks and weekdays.

use super::scanner::{Scanned, Scanner};
use crate::import::text::{MONTHS, WEEKDAYS};
use crate::model::HoursRule;

const YEARS: std::ops::RangeInclusive<u32> = 1900..=2999;
const MOST_ITEMS: usize = 200;

/// Rules that shut those days whole. All days, if none is named.
pub fn read(scanner: &mut Scanner) -> Scanned<Vec<HoursRule>> {
    let every = HoursRule::ALWAYS_SHUT;
    let dates = or_else(scanner.list(dates)?, every.dates);
    let weeks = if scanner.take("week") { scanner.list(weeks)? } else { vec![every.weeks] };
    let weeks = weeks.into_iter().reduce(|a, b| a | b).ok_or_else(|| scanner.expected("a week"))?;
    scanner.take(":");
    let mut weekdays = or_else(scanner.list(weekdays)?, [every.weekdays, every.ordinals]);
    scanner.take(":");
    weekdays.dedup_by(|next, kept| {
        let is_alike = next[1] == kept[1];
        kept[0] |= if is_alike { next[0] } else { 0 };
        is_alike
    });
    weekdays.retain(|[days, _]| *days != 0);
    if dates.len().max(weekdays.len()) > MOST_ITEMS {
        return Err(scanner.expected("a shorter list"));
    }
    let rule = |dates, &[weekdays, ordinals]: &[u16; 2]| HoursRule {
        dates,
        weeks,
        weekdays,
        ordinals,
        ..every
    };
    Ok(dates.iter().flat_map(|&dates| weekdays.iter().map(move |days| rule(dates, days))).collect())
}

fn or_else<T>(list: Vec<T>, all: T) -> Vec<T> {
    if list.is_empty() { vec![all] } else { list }
}

/// A year, a month and a day, as far as they are written.
fn date(scanner: &mut Scanner) -> [Option<u32>; 3] {
    let (year, month) = (scanner.number(YEARS), scanner.name(&MONTHS, 3).map(|it| it as u32 + 1));
    [year, month, month.and_then(|_| scanner.number(1..=31))]
}

/// As in `Apr-Oct`, `Dec 24-26`, `2026` or `2026 Nov 01-2027 Mar 15`.
fn dates(scanner: &mut Scanner) -> Scanned<Option<[u32; 2]>> {
    let first = date(scanner);
    if first == [None; 3] {
        return Ok(None);
    }
    let last = match scanner.take("-").then(|| date(scanner)) {
        None => Some(first),
        Some([None, None, _]) => {
            first[2].and(scanner.number(1..=31)).map(|day| [None, first[1], Some(day)])
        }
        Some(last) => Some(last).filter(|_| {
            last[0].is_some() <= first[0].is_some() && last[1].is_some() == first[1].is_some()
        }),
    };
    let last =
        last.ok_or_else(|| scanner.expected("the end of the range, written as its start"))?;
    let from = first[1].unwrap_or(1) * 100 + first[2].unwrap_or(1);
    let until = last[1].unwrap_or(12) * 100 + last[2].unwrap_or(31);
    let years =
        first[0].map_or([0; 2], |year| [year, last[0].unwrap_or(year + u32::from(until < from))]);
    Ok(Some([years[0] * 10_000 + from, years[1] * 10_000 + until]))
}

/// A bit for each number from `first` to `last`, going round after `count`.
fn bits(first: u32, last: u32, count: u32) -> u64 {
    (0..=(last + count - first) % count).fold(0, |bits, step| bits | 1 << ((first + step) % count))
}

/// As in `5`, `10-20` or `1-53/2`.
fn weeks(scanner: &mut Scanner) -> Scanned<Option<u64>> {
    let Some(first) = scanner.number(1..=53) else { return Ok(None) };
    let mut after = |sign, usual| match scanner.take(sign) {
        true => scanner.number(1..=53).ok_or_else(|| scanner.expected("a number of weeks")),
        false => Ok(usual),
    };
    let (last, step) = (after("-", first)?, after("/", 1)?);
    let steps = (0..54).step_by(step as usize).fold(0, |bits, on| bits | 1 << ((first + on) % 54));
    Ok(Some(bits(first, last, 54) & steps))
}

/// As in `Mo-Fr` or `Su[1,-1]`: the weekdays, and which of them in a month.
fn weekdays(scanner: &mut Scanner) -> Scanned<Option<[u16; 2]>> {
    let all = HoursRule::ALWAYS_SHUT.ordinals;
    if scanner.one_of(&["ph", "sh"]).is_some() {
        scanner.has_met_holidays = true;
        // `SH Mo-Fr` means those days within the holidays.
        if scanner.name(&WEEKDAYS, 2).is_some() && scanner.take("-") {
            scanner.name(&WEEKDAYS, 2);
        }
        return Ok(Some([0, all]));
    }
    let Some(first) = scanner.name(&WEEKDAYS, 2) else { return Ok(None) };
    let last = if scanner.take("-") { scanner.name(&WEEKDAYS, 2) } else { Some(first) };
    let days =
        bits(first as u32, last.ok_or_else(|| scanner.expected("a weekday"))? as u32, 7) as u16;
    if !scanner.take("[") {
        return Ok(Some([days, all]));
    }
    let ordinals = scanner.list(|it| Ok(it.attempt(ordinals)))?.into_iter().reduce(|a, b| a | b);
    let ordinals = ordinals.filter(|_| scanner.take("]"));
    Ok(Some([days, ordinals.ok_or_else(|| scanner.expected("a list such as [1,-1]"))?]))
}

fn ordinals(scanner: &mut Scanner) -> Option<u16> {
    let (shift, first) = (if scanner.take("-") { 5 } else { 0 }, scanner.number(1..=5)?);
    let last = if scanner.take("-") { scanner.number(first..=5)? } else { first };
    Some((bits(first - 1, last - 1, 5) as u16) << shift)
}
