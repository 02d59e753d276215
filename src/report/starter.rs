//! The pipeline.toml that `velohop init` writes.

use std::path::{Path, absolute};

use crate::error::{Error, Result};
use crate::import::gtfs::Survey;
use crate::import::limits::Limits;

const MAX_DAYS: i32 = 7;

/// A commented configuration for one feed and one map, to be saved in `folder`.
pub fn starter_config(feed: &Path, map: &Path, folder: &Path) -> Result<String> {
    let survey = Survey::read(feed, &Limits::default())?;
    if map.metadata().map_err(|cause| Error::io("read", map, cause))?.is_dir() {
        return Err(Error::usage(format!("{} is a folder, not an OSM file", map.display())));
    }
    let today = survey.zone.to_datetime(jiff::Timestamp::now()).date();
    let (first, last, start) = (survey.first, survey.last, survey.good_start(today));
    let days = MAX_DAYS.min((last - start).get_days() + 1);
    let (region, id) = (name_of(map, "region"), name_of(feed, "feed"));
    let (feed, map) = (quoted_path(feed, folder)?, quoted_path(map, folder)?);
    let timezone = survey.zone.iana_name().unwrap_or("UTC");
    Ok(format!(
        r#"# Build it with `velohop build {region}`. Relative paths start at this file's folder.
# Keys that are commented out show their defaults.

# artifacts = "artifacts"  # the region is published at artifacts/{region}

[regions.{region}]
osm = {map}
# The feed has trips from {first} to {last}. Without start_date a build starts today.
start_date = "{start}"
days = {days}
# timezone = "{timezone}"  # that of the feed's first agency
# max_journey_h = 24
# walk_kmh = 4.5
# bike_kmh = 20.0
# board_buffer_s = 60  # before every boarding, unless transfers.txt says otherwise

# One such table for each feed.
[[regions.{region}.gtfs]]
id = "{id}"  # its stops are called stop:{id}:STOP_ID
source = {feed}
# What carries bikes where the feed does not say: tram, subway, rail, bus, ferry, cable, other.
bikes_if_unknown = []

[regions.{region}.bikes]
osm = true  # take the map's docks
# csv = []  # lists of docks with the columns name, operator, lat, lon
# gbfs = []  # as in [{{ id = "city", source = "gbfs/gbfs.json" }}]
# aliases = {{}}  # as in {{ "Call a Bike" = ["DB Rent", "DB Connect"] }}
"#
    ))
}

/// The file's name up to its first dot, as a bare TOML key.
fn name_of(path: &Path, fallback: &str) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let stem = name.split('.').next().unwrap_or_default().trim_end_matches("-latest");
    let words = stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    Some(words.collect::<Vec<_>>().join("-"))
        .filter(|name| !name.is_empty())
        .unwrap_or(fallback.into())
}

/// Relative where it lies within `folder`.
fn quoted_path(path: &Path, folder: &Path) -> Result<String> {
    let whole = |path: &Path| absolute(path).map_err(|cause| Error::io("find", path, cause));
    let (path, folder) = (whole(path)?, whole(&Path::new(".").join(folder))?);
    let text = path.strip_prefix(folder).unwrap_or(&path).to_str().ok_or_else(|| {
        Error::usage(format!("{} cannot be written in TOML, as it is not UTF-8", path.display()))
    })?;
    Ok(toml::Value::from(if text.is_empty() { "." } else { text }).to_string())
}
