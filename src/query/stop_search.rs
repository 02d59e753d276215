//! Finds stops by a part of their name.

use std::cmp::Reverse;

use schemars::JsonSchema;
use serde::Serialize;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Location, Region};
use crate::model::{Id, IdVec, StationId, StopId};

/// Stops of one name that are closer than this are listed once.
const SAME_PLACE_M: f64 = 500.0;

/// A stop or a parent station.
#[derive(Debug, Serialize, JsonSchema)]
pub struct StopMatch {
    /// What to give as `from` or `to`.
    pub place: String,
    #[serde(flatten)]
    pub location: Location,
}

#[derive(Clone, Copy)]
enum Target {
    Stop(StopId),
    Station(StationId),
}

struct Entry {
    name: Box<str>,
    /// How often vehicles call, over all built dates.
    calls: u64,
    target: Target,
}

/// The busiest first.
pub struct StopIndex(Vec<Entry>);

impl StopIndex {
    pub fn new(region: &Region) -> Self {
        let timetable = region.timetable();
        let mut calls = IdVec::<StopId, u64>::filled(0, timetable.stop_count());
        for (route, halts) in timetable.calls.entries() {
            halts.iter().for_each(|halt| calls[halt.stop] += timetable.runs[route].len() as u64);
        }
        let entry = |name, calls, target| Entry { name: folded(name).into(), calls, target };
        let mut entries = Vec::new();
        let mut listed = vec![false; calls.len()];
        for (station, platforms) in timetable.stations.platforms.entries() {
            let (name, total) =
                (&timetable.stations.names[station], platforms.iter().map(|&stop| calls[stop]));
            entries.push(entry(name, total.sum(), Target::Station(station)));
            platforms.iter().for_each(|stop| listed[stop.index()] = true);
        }
        let others = timetable.stops.names.entries().filter(|(stop, _)| !listed[stop.index()]);
        entries.extend(others.map(|(stop, name)| entry(name, calls[stop], Target::Stop(stop))));
        entries.sort_by_key(|entry| Reverse(entry.calls));
        Self(entries)
    }

    /// Whole names come first, then those with words that begin as asked, then the rest.
    pub fn find(&self, region: &Region, text: &str, limit: usize) -> Vec<StopMatch> {
        let wanted = folded(text);
        let starts: Vec<_> = wanted.split_whitespace().map(|word| format!(" {word}")).collect();
        let rank = |name: &str| match () {
            () if starts.is_empty() || !starts.iter().all(|word| name.contains(&word[1..])) => None,
            () if name == wanted => Some(0),
            () => Some(1 + u8::from(!starts.iter().all(|word| name.contains(word)))),
        };
        let mut ranked: Vec<_> = self.0.iter().filter_map(|e| Some((rank(&e.name)?, e))).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        let mut kept: Vec<&Entry> = Vec::new();
        for (_, entry) in ranked {
            let repeats = |other: &&Entry| {
                other.name == entry.name
                    && metres(region, other.target, entry.target) < SAME_PLACE_M
            };
            if kept.len() == limit {
                break;
            } else if !kept.iter().any(repeats) {
                kept.push(entry);
            }
        }
        kept.into_iter().map(|entry| describe(region, entry.target)).collect()
    }
}

fn metres(region: &Region, one: Target, other: Target) -> f64 {
    let [one, other] = [one, other].map(|target| match target {
        Target::Stop(stop) => region.timetable().stops.sites.coords[stop],
        Target::Station(station) => region.timetable().stations.coords[station],
    });
    one.metres_to(other)
}

fn describe(region: &Region, target: Target) -> StopMatch {
    let location = match target {
        Target::Stop(stop) => region.stop_location(stop),
        Target::Station(station) => region.station_location(station),
    };
    StopMatch { place: format!("stop:{}", location.stop_id.as_deref().unwrap_or("")), location }
}

/// Each word after a space, without case, accents or punctuation.
pub fn folded(text: &str) -> String {
    let plain: String =
        text.to_lowercase().replace('ß', "ss").nfkd().filter(|&c| !is_combining_mark(c)).collect();
    let words = plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.flat_map(|word| [" ", word]).collect()
}
