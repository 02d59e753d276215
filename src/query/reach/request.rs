//! What a program asks of isochrones.

use super::search::ReachSearch;
use crate::error::{Error, Result};
use crate::model::Secs;
use crate::query::in_order::Threads;
use crate::query::moment::Moment;
use crate::query::place::Place;
use crate::query::{Choices, ChosenSampling, Control, Places, Region, Terms};
use crate::route::Sampling;

pub const DEFAULT_MINUTES: &str = "15,30,45,60";

/// Of minutes, and of percentiles. All areas of an origin are in memory at once.
const MOST_OF_EACH: usize = 12;

/// Asks for the areas that can be reached from one place, or from each of many.
///
/// Every area is valid geometry, and contains those of fewer minutes and of higher percentiles.
///
/// ```
/// use velohop::Reach;
///
/// # let folder = tempfile::tempdir()?;
/// # let region = velohop::Region::open(velohop::Build::demo(&folder)?.run()?.folder)?;
/// let window = Reach::new("Market").depart("08:00").depart_until("08:10");
/// let search = window.minutes(&[10, 20]).on(&region)?;
///
/// let mut areas = Vec::new();
/// search.for_each_area(|area| areas.push(area))?;
/// assert_eq!((areas[0].minutes, areas[0].percentile), (20, Some(50)));
/// assert!(areas[0].area_km2 > areas[1].area_km2);
///
/// let mut geojson = Vec::new();
/// search.write(&mut geojson)?;
/// assert!(geojson.starts_with(br#"{"type":"FeatureCollection""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Reach<'a> {
    origins: Origins<'a>,
    minutes: Vec<u32>,
    sampling: ChosenSampling,
    choices: Choices,
    threads: usize,
    control: Control,
}

#[derive(Debug, Clone)]
enum Origins<'a> {
    One(Place),
    Table(&'a Places),
}

impl<'a> Reach<'a> {
    /// From one place. It still needs a time to [`depart`](Self::depart).
    pub fn new(from: impl Into<Place>) -> Self {
        Self::of(Origins::One(from.into()))
    }

    /// From each of `origins`. A point off the map gets empty areas.
    pub fn from_each(origins: &'a Places) -> Self {
        Self::of(Origins::Table(origins))
    }

    fn of(origins: Origins<'a>) -> Self {
        let (sampling, choices, control) = Default::default();
        let minutes = parse_minutes(DEFAULT_MINUTES);
        Self { origins, minutes, sampling, choices, threads: 0, control }
    }

    /// Counts from this time, waiting included.
    pub fn depart(mut self, time: impl Into<Moment>) -> Self {
        self.sampling.times.depart = Some(time.into());
        self
    }

    /// Makes it a window, as [`Matrix::depart_until`](crate::Matrix::depart_until) does.
    pub fn depart_until(mut self, time: impl Into<Moment>) -> Self {
        self.sampling.times.depart_until = Some(time.into());
        self
    }

    /// Up to 12, as in [`Matrix::percentiles`](crate::Matrix::percentiles). Each gets its own areas.
    pub fn percentiles(mut self, percentiles: &[u8]) -> Self {
        self.sampling.percentiles = Some(percentiles.into());
        self
    }

    /// Up to 12 travel times to draw an area for; by default 15, 30, 45 and 60.
    pub fn minutes(self, minutes: &[u32]) -> Self {
        Self { minutes: minutes.into(), ..self }
    }

    pub(crate) fn sampling(self, sampling: ChosenSampling) -> Self {
        Self { sampling, ..self }
    }

    /// The algorithm, the operators and the limits.
    pub fn choices(self, choices: &Choices) -> Self {
        Self { choices: choices.clone(), ..self }
    }

    /// How many origins are searched at once. By default, and for 0, there is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Lets `control` stop the search, and tells it of each origin.
    pub fn control(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Checks the question and finds its places in `region`. Nothing is searched yet.
    pub fn on(&self, region: &'a Region) -> Result<ReachSearch<'a>> {
        self.control.heed(|| self.under(region, self.choices.terms(region)?))
    }

    /// `terms` stand in for its own choices.
    pub(crate) fn under(&self, region: &'a Region, terms: Terms) -> Result<ReachSearch<'a>> {
        let (ids, origins, warning) = match &self.origins {
            Origins::One(place) => {
                let from = region.place(place).map_err(|error| error.within("from"))?;
                (None, vec![Some(from.endpoint)], None)
            }
            Origins::Table(places) => {
                let located = places.locate(region)?;
                (Some(places.ids()), located.endpoints, located.warning)
            }
        };
        if self.sampling.times.depart.is_none() {
            return Err(Error::usage("depart: a time is needed here"));
        }
        let mut sampling = self.sampling.of(region)?;
        if sampling.percentiles.len() > MOST_OF_EACH {
            return Err(Error::usage(format!("percentiles: write up to {MOST_OF_EACH}")));
        }
        sampling.percentiles.sort_unstable();
        let limits = limits(&self.minutes, sampling.within)?;
        Ok(ReachSearch {
            region,
            ids,
            origins,
            algorithm: terms.algorithm_for_many(region)?,
            warnings: terms.warnings.into_iter().chain(warning).collect(),
            rules: terms.rules,
            sampling: Sampling { within: limits[0], ..sampling },
            limits,
            threads: if self.threads == 0 { Threads::default().count() } else { self.threads },
            control: self.control.clone(),
        })
    }
}

/// From text such as `15,30`. What is no number becomes 0, and is refused where the range is known.
pub fn parse_minutes(text: &str) -> Vec<u32> {
    text.split(',').map(|minutes| minutes.trim().parse().unwrap_or(0)).collect()
}

/// In seconds, the longest first.
fn limits(minutes: &[u32], max_journey: Secs) -> Result<Vec<Secs>> {
    let most = max_journey as u32 / 60;
    let are_good = minutes.iter().all(|limit| (1..=most).contains(limit));
    if !are_good || !(1..=MOST_OF_EACH).contains(&minutes.len()) {
        return Err(Error::usage(format!(
            "minutes: write up to {MOST_OF_EACH} whole numbers from 1 to {most}, as in 15,30"
        )));
    }
    let mut limits = Vec::from_iter(minutes.iter().map(|&limit| 60 * limit as Secs));
    limits.sort_unstable_by(|a, b| b.cmp(a));
    limits.dedup();
    Ok(limits)
}
