//! agency.txt: names for bike rules, and the zones in which times count.

use jiff::tz::TimeZone;

use super::container::Container;
use super::interner::Names;
use super::log::Log;
use super::window::zone_named;
use crate::error::{Error, Result};

const COLUMNS: [&str; 3] = ["agency_id", "agency_name", "agency_timezone"];

#[derive(Default)]
pub struct Agency {
    pub name: String,
    /// An index into [`Agencies::zones`].
    pub zone: usize,
}

#[derive(Default)]
pub struct Agencies {
    pub ids: Names,
    /// At least one.
    pub all: Vec<Agency>,
    /// At least one.
    pub zones: Vec<TimeZone>,
}

impl Agencies {
    /// `fallback` is the zone of a feed that names none.
    pub fn read(feed: &mut Container, fallback: Option<&TimeZone>, log: &mut Log) -> Result<Self> {
        let mut agencies = Self::default();
        let mut fault = String::from("agency.txt is missing or has no rows");
        if let Some(mut table) = feed.table("agency.txt", &COLUMNS, log)? {
            let [id, name, timezone] = COLUMNS.map(|name| table.column(&[name]));
            while let Some(row) = table.next_row()? {
                let (line, timezone) = (row.line, row.get(timezone));
                if agencies.ids.intern(row.get(id)) < agencies.all.len() {
                    log.dropped(line, "an earlier row has this agency_id", row.get(id));
                    continue;
                }
                let zone = zone_named(timezone).map(|zone| agencies.number(zone));
                if zone.is_none() {
                    log.defaulted(line, "the time zone is unknown", timezone);
                    fault = format!("agency.txt: line {line}: {timezone:?} is no IANA time zone");
                } else if zone != Some(0) {
                    log.noted(line, "the time zone is not that of the first agency", timezone);
                }
                agencies.all.push(Agency { name: row.get(name).into(), zone: zone.unwrap_or(0) });
            }
            log.oddities(table.oddities());
        }
        log.count("agencies", agencies.all.len());
        if agencies.all.is_empty() {
            log.defaulted(1, "there is no agency, so times count in the region's zone", "");
            agencies.ids.intern("");
            agencies.all.push(Agency::default());
        }
        if agencies.zones.is_empty() {
            let remedy = "mend it, or set the region's timezone";
            let zone = fallback.ok_or_else(|| Error::failure(format!("{fault}; {remedy}")))?;
            agencies.zones.push(zone.clone());
        }
        Ok(agencies)
    }

    fn number(&mut self, zone: TimeZone) -> usize {
        let known = self.zones.iter().position(|known| known.iana_name() == zone.iana_name());
        known.unwrap_or_else(|| {
            self.zones.push(zone);
            self.zones.len() - 1
        })
    }
}
