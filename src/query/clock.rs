//! Between times as people write them and the model's seconds.

use jiff::Timestamp;
use jiff::civil::{self, Date, DateTime};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::plan::Instant;
use crate::error::{Error, Result};
use crate::import::gtfs::zone_named;
use crate::import::{self, text::DateFault};
use crate::model::{Calendar, Time};

pub struct Clock {
    zone: TimeZone,
    calendar: Calendar,
}

impl Clock {
    pub fn new(calendar: &Calendar) -> Result<Self> {
        let name = &calendar.timezone;
        let unknown = || Error::failure(format!("this release does not know the time zone {name}"));
        Ok(Self { zone: zone_named(name).ok_or_else(unknown)?, calendar: calendar.clone() })
    }

    pub fn instant(&self, time: Time) -> Instant {
        self.unix_instant(self.calendar.epoch + i64::from(time))
    }

    pub fn unix_instant(&self, seconds: i64) -> Instant {
        let at = Timestamp::from_second(seconds).unwrap_or(Timestamp::UNIX_EPOCH);
        Instant::new(at, self.zone.to_offset(at))
    }

    /// A time on one of the built dates. Part of a second counts as a whole one.
    pub fn departure(&self, text: &str) -> Result<Time> {
        let at = self.parse(text)?;
        let seconds = at.as_second() + i64::from(at.subsec_nanosecond() > 0);
        self.within(text, seconds, self.calendar.end - 1)
    }

    /// A time by which a journey that leaves on a built date can arrive.
    pub fn arrival(&self, text: &str) -> Result<Time> {
        let last = self.calendar.end - 1 + self.calendar.max_journey;
        self.within(text, self.parse(text)?.as_second(), last)
    }

    fn within(&self, text: &str, unix_seconds: i64, last: Time) -> Result<Time> {
        let time = Time::try_from(unix_seconds - self.calendar.epoch).ok();
        time.filter(|time| (0..=last).contains(time)).ok_or_else(|| {
            let [first, last] = self.built_dates();
            let dates =
                if first == last { first.to_string() } else { format!("{first} to {last}") };
            Error::usage(format!(
                "{text:?} is outside the built dates, {dates} in {}; choose a time within them, \
                 or build the region with another start_date",
                self.calendar.timezone
            ))
        })
    }

    fn parse(&self, text: &str) -> Result<Timestamp> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("now") {
            return Ok(Timestamp::now());
        }
        if let Ok(at) = text.parse() {
            return Ok(at);
        }
        let not_a_time = |why: &str| {
            let day = self.instant(0).local().date();
            Error::usage(format!(
                "{text:?} is not a time{why}; write 08:00 or {day}T08:00 for the region's clock, \
                 or {day}T08:00:00Z or {day}T08:00:00+02:00 with an offset"
            ))
        };
        let (date, time, offset) = split(text).ok_or_else(|| not_a_time(""))?;
        let date = match (date, import::text::date(date)) {
            ("", _) if offset.is_empty() => self.implied_date(text, Timestamp::now())?,
            (_, Ok(date)) => date,
            (_, Err(DateFault::Ambiguous)) => {
                return Err(not_a_time(", as its date has two readings"));
            }
            _ => return Err(not_a_time("")),
        };
        let local = date.to_datetime(time);
        if !offset.is_empty() {
            return format!("{local}{offset}").parse().map_err(|_| not_a_time(""));
        }
        let offset = self.offset_at(local)?;
        offset.to_timestamp(local).map_err(|cause| Error::usage(format!("{text:?}: {cause}")))
    }

    pub fn built_dates(&self) -> [Date; 2] {
        [0, self.calendar.end - 1].map(|at| self.instant(at).local().date())
    }

    /// The date of a time that is written without one.
    fn implied_date(&self, text: &str, now: Timestamp) -> Result<Date> {
        let ([first, last], today) = (self.built_dates(), self.zone.to_datetime(now).date());
        if first == last || (first..=last).contains(&today) {
            return Ok(today.clamp(first, last));
        }
        Err(Error::usage(format!(
            "{text:?} needs a date, as today is not among the built ones, {first} to {last}; \
             write it as in {first}T08:00"
        )))
    }

    fn offset_at(&self, local: DateTime) -> Result<Offset> {
        let zone = &self.calendar.timezone;
        match self.zone.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } => Ok(offset),
            AmbiguousOffset::Gap { .. } => Err(Error::usage(format!(
                "{local} does not exist in {zone}, where the clocks go forward then; \
                 choose a time before or after the change"
            ))),
            AmbiguousOffset::Fold { before, after } => {
                let [first, second] = [before, after].map(|offset| {
                    Instant::new(offset.to_timestamp(local).unwrap_or_default(), offset)
                });
                Err(Error::usage(format!(
                    "{local} occurs twice in {zone}, where the clocks go back then; \
                     write {first} or {second}"
                )))
            }
        }
    }
}

/// The date, the time of day and the offset. The first and the last can be empty.
fn split(text: &str) -> Option<(&str, civil::Time, &str)> {
    let start = text[..text.find(':')?].trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (date, rest) = text.split_at(start);
    // Databases and mail headers write the zone's name in place of `Z`.
    let universal = ["UTC", "GMT"].iter().find_map(|name| Some((rest.strip_suffix(name)?, "Z")));
    let (time, offset) = universal
        .unwrap_or_else(|| rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len())));
    if time.contains(['Z', 'z', '+', '-']) {
        return None;
    }
    let is_separator = |c: char| c.is_whitespace() || c == ',';
    let bare = date.strip_suffix(['T', 't']).unwrap_or(date).trim_end_matches(is_separator);
    let is_apart = date.is_empty() || !bare.is_empty() && bare.len() < date.len();
    Some((bare, time_of_day(time).filter(|_| is_apart)?, offset))
}

/// `8:00`, `08:00:30`, `08:00:30.5` or `8:00 PM`.
fn time_of_day(text: &str) -> Option<civil::Time> {
    let text = text.trim().to_ascii_lowercase();
    let half = [("am", 0), ("a.m.", 0), ("pm", 12), ("p.m.", 12)].into_iter();
    let half = half.filter_map(|(mark, hours)| Some((text.strip_suffix(mark)?, hours))).next();
    let (hour, rest) = half.map_or(&*text, |it| it.0.trim_end()).split_once(':')?;
    let hour = match (hour.parse::<u8>().ok().filter(|_| hour.len() <= 2)?, half) {
        (hour @ 1..=12, Some((_, added))) => hour % 12 + added,
        (_, Some(_)) => return None,
        (hour, None) => hour,
    };
    // The parser would ignore the name of a zone.
    format!("{hour:02}:{rest}").parse().ok().filter(|_| !rest.contains('['))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::DAY;

    /// One day in Berlin, of `hours` hours.
    fn clock(midnight: &str, hours: i32) -> Clock {
        let epoch = midnight.parse::<Timestamp>().unwrap().as_second();
        let timezone = "Europe/Berlin".into();
        Clock::new(&Calendar { epoch, timezone, days: 1, end: hours * 3600, max_journey: DAY })
            .unwrap()
    }

    fn refusal(clock: &Clock, text: &str) -> String {
        clock.departure(text).unwrap_err().to_string()
    }

    #[test]
    fn spellings_of_one_instant_agree() {
        let clock = clock("2026-05-12T00:00+02:00", 24);
        for text in [
            "2026-05-12T08:00",
            "08:00",
            "8:00:00",
            "2026-05-12 08:00:00",
            "2026-05-12 8:00",
            "2026/5/12 8:00:00.000",
            "12 May 2026 08:00",
            "May 12, 2026, 8:00\u{202f}AM",
            "12-May-2026 7:00 +01:00",
            "Tuesday, May 12, 2026 8:00 a.m.",
            "Tue, 12 May 2026 08:00:00 +0200",
            "Tue, 12 May 2026 06:00:00 GMT",
            "2026-05-12 06:00:00 UTC",
            "2026年5月12日 8:00",
            "2026-05-12T06:00:00Z",
            "2026-05-12T01:00:00-05:00",
            "2026-05-12T07:59:59.2+02:00",
        ] {
            assert_eq!(clock.departure(text).unwrap(), 8 * 3600, "{text}");
        }
        assert_eq!(clock.arrival("2026-05-12T08:00:00.9").unwrap(), 8 * 3600);
        assert_eq!(clock.instant(8 * 3600).to_string(), "2026-05-12T08:00:00+02:00");
    }

    #[test]
    fn day_and_month_are_told_apart_where_only_one_order_fits() {
        let clock = clock("2026-05-13T00:00+02:00", 24);
        for text in ["13.05.2026 20:00", "5/13/2026 8:00 PM", "13/5/2026 20:00:00"] {
            assert_eq!(clock.departure(text).unwrap(), 20 * 3600, "{text}");
        }
        assert_eq!(clock.departure("5/13/2026 12:30:00 AM").unwrap(), 1800);
        assert!(refusal(&clock, "12.05.2026 08:00").contains("its date has two readings"));
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        let clock = clock("2026-05-12T00:00+02:00", 24);
        for text in [
            "2026-05-12",
            "8",
            "8:5",
            "25:00",
            "13:00 pm",
            "8:00 CET",
            "8:00 UTC",
            "2026-05-12 8:00+02:00 UTC",
            "Mon, 12 May 2026 08:00",
            "08:00Z",
            "T08:00",
            "5/12/26 8:00",
            "2026-05-1208:00",
            "12.05.2026 08:00",
            "2026-05-12T08:00[Asia/Tokyo]",
            "",
        ] {
            assert!(refusal(&clock, text).contains("is not a time"), "{text}");
        }
    }

    #[test]
    fn a_time_without_a_date_is_today_if_that_is_built() {
        let week = clock("2026-05-12T00:00+02:00", 7 * 24);
        let date = |now: &str| week.implied_date("08:00", now.parse().unwrap());
        assert_eq!(date("2026-05-13T22:30Z").unwrap(), civil::date(2026, 5, 14));
        assert!(date("2026-05-18T22:30Z").unwrap_err().to_string().contains("needs a date"));
    }

    #[test]
    fn only_arrivals_may_follow_the_built_dates() {
        let clock = clock("2026-05-12T00:00+02:00", 24);
        assert_eq!(clock.departure("2026-05-12T23:59:59").unwrap(), DAY - 1);
        for text in ["2026-05-13T00:00", "2026-05-11T23:59:59", "9999-01-01T00:00"] {
            assert!(refusal(&clock, text).contains("outside the built dates, 2026-05-12"));
        }
        assert_eq!(clock.arrival("2026-05-13T01:00").unwrap(), 25 * 3600);
    }

    #[test]
    fn a_skipped_time_is_refused() {
        let clock = clock("2026-03-29T00:00+01:00", 23);
        assert!(refusal(&clock, "2026-03-29T02:30").contains("does not exist"));
        assert_eq!(clock.departure("2026-03-29T03:00").unwrap(), 2 * 3600);
        assert_eq!(clock.instant(2 * 3600).to_string(), "2026-03-29T03:00:00+02:00");
    }

    #[test]
    fn a_repeated_time_needs_its_offset() {
        let clock = clock("2026-10-25T00:00+02:00", 25);
        let both = "2026-10-25T02:30:00+02:00 or 2026-10-25T02:30:00+01:00";
        assert!(refusal(&clock, "2026-10-25T02:30").contains(both));
        assert_eq!(clock.departure("2026-10-25T02:00:00+01:00").unwrap(), 3 * 3600);
    }
}
