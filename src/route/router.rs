//! Whatever was loaded of a region, ready to be searched from any number of threads.

use std::sync::OnceLock;

use super::spaces::Index;
use super::{Algorithm, Demand, Endpoint, Part, Planner, Rules, Targets, When};
use crate::error::Result;
use crate::model::{
    Bounds, Buckets, Cores, EventShortcuts, Expansion, Hulls, Network, StopShortcuts, Timetable,
};

/// Hulls and bounds make every algorithm's journeys quicker to unpack.
pub struct Parts {
    pub timetable: Timetable,
    pub network: Network,
    pub cores: Cores,
    pub hulls: Option<Hulls>,
    pub bounds: Option<Bounds>,
    pub pruned: Option<Expanded>,
    pub unpruned: Option<Expanded>,
}

/// An expansion, and what was computed on it.
pub struct Expanded {
    pub expansion: Expansion,
    /// Only the plain queries of `ultra-oe` and `ultra-oe-op` gain from them.
    pub buckets: Option<Buckets>,
    pub stops: Option<StopShortcuts>,
    pub events: Option<EventShortcuts>,
}

pub struct Router {
    parts: Parts,
    index: OnceLock<Index>,
}

impl Parts {
    pub(super) fn expanded(&self, algorithm: Algorithm) -> Option<&Expanded> {
        if algorithm.is_unpruned() { self.unpruned.as_ref() } else { self.pruned.as_ref() }
    }
}

impl Router {
    pub fn new(parts: Parts) -> Self {
        Self { parts, index: OnceLock::new() }
    }

    pub fn parts(&self) -> &Parts {
        &self.parts
    }

    /// Whether all that the algorithm needs was loaded.
    pub fn has(&self, algorithm: Algorithm) -> bool {
        let expanded = self.parts.expanded(algorithm);
        algorithm.needs().iter().all(|part| match part {
            Part::Hulls => self.parts.hulls.is_some(),
            Part::Bounds => self.parts.bounds.is_some(),
            Part::Expansion => expanded.is_some(),
            Part::StopShortcuts => expanded.is_some_and(|parts| parts.stops.is_some()),
            Part::EventShortcuts => expanded.is_some_and(|parts| parts.events.is_some()),
        })
    }

    pub fn choose(
        &self,
        named: Option<Algorithm>,
        when: &When,
        rules: &Rules,
    ) -> Result<Algorithm> {
        Algorithm::choose(named, Demand::of(*when, rules), |algorithm| self.has(algorithm))
    }

    pub fn choose_for_many(&self, named: Option<Algorithm>, rules: &Rules) -> Result<Algorithm> {
        let demand = Demand { many_targets: true, ..Demand::of(When::Depart(0), rules) };
        Algorithm::choose(named, demand, |algorithm| self.has(algorithm))
    }

    pub fn planner(&self) -> Planner<'_> {
        Planner::new(self)
    }

    pub fn targets(&self, places: &[Endpoint]) -> Targets {
        Targets::new(&self.parts, places)
    }

    pub(super) fn index(&self) -> &Index {
        let Parts { timetable, network, cores, hulls, .. } = &self.parts;
        self.index.get_or_init(|| Index::new(timetable, network, cores, hulls.as_ref()))
    }
}
