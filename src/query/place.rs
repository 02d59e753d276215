//! Places as people write them: a name, `LAT,LON`, `stop:FEED_ID:STOP_ID` or `vertex:N`.

use schemars::JsonSchema;
use serde::Serialize;

use super::names::{Bearer, StopOrStation};
use super::{Location, Region};
use crate::artifact::SourceKind;
use crate::error::{Error, Result};
use crate::import::text::{for_terminal, number};
use crate::model::{Coord, Id, MAX_SNAP_M, StopId, VertexId};
use crate::route::Endpoint;

const FORMS: &str = "a name, LAT,LON, stop:FEED_ID:STOP_ID or vertex:N";
const CHOICES_IN_AN_ERROR: usize = 6;

/// Where a journey starts or ends. A region looks it up when it is asked.
///
/// Text is read as on the command line: the name of a stop or a town, `LAT,LON`,
/// `stop:FEED_ID:STOP_ID` or `vertex:N`. A pair of numbers is a latitude and a longitude.
///
/// ```
/// use velohop::Place;
///
/// assert_eq!(Place::from((49.99, 9.99)), Place::point(49.99, 9.99));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Place(PlaceForm);

#[derive(Debug, Clone, PartialEq)]
enum PlaceForm {
    Text(String),
    Point(f64, f64),
    Stop(String),
    Name(String),
}

impl Place {
    /// In degrees of WGS 84. The journey starts or ends on the nearest street.
    pub fn point(lat: f64, lon: f64) -> Self {
        Self(PlaceForm::Point(lat, lon))
    }

    /// A stop or a parent station as `FEED_ID:STOP_ID`, like [`Location::stop_id`].
    pub fn stop(id: impl Into<String>) -> Self {
        Self(PlaceForm::Stop(id.into()))
    }

    /// The stop or the town of this name, even if the name looks like another kind of place.
    pub fn named(name: impl Into<String>) -> Self {
        Self(PlaceForm::Name(name.into()))
    }

    pub(crate) fn written(&self) -> Result<Written<'_>> {
        match &self.0 {
            PlaceForm::Text(text) => Written::parse(text),
            &PlaceForm::Point(lat, lon) => {
                Coord::from_degrees(lat, lon).map(Written::Point).ok_or_else(|| no_point(lat, lon))
            }
            PlaceForm::Stop(id) => Ok(Written::Stop(id)),
            PlaceForm::Name(name) => Ok(Written::Name(name, None)),
        }
    }
}

impl From<String> for Place {
    fn from(text: String) -> Self {
        Self(PlaceForm::Text(text))
    }
}

impl From<&str> for Place {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<&String> for Place {
    fn from(text: &String) -> Self {
        text.clone().into()
    }
}

impl From<(f64, f64)> for Place {
    fn from((lat, lon): (f64, f64)) -> Self {
        Self::point(lat, lon)
    }
}

impl From<&Place> for Place {
    fn from(place: &Place) -> Self {
        place.clone()
    }
}

impl From<&Location> for Place {
    fn from(at: &Location) -> Self {
        at.stop_id.as_ref().map_or(Self::point(at.lat, at.lon), Self::stop)
    }
}

/// A place as it was written, whatever the region.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Written<'a> {
    Point(Coord),
    Stop(&'a str),
    Vertex(u32),
    /// With a point, as in `NAME@LAT,LON`, it means the nearest of that name.
    Name(&'a str, Option<Coord>),
}

/// A place of a region.
pub struct Located {
    pub endpoint: Endpoint,
    pub location: Location,
}

/// A stop, a town or a district that was found by its name.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "StopMatch")]
pub struct NamedPlace {
    /// What to give as `from` or `to`.
    pub place: String,
    #[schemars(extend("enum" = ["stop", "town", "district"]))]
    pub kind: &'static str,
    /// The district and the town that it seems to lie in, from their distance on the map.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub near: Option<String>,
    #[serde(flatten)]
    pub location: Location,
}

impl<'a> Written<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let text = text.trim();
        let written = match text.split_once(':') {
            Some(("stop", id)) => Some(Self::Stop(id)),
            Some(("vertex", vertex)) => vertex.parse().ok().map(Self::Vertex),
            _ => {
                let (name, point) = text.rsplit_once('@').unwrap_or(("", text));
                match two_numbers(point).map(|(lat, lon)| coord(lat, lon)).transpose()? {
                    Some(at) if name.is_empty() => Some(Self::Point(at)),
                    Some(at) => Some(Self::Name(name, Some(at))),
                    None => text.contains(char::is_alphabetic).then_some(Self::Name(text, None)),
                }
            }
        };
        written.ok_or_else(|| Error::usage(format!("{text:?} is not a place; write {FORMS}")))
    }
}

fn two_numbers(text: &str) -> Option<(&str, &str)> {
    let (lat, lon) = text.split_once(',').filter(|(_, lon)| !lon.contains(','))?;
    number(lat).and(number(lon)).map(|_| (lat, lon))
}

pub fn coord(lat: &str, lon: &str) -> Result<Coord> {
    let at = number(lat).zip(number(lon)).and_then(|(lat, lon)| Coord::from_degrees(lat, lon));
    at.ok_or_else(|| no_point(lat, lon))
}

fn no_point<T: std::fmt::Debug>(lat: T, lon: T) -> Error {
    Error::usage(format!(
        "{lat:?} and {lon:?} are not a latitude from -90 to 90 and a longitude from -180 to 180"
    ))
}

impl Region {
    pub(crate) fn place(&self, place: impl Into<Place>) -> Result<Located> {
        self.locate(place.into().written()?)
    }

    pub(super) fn locate(&self, written: Written) -> Result<Located> {
        match written {
            Written::Point(at) => self.point(at),
            Written::Stop(id) => self.stop(id).ok_or_else(|| self.unknown_stop(id)),
            Written::Vertex(vertex) => self.vertex(VertexId(vertex)),
            Written::Name(name, near) => {
                let names = self.names();
                let meant = near.map_or_else(|| names.meant(name), |at| names.nearest(name, at));
                self.place_of(meant.ok_or_else(|| self.unclear_name(name))?)
            }
        }
    }

    /// The text that [`Self::place`] reads as `endpoint`.
    pub(super) fn spelling(&self, endpoint: &Endpoint) -> String {
        let stations = &self.timetable().stations;
        match endpoint {
            Endpoint::Street(snap) => {
                format!("{:.7},{:.7}", snap.place.lat_degrees(), snap.place.lon_degrees())
            }
            Endpoint::Vertices(vertices) => {
                let is_it = |platforms: &[StopId]| {
                    platforms.iter().map(|stop| stop.vertex()).eq(vertices.iter().copied())
                };
                match stations.platforms.entries().find(|(_, platforms)| is_it(platforms)) {
                    Some((station, _)) => format!("stop:{}", &stations.ids[station]),
                    None => format!("vertex:{}", vertices[0].0),
                }
            }
        }
    }

    /// The best matches first, and among those the busiest.
    pub(crate) fn find_places(&self, text: &str, limit: usize) -> Vec<NamedPlace> {
        let (names, towns) = (self.names(), &self.scenery().towns);
        let describe = |bearer: &Bearer| {
            let location = self.location_of(bearer);
            let place = match (&location.stop_id, bearer.stops.len()) {
                (Some(id), 1) => format!("stop:{id}"),
                _ => format!("{}@{}", location.name, Location::point(bearer.at).name),
            };
            let kind = match bearer.town.map(|town| towns.kinds[town].is_district()) {
                None => "stop",
                Some(false) => "town",
                Some(true) => "district",
            };
            let homes = Vec::from_iter(names.whereabouts(bearer).map(|town| &towns.names[town]));
            let near = (!homes.is_empty()).then(|| homes.join(", "));
            NamedPlace { place, kind, near, location }
        };
        names.choices(text, limit).into_iter().map(describe).collect()
    }

    fn unclear_name(&self, name: &str) -> Error {
        let choice = |NamedPlace { place, near, location, .. }: &NamedPlace| {
            let named = place.starts_with("stop:").then_some(&location.name);
            let hints = Vec::from_iter(named.into_iter().chain(near).map(String::as_str));
            match hints[..] {
                [] => format!("{place:?}"),
                _ => format!("{place:?} ({})", for_terminal(&hints.join(", "))),
            }
        };
        let choices =
            Vec::from_iter(self.find_places(name, CHOICES_IN_AN_ERROR).iter().map(choice));
        Error::usage(match choices[..] {
            [] => format!("{name:?} is not a place: no stop or town has that name; write {FORMS}"),
            _ => format!("{name:?} has no one clear match; write {}", choices.join(" or ")),
        })
    }

    fn place_of(&self, bearer: &Bearer) -> Result<Located> {
        let location = self.location_of(bearer);
        if bearer.town.is_some() {
            let centre =
                self.point(bearer.at).map_err(|it| it.within(for_terminal(&location.name)));
            return Ok(Located { location, ..centre? });
        }
        let platforms = bearer.stops.iter().flat_map(|it| it.platforms(self.timetable()));
        let mut vertices = Vec::from_iter(platforms.map(|stop| stop.vertex()));
        vertices.sort_unstable();
        Ok(Located { endpoint: Endpoint::Vertices(vertices), location })
    }

    fn location_of(&self, bearer: &Bearer) -> Location {
        if let Some(town) = bearer.town {
            return Location::named(&self.scenery().towns.names[town], bearer.at);
        }
        match bearer.stops[0] {
            StopOrStation::Stop(stop) => self.stop_location(stop),
            StopOrStation::Station(station) => self.station_location(station),
        }
    }

    fn point(&self, at: Coord) -> Result<Located> {
        let network = self.network();
        if let Some(snap) = network.snap(at) {
            return Ok(Located { endpoint: Endpoint::Street(snap), location: Location::point(at) });
        }
        let name = |at: Coord| Location::point(at).name;
        let swapped = Coord::from_degrees(at.lon_degrees(), at.lat_degrees());
        let extent = network.extent();
        let hint = match swapped.and_then(|swapped| network.snap(swapped)) {
            Some(_) => "its numbers look swapped: the latitude comes first".into(),
            None if extent.is_empty() => "it has none, so use stop:FEED_ID:STOP_ID".into(),
            None => format!("they lie between {} and {}", name(extent.min), name(extent.max)),
        };
        Err(Error::usage(format!(
            "{} is over {MAX_SNAP_M} m from the region's streets; {hint}",
            name(at)
        )))
    }

    fn stop(&self, id: &str) -> Option<Located> {
        let (stops, stations) = (&self.timetable().stops, &self.timetable().stations);
        // A station at which trips call is also a stop, and still stands for all its platforms.
        let Some(station) = stations.ids.find(id) else {
            let stop = stops.ids.find(id)?;
            let endpoint = Endpoint::Vertices(vec![stop.vertex()]);
            return Some(Located { endpoint, location: self.stop_location(stop) });
        };
        let platforms = stations.platforms[station].iter().map(|stop| stop.vertex()).collect();
        Some(Located {
            endpoint: Endpoint::Vertices(platforms),
            location: self.station_location(station),
        })
    }

    fn unknown_stop(&self, id: &str) -> Error {
        let feeds = self.source_ids(SourceKind::Gtfs);
        let mut with_feed = feeds.iter().map(|feed| format!("{feed}:{id}"));
        let hint = match with_feed.find(|full| self.stop(full).is_some()) {
            Some(full) => format!("did you mean {:?}?", format!("stop:{full}")),
            None => format!("write stop:FEED_ID:STOP_ID, where FEED_ID is {}", feeds.join(" or ")),
        };
        Error::usage(format!("the region has no stop {id:?}; {hint}"))
    }

    fn vertex(&self, vertex: VertexId) -> Result<Located> {
        let count = self.network().vertex_count();
        if vertex.index() >= count {
            let fault = format!("the region has no vertex {}; its {count} count from 0", vertex.0);
            return Err(Error::usage(fault));
        }
        Ok(Located {
            endpoint: Endpoint::Vertices(vec![vertex]),
            location: self.vertex_location(vertex),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_read() {
        let south_west = Written::Point(Coord::from_degrees(-30.03, -51.2).unwrap());
        assert_eq!(Written::parse("-30.03,-51.2").unwrap(), south_west);
        assert_eq!(Written::parse(" -30.03, -51.2 ").unwrap(), south_west);
        assert_eq!(Written::parse("stop:de:08:1,2").unwrap(), Written::Stop("de:08:1,2"));
        assert_eq!(Written::parse("vertex:7").unwrap(), Written::Vertex(7));
        for name in ["Mannheim, Hbf", "nan,8", "Park@Ride", "Gleis 3: Nord"] {
            assert_eq!(Written::parse(name).unwrap(), Written::Name(name, None));
        }
        let near = Coord::from_degrees(-30.03, -51.2);
        assert_eq!(Written::parse("P@R@-30.03,-51.2").unwrap(), Written::Name("P@R", near));
    }

    #[test]
    fn nothing_else_is() {
        for text in ["", "49.4", "49,4,8", "49,4,8,5", "91,8", "vertex:-1", "Dom@91,8"] {
            assert!(Written::parse(text).is_err(), "{text}");
        }
    }
}
