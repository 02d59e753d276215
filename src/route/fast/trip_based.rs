//! ULTRA with Trip-Based routing: a breadth-first search over stretches of runs, which follows
//! precomputed changes and leaves out whatever cannot reach the target in time.
//!
//! A label is a stretch: a run from where it is boarded. Those of round `k` take `k` trips. Each
//! pruning drops only what a journey with no more trips matches; "The default query" in
//! docs/algorithms.md lists them.

use std::ops::Range;

use super::Guide;
use super::chances::{Chances, Exit, SOURCE};
use super::corridor::Corridor;
use super::deadlines::Deadlines;
use super::ends::Ends;
use super::long_transfers::{LongTransfers, Presence};
use super::stretches::{Entered, Stretches};
use super::trail::{Footprint, Trail};
use crate::graph::prefetch;
use crate::model::{
    ApproachId, CallId, Cores, Direction, EventShortcuts, Expansion, Id, Lists, NEVER, NodeId,
    Secs, Time, Timetable, time_of_day_bit,
};
use crate::route::general::ChangeIndex;
use crate::route::rounds::Leap;
use crate::route::{Accesses, Effort, Found, Outline, PlainSearch, Ride};

/// So many exits ahead, the changes are asked into the cache.
const AHEAD: usize = 12;

#[derive(Clone, Copy)]
struct Alighting {
    exit: Exit,
    stop: NodeId,
    arrival: Time,
    /// Of the run.
    start: Time,
}

pub struct TripBased<'a> {
    pub(super) timetable: &'a Timetable,
    cores: &'a Cores,
    pub(super) expansion: &'a Expansion,
    pub(super) shortcuts: &'a EventShortcuts,
    ends: Ends,
    trail: Trail,
    pub(super) corridor: Corridor,
    pub(super) stretches: Stretches<'a>,
    pub(super) long: Option<LongTransfers<'a>>,
    leaps: Lists<CallId, Leap>,
    exits: Vec<Alighting>,
    pub(super) approaches: Vec<u32>,
    chances: Chances,
    pub(super) effort: Effort,
}

impl<'a> TripBased<'a> {
    pub fn new(
        timetable: &'a Timetable,
        cores: &'a Cores,
        expansion: &'a Expansion,
        deadlines: Deadlines<'a>,
        shortcuts: &'a EventShortcuts,
        changes: &ChangeIndex,
    ) -> Self {
        Self {
            timetable,
            cores,
            expansion,
            shortcuts,
            ends: Ends::new(cores, expansion),
            trail: Trail::default(),
            corridor: Corridor::new(&deadlines.cells, deadlines.cell_count()),
            stretches: Stretches::new(timetable, expansion, deadlines),
            long: LongTransfers::new(expansion, shortcuts.longest),
            leaps: super::copies::leaps(expansion, changes, Direction::Forward),
            exits: Vec::new(),
            approaches: vec![0; shortcuts.approaches.items().len()],
            chances: Chances::default(),
            effort: Effort::default(),
        }
    }

    /// Lists the approaches worth boarding at, and returns how many there are.
    ///
    /// One is left out when all its runs can be caught at the call before, or when the next call is
    /// reached as soon without them. The first test is strict and the second is not, so two calls
    /// never defer to each other.
    pub(super) fn select_approaches(&mut self, depart: Time) -> usize {
        let (all, mut count) = (&self.shortcuts.approaches, 0);
        let (transfers, deadlines) = (&*self.corridor.transfers, &self.stretches.deadlines);
        let secs = |stop: NodeId| transfers[stop.index()].from_source;
        let selected = &mut *self.approaches;
        for nodes in &self.corridor.swept {
            let ids = all.range(NodeId::new(nodes.start)).start
                ..all.range(NodeId::new(nodes.end - 1)).end;
            for (id, approach) in ids.clone().zip(&all.items()[ids]) {
                let here = secs(approach.stop);
                let in_time = depart + here < deadlines.at(approach.stop);
                let before = secs(approach.previous) + approach.previous_lead < here;
                let after = secs(approach.next) <= here + approach.next_lag;
                selected[count] = id as u32;
                count += usize::from(in_time & !before & !after);
            }
        }
        count
    }

    fn board_first_trips(&mut self, depart: Time) {
        let count = self.select_approaches(depart);
        let Self { shortcuts, stretches, corridor, chances, .. } = self;
        for id in self.approaches[..count].iter().map(|&id| ApproachId(id)) {
            let stop = shortcuts.approaches.items()[id.index()].stop;
            let here = depart + corridor.transfers[stop].from_source;
            let latest = stretches.deadlines.at(stop);
            chances.add_boardings(&shortcuts.boardings[id], here..latest, SOURCE);
            if chances.is_full() {
                stretches.board_all(chances.take(), corridor);
            }
        }
        stretches.board_all(chances.take(), corridor);
    }

    /// Keeps the exits of a round that nothing with as few trips reaches sooner: every change from
    /// a dropped exit is open to that earlier arrival too.
    pub(super) fn select_exits(&mut self, round: Range<usize>, depart: Time) {
        let Self { stretches, corridor, exits, .. } = self;
        exits.clear();
        for at in round {
            let stretch = &stretches.queue[at];
            for (call, stop, arrival) in stretches.exits(stretch) {
                if corridor.arrive(stop, arrival, depart) {
                    let exit = Exit { stretch: at as u32, call };
                    exits.push(Alighting { exit, stop, arrival, start: stretch.run.start });
                }
            }
        }
        exits.retain(|at| at.arrival < corridor.known(at.stop, depart));
    }

    fn change(&mut self) {
        let Self { shortcuts, stretches, corridor, chances, exits, .. } = self;
        for (at, &Alighting { exit, arrival, start, .. }) in exits.iter().enumerate() {
            if let Some(later) = exits.get(at + AHEAD) {
                prefetch(&shortcuts.changes[later.exit.call], 4);
            }
            chances.add_changes(
                &shortcuts.changes[exit.call],
                time_of_day_bit(start),
                arrival,
                exit,
            );
            if chances.is_full() {
                stretches.board_all(chances.take(), corridor);
            }
        }
        stretches.board_all(chances.take(), corridor);
    }

    /// Stays seated from each stretch since `first`, and from those that come of it.
    pub(super) fn stay_seated(&mut self, mut first: usize) {
        while self.leaps.len() > 0 && first < self.stretches.queue.len() {
            self.stretches.leap_from(first, true, &self.leaps, self.expansion, &self.corridor);
            first += 1;
        }
    }

    fn change_by_rule(&mut self, round: Range<usize>) {
        for at in round.take_while(|_| self.leaps.len() > 0) {
            self.stretches.leap_from(at, false, &self.leaps, self.expansion, &self.corridor);
        }
    }

    fn transfer_far(&mut self, depart: Time) {
        let Self { long: Some(long), shortcuts, stretches, corridor, chances, exits, .. } = self
        else {
            return;
        };
        let mut last_start = stretches.deadlines.last_starts(shortcuts.longest);
        let starts = exits.iter().zip(0..).filter(move |(at, _)| at.arrival < last_start(at.stop));
        let starts =
            starts.map(|(at, origin)| Presence { clock: at.arrival, stop: at.stop, origin });
        let deadline = |node| stretches.deadlines.at(node).min(corridor.known(node, depart));
        long.spread(Direction::Forward, starts, deadline);
        for end in &long.ends {
            let (latest, exit) =
                (stretches.deadlines.at(end.stop), exits[end.origin as usize].exit);
            for id in shortcuts.approaches.range(end.stop).map(ApproachId::new) {
                chances.add_boardings(&shortcuts.boardings[id], end.clock..latest, exit);
            }
            if chances.is_full() {
                stretches.board_all(chances.take(), corridor);
            }
        }
        stretches.board_all(chances.take(), corridor);
    }

    /// Boards the open trip from the stretches of the round before.
    pub(super) fn go_on(&mut self, round: Range<usize>, depart: Time) {
        self.select_exits(round.clone(), depart);
        self.change();
        self.transfer_far(depart);
        self.change_by_rule(round);
    }

    /// Finds the first and last transfers of the journeys that are wanted.
    pub(super) fn sweep(&mut self) {
        self.corridor.sweep(
            &self.ends,
            &self.shortcuts.descent,
            self.stretches.deadlines.corridor(),
        );
        self.effort.vertices += self.corridor.swept.iter().map(Range::len).sum::<usize>() as u64;
    }

    /// Climbs from both ends. Returns the time without a trip, or one more than any journey may take.
    pub(super) fn aim(&mut self, accesses: &Accesses) -> Secs {
        let direct = self.ends.climb(self.cores, self.expansion, accesses);
        let limit = direct.min(self.timetable.calendar.max_journey + 1);
        self.stretches.deadlines.aim([&self.ends.source, &self.ends.target], limit);
        self.effort = Effort { vertices: self.ends.vertices() as u64, ..Effort::default() };
        limit
    }

    pub(super) fn pareto_set(
        &mut self,
        depart: Time,
        limit: Secs,
        known: &[Found],
    ) -> Vec<Outline> {
        let is_possible = limit <= self.timetable.calendar.max_journey;
        let mut outlines =
            Vec::from_iter(is_possible.then(|| self.outline((depart + limit, SOURCE))));
        self.trail.0.clear();
        self.stretches.deadlines.restart(depart, depart + limit);
        if !known.is_empty() {
            self.stretches.deadlines.want_equals(known);
            self.pass(depart, &mut outlines);
        }
        while known.is_empty() && self.stretches.deadlines.widen() {
            self.pass(depart, &mut outlines);
        }
        outlines.sort_by_key(|outline| (outline.trips(), outline.arrival));
        outlines.dedup_by(|next, kept| next.arrival >= kept.arrival);
        outlines
    }

    /// Adds the journeys that match or beat the records, and among them all that are wanted.
    fn pass(&mut self, depart: Time, outlines: &mut Vec<Outline>) {
        self.stretches.restart();
        self.stretches.open(1);
        self.long.iter_mut().for_each(LongTransfers::restart);
        self.sweep();
        self.board_first_trips(depart);
        self.stay_seated(0);

        let (mut round, mut rounds) = (0..self.stretches.queue.len(), 0);
        while !round.is_empty() {
            outlines.extend(self.stretches.end_round().map(|best| self.outline(best)));
            self.stretches.open(rounds as usize + 2);
            self.go_on(round.clone(), depart);
            self.leave_trail(rounds + 1);
            self.stay_seated(round.end);
            (round, rounds) = (round.end..self.stretches.queue.len(), rounds + 1);
        }
        self.trail.0.append(&mut self.stretches.last_exits);
        let vertices = self.long.as_ref().map_or(0, |long| long.visited);
        self.effort += Effort { rounds, vertices, routes: round.end as u64 };
    }

    /// Keeps where the round that took so many `trips` got off to go on.
    fn leave_trail(&mut self, trips: u32) {
        self.trail.0.extend(self.exits.iter().map(|at| Footprint {
            trips,
            street:
                self.expansion.landings.get(at.exit.call.index()).map_or(at.stop, |it| it.street),
            clock: at.arrival,
            at_end: NEVER,
        }));
    }

    /// Tells `guide` where the last search got off on the way to what it `found`.
    pub fn inform(&mut self, guide: &mut Guide, depart: Time, found: &[Found]) {
        self.trail.inform(guide, &mut self.stretches.deadlines, (&self.ends.source, depart), found);
    }

    pub(super) fn outline(&self, (arrival, mut exit): (Time, Exit)) -> Outline {
        let mut rides = Vec::new();
        while let Some(stretch) = self.stretches.queue.get(exit.stretch as usize) {
            let ride = super::copies::ride(
                self.timetable,
                self.expansion,
                stretch.index,
                stretch.board,
                exit.call,
            );
            rides.push(Ride { seated: stretch.entry == Entered::Seat, ..ride });
            exit = stretch.previous;
        }
        rides.reverse();
        Outline { arrival, rides }
    }
}

impl PlainSearch for TripBased<'_> {
    fn search(&mut self, accesses: &Accesses) -> Vec<Outline> {
        self.search_for(accesses, &[])
    }

    fn search_for(&mut self, accesses: &Accesses, known: &[Found]) -> Vec<Outline> {
        let limit = self.aim(accesses);
        self.pareto_set(accesses.depart, limit, known)
    }

    fn effort(&self) -> Effort {
        self.effort
    }
}
