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
use crate::model::{Direction, Id, NEVER, Time, Timetable};
use crate::route::interrupt;
use crate::route::rounds::{
    FarMove, FarStart, Halt, LabelId, Leap, Leaps, Ranked, Round, RouteView, Space, StateId,
    grow_zeroed,
};

/// Scratch space, which grows to the largest space searched.
#[derive(Default)]
pub struct Flood {
    states: Vec<Standing>,
    touched: Vec<StateId>,
    /// In the round under way.
    improved: Vec<StateId>,
    /// Counted from 1, through all passes.
    round: u32,
    /// For each route, one more than the index of its first halt in `halts`, or zero.
    first_halts: Vec<u32>,
    halts: Vec<Served>,
    routes: Vec<u32>,
    /// The routes along which someone waits, and for each route how many do.
    boarding: Vec<u32>,
    waiting: Vec<u16>,
    leaps: Leaps,
    /// A clock in the high half and a state in the low one.
    queue: BinaryHeap<Reverse<i64>>,
    /// Where the next round starts without a ride.
    seeds: Vec<(StateId, Time)>,
    far_moves: Vec<FarMove>,
}

/// All zeros if unreached, so that memory is only used where a search has been.
#[derive(Clone, Copy, Default)]
struct Standing {
    /// `NEVER` minus the clock.
    lead: Time,
    round: u32,
}

#[derive(Clone, Copy)]
struct Served {
    /// The best run that has left the halt.
    rank: u32,
    /// Only who is there by then can catch a better one.
    catch_by: Time,
    /// Since when someone waits for this round's ride, or `NEVER`.
    waiting: Time,
}

const UNSERVED: Served = Served { rank: u32::MAX, catch_by: NEVER, waiting: NEVER };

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
        self.touched.drain(..).for_each(|state| self.states[state.index()] = Standing::default());
        self.routes.drain(..).for_each(|route| self.first_halts[route as usize] = 0);
        self.boarding.drain(..).for_each(|route| self.waiting[route as usize] = 0);
        grow_zeroed(&mut self.states, space.state_count());
        grow_zeroed(&mut self.first_halts, space.route_count());
        grow_zeroed(&mut self.waiting, space.route_count());
        self.improved.clear();
        self.halts.clear();
        self.leaps.clear();
        self.queue.clear();
        self.seeds.clear();
        self.round = 0;
        Flooding { own: self, timetable, space, count_rentals, horizon: NEVER }
    }

    #[inline(always)]
    fn clock(&self, state: StateId) -> Time {
        NEVER - self.states[state.index()].lead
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
            let mut improved = std::mem::take(&mut self.own.improved);
            for state in improved.drain(..) {
                let clock = self.own.clock(state);
                tell(state, clock, trips);
                self.wait_at(state, clock);
            }
            self.own.improved = improved;
            let Flood { boarding, seeds, leaps, round, .. } = self.own;
            if boarding.is_empty() && seeds.is_empty() && !leaps.await_next_round() {
                break;
            }
            *round += 1;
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
        if clock < self.own.clock(state) && clock <= self.horizon && self.space.is_open(state) {
            if !S::ONE_HOP && rents && self.count_rentals {
                return self.own.seeds.push((state, clock));
            }
            let Flood { states, touched, improved, round, queue, .. } = self.own;
            let standing = Standing { lead: NEVER - clock, round: *round };
            let before = std::mem::replace(&mut states[state.index()], standing);
            if before.round != *round {
                improved.push(state);
                touched.extend((before.round == 0).then_some(state));
            }
            if !S::ONE_HOP {
                queue.push(Reverse(i64::from(clock) << 32 | i64::from(state.0)));
            }
        }
    }

    fn transfer(&mut self, trips: u32) -> Result<()> {
        if S::ONE_HOP {
            let count = self.own.improved.len();
            (0..count).for_each(|at| self.leave(self.own.improved[at]));
            self.leave_far(trips, count);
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

    /// From the first `count` states that the round has improved.
    fn leave_far(&mut self, trips: u32, count: usize) {
        let (mut moves, own) = (std::mem::take(&mut self.own.far_moves), &*self.own);
        let start = |&state| FarStart { label: LabelId::NONE, state, clock: own.clock(state) };
        let (round, starts) = (Round { trips, limit: self.horizon + 1 }, &own.improved[..count]);
        self.space.far_moves(round, starts.iter().map(start), |it| own.clock(it), &mut moves);
        moves.drain(..).for_each(|FarMove { to, clock, .. }| self.go(to, clock, false));
        self.own.far_moves = moves;
    }

    /// Lets the next round ride from the halts at a state where that could catch a better run.
    #[inline(always)]
    fn wait_at(&mut self, state: StateId, clock: Time) {
        let (space, Flood { first_halts, halts, routes, boarding, waiting, .. }) =
            (self.space, &mut *self.own);
        space.halts_at(state, |route, index| {
            if first_halts[route] == 0 {
                first_halts[route] = halts.len() as u32 + 1;
                halts.resize(halts.len() + space.view(route).len, UNSERVED);
                routes.push(route as u32);
            }
            let served = &mut halts[first_halts[route] as usize - 1 + index];
            if clock <= served.catch_by {
                served.waiting = clock;
                boarding.extend((waiting[route] == 0).then_some(route as u32));
                waiting[route] += 1;
            }
        });
    }

    fn ride_routes<const FORWARD: bool>(&mut self) {
        self.own.leaps.begin_round();
        while let Some(route) = self.own.boarding.pop() {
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
        let mut waiting = std::mem::take(&mut self.own.waiting[route]);
        // Those that are news: the one that is ridden, and the worse ones that one could wait for.
        let mut ranks = 0..0;
        for step in 0..view.len {
            let index = if FORWARD { step } else { view.len - 1 - step };
            let served = self.own.halts[first + index];
            if ranks.is_empty() && served.waiting == NEVER {
                if waiting == 0 {
                    break;
                }
                continue;
            }
            let (halt, known) = ((view.halt)(index), runs.len().min(served.rank as usize));
            let is_aboard =
                !ranks.is_empty() && self.arrive(&runs, ranks.clone(), route, index, &halt);
            let mut rank = if is_aboard { ranks.start.min(known) } else { known };
            let [may_get_on, _] = runs.doors(&halt);
            if served.waiting != NEVER {
                waiting -= 1;
                if may_get_on {
                    rank = runs.catch(&halt, served.waiting, rank);
                }
            }
            let catch_by =
                if may_get_on && rank > 0 { runs.clock(rank - 1, &halt, true) } else { -NEVER };
            self.own.halts[first + index] = Served { rank: rank as u32, catch_by, waiting: NEVER };
            ranks = rank..known;
        }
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
        let clock = runs.clock(rank, halt, false);
        if runs.doors(halt)[1] && clock < self.own.clock(halt.rival) {
            self.go(halt.off, clock, false);
        }
        runs.reaches(rank, halt) <= self.horizon
    }
}
