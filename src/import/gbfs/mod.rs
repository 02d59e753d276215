//! GBFS 1.x to 3.x: a system's docks and zones for a build, and its state for a query.

mod catalogue;
mod fleet;
mod geometry;
mod json;
mod kinds;
mod live;
mod notes;
mod opening;
mod precedence;
mod system;
#[cfg(test)]
mod tests;
mod zones;

use std::path::Path;

pub use catalogue::{CatalogueRow, Glance, glance, read_catalogue};
pub use json::Json;
pub use kinds::BikeKind;
pub use live::{LiveState, live_from, read_live};
pub use system::read_system;
pub use zones::read_geojson;

use super::limits::Limits;
use crate::error::{Error, Result};

const INFORMATION: &str = "system_information.json";
const STATIONS: &str = "station_information.json";
const VEHICLE_TYPES: &str = "vehicle_types.json";
const ZONES: &str = "geofencing_zones.json";
const HOURS: &str = "system_hours.json";
const CALENDAR: &str = "system_calendar.json";
const STATUS: &str = "station_status.json";
const FREE_BIKES: &str = "free_bike_status.json";
const VEHICLES: &str = "vehicle_status.json";

/// What a build reads, along with station_status.json.
pub const STATIC_FILES: &[&str] = &[INFORMATION, STATIONS, VEHICLE_TYPES, ZONES, HOURS, CALENDAR];

/// What the live state is read from, along with vehicle_types.json.
pub const LIVE_FILES: &[&str] = &[STATUS, FREE_BIKES, VEHICLES];

/// The folder that a local source means: itself, or the one that its gbfs.json is in.
pub fn folder_of(source: &Path) -> &Path {
    let is_file = source.is_file() || (!source.is_dir() && source.ends_with("gbfs.json"));
    source.parent().filter(|_| is_file).unwrap_or(source)
}

/// The files that Velohop reads among those that a discovery file names, each with its URL.
pub fn listed_files(discovery: &[u8]) -> Result<Vec<(String, String)>> {
    let root = json::parse(discovery, &Limits::default())?;
    let data = Json::of(&root).get("data");
    // Before version 3 each language has a list of its own.
    let mut lists = [data, data.get("en")].into_iter().chain(data.values());
    let feeds = lists.find_map(|it| it.get("feeds").list()).ok_or_else(|| {
        Error::failure("it has no list data.feeds, so it is not a GBFS discovery file (gbfs.json)")
    })?;
    let named = |feed: Json| {
        let name = feed.get("name").text()?.to_lowercase();
        Some((format!("{}.json", name.trim_end_matches(".json")), feed.get("url").text()?))
    };
    let listed: Vec<_> = feeds.filter_map(named).collect();
    let wanted = STATIC_FILES.iter().chain(LIVE_FILES);
    Ok(wanted.filter_map(|file| listed.iter().find(|it| it.0 == *file)).cloned().collect())
}
