//! A thread's scratch space for the algorithms that run on an expansion.

use super::fast::{Guide, StopGraph, TripBased};
use super::general::Climbs;
use super::paper::UltraRaptor;
use super::rounds::oriented;
use super::{Algorithm, Expanded, Found, Parts, PlainSearch, Router, When};
use crate::model::{Direction, Time};

const CHOSEN: &str = "only an algorithm whose parts were loaded is chosen";

/// What the algorithms on an expansion keep between queries. Each is set up on first use, once for
/// the pruned expansion and once for the unpruned one.
pub struct Engines<'a> {
    router: &'a Router,
    trip_based: Option<TripBased<'a>>,
    raptors: [Option<UltraRaptor<'a>>; 2],
    stop_graphs: [Option<StopGraph<'a>>; 2],
    core_climbs: [Option<Climbs<'a>>; 2],
    guides: [Option<Guide<'a>>; 2],
}

impl<'a> Engines<'a> {
    pub fn new(router: &'a Router) -> Self {
        let (raptors, stop_graphs, core_climbs, guides) = Default::default();
        Self { router, trip_based: None, raptors, stop_graphs, core_climbs, guides }
    }

    pub fn expanded(&self, algorithm: Algorithm) -> &'a Expanded {
        self.router.expanded(algorithm).expect(CHOSEN)
    }

    /// Whether [`Self::plain`] has the search, rather than [`Self::stop_graph`]. The paper's RAPTOR
    /// knows no rules for changes.
    pub fn answers_directly(&self, algorithm: Algorithm, when: When) -> bool {
        matches!(when, When::Depart(_))
            && (algorithm == Algorithm::UltraTb || self.router.parts().timetable.changes.is_empty())
    }

    pub fn trip_based(&mut self) -> &mut TripBased<'a> {
        let (router, Expanded { expansion, events, .. }) =
            (self.router, self.expanded(Algorithm::UltraTb));
        self.trip_based.get_or_insert_with(|| {
            let Parts { timetable, cores, .. } = router.parts();
            let (deadlines, events) =
                router.deadlines(Algorithm::UltraTb).zip(events.as_ref()).expect(CHOSEN);
            TripBased::new(
                timetable,
                cores,
                expansion,
                deadlines,
                events,
                router.changes(Direction::Forward),
            )
        })
    }

    pub fn plain(&mut self, algorithm: Algorithm) -> &mut dyn PlainSearch {
        if algorithm == Algorithm::UltraTb {
            return self.trip_based();
        }
        let Parts { timetable, cores, .. } = self.router.parts();
        let Expanded { expansion, buckets, stops, .. } = self.expanded(algorithm);
        self.raptors[usize::from(algorithm.is_unpruned())].get_or_insert_with(|| {
            let stops = stops.as_ref().expect(CHOSEN);
            UltraRaptor::new(timetable, cores, expansion, buckets.as_deref(), stops)
        })
    }

    pub fn stop_graph(&mut self, algorithm: Algorithm) -> &mut StopGraph<'a> {
        let (router, Expanded { expansion, stops, .. }) = (self.router, self.expanded(algorithm));
        self.stop_graphs[usize::from(algorithm.is_unpruned())].get_or_insert_with(|| {
            StopGraph::new(
                router,
                expansion,
                stops.as_ref().expect(CHOSEN),
                router.deadlines(algorithm).expect(CHOSEN),
            )
        })
    }

    /// A guide from the search that has just `found` a Pareto set, if it is one that can give it.
    pub fn guide(
        &mut self,
        algorithm: Algorithm,
        when: When,
        found: &[Found],
    ) -> Option<&mut Guide<'a>> {
        let slot = usize::from(algorithm.is_unpruned());
        let expansion = &self.expanded(algorithm).expansion;
        let is_direct = self.answers_directly(algorithm, when);
        let cores = &self.router.parts().cores;
        let guide = self.guides[slot].get_or_insert_with(|| Guide::new(cores, expansion));
        match (algorithm, when) {
            (Algorithm::UltraTb, When::Depart(time)) => {
                self.trip_based.as_mut()?.inform(guide, time, found);
            }
            (
                Algorithm::UltraOeOp | Algorithm::UltraOe,
                When::Depart(time) | When::Arrive(time),
            ) if !is_direct => {
                self.stop_graphs[slot].as_mut()?.inform(guide, oriented(when.way(), time), found);
            }
            (Algorithm::UltraOeOp | Algorithm::UltraOe, When::Depart(time)) => {
                self.raptors[slot].as_ref()?.inform(guide, time, &latest_by_trips(found));
            }
            _ => return None,
        }
        Some(guide)
    }

    pub fn core_climbs(&mut self, algorithm: Algorithm) -> &mut Climbs<'a> {
        let core = &self.expanded(algorithm).expansion.core;
        self.core_climbs[usize::from(algorithm.is_unpruned())]
            .get_or_insert_with(|| Climbs::new(core))
    }
}

/// For each number of trips, the last clock at which a journey with that many or more ends.
fn latest_by_trips(found: &[Found]) -> Vec<Time> {
    let mut latest = Vec::new();
    for journey in found {
        latest.resize(journey.trips as usize + 1, journey.arrival);
    }
    latest
}
