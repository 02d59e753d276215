//! The streets, flooded from wherever one more trip has led.
//!
//! A visit is dropped only when another of the same kind of traveller is as good in every way, or
//! when it cannot reach the target, or return its bike, in time.

use super::agenda::Agenda;
use super::layer::{Layer, Spent, Traveller, Visit, Waiting};
use super::scope::{Riding, Scope};
use super::setting::{ON_FOOT, Setting};
use crate::graph::prefetch;
use crate::model::{Closure, Id, Secs, StopId, Time, VertexId};
use crate::route::{Penalties, Point};

/// How many vertices are settled between two updates of the layers' deadlines, at the least.
const DEADLINE_PERIOD: usize = 4096;

/// So many visits ahead, their streets are asked into the cache.
const AHEAD: usize = 12;

pub struct Flood<'a> {
    pub setting: &'a Setting<'a>,
    /// Its horizon, or the most of its price, falls with each journey that is found.
    pub scope: Scope,
    pub penalties: Penalties,
    pub layers: Vec<Layer>,
    /// By the best result that could come of it.
    agenda: Agenda<(u32, VertexId, Visit)>,
    /// What one more trip reaches.
    pub next_round: Vec<(Traveller, VertexId, Visit)>,
    /// The least cost so far, with its arrival.
    pub cheapest: Option<(i32, Time)>,
}

impl<'a> Flood<'a> {
    pub fn new(setting: &'a Setting<'a>, scope: Scope) -> Self {
        let rentals_left = scope.rentals.into_iter().chain(setting.limits.rentals).min();
        let traveller = Traveller {
            bike: setting.first_bike,
            rentals_left,
            owes_a_ride: scope.riding == Riding::Required,
        };
        let start = Visit { time: scope.depart, spent: Spent::default(), got_off: None };
        Self {
            setting,
            scope,
            penalties: scope.price.map_or(Penalties::default(), |price| price.penalties),
            layers: Vec::new(),
            agenda: Agenda::new(),
            next_round: vec![(traveller, setting.origin, start)],
            cheapest: None,
        }
    }

    pub fn layer_of(&mut self, traveller: Traveller) -> usize {
        self.layers.iter().position(|layer| layer.traveller == traveller).unwrap_or_else(|| {
            self.layers.push(Layer::new(traveller, self.setting.to_go.len()));
            self.layers.len() - 1
        })
    }

    /// What is spent after so long on the streets, and a further penalty.
    #[inline(always)]
    pub fn spend(
        &self,
        Spent(mut spent): Spent,
        traveller: Traveller,
        secs: Secs,
        penalty: Secs,
    ) -> Spent {
        let (limits, mode) = (&self.setting.limits, usize::from(traveller.bike != ON_FOOT));
        spent[mode] += [limits.walk, limits.bike][mode].map_or(0, |_| secs);
        spent[2] += self.penalties.street * secs + penalty;
        Spent(spent)
    }

    /// The least that a journey through a visit can cost.
    fn least_cost(&self, vertex: VertexId, visit: &Visit) -> i32 {
        let arrival = visit.time + self.setting.to_go[vertex.index()];
        visit.spent.0[2]
            + if self.scope.price.is_none_or(|price| price.with_arrival) { arrival } else { 0 }
    }

    #[inline(always)]
    pub fn is_hopeless(&self, vertex: VertexId, visit: &Visit) -> bool {
        let (limits, Spent([walked, ridden, _])) = (&self.setting.limits, visit.spent);
        visit.time + self.setting.to_go[vertex.index()] > self.scope.horizon
            || limits.walk.is_some_and(|most| walked > most)
            || limits.bike.is_some_and(|most| ridden > most)
            || self.scope.price.is_some_and(|price| self.least_cost(vertex, visit) > price.most)
    }

    #[inline(always)]
    fn reach(&mut self, layer: usize, vertex: VertexId, mut visit: Visit) {
        if visit.time >= self.layers[layer].arrival(vertex) {
            return;
        }
        visit.got_off = visit.got_off.filter(|got_off| visit.time < got_off.free_from);
        if visit.time >= self.layers[layer].deadline
            || self.is_hopeless(vertex, &visit)
            || !self.layers[layer].note(vertex, visit)
        {
            return;
        }
        if vertex != self.setting.target {
            let key = visit.time + self.setting.to_go[vertex.index()] + visit.spent.0[2];
            self.agenda.push(key, (layer as u32, vertex, visit));
        } else if !self.layers[layer].traveller.owes_a_ride {
            let found = (self.least_cost(vertex, &visit), visit.time);
            match &mut self.scope.price {
                Some(price) => {
                    (price.most, self.cheapest) =
                        (found.0, self.cheapest.into_iter().chain([found]).min())
                }
                None => self.scope.horizon = visit.time - 1,
            }
        }
    }

    pub fn spread(&mut self) {
        for (traveller, vertex, visit) in std::mem::take(&mut self.next_round) {
            let layer = self.layer_of(traveller);
            self.reach(layer, vertex, visit);
        }
        let returns: usize = self.setting.returns.iter().map(Vec::len).sum();
        let (mut until_update, period) = (0, DEADLINE_PERIOD.max(8 * returns));
        while let Some(batch) = self.agenda.next_batch() {
            for (at, &(layer, vertex, visit)) in batch.iter().enumerate() {
                if let Some(&(layer, vertex, _)) = batch.get(at + AHEAD) {
                    self.expect(layer as usize, vertex);
                }
                let own = &self.layers[layer as usize];
                if !own.stands(vertex, &visit)
                    || visit.time >= own.deadline
                    || self.is_hopeless(vertex, &visit)
                {
                    continue;
                }
                if until_update == 0 {
                    self.update_deadlines();
                    until_update = period;
                }
                until_update -= 1;
                if visit.spent != Spent::default() && !self.setting.has_patience() {
                    return self.next_round.clear();
                }
                self.leave(layer as usize, vertex, visit);
            }
        }
    }

    /// Asks into the cache what leaving a vertex will read.
    #[inline(always)]
    fn expect(&self, layer: usize, vertex: VertexId) {
        let own = &self.layers[layer];
        prefetch(&own.leads[vertex.index()..], 1);
        prefetch(&self.setting.to_go[vertex.index()..], 1);
        prefetch(self.setting.streets_from(vertex, own.traveller.bike), 1);
    }

    fn leave(&mut self, layer: usize, vertex: VertexId, visit: Visit) {
        let (setting, traveller) = (self.setting, self.layers[layer].traveller);
        if vertex.index() < setting.brute.timetable.stop_count() {
            self.layers[layer].waiting.push(Waiting {
                stop: StopId(vertex.0),
                visit,
                by_rule: false,
            });
        }
        for &(to, secs) in setting.streets_from(vertex, traveller.bike) {
            if setting.restrictions.spares_steps_from(vertex) {
                let spent = self.spend(visit.spent, traveller, secs, 0);
                self.reach(layer, to, Visit { time: visit.time + secs, spent, ..visit });
                continue;
            }
            let go = &mut |secs, closure: &Closure| {
                let time = closure.next_open(visit.time, self.scope.blur) + secs;
                let spent = self.spend(visit.spent, traveller, secs, 0);
                self.reach(layer, to, Visit { time, spent, ..visit });
            };
            let (lender, points) =
                (setting.lenders.get(traveller.bike).copied(), [vertex, to].map(Point::Vertex));
            setting.restrictions.steps(setting.brute.network, lender, points, secs, go);
        }
        for step in setting.moves.get(&vertex).into_iter().flatten() {
            let rents = step.before == ON_FOOT && step.after != ON_FOOT;
            if step.before != traveller.bike || (rents && traveller.rentals_left == Some(0)) {
                continue;
            }
            let rentals_left = traveller.rentals_left.map(|left| left - u32::from(rents));
            let after = Traveller { bike: step.after, rentals_left, ..traveller };
            let spent = self.spend(
                visit.spent,
                traveller,
                step.moving,
                if rents { self.penalties.rental } else { 0 },
            );
            let visit = Visit {
                time: step.closure.next_open(visit.time, self.scope.blur) + step.secs,
                spent,
                ..visit
            };
            if rents && setting.count_rentals {
                self.next_round.push((after, step.to, visit));
            } else {
                let layer = self.layer_of(after);
                self.reach(layer, step.to, visit);
            }
        }
    }

    fn update_deadlines(&mut self) {
        for layer in 0..self.layers.len() {
            let rider = self.layers[layer].traveller;
            if rider.bike == ON_FOOT {
                continue;
            }
            let walkers = [rider.owes_a_ride, false]
                .map(|owes_a_ride| Traveller { bike: ON_FOOT, owes_a_ride, ..rider })
                .map(|walker| self.layer_of(walker));
            let useful_until = |vertex: &VertexId| {
                let [a, b] = walkers.map(|walker| self.layers[walker].arrival(*vertex));
                a.max(b).min(self.scope.horizon + 1 - self.setting.to_go[vertex.index()])
            };
            let latest = self.setting.returns[rider.bike].iter().map(useful_until).max();
            self.layers[layer].deadline = latest.unwrap_or(Time::MIN);
        }
    }
}
