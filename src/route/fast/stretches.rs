//! The queue of a Trip-Based search: the stretches of runs that have been boarded.
//!
//! Runs of a route never overtake, so a stretch ends where an earlier or equal run was boarded with
//! no more trips. It also ends where its lower bound shows that the target is out of reach.

use rustc_hash::FxHashSet;

use super::chances::{Chance, Exit};
use super::corridor::Corridor;
use super::deadlines::Deadlines;
use super::trail::Footprint;
use crate::graph::prefetch;
use crate::model::{
    CallId, CopyId, Expansion, Id, IdVec, Lists, NEVER, NodeId, Run, RunId, Time, Timetable,
};
use crate::route::rounds::Leap;

/// The part of a run that no earlier run of its route has covered, as far as it is of use.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// Its index in the route.
    pub index: u32,
    pub run: Run,
    pub board: CallId,
    /// One past the last call to alight at.
    end: u32,
    pub previous: Exit,
    pub entry: Entered,
}

/// How a traveller came to be on a stretch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entered {
    /// By a transfer, after which any later run could have been taken too.
    Transfer,
    /// By a rule for that very trip.
    Rule,
    Seat,
}

/// What rules most boardings out. It is apart from the rest, to stay in the cache.
#[derive(Clone, Copy)]
struct Guard {
    /// Boarding at this time or later is known to give nothing new.
    tried: Time,
    cell: u16,
}

/// All that finding a run and riding it need of a call.
#[derive(Clone, Copy)]
struct CallState {
    /// The index of the earliest run boarded here or before, else `run_count`.
    boarded: u32,
    first_run: u32,
    run_count: u32,
    /// One past the last call of its route.
    end: u32,
    /// Where changes start from, and where the last transfer does.
    port: NodeId,
    street: NodeId,
    cell: u16,
    position: u16,
    alight: bool,
}

pub struct Stretches<'a> {
    timetable: &'a Timetable,
    calls: IdVec<CallId, CallState>,
    guards: IdVec<CallId, Guard>,
    tried: Vec<CallId>,
    leapt: FxHashSet<(CallId, RunId)>,
    pub queue: Vec<Stretch>,
    pub deadlines: Deadlines<'a>,
    /// Only an earlier arrival at the target is of use.
    bound: Time,
    /// The earliest arrival of this round. Its equals are kept, for the choice between them.
    best: Option<(Time, Exit)>,
    /// From which a transfer to the target has matched the best arrival of its time.
    pub last_exits: Vec<Footprint>,
}

impl<'a> Stretches<'a> {
    pub fn new(timetable: &'a Timetable, expansion: &Expansion, deadlines: Deadlines<'a>) -> Self {
        let cells = &deadlines.cells;
        let mut calls = Vec::with_capacity(expansion.copy_of.len());
        for (copy, own) in expansion.calls.entries() {
            let runs = timetable.runs.range(expansion.copies[copy].route);
            let end = expansion.calls.range(copy).end as u32;
            let ids = expansion.calls.range(copy).map(CallId::new);
            calls.extend(own.iter().zip(ids).map(|(call, id)| CallState {
                boarded: runs.len() as u32,
                first_run: runs.start as u32,
                run_count: runs.len() as u32,
                end,
                port: expansion.landing(id).port,
                street: expansion.landing(id).street,
                cell: cells[call.stop],
                position: call.position,
                alight: call.alight != 0,
            }));
        }
        Self {
            timetable,
            guards: calls.iter().map(|call| Guard { tried: NEVER, cell: call.cell }).collect(),
            calls: calls.into(),
            tried: vec![],
            leapt: FxHashSet::default(),
            queue: vec![],
            deadlines,
            bound: NEVER,
            best: None,
            last_exits: vec![],
        }
    }

    pub fn restart(&mut self) {
        self.uncover();
        self.queue.clear();
        self.last_exits.clear();
    }

    /// Lets every run be boarded again.
    pub fn uncover(&mut self) {
        self.leapt.clear();
        for call in self.tried.drain(..) {
            self.guards[call].tried = NEVER;
        }
        for stretch in &self.queue {
            let calls = stretch.board.index()..stretch.end as usize;
            for (call, guard) in
                (*self.calls)[calls.clone()].iter_mut().zip(&mut (*self.guards)[calls])
            {
                (call.boarded, guard.tried) = (call.run_count, NEVER);
            }
        }
    }

    /// Keeps the runs that a queued stretch beats from being boarded, as when it was ridden.
    pub fn cover(&mut self, at: usize) {
        let Stretch { index, board, end, entry, .. } = self.queue[at];
        if entry == Entered::Transfer {
            for call in &mut (*self.calls)[board.index()..end as usize - 1] {
                call.boarded = call.boarded.min(index);
            }
        } else {
            self.leapt.insert((board, RunId(self.calls[board].first_run + index)));
        }
    }

    /// The earliest arrival by the stretches queued since the last call, if it beats fewer trips.
    pub fn end_round(&mut self) -> Option<(Time, Exit)> {
        self.best.take()
    }

    pub fn open(&mut self, trips: usize) {
        self.deadlines.open(trips);
        self.bound = self.deadlines.record(trips);
    }

    #[cold]
    fn finish(&mut self, arrival: Time, exit: Exit) {
        self.best = Some((arrival, exit));
        self.beat(self.deadlines.trips(), arrival);
    }

    pub fn beat(&mut self, trips: usize, arrival: Time) {
        self.deadlines.beat(trips, arrival);
        self.open(self.deadlines.trips());
    }

    /// No journey may end at `limit` or later.
    pub fn cap(&mut self, limit: Time) {
        self.deadlines.cap(limit);
        self.bound = self.deadlines.record(self.deadlines.trips());
    }

    /// Boards in turn. First it asks for what each boarding will read, as a country's calls and runs
    /// are not in the cache.
    pub fn board_all(&mut self, chances: &mut [Chance], corridor: &Corridor) {
        let mut count = 0;
        for at in 0..chances.len() {
            chances[count] = chances[at];
            count += usize::from(self.is_promising(chances[at].call, chances[at].ready));
        }
        for chance in &chances[..count] {
            prefetch(&(*self.calls)[chance.call.index()..], 3);
        }
        for chance in &chances[..count] {
            let state = &self.calls[chance.call];
            let runs = &self.timetable.runs.items()[state.first_run as usize..];
            for quarters in 1..=4 {
                prefetch(&runs[state.boarded as usize * quarters / 4..], 1);
            }
        }
        for &Chance { call, ready, previous } in &chances[..count] {
            self.board(call, ready, previous, corridor);
        }
    }

    #[inline(always)]
    fn is_promising(&self, call: CallId, ready: Time) -> bool {
        let guard = self.guards[call];
        ready < guard.tried.min(self.deadlines.of(guard.cell))
    }

    /// Queues the first run that departs from `call` at `ready` or later, if it is new.
    #[inline(always)]
    pub fn board(&mut self, call: CallId, ready: Time, previous: Exit, corridor: &Corridor) {
        if self.is_promising(call, ready) {
            self.find_run(call, ready, previous, corridor);
        }
    }

    #[inline(never)]
    fn find_run(&mut self, call: CallId, ready: Time, previous: Exit, corridor: &Corridor) {
        let (timetable, state) = (self.timetable, &self.calls[call]);
        self.guards[call].tried = ready;
        self.tried.push(call);
        let earlier = &timetable.runs.items()[state.first_run as usize..][..state.boarded as usize];
        let position = usize::from(state.position);
        let Some(index) = timetable.first_caught(earlier, position, ready) else { return };
        if timetable.departure(&earlier[index], position) < self.deadlines.of(state.cell) {
            let (run, end) = (earlier[index], state.end);
            let before = index.checked_sub(1).map(|index| earlier[index]);
            self.ride(
                Stretch {
                    index: index as u32,
                    run,
                    board: call,
                    end,
                    previous,
                    entry: Entered::Transfer,
                },
                before,
                corridor,
            );
        }
    }

    /// Follows the seats from a stretch, or else the changes that only a rule for a trip allows.
    pub fn leap_from(
        &mut self,
        at: usize,
        seated: bool,
        leaps: &Lists<CallId, Leap>,
        expansion: &Expansion,
        corridor: &Corridor,
    ) {
        let Stretch { index, board, end, entry, .. } = self.queue[at];
        let own = RunId(self.calls[board].first_run + index);
        for call in (board.0 + 1..end).map(CallId) {
            let (state, all) = (self.calls[call], &leaps[call]);
            for leap in &all[all.partition_point(|leap| leap.run < own)..] {
                let arrival =
                    self.timetable.arrival(self.timetable.run(leap.run), state.position.into());
                if leap.run > own && entry != Entered::Transfer
                    || arrival >= self.deadlines.of(state.cell)
                {
                    break;
                }
                let to = CallId::new(
                    expansion.calls.range(CopyId(leap.copy)).start + leap.index as usize,
                );
                let CallState { first_run, boarded, end, .. } = self.calls[to];
                let is_wanted = leap.seated == seated && (leap.run == own || !leap.is_matched);
                if is_wanted
                    && leap.to_run.0 - first_run < boarded
                    && self.leapt.insert((to, leap.to_run))
                {
                    let (index, run) =
                        (leap.to_run.0 - first_run, *self.timetable.run(leap.to_run));
                    let (previous, entry) = (
                        Exit { stretch: at as u32, call },
                        if seated { Entered::Seat } else { Entered::Rule },
                    );
                    self.ride(
                        Stretch { index, run, board: to, end, previous, entry },
                        None,
                        corridor,
                    );
                }
            }
        }
    }

    /// Follows a run until an earlier one has been there or the target is out of reach.
    #[inline(always)]
    fn ride(&mut self, mut stretch: Stretch, before: Option<Run>, corridor: &Corridor) {
        // Whoever misses the run before this one gains nothing by boarding further on.
        let before = before.unwrap_or(Run { start: -NEVER, ..stretch.run });
        let missed = &self.timetable.stamps[before.profile as usize..];
        let stamps = &self.timetable.stamps[stretch.run.profile as usize..];
        if stretch.entry == Entered::Transfer {
            self.calls[stretch.board].boarded = stretch.index;
        }
        let (mut next, mut best) =
            (stretch.board.0 + 1, (self.best.map_or(self.bound, |best| best.0), 0));
        let calls = next as usize..stretch.end as usize;
        for (state, guard) in
            (*self.calls)[calls.clone()].iter_mut().zip(&mut (*self.guards)[calls])
        {
            let arrival = stretch.run.start + stamps[usize::from(state.position)].arrival;
            if arrival >= self.deadlines.of(state.cell) {
                break;
            }
            let at_target = arrival + corridor.transfers[state.street].to_target;
            if at_target <= best.0 && state.alight {
                let (trips, street) = (self.deadlines.trips() as u32, state.street);
                self.last_exits.push(Footprint {
                    trips,
                    street,
                    clock: arrival,
                    at_end: at_target,
                });
                if at_target < best.0 {
                    best = (at_target, next);
                }
            }
            next += 1;
            if state.boarded <= stretch.index {
                break;
            }
            if stretch.entry == Entered::Transfer {
                state.boarded = stretch.index;
                guard.tried = guard
                    .tried
                    .min(before.start + missed[usize::from(state.position)].departure + 1);
            }
        }
        if best.1 > 0 {
            self.finish(best.0, Exit { stretch: self.queue.len() as u32, call: CallId(best.1) });
        }
        stretch.end = next;
        self.queue.push(stretch);
    }

    /// Where and when a stretch can be left for the open trip.
    #[inline(always)]
    pub fn exits(&self, stretch: &Stretch) -> impl Iterator<Item = (CallId, NodeId, Time)> {
        let (run, first) = (stretch.run, stretch.board.0 + 1);
        let stamps = &self.timetable.stamps[run.profile as usize..];
        ((*self.calls)[first as usize..stretch.end as usize].iter().zip(first..))
            .map(move |(state, id)| {
                (state, id, run.start + stamps[usize::from(state.position)].arrival)
            })
            .filter(move |(state, _, arrival)| {
                state.alight & (*arrival < self.deadlines.of(state.cell))
            })
            .map(|(state, id, arrival)| (CallId(id), state.port, arrival))
    }
}
