//! A region's parts, ready to be searched from any number of threads.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use super::fast::{Deadlines, Trunks};
use super::general::{ChangeIndex, CoreIndex};
use super::{Algorithm, Demand, Expanded, FreeBike, Live, Need, Parts, Restrictions, Rules, When};
use crate::error::Result;
use crate::model::{
    Direction, DockId, Hierarchy, IdVec, Link, Lists, NodeId, RouteId, RunId, Time,
};

pub struct Router {
    parts: Parts,
    index: OnceLock<CoreIndex>,
    /// Forwards and backwards.
    changes: [OnceLock<ChangeIndex>; 2],
    restrictions: OnceLock<Restrictions>,
    trunks: OnceLock<Trunks>,
    /// For the pruned and the unpruned expansion, forwards and backwards.
    downward: [[OnceLock<Lists<NodeId, Link>>; 2]; 2],
    pub(super) unrevised: Option<Unrevised>,
}

/// The plan behind a revised timetable.
pub(super) struct Unrevised {
    pub router: Box<Router>,
    /// The two differ only then.
    pub span: RangeInclusive<Time>,
    /// The revised run for each planned one.
    pub successors: IdVec<RunId, RunId>,
    /// The planned route for each revised one.
    pub stems: IdVec<RouteId, RouteId>,
    pub shares_cores: bool,
}

impl Unrevised {
    /// Whether the plan is right for all journeys between two instants.
    pub fn holds_for(&self, [first, last]: [Time; 2], rules: &Rules) -> bool {
        // Free bikes are tied to one numbering of the cores.
        (self.shares_cores || rules.free_bikes().is_empty())
            && (last < *self.span.start() || *self.span.end() < first)
    }
}

impl Router {
    pub fn new(parts: Parts) -> Self {
        let (index, changes, restrictions, trunks, downward) = Default::default();
        Self { parts, index, changes, restrictions, trunks, downward, unrevised: None }
    }

    pub(super) fn instead_of(self, unrevised: Unrevised) -> Self {
        Self { unrevised: Some(unrevised), ..self }
    }

    pub fn parts(&self) -> &Parts {
        &self.parts
    }

    pub(super) fn expanded(&self, algorithm: Algorithm) -> Option<&Expanded> {
        if algorithm.is_unpruned() {
            self.parts.unpruned.as_ref()
        } else {
            self.parts.pruned.as_ref()
        }
    }

    /// For a search on the algorithm's expansion.
    pub(super) fn deadlines(&self, algorithm: Algorithm) -> Option<Deadlines<'_>> {
        let Expanded { expansion, trip_bounds, .. } = self.expanded(algorithm)?;
        let table = trip_bounds.as_deref().filter(|_| self.parts.least_times.is_none());
        let trunks = |table| {
            self.trunks.get_or_init(|| Trunks::new(&self.parts.timetable, expansion, table))
        };
        Some(Deadlines::new(&self.parts, expansion, table.map(|table| (table, trunks(table)))))
    }

    /// All links that lead down the top hierarchy of an expansion, and not only those to stops.
    pub(super) fn downward(
        &self,
        algorithm: Algorithm,
        top: &Hierarchy,
        way: Direction,
    ) -> &Lists<NodeId, Link> {
        self.downward[usize::from(algorithm.is_unpruned())][way as usize]
            .get_or_init(|| top.links(way.reversed()).reversed())
    }

    /// Whether all that the algorithm needs was loaded.
    pub fn has(&self, algorithm: Algorithm) -> bool {
        self.unrevised.as_ref().map_or(self, |plan| &plan.router).can_run(algorithm)
    }

    /// The algorithm, or the general search where a revision has undone what it needs.
    pub(super) fn runnable(&self, algorithm: Algorithm) -> Algorithm {
        if self.can_run(algorithm) { algorithm } else { Algorithm::MrOdOp }
    }

    pub(super) fn fastest_runnable(&self) -> Algorithm {
        Algorithm::ALL
            .into_iter()
            .find(|&algorithm| self.can_run(algorithm))
            .unwrap_or(Algorithm::MrOd)
    }

    fn can_run(&self, algorithm: Algorithm) -> bool {
        let expanded = self.expanded(algorithm);
        algorithm.needs().iter().all(|part| match part {
            Need::Hulls => self.parts.hulls.is_some(),
            Need::Bounds => self.parts.bounds.is_some(),
            Need::Expansion => expanded.is_some(),
            Need::StopShortcuts => expanded.is_some_and(|parts| parts.stops.is_some()),
            Need::EventShortcuts => expanded.is_some_and(|parts| parts.events.is_some()),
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

    /// Hulls do not hold under a cost, so both of the general search's names mean the same here.
    pub fn choose_for_suggestions(&self, named: Option<Algorithm>) -> Result<Algorithm> {
        let demand = Demand { changes_bikes: true, ..Demand::default() };
        Algorithm::choose(named.or(Some(Algorithm::MrOd)), demand, |algorithm| self.has(algorithm))
    }

    pub(super) fn changes(&self, way: Direction) -> &ChangeIndex {
        self.changes[way as usize].get_or_init(|| ChangeIndex::new(&self.parts.timetable, way))
    }

    /// The region's, unless the rules have their own.
    pub fn restrictions<'a>(&'a self, rules: &'a Rules) -> &'a Restrictions {
        let Parts { timetable, network, .. } = &self.parts;
        let own =
            || self.restrictions.get_or_init(|| Restrictions::new(network, &timetable.calendar));
        rules.restrictions.as_deref().unwrap_or_else(own)
    }

    pub fn live(&self, no_pickup: &[DockId], no_dropoff: &[DockId], bikes: Vec<FreeBike>) -> Live {
        Live::new((&self.parts, self.restrictions(&Rules::default())), no_pickup, no_dropoff, bikes)
    }

    /// Whether the answers of the shortcuts are right without a check.
    pub(super) fn trusts_shortcuts(&self, rules: &Rules, way: Direction) -> bool {
        rules.is_plain() && self.changes(way).fits_shortcuts && self.restrictions(rules).is_empty()
    }

    pub(super) fn index(&self) -> &CoreIndex {
        let Parts { timetable, network, cores, hulls, .. } = &self.parts;
        let stems = self.unrevised.as_ref().map_or(&[][..], |plan| &plan.stems);
        self.index
            .get_or_init(|| CoreIndex::new(timetable, network, cores, hulls.as_deref(), stems))
    }
}
