//! The areas of each origin, drawn on several threads and handed on in order.

use std::io::{self, Write};
use std::path::Path;

use super::area::Isochrone;
use crate::error::Result;
use crate::model::{Id, Secs};
use crate::progress::Progress;
use crate::query::geojson::Collection;
use crate::query::in_order::in_order;
use crate::query::isochrone::{Drawn, draw};
use crate::query::output::{delivered, replace_file};
use crate::query::{Control, Planner, Region};
use crate::route::{Algorithm, Endpoint, Rules, Sampling, Searcher, When};

/// A [`Reach`](crate::Reach) on a region, ready to be searched. Areas are handed on as they are
/// drawn: by origin, then from the lowest percentile, and then from the most minutes.
pub struct ReachSearch<'a> {
    pub(super) region: &'a Region,
    pub(super) ids: Option<&'a [String]>,
    /// `None` for a point that is off the map.
    pub(super) origins: Vec<Option<Endpoint>>,
    pub(super) warnings: Vec<String>,
    pub(super) rules: Rules,
    /// With its percentiles in rising order.
    pub(super) sampling: Sampling,
    pub(super) limits: Vec<Secs>,
    pub(super) algorithm: Algorithm,
    pub(super) threads: usize,
    pub(super) control: Control,
}

impl ReachSearch<'_> {
    /// Reasons to doubt the answer: points off the map, and stale live state.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Named as in [`crate::Plan::algorithm`].
    pub fn algorithm(&self) -> &'static str {
        self.algorithm.name()
    }

    /// Searches, and calls `visit` on this thread for each area in turn.
    pub fn for_each_area(&self, mut visit: impl FnMut(Isochrone)) -> Result<()> {
        self.by_origin(
            |areas| areas,
            |mut all| {
                (&mut all).try_for_each(|areas| areas.map(|it| it.into_iter().for_each(&mut visit)))
            },
        )
    }

    /// Searches, and writes the GeoJSON of `velohop-query reach`. A pipe whose reader has had enough
    /// ends the search, and is no failure.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        delivered(self.write_to(&mut out)?).map(drop)
    }

    /// Searches, and writes the GeoJSON to a file. An earlier one stays whole until the new one is.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        replace_file(path.as_ref(), |file, _| self.write_to(file))
    }

    pub(crate) fn areas_of_each(&self) -> usize {
        self.limits.len() * self.sampling.percentiles.len()
    }

    /// The GeoJSON of its first origin, searched on this thread with the planner's working memory.
    pub(crate) fn geojson_by(&self, planner: &mut Planner) -> Result<String> {
        let [head, tail] = self.frame();
        Ok([head, features(self.areas(&mut planner.inner, 0)?), tail].concat())
    }

    /// Each origin has a line.
    fn write_to(&self, out: &mut dyn Write) -> Result<io::Result<()>> {
        let [head, tail] = self.frame();
        self.by_origin(features, |all| {
            let mut head = Some(head);
            for features in all {
                let text = [head.take().unwrap_or(",\n".into()), features?].concat();
                if let Err(cause) = out.write_all(text.as_bytes()) {
                    return Ok(Err(cause));
                }
            }
            Ok(write!(out, "{}{tail}", head.unwrap_or_default()).and_then(|()| out.flush()))
        })
    }

    fn frame(&self) -> [String; 2] {
        let empty = Collection::<Isochrone>::new([], &self.region.manifest().attribution);
        empty.searched_by(self.algorithm(), &self.warnings).frame()
    }

    /// `prepare` runs on the searching threads, which end when `consume` returns.
    fn by_origin<Prepared: Send, T>(
        &self,
        prepare: impl Fn(Vec<Isochrone>) -> Prepared + Sync,
        consume: impl FnOnce(&mut dyn Iterator<Item = Result<Prepared>>) -> T,
    ) -> T {
        let worker = || {
            let (mut searcher, prepare) = (self.region.router().searcher(), &prepare);
            move |origin| self.control.heed(|| self.areas(&mut searcher, origin)).map(prepare)
        };
        let count = self.origins.len();
        self.control.begin("origins", count as u64);
        in_order(self.threads.min(count), 0..count, worker, |done| {
            consume(&mut done.map(|areas| {
                self.control.advance(1);
                self.control.check().and(areas)
            }))
        })
    }

    fn areas(&self, searcher: &mut Searcher, origin: usize) -> Result<Vec<Isochrone>> {
        let Sampling { when, percentiles, .. } = &self.sampling;
        let (reached, drawn) = match &self.origins[origin] {
            Some(from) => {
                let reached = searcher.reach(from, &self.sampling, &self.rules, self.algorithm)?;
                let drawn = draw(self.region.network(), from, &reached, &self.limits)?;
                (reached, drawn)
            }
            None => {
                let empty = vec![Drawn::default(); self.limits.len()];
                (vec![Vec::new(); percentiles.len()], vec![empty; percentiles.len()])
            }
        };
        let (mut areas, stop_count) = (Vec::new(), self.region.timetable().stop_count());
        for ((&percentile, reached), drawn) in percentiles.iter().zip(reached).zip(drawn) {
            let stops = Vec::from_iter(reached.iter().filter(|it| it.0.index() < stop_count));
            areas.extend(self.limits.iter().zip(drawn).map(|(&limit, drawn)| Isochrone {
                origin,
                id: self.ids.map(|ids| ids[origin].clone()),
                minutes: limit as u32 / 60,
                percentile: matches!(when, When::Between(..)).then_some(percentile),
                area_km2: (drawn.square_metres / 1e3).round() / 1e3,
                stops: stops.iter().filter(|(_, secs)| *secs <= limit).count(),
                polygons: drawn.polygons,
            }));
        }
        Ok(areas)
    }
}

fn features(areas: Vec<Isochrone>) -> String {
    Vec::from_iter(areas.into_iter().map(Isochrone::into_geojson)).join(",")
}
