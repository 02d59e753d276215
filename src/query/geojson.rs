//! The few parts of RFC 7946 that Velohop writes, and a plan in that form.

use schemars::JsonSchema;
use serde::Serialize;

use super::plan::Tag;
use super::{Leg, Plan};
use crate::model::Coord;

/// Longitude and latitude.
pub type Position = [f64; 2];

pub fn position(at: Coord) -> Position {
    [at.lon_degrees(), at.lat_degrees()]
}

#[derive(Debug, Serialize, JsonSchema)]
#[serde(tag = "type", content = "coordinates")]
pub enum Geometry {
    Point(Position),
    LineString(Vec<Position>),
    MultiPolygon(Vec<Vec<Vec<Position>>>),
}

#[derive(Debug, Serialize, JsonSchema)]
enum FeatureType {
    Feature,
}

#[derive(Debug, Serialize, JsonSchema)]
enum CollectionType {
    FeatureCollection,
}

#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "{P}Feature")]
pub struct Feature<P> {
    r#type: FeatureType,
    geometry: Geometry,
    properties: P,
}

/// A GeoJSON feature collection.
#[derive(Debug, Serialize, JsonSchema)]
#[schemars(rename = "{P}Collection")]
pub struct Collection<P> {
    r#type: CollectionType,
    features: Vec<Feature<P>>,
    /// The algorithm that searched, where one did.
    #[serde(skip_serializing_if = "Option::is_none")]
    algorithm: Option<&'static str>,
    /// Reasons to doubt the answer, such as stale live state.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    /// The credits that must be shown with the features.
    attribution: Vec<String>,
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("results have only text as keys")
}

impl<P> Feature<P> {
    pub fn new(geometry: Geometry, properties: P) -> Self {
        Self { r#type: FeatureType::Feature, geometry, properties }
    }
}

impl<P> Collection<P> {
    pub fn new(features: impl IntoIterator<Item = (Geometry, P)>, attribution: &[String]) -> Self {
        let feature = |(geometry, properties)| Feature::new(geometry, properties);
        Self {
            r#type: CollectionType::FeatureCollection,
            features: features.into_iter().map(feature).collect(),
            algorithm: None,
            warnings: Vec::new(),
            attribution: attribution.to_vec(),
        }
    }

    pub fn searched_by(self, algorithm: &'static str, warnings: &[String]) -> Self {
        Self { algorithm: Some(algorithm), warnings: warnings.to_vec(), ..self }
    }

    /// Of an empty one: its text before and after the features, so that those can be streamed.
    pub fn frame(&self) -> [String; 2]
    where
        P: Serialize,
    {
        let text = json(self);
        let (head, tail) = text.split_once("[]").expect("the features are the first list");
        [format!("{head}["), format!("]{tail}\n")]
    }
}

/// A leg, and the journey that it belongs to.
#[derive(Debug, Serialize, JsonSchema)]
pub struct JourneyLeg {
    /// The journey's position in the plan, from 0.
    journey: usize,
    /// The journey's number of trips.
    trips: u32,
    /// What the journey is best at, if it is a suggestion.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    tags: Vec<Tag>,
    #[serde(flatten)]
    leg: Leg,
}

impl From<Plan> for Collection<JourneyLeg> {
    fn from(plan: Plan) -> Self {
        let legs = plan.journeys.into_iter().enumerate().flat_map(|(number, journey)| {
            journey.legs.into_iter().map(move |mut leg| {
                let line = std::mem::take(&mut leg.geometry);
                let geometry = match line.iter().all(|at| *at == line[0]) {
                    true => Geometry::Point([leg.from.lon, leg.from.lat]),
                    false => Geometry::LineString(line),
                };
                (
                    geometry,
                    JourneyLeg {
                        journey: number,
                        trips: journey.trips,
                        tags: journey.tags.clone(),
                        leg,
                    },
                )
            })
        });
        Self::new(legs, &plan.attribution).searched_by(plan.algorithm, &plan.warnings)
    }
}
