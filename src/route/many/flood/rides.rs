//! The rides of one round.
//!
//! Each halt remembers the best run that has left it, and a ride ends where that one is as good.
//! So a run is ridden once in a whole window.

use super::{BestRun, EarliestArrivals, Flooding};
use crate::model::{Id, NEVER};
use crate::route::rounds::{Halt, LabelId, Leap, Ranked, RouteView, Space};

/// Once a round improves one state in so many, it is quicker to look along all routes than to find theirs.
const CROWDED: usize = 12;

const NO_RUN: BestRun = BestRun { rank: u32::MAX, catch_by: NEVER - 1 };

impl<S: Space> Flooding<'_, S> {
    /// Notes the routes on which the last round may catch a better run.
    #[inline(never)]
    fn find_routes(&mut self) {
        let EarliestArrivals { ready, starts, first_halts, halts, boarding, .. } = self.own;
        let (space, mut boarding) = (self.space, boarding.marker());
        // Elsewhere, not every route is for everyone.
        if S::ONE_HOP && starts.len() > space.state_count() / CROWDED {
            return (0..space.route_count() as u32).for_each(|route| boarding.insert(route));
        }
        for &state in starts.iter() {
            let clock = NEVER - ready[state.index()];
            space.halts_at(
                state,
                #[inline(always)]
                |route, index| {
                    let first = (first_halts[route] as usize).checked_sub(1);
                    boarding.insert_if(
                        route as u32,
                        first.is_none_or(|first| clock <= halts[first + index].catch_by),
                    );
                },
            );
        }
    }

    pub(super) fn ride_routes<const FORWARD: bool>(&mut self) {
        self.find_routes();
        self.own.leaps.begin_round();
        let mut last = 0;
        while let Some(route) = self.own.boarding.pop_first(last) {
            last = route;
            self.ride::<FORWARD>(route as usize);
        }
        while let Some((leap, _)) = self.own.leaps.pop() {
            self.ride_on::<FORWARD>(leap);
        }
    }

    /// Rides each run that someone who waits can catch, as far as no better one has left before.
    fn ride<const FORWARD: bool>(&mut self, route: usize) {
        let view = self.space.view(route);
        let runs = Ranked::<FORWARD>::new(self.timetable, view.runs.clone());
        let (mut halts, ready) =
            (std::mem::take(&mut self.own.halts), std::mem::take(&mut self.own.ready));
        if self.own.first_halts[route] == 0 {
            self.own.first_halts[route] = halts.len() as u32 + 1;
            self.own.routes.push(route as u32);
            halts.resize(halts.len() + view.len, NO_RUN);
        }
        let all = &mut halts[self.own.first_halts[route] as usize - 1..][..view.len];
        // Those that are news: the one that is ridden, and the worse ones that one could wait for.
        let mut ranks = 0..0;
        for step in 0..view.len {
            let index = if FORWARD { step } else { view.len - 1 - step };
            let (served, halt) = (&mut all[index], (view.halt)(index));
            let waiting = NEVER - ready[halt.on.index()];
            if ranks.is_empty() && waiting > served.catch_by {
                continue;
            }
            let known = runs.len().min(served.rank as usize);
            let is_aboard =
                !ranks.is_empty() && self.arrive(&runs, ranks.clone(), route, index, &halt);
            let mut rank = if is_aboard { ranks.start.min(known) } else { known };
            if !runs.doors(&halt)[0] {
                served.catch_by = -NEVER;
            } else if rank < known {
                // This run's own time is at hand, and mostly says enough.
                served.catch_by = runs.clock(rank, &halt, true);
            }
            if waiting <= served.catch_by {
                rank = runs.catch(&halt, waiting, rank);
                served.catch_by =
                    rank.checked_sub(1).map_or(-NEVER, |it| runs.clock(it, &halt, true));
            }
            (served.rank, ranks) = (rank as u32, rank..known);
        }
        (self.own.halts, self.own.ready) = (halts, ready);
    }

    /// Rides the one run that a leap leads into.
    fn ride_on<const FORWARD: bool>(&mut self, leap: Leap) {
        let (route, joined) = (leap.copy as usize, leap.index as usize);
        let RouteView { runs, len, halt, .. } = self.space.view(route);
        let runs = Ranked::<FORWARD>::new(self.timetable, runs);
        let rank = runs.rank(leap.to_run);
        for step in 1..=if FORWARD { len - 1 - joined } else { joined } {
            let index = if FORWARD { joined + step } else { joined - step };
            if !self.arrive(&runs, rank..rank + 1, route, index, &halt(index)) {
                break;
            }
        }
    }

    /// Gets off at a halt, and leaps from it. Tells whether there is time to ride on.
    #[inline(always)]
    fn arrive<const FORWARD: bool>(
        &mut self,
        runs: &Ranked<FORWARD>,
        ranks: std::ops::Range<usize>,
        route: usize,
        index: usize,
        halt: &Halt,
    ) -> bool {
        let (rank, space) = (ranks.start, self.space);
        if let leaps @ [_, ..] = space.leaps(route, index) {
            for leap in runs.leaps(leaps, halt, ranks, self.horizon + 1) {
                self.own.leaps.offer(leap, self.own.round, LabelId::NONE);
            }
        }
        let (clock, is_in_time) =
            (runs.clock(rank, halt, false), runs.reaches(rank, halt) <= self.horizon);
        let is_of_use = runs.doors(halt)[1] & (clock < self.own.clock(halt.rival));
        self.go(halt.off, if is_of_use { clock } else { NEVER }, false);
        is_in_time
    }
}
