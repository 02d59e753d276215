//! A loaded region, its live state and its plans.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use velohop::{LiveSources, Planner, Query};

use crate::call::{ALL_CORES, Call};
use crate::keywords::Keywords;
use crate::values::{GivenPlace, Tree, raised};

self_cell::self_cell! {
    struct OwnedPlanner {
        owner: Arc<velohop::Region>,
        #[not_covariant]
        dependent: Planner,
    }
}

/// Each id, with its source unless that is the configured one.
type NamedSources = Vec<(String, Option<String>)>;

#[pyclass(frozen, module = "velohop._native")]
pub struct Region {
    pub loaded: Arc<velohop::Region>,
    /// Those not in use. A new one would have to allocate for the whole network.
    planners: Arc<Mutex<Vec<OwnedPlanner>>>,
}

impl From<velohop::Region> for Region {
    fn from(region: velohop::Region) -> Self {
        Self { loaded: region.into(), planners: Arc::default() }
    }
}

#[pyfunction]
pub fn open(folder: PathBuf) -> PyResult<Call> {
    Call::start(ALL_CORES, |_| velohop::Region::open(folder).map(Region::from).map_err(raised))
}

#[pymethods]
impl Region {
    /// Its name, time zone, first and last date, and credits.
    fn facts(&self) -> (&str, &str, [String; 2], &[String]) {
        let region = &self.loaded;
        let dates = region.dates().map(|date| date.to_string());
        (region.name(), region.timezone(), dates, region.attribution())
    }

    fn with_live(&self, keywords: Keywords) -> PyResult<Call> {
        let each = |add: fn(LiveSources, &str, Option<&str>) -> LiveSources| {
            move |sources, named: NamedSources| {
                named.iter().fold(sources, |all, (id, source)| add(all, id, source.as_deref()))
            }
        };
        let mut sources = keywords.apply("live", LiveSources::new(), each(LiveSources::gbfs))?;
        sources = keywords.apply("realtime", sources, each(LiveSources::realtime))?;
        sources = keywords.apply("max_poll_mb", sources, LiveSources::max_poll_mb)?;
        keywords.finish("with_live")?;
        let region = self.loaded.clone();
        Call::start(ALL_CORES, move |_| region.with_live(&sources).map(Self::from).map_err(raised))
    }

    /// Ends with the plan's tree and its text.
    fn plan(&self, start: GivenPlace, end: GivenPlace, keywords: Keywords) -> PyResult<Call> {
        let mut it = Query::new(start, end).choices(&keywords.choices()?);
        it = keywords.apply("depart", it, |it, time: String| it.depart(time))?;
        it = keywords.apply("depart_until", it, |it, time: String| it.depart_until(time))?;
        it = keywords.apply("arrive", it, |it, time: String| it.arrive(time))?;
        it = keywords.switch("suggest", it, Query::suggest)?;
        it = keywords.apply("weights", it, |it, [a, b, c]: [u32; 3]| it.weights(a, b, c))?;
        it = keywords.switch("no_geometry", it, Query::no_geometry)?;
        keywords.finish("plan")?;
        let (region, planners) = (self.loaded.clone(), self.planners.clone());
        Call::start(1, move |control| {
            let idle = || planners.lock().unwrap_or_else(PoisonError::into_inner);
            let kept = idle().pop();
            let mut planner = kept.unwrap_or_else(|| OwnedPlanner::new(region, |it| it.planner()));
            let plan = planner.with_dependent_mut(|_, planner| planner.plan(&it.control(control)));
            idle().push(planner);
            plan.map(|plan| (Tree::of(&plan), plan.to_string())).map_err(raised)
        })
    }
}
