//! frequencies.txt: trips that are templates for many runs.

use rustc_hash::FxHashMap;

use super::clock::{self, BAD_TIME};
use super::container::Container;
use super::log::Log;
use super::trips::Trips;
use crate::error::Result;
use crate::import::text::whole_number;
use crate::model::Secs;

const REQUIRED: [&str; 4] = ["trip_id", "start_time", "end_time", "headway_secs"];

/// By trip, the sorted departures from its first stop. None are left where all rows are faulty.
pub type Frequencies = FxHashMap<usize, Vec<Secs>>;

pub fn read(feed: &mut Container, trips: &Trips, log: &mut Log) -> Result<Frequencies> {
    let (mut frequencies, mut runs, limits) = (Frequencies::default(), 0, feed.limits.clone());
    let Some(mut table) = feed.table("frequencies.txt", &REQUIRED, log)? else {
        return Ok(frequencies);
    };
    let (columns, exact) = (table.require_all(REQUIRED)?, table.column(&["exact_times"]));
    while let Some(row) = table.next_row()? {
        let [id, start, end, headway] = columns.map(|column| row.get(column));
        let Some(trip) = trips.ids.find(id) else {
            log.dropped(row.line, "the trip is unknown", id);
            continue;
        };
        let known = frequencies.entry(trip).or_default();
        match departures(start, end, headway) {
            Ok(departures) => {
                runs += departures.len() as u64;
                let place = || format!("frequencies.txt: line {}", row.line);
                limits.check_frequency_runs(runs).map_err(|error| error.within(place()))?;
                known.extend(departures);
                if whole_number(row.get(exact)) != Some(1) {
                    log.defaulted(row.line, "a headway is taken as an exact schedule", id);
                }
            }
            Err(reason) => {
                log.dropped(row.line, reason, format_args!("{start} to {end} every {headway}"));
            }
        }
    }
    log.oddities(table.oddities());
    for departures in frequencies.values_mut() {
        departures.sort_unstable();
        departures.dedup();
    }
    log.count("trips with frequencies", frequencies.len());
    Ok(frequencies)
}

fn departures(
    start: &str,
    end: &str,
    headway: &str,
) -> Result<impl ExactSizeIterator<Item = Secs> + use<>, &'static str> {
    let (start, end) = clock::parse(start).zip(clock::parse(end)).ok_or(BAD_TIME)?;
    let headway = whole_number(headway).filter(|&secs| secs > 0);
    let headway = headway.ok_or("headway_secs is not a whole number above 0")?;
    if end <= start {
        return Err("the end_time is not after the start_time");
    }
    Ok((start..end).step_by(headway as usize))
}
