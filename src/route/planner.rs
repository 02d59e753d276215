//! The one entry point to all searches, with a thread's scratch space for them.

use super::engines::Engines;
use super::many::Spread;
use super::rounds::Rounds;
use super::spaces::{Dependent, ExpandedCore};
use super::unpack::{Streets, Traces, Unpacker};
use super::{Algorithm, Effort, Found, Journey, Outline, Parts, Question, Router, Rules, When};
use crate::error::Result;

pub struct Planner<'a> {
    pub(super) router: &'a Router,
    pub(super) rounds: Rounds,
    pub(super) streets: Streets<'a>,
    pub(super) engines: Engines<'a>,
    pub(super) spread: Spread,
    /// Apart from `rounds`, whose labels it reads.
    unpacking: Rounds,
    /// The search whose labels are still in place.
    pub(super) last: Option<Algorithm>,
    effort: Effort,
}

impl<'a> Planner<'a> {
    pub(super) fn new(router: &'a Router) -> Self {
        let parts = router.parts();
        Self {
            router,
            rounds: Rounds::default(),
            streets: Streets::new(parts),
            engines: Engines::new(parts),
            spread: Spread::default(),
            unpacking: Rounds::default(),
            last: None,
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
        self.last = Some(algorithm);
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

    /// The sensible journey for each member of the Pareto set that the last search returned.
    pub fn journeys(
        &mut self,
        question: &Question,
        rules: &Rules,
        found: &[Found],
    ) -> Result<Vec<Journey>> {
        if let When::Between(..) = question.when {
            return found
                .iter()
                .map(|found| self.journey_in_range(question, rules, found))
                .collect();
        }
        let Self { router, rounds, streets, engines, unpacking, last, .. } = self;
        let traces = match *last {
            None => Traces::None,
            Some(Algorithm::MrOd | Algorithm::MrOdOp) => Traces::Labels(rounds.labels()),
            Some(algorithm) => engines
                .guide(algorithm, question.when, rounds.labels(), found)
                .map_or(Traces::None, Traces::Guide),
        };
        Unpacker::new(router, question, rules, unpacking, streets).sensible(found, traces)
    }

    /// A range's labels mix all its departures, so a plain search from this one leaves fresh traces.
    fn journey_in_range(
        &mut self,
        range: &Question,
        rules: &Rules,
        found: &Found,
    ) -> Result<Journey> {
        let question = Question { when: When::Depart(found.departure), ..range.clone() };
        self.search(&question, rules, self.router.choose(None, &question.when, rules)?);
        Ok(self.journeys(&question, rules, std::slice::from_ref(found))?.remove(0))
    }

    pub(super) fn unpacker<'q>(
        &'q mut self,
        question: &'q Question,
        rules: &'q Rules,
    ) -> Unpacker<'q, 'a> {
        Unpacker::new(self.router, question, rules, &mut self.unpacking, &mut self.streets)
    }
}
