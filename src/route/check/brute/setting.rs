//! What one question adds to the network: its two ends, and the places where bikes change hands.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::BruteForce;
use super::agenda::Agenda;
use super::ground::Edges;
use crate::model::{Closure, Id, NEVER, OperatorId, Secs, VertexId};
use crate::route::{
    Accesses, Deed, Endpoint, JourneyLimits, Point, Question, Restrictions, RideAccess, Rules,
};

/// The bikes of one operator on one island, as an index into [`Setting::returns`].
pub type Fleet = usize;

pub const ON_FOOT: Fleet = usize::MAX;

/// An edge beside the streets, with the bike that the traveller has before and after it.
#[derive(Debug, Clone)]
pub struct Move {
    pub to: VertexId,
    pub secs: Secs,
    /// The part of it that is walked or ridden.
    pub moving: Secs,
    pub before: Fleet,
    pub after: Fleet,
    /// When it cannot begin.
    pub closure: Closure,
}

/// The origin, the target and the free bikes are vertices after those of the network.
pub struct Setting<'a> {
    pub brute: &'a BruteForce<'a>,
    pub origin: VertexId,
    pub target: VertexId,
    pub rules: &'a Rules,
    pub restrictions: &'a Restrictions,
    pub count_rentals: bool,
    pub limits: JourneyLimits,
    /// What the traveller sets out with.
    pub first_bike: Fleet,
    pub moves: FxHashMap<VertexId, Vec<Move>>,
    fleets: FxHashMap<(OperatorId, VertexId), Fleet>,
    /// For each fleet, the streets as its bikes ride them.
    pub streets: Vec<&'a Edges>,
    /// For each fleet, whose it is.
    pub lenders: Vec<OperatorId>,
    /// For each fleet, where a traveller can be right after giving its bike back.
    pub returns: Vec<Vec<VertexId>>,
    /// No journey from a vertex to the target is shorter.
    pub to_go: Vec<Secs>,
    /// What is left of [`BruteForce::patience`].
    pub patience: Cell<usize>,
}

impl<'a> Setting<'a> {
    /// Free bikes and restrictions need the `question` behind the accesses.
    pub fn new(
        brute: &'a BruteForce<'a>,
        accesses: &Accesses,
        rules: &'a Rules,
        question: Option<&Question>,
    ) -> Self {
        let count = brute.network.vertex_count();
        let mut setting = Self {
            brute,
            origin: VertexId::new(count),
            target: VertexId::new(count + 1),
            rules,
            restrictions: rules.restrictions.as_deref().unwrap_or(&brute.restrictions),
            count_rentals: rules.count_rentals,
            limits: rules.limits.clone(),
            first_bike: ON_FOOT,
            moves: FxHashMap::default(),
            fleets: FxHashMap::default(),
            streets: Vec::new(),
            lenders: Vec::new(),
            returns: Vec::new(),
            to_go: vec![NEVER; count + 2 + rules.free_bikes().len()],
            patience: Cell::new(brute.patience),
        };
        if rules.limits.own_bike {
            setting.first_bike = setting.fleet(OperatorId::NONE, VertexId(0));
        } else {
            setting.add_docks_and_areas(rules);
            question.inspect(|question| setting.add_free_bikes(question, rules));
        }
        setting.add_ends(accesses, question);
        setting.measure_to_go();
        setting
    }

    #[inline(always)]
    pub fn streets_from(&self, vertex: VertexId, bike: Fleet) -> &'a [(VertexId, Secs)] {
        let streets = if bike == ON_FOOT { &self.brute.walks } else { self.streets[bike] };
        if vertex < self.origin { &streets[vertex] } else { &[] }
    }

    /// Uses up a little of it.
    pub fn has_patience(&self) -> bool {
        self.patience.update(|left| left.saturating_sub(1));
        self.patience.get() > 0
    }

    fn fleet(&mut self, operator: OperatorId, at: VertexId) -> Fleet {
        *self.fleets.entry((operator, self.brute.islands[at.index()])).or_insert_with(|| {
            let brute = self.brute;
            let electric =
                brute.electric_rides.as_ref().filter(|_| brute.network.bikes.is_electric(operator));
            self.streets.push(electric.unwrap_or(&brute.rides));
            self.lenders.push(operator);
            self.returns.push(Vec::new());
            self.returns.len() - 1
        })
    }

    /// Of `secs`, the traveller stands `still` to pick up or leave a bike.
    fn add(
        &mut self,
        [from, to]: [VertexId; 2],
        [secs, still]: [Secs; 2],
        [before, after]: [Fleet; 2],
        closure: &Closure,
    ) {
        if secs < NEVER {
            let (moving, closure) = (secs - still, closure.clone());
            self.moves.entry(from).or_default().push(Move {
                to,
                secs,
                moving,
                before,
                after,
                closure,
            });
            if before != ON_FOOT && after == ON_FOOT {
                self.returns[before].push(to);
            }
        }
    }

    /// A way that no zone slows: on foot, or with a bike of one's own.
    fn add_way(&mut self, ends: [VertexId; 2], secs: Secs, bikes: [Fleet; 2]) {
        self.add(
            ends,
            [secs, 0],
            bikes,
            self.restrictions.passing(ends[0], self.rules.mode(), secs),
        );
    }

    fn add_exchange(&mut self, vertex: VertexId, secs: Secs, bikes: [Fleet; 2], deed: Deed) {
        self.add([vertex; 2], [secs; 2], bikes, self.restrictions.at(vertex, deed));
    }

    fn add_last_ride(
        &mut self,
        (from, point): (VertexId, Point),
        fleet: Fleet,
        to: &Endpoint,
        secs: Secs,
    ) {
        let (network, operator) = (self.brute.network, self.lenders[fleet]);
        if let Endpoint::Street(to) = to
            && secs < NEVER
            && self.rules.can_leave_beside(network, operator, to.place)
        {
            let (ends, dropoff) = ([from, self.target], network.bikes.free_dropoff_secs(operator));
            self.restrictions.last_rides(
                network,
                operator,
                (point, to),
                secs,
                &mut |secs, closure| {
                    self.add(ends, [secs, dropoff], [fleet, ON_FOOT], closure);
                },
            );
        }
    }

    fn add_ends(&mut self, accesses: &Accesses, question: Option<&Question>) {
        let own = self.first_bike;
        self.add_way([self.origin, self.target], accesses.direct, [own, ON_FOOT]);
        for walk in &accesses.from {
            self.add_way([self.origin, walk.vertex], walk.secs, [own; 2]);
        }
        for walk in &accesses.to {
            self.add_way([walk.vertex, self.target], walk.secs, [own, ON_FOOT]);
        }
        for &RideAccess { operator, vertex, secs } in &accesses.rides_to {
            let (fleet, dropoff) = (
                self.fleet(operator, vertex),
                self.brute.network.bikes.free_dropoff_secs(operator),
            );
            match question {
                Some(question) => {
                    self.add_last_ride((vertex, Point::Vertex(vertex)), fleet, &question.to, secs)
                }
                None => self.add(
                    [vertex, self.target],
                    [secs, dropoff],
                    [fleet, ON_FOOT],
                    Closure::NONE,
                ),
            }
        }
    }

    fn add_docks_and_areas(&mut self, rules: &Rules) {
        let bikes = &self.brute.network.bikes;
        for (id, dock) in bikes.docks.entries() {
            let fleet = self.fleet(dock.operator, dock.vertex);
            if rules.can_pick_up(id) && rules.rents_from(dock.operator) {
                self.add_exchange(dock.vertex, dock.pickup, [ON_FOOT, fleet], Deed::PickUp);
            }
            if rules.can_drop_off(id) {
                self.add_exchange(
                    dock.vertex,
                    dock.dropoff,
                    [fleet, ON_FOOT],
                    Deed::DropOff(dock.operator),
                );
            }
        }
        for operator in OperatorId::below(self.brute.network.operator_count()) {
            for &vertex in bikes
                .dropoff_vertices(operator)
                .iter()
                .filter(|&&it| rules.can_leave_at(operator, it))
            {
                let (fleet, secs) =
                    (self.fleet(operator, vertex), bikes.free_dropoff_secs(operator));
                self.add_exchange(vertex, secs, [fleet, ON_FOOT], Deed::DropOff(operator));
            }
        }
    }

    fn add_free_bikes(&mut self, question: &Question, rules: &Rules) {
        let network = self.brute.network;
        let bikes = rules.free_bikes().iter().zip(self.target.0 + 1..);
        for (bike, vertex) in bikes.filter(|(bike, _)| rules.rents_from(bike.operator)) {
            let (here, point, operator) = (VertexId(vertex), Point::Street(bike.at), bike.operator);
            let rides = network.rides_from(&bike.at, operator);
            let fleet = self.fleet(operator, rides.first().map_or(VertexId(0), |ride| ride.0));
            self.add_way(
                [self.origin, here],
                question.from.walk_along(network, &bike.at),
                [ON_FOOT; 2],
            );
            for (from, secs) in network.walks_to(&bike.at) {
                self.add_way([from, here], secs, [ON_FOOT; 2]);
            }
            self.add(
                [here; 2],
                [network.bikes.free_pickup_secs(operator); 2],
                [ON_FOOT, fleet],
                &bike.closure,
            );
            for (to, secs) in rides {
                self.restrictions.steps(
                    network,
                    Some(operator),
                    [point, Point::Vertex(to)],
                    secs,
                    &mut |secs, closure| {
                        self.add([here, to], [secs, 0], [fleet; 2], closure);
                    },
                );
            }
            let secs = question.to.ride_along(network, operator, &bike.at);
            self.add_last_ride((here, point), fleet, &question.to, secs);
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
        let mut agenda = Agenda::new();
        agenda.push(0, (self.target, 0));
        self.to_go[self.target.index()] = 0;
        while let Some(batch) = agenda.next_batch() {
            for (vertex, secs) in batch {
                if secs > self.to_go[vertex.index()] {
                    continue;
                }
                let streets =
                    if vertex < self.origin { &self.brute.fastest_in[vertex] } else { &[] };
                let moves = moves_in.get(&vertex).map_or(&[][..], Vec::as_slice);
                for &(from, edge) in streets.iter().chain(moves) {
                    if secs + edge < self.to_go[from.index()] {
                        self.to_go[from.index()] = secs + edge;
                        agenda.push(secs + edge, (from, secs + edge));
                    }
                }
            }
        }
    }
}
