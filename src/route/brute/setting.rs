//! What one question adds to the network: its two ends, and the places where bikes change hands.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::BruteForce;
use crate::model::{Id, NEVER, OperatorId, Secs, VertexId};
use crate::route::{Question, Request, Rules};

pub const ON_FOOT: OperatorId = OperatorId::NONE;

/// An edge beside the streets, with the bike that the traveller has before and after it.
#[derive(Debug, Clone, Copy)]
pub struct Move {
    pub to: VertexId,
    pub secs: Secs,
    pub before: OperatorId,
    pub after: OperatorId,
}

/// The origin, the target and the free bikes are vertices after those of the network.
pub struct Setting<'a> {
    pub brute: &'a BruteForce<'a>,
    pub origin: VertexId,
    pub target: VertexId,
    pub count_rentals: bool,
    pub moves: FxHashMap<VertexId, Vec<Move>>,
    /// For each operator, where a traveller can be right after giving its bike back.
    pub returns: Vec<Vec<VertexId>>,
    /// No journey from a vertex to the target is shorter.
    pub to_go: Vec<Secs>,
}

impl<'a> Setting<'a> {
    /// Free bikes need the `question` behind the request.
    pub fn new(
        brute: &'a BruteForce<'a>,
        request: &Request,
        rules: &Rules,
        question: Option<&Question>,
    ) -> Self {
        let count = brute.network.vertex_count();
        let mut setting = Self {
            brute,
            origin: VertexId::new(count),
            target: VertexId::new(count + 1),
            count_rentals: rules.count_rentals,
            moves: FxHashMap::default(),
            returns: vec![Vec::new(); brute.network.operator_count()],
            to_go: vec![NEVER; count + 2 + rules.free_bikes().len()],
        };
        setting.add_ends(request);
        setting.add_docks_and_areas(rules);
        if let Some(question) = question {
            setting.add_free_bikes(question, rules);
        }
        setting.measure_to_go();
        setting
    }

    fn add(&mut self, from: VertexId, to: VertexId, secs: Secs, [before, after]: [OperatorId; 2]) {
        if secs < NEVER {
            self.moves.entry(from).or_default().push(Move { to, secs, before, after });
            if before != ON_FOOT && after == ON_FOOT {
                self.returns[before.index()].push(to);
            }
        }
    }

    fn add_ends(&mut self, request: &Request) {
        self.add(self.origin, self.target, request.direct, [ON_FOOT; 2]);
        for walk in &request.from {
            self.add(self.origin, walk.vertex, walk.secs, [ON_FOOT; 2]);
        }
        for walk in &request.to {
            self.add(walk.vertex, self.target, walk.secs, [ON_FOOT; 2]);
        }
        for ride in &request.rides_to {
            self.add(ride.vertex, self.target, ride.secs, [ride.operator, ON_FOOT]);
        }
    }

    fn add_docks_and_areas(&mut self, rules: &Rules) {
        let bikes = &self.brute.network.bikes;
        for (id, dock) in bikes.docks.entries() {
            if rules.can_pick_up(id) && rules.rents_from(dock.operator) {
                self.add(dock.vertex, dock.vertex, dock.pickup, [ON_FOOT, dock.operator]);
            }
            if rules.can_drop_off(id) {
                self.add(dock.vertex, dock.vertex, dock.dropoff, [dock.operator, ON_FOOT]);
            }
        }
        for operator in OperatorId::below(self.returns.len()) {
            for &vertex in bikes.dropoff_vertices(operator) {
                self.add(vertex, vertex, bikes.free_dropoff_secs(operator), [operator, ON_FOOT]);
            }
        }
    }

    fn add_free_bikes(&mut self, question: &Question, rules: &Rules) {
        let network = self.brute.network;
        let bikes = rules.free_bikes().iter().zip(self.target.0 + 1..);
        for (bike, vertex) in bikes.filter(|(bike, _)| rules.rents_from(bike.operator)) {
            let (here, operator) = (VertexId(vertex), bike.operator);
            self.add(self.origin, here, question.from.walk_along(network, &bike.at), [ON_FOOT; 2]);
            for (from, secs) in network.walks_to(&bike.at) {
                self.add(from, here, secs, [ON_FOOT; 2]);
            }
            self.add(here, here, network.bikes.free_pickup_secs(operator), [ON_FOOT, operator]);
            for (to, secs) in network.rides_from(&bike.at) {
                self.add(here, to, secs, [operator; 2]);
            }
            let to_target = question.to.ride_along(network, operator, &bike.at);
            self.add(here, self.target, to_target, [operator, ON_FOOT]);
        }
    }

    /// Dijkstra's algorithm from the target, as if every means were at hand without a wait.
    fn measure_to_go(&mut self) {
        let mut moves_in = FxHashMap::<VertexId, Vec<(VertexId, Secs)>>::default();
        for (&from, moves) in &self.moves {
            for step in moves.iter().filter(|step| step.to != from) {
                moves_in.entry(step.to).or_default().push((from, step.secs));
            }
        }
        let mut queue = BinaryHeap::from([Reverse((0, self.target))]);
        self.to_go[self.target.index()] = 0;
        while let Some(Reverse((secs, vertex))) = queue.pop() {
            if secs > self.to_go[vertex.index()] {
                continue;
            }
            let streets = if vertex < self.origin { &self.brute.fastest_in[vertex] } else { &[] };
            for &(from, edge) in streets.iter().chain(moves_in.get(&vertex).into_iter().flatten()) {
                if secs + edge < self.to_go[from.index()] {
                    self.to_go[from.index()] = secs + edge;
                    queue.push(Reverse((secs + edge, from)));
                }
            }
        }
    }
}
