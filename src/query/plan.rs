//! The answer to a query. Its JSON form is described by schemas/result.schema.json.

use std::borrow::Cow;
use std::fmt;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer};

use crate::model::Coord;

/// Every Pareto-optimal journey between two places.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Plan {
    /// Fewest trips first. For a range of departures: by departure, then by trips. Suggestions come
    /// by arrival.
    pub journeys: Vec<Journey>,
    /// Why there is no journey, in a sentence for the traveller.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The origin that was asked for.
    pub from: Location,
    /// The target that was asked for.
    pub to: Location,
    /// The algorithm that found the journeys.
    pub algorithm: &'static str,
    /// Reasons to doubt the answer, such as stale live state.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The credits that must be shown with the journeys.
    pub attribution: Vec<String>,
}

/// One way from the origin to the target.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Journey {
    /// When to leave the origin. At a stop, this is its boarding buffer before the vehicle leaves.
    pub departure: Instant,
    /// When the target is reached.
    pub arrival: Instant,
    /// Seconds from departure to arrival.
    pub duration_s: u32,
    /// The vehicles boarded, plus the rentals where those count as trips.
    pub trips: u32,
    /// The bikes picked up.
    pub rentals: u32,
    /// What a suggestion is best at.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tags: Vec<Tag>,
    /// Empty when the origin is the target.
    pub legs: Vec<Leg>,
}

/// Why a journey is suggested.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Tag {
    /// It costs least, where effort and hassle count beside time.
    Best,
    /// It costs least where walking and cycling weigh more.
    Easy,
    /// It costs least among the journeys without a rental.
    NoBike,
    /// It arrives first, or with an arrival time leaves last.
    Fastest,
}

impl Tag {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Best => "best",
            Self::Easy => "easy",
            Self::NoBike => "no-bike",
            Self::Fastest => "fastest",
        }
    }
}

/// A part of a journey in one mode.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Leg {
    /// What the traveller does.
    pub mode: Mode,
    /// Whose shared bike the traveller has, on board too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operator: Option<String>,
    /// Transit: `FEED_ID:TRIP_ID`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trip_id: Option<String>,
    /// Transit: the name of the line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<String>,
    /// Transit: tram, subway, rail, bus, ferry, cable or other.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vehicle: Option<String>,
    /// Transit: the destination that the vehicle shows where the leg begins, if the feed gives one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub headsign: Option<String>,
    /// Transit: true where the traveller is still on board from the leg before; absent otherwise.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub stay_seated: bool,
    /// Transit: what to do so that the vehicle halts for getting on or off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub on_request: Option<OnRequest>,
    /// Walk or bike: the name of the entrance by which it enters a station, or else leaves one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entrance: Option<String>,
    /// Walk or bike: the name of the entrance by which it leaves a station.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exit: Option<String>,
    /// Where it begins.
    pub from: Location,
    /// Where it ends.
    pub to: Location,
    /// When it begins.
    pub departure: Instant,
    /// When it ends.
    pub arrival: Instant,
    /// Transit: true where the run has a real-time update, so that its times are the expected ones.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub realtime: bool,
    /// With `realtime`: when it was to begin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scheduled_departure: Option<Instant>,
    /// With `realtime`: when it was to end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scheduled_arrival: Option<Instant>,
    /// With `realtime`: where it was to begin, if the call has moved to another platform.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scheduled_from: Option<Location>,
    /// With `realtime`: where it was to end, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scheduled_to: Option<Location>,
    /// Transit: the alerts for its agency, line, trip or ends that are in force during it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub alerts: Vec<Alert>,
    /// Metres along the streets; for transit, along straight lines between the stops.
    pub distance_m: u32,
    /// Walk or bike, in a region with elevation: the metres that it climbs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ascent_m: Option<u32>,
    /// Likewise, the metres that it descends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub descent_m: Option<u32>,
    /// Transit: the stops between boarding and alighting.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stops: Vec<Stopover>,
    /// Its course as `[longitude, latitude]`, unless it was asked to be left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub geometry: Vec<[f64; 2]>,
}

/// A notice from an agency. Its texts are plain text, never markup.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Alert {
    /// Its summary.
    pub header: String,
    /// The details.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// An http or https link to more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    /// As GTFS Realtime names it, such as `DETOUR`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub effect: Option<&'static str>,
}

/// What a traveller does during a leg.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mode {
    /// Walks, without a bike.
    Walk,
    /// Unlocks a shared bike.
    Pickup,
    /// Rides it, or pushes it where riding is not allowed.
    Bike,
    /// Travels on a scheduled trip.
    Transit,
    /// Returns the bike.
    Dropoff,
}

/// How a halt is asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum OnRequest {
    /// By phoning the agency ahead.
    Phone,
    /// By telling the driver.
    Driver,
}

/// A stop, a dock, a bike or a point.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Location {
    /// A point without a name is named `LAT,LON`.
    pub name: String,
    /// Degrees north.
    pub lat: f64,
    /// Degrees east.
    pub lon: f64,
    /// A stop or a parent station: `FEED_ID:STOP_ID`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop_id: Option<String>,
    /// A stop's `platform_code`, where the feed gives one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub platform: Option<String>,
    /// A dock from GBFS: `GBFS_ID:STATION_ID`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dock_id: Option<String>,
    /// A bike that stands at no dock: its id in the GBFS feed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bike_id: Option<String>,
}

/// A stop at which the traveller stays on board.
#[derive(Debug, Clone, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Stopover {
    /// The stop.
    #[serde(flatten)]
    pub stop: Location,
    /// When the vehicle arrives.
    pub arrival: Instant,
    /// When it leaves.
    pub departure: Instant,
    /// True where real time says that the vehicle does not halt; absent otherwise.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub skipped: bool,
}

impl Leg {
    /// With only what every leg has.
    pub(crate) fn bare(mode: Mode, [from, to]: [Location; 2], times: [Instant; 2]) -> Self {
        Self {
            mode,
            operator: None,
            trip_id: None,
            route: None,
            vehicle: None,
            headsign: None,
            stay_seated: false,
            on_request: None,
            entrance: None,
            exit: None,
            from,
            to,
            departure: times[0],
            arrival: times[1],
            realtime: false,
            scheduled_departure: None,
            scheduled_arrival: None,
            scheduled_from: None,
            scheduled_to: None,
            alerts: Vec::new(),
            distance_m: 0,
            ascent_m: None,
            descent_m: None,
            stops: Vec::new(),
            geometry: Vec::new(),
        }
    }
}

impl Location {
    pub(crate) fn named(name: &str, at: Coord) -> Self {
        let (lat, lon) = (at.lat_degrees(), at.lon_degrees());
        Self {
            name: name.into(),
            lat,
            lon,
            stop_id: None,
            platform: None,
            dock_id: None,
            bike_id: None,
        }
    }

    pub(crate) fn point(at: Coord) -> Self {
        Self::named(&format!("{:.5},{:.5}", at.lat_degrees(), at.lon_degrees()), at)
    }

    pub(crate) fn stop(id: &str, name: &str, at: Coord) -> Self {
        Self {
            stop_id: Some(id.into()),
            ..Self::named(if name.is_empty() { id } else { name }, at)
        }
    }
}

/// A whole second, which is displayed as RFC 3339 with the region's offset.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant {
    at: Timestamp,
    offset: Offset,
}

impl Instant {
    pub(crate) fn new(at: Timestamp, offset: Offset) -> Self {
        Self { at, offset }
    }

    /// Seconds since 1970 began in UTC.
    pub fn unix_seconds(self) -> i64 {
        self.at.as_second()
    }

    /// By how many seconds the region's clock is then ahead of UTC.
    pub fn offset_seconds(self) -> i32 {
        self.offset.seconds()
    }

    pub(crate) fn local(self) -> DateTime {
        self.offset.to_datetime(self.at)
    }
}

impl From<Instant> for Timestamp {
    fn from(instant: Instant) -> Self {
        instant.at
    }
}

impl fmt::Display for Instant {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.at.display_with_offset(self.offset).fmt(out)
    }
}

impl Serialize for Instant {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl JsonSchema for Instant {
    fn schema_name() -> Cow<'static, str> {
        "Instant".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let description = "RFC 3339, to the second, with the region's offset.";
        json_schema!({ "type": "string", "format": "date-time", "description": description })
    }
}

#[cfg(test)]
#[test]
fn the_result_schema_is_current() {
    crate::artifact::assert_schema_current::<Plan>("result");
}
