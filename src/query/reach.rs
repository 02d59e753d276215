//! Everywhere that can be reached within some minutes.

use schemars::JsonSchema;
use serde::Serialize;

use super::geojson::{Collection, Geometry};
use super::isochrone::Surface;
use super::{Planner, Terms};
use crate::error::{Error, Result};
use crate::model::Secs;
use crate::route::{Endpoint, Sampling, When};

pub const DEFAULT_MINUTES: &str = "15,30,45,60";
const MAX_LIMITS: usize = 12;

/// The area within a travel time.
#[derive(Debug, Serialize, JsonSchema)]
pub struct Isochrone {
    minutes: u32,
    /// Its size in square kilometres.
    area_km2: f64,
    /// The stops that are reached in time.
    stops: usize,
}

impl Planner<'_> {
    /// An isochrone for each of `minutes`, the widest first.
    pub(crate) fn reach(
        &mut self,
        from: &str,
        depart: &str,
        minutes: &str,
        terms: &Terms,
    ) -> Result<Collection<Isochrone>> {
        let (region, timetable) = (self.region, self.region.timetable());
        let from = region.place(from).map_err(|error| error.within("from"))?.endpoint;
        let depart = region.clock().departure(depart).map_err(|error| error.within("depart"))?;
        let limits = limits(minutes, timetable.calendar.max_journey)?;
        let algorithm = terms.algorithm_for_many(region)?;

        let sampling = Sampling::new(When::Depart(depart), limits[0]);
        let reached = self.inner.reach(&from, &sampling, &terms.rules, algorithm)?.remove(0);
        let start = if let Endpoint::Street(snap) = &from { Some(snap) } else { None };
        let surface = Surface::new(region.network(), start, &reached)?;
        let features = limits.into_iter().map(|limit| {
            let (area, square_metres) = surface.within(limit)?;
            let in_time = reached.iter().filter(|&&(_, secs)| secs <= limit);
            let stops = in_time.filter(|(vertex, _)| (vertex.0 as usize) < timetable.stop_count());
            let (minutes, area_km2) = (limit as u32 / 60, (square_metres / 1e3).round() / 1e3);
            Ok((Geometry::areas(&area), Isochrone { minutes, area_km2, stops: stops.count() }))
        });
        let features = features.collect::<Result<Vec<_>>>()?;
        let isochrones = Collection::new(features, &region.manifest().attribution);
        Ok(isochrones.searched_by(algorithm.name(), &terms.warnings))
    }
}

/// In seconds, the longest first.
fn limits(minutes: &str, max_journey: Secs) -> Result<Vec<Secs>> {
    let most = max_journey / 60;
    let limit = |text: &str| text.trim().parse().ok().filter(|limit| (1..=most).contains(limit));
    let limits: Option<Vec<Secs>> =
        minutes.split(',').map(|text| Some(60 * limit(text)?)).collect();
    let mut limits = limits.filter(|limits| limits.len() <= MAX_LIMITS).ok_or_else(|| {
        Error::usage(format!(
            "minutes: write up to {MAX_LIMITS} whole numbers from 1 to {most}, as in 15,30"
        ))
    })?;
    limits.sort_unstable_by(|a, b| b.cmp(a));
    limits.dedup();
    Ok(limits)
}
