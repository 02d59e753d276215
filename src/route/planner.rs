//! The one entry point to all searches, with a thread's scratch space for them.

use super::many::Spread;
use super::rounds::Rounds;
use super::spaces::{Climbs, Dependent, ExpandedCore};
use super::ultra::{StopGraph, TripBased, UltraRaptor};
use super::unpack::{Streets, Unpacker};
use super::{
    Algorithm, Effort, Expanded, Found, Journey, Outline, Parts, Question, Router, Rules, Search,
    When,
};
use crate::error::Result;

const CHOSEN: &str = "only an algorithm whose parts were loaded is chosen";

pub struct Planner<'a> {
    pub(super) router: &'a Router,
    pub(super) rounds: Rounds,
    pub(super) streets: Streets<'a>,
    pub(super) engines: Engines<'a>,
    pub(super) spread: Spread,
    effort: Effort,
}

/// What the algorithms on an expansion keep between queries. Each is set up on first use, once for
/// the pruned expansion and once for the unpruned one.
pub(super) struct Engines<'a> {
    parts: &'a Parts,
    trip_based: Option<TripBased<'a>>,
    raptors: [Option<UltraRaptor<'a>>; 2],
    stop_graphs: [Option<StopGraph<'a>>; 2],
    core_climbs: [Option<Climbs<'a>>; 2],
}

impl<'a> Engines<'a> {
    pub fn expanded(&self, algorithm: Algorithm) -> &'a Expanded {
        self.parts.expanded(algorithm).expect(CHOSEN)
    }

    fn plain(&mut self, algorithm: Algorithm) -> &mut dyn Search {
        let Parts { timetable, cores, bounds, .. } = self.parts;
        let Expanded { expansion, buckets, stops, events } = self.expanded(algorithm);
        if algorithm == Algorithm::UltraTb {
            return self.trip_based.get_or_insert_with(|| {
                let (bounds, events) = bounds.as_ref().zip(events.as_ref()).expect(CHOSEN);
                TripBased::new(timetable, cores, expansion, bounds, events)
            });
        }
        self.raptors[usize::from(algorithm.is_unpruned())].get_or_insert_with(|| {
            let (buckets, stops) = buckets.as_ref().zip(stops.as_ref()).expect(CHOSEN);
            UltraRaptor::new(timetable, cores, expansion, buckets, stops)
        })
    }

    pub fn stop_graph(&mut self, algorithm: Algorithm) -> &mut StopGraph<'a> {
        let (parts, Expanded { expansion, stops, .. }) = (self.parts, self.expanded(algorithm));
        self.stop_graphs[usize::from(algorithm.is_unpruned())]
            .get_or_insert_with(|| StopGraph::new(parts, expansion, stops.as_ref().expect(CHOSEN)))
    }

    pub fn core_climbs(&mut self, algorithm: Algorithm) -> &mut Climbs<'a> {
        let core = &self.expanded(algorithm).expansion.core;
        self.core_climbs[usize::from(algorithm.is_unpruned())]
            .get_or_insert_with(|| Climbs::new(core))
    }
}

impl<'a> Planner<'a> {
    pub(super) fn new(router: &'a Router) -> Self {
        let parts = router.parts();
        let (raptors, stop_graphs, core_climbs) = Default::default();
        Self {
            router,
            rounds: Rounds::default(),
            streets: Streets::new(parts),
            engines: Engines { parts, trip_based: None, raptors, stop_graphs, core_climbs },
            spread: Spread::default(),
            effort: Effort::default(),
        }
    }

    /// The Pareto set, by departure in a range and then by trips. [`Router::choose`] gives the
    /// algorithm.
    pub fn search(
        &mut self,
        question: &Question,
        rules: &Rules,
        algorithm: Algorithm,
    ) -> Vec<Found> {
        use Algorithm::{MrOd, MrOdOp, MrOe, MrOeOp, UltraOe, UltraOeOp, UltraTb};
        let Parts { timetable, network, .. } = self.router.parts();
        let (when, way) = (question.when, question.when.way());
        let found = match (algorithm, when) {
            (UltraTb | UltraOeOp | UltraOe, When::Depart(departure)) => {
                let engine = self.engines.plain(algorithm);
                let outlines = engine.search(&question.request(network, departure));
                self.effort = engine.effort();
                let found = |Outline { arrival, rides }| Found {
                    departure,
                    arrival,
                    trips: rides.len() as u32,
                    rides,
                };
                return outlines.into_iter().map(found).collect();
            }
            (UltraTb | UltraOeOp | UltraOe, _) => {
                let graph = self.engines.stop_graph(algorithm);
                let gates = graph.gates(&question.request(network, 0), way);
                self.rounds.answer(timetable, graph, &gates, when, false)
            }
            (MrOeOp | MrOe, _) => {
                let expansion = &self.engines.expanded(algorithm).expansion;
                let (space, core) = (
                    ExpandedCore { timetable, expansion, way },
                    self.engines.core_climbs(algorithm),
                );
                let gates =
                    space.gates(&question.request(network, 0), &mut self.streets.walking, core);
                self.rounds.answer(timetable, &space, &gates, when, false)
            }
            (MrOdOp | MrOd, _) => self.search_dependent(question, rules, algorithm == MrOdOp),
        };
        self.effort = self.rounds.effort();
        found
    }

    fn search_dependent(&mut self, question: &Question, rules: &Rules, pruned: bool) -> Vec<Found> {
        let parts = self.router.parts();
        let gates = self.streets.walking.dependent_gates(parts, question, rules);
        let mut space = Dependent::new(self.router, rules, question.when.way());
        if pruned {
            space = space.pruned();
        }
        // The plain query runs as in the paper, so that its figures compare with the paper's.
        if !(rules.is_plain() && matches!(question.when, When::Depart(_))) {
            space = space.aimed(&gates);
        }
        self.rounds.answer(&parts.timetable, &space, &gates, question.when, rules.count_rentals)
    }

    /// The work of the last search.
    pub fn effort(&self) -> Effort {
        self.effort
    }

    /// The sensible journey for each member of a Pareto set.
    pub fn journeys(
        &mut self,
        question: &Question,
        rules: &Rules,
        found: &[Found],
    ) -> Result<Vec<Journey>> {
        self.unpacker(question, rules).sensible(found)
    }

    pub(super) fn unpacker<'q>(
        &'q mut self,
        question: &'q Question,
        rules: &'q Rules,
    ) -> Unpacker<'q, 'a> {
        Unpacker::new(self.router, question, rules, &mut self.rounds, &mut self.streets)
    }
}
