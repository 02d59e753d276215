//! Every run is tried for every traveller who waits for it. Each change is looked up in the rules as
//! a pair of runs and stops.

use rustc_hash::FxHashMap;

use super::flood::Flood;
use super::layer::{GotOff, Spent, Traveller, Visit, Waiting, keep_if_better};
use super::scope::{Riding, Scope};
use super::setting::{ON_FOOT, Setting};
use crate::model::{Id, Lists, RouteId, RunId, Side, StopId, Time, TripId};

impl Setting<'_> {
    /// The Pareto set, as `(trips, arrival)`.
    pub fn earliest(&self, scope: Scope) -> Vec<(u32, Time)> {
        self.rounds(scope).0
    }

    /// The least cost at the scope's price, and the earliest arrival that has it.
    pub fn cheapest(&self, scope: Scope) -> Option<(i32, Time)> {
        self.rounds(scope).1.cheapest
    }

    /// Floods the streets, tries every run, and repeats.
    fn rounds(&self, scope: Scope) -> (Vec<(u32, Time)>, Flood<'_>) {
        let (mut flood, mut pareto, mut trips) = (Flood::new(self, scope), Vec::new(), 0);
        let most = scope.trips.min(self.limits.trips.unwrap_or(u32::MAX));
        while trips <= most && !flood.next_round.is_empty() {
            let horizon = flood.scope.horizon;
            flood.spread();
            if flood.scope.horizon < horizon {
                pareto.push((trips, flood.scope.horizon + 1));
            }
            let waiting: Vec<_> =
                flood.layers.iter_mut().map(|layer| std::mem::take(&mut layer.waiting)).collect();
            if scope.riding != Riding::Forbidden && trips < most && self.patience.get() > 0 {
                waiting
                    .into_iter()
                    .enumerate()
                    .for_each(|(layer, waiting)| flood.try_runs(layer, waiting));
            }
            trips += 1;
        }
        (pareto, flood)
    }
}

/// One round of trips by one kind of traveller.
struct Leaving {
    layer: usize,
    rider: Traveller,
    waiting: Lists<StopId, usize>,
    /// For each call of the route at hand, how it has been left.
    left: Vec<Vec<Visit>>,
    /// The runs into which someone stays seated.
    seated: Vec<(RunId, Spent)>,
    seats: FxHashMap<RunId, Vec<Visit>>,
}

impl Flood<'_> {
    fn try_runs(&mut self, layer: usize, mut waiting: Vec<Waiting>) {
        let (timetable, own) = (self.setting.brute.timetable, &self.layers[layer]);
        waiting.retain(|it| it.by_rule || own.stands(it.stop.vertex(), &it.visit));
        let rider = Traveller { owes_a_ride: false, ..own.traveller };
        if waiting.is_empty() || rider.bike != ON_FOOT && !self.setting.limits.boards_with_bike() {
            return;
        }
        let by_stop = Lists::grouped(
            timetable.stop_count(),
            waiting.iter().enumerate().map(|(at, it)| (it.stop, at)),
        );
        let mut trips = Leaving {
            layer: self.layer_of(rider),
            rider,
            waiting: by_stop,
            left: Vec::new(),
            seated: Vec::new(),
            seats: FxHashMap::default(),
        };
        for (route, calls) in timetable.calls.entries() {
            let times = calls
                .iter()
                .flat_map(|call| &trips.waiting[call.stop])
                .map(|&at| waiting[at].visit.time);
            let Some(first) = times.min() else { continue };
            let nearest = calls.iter().map(|call| self.setting.to_go[call.stop.index()]).min();
            let last_start = self.scope.horizon - nearest.unwrap_or(0);
            trips.left = vec![Vec::new(); calls.len()];
            for run in timetable.runs.range(route).map(RunId::new) {
                let times = timetable.run(run);
                if times.start <= last_start && timetable.departure(times, calls.len() - 1) >= first
                {
                    self.ride(&mut trips, (route, run), &waiting, None);
                }
            }
        }
        let mut next = 0;
        while let Some(&(run, spent)) = trips.seated.get(next) {
            let route = timetable.route_of(run);
            trips.left = vec![Vec::new(); timetable.calls[route].len()];
            self.ride(&mut trips, (route, run), &[], Some(spent));
            next += 1;
        }
    }

    /// Follows a run with those who are `waiting` along it, or else with one who is `seated`.
    fn ride(
        &mut self,
        trips: &mut Leaving,
        (route, run): (RouteId, RunId),
        waiting: &[Waiting],
        seated: Option<Spent>,
    ) {
        let (timetable, limits) = (self.setting.brute.timetable, &self.setting.limits);
        let (calls, times) = (&timetable.calls[route], timetable.run(run));
        let takes_bike = trips.rider.bike == ON_FOOT || timetable.carries_bikes(route);
        if times.start > self.scope.horizon || !takes_bike || !limits.allows(timetable, run) {
            return;
        }
        let carries = trips.rider.bike != ON_FOOT && !limits.own_bike;
        let penalty = self.penalties.trip + if carries { self.penalties.carry } else { 0 };
        let mut on_board = Vec::from_iter(seated);
        for (at, call) in calls.iter().enumerate() {
            if at > 0 && call.alight != 0 {
                for &spent in &on_board {
                    self.get_off(
                        trips,
                        at,
                        timetable.side(call.stop, run),
                        Visit { time: timetable.arrival(times, at), spent, got_off: None },
                    );
                }
            }
            if call.board == 0 || at + 1 == calls.len() || seated.is_some() {
                continue;
            }
            for traveller in trips.waiting[call.stop].iter().map(|&index| &waiting[index]) {
                let spent = self.spend(traveller.visit.spent, trips.rider, 0, penalty);
                let is_new = |spent| !on_board.iter().any(|other: &Spent| other.is_within(spent));
                let departure = || (timetable.side(call.stop, run), timetable.departure(times, at));
                let walk =
                    is_new(spent).then(|| self.walk_to_board(traveller, departure())).flatten();
                if let Some(spent) = walk
                    .map(|walk| self.spend(spent, trips.rider, walk, 0))
                    .filter(|&spent| is_new(spent))
                {
                    on_board.retain(|&other| !spent.is_within(other));
                    on_board.push(spent);
                }
            }
        }
        for next in timetable.changes.seats_from(run) {
            for &spent in &on_board {
                let known = trips.seats.entry(next).or_default();
                if keep_if_better(known, Visit { time: 0, spent, got_off: None }) {
                    trips.seated.push((next, spent));
                }
            }
        }
    }

    /// The walking that it takes to catch a departure, if the traveller can.
    fn walk_to_board(&self, traveller: &Waiting, (call, departure): (Side, Time)) -> Option<i32> {
        let (brute, Waiting { visit, by_rule, stop }) = (self.setting.brute, *traveller);
        if departure < visit.time + if by_rule { 0 } else { brute.timetable.stops.buffers[stop] } {
            return None;
        }
        let Some(got_off) = visit.got_off else { return Some(0) };
        let covering = brute.rules_from[got_off.side.stop]
            .iter()
            .filter(|rule| rule.to.covers(call) && rule.from.covers(got_off.side));
        match covering.max_by_key(|rule| rule.precedence()) {
            Some(rule) if departure < got_off.time + rule.secs => None,
            Some(rule) if by_rule => rule.enough().map(|_| rule.walk),
            _ => (!by_rule).then_some(0),
        }
    }

    fn get_off(&mut self, trips: &mut Leaving, position: usize, call: Side, mut visit: Visit) {
        let vertex = call.stop.vertex();
        let rules =
            self.setting.brute.rules_from[call.stop].iter().filter(|rule| rule.from.covers(call));
        if self.is_hopeless(vertex, &visit) {
            return;
        }
        let Some(longest) = rules.clone().map(|rule| rule.secs).max() else {
            if visit.time < self.layers[trips.layer].arrival(vertex)
                && keep_if_better(&mut trips.left[position], visit)
            {
                self.next_round.push((trips.rider, vertex, visit));
            }
            return;
        };
        let is_named = rules.clone().any(|rule| rule.from.trip == call.trip);
        let (side, layer) = (
            Side { trip: if is_named { call.trip } else { TripId::NONE }, ..call },
            &mut self.layers[trips.layer],
        );
        if keep_if_better(layer.ruled.entry(side).or_default(), visit) {
            visit.got_off =
                Some(GotOff { side, time: visit.time, free_from: visit.time + longest });
            self.next_round.push((trips.rider, vertex, visit));
            let mut stops: Vec<_> = rules.map(|rule| rule.to.stop).collect();
            stops.sort_unstable();
            stops.dedup();
            layer.waiting.extend(stops.into_iter().map(|stop| Waiting {
                stop,
                visit,
                by_rule: true,
            }));
        }
    }
}
