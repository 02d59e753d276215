//! The passes from one end, by the quickest search that knows the rules.

use super::sampling::Sampling;
use super::top_sweep::Score;
use crate::error::Result;
use crate::graph::Climb;
use crate::model::{Closure, Direction, Id, NodeId, Secs, Time};
use crate::route::general::{Dependent, Goal, Tally};
use crate::route::rounds::{Gate, Gates, StateId};
use crate::route::{Algorithm, Endpoint, Question, Rules, Searcher, When};

/// Bags grow with every pass, so a long window begins afresh after so many.
const PASSES_ON_BAGS: usize = 60;

/// Hears where the passes get to, within the core that they search.
pub trait Listener {
    /// A way without a trip that takes as long in every pass.
    fn always(&mut self, at: StateId, secs: Secs);
    /// It beats the earlier passes in some respect.
    fn arrive(&mut self, at: StateId, tally: &Tally);
    fn end_pass(&mut self, start: Time);
}

/// One search to many places.
#[derive(Clone, Copy)]
pub struct ManySearch<'a> {
    pub sampling: &'a Sampling,
    pub rules: &'a Rules,
    /// With one, the states are the nodes of its expansion's core. Otherwise they are those of the
    /// operator-dependent model.
    pub on_expansion: Option<Algorithm>,
    pub uses_hulls: bool,
}

/// The question whose search in that direction starts at `end`, and has no other.
pub fn open_ended(end: &Endpoint, way: Direction) -> Question {
    let (end, nowhere) = (end.clone(), Endpoint::Vertices(Vec::new()));
    match way {
        Direction::Forward => Question { from: end, to: nowhere, when: When::Depart(0) },
        Direction::Backward => Question { from: nowhere, to: end, when: When::Arrive(0) },
    }
}

impl<'a> Searcher<'a> {
    pub(super) fn many_search<'s>(
        &self,
        sampling: &'s Sampling,
        rules: &'s Rules,
        algorithm: Algorithm,
    ) -> ManySearch<'s> {
        let (router, way) = (self.router, sampling.when.way());
        let algorithm = router.runnable(algorithm);
        let knows_the_rules = match algorithm {
            Algorithm::MrOd | Algorithm::MrOdOp => false,
            Algorithm::MrOe | Algorithm::MrOeOp => !Dependent::new(router, rules, way).needs_bags(),
            _ => router.trusts_shortcuts(rules, way),
        };
        let on_expansion = knows_the_rules.then_some(algorithm);
        ManySearch { sampling, rules, on_expansion, uses_hulls: algorithm.uses_hulls() }
    }

    /// The rules without hours and zones, if they are quicker to search and right for journeys of
    /// up to `secs`.
    pub(super) fn open_spell(
        &self,
        sampling: &Sampling,
        rules: &Rules,
        algorithm: Algorithm,
        secs: Secs,
    ) -> Option<Rules> {
        let (restrictions, [first, last]) =
            (self.router.restrictions(rules), sampling.when.window(secs));
        (!restrictions.is_empty() && last < restrictions.next_shut(first))
            .then(|| Rules { restrictions: Some(Default::default()), ..rules.clone() })
            .filter(|open| self.many_search(sampling, open, algorithm).on_expansion.is_some())
    }

    /// How a question joins the search's states.
    pub(super) fn gates_of(&mut self, question: &Question, search: ManySearch) -> Gates {
        let Some(algorithm) = search.on_expansion else {
            return self.streets.gates(self.router, question, search.rules);
        };
        let accesses = question.accesses(&self.router.parts().network, 0);
        let space = self.expanded_core(algorithm, question.when.way());
        space.gates(&accesses, &mut self.streets.walking, self.engines.core_climbs(algorithm))
    }

    /// The climbs in one direction behind the last gates, from the streets up.
    pub(super) fn climbs_of(
        &mut self,
        way: Direction,
        search: ManySearch,
    ) -> Vec<Vec<(NodeId, Secs)>> {
        let core = search.on_expansion.map(|algorithm| &*self.engines.core_climbs(algorithm));
        let all = [&*self.streets.climbs(search.rules.mode())].into_iter().chain(core);
        all.map(|climbs| {
            let own: &Climb =
                if way == Direction::Forward { &climbs.forward } else { &climbs.backward };
            let below = own.reached().len() - own.entries(climbs.hierarchy).len();
            own.reached()[..below].to_vec()
        })
        .collect()
    }

    pub(super) fn run_passes(
        &mut self,
        gates: &Gates,
        search: ManySearch,
        listener: &mut impl Listener,
    ) -> Result<()> {
        match search.on_expansion {
            Some(algorithm) if algorithm.uses_shortcuts() => {
                self.on_shortcuts(gates, search.sampling, algorithm, listener)
            }
            Some(algorithm) => self.on_expanded_core(gates, search.sampling, algorithm, listener),
            None => self.on_cores(gates, search, listener),
        }
    }

    fn on_shortcuts(
        &mut self,
        gates: &Gates,
        sampling: &Sampling,
        algorithm: Algorithm,
        listener: &mut impl Listener,
    ) -> Result<()> {
        let Self { router, engines, flood, top_sweep: top, .. } = self;
        let (parts, way, starts) = (router.parts(), sampling.when.way(), sampling.starts());
        let hierarchy = &engines.expanded(algorithm).expansion.top;
        let links = [hierarchy.links(way), router.downward(algorithm, hierarchy, way)];
        let state = |node| StateId(hierarchy.input_of[node]);

        top.begin(hierarchy.len());
        for gate in gates.in_order(way)[0] {
            top.offer(hierarchy.node_of[gate.state.index()], Score::new(starts[0] + gate.secs, 0));
        }
        let mut transfers = Vec::new();
        top.spread(links, starts[0] + sampling.within, |node, score| {
            transfers.push((node, score.clock() - starts[0]));
        });
        transfers.iter().for_each(|&(node, secs)| listener.always(state(node), secs));

        let graph = engines.stop_graph(algorithm);
        let first = graph.first_stops(way, &transfers);
        let mut flooding = flood.begin(&parts.timetable, &*graph, false);
        for start in starts {
            let horizon = start + sampling.within;
            flooding.pass(first.iter().map(entry(start)), horizon, |state, clock, trips| {
                if let Some(node) = graph.last_transfer_from(state) {
                    top.offer(node, Score::new(clock, trips));
                }
            })?;
            top.spread(links, horizon, |node, score| {
                listener.arrive(state(node), &tally(score.clock(), score.trips()));
            });
            listener.end_pass(start);
        }
        Ok(())
    }

    fn on_expanded_core(
        &mut self,
        gates: &Gates,
        sampling: &Sampling,
        algorithm: Algorithm,
        listener: &mut impl Listener,
    ) -> Result<()> {
        let space = self.expanded_core(algorithm, sampling.when.way());
        let mut flooding = self.flood.begin(space.timetable, &space, false);
        for start in sampling.starts() {
            let entries = gates.in_order(space.way)[0].iter().map(entry(start));
            flooding.pass(entries, start + sampling.within, |state, clock, trips| {
                listener.arrive(state, &tally(clock, trips));
            })?;
            listener.end_pass(start);
        }
        Ok(())
    }

    fn on_cores(
        &mut self,
        gates: &Gates,
        ManySearch { sampling, rules, uses_hulls, .. }: ManySearch,
        listener: &mut impl Listener,
    ) -> Result<()> {
        let (way, starts) = (sampling.when.way(), sampling.starts());
        let space = Dependent::new(self.router, rules, way).ending_at(gates);
        let space = if uses_hulls && space.fits_hulls() { space.pruned() } else { space };
        let entries = gates.in_order(way)[0];
        if space.has_rules_or_limits() {
            let goal = if starts.len() == 1 { Goal::ParetoSet } else { Goal::Soonest };
            for starts in starts.chunks(PASSES_ON_BAGS) {
                let mut quest = self.searching.bags.flood(&space, goal);
                for &start in starts {
                    let arrivals = quest.everywhere(entries, [start, start + sampling.within])?;
                    arrivals.for_each(|(state, tally)| listener.arrive(state, tally));
                    listener.end_pass(start);
                }
            }
            return Ok(());
        }
        let mut flooding = self.flood.begin(&space.parts.timetable, &space, rules.count_rentals);
        for start in starts {
            let entries = entries.iter().enumerate().map(|(at, gate)| {
                let closure = gates.closures.get(at).unwrap_or(Closure::NONE);
                (gate.state, space.after(start, gate.secs, closure, 0), gate.riding)
            });
            flooding.pass(entries, start + sampling.within, |state, clock, trips| {
                listener.arrive(state, &tally(clock, trips));
            })?;
            listener.end_pass(start);
        }
        Ok(())
    }
}

fn entry(start: Time) -> impl Fn(&Gate) -> (StateId, Time, bool) {
    move |gate| (gate.state, start + gate.secs, false)
}

fn tally(clock: Time, trips: u32) -> Tally {
    Tally { clock, trips: trips as i32, ..Tally::default() }
}
