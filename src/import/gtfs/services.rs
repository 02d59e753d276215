//! calendar.txt and calendar_dates.txt: the dates on which trips run.

use jiff::ToSpan;
use jiff::civil::Date;

use super::container::Container;
use super::interner::Names;
use super::log::Log;
use crate::error::{Error, Result};
use crate::import::text::{self, Column, DateFault, Row, Table, WEEKDAYS, whole_number};

const WEEK_COLUMNS: [&str; 3] = ["service_id", "start_date", "end_date"];
const DATE_COLUMNS: [&str; 3] = ["service_id", "date", "exception_type"];

struct Weekly {
    /// Bit 0 is Monday.
    weekdays: u8,
    first: Date,
    last: Date,
}

impl Weekly {
    fn has(&self, date: Date) -> bool {
        (self.first..=self.last).contains(&date)
            && self.weekdays >> date.weekday().to_monday_zero_offset() & 1 == 1
    }
}

struct Exception {
    date: Date,
    runs: bool,
    line: u32,
}

#[derive(Default)]
pub struct ServiceDays {
    weeks: Vec<Weekly>,
    /// Sorted, with one for each date.
    exceptions: Vec<Exception>,
}

impl ServiceDays {
    pub fn runs_on(&self, date: Date) -> bool {
        match self.exceptions.binary_search_by_key(&date, |exception| exception.date) {
            Ok(at) => self.exceptions[at].runs,
            Err(_) => self.weeks.iter().any(|week| week.has(date)),
        }
    }

    /// Some of its dates, the first and the last among them.
    pub fn outer_dates(&self) -> impl Iterator<Item = Date> {
        let ends = self.weeks.iter().filter(|week| week.weekdays != 0).flat_map(|week| {
            [(week.first, 1), (week.last, -1)].map(|(end, step)| {
                let is_within = |date: &Date| (week.first..=week.last).contains(date);
                end.series(step.days()).take_while(is_within).find(|&date| self.runs_on(date))
            })
        });
        let added = self.exceptions.iter().filter(|exception| exception.runs);
        ends.flatten().chain(added.map(|exception| exception.date))
    }
}

#[derive(Default)]
pub struct Services {
    pub ids: Names,
    pub all: Vec<ServiceDays>,
}

impl Services {
    pub fn read(feed: &mut Container, log: &mut Log) -> Result<Self> {
        let mut services = Self::default();
        let week_columns = [&WEEK_COLUMNS[..], &WEEKDAYS].concat();
        let weeks = feed.table("calendar.txt", &week_columns, log)?;
        let has_weeks = weeks.map(|table| services.read_weeks(table, log)).transpose()?.is_some();
        match feed.table("calendar_dates.txt", &DATE_COLUMNS, log)? {
            Some(table) => services.read_exceptions(table, log)?,
            None if has_weeks => {}
            None => {
                let message = "it has neither calendar.txt nor calendar_dates.txt; it needs one";
                return Err(Error::failure(message));
            }
        }
        log.count("services", services.all.len());
        Ok(services)
    }

    fn named(&mut self, row: Row, id: Column, log: &mut Log) -> Option<&mut ServiceDays> {
        if row.get(id).is_empty() {
            log.dropped(row.line, "the service_id is blank", "");
            return None;
        }
        let number = self.ids.intern(row.get(id));
        self.all.resize_with(self.ids.len(), ServiceDays::default);
        Some(&mut self.all[number])
    }

    fn read_weeks(&mut self, mut table: Table, log: &mut Log) -> Result<()> {
        let [id, start, end] = table.require_all(WEEK_COLUMNS)?;
        let days = table.require_all(WEEKDAYS)?;
        while let Some(row) = table.next_row()? {
            let Some(first) = date(row, start, log)? else { continue };
            let Some(last) = date(row, end, log)? else { continue };
            let add = |bits: u8, &day| Some(bits << 1 | u8::from(flag(row.get(day))?));
            let Some(weekdays) = days.iter().rev().try_fold(0, add) else {
                log.dropped(row.line, "a weekday is neither 0 nor 1", row.get(id));
                continue;
            };
            if last < first {
                log.dropped(row.line, "the end_date is before the start_date", row.get(id));
                continue;
            }
            let Some(ServiceDays { weeks, .. }) = self.named(row, id, log) else { continue };
            if !weeks.is_empty() {
                log.noted(row.line, "the service has several rows, and all count", row.get(id));
            }
            weeks.push(Weekly { weekdays, first, last });
        }
        log.oddities(table.oddities());
        Ok(())
    }

    fn read_exceptions(&mut self, mut table: Table, log: &mut Log) -> Result<()> {
        let [id, day, kind] = table.require_all(DATE_COLUMNS)?;
        while let Some(row) = table.next_row()? {
            let Some(date) = date(row, day, log)? else { continue };
            let Some(kind @ (1 | 2)) = whole_number(row.get(kind)) else {
                log.dropped(row.line, "the exception_type is neither 1 nor 2", row.get(kind));
                continue;
            };
            let Some(service) = self.named(row, id, log) else { continue };
            service.exceptions.push(Exception { date, runs: kind == 1, line: row.line as u32 });
        }
        log.oddities(table.oddities());
        for service in &mut self.all {
            // Of rows that contradict each other the removal counts: it promises no false journey.
            service.exceptions.sort_by_key(|exception| (exception.date, exception.runs));
            service.exceptions.dedup_by(|other, kept| {
                let repeats = other.date == kept.date;
                if repeats {
                    let reason = "another row has this service and date";
                    log.dropped(other.line.into(), reason, other.date);
                }
                repeats
            });
        }
        Ok(())
    }
}

pub fn flag(text: &str) -> Option<bool> {
    match whole_number(text) {
        Some(number) => (number <= 1).then_some(number == 1),
        None if text.is_empty() => Some(false),
        None => text.to_ascii_lowercase().parse().ok(),
    }
}

/// An unreadable date costs its row; an ambiguous one stops the build.
fn date(row: Row, column: Column, log: &mut Log) -> Result<Option<Date>> {
    let (text, line) = (row.get(column), row.line);
    match text::date(text) {
        Ok(date) => Ok(Some(date)),
        Err(DateFault::Unreadable) => {
            log.dropped(line, "a date is not YYYYMMDD", text);
            Ok(None)
        }
        Err(fault) => Err(Error::failure(format!("{}: line {line}: {text:?} {fault}", log.file))),
    }
}
