//! The routes that run on the pool. The fields of each type are its parameters.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::service::Responder;
use crate::error::{Error, Result};
use crate::query::geojson::{Collection, JourneyLeg};
use crate::query::output::{Format, json_line};
use crate::query::reach::{DEFAULT_MINUTES, Isochrone, Reach, parse_minutes};
use crate::query::{
    Choices, ChosenLimits, ChosenSampling, NamedPlace, Plan, Planner, Query, Region, Terms,
};
use crate::route::{Algorithm, When};

pub const JSON: &str = "application/json";
pub const GEOJSON: &str = "application/geo+json";
pub const TEXT: &str = "text/plain; charset=utf-8";

/// It bounds the size of an answer.
pub const MAX_RANGE_HOURS: i32 = 24;

/// A longer range does not try the quick lane.
const QUICK_RANGE: i32 = 2 * 3600;

/// They bound the memory of a request for isochrones, and the size of its answer.
const MAX_REACH_HOURS: i32 = 2;
const MAX_AREAS: usize = 24;

pub struct Reply {
    pub media_type: &'static str,
    pub body: String,
    /// Whether the same address will always give the same body.
    pub is_lasting: bool,
}

impl Reply {
    pub fn new(media_type: &'static str, value: &impl Serialize) -> Self {
        Self { media_type, body: json_line(value), is_lasting: false }
    }
}

pub trait Route: DeserializeOwned + JsonSchema + Send + 'static {
    const PATH: &str;
    const SUMMARY: &str;
    /// Whether it is a POST, with its parameters in a JSON object.
    const TAKES_BODY: bool = false;

    /// The media types of its answers, and their schemas.
    fn contents(schemas: &mut SchemaGenerator) -> Vec<(&'static str, Schema)>;

    /// Whether it is plain beforehand that it belongs in the long lane.
    fn is_long(&self, _region: &Region) -> bool {
        false
    }

    fn answer(self, worker: &mut Responder) -> Result<Reply>;
}

#[derive(Deserialize, JsonSchema)]
pub struct SearchParameters {
    /// Default: the fastest that is exact for the request.
    #[schemars(extend("enum" = Algorithm::ALL.map(Algorithm::name)))]
    algorithm: Option<String>,
    /// Rent only from these operators or brands, between commas, or from `none`.
    operators: Option<String>,
    /// Count each rental as a trip.
    count_rentals: Option<bool>,
    /// Use the live state of these polled GBFS systems, between commas, or of `all` or `none`.
    live: Option<String>,
    /// `all` uses the real time that the server polls, and `none` the planned timetable. Default: all.
    realtime: Option<String>,
    #[serde(flatten)]
    limits: ChosenLimits,
}

impl SearchParameters {
    /// `suggest` and `weights` are those of a plan.
    pub fn prepare<'w, 'a>(
        self,
        worker: &'w mut Responder<'a>,
        suggest: bool,
        weights: Option<String>,
    ) -> Result<(Terms, &'w mut Planner<'a>)> {
        let defaults = &worker.service.options.choices;
        let algorithm = self.algorithm.map(|name| name.parse::<Algorithm>()).transpose();
        // The map page asks for suggestions, which most algorithms cannot give.
        let usual = defaults.algorithm.filter(|_| defaults.suggest || !suggest);
        let choices = Choices {
            algorithm: algorithm.map_err(|error| error.within("algorithm"))?.or(usual),
            operators: self.operators.or_else(|| defaults.operators.clone()),
            count_rentals: self.count_rentals.unwrap_or(defaults.count_rentals),
            limits: self.limits.or(&defaults.limits),
            suggest,
            weights,
        };
        worker.prepare(&choices, self.live.as_deref(), self.realtime.as_deref())
    }
}

pub fn check_range(when: When, hours: i32) -> Result<()> {
    match when {
        When::Between(first, last) if last - first > hours * 3600 => {
            Err(Error::usage(format!("depart_until: it can be at most {hours} hours after depart")))
        }
        _ => Ok(()),
    }
}

/// In a query string, the plus of an offset reads as a space unless it was escaped.
pub fn with_plus(time: String) -> String {
    match time.trim().rsplit_once(' ') {
        Some((local, offset)) if local.contains(':') && offset.starts_with(char::is_numeric) => {
            format!("{local}+{offset}")
        }
        _ => time,
    }
}

#[derive(Deserialize, JsonSchema)]
pub struct PlanRoute {
    /// The origin: a name, `LAT,LON`, `stop:FEED_ID:STOP_ID` or `vertex:N`.
    from: String,
    /// The target, likewise.
    to: String,
    /// Leave no earlier: `[2026-05-12T]08:00[:00]` on the region's clock, RFC 3339, or `now`.
    depart: Option<String>,
    /// Find every optimal journey that leaves between `depart` and this, at most 24 hours later.
    depart_until: Option<String>,
    /// In place of `depart`: arrive no later, and leave as late as possible.
    arrive: Option<String>,
    /// Give up to four journeys that a person would take, in place of the Pareto set.
    suggest: Option<bool>,
    /// For suggestions: what a second on the streets costs in the best and in the easy one, and what
    /// each trip and rental does, in seconds. Default: 1,4,300.
    weights: Option<String>,
    /// Default: json.
    format: Option<Format>,
    /// Whether JSON legs carry their course. Default: true.
    geometry: Option<bool>,
    #[serde(flatten)]
    search: SearchParameters,
}

impl PlanRoute {
    fn query(&self) -> Query {
        let times = [&self.depart, &self.depart_until, &self.arrive];
        Query::written(&self.from, &self.to, times.map(|time| time.clone().map(with_plus)))
    }
}

impl Route for PlanRoute {
    const PATH: &str = "/v1/plan";
    const SUMMARY: &str = "Every Pareto-optimal journey between two places";

    fn contents(schemas: &mut SchemaGenerator) -> Vec<(&'static str, Schema)> {
        vec![
            (JSON, schemas.subschema_for::<Plan>()),
            (GEOJSON, schemas.subschema_for::<Collection<JourneyLeg>>()),
            (TEXT, json_schema!({ "type": "string" })),
        ]
    }

    fn is_long(&self, region: &Region) -> bool {
        let is_long =
            |when| matches!(when, When::Between(first, last) if last - first > QUICK_RANGE);
        self.depart_until.is_some() && self.query().times.when(region).is_ok_and(is_long)
    }

    fn answer(self, worker: &mut Responder) -> Result<Reply> {
        let query = self.query();
        check_range(query.times.when(&worker.version.region)?, MAX_RANGE_HOURS)?;
        let format = self.format.unwrap_or(Format::Json);
        let geometry = format.needs_geometry(self.geometry.unwrap_or(true));
        let defaults = &worker.service.options.choices;
        let suggest = self.suggest.unwrap_or(defaults.suggest);
        let weights = self.weights.or_else(|| defaults.weights.clone().filter(|_| suggest));
        let (terms, planner) = self.search.prepare(worker, suggest, weights)?;
        let answer = planner.answer(&query, &Terms { geometry, ..terms })?;
        worker.service.metrics.searched(answer.plan.algorithm, answer.search);
        let media_type = match format {
            Format::Text => TEXT,
            Format::Json => JSON,
            Format::Geojson => GEOJSON,
        };
        Ok(Reply { media_type, body: format.render(answer.plan), is_lasting: false })
    }
}

#[derive(Deserialize, JsonSchema)]
pub struct ReachRoute {
    /// The origin: a name, `LAT,LON`, `stop:FEED_ID:STOP_ID` or `vertex:N`.
    from: String,
    /// When the travel time starts to count.
    depart: String,
    /// Leave at each whole minute from `depart` up to, but not including, this: at most 2 hours later.
    depart_until: Option<String>,
    /// Of the times of those departures, between commas. Each has its own areas, up to 24 in all.
    /// Default: 50.
    percentiles: Option<String>,
    /// The travel times, between commas. Default: 15,30,45,60.
    minutes: Option<String>,
    #[serde(flatten)]
    search: SearchParameters,
}

impl Route for ReachRoute {
    const PATH: &str = "/v1/reach";
    const SUMMARY: &str = "The areas that can be reached from a place, the widest first";

    fn contents(schemas: &mut SchemaGenerator) -> Vec<(&'static str, Schema)> {
        vec![(GEOJSON, schemas.subschema_for::<Collection<Isochrone>>())]
    }

    fn answer(self, worker: &mut Responder) -> Result<Reply> {
        let times = [Some(self.depart), self.depart_until, None].map(|time| time.map(with_plus));
        let sampling = ChosenSampling::written(times, self.percentiles.as_deref())?;
        check_range(sampling.of(&worker.version.region)?.when, MAX_REACH_HOURS)?;
        let minutes = parse_minutes(self.minutes.as_deref().unwrap_or(DEFAULT_MINUTES));
        let (terms, planner) = self.search.prepare(worker, false, None)?;
        let reach = Reach::new(self.from).sampling(sampling).minutes(&minutes);
        let search = reach.under(planner.region, terms)?;
        if search.areas_of_each() > MAX_AREAS {
            return Err(Error::usage(format!(
                "percentiles: with the minutes they make over {MAX_AREAS} areas; ask for fewer"
            )));
        }
        Ok(Reply { media_type: GEOJSON, body: search.geojson_by(planner)?, is_lasting: false })
    }
}

#[derive(Deserialize, JsonSchema)]
pub struct StopsRoute {
    /// Words of the name and of its town, or parts of them, in any order.
    q: String,
    /// How many to list at most. Default: 10.
    #[schemars(range(min = 1, max = 100))]
    limit: Option<u32>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Stops")]
struct StopMatches {
    /// The best matches first, and among those the busiest.
    stops: Vec<NamedPlace>,
}

impl Route for StopsRoute {
    const PATH: &str = "/v1/stops";
    const SUMMARY: &str = "Stops, towns and districts by name";

    fn contents(schemas: &mut SchemaGenerator) -> Vec<(&'static str, Schema)> {
        vec![(JSON, schemas.subschema_for::<StopMatches>())]
    }

    fn answer(self, worker: &mut Responder) -> Result<Reply> {
        let stops = worker.version.region.find_places(&self.q, self.limit.unwrap_or(10) as usize);
        Ok(Reply::new(JSON, &StopMatches { stops }))
    }
}
