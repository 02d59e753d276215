//! Places with ids, and where each was written.

use geo::Geometry;
use rustc_hash::FxHashMap;

use super::geometry::point_of;
use crate::error::{Error, Result};
use crate::import::text::column_key;
use crate::model::Coord;
use crate::query::Region;
use crate::query::place::{Place, Written, coord};
use crate::route::{Endpoint, interrupt};

/// The spellings of `id`, `place`, `lat` and `lon`.
pub(super) const COLUMNS: [&[&str]; 4] =
    [&["id"], &["place"], &["lat", "latitude"], &["lon", "lng", "longitude"]];

/// A table of origins or destinations, each with an id of its own. It suits any region.
#[derive(Debug, Clone)]
pub struct Places {
    ids: Vec<String>,
    pub(super) places: Vec<Place>,
    /// For messages: the file, what is counted in it, and each place's number.
    source: String,
    unit: &'static str,
    numbers: Vec<u64>,
}

/// What a row or a feature says of one place.
pub(super) struct PlaceFields {
    /// For each of [`COLUMNS`]; empty where it says nothing.
    pub cells: [String; 4],
    pub geometry: Option<Geometry>,
}

/// [`Places`] in a region.
pub struct LocatedPlaces {
    /// `None` for a point that is off the map.
    pub endpoints: Vec<Option<Endpoint>>,
    /// About those points.
    pub warning: Option<String>,
}

impl Places {
    /// From pairs of an id and a place. Fails if two have one id.
    pub fn new<Id: ToString, At: Into<Place>>(
        places: impl IntoIterator<Item = (Id, At)>,
    ) -> Result<Self> {
        let mut all = Self::empty("", "place");
        for (number, (id, place)) in (1..).zip(places) {
            all.push(number, id.to_string(), place.into());
        }
        all.finished()
    }

    /// In the order in which they were given.
    pub fn ids(&self) -> &[String] {
        &self.ids
    }

    pub(super) fn empty(source: &str, unit: &'static str) -> Self {
        let (ids, places, numbers) = Default::default();
        Self { ids, places, source: source.into(), unit, numbers }
    }

    pub(super) fn add(&mut self, number: u64, fields: Result<PlaceFields>) -> Result<()> {
        let read = fields.and_then(PlaceFields::read);
        let (id, place) = read.map_err(|error| self.at(number, error))?;
        self.push(number, id, place);
        Ok(())
    }

    fn push(&mut self, number: u64, id: String, place: Place) {
        self.ids.push(id);
        self.places.push(place);
        self.numbers.push(number);
    }

    pub(super) fn finished(self) -> Result<Self> {
        let mut seen = FxHashMap::default();
        for (id, &number) in self.ids.iter().zip(&self.numbers) {
            if let Some(first) = seen.insert(id, number) {
                let fault = format!(
                    "the id {id:?} is also that of {} {first}; give each place an id of its own",
                    self.unit
                );
                return Err(self.at(number, Error::usage(fault)));
            }
        }
        Ok(self)
    }

    fn at(&self, number: u64, error: Error) -> Error {
        let error = error.within(format!("{} {number}", self.unit));
        if self.source.is_empty() { error } else { error.within(&self.source) }
    }

    /// A point off the map is no error unless all are, as a grid seldom ends where the streets do.
    pub(crate) fn locate(&self, region: &Region) -> Result<LocatedPlaces> {
        let (mut endpoints, mut first_off_map) = (Vec::with_capacity(self.places.len()), None);
        for (place, &number) in self.places.iter().zip(&self.numbers) {
            interrupt::check()?;
            let written = place.written().map_err(|error| self.at(number, error))?;
            endpoints.push(match (region.locate(written), written) {
                (Ok(place), _) => Some(place.endpoint),
                (Err(error), Written::Point(_)) => {
                    first_off_map.get_or_insert(self.at(number, error));
                    None
                }
                (Err(error), _) => return Err(self.at(number, error)),
            });
        }
        let off_map = endpoints.iter().filter(|endpoint| endpoint.is_none()).count();
        let warning = match first_off_map {
            Some(error) if off_map == endpoints.len() => return Err(error),
            first => {
                first.map(|it| format!("{it}. Points off the map, which get no times: {off_map}"))
            }
        };
        Ok(LocatedPlaces { endpoints, warning })
    }
}

impl PlaceFields {
    /// The geometry comes first, as `place` is also a tag of OpenStreetMap.
    fn read(self) -> Result<(String, Place)> {
        let [id, place, lat, lon] = self.cells;
        if id.is_empty() {
            return Err(Error::usage("it has no id; give each place a text or a number as id"));
        }
        let place = match self.geometry.as_ref().map(point_of).transpose()?.flatten() {
            Some(point) => point_at(point),
            None if !place.is_empty() => place.into(),
            None if lat.is_empty() && lon.is_empty() => {
                return Err(Error::usage(
                    "it does not say where it is; give it a geometry, a place, or lat and lon, or \
                     leave it out",
                ));
            }
            None => point_at(coord(&lat, &lon)?),
        };
        Ok((id, place))
    }
}

pub(super) fn point_at(at: Coord) -> Place {
    Place::point(at.lat_degrees(), at.lon_degrees())
}

/// As in a table of text, case, spaces and punctuation do not count. An exact name comes first.
pub(super) fn column_among(names: &[&str], spellings: &[&str]) -> Option<usize> {
    spellings.iter().find_map(|spelling| {
        let exact = names.iter().position(|name| name == spelling);
        let key = column_key(spelling);
        exact.or_else(|| names.iter().position(|name| column_key(name) == key))
    })
}
