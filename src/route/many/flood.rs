//! The earliest arrival at every state of a space, in rounds of rides.
//!
//! A state has one clock, whatever the trips. Rounds run in order and keep only what is strictly
//! better, so in the first pass each clock comes with the fewest trips that make it. A later pass
//! drops what an earlier one matches, since waiting for that departure is a journey too.
//!
//! Each halt remembers the best run that has left it, and a ride ends where that one is as good.
//! So a run is ridden once in a whole window.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::error::Result;
use crate::graph::{Marker, NodeSet};
use crate::model::{Direction, Id, NEVER, Time, Timetable};
use crate::route::interrupt;
use crate::route::rounds::{
    FarMove, FarStart, Halt, LabelId, Leap, Leaps, Ranked, Round, RouteView, Space, StateId,
    grow_zeroed,
};

/// Scratch space, which grows to the largest space searched.
#[derive(Default)]
pub struct Flood {
    /// For each state, `NEVER` minus its clock, so that memory is only used where a search has been.
    leads: Vec<Time>,
    touched: NodeSet,
    /// In the round under way.
    improved: NodeSet,
    got_off: Vec<StateId>,
    /// Counted through all passes.
    round: u32,
    /// For each route, one more than the index of its first halt in `halts`, or zero.
    first_halts: Vec<u32>,
    halts: Vec<Served>,
    routes: Vec<u32>,
    /// The routes along which someone waits.
    boarding: NodeSet,
    leaps: Leaps,
    /// A clock in the high half and a state in the low one.
    queue: BinaryHeap<Reverse<i64>>,
    /// Where the next round starts without a ride.
    seeds: Vec<(StateId, Time)>,
    far_moves: Vec<FarMove>,
}

#[derive(Clone, Copy)]
struct Served {
    /// The best run that has left the halt.
    rank: u32,
    /// Only who is there by then can catch a better one.
    catch_by: Time,
    /// The earliest clock at which someone has been there after an earlier round, or `NEVER`.
    waiting: Time,
}

const UNSERVED: Served = Served { rank: u32::MAX, catch_by: NEVER - 1, waiting: NEVER };

/// One search, under way.
pub struct Flooding<'a, S> {
    own: &'a mut Flood,
    timetable: &'a Timetable,
    space: &'a S,
    count_rentals: bool,
    /// The last clock of the pass.
    horizon: Time,
}

impl Flood {
    /// Forgets the last search.
    pub fn begin<'a, S: Space>(
        &'a mut self,
        timetable: &'a Timetable,
        space: &'a S,
        count_rentals: bool,
    ) -> Flooding<'a, S> {
        for set in [&mut self.touched, &mut self.improved] {
            set.drain(|state| self.leads[state as usize] = 0);
            set.reset(space.state_count());
        }
        self.routes.drain(..).for_each(|route| self.first_halts[route as usize] = 0);
        grow_zeroed(&mut self.leads, space.state_count());
        grow_zeroed(&mut self.first_halts, space.route_count());
        self.boarding.reset(space.route_count());
        self.halts.clear();
        self.leaps.clear();
        self.queue.clear();
        self.seeds.clear();
        self.round = 0;
        Flooding { own: self, timetable, space, count_rentals, horizon: NEVER }
    }

    #[inline(always)]
    fn clock(&self, state: StateId) -> Time {
        NEVER - self.leads[state.index()]
    }
}

impl<S: Space> Flooding<'_, S> {
    /// Starts at states with their clocks, and with whether a rental begins there. Tells of each
    /// state that a round has reached sooner than before, with the clock and the trips.
    pub fn pass(
        &mut self,
        entries: impl Iterator<Item = (StateId, Time, bool)>,
        horizon: Time,
        mut tell: impl FnMut(StateId, Time, u32),
    ) -> Result<()> {
        self.horizon = horizon;
        self.own.round += 1;
        entries.for_each(|(state, clock, rents)| self.go(state, clock, rents));
        for trips in 0.. {
            self.transfer(trips)?;
            interrupt::check()?;
            let is_done = !self.close_round(|state, clock| tell(state, clock, trips));
            if is_done && self.own.seeds.is_empty() && !self.own.leaps.await_next_round() {
                break;
            }
            self.own.round += 1;
            match self.space.way() {
                Direction::Forward => self.ride_routes::<true>(),
                Direction::Backward => self.ride_routes::<false>(),
            }
            while let Some((state, clock)) = self.own.seeds.pop() {
                self.go(state, clock, false);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn go(&mut self, state: StateId, clock: Time, rents: bool) {
        let Flood { leads, improved, queue, seeds, .. } = self.own;
        if S::ONE_HOP {
            lower(leads, &mut improved.marker(), state, clock);
        } else if NEVER - clock > leads[state.index()]
            && clock <= self.horizon
            && self.space.is_open(state)
        {
            if rents && self.count_rentals {
                return seeds.push((state, clock));
            }
            lower(leads, &mut improved.marker(), state, clock);
            queue.push(Reverse(i64::from(clock) << 32 | i64::from(state.0)));
        }
    }

    fn transfer(&mut self, trips: u32) -> Result<()> {
        if S::ONE_HOP {
            self.hop();
            self.leave_far(trips);
        }
        while let Some(Reverse(entry)) = self.own.queue.pop() {
            let state = StateId(entry as u32);
            if (entry >> 32) as Time == self.own.clock(state) {
                self.leave(state);
            }
            if state.0.is_multiple_of(1024) {
                interrupt::check()?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn leave(&mut self, from: StateId) {
        let space = self.space;
        space.moves_at(
            from,
            self.own.clock(from),
            #[inline(always)]
            |state, clock, rents| self.go(state, clock, rents),
        );
    }

    /// A single move from each state that the round has improved.
    #[inline(never)]
    fn hop(&mut self) {
        let Flood { leads, improved, got_off, .. } = self.own;
        got_off.clear();
        improved.drain(|state| got_off.push(StateId(state)));
        let (leads, mut improved) = (leads.as_mut_slice(), improved.marker());
        for &from in got_off.iter() {
            improved.insert(from.0);
            let clock = NEVER - leads[from.index()];
            if clock <= self.horizon {
                self.space.moves_at(
                    from,
                    clock,
                    #[inline(always)]
                    |to, clock, _| lower(leads, &mut improved, to, clock),
                );
            }
        }
    }

    fn leave_far(&mut self, trips: u32) {
        let (mut moves, own) = (std::mem::take(&mut self.own.far_moves), &*self.own);
        let start = |&state| FarStart { label: LabelId::NONE, state, clock: own.clock(state) };
        let (round, starts) = (Round { trips, limit: self.horizon + 1 }, &own.got_off);
        self.space.far_moves(round, starts.iter().map(start), |it| own.clock(it), &mut moves);
        moves.drain(..).for_each(|FarMove { to, clock, .. }| self.go(to, clock, false));
        self.own.far_moves = moves;
    }

    /// Tells of the improved states, and lets the next round ride from their halts where that could
    /// catch a better run. Tells whether there are any such states.
    #[inline(never)]
    fn close_round(&mut self, mut tell: impl FnMut(StateId, Time)) -> bool {
        let (space, Flood { leads, touched, improved, first_halts, halts, routes, boarding, .. }) =
            (self.space, &mut *self.own);
        let (first_halts, mut boarding, mut any) =
            (first_halts.as_mut_slice(), boarding.marker(), false);
        improved.drain(|number| {
            let (state, clock) = (StateId(number), NEVER - leads[number as usize]);
            touched.insert(number);
            if clock > self.horizon {
                return;
            }
            any = true;
            tell(state, clock);
            space.halts_at(
                state,
                #[inline(always)]
                |route, index| {
                    if first_halts[route] == 0 {
                        first_halts[route] = halts.len() as u32 + 1;
                        halts.resize(halts.len() + space.view(route).len, UNSERVED);
                        routes.push(route as u32);
                    }
                    let served = &mut halts[first_halts[route] as usize - 1 + index];
                    served.waiting = clock;
                    boarding.insert_if(route as u32, clock <= served.catch_by);
                },
            );
        });
        any
    }

    fn ride_routes<const FORWARD: bool>(&mut self) {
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
        let (view, first) = (self.space.view(route), self.own.first_halts[route] as usize - 1);
        let runs = Ranked::<FORWARD>::new(self.timetable, view.runs.clone());
        let mut halts = std::mem::take(&mut self.own.halts);
        // Those that are news: the one that is ridden, and the worse ones that one could wait for.
        let mut ranks = 0..0;
        for step in 0..view.len {
            let index = if FORWARD { step } else { view.len - 1 - step };
            let served = &mut halts[first + index];
            let can_board = served.waiting <= served.catch_by;
            if ranks.is_empty() && !can_board {
                continue;
            }
            let (halt, known) = ((view.halt)(index), runs.len().min(served.rank as usize));
            let is_aboard =
                !ranks.is_empty() && self.arrive(&runs, ranks.clone(), route, index, &halt);
            let mut rank = if is_aboard { ranks.start.min(known) } else { known };
            let catch_by = |rank: usize| match rank.checked_sub(1) {
                Some(better) if runs.doors(&halt)[0] => runs.clock(better, &halt, true),
                _ => -NEVER,
            };
            served.catch_by = catch_by(rank);
            if served.waiting <= served.catch_by {
                rank = runs.catch(&halt, served.waiting, rank - 1);
                served.catch_by = catch_by(rank);
            }
            (served.rank, ranks) = (rank as u32, rank..known);
        }
        self.own.halts = halts;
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

#[inline(always)]
fn lower(leads: &mut [Time], improved: &mut Marker, state: StateId, clock: Time) {
    let lead = &mut leads[state.index()];
    improved.insert_if(state.0, NEVER - clock > *lead);
    *lead = (NEVER - clock).max(*lead);
}
