//! `POST /v1/matrix`.

use std::collections::BTreeMap;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::routes::{
    JSON, MAX_RANGE_HOURS, Reply, Route, SearchParameters, check_range, with_plus,
};
use super::service::Responder;
use crate::error::{Error, Result};
use crate::query::matrix::Matrix;
use crate::query::{ChosenSampling, Moments, Places, Region};

/// They bound a search's memory and the size of its answer. The time-out bounds the rest.
const MAX_PLACES: usize = 5000;
const MAX_TIMES: usize = 250_000;

/// A larger matrix does not try the quick lane.
const QUICK_PLACES: usize = 50;

#[derive(Deserialize, JsonSchema)]
pub struct MatrixRoute {
    /// A GeoJSON FeatureCollection with ids, or a list of places.
    origins: PlacesParameter,
    /// Likewise. Default: the origins.
    destinations: Option<PlacesParameter>,
    /// When the travel time starts to count.
    depart: Option<String>,
    /// Leave at each whole minute from `depart` up to, but not including, this: at most 24 hours later.
    depart_until: Option<String>,
    /// In place of `depart`: count from the latest departure to this.
    arrive: Option<String>,
    /// Of the times of those departures. Default: 50.
    #[schemars(inner(range(min = 1, max = 100)))]
    percentiles: Option<Vec<u8>>,
    /// A longer time counts as no journey.
    max_minutes: Option<f64>,
    #[serde(flatten)]
    search: SearchParameters,
}

#[derive(Deserialize, JsonSchema)]
struct PlacesParameter(#[schemars(schema_with = "places_schema")] Value);

fn places_schema(_: &mut SchemaGenerator) -> Schema {
    let (text, number) = (json_schema!({ "type": "string" }), json_schema!({ "type": "number" }));
    json_schema!({ "anyOf": [
        { "type": "array", "maxItems": MAX_PLACES, "items": { "anyOf": [
            { "type": "string", "description": "A place, which is its own id." },
            {
                "type": "object",
                "description": "It has `place`, or `lat` and `lon`.",
                "properties": {
                    "id": { "type": ["string", "integer"] }, "place": text, "lat": number, "lon": number,
                },
                "required": ["id"],
            },
        ] } },
        { "type": "object", "required": ["features"] },
    ] })
}

impl PlacesParameter {
    fn count(&self) -> usize {
        self.0.get("features").unwrap_or(&self.0).as_array().map_or(1, Vec::len)
    }

    fn read(&self, name: &str) -> Result<Places> {
        let fault = match self.count() {
            _ if !self.0.is_array() && !self.0.is_object() => "write a list of places".into(),
            ..=MAX_PLACES => return Places::from_json(&self.0.to_string(), name),
            count => {
                format!("it has {count} places, and the limit is {MAX_PLACES}; send them in parts")
            }
        };
        Err(Error::usage(fault).within(name))
    }
}

/// Its other fields are the columns of the command: `travel_s` and `trips`, or `travel_s_p50` and so
/// on. Each has a list for each origin, with a number for each destination, or null without a journey.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Matrix")]
struct MatrixAnswer<'a> {
    from_ids: &'a [String],
    to_ids: &'a [String],
    #[serde(flatten)]
    columns: BTreeMap<String, Vec<Vec<Option<u32>>>>,
    algorithm: &'a str,
    warnings: &'a [String],
    attribution: &'a [String],
}

impl MatrixRoute {
    fn sampling(&self) -> ChosenSampling {
        let times = [&self.depart, &self.depart_until, &self.arrive];
        let times = Moments::written(times.map(|time| time.clone().map(with_plus)));
        ChosenSampling {
            times,
            percentiles: self.percentiles.clone(),
            max_minutes: self.max_minutes,
        }
    }
}

impl Route for MatrixRoute {
    const PATH: &str = "/v1/matrix";
    const SUMMARY: &str = "The travel times from many places to many places: up to 5,000 on each \
        side, and 250,000 for origins × destinations × percentiles";
    const TAKES_BODY: bool = true;

    fn contents(schemas: &mut SchemaGenerator) -> Vec<(&'static str, Schema)> {
        vec![(JSON, schemas.subschema_for::<MatrixAnswer>())]
    }

    fn is_long(&self, _: &Region) -> bool {
        let searched = self.destinations.as_ref().filter(|_| self.arrive.is_some());
        searched.unwrap_or(&self.origins).count() > QUICK_PLACES
    }

    fn answer(self, worker: &mut Responder) -> Result<Reply> {
        let (region, chosen) = (&worker.version.region, self.sampling());
        let sampling = chosen.of(region)?;
        check_range(sampling.when, MAX_RANGE_HOURS)?;
        let origins = &self.origins.read("origins")?;
        let destinations = self.destinations.map(|it| it.read("destinations")).transpose()?;
        let destinations = destinations.as_ref().unwrap_or(origins);
        let (from_ids, to_ids) = (origins.ids(), destinations.ids());
        let times = from_ids.len() * to_ids.len() * sampling.percentiles.len();
        if times > MAX_TIMES {
            return Err(Error::usage(format!(
                "origins: with the destinations and percentiles they make {times} travel times, and \
                 the limit is {MAX_TIMES}; send them in parts, or use velohop-query matrix"
            )));
        }
        let (terms, planner) = self.search.prepare(worker, false, None)?;
        let matrix = Matrix::new(origins, destinations).sampling(chosen);
        let search = matrix.under(planner.region, terms)?;
        let rows = search.rows_by(planner)?;
        let column = |index| rows.iter().map(|row| row.column(index).collect()).collect();
        let answer = MatrixAnswer {
            from_ids,
            to_ids,
            columns: search.columns().into_iter().zip((0..).map(column)).collect(),
            algorithm: search.algorithm(),
            warnings: search.warnings(),
            attribution: &region.manifest().attribution,
        };
        Ok(Reply::new(JSON, &answer))
    }
}
