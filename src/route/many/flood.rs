//! The earliest arrival at every state of a space, in rounds of rides.
//!
//! A state has one clock, whatever the trips. Rounds run in order and keep only what is strictly
//! better, so in the first pass each clock comes with the fewest trips that make it. A later pass
//! drops what an earlier one matches, since waiting for that departure is a journey too.

mod rides;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::error::Result;
use crate::graph::{Marker, NodeSet};
use crate::model::{Direction, Id, NEVER, Time, Timetable};
use crate::route::interrupt;
use crate::route::rounds::{FarMove, FarStart, LabelId, Leaps, Round, Space, StateId, grow_zeroed};

/// Scratch space, which grows to the largest space searched.
#[derive(Default)]
pub struct EarliestArrivals {
    /// For each state, `NEVER` minus its clock, so that memory is only used where a search has been.
    leads: Vec<Time>,
    /// The same as the last round left it, which is from when one can get on.
    ready: Vec<Time>,
    touched: NodeSet,
    /// In the round under way.
    improved: NodeSet,
    /// Those of them that the step under way starts from.
    starts: Vec<StateId>,
    /// Counted through all passes.
    round: u32,
    /// For each route, one more than the index of its first halt in `halts`, or zero.
    first_halts: Vec<u32>,
    halts: Vec<BestRun>,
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
struct BestRun {
    /// The best run that has left the halt.
    rank: u32,
    /// Only who is there by then can catch a better one.
    catch_by: Time,
}

/// One search, under way.
pub struct Flooding<'a, S> {
    own: &'a mut EarliestArrivals,
    timetable: &'a Timetable,
    space: &'a S,
    count_rentals: bool,
    /// The last clock of the pass.
    horizon: Time,
}

impl EarliestArrivals {
    /// Forgets the last search.
    pub fn begin<'a, S: Space>(
        &'a mut self,
        timetable: &'a Timetable,
        space: &'a S,
        count_rentals: bool,
    ) -> Flooding<'a, S> {
        for set in [&mut self.touched, &mut self.improved] {
            set.drain(|state| (self.leads[state as usize], self.ready[state as usize]) = (0, 0));
            set.reset(space.state_count());
        }
        self.routes.drain(..).for_each(|route| self.first_halts[route as usize] = 0);
        grow_zeroed(&mut self.leads, space.state_count());
        grow_zeroed(&mut self.ready, space.state_count());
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
            self.close_round(|state, clock| tell(state, clock, trips));
            let EarliestArrivals { starts, seeds, leaps, .. } = self.own;
            if starts.is_empty() && seeds.is_empty() && !leaps.await_next_round() {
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
        let EarliestArrivals { leads, improved, queue, seeds, .. } = self.own;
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
        let EarliestArrivals { leads, improved, starts, .. } = self.own;
        starts.clear();
        improved.drain(|state| starts.push(StateId(state)));
        let (leads, mut improved) = (leads.as_mut_slice(), improved.marker());
        for &from in starts.iter() {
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
        let (round, starts) = (Round { trips, limit: self.horizon + 1 }, &own.starts);
        self.space.far_moves(round, starts.iter().map(start), |it| own.clock(it), &mut moves);
        moves.drain(..).for_each(|FarMove { to, clock, .. }| self.go(to, clock, false));
        self.own.far_moves = moves;
    }

    /// Tells of the improved states, from which the next round starts.
    fn close_round(&mut self, mut tell: impl FnMut(StateId, Time)) {
        let EarliestArrivals { leads, ready, touched, improved, starts, .. } = self.own;
        starts.clear();
        improved.drain(|number| {
            let (state, lead) = (StateId(number), leads[number as usize]);
            touched.insert(number);
            if NEVER - lead <= self.horizon {
                ready[state.index()] = lead;
                starts.push(state);
                tell(state, NEVER - lead);
            }
        });
    }
}

#[inline(always)]
fn lower(leads: &mut [Time], improved: &mut Marker, state: StateId, clock: Time) {
    let lead = &mut leads[state.index()];
    improved.insert_if(state.0, NEVER - clock > *lead);
    *lead = (NEVER - clock).max(*lead);
}
